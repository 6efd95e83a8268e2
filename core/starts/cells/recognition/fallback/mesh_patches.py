"""Mend a small flaw in the primitives: cut out a box, and put in a mesh of what belongs there.

A stray is a point of their mesh that is far from every face of the solid.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from .....errors import OutOfWork
from .....geometry.arrays import Floats
from .....geometry.boxes import area_of, merged, padded
from .....model.clock import Clock
from .....model.tolerances import Tolerances
from .....part.shapes import Box, Primitive
from ..csg.trees import CandidateTree
from ..oracle import Oracle
from .covers import MOST_PATCHES
from .dual_contouring import contoured

_MARGINS = (0.005, 0.02, 0.05)  # of the diagonal, round the strays that each trial finds
_MAX_AREA = 0.6  # of the area of the part's box; with more, the part may as well be one mesh


def with_mesh_patches(tree: CandidateTree, oracle: Oracle, clock: Clock) -> CandidateTree:
    """The tree with mesh patches for its strays, or as near to that as a few small ones come."""
    tolerances, tried, boxes = oracle.tolerances, [tree], np.zeros((0, 2, 3))
    with suppress(OutOfWork):
        for margin in _MARGINS:
            if not len(tried[-1].flaws.strays):
                break
            places = _places(tried[-1], margin, tolerances)
            boxes = merged(np.vstack([boxes, places]), tolerances.stray)
            area = sum(map(area_of, boxes))
            if len(boxes) > MOST_PATCHES or area > _MAX_AREA * area_of(oracle.solid.box):
                break
            patches = tuple(_patches(boxes, oracle, clock))
            tried.append(CandidateTree.of(tree.steps, tree.stack, patches, oracle))
    return min(tried, key=lambda each: len(each.flaws.strays))


def _places(tree: CandidateTree, margin: float, tolerances: Tolerances) -> Floats:
    """(n, 2, 3) a box round each stray."""
    mesh, strays = tree.stack.mesh, tree.flaws.strays[:, None]
    corners = mesh.vertices[mesh.triangles[tree.flaws.triangles]]
    corners = np.clip(corners, *padded(np.array([strays, strays]), tolerances.detail))
    boxes = np.array([corners.min(1), corners.max(1)])
    return padded(boxes, margin * tolerances.diagonal).swapaxes(0, 1)


def _patches(boxes: Floats, oracle: Oracle, clock: Clock) -> Iterator[Primitive]:
    for box in boxes:
        yield Primitive("box", "patch", "difference", Box(*box))
    for box in boxes:  # each mesh passes the walls of its box, so that no crack is left
        if shape := contoured(oracle.solid, padded(box, 2 * oracle.tolerances.chord), clock):
            yield Primitive("mesh", "patch", "union", shape)
