"""Points well inside the cells, by which later stages know where each cell is."""

from __future__ import annotations

import numpy as np

from ..geometry.arrays import Bools, Floats, Ints, distinct_rows
from .fans import Leaves
from .model import CellFinder

_STEPS = (1.5e-2, 2e-3, 3e-4)  # of the diagonal: how far from an edge to probe
_ROOMY = 4e-4  # of the diagonal: a cell with less clearance than this changes no shape
_PER_FACE = 3
_SCATTERED = 2000


def witnesses_of(
    finder: CellFinder, leaves: Leaves, points: Floats, count: int
) -> tuple[Floats, Ints, Bools]:
    """Witnesses, their cells, and whether each cell is roomy. `points` are the leaves' own."""
    arrangement = finder.arrangement
    random = np.random.default_rng(0)
    lot = random.integers(0, _PER_FACE, len(points))
    chosen = distinct_rows(leaves.behind, leaves.ahead, leaves.surface, lot)[0]
    start, outward, normal = points[chosen], leaves.outward[chosen], leaves.normal[chosen]
    probes = np.vstack(
        [
            start + step * arrangement.diagonal * (outward + side * normal)
            for step in _STEPS
            for side in (-0.43, 0.43)
        ]
        + [random.random((_SCATTERED, 3)) * arrangement.size]
    )
    keys, clearance = arrangement.keys_of(probes)
    cells = finder.of_keys(keys)
    good = np.flatnonzero((cells >= 0) & (clearance > 2 * arrangement.tolerance))
    good = good[np.argsort(-clearance[good])]
    roomy = np.zeros(count, bool)
    roomy[cells[good[clearance[good] > _ROOMY * arrangement.diagonal]]] = True
    # Two for each unmerged cell: the first of equal rows is the one with the most clearance.
    good = good[np.sort(distinct_rows(keys[good], np.where(keys[good] < arrangement.box_key.size, good % 16, good % 2))[0])]
    return probes[good], cells[good], roomy
