"""What a section leaves of a solid, and whether its hatching agrees with that."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ..geometry.arrays import Floats
from ..geometry.mesh import Mesh
from ..geometry.regions import opened, region_in, rings_of
from ..geometry.sweeps import frame_along
from ..model.drawing import Drawing, View
from ..model.statements import Statement
from ..part.shapes import Box, Extrusion, Outline, Primitive, Ring, Shape, evaluate, snap_grid


def sectioned(primitives: Sequence[Primitive], view: View, size: Floats) -> Mesh:
    """What a section leaves of a part of some size."""
    return evaluate([*primitives, *taken_by_section(view, size)], snap_grid(size))


def taken_by_section(view: View, size: Floats) -> list[Primitive]:
    """The cuts that make a section. A rib is cut behind the plane, so that it shows unhatched."""
    shapes: list[Shape] = [Box(*box) for box in view.removed(size)]
    for rib in view.ribs:
        behind = float(np.mean(rib.span)) - view.side * float(np.ptp(rib.span)) / 4
        span = sorted((behind, rib.span[int(view.side > 0)]))
        shapes.append(Extrusion(Outline((Ring.straight(rib.face),)), frame_along(view.axis), *span))
    return [Primitive("box", "cut", "difference", shape) for shape in shapes]


def checked_hatching(cut: Mesh, view: View, drawing: Drawing) -> Statement:
    """Whether the section faces of the `cut` solid are the hatched ones."""
    corners, reach = cut.vertices[cut.triangles], drawing.tolerances.sloppy
    levels = np.array([box[int(view.side < 0), view.axis] for box in view.removed(drawing.size)])
    on = (np.abs(corners[..., view.axis, None] - levels) < reach / 100).all(1).any(1)
    faces = shapely.polygons(corners[on][..., view.across])
    planes = np.abs(corners[on][:, 0, view.axis, None] - levels).argmin(1)
    proper = shapely.area(faces) > 0
    faces, planes = faces[proper], planes[proper]
    windows = shapely.box(*np.reshape([c.window for c in view.cuts], (-1, 4)).clip(-1e9, 1e9).T)
    made = shapely.union_all(shapely.intersection(faces, windows[planes]))
    wrong = opened(made.buffer(0) ^ region_in(view.facts.hatching), reach)
    place = view.facts.hatching[0] if wrong.is_empty else rings_of(wrong)[0]
    statement = Statement("hatching", "", place, view=view.name)
    return statement.broken("the part is cut otherwise there") if wrong.area else statement.met()
