"""The `three-view` command: drawings in; solids, reports and previews out."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from contextlib import closing

from . import interruption
from .progress import Progress


def main(argv: Sequence[str] | None = None, *, inside_blender: bool = False) -> int:
    """Run the command. Gives 0, or 1 if any drawing failed, or 2 for wrong arguments."""
    # The arrays are small, and threads that wait for each other cost more than they save.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with closing(Progress()) as progress:
        try:
            with interruption.raising():
                return _run(sys.argv[1:] if argv is None else argv, progress, inside_blender)
        except interruption.Interrupted as interrupt:
            progress.say("Interrupted. Run the same command again to do the rest.")
            return interrupt.exit_code
        except OSError as error:  # as when the disk has no room for a temporary folder
            progress.say(f"The work cannot go on: {error.strerror}.")
            return 1


def _run(argv: Sequence[str], progress: Progress, inside_blender: bool) -> int:
    from . import arguments, running

    try:
        batch = arguments.parse(argv, inside_blender)
    except SystemExit as stop:
        return int(stop.code or 0)
    return running.Run(batch, progress, inside_blender).complete()
