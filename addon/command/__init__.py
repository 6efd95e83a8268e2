"""The `three-view` command: drawings in; solids, reports and previews out."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence


def main(argv: Sequence[str] | None = None, *, inside_blender: bool = False) -> int:
    """Run the command. Gives 0, or 1 if any drawing failed, or 2 for wrong arguments."""
    # The arrays are small, and threads that wait for each other cost more than they save.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from . import arguments, workers

    try:
        jobs, processes = arguments.parse(argv, "blender -c three_view" if inside_blender else None)
    except SystemExit as stop:
        return int(stop.code or 0)
    failed = 0
    finished = workers.run_here(jobs) if inside_blender else workers.run(jobs, processes)
    try:
        for number, (job, report) in enumerate(finished, 1):
            line = f"[{number}/{len(jobs)}] {job.stem}: {report['status']}"
            line += f" in {report['seconds']:.2f} s. {report['message']}"
            print("".join(each if each.isprintable() else " " for each in line), file=sys.stderr)
            failed += report["status"] == "failed" or "unwritten" in report
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130
    if failed and len(jobs) > 1:
        print(f"{failed} of {len(jobs)} drawings failed.", file=sys.stderr)
    return int(failed > 0)
