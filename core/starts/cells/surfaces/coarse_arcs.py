"""Recover arcs that an exporter wrote coarsely: as free curves, or slightly off their circles."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ....geometry.arrays import norm
from ....model.drawing import Drawing
from ....model.stroke import Stroke

_MAX_ERROR = 0.6  # of a curve's slack, or uncertainty: how far an arc may be from it
_SHORT_SWEEP = 1.0  # radians: a longer arc fixes its own circle
_RADIUS_TOLERANCE = 0.05  # of the radius


def with_arcs_snapped(drawing: Drawing) -> Drawing:
    """The drawing with each short arc that nearly lies on a longer one's circle moved onto it.

    An exporter fits arcs to the curve in which another surface crosses a cylinder. Each would
    propose a cylinder very close to the true one, with many thin cells between.
    """
    views = [replace(view, strokes=_on_circles(view.strokes, drawing)) for view in drawing.views]
    changed = any(new.strokes != old.strokes for new, old in zip(views, drawing.views, strict=True))
    return replace(drawing, views=tuple(views)) if changed else drawing


def _on_circles(strokes: tuple[Stroke, ...], drawing: Drawing) -> tuple[Stroke, ...]:
    long_arcs = [(*s.centre, s.radius) for s in strokes if s.sweep >= _SHORT_SWEEP]
    circles = np.reshape(long_arcs, (-1, 3))

    def moved(arc: Stroke) -> Stroke:
        own = circles[np.abs(circles[:, 2] - arc.radius) < _RADIUS_TOLERANCE * arc.radius]
        offsets = arc.points[:, None] - own[:, :2]
        errors = np.abs(norm(offsets) - own[:, 2]).max(0)
        if not drawing.tolerance / 100 < errors.min(initial=np.inf) < drawing.tolerances.vague:
            return arc
        best = int(errors.argmin())
        if np.abs(own[best] - (*arc.centre, arc.radius)).max() <= drawing.tolerance:
            return arc
        first, last = np.arctan2(offsets[[0, -1], best, 1], offsets[[0, -1], best, 0])
        slack = max(arc.slack, float(errors[best]))
        sweep = (last - first) % math.tau
        return Stroke.arc(own[best, :2], own[best, 2], first, sweep, arc.hidden, slack)

    return tuple(moved(s) if 0 < s.sweep < _SHORT_SWEEP else s for s in strokes)


def with_arcs_for(drawing: Drawing, curves: Iterable[tuple[int, int]]) -> Drawing:
    """The drawing with each of these (view, stroke) replaced by an arc, if one roughly fits.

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
    best, least = None, _MAX_ERROR * curve.slack
    for end, other in ((first, last), (last, first)):
        step = other - end
        for k in np.flatnonzero(np.abs(step) > 4 * curve.slack + tolerance):
            signed = (step @ step) / (2 * step[k])
            centre = end + signed * np.eye(2)[k]
            offsets = curve.points - centre
            error = np.abs(norm(offsets) - abs(signed)).max()
            turns = np.unwrap(np.arctan2(offsets[:, 1], offsets[:, 0]))
            sweep = abs(turns[-1] - turns[0])
            if error < least and sweep > math.pi / 6:
                start = min(turns[0], turns[-1])
                best, least = Stroke.arc(centre, abs(signed), start, sweep, curve.hidden), error
    return best
