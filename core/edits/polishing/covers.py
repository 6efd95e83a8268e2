"""Propose to fill the dents and cut off the burrs that slivers among the cells have left."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...compare.blemishes import Blemishes
from ...compare.residual import Residual
from ...geometry.boxes import bounds_of, padded
from ...model.clock import Clock
from ...starts.cells.recognition.fallback.covers import cover_of
from ..crumbs import MOST_COVERS
from .changes import Change


def covers(residual: Residual, _: Clock) -> Iterator[Change]:
    """A convex body round each group of small faces whose corners are not drawn.

    The shape of a rim does not tell a dent from a burr, so each place is both filled and cut.
    """
    mesh, drawing = residual.stack.mesh, residual.gauge.drawing
    blemishes, tolerances = Blemishes(residual.edges, drawing), drawing.tolerances
    for floors in (True, False):  # a hull may leave a corner of its dent
        places = [mesh.vertices[mesh.triangles[own].ravel()] for own in blemishes.clusters(floors)]
        boxes = [padded(bounds_of(place), tolerances.stray)[None] for place in places]
        weights = np.array([residual.undrawn.weight_in(box) for box in boxes])
        for k in np.argsort(-weights, kind="stable")[:MOST_COVERS].tolist():
            for fills in (True, False) if weights[k] > tolerances.sloppy else ():
                cover = cover_of(places[k], fills, tolerances)
                yield Change(("cover", fills), boxes[k], (cover,), is_patch=True)
