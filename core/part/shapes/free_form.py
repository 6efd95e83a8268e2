"""A closed mesh, for a shape that is neither extruded nor revolved."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

from ...geometry.arrays import Floats, Ints, unit
from ...geometry.mesh import Mesh
from .flat import Stretched


@dataclass(frozen=True, eq=False)
class FreeForm(Stretched):
    """A closed mesh whose triangles run anticlockwise as seen from outside."""

    triangles: Ints  # (m, 3)
    normals: Floats  # (m, 3, 3) as in a `Mesh`

    def _stretched(self, factors: Floats) -> Self:
        return replace(super()._stretched(factors), normals=self.normals / factors)

    def _mesh(self) -> Mesh:
        return Mesh(self.corners, self.triangles, unit(self.normals))
