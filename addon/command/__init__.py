"""The `three-view` command: drawings in; solids, reports and previews out."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from contextlib import closing

from . import interruption


def main(argv: Sequence[str] | None = None, *, inside_blender: bool = False) -> int:
    """Run the command. Gives 0, or 1 if any drawing failed, or 2 for wrong arguments."""
    # The arrays are small, and threads that wait for each other cost more than they save.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        with interruption.raising():
            return _run(sys.argv[1:] if argv is None else argv, inside_blender)
    except interruption.Interrupted as interrupt:
        _say("Interrupted.")
        return interrupt.exit_code
    except OSError as error:  # as when the disk has no room for a temporary folder
        _say(f"The work cannot go on: {error.strerror}.")
        return 1


def _run(argv: Sequence[str], inside_blender: bool) -> int:
    from . import arguments, workers

    try:
        jobs, processes, remarks, absent = arguments.parse(argv, inside_blender)
    except SystemExit as stop:
        return int(stop.code or 0)
    for remark in remarks:
        _say(remark)
    failed, total = absent, absent + len(jobs)
    with closing(workers.run_here(jobs) if inside_blender else workers.run(jobs, processes)) as run:
        for number, (job, report) in enumerate(run, 1):
            line = f"[{number}/{len(jobs)}] {job.stem}: {report['status']}"
            _say(f"{line} in {report['seconds']:.2f} s. {report['message']}")
            failed += report["status"] == "failed" or "unwritten" in report
    if failed and total > 1:
        _say(f"{failed} of {total} drawings failed.")
    return int(failed > 0)


def _say(line: str) -> None:
    print("".join(each if each.isprintable() else " " for each in line), file=sys.stderr)
