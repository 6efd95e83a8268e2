"""The benchmark's yardstick: the intersection of the views' outlines."""

from __future__ import annotations

import numpy as np
import shapely

from three_view.core.geometry.profiles import left_of
from three_view.core.geometry.sweeps import frame_along
from three_view.core.model.drawing import Drawing, View
from three_view.core.part.shapes import (
    Box,
    Extrusion,
    Outline,
    Primitive,
    Ring,
    evaluate,
    snap_grid,
)

_KIND = "extruded profile"
_BEYOND = 0.01  # of the diagonal: how far a profile reaches past the part
_GAPS = (2e-4, 2e-3, 2e-2)  # of the diagonal: half the widest gap to close, tried in turn
_FILLED = 0.98  # an outline that spans this share of its view each way has no gap left
_LOOSE = 0.02  # share of a view's lines that may lie outside a closed outline, as stray lines do
_SMOOTH = 0.2  # radians; a chain that turns by less than this at a point is a curve there


def outline_primitives(drawing: Drawing) -> tuple[Primitive, ...]:
    """The largest solid that stays inside the outline of every view."""
    size, beyond = np.maximum(drawing.size, drawing.tolerance), _BEYOND * drawing.diagonal
    views = {view.axis: view for view in reversed(drawing.views)}
    outlines = {axis: found for axis, view in views.items() if (found := _outline(view, drawing))}

    def prism(region: shapely.Polygon, axis: int, low: float, high: float) -> Extrusion:
        ring = Outline.of(region.simplify(drawing.tolerance)).rings[0]
        low, high = np.clip((low, high), -beyond, size[axis] + beyond).tolist()
        return Extrusion(Outline((_smoothed(ring),)), frame_along(axis), low, high)

    steps: list[Primitive] = []
    for axis, outline in outlines.items():
        if steps:
            shape = prism(outline, axis, -np.inf, np.inf)
            steps.append(Primitive(_KIND, "outline", "intersect", shape))
        else:
            steps.append(Primitive(_KIND, "base", "union", prism(outline, axis, 0, size[axis])))
    if evaluate(steps, snap_grid(size)).volume > 0:
        return tuple(steps)
    return (Primitive("box", "base", "union", Box(np.zeros(3), size)),)


def _outline(view: View, drawing: Drawing) -> shapely.Polygon | None:
    """What the strokes enclose, with gaps closed; failing that, their convex hull."""
    drawn = shapely.MultiLineString([stroke.points for stroke in view.strokes])
    if not drawn.convex_hull.area:
        return None
    lines = shapely.get_parts(drawn)
    for gap in np.array(_GAPS) * drawing.diagonal:
        simple = shapely.simplify(lines, gap / 2)
        wide = shapely.buffer(simple, gap, cap_style="square", join_style="mitre")
        blots = shapely.get_parts(shapely.union_all(wide))
        filled = shapely.polygons(shapely.get_exterior_ring(blots))
        largest = filled[shapely.area(filled).argmax()]
        parts = shapely.get_parts(largest.buffer(-1.5 * gap, join_style="mitre"))
        if not len(parts) or not shapely.area(parts).max():
            continue
        found = parts[shapely.area(parts).argmax()].buffer(gap / 2, join_style="mitre")
        spans = np.ptp(np.reshape(found.bounds, (2, 2)), axis=0) / drawing.size[view.across]
        loose = shapely.length(lines[~shapely.covers(found.buffer(2 * gap), lines)]).sum()
        if (spans > _FILLED).all() and loose < _LOOSE * drawn.length:
            return found
    return drawn.convex_hull


def _smoothed(ring: Ring) -> Ring:
    """The ring with its gentle corners taken for points on a curve."""
    steps = np.roll(ring.points, -1, axis=0) - ring.points
    before = np.roll(steps, 1, axis=0)
    turns = np.arctan2((left_of(before) * steps).sum(1), (before * steps).sum(1))
    halves = np.where(np.abs(turns) < _SMOOTH, turns / 2, 0)
    return Ring(ring.points, np.c_[-halves, np.roll(halves, -1)])
