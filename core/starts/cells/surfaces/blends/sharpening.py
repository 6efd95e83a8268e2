"""Sharpen a drawing: remove its fillets and chamfers (blends), and restore the corners.

A border is the line where a blend ends on a face. A mitre is the line where two blends meet. A
vague stroke is a fitted or a short, flat one.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from .....geometry.arrays import Bools, Floats, norm, unit
from .....model.drawing import Drawing, View
from .....model.stroke import Stroke
from .....model.tolerances import WIDEST_FACET
from .....strokes.index import StrokeIndex
from .....strokes.maps import moved_view
from .....strokes.measures import box_around, boxes_of
from ..vague import is_curved_wall

_MAX_SWEEP = 0.7 * math.pi  # radians of a fillet's arc
_SAME_RATIO = 1.04  # two radii within this ratio count as one
_MAX_EXTENSION = 3  # radii, from a fillet's end to its corner
_LOOSE_EXTENSION = 0.5  # radii, from an end that only fillets touch to its corner
_MAX_CURVE = 3  # radii: a longer curve is no outline or mitre of a fillet
_MAX_EXTENT = 1.5  # blend sizes: the extent of a mitre, or of a chamfer on a slanted edge
_ONWARD_COSINE = 0.4  # a stroke that turns more at a joint does not continue it
_FRACTIONS = np.linspace(0, 1, 65)


class BlendSize(NamedTuple):
    """The largest blends to remove."""

    radius: float  # or a chamfer's width
    chamfers: bool = False


def blend_sizes(drawing: Drawing) -> list[BlendSize]:
    """The sizes that are worth a trial: up to two of fillets, and one of chamfers."""
    chamfers = (BlendSize(width, True) for width in chamfer_widths(drawing)[:1])
    return [*map(BlendSize, _fillet_radii(drawing)), *chamfers]


def _fillet_radii(drawing: Drawing) -> list[float]:
    """Up to two radii that may be fillets': the smallest common one, and a distinctly other one."""
    strokes = (stroke for view in drawing.views for stroke in view.strokes)
    radii = np.array([stroke.radius for stroke in strokes if 0 < stroke.sweep < _MAX_SWEEP])
    radii = np.sort(radii[(radii > drawing.tolerances.sloppy) & (radii < drawing.tolerances.blend)])
    counts = radii.searchsorted(radii * _SAME_RATIO) - radii.searchsorted(radii / _SAME_RATIO)
    if not len(radii):
        return []
    first = float(radii[counts >= counts.max() / 2][0])
    wider = radii[(counts >= max(2, counts.max() / 4)) & (radii > first * _SAME_RATIO**2)]
    second = wider[-1:] if len(wider) else radii[radii < first / _SAME_RATIO**2][:1]
    return [first, *second.tolist()]


def chamfer_widths(drawing: Drawing) -> list[float]:
    """The widths that several short lines at 45 degrees show, the commonest first."""
    lines = [s.bounds for view in drawing.views for s in view.strokes if s.kind == "line"]
    sides, tolerances = np.ptp(np.reshape(lines, (-1, 2, 2)), axis=1), drawing.tolerances
    widths = sides[np.ptp(sides, axis=1) < tolerances.rough].mean(1)
    widths = widths[(widths > tolerances.sloppy) & (widths < tolerances.blend / 2)]
    binned = np.round(widths / tolerances.reach)
    _, first, counts = np.unique(binned, return_index=True, return_counts=True)
    return widths[first[np.argsort(-counts, kind="stable")[: (counts > 1).sum()]]].tolist()


def sharpened(drawing: Drawing, size: BlendSize, curves: bool = False) -> tuple[Drawing, Floats]:
    """The drawing without its vague strokes and its small blends, and its (3,) origin.

    A long curve stays if it shows a wall; with `curves`, every long vague stroke does. Sharp
    corners may stand out beyond the part.
    """
    lookups, views = [StrokeIndex(view, drawing) for view in drawing.views], []
    for v, lookup in enumerate(lookups):
        vague = lookup.vague.copy()
        for s in np.flatnonzero(vague & (lookup.lengths > _MAX_CURVE * size.radius)).tolist():
            vague[s] = not (curves or is_curved_wall(lookups, v, s))
        views.append(_sharp(lookup, size, vague))
    views, tolerances = [view for view in views if view.strokes], drawing.tolerances
    low, high = np.zeros(3), drawing.size.copy()
    for view in views:
        own, box = view.across, box_around(boxes_of(view.strokes))
        low[own] = np.where(box[0] < low[own] - tolerances.hair, box[0], low[own])
        high[own] = np.where(box[1] > high[own] + tolerances.hair, box[1], high[own])
    low = np.round(low / tolerances.grid) * tolerances.grid
    views = [moved_view(view, np.c_[np.eye(2), -low[view.across]]) for view in views]
    return replace(drawing, views=tuple(views), size=high - low), low


def _sharp(lookup: StrokeIndex, size: BlendSize, vague: Bools) -> View:
    """Take away the blends, their borders and their mitres, and close the corners."""
    strokes, (points, leaving), (radius, chamfers) = lookup.strokes, lookup.ends, size
    flat = np.zeros(len(strokes), bool)
    if chamfers:
        extents = np.ptp(lookup.bounds, axis=1).max(1)
        flat = (lookup.runs_along < 0) & (extents < _MAX_EXTENT * radius)
        blends = flat | vague & [s.kind != "arc" or s.slack > 0 for s in strokes]
    else:
        small = [0 < s.radius < _SAME_RATIO * radius and s.sweep < _MAX_SWEEP for s in strokes]
        blends = vague | small
    lost = blends.repeat(2)
    slack = lookup.slack + flat * radius / 10  # a chamfer's outline on a spline is roughly drawn
    near = norm(points[:, None] - points[lost]) < radius / 20 + slack.repeat(2)[lost]
    near &= ~lost[:, None]
    cosines, bevels = leaving @ leaving[lost].T, flat.repeat(2)[lost]
    onward = near & (cosines < np.where(bevels, -_ONWARD_COSINE, -math.cos(WIDEST_FACET)))
    walls = (onward & bevels).any(1)
    onward &= ~bevels | (onward.sum(0) == 1)  # two lines leave a chamfer's mitre
    # A border leaves such a joint sideways. It is where the blend ends on the wall.
    sideways = ((near & onward.any(0) & (cosines > -_ONWARD_COSINE)).any(1) & ~walls).reshape(-1, 2)
    level = np.ptp(lookup.bounds, axis=1).min(1) < radius / 20
    gone = sideways.any(1) & level if chamfers else sideways.all(1) | _mitres(lookup, radius)
    kept = {k: strokes[k] for k in np.flatnonzero(~blends & ~gone).tolist()}
    lines = shapely.STRtree([shapely.linestrings(stroke.points) for stroke in kept.values()])
    touching = lines.query(shapely.points(points), "dwithin", radius / 20)[0]
    loose = (not chamfers) & near.any(1) & (np.bincount(touching, minlength=len(points)) < 2)
    reaches = np.where(onward.any(1), _MAX_EXTENSION, _LOOSE_EXTENSION * loose) * ~gone.repeat(2)
    return replace(lookup.view, strokes=_extended(kept, reaches, radius))


def _extended(strokes: dict[int, Stroke], reaches: Floats, radius: float) -> tuple[Stroke, ...]:
    """Extend each end to the next stroke, if that is within its reach, in radii."""
    ends, longer = np.flatnonzero(reaches).tolist(), dict(strokes)
    beyond = (_beyond(strokes[e // 2], e % 2, reaches[e] * radius * _FRACTIONS) for e in ends)
    tails = [*map(shapely.linestrings, beyond)]
    lines = np.array([*tails, *(shapely.linestrings(s.points) for s in strokes.values())], object)
    for k, (end, tail) in enumerate(zip(ends, tails, strict=True)):
        met = shapely.intersection(tail, np.delete(lines, k))
        crossings = shapely.points(shapely.get_coordinates(met[shapely.length(met) == 0]))
        places = shapely.line_locate_point(tail, crossings)
        if len(places := places[places > radius / 20]):
            longer[end // 2] = _prolonged(longer[end // 2], end % 2, float(places.min()))
    return tuple(longer.values())


def _mitres(lookup: StrokeIndex, radius: float) -> Bools:
    """Which strokes are short lines that halve a corner, as the mitre of two fillets does."""
    points, leaving = lookup.ends
    short = (lookup.lengths < _MAX_EXTENT * radius) & lookup.straight
    found = np.zeros(len(points), bool)
    for end in np.flatnonzero(short.repeat(2)).tolist():
        others = norm(points - points[end]) < radius / 20
        others[end] = False
        if others.sum() == 2 and norm(middle := leaving[others].sum(0)) > _ONWARD_COSINE:
            found[end] = abs(unit(middle) @ leaving[end]) > math.cos(WIDEST_FACET / 10)
    return found.reshape(-1, 2).any(1)


def _beyond(stroke: Stroke, last: int, lengths: Floats) -> Floats:
    """(n, 2) points at some distances past a stroke's first or last point."""
    if stroke.kind != "arc":
        end, other = stroke.points[[-1, -2] if last else [0, 1]]
        return end + lengths[:, None] * unit(end - other)
    angles = stroke.start + last * stroke.sweep + (2 * last - 1) * lengths / stroke.radius
    return stroke.centre + stroke.radius * np.c_[np.cos(angles), np.sin(angles)]


def _prolonged(stroke: Stroke, last: int, by: float) -> Stroke:
    if stroke.kind != "arc":
        points = stroke.points.copy()
        points[-last] = _beyond(stroke, last, np.array([by]))[0]
        return replace(stroke, points=points)
    turn = by / stroke.radius
    start, sweep = stroke.start - turn * (not last), min(stroke.sweep + turn, math.tau)
    return Stroke.arc(stroke.centre, stroke.radius, start, sweep, stroke.hidden, stroke.slack)
