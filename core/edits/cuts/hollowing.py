"""Hollow out a sheet-metal part whose outlines enclose more than its sheet: a cover or a tray."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import shapely

from ...compare.pixels import PIXELS, Mismatch
from ...evidence.tracing import Tracing
from ...geometry.regions import edges_of, grown
from ...model.drawing import standard_name
from ...model.facts import Assumption
from ...part.cutters import Cutter, Proposal
from ...part.forms import extruded
from ...part.shapes import Primitive
from ...part.workpiece import Workpiece

RANK = 1
_MOST_WALL_RATIO = 2.0  # mean wall over stated thickness: a thicker solid is no sheet
_STATED_WALL_GAIN = 4 * PIXELS  # in pixels, for following the stated thickness


def hollows(mismatch: Mismatch, piece: Workpiece) -> Iterator[Proposal]:
    """Propose a cavity, if the solid is far thicker than the drawing states."""
    tracing = mismatch.tracing
    wall = tracing.drawing.wall
    if wall and 2 * piece.volume > _MOST_WALL_RATIO * wall * piece.solid.surface_area():
        yield Proposal(partial(_cutters, tracing), (), RANK)


def _cutters(tracing: Tracing, _: Workpiece) -> Iterator[Cutter]:
    """The cavity, open at the widest side that no view shows: a view would show its inside."""
    drawing = tracing.drawing
    seen = {(view.axis, view.side) for view in drawing.views if not view.cuts}
    unseen = [each for each in product(range(3), (1, -1)) if each not in seen]
    for axis, side in sorted(unseen, key=lambda each: drawing.size[each[0]])[:1]:
        if cavity := _cavity(tracing, axis, side):
            name = standard_name(axis, side)
            said = Assumption(f"Sheet {drawing.wall:g} thick: taken as open at the {name}")
            yield Cutter(cavity, tracing.tolerances.grid, -_STATED_WALL_GAIN, (said,), guessed=True)


def _cavity(tracing: Tracing, axis: int, side: int) -> tuple[Primitive, ...]:
    """The intersection of the outlines, each inset by the wall, but open on one side."""
    size, wall, found = tracing.drawing.size, tracing.drawing.wall, []
    way = side * np.eye(3)[axis] * (size[axis] + tracing.tolerances.overshoot + wall)
    for along in range(3):
        views = [view for view in tracing.along(along) if not view.view.cuts]
        outline = max((view.outline for view in views), key=lambda o: o.area, default=None)
        if outline is None:
            continue
        edges, shift = edges_of(outline), way[views[0].view.across]
        trails = shapely.convex_hull(shapely.multipoints(np.hstack([edges, edges + shift])))
        swept = shapely.union_all([outline, *trails[shapely.area(trails) > 0]])
        span = np.array([wall, size[along] - wall]) + np.sort([0, way[along]])
        parts = extruded(grown(swept, -wall), along, (span[0], span[1]), "pocket", tracing)
        if not parts:
            return ()
        found.append(max(parts, key=lambda part: part.shape.mesh(tracing.tolerances.grid).volume))
    clips = tuple(replace(each, role="clip", operation="intersect") for each in found[1:])
    return (replace(found[0], clips=clips),) if found else ()
