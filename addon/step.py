"""The writing of a STEP file, as work for the child process."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ..core.output.step import Operand, write_step
from .child import Watch, Work


def writing(
    operands: Sequence[Operand], volume: float, area: float, path: Path, name: str, seconds: float
) -> Work:
    """The work that writes a part as STEP. `volume` and `area` are its mesh's, in mm."""
    call = partial(_write, operands, volume, area, path.absolute(), name)
    return Work(call, seconds, "OpenCASCADE")


def _write(
    operands: Sequence[Operand], volume: float, area: float, path: Path, name: str, watch: Watch
) -> None:
    watch.tell("surfaces")
    write_step(operands, volume, path, area, name)
