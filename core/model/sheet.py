"""What a file holds, whatever its format."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..geometry.arrays import Floats
from .drawing import Stroke

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8, "pt": 25.4 / 72}


@dataclass(frozen=True, eq=False)
class Label:
    """A piece of text, as plain characters."""

    text: str
    point: Floats  # (2,) near its middle
    height: float


@dataclass(frozen=True)
class Dimension:
    """A length as it is drawn, in the file's unit, and the figure written on it."""

    drawn: float
    stated: float


@dataclass(frozen=True, eq=False)
class Sheet:
    """One page in the file's coordinates, y upward. A curve may still have corners."""

    strokes: tuple[Stroke, ...]
    widths: Floats  # (strokes,) of the pen in any one unit; 0 if not given
    unit: str = ""  # the name of the coordinates' unit; empty if the file does not say
    millimetres: float = 1.0  # in that unit
    rounding: float = 0.0  # the step to which coordinates were rounded, if it is known
    labels: tuple[Label, ...] = ()
    dimensions: tuple[Dimension, ...] = ()
    fills: tuple[Floats, ...] = ()  # (n, 2) outlines of filled shapes, such as arrowheads
    hatches: tuple[Floats, ...] = ()  # (2, 2) boxes of hatched areas
    thin: tuple[Stroke, ...] = ()  # set aside as threads or tangent edges, by their layer
    set_aside: dict[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    name: str = ""  # of the file, without its suffix
    to_file: Floats = field(default_factory=lambda: np.eye(2, 3))  # (2, 3) affine
