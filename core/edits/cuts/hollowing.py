"""Hollow out a sheet-metal part whose outlines enclose more than its sheet: a cover or a tray."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import shapely

from ...compare.pixels import PIXELS
from ...evidence.tracing import Tracing
from ...geometry.regions import edges_of, grown
from ...model.drawing import standard_name
from ...model.facts import Assumption
from ...part.cutters import Cutter, Proposal
from ...part.forms import extruded
from ...part.shapes import Primitive
from ...part.workpiece import Workpiece

RANK = 1
_MASSIVE = 2.0  # thicknesses: a solid whose mean wall is thicker is no sheet
_DUE = 4 * PIXELS  # what following the stated thickness is worth


def hollows(tracing: Tracing, piece: Workpiece) -> Iterator[Proposal]:
    """One, if the drawing states a thickness that the solid far exceeds."""
    wall = tracing.drawing.wall
    if wall and 2 * piece.volume > _MASSIVE * wall * piece.solid.surface_area():
        yield Proposal(partial(_cutters, tracing), (), RANK)


def _cutters(tracing: Tracing, _: Workpiece) -> Iterator[Cutter]:
    """A view from the open side would have shown the inside. The widest such side is likeliest."""
    drawing = tracing.drawing
    seen = {(view.axis, view.side) for view in drawing.views if not view.cuts}
    unseen = [each for each in product(range(3), (1, -1)) if each not in seen]
    for axis, side in sorted(unseen, key=lambda each: drawing.size[each[0]])[:1]:
        if cavity := _cavity(tracing, axis, side):
            name = standard_name(axis, side)
            said = Assumption(f"Sheet {drawing.wall:g} thick: taken as open at the {name}")
            yield Cutter(cavity, tracing.tolerances.grid, -_DUE, (said,), guessed=True)


def _cavity(tracing: Tracing, axis: int, side: int) -> tuple[Primitive, ...]:
    """What lies a wall's thickness within every outline, but for those on the open side."""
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
