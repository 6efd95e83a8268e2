"""The fallback for a part that is out of reach: the intersection of the views' outlines."""

from __future__ import annotations

import numpy as np
import shapely

from ..drawing import Drawing, View
from ..geometry.profiles import left_of
from ..geometry.sweeps import frame_along
from ..shapes import Box, Extrusion, Outline, Primitive, Ring, evaluate, snap_grid

_GAPS = (2e-4, 2e-3, 2e-2)  # of the diagonal: half the widest gap to close, tried in turn
_FILLED = 0.98  # an outline that spans this share of its view each way has no gap left
_LOOSE = 0.02  # share of a view's ink that may lie outside a closed outline, as stray lines do
_SMOOTH = 0.2  # radians; a chain that turns by less than this at a point is a curve there


def outline_primitives(drawing: Drawing) -> tuple[Primitive, ...]:
    """The largest solid that stays inside the outline of every view."""
    size = np.maximum(drawing.size, drawing.tolerance)
    steps: list[Primitive] = []
    for view in {view.axis: view for view in reversed(drawing.views)}.values():
        outline = _outline(view, drawing)
        if outline is not None:
            beyond = 0.01 * drawing.diagonal if steps else 0.0
            shape = Extrusion(outline, frame_along(view.axis), -beyond, size[view.axis] + beyond)
            if steps:
                steps.append(Primitive("extruded profile", "outline", "intersect", shape))
            else:
                steps.append(Primitive("extruded profile", "base", "union", shape))
    if evaluate(steps, snap_grid(size)).volume > 0:
        return tuple(steps)
    return (Primitive("box", "base", "union", Box(np.zeros(3), size)),)


def _outline(view: View, drawing: Drawing) -> Outline | None:
    """What the strokes enclose, with gaps closed; failing that, their convex hull."""
    ink = shapely.MultiLineString([stroke.points for stroke in view.strokes])
    region = ink.convex_hull
    if not region.area:
        return None
    for gap in np.array(_GAPS) * drawing.diagonal:
        lines = shapely.simplify(shapely.get_parts(ink), gap / 2)
        blots = shapely.union_all(
            shapely.buffer(lines, gap, cap_style="square", join_style="mitre")
        )
        filled = shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(blots)))
        largest = filled[shapely.area(filled).argmax()]
        parts = shapely.get_parts(largest.buffer(-1.5 * gap, join_style="mitre"))
        if not len(parts) or not shapely.area(parts).max():
            continue
        found = parts[shapely.area(parts).argmax()].buffer(gap / 2, join_style="mitre")
        spans = np.ptp(np.reshape(found.bounds, (2, 2)), axis=0) / drawing.size[view.across]
        loose = shapely.length(lines[~shapely.covers(found.buffer(2 * gap), lines)]).sum()
        if (spans > _FILLED).all() and loose < _LOOSE * ink.length:
            region = found
            break
    outer = Outline.of(region.simplify(drawing.tolerance)).rings[0]
    return Outline((_smoothed(outer),))


def _smoothed(ring: Ring) -> Ring:
    """The ring with its gentle corners taken for points on a curve."""
    steps = np.roll(ring.points, -1, axis=0) - ring.points
    before = np.roll(steps, 1, axis=0)
    turns = np.arctan2((left_of(before) * steps).sum(1), (before * steps).sum(1))
    halves = np.where(np.abs(turns) < _SMOOTH, turns / 2, 0)
    return Ring(ring.points, np.c_[-halves, np.roll(halves, -1)])
