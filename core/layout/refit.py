"""Lines and arcs again, from the polylines and splines that stand for them."""

from __future__ import annotations

import numpy as np

from ..drawing import Stroke
from .fitting import arc_over, fit_circle, fit_line, turns_of
from .strokes import EXACT, ROUGH


def refit(stroke: Stroke, diagonal: float) -> list[Stroke]:
    """The lines, arcs and smooth curves of a polyline."""
    if stroke.kind != "curve":
        return [stroke]
    ends, error = fit_line(stroke.points)
    if error < 2 * EXACT * diagonal:
        return [Stroke.line(ends[0], ends[1], stroke.hidden)]
    cuts = [0, *(np.flatnonzero(np.abs(turns_of(stroke.points)) > 0.6) + 1), len(stroke.points) - 1]
    pieces = []
    for a, b in zip(cuts, cuts[1:], strict=False):
        points = stroke.points[a : b + 1]
        ends, error = fit_line(points)
        centre, radius, off = fit_circle(points)
        if error < 2 * EXACT * diagonal:
            pieces.append(Stroke.line(ends[0], ends[1], stroke.hidden))
        elif len(points) > 4 and off < min(1e-4 * diagonal, 0.003 * error):
            pieces.append(arc_over(points, centre, radius, stroke.hidden, ROUGH * diagonal))
        else:
            pieces.append(Stroke.curve(points, stroke.hidden, ROUGH * diagonal))
    return pieces
