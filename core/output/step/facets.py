"""The part's mesh, with each triangle labelled by the true surface that it stands for."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from manifold3d import Manifold, Mesh64

from ...errors import ThreeViewError
from ...geometry.arrays import Floats, Ints, cross, dot, groups, norm, unit
from ...geometry.mesh import Mesh
from ...model.tolerances import PARALLEL, SMOOTH, Tolerances
from ...part.shapes.primitive import OPERATIONS, PRECISION
from . import topology
from .bodies import bodies_of
from .operand import Operand
from .snapping import Snapper
from .surfaces import Surface

_ELEMENTARY_TOLERANCE = 0.1  # chords: a triangle this near such a surface skips free ones
_SAG_PROBES = 200  # triangles of a surface, at which its sag is measured
_SAG_RATIO = 9 / 8  # an arc's greatest sag over that a third of the way along its chord


@dataclass(frozen=True, eq=False)
class Facets:
    """A closed mesh on true surfaces."""

    mesh: Mesh
    labels: Ints  # (m,) each triangle's surface
    surfaces: list[Surface]
    sags: Floats  # (surfaces,) how far the triangles of each lie from it at most
    threads: dict[int, str]  # the designation of each surface that is a tapped cylinder

    @property
    def faceting(self) -> float:
        """The most volume that can lie between the triangles and their surfaces."""
        a, b, c = self.mesh.vertices[self.mesh.triangles].transpose(1, 0, 2)
        return float(np.linalg.norm(np.cross(b - a, c - a), axis=1) @ self.sags[self.labels] / 2)


def extent_of(operands: Sequence[Operand]) -> Floats:
    """(3,) the size of the part."""
    box = _Evaluation(1e-9, None).combined(Manifold(), operands).bounding_box()
    return np.subtract(box[3:], box[:3])


def facets_of(operands: Sequence[Operand], tolerances: Tolerances, snapper: Snapper) -> Facets:
    """The labelled mesh of some operands. Mesh Booleans never fail where surfaces only touch."""
    evaluation = _Evaluation(tolerances.grid, snapper)
    result = evaluation.combined(Manifold(), operands).to_mesh64()
    mesh = Mesh(np.array(result.vert_properties), np.array(result.tri_verts, int))
    labels = np.array(result.face_id, int)
    return Facets(mesh, labels, evaluation.surfaces, np.array(evaluation.sags), evaluation.threads)


class _Evaluation:
    """Combines the operands' meshes. With a snapper, it also finds their true surfaces."""

    def __init__(self, grid: float, snapper: Snapper | None) -> None:
        self.grid, self.snapper = grid, snapper
        self.surfaces: list[Surface] = []
        self.sags: list[float] = []
        self.threads: dict[int, str] = {}

    def combined(self, body: Manifold, operands: Sequence[Operand]) -> Manifold:
        for operation, run in groupby(operands, lambda each: each.operation):
            body = Manifold.batch_boolean([body, *map(self._body, run)], OPERATIONS[operation])
        return body

    def _body(self, operand: Operand) -> Manifold:
        mesh = operand.mesh(self.grid)
        labels = self._labels(operand, mesh, self.snapper) if self.snapper else None
        buffers = Mesh64(
            np.ascontiguousarray(mesh.vertices),
            np.ascontiguousarray(mesh.triangles, np.uint64),
            face_id=labels,
        )
        return self.combined(Manifold(buffers).with_precision(PRECISION), operand.clips)

    def _labels(self, operand: Operand, mesh: Mesh, snapper: Snapper) -> Ints:
        """For each triangle, the surface of the operand that fits it best."""
        shape = operand.former if operand.by_hand else operand.shape
        try:
            bodies = bodies_of(shape, operand.pose, snapper) if shape else []
        except Exception as error:  # OpenCASCADE's errors have no base class of their own
            raise ThreeViewError(
                f"{operand.name} could not be built with true surfaces."
            ) from error
        own = [Surface.of(face) for body in bodies for face in topology.faces_of(body)]
        assert mesh.normals is not None
        corners, normals = mesh.vertices[mesh.triangles], unit(unit(mesh.normals).sum(1))
        middles = corners.mean(1)
        least, labels = np.full(len(corners), np.inf), np.zeros(len(corners), np.uint64)
        for index in sorted(range(len(own)), key=lambda k: not own[k].implicit):
            surface = own[index]
            asked = np.flatnonzero(least > (0 if surface.implicit else _ELEMENTARY_TOLERANCE))
            used, corner = np.unique(mesh.triangles[asked], return_inverse=True)
            apart = surface.distances(mesh.vertices[used])[corner].reshape(-1, 3).max(1)
            near = apart < least[asked] * snapper.chord
            asked, apart = asked[near], apart[near]
            cosines = dot(surface.measure(middles[asked])[1], normals[asked])
            # So small an angle between two normals counts as much as a chord between two points.
            misfit = apart / snapper.chord + np.sqrt(np.abs(1 - cosines**2)) / SMOOTH
            better = misfit < least[asked] - 1e-3
            least[asked[better]], labels[asked[better]] = misfit[better], index
        if operand.by_hand:
            own, labels = _with_planes(operand, mesh, own, labels, snapper)
        sags = np.zeros(len(own))
        for index, members in groups(labels):
            some, surface = members[:: len(members) // _SAG_PROBES + 1], own[index]
            # A surface that misses the corners too is wrong, and that must not pass for sag.
            misses = surface.distances(corners[some].reshape(-1, 3)).reshape(-1, 3).max(1)
            sags[index] = _SAG_RATIO * (surface.distances(middles[some]) - misses).max(initial=0)
        designation, diameter = operand.thread
        for index, surface in enumerate(own if designation else (), len(self.surfaces)):
            if abs(2 * surface.radius - diameter) < snapper.chord:
                self.threads[index] = designation
        labels += np.uint64(len(self.surfaces))
        self.surfaces += own
        self.sags += sags.tolist()
        return labels


def _with_planes(
    operand: Operand, mesh: Mesh, former: list[Surface], labels: Ints, snapper: Snapper
) -> tuple[list[Surface], Ints]:
    """The surfaces and labels of a mesh that was modelled by hand, given its former shape's."""
    assert mesh.normals is not None
    corners, normals = mesh.vertices[mesh.triangles], unit(mesh.normals)
    flat = np.ptp(normals, axis=1).max(1) < PARALLEL
    for index, members in groups(np.where(flat, -1, labels.astype(int))):
        points = corners[members].reshape(-1, 3)
        if index >= 0 and (not former or former[index].distances(points).max() > snapper.reach):
            raise ThreeViewError(
                f"{operand.name} has a curved face whose true surface is not known. Shade it flat "
                "to write its facets, or press Apply and export a mesh."
            )
    surfaces, labels = list(former), labels.copy()
    areas = norm(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    while flat.any():
        largest = np.where(flat, areas, -1).argmax()
        normal = normals[largest, 0]
        normal = normal.round() if np.abs(normal - normal.round()).max() < PARALLEL / 10 else normal
        level = float(corners[largest].mean(0) @ normal)
        own = flat & (np.abs(corners @ normal - level).max(1) < snapper.reach)
        own &= normals[:, 0] @ normal > math.cos(SMOOTH)
        own[largest] = True
        labels[own], flat = len(surfaces), flat & ~own
        surfaces.append(Surface.of(topology.plane(normal, snapper.along(normal, level))))
    return surfaces, labels
