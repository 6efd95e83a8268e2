"""A primitive with the name and the place that the user has given it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...geometry.arrays import Floats
from ...geometry.mesh import Mesh
from ...part.part import Part
from ...part.shapes import FreeForm, Operation, Primitive, Shape
from ...part.shapes.posing import posed_mesh


@dataclass(frozen=True, eq=False)
class Operand:
    """One step in modelling a part."""

    name: str  # for messages
    operation: Operation
    shape: Shape
    clips: tuple[Operand, ...] = ()
    pose: Floats = field(default_factory=lambda: np.eye(3, 4))  # of the shape alone; affine, in mm
    # A thread's designation, and the diameter of the cylinder that gets it as its name
    thread: tuple[str, float] = ("", 0.0)
    # A mesh that the user has modelled: its flat triangles are true faces. Its curved ones must lie
    # on the surfaces of the shape that it was before.
    by_hand: bool = False
    former: Shape | None = None

    @staticmethod
    def of(primitives: Sequence[Primitive]) -> tuple[Operand, ...]:
        """An operand for each primitive, in the place where it was found."""
        return tuple(
            Operand(f"Primitive {k} ({p.kind})", p.operation, p.shape, Operand.of(p.clips))
            for k, p in enumerate(primitives, 1)
        )

    @staticmethod
    def of_part(part: Part) -> tuple[Operand, ...]:
        """The operands of a part's primitives, with the threads of their features."""
        threads, pairs = threads_of(part), zip(Operand.of(part.primitives), part.owners)
        return tuple(replace(operand, thread=threads[owner]) for operand, owner in pairs)

    def mesh(self, grid: float) -> Mesh:
        """The mesh of the operand's shape, in its pose."""
        return posed_mesh(self.shape.mesh(grid), self.pose)

    @property
    def is_mesh(self) -> bool:
        """Whether the operand, or one of its clips, is only triangles."""
        patch = isinstance(self.shape, FreeForm) and not self.by_hand
        return patch or any(clip.is_mesh for clip in self.clips)


def threads_of(part: Part) -> dict[int, tuple[str, float]]:
    """The `Operand.thread` of each of a part's features, by its id."""
    owners = {feature.id: feature.parameters for feature in part.features}
    return {id: (own.get("thread", ""), own.get("diameter", 0.0)) for id, own in owners.items()}
