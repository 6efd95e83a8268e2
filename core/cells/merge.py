"""Join the cells that no face can part, which shrinks the problem tenfold or more."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..geometry.arrays import Bools, Ints, distinct_rows
from ..geometry.sweeps import Extruded
from ..ink import Ink
from .arrangement import OUTSIDE, Arrangement
from .fans import Fans, Leaves
from .model import CellFinder
from .necks import areas_of, roots_short_of_necks


def undrawn_in_views(
    arrangement: Arrangement, inks: Sequence[Ink], fans: Fans
) -> tuple[Bools, Bools]:
    """Whether each sample is undrawn, (fans, views), and whether it is in a blot, (fans,)."""
    leaves = fans.leaves
    faces = ~arrangement.separator[leaves.surface]
    slack, wanted = np.zeros(len(fans.points)), np.zeros(len(fans.points), bool)
    loose = np.flatnonzero(faces & (arrangement.slack[leaves.surface] > 0))
    np.maximum.at(slack, leaves.fan[loose], arrangement.slack[leaves.surface[loose]])
    wanted[leaves.fan[faces]] = True
    chosen = np.flatnonzero(wanted)
    undrawn, blotted = np.zeros((len(fans.points), len(inks)), bool), np.zeros_like(wanted)
    for v, ink in enumerate(inks):
        points = fans.points[:, ink.view.across]
        undrawn[chosen, v] = ~ink.drawn(points[chosen], slack[chosen])
        blotted |= ink.blotted(points)
    return undrawn & ~blotted[:, None], blotted


def impossible(
    arrangement: Arrangement, inks: Sequence[Ink], leaves: Leaves, undrawn: Bools, leniency: int
) -> Bools:
    """The separators' leaves, and those that more than `leniency` views fail to show edge-on."""
    walls = [
        c.surface.axis if isinstance(c.surface, Extruded) else None for c in arrangement.candidates
    ]
    against = np.zeros(len(leaves.fan), int)
    for axis in {ink.view.axis for ink in inks}:
        edge_on = np.r_[
            np.array([w == axis for w in walls], bool),
            np.ones(len(arrangement.separator) - len(walls), bool),
        ]
        edge_on[slice(*arrangement.first_plane[axis : axis + 2])] = False
        blank = undrawn[:, [ink.view.axis == axis for ink in inks]].all(1)
        against += edge_on[leaves.surface] & blank[leaves.fan]
    return arrangement.separator[leaves.surface] | (against > leniency)


def merge(
    arrangement: Arrangement, fans: Fans, ruled_out: Bools, grain: float
) -> tuple[CellFinder, Leaves, Bools]:
    """Number the merged cells, and keep the leaves that still lie between two of them.

    Also says which of those lie in a neck, where merging stops.
    """
    leaves = fans.leaves
    outside = np.array([OUTSIDE], np.uint64)
    keys, index = np.unique(np.r_[leaves.behind, leaves.ahead, outside], return_inverse=True)
    behind, ahead = np.split(index[:-1], 2)
    face = distinct_rows(behind, ahead)[1]
    ruled_out = np.bincount(face, ruled_out)[face] > 0
    areas = areas_of(arrangement, fans)
    roots = roots_short_of_necks(len(keys), behind, ahead, ruled_out, areas, grain)
    cells: Ints = np.unique(roots, return_inverse=True)[1]
    numbered = replace(leaves, behind=cells[behind], ahead=cells[ahead])
    kept = numbered.behind != numbered.ahead
    return CellFinder(arrangement, keys, cells), numbered[kept], ruled_out[kept]
