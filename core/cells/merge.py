"""Join the cells that no face can part, which shrinks the problem tenfold or more."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..geometry.arrays import Bools, Floats, Ints, distinct_rows
from .arrangement import OUTSIDE, Arrangement
from .denial import Denial
from .fans import Fans, Leaves
from .model import CellFinder, Face
from .necks import areas_of, roots_short_of_necks
from .witnesses import witnesses_of


@dataclass(frozen=True, eq=False)
class Merged:
    """The numbered cells, and the leaves that still lie between two of them."""

    finder: CellFinder
    leaves: Leaves
    areas: Floats  # (leaves,) its share of its face's
    in_neck: Bools  # (leaves,) the drawing denies it, but merging stopped there
    blurred: Bools  # (fans,) a sliver there was given to a neighbour

    @property
    def count(self) -> int:
        """The number of cells."""
        return int(self.finder.cells.max()) + 1

    @property
    def necks(self) -> tuple[Face, ...]:
        """The faces in necks."""
        rows = np.c_[self.leaves.behind, self.leaves.ahead, self.leaves.surface][self.in_neck]
        return tuple(Face(*row) for row in rows[distinct_rows(rows)[0]].tolist())

    def joined(self, roots: Ints) -> Merged:
        """The model in which the cells of one root are one."""
        cells = np.unique(roots, return_inverse=True)[1]
        behind, ahead = cells[self.leaves.behind], cells[self.leaves.ahead]
        kept = behind != ahead
        return Merged(
            replace(self.finder, cells=cells[self.finder.cells]),
            replace(self.leaves, behind=behind, ahead=ahead)[kept],
            self.areas[kept],
            self.in_neck[kept],
            self.blurred,
        )


def merge(
    arrangement: Arrangement, fans: Fans, denial: Denial, grain: float, rough: bool
) -> Merged:
    """Number the cells, and join them across the faces that the drawing denies.

    An excused face stays, or if `rough` only where it closes a neck.
    """
    leaves = fans.leaves
    first, face = distinct_rows(leaves.behind, leaves.ahead, leaves.surface)
    sides = np.r_[leaves.behind[first], leaves.ahead[first], np.uint64(OUTSIDE)]
    keys, index = np.unique(sides, return_inverse=True)
    behind, ahead = np.split(index[:-1], 2)
    faces = replace(leaves[first], behind=behind, ahead=ahead)
    areas = areas_of(arrangement, faces, fans.points[faces.fan])
    firmly = np.bincount(face, denial.denied & ~denial.excused) > 0
    is_open = firmly | (rough & (np.bincount(face, ~denial.denied) == 0))
    apart = Merged(
        CellFinder(arrangement, keys, np.arange(len(keys))),
        replace(leaves, behind=behind[face], ahead=ahead[face]),
        (areas / np.bincount(face))[face],
        firmly[face],
        np.zeros(len(fans.points), bool),
    )
    return apart.joined(roots_short_of_necks(len(keys), faces, is_open, firmly, areas, grain))


def without_slivers(merged: Merged, fans: Fans, grain: float) -> Merged:
    """Give each cell without room to the roomy one that it most touches."""
    leaves = merged.leaves
    roomy = witnesses_of(merged.finder, leaves, fans.points[leaves.fan], merged.count, grain)[2]
    roomy[OUTSIDE] = True
    host = np.where(roomy, np.arange(len(roomy)), -1)
    own, other = np.r_[leaves.behind, leaves.ahead], np.r_[leaves.ahead, leaves.behind]
    areas = np.tile(merged.areas, 2)
    while len(touching := np.flatnonzero((host[own] < 0) & (host[other] >= 0))):
        first, pair = distinct_rows(own[touching], host[other[touching]])
        widest = touching[first[np.argsort(-np.bincount(pair, areas[touching]), kind="stable")]]
        widest = widest[np.unique(own[widest], return_index=True)[1]]
        host[own[widest]] = host[other[widest]]
    thin = ~(roomy[leaves.behind] & roomy[leaves.ahead])
    blurred = np.bincount(leaves.fan, thin, len(fans.points)) > 0
    return replace(merged.joined(np.maximum(host, OUTSIDE)), blurred=blurred)
