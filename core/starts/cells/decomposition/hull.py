"""Find the grid boxes that lie outside a view's outline. No surface needs to cut them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ....geometry.arrays import Bools, Floats
from ....model.tolerances import Tolerances
from ....strokes.index import StrokeIndex
from ....strokes.measures import shapes_of


def outside_outlines(planes: Sequence[Floats], lookups: Sequence[StrokeIndex]) -> Bools:
    """For each box of the padded grid, whether some view shows nothing there.

    It holds only if no line of an outline is missing.
    """
    # This closes the small gaps of an outline, and covers the error of its chords.
    margin = Tolerances.of(np.array([at[-1] for at in planes])).stray
    outside = np.zeros([len(at) + 1 for at in planes], bool)
    for lookup in lookups:
        chains = shapes_of([stroke for stroke in lookup.strokes if not stroke.hidden])
        bands = shapely.buffer(shapely.simplify(chains, margin / 4), margin, quad_segs=1)
        pieces = shapely.get_parts(shapely.union_all(bands))
        outline = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(pieces)))
        shapely.prepare(outline)
        u, v = (planes[k] for k in lookup.view.across)
        rectangles = shapely.box(u[:-1, None], v[:-1], u[1:, None], v[1:])
        empty = np.pad(~shapely.intersects(outline, rectangles), 1, constant_values=True)
        outside |= np.expand_dims(empty, lookup.view.axis)
    return outside
