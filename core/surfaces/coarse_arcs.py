"""Arcs that a program wrote as coarse free curves."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..drawing import Drawing, Stroke

_CLOSE = 0.6  # of a curve's slack: how near an arc must stay to stand in for it


def with_arcs_for(drawing: Drawing, curves: frozenset[tuple[int, int]]) -> Drawing:
    """The drawing with an arc for each of these (view, stroke) that is one, however coarse.

    The reader leaves such a curve alone, since it might be where two surfaces cross.
    """
    views = list(drawing.views)
    for v, s in curves:
        if arc := _arc_for(views[v].strokes[s], drawing.tolerance):
            strokes = views[v].strokes
            views[v] = replace(views[v], strokes=(*strokes[:s], arc, *strokes[s + 1 :]))
    changed = any(new is not old for new, old in zip(views, drawing.views, strict=True))
    return replace(drawing, views=tuple(views)) if changed else drawing


def _arc_for(curve: Stroke, tolerance: float) -> Stroke | None:
    """The arc between a curve's ends that leaves one of them along an axis."""
    first, last = curve.points[[0, -1]]
    best, least = None, _CLOSE * curve.slack
    for end, other in ((first, last), (last, first)):
        step = other - end
        for k in np.flatnonzero(np.abs(step) > 4 * curve.slack + tolerance):
            signed = (step @ step) / (2 * step[k])
            centre = end + signed * np.eye(2)[k]
            offsets = curve.points - centre
            error = np.abs(np.linalg.norm(offsets, axis=1) - abs(signed)).max()
            turns = np.unwrap(np.arctan2(offsets[:, 1], offsets[:, 0]))
            sweep = abs(turns[-1] - turns[0])
            if error < least and sweep > math.pi / 6:
                start = min(turns[0], turns[-1])
                best, least = Stroke.arc(centre, abs(signed), start, sweep, curve.hidden), error
    return best
