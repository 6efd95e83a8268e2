"""The point that becomes the origin of an applied mesh or a STEP file."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from bpy.types import Collection

from ...core.dimensions import Figure
from ...core.errors import ThreeViewError
from ...core.geometry.arrays import Floats
from ...core.part.shapes import evaluate
from . import designs, following, references


def place(drawing: Collection, origin: str) -> Floats:
    """(3,) the "CORNER", the "CENTRE" or the sheet's "DATUM", in the core's coordinates."""
    tolerances = references.of(drawing).drawing.tolerances
    points = evaluate(following.solid_of(drawing), tolerances.grid).vertices
    if not len(points):
        return np.zeros(3)
    # A corner that is only rounding away from the drawing's is that.
    low = points.min(0) * (np.abs(points.min(0)) > tolerances.chord)
    if origin == "CENTRE":
        return (low + points.max(0)) / 2
    with suppress(ThreeViewError):
        figures = designs.current(drawing).figures if origin == "DATUM" else ()
        return np.array([_datum(figures, axis, low[axis], tolerances.chord) for axis in range(3)])
    return low


def _datum(figures: Sequence[Figure], axis: int, lowest: float, reach: float) -> float:
    """The level on an axis from which, or about which, most figures measure."""
    ends, middles = [], []
    for figure in figures:
        if figure.ends is None:
            continue
        if figure.kind == "length" and figure.direction is not None:
            if abs(figure.direction[axis]) > 1 - 1e-6:
                ends += figure.ends[:, axis].tolist()
                middles.append(figure.ends[:, axis].mean())
        elif figure.kind == "diameter":
            middles.append(figure.ends[:, axis].mean())
    levels = np.array([*sorted(ends), *sorted(middles)])
    votes = (np.abs(levels[:, None] - levels) < reach).sum(1)
    return float(levels[votes.argmax()]) if votes.max(initial=0) > 1 else lowest
