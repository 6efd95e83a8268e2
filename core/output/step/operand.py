"""A primitive with the name and the place that the user has given it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...geometry.arrays import Floats
from ...geometry.mesh import Mesh
from ...part.shapes import FreeForm, Operation, Primitive, Shape


@dataclass(frozen=True, eq=False)
class Operand:
    """One step in modelling a part."""

    name: str  # for messages
    operation: Operation
    shape: Shape
    clips: tuple[Operand, ...] = ()
    pose: Floats = field(default_factory=lambda: np.eye(3, 4))  # of the shape alone; affine, in mm

    @staticmethod
    def of(primitives: Sequence[Primitive]) -> tuple[Operand, ...]:
        """An operand for each primitive, in the place where it was found."""
        return tuple(
            Operand(f"Primitive {k} ({p.kind})", p.operation, p.shape, Operand.of(p.clips))
            for k, p in enumerate(primitives, 1)
        )

    def mesh(self, grid: float) -> Mesh:
        """The mesh of the operand's shape, in its pose."""
        mesh, linear = self.shape.mesh(grid), self.pose[:, :3]
        assert mesh.normals is not None
        order = slice(None, None, 1 if np.linalg.det(linear) > 0 else -1)
        normals = mesh.normals[:, order] @ np.linalg.pinv(linear)
        return Mesh(mesh.vertices @ linear.T + self.pose[:, 3], mesh.triangles[:, order], normals)

    @property
    def is_mesh(self) -> bool:
        """Whether the operand, or one of its clips, is only triangles."""
        return isinstance(self.shape, FreeForm) or any(clip.is_mesh for clip in self.clips)
