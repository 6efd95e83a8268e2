"""The operands as one solid. Where faces nearly coincide, wider tolerances are tried."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common, BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.ShapeFix import ShapeFix_Shape
from OCP.ShapeUpgrade import ShapeUpgrade_UnifySameDomain

from ...errors import ThreeViewError
from ...geometry.arrays import dot, unit
from ...shapes import Operation, Shape
from . import topology
from .bodies import bodies_of
from .operand import Operand
from .snapping import Snapper
from .topology import Brep

# As shares of the diagonal: how far measures are snapped, and how far apart faces still coincide
_ATTEMPTS = ((1e-5, 1e-6), (1e-4, 2e-5), (4e-4, 2e-4), (1e-7, 0.0), (1e-5, 1e-4))
_SLIVER = 3e-4  # of the diagonal: a narrower face is what is left of two that nearly coincide
_MOST_FACES = 300  # that are built, in all, in the hope of a solid without slivers
_SAME_VOLUME = 5e-4  # apart from what the facets of curved faces account for
_CRACKED = 1.01  # times the area of the mesh; facets account for a quarter of that
_SPECK = 1e-5  # of the volume
_SAME_DIRECTION = 1e-5  # radians
_OPERATIONS = {
    "union": BRepAlgoAPI_Fuse,
    "difference": BRepAlgoAPI_Cut,
    "intersect": BRepAlgoAPI_Common,
}


@dataclass(frozen=True)
class Target:
    """What the part's mesh says of the true solid."""

    volume: float
    sag: float  # the farthest that a facet lies from its curved surface
    diagonal: float
    area: float = 0.0  # 0 if it is not known

    def check(self, shape: Brep) -> None:
        """Raise ThreeViewError unless a shape is valid and has the volume."""
        if not topology.solids_of(shape) or not topology.is_valid(shape):
            raise ThreeViewError("The Booleans failed: they give no valid solid.")
        if not topology.can_be_shown(shape, _SLIVER * self.diagonal):
            raise ThreeViewError("The Booleans failed: they leave a face that cannot be shown.")
        if 0 < self.area < sum(map(topology.area_of, topology.faces_of(shape))) / _CRACKED:
            raise ThreeViewError("The Booleans failed: they leave a crack or a skin.")
        curved = (face for face in topology.faces_of(shape) if not topology.is_flat(face))
        room = _SAME_VOLUME * self.volume + self.sag * sum(map(topology.area_of, curved))
        if abs((volume := topology.volume_of(shape)) - self.volume) > room:
            raise ThreeViewError(
                f"The Booleans failed: they give {volume:.6g} mm³, and the part has "
                f"{self.volume:.6g} mm³."
            )


def solids(
    operands: Sequence[Operand], volume: float, area: float
) -> tuple[Iterator[list[Brep]], Target]:
    """The part's bodies as each attempt gives them, cleanest first; and what they must come to."""
    meshes = [each.shape.mesh(1e-9) for each in operands if each.operation == "union"]
    diagonal = float(np.linalg.norm(np.ptp(np.vstack([m.vertices for m in meshes]), axis=0)))
    sag = max(_sag(each.shape) for top in operands for each in (top, *top.clips))
    target = Target(volume, sag, diagonal, area)
    return _attempts(operands, diagonal, target), target


def _attempts(operands: Sequence[Operand], diagonal: float, target: Target) -> Iterator[list[Brep]]:
    """Raises the first failure once there is nothing more to give."""
    failures, slivered = [], list[tuple[int, int, int, list[Brep]]]()
    for reach, fuzz in _ATTEMPTS:
        try:
            shape = _Builder(Snapper(diagonal, reach), fuzz * diagonal).combined(None, operands)
            target.check(shape)
        except ThreeViewError as error:
            failures.append(error)
            continue
        bodies = topology.solids_of(shape)
        bodies = [body for body in bodies if topology.volume_of(body) > _SPECK * target.volume]
        faces = [face for body in bodies for face in topology.faces_of(body)]
        if len(bodies) > 1 or min(map(topology.width_of, faces)) < _SLIVER * diagonal:
            slivered.append((len(bodies), len(faces), len(slivered), bodies))
        else:
            yield bodies
        if sum(count for _, count, *_ in slivered) > _MOST_FACES:
            break
    yield from (bodies for *_, bodies in sorted(slivered))
    if failures:
        raise failures[0]


@dataclass(frozen=True)
class _Builder:
    snapper: Snapper
    fuzz: float  # mm

    def combined(self, shape: Brep | None, operands: Sequence[Operand]) -> Brep:
        """A run of like operands is applied at once; or one by one, if that fails."""
        for operation, group in groupby(operands, lambda each: each.operation):
            run = [(each, self._bodies(each)) for each in group]
            if shape is None:
                shape = run[0][1].pop(0)
            tools = [body for _, bodies in run for body in bodies]
            together = operation != "intersect" and self._applied(shape, operation, tools)
            for operand, bodies in () if together else run:
                if not (shape := self._applied(shape, operation, bodies)):
                    raise ThreeViewError(f"The Boolean with {operand.name} failed.")
            shape = together or shape
        return self._merged(shape)

    def _bodies(self, operand: Operand) -> list[Brep]:
        with _blaming(f"{operand.name} could not be built with true surfaces."):
            bodies = bodies_of(operand.shape, operand.pose, self.snapper)
        return [self.combined(body, operand.clips) for body in bodies] if operand.clips else bodies

    def _applied(self, shape: Brep, operation: Operation, tools: list[Brep]) -> Brep | None:
        if not tools:
            return shape
        boolean = _OPERATIONS[operation]()
        boolean.SetArguments(topology.listed([shape]))
        boolean.SetTools(topology.listed(tools))
        boolean.SetFuzzyValue(self.fuzz)
        boolean.SetNonDestructive(True)
        with _blaming("A Boolean failed."):
            boolean.Build()
            if not boolean.IsDone() or not topology.solids_of(result := boolean.Shape()):
                return None
            if not topology.is_valid(result):
                mending = ShapeFix_Shape(result)
                mending.Perform()
                if not topology.is_valid(result := mending.Shape()):
                    return None
            before, after = topology.volume_of(shape), topology.volume_of(result)
        gained = (after - before) * (1 if operation == "union" else -1)
        return self._merged(result) if gained > -_SAME_VOLUME * before else None

    def _merged(self, shape: Brep) -> Brep:
        """With one face for each piece of a surface, if that leaves the solid as it is."""
        for edges in (True, False):
            merging = ShapeUpgrade_UnifySameDomain(BRepBuilderAPI_Copy(shape).Shape(), edges)
            merging.SetLinearTolerance(max(self.fuzz, 1e-7))
            merging.SetAngularTolerance(_SAME_DIRECTION)
            try:
                merging.Build()
            except Exception:  # OpenCASCADE's errors have no base class of their own
                continue
            before, after = topology.volume_of(shape), topology.volume_of(merging.Shape())
            if abs(after - before) < _SAME_VOLUME * before and topology.is_valid(merging.Shape()):
                return merging.Shape()
        return shape


@contextmanager
def _blaming(message: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise ThreeViewError(message) from error


def _sag(shape: Shape) -> float:
    """How far the middle of an edge of its mesh can lie from the true surface."""
    mesh = shape.mesh(1e-9)
    assert mesh.normals is not None
    corners, normals = mesh.vertices[mesh.triangles], unit(mesh.normals)
    steps, turns = (np.roll(each, 1, axis=1) - each for each in (corners, normals))
    return float(np.abs(dot(steps, turns)).max() / 8)
