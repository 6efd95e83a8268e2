"""The round bar that a part may be turned from, and the profiles that its views suggest."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from ..evidence.axes import Axis
from ..evidence.tracing import TracedView, Tracing
from ..geometry.arrays import dot, following, norm, preceding, unit
from ..geometry.profiles import left_of
from ..geometry.regions import (
    grown,
    is_symmetric,
    opened,
    polygons_in,
    rings_of,
)
from ..model.drawing import ACROSS
from ..strokes.measures import shapes_of

# Of the bar's end, that an end view must fill: a hexagon's, or less if it has arcs of the bar's rim
_LEAST_BAR_SHARE = (0.8, 0.5)
_LEAST_DENT_SINE = 0.1  # of the angle at which a dent leaves an outline


def bar_along(
    axis: int, end: TracedView | None, sides: list[TracedView], tracing: Tracing
) -> tuple[Axis, float] | None:
    """The axis and the radius of the round bar that the part may be turned from."""
    size, same = tracing.drawing.size[[*ACROSS[axis]]], tracing.same
    if not sides or (tracing.drawing.form and axis != _turning_axis(sides[0])):
        return None
    if not end or (end.view.cuts and np.abs(end.outline.bounds[2:] - size).max() > same):
        line = Axis(tracing, axis, size / 2, ())  # no view shows the whole end
        halved = ((v.outline, 1 - v.view.across.index(axis), line.offset(v)) for v in sides)
        symmetric = tracing.drawing.form or any(is_symmetric(*each) for each in halved)
        return (line, size.max() / 2) if np.ptp(size) < same and symmetric else None
    corners = shapely.get_coordinates(end.outline)
    centres = [size / 2, *(np.array(arc.centre) for arc in end.arcs if arc.radius > size.max() / 4)]
    radii = np.array([norm(corners - centre).max() for centre in centres])
    best = int(np.flatnonzero(radii < radii.min() + same / 2)[0])
    centre, radius = centres[best], float(radii[best])
    rims = [a for a in end.arcs if math.dist(a.centre, centre) + abs(a.radius - radius) < 2 * same]
    if end.outline.convex_hull.area < _LEAST_BAR_SHARE[bool(rims)] * math.pi * radius**2:
        return None
    return Axis(tracing, axis, centre, ()), radius


def turned_profiles(
    line: Axis, radius: float, sides: list[TracedView]
) -> Iterator[shapely.Geometry]:
    """In (radius, level): the outlines, and the hatching of each section through the axis."""
    tracing, same = line.tracing, line.tracing.same
    # A flat or a cross hole dents an outline, so the widest of them all is the turned one.
    widest = _joined([h for view in sides for h in _halves(view.outline, view, line)], tracing)
    if (drawn := widest.bounds[2]) < radius - same:  # every side view shows it across flats
        far = tracing.drawing.diagonal
        for part in polygons_in(widest & shapely.box(drawn - same, -far, far, 2 * far)):
            widest |= shapely.box(0, part.bounds[1], radius, part.bounds[3])
    widest = _joined([widest, *(dent for view in sides for dent in _dents(view, line))], tracing)
    yield max(polygons_in(widest), key=lambda part: part.area, default=widest)
    for other in tracing.beside(line.axis):
        level = line.centre[ACROSS[line.axis].index(other.view.axis)]
        if len(cuts := other.view.cuts) == 1 and abs(cuts[0].level - level) < 3 * same:
            own = _joined(_halves(other.outline, other, line), tracing)
            hatched = _joined(_halves(other.hatched, other, line), tracing)
            yield hatched | (grown(opened(widest - own, same), same) & widest)


def _dents(side: TracedView, line: Axis) -> Iterator[shapely.Geometry]:
    """In (radius, level), what holes and flats take from an outline. No line crosses it there."""
    same = side.tracing.same
    for half in _halves(side.outline, side, line)[:1] if not side.view.cuts else ():
        for ring in rings_of(half.simplify(same / 2)):
            ahead, behind = unit(following(ring) - ring), unit(ring - preceding(ring))
            corners = ring[(dot(left_of(behind), ahead) > _LEAST_DENT_SINE) & (ring[:, 0] > same)]
            for (radius, low), (other, high) in pairwise(corners[np.argsort(corners[:, 1])]):
                middle = line.in_view(side, np.array([[(0, low - same), (0, high + same)]]))[0]
                crossed = shapely.intersects(shapes_of(side.visible), shapely.linestrings(middle))
                if abs(radius - other) < same and not crossed.any():
                    yield shapely.box(0, low, min(radius, other), high)


def _joined(halves: list[shapely.Geometry], tracing: Tracing) -> shapely.Geometry:
    """The union of some profiles. One that differs only by rounding would give a ragged edge."""
    profile, *others = sorted(halves, key=lambda half: -half.area)
    for half in others:
        profile = profile | half if opened(half - profile, tracing.same).area else profile
    return profile


def _halves(region: shapely.Geometry, view: TracedView, line: Axis) -> list[shapely.Geometry]:
    """A region of a side view on either side of an axis, in (radius, level)."""
    k, far = view.view.across.index(line.axis), 2 * view.tracing.drawing.diagonal
    own = shapely.transform(region, lambda p: p[:, [1 - k, k]] - (line.offset(view), 0))
    both = own, shapely.transform(own, lambda p: p * (-1, 1))
    return [each & shapely.box(0, -far, far, far) for each in both]


def _turning_axis(view: TracedView) -> int:
    """The axis of a turned part with one view, whose depth equals its width across that axis."""
    size = view.tracing.drawing.size
    return max(view.view.across, key=lambda k: abs(size[k] - size[view.view.axis]))
