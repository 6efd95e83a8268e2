"""Where a solid is at odds with a sheet's sections and its overall dimensions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from ..annotate.scale import rounding_of
from ..geometry.arrays import Floats
from ..geometry.mesh import Mesh
from ..geometry.strokes.regions import opened, region_in
from ..model.drawing import Drawing, View
from ..shapes import Box, Primitive, evaluate, snap_grid
from ..views.size import AGREE


def broken_dimensions(mesh: Mesh, drawing: Drawing) -> Iterator[str]:
    """A sentence for each of the solid's extents that the dimension across it denies."""
    extent, reach = np.ptp(mesh.vertices, axis=0), drawing.tolerances.sloppy
    overall: dict[int, list[tuple[float, float]]] = {}
    for view in drawing.views:
        for dimension in (each for each in view.facts.dimensions if each.prefix != "R"):
            assert dimension.ends is not None
            along = int(np.ptp(dimension.ends, axis=0).argmax())
            axis, stated = view.across[along], dimension.stated * drawing.figure_unit
            ends = np.sort(dimension.ends[:, along]) - (0, drawing.size[axis])
            room = rounding_of(dimension) * drawing.figure_unit + AGREE * stated + reach
            if np.abs(ends).max() < reach / 3:
                overall.setdefault(axis, []).append((abs(stated - extent[axis]) / room, stated))
    # A figure that stands near a dimension may be taken for its own, so one that fits is enough.
    for axis, (miss, stated) in ((axis, min(each)) for axis, each in overall.items()):
        if miss > 1:
            yield (
                f"It measures {extent[axis]:.4g} mm where the overall dimension says "
                f"{stated:.4g}; check the Scale and Unit settings."
            )


def sectioned(primitives: Sequence[Primitive], view: View, size: Floats) -> Mesh:
    """What a section leaves of a part of some size."""
    boxes = (Primitive("box", "cut", "difference", Box(*box)) for box in view.removed(size))
    return evaluate([*primitives, *boxes], snap_grid(size))


def broken_hatching(cut: Mesh, view: View, drawing: Drawing) -> Iterator[str]:
    """A sentence, if the faces of a solid that a section has `cut` are not the hatched ones."""
    corners, reach = cut.vertices[cut.triangles], drawing.tolerances.sloppy
    levels = np.array([box[int(view.side < 0), view.axis] for box in view.removed(drawing.size)])
    on = (np.abs(corners[..., view.axis, None] - levels) < reach / 100).all(1).any(1)
    faces = shapely.polygons(corners[on][..., view.across])
    planes = np.abs(corners[on][:, 0, view.axis, None] - levels).argmin(1)
    proper = shapely.area(faces) > 0
    faces, planes = faces[proper], planes[proper]
    windows = shapely.box(*np.reshape([c.window for c in view.cuts], (-1, 4)).clip(-1e9, 1e9).T)
    made = shapely.union_all(shapely.intersection(faces, windows[planes]))
    if view.facts.hatching and opened(made.buffer(0) ^ region_in(view.facts.hatching), reach).area:
        yield f"It does not match the hatching of the {view.name} section."
