"""The solid that the cell search chooses, known by its faces and by which points are inside."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..geometry.arrays import Bools, Floats, Ints
from ..geometry.sweeps import Surface
from .tolerances import Tolerances


@dataclass(frozen=True, eq=False)
class Solid:
    """The chosen cells as one solid. It can be pickled."""

    size: Floats  # (3,) it lies between the origin and this corner
    tolerance: float
    surfaces: tuple[Surface, ...]  # those that carry a face
    face_points: Floats  # (k, 3) points on the faces, their rims included
    face_normals: Floats  # (k, 3) outward
    face_surfaces: Ints  # (k,) into `surfaces`
    witnesses: Floats  # (n, 3) points off every surface, at least one in each sampled cell
    inside: Bools  # (n,)
    # (m, 3) points -> (m,) 1 inside, 0 outside, -1 in a sliver that was never sampled
    classify: Callable[[Floats], Ints]

    @property
    def box(self) -> Floats:
        """(2, 3) the lowest and highest corner of the space that it may take."""
        return np.array([np.zeros(3), self.size])

    @cached_property
    def tolerances(self) -> Tolerances:
        """The tolerances for this size and accuracy."""
        return Tolerances.of(self.size, self.tolerance)
