"""A convex polyhedron as the base, where all the faces that no step explains yet are flat."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..csg.witnesses import Witnesses
from .bodies import Hull, Step
from .trimming import MOST_CUTS


def convex(witnessed: Witnesses) -> Iterator[Step]:
    """The polyhedron round all the undecided solid, if the faces that are left allow one."""
    catalogue, faces = witnessed.oracle.catalogue, np.flatnonzero(witnessed.left[:-1])
    if not 0 < len(faces) <= MOST_CUTS or witnessed.faces.curved[faces].any():
        return
    planes = np.array([catalogue.planes[face // 2] * (2 * (face % 2) - 1) for face in faces])
    slanted = np.abs(planes[:, :3]).max(1).min() < 1  # a box is left to the sweeps
    if slanted and Hull(planes).contains(witnessed.points[witnessed.open_solid]).all():
        yield Step(True, Hull.of_box(catalogue.solid.box).cut(planes))
