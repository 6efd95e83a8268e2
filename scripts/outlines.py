"""The fallback for a part that is out of reach: the intersection of the views' outlines."""

from __future__ import annotations

from itertools import islice

import numpy as np
import shapely

from ...geometry.profiles import left_of
from ...geometry.sweeps import frame_along
from ...model.drawing import Drawing, View
from ...shapes import Box, Extrusion, Outline, Primitive, Ring, evaluate, snap_grid
from .hollows import blotted, hollows

_KIND = "extruded profile"
_MOST_HOLLOWS = 200  # along each view; more would take seconds to cut
_BEYOND = 0.01  # of the diagonal: how far a profile reaches past the part
_GAPS = (2e-4, 2e-3, 2e-2)  # of the diagonal: half the widest gap to close, tried in turn
_FILLED = 0.98  # an outline that spans this share of its view each way has no gap left
_LOOSE = 0.02  # share of a view's lines that may lie outside a closed outline, as stray lines do
_SMOOTH = 0.2  # radians; a chain that turns by less than this at a point is a curve there


def outline_primitives(drawing: Drawing, hollowed: bool = False) -> tuple[Primitive, ...]:
    """The largest solid that stays inside the outline of every view.

    If `hollowed`, the holes and pockets that the views plainly show are cut from it.
    """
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
    cutters = [
        Primitive(_KIND, "pocket", "difference", prism(loop, axis, low, high))
        for axis in (outlines if hollowed else ())
        for loop, low, high in islice(hollows(views[axis], drawing, outlines), _MOST_HOLLOWS)
    ]
    for primitives in (steps + cutters, steps):
        if evaluate(primitives, snap_grid(size)).volume > 0:
            return tuple(primitives)
    return (Primitive("box", "base", "union", Box(np.zeros(3), size)),)


def _outline(view: View, drawing: Drawing) -> shapely.Polygon | None:
    """What the strokes enclose, with gaps closed; failing that, their convex hull."""
    drawn = shapely.MultiLineString([stroke.points for stroke in view.strokes])
    if not drawn.convex_hull.area:
        return None
    lines = shapely.get_parts(drawn)
    for gap in np.array(_GAPS) * drawing.diagonal:
        filled = shapely.polygons(shapely.get_exterior_ring(blotted(view.strokes, gap)))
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
