"""Leave out the smallest surfaces, where cutting along all would take too much work."""

from __future__ import annotations

import numpy as np

from ..surfaces import ProposedSurface, ProposerInput, Surfaces, gridded

_PAIRS = 12_000  # of a box and a surface in it, for each unit of work
_KEPT = 0.8  # of the surfaces, at each step


def affordable(
    evidence: ProposerInput, candidates: tuple[ProposedSurface, ...], leniency: int, work: float
) -> Surfaces:
    """The candidates in their grid: all, or else the largest that can be cut with that much work.

    Necks keep the part from leaking away where one is left out.
    """
    grid = gridded(evidence, candidates, leniency)
    lone = [c for c in candidates if c.lone]  # these add no planes to the grid
    others = sorted((c for c in candidates if not c.lone), key=lambda c: -c.width)
    while others and work_of(grid) > work:
        others = others[: int(_KEPT * len(others))]
        grid = gridded(evidence, (*lone, *others), leniency)
    return grid


def work_of(grid: Surfaces) -> float:
    """Roughly what the cutting takes, by the boxes along the walls of the surfaces' bounds."""
    total = 0
    for candidate in grid.candidates:
        spans = [
            1 + int(np.ptp(np.searchsorted(p.at, e)))
            for p, e in zip(grid.planes, candidate.bounds.T, strict=True)
        ]
        total += sum(spans[k - 1] * spans[k - 2] for k in range(3) if k != candidate.surface.axis)
    return total / _PAIRS
