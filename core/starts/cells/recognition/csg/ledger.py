"""A ledger: the witnesses (points known to be solid or empty) sorted into one family's cells.

A family is the surfaces of one sweep. A cell is a region of its section, between two levels.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from .....geometry.arrays import Bools, Floats, Ints, distinct_rows, ranks
from ..candidates.families import Family
from .faces import Faces


class Witnesses(Protocol):
    """What a ledger reads of all the witnesses."""

    points: Floats
    inside: Bools
    sure: Bools
    face: Ints
    mate: Ints
    faces: Faces


@dataclass(frozen=True, eq=False)
class Ledger:
    """Which witnesses lie in which cells of a family."""

    family: Family
    owner: Witnesses
    witnesses: Ints  # (n,)
    cells: Ints  # (n,) region * slabs + slab

    @cached_property
    def shape(self) -> tuple[int, int]:
        """The numbers of regions and of slabs."""
        return len(self.family.section.regions), len(self.family.levels) - 1

    def cells_of(self, chosen: Bools) -> Bools:
        """(regions, slabs) the cells that hold any of the (n,) chosen of its witnesses."""
        found = np.zeros(self.shape, bool)
        found.ravel()[self.cells[chosen]] = True
        return found

    def with_more(self, witnesses: Ints, points: Floats) -> Ledger:
        """The ledger with the cells of further witnesses."""
        family, slabs = self.family, self.shape[1]
        slab = ranks(family.levels[1:-1], family.level(points))
        region = family.section.locate(family.flatten(points))
        held = region >= 0
        cells = np.append(self.cells, (region * slabs + slab)[held])
        return Ledger(family, self.owner, np.append(self.witnesses, witnesses[held]), cells)

    @cached_property
    def inside(self) -> Bools:
        """(n,) the state of each of its witnesses."""
        return self.owner.inside[self.witnesses]

    @cached_property
    def sure(self) -> Bools:
        """(n,) whether each is clear of every surface."""
        return self.owner.sure[self.witnesses]

    @cached_property
    def faces(self) -> Ints:
        """The faces of the surfaces about its axis."""
        surfaces = np.array(self.family.axis.surfaces if self.family.axis else [], int)
        return np.append(2 * surfaces, 2 * surfaces + 1)

    @cached_property
    def is_target(self) -> Bools:
        """(n,) which witnesses a step may be made for. About an axis, those on its own faces."""
        if self.family.axis:
            own = np.bincount(self.faces, minlength=self.owner.faces.count) > 0
            return own[self.owner.face[self.witnesses]]
        return self.sure | ~self.family.section.thin[self.cells // self.shape[1]]

    @cached_property
    def enclosed(self) -> Bools:
        """(n,) which target witnesses lie on the axis's side of their face."""
        found = self.is_target.copy()
        own = self.witnesses[self.is_target]
        points = self.owner.points
        here, there = (self.family.flatten(points.take(w, 0)) for w in (own, self.owner.mate[own]))
        found[self.is_target] = here[:, 0] < there[:, 0]
        return found

    @cached_property
    def entries(self) -> tuple[Ints, Ints, Ints]:
        """Each pair of a cell and a face that has witnesses in it, and (n,) the pair of each."""
        faces = self.owner.face[self.witnesses]
        own, entry = np.flatnonzero(faces >= 0), np.zeros(len(faces), int)
        first, entry[own] = distinct_rows(self.cells[own] * self.owner.faces.count + faces[own])
        return self.cells[own[first]], faces[own[first]], entry
