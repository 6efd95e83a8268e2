"""Leave out the smallest surfaces, where cutting along all would take too much work."""

from __future__ import annotations

import numpy as np

from ..surfaces import ProposedSurface, ProposerInput, Surfaces, gridded

_PAIRS_PER_WORK = 12_000  # of a grid box and a surface in it
_KEPT_SHARE = 0.8  # of the surfaces, at each step


def affordable(
    evidence: ProposerInput, candidates: tuple[ProposedSurface, ...], leniency: int, work: float
) -> Surfaces:
    """The surfaces in their grid: all, or else the largest that can be cut within `work`.

    Where one is left out, cells do not merge with the outside: merging stops at narrow openings.
    """
    grid = gridded(evidence, candidates, leniency)
    lone = [c for c in candidates if c.lone]  # these add no planes to the grid
    others = sorted((c for c in candidates if not c.lone), key=lambda c: -c.width)
    while others and work_of(grid) > work:
        others = others[: int(_KEPT_SHARE * len(others))]
        grid = gridded(evidence, (*lone, *others), leniency)
    return grid


def work_of(grid: Surfaces) -> float:
    """The estimated work of cutting, from the grid boxes on the sides of each surface's bounds."""
    total = 0
    for candidate in grid.candidates:
        spans = [
            1 + int(np.ptp(np.searchsorted(p.at, e)))
            for p, e in zip(grid.planes, candidate.bounds.T, strict=True)
        ]
        total += sum(spans[k - 1] * spans[k - 2] for k in range(3) if k != candidate.surface.axis)
    return total / _PAIRS_PER_WORK
