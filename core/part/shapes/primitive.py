"""A shape with its Boolean operation, and the solid that a list of them makes."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Literal

import numpy as np
from manifold3d import Manifold, OpType
from manifold3d import Mesh as Buffers

from ...geometry.arrays import (
    Bools,
    Floats,
    components,
    cross,
    distinct_rows,
    dot,
    renumbered,
    unit,
)
from ...geometry.mesh import Mesh
from ...model.tolerances import SAME_FACE
from .base import Shape

Operation = Literal["union", "difference", "intersect"]

PRECISION = 1e-9  # of the extent; any splinter that Blender keeps must be in this mesh too
OPERATIONS = {"union": OpType.Add, "difference": OpType.Subtract, "intersect": OpType.Intersect}


@dataclass(frozen=True, eq=False)
class Primitive:
    """One step in modelling a part. The first step of a list is a union."""

    kind: str  # what it is: "cylinder", "half cone", "extruded profile"...
    role: str  # what it is for: "base", "boss", "hole"...
    operation: Operation
    shape: Shape
    clips: tuple[Primitive, ...] = ()  # applied to the shape, in order, before it joins the part


@dataclass(frozen=True, eq=False)
class Stack:
    """Primitives that are applied in turn. Adding more reuses the solid built so far."""

    grid: float
    primitives: tuple[Primitive, ...] = ()
    _body: Manifold = field(default_factory=Manifold)
    _labels: tuple[int, ...] = ()  # the Manifold id of each primitive's triangles, ascending
    _bodies: tuple[Manifold, ...] = ()  # of the primitives

    def then(self, more: Sequence[Primitive]) -> Stack:
        """A new stack, with more primitives applied after these."""
        first = Manifold.reserve_ids(max(len(more), 1))
        labels = range(first, first + len(more))
        bodies = [_body(each, self.grid, k, 1) for each, k in zip(more, labels, strict=True)]
        body = _combine(self._body, more, bodies)
        own = (*self._labels, *labels), (*self._bodies, *bodies)
        return Stack(self.grid, (*self.primitives, *more), body, *own)

    def without(self, dropped: Collection[Primitive]) -> Stack:
        """A new stack, with all but some of these primitives."""
        if not dropped:
            return self
        rows = zip(self.primitives, self._labels, self._bodies, strict=True)
        kept, labels, bodies = zip(*(row for row in rows if row[0] not in dropped), strict=True)
        return Stack(self.grid, kept, _combine(Manifold(), kept, bodies), labels, bodies)

    @cached_property
    def boxes(self) -> Floats:
        """(n, 2, 3) the bounding box of each primitive."""
        return np.reshape([body.bounding_box() for body in self._bodies], (-1, 2, 3))

    def holds(self, points: Floats) -> Bools:
        """Whether each of (..., 3) points is in the solid."""
        turns = self._body.winding_number(points.reshape(-1, 3))
        return np.reshape(turns, points.shape[:-1]) > 0

    def crossings(self, start: Floats, end: Floats) -> list[float]:
        """Where a segment crosses the solid's surface, as ascending fractions of its length."""
        return [hit.distance for hit in self._body.ray_cast(start.tolist(), end.tolist())]

    def section(self, frame: Floats, level: float) -> list[Floats]:
        """The solid's cross-section at a level of a frame's w, as (n, 2) rings in (u, v)."""
        return [*self._body.transform(np.c_[frame, np.zeros(3)]).slice(level).to_polygons()]

    @cached_property
    def mesh(self) -> Mesh:
        """The solid, with true normals and each triangle's primitive."""
        result = self._body.to_mesh64()
        corners = np.array(result.tri_verts, int).reshape(-1, 3)
        if not len(corners):
            return Mesh(np.zeros((0, 3)), corners, np.zeros((0, 3, 3)), np.zeros(0, int))
        table = np.array(result.vert_properties)
        twins = (np.array(side, int) for side in (result.merge_from_vert, result.merge_to_vert))
        used, triangles = renumbered(components(len(table), *twins)[corners])
        counts = np.diff(np.array(result.run_index, int)) // 3
        owners = np.searchsorted(self._labels, result.run_original_id).repeat(counts)
        normals = _corrected_normals(
            table[:, :3].take(corners, 0), unit(table[:, 3:]).take(corners, 0)
        )
        return Mesh(table[used, :3], triangles.reshape(-1, 3), normals, owners)


def evaluate(primitives: Sequence[Primitive], grid: float) -> Mesh:
    """The solid that the primitives make, with true normals and each triangle's primitive."""
    return Stack(grid).then(primitives).mesh


def _corrected_normals(corners: Floats, normals: Floats) -> Floats:
    """The corner normals, corrected where merging vertices gave one a neighbouring face's."""
    a, b, c = corners.transpose(1, 0, 2)
    fits = dot(normals, unit(cross(b - a, c - a))[:, None])
    best = normals[np.arange(len(normals)), fits.argmax(1)][:, None]
    return np.where((dot(normals, best) < SAME_FACE)[:, :, None], best, normals)


def _combine(body: Manifold, steps: Sequence[Primitive], bodies: Sequence[Manifold]) -> Manifold:
    """Apply each run of like operations at once, as one modifier does in Blender."""
    for operation, run in groupby(zip(steps, bodies, strict=True), lambda pair: pair[0].operation):
        body = Manifold.batch_boolean([body, *(other for _, other in run)], OPERATIONS[operation])
    return body


def _body(primitive: Primitive, grid: float, label: int, sign: int) -> Manifold:
    """A primitive with its clips applied, and with normals that will point out of the part."""
    sign = -sign if primitive.operation == "difference" else sign
    mesh = primitive.shape.mesh(grid)
    assert mesh.normals is not None
    vertex, normals = mesh.triangles.ravel(), sign * mesh.normals.reshape(-1, 3)
    kept, corners = distinct_rows(vertex, np.round(normals * 1e5).astype(np.int64))
    twin = np.zeros(len(mesh.vertices), np.uint32)
    twin[vertex[kept]] = np.arange(len(kept))
    buffers = Buffers(
        np.hstack([mesh.vertices[vertex[kept]], normals[kept]]).astype(np.float32),
        corners.reshape(-1, 3).astype(np.uint32),
        merge_from_vert=np.arange(len(kept), dtype=np.uint32),
        merge_to_vert=twin[vertex[kept]],
        run_index=np.array([0, len(vertex)], np.uint32),
        run_original_id=np.array([label], np.uint32),
    )
    clips = [_body(clip, grid, label, sign) for clip in primitive.clips]
    return _combine(Manifold(buffers).with_precision(PRECISION), primitive.clips, clips)
