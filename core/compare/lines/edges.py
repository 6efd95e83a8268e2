"""Tell the true edges of a mesh's part from the edges between facets of one face."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...geometry.arrays import (
    Bools,
    Floats,
    Ints,
    all_of,
    any_of,
    components,
    cross,
    dot,
    max_of,
    norm,
    unit,
)
from ...geometry.mesh import Mesh
from ...geometry.probes import GENERIC_DIRECTION
from ...geometry.sweeps import frame_along
from ...model.tolerances import WIDEST_FACET, Tolerances
from .spans import Spans, clip, lengths_of, neighbours

FLAT = 1e-3  # radians: normals that differ by less are the same, given rounded coordinates
# flat faces that meet at less are not told apart by drafters
_LEAST_SHARP_ANGLE = math.radians(0.4)
_CANCELLED_SHARE = 0.6  # of an edge's turn, undone by its neighbours; a ledge's faces may differ
_OBLIQUE = frame_along(GENERIC_DIRECTION)[:2]  # a view in which few edges coincide


class NotClosed(ValueError):
    """A mesh has an edge that does not lie between two triangles."""


@dataclass(frozen=True, eq=False)
class Edges:
    """Every edge of a mesh, with the true surfaces on its two sides."""

    mesh: Mesh
    corner_normals: Floats  # (m, 3, 3) of the triangles
    ends: Floats  # (k, 2, 3)
    vertices: Ints  # (k, 2) of the mesh
    sides: Ints  # (k, 2) the triangles to the left and right
    normals: Floats  # (k, side, end, 3)
    chord: float  # mm
    rounded: Bools  # (k,) the drawing shows a fillet there, so no line is due

    @staticmethod
    def of(mesh: Mesh) -> Edges:
        """Pair the sides of the triangles."""
        corners = mesh.vertices[mesh.triangles]
        normals = _corner_normals(mesh)
        after = np.roll(np.arange(mesh.triangles.size).reshape(-1, 3), -1, axis=1).ravel()
        tail = mesh.triangles.ravel().astype(np.int64)
        head = tail[after]
        key = np.minimum(tail, head) * len(mesh.vertices) + np.maximum(tail, head)
        order = np.argsort(key, kind="stable")
        left, right = order[(tail < head)[order]], order[(tail > head)[order]]
        if not np.array_equal(key[left], key[right]):
            raise NotClosed("The mesh is not closed.")
        at = np.stack([left, after[left], after[right], right], axis=1).reshape(-1, 2, 2)
        return Edges(
            mesh,
            normals,
            corners.reshape(-1, 3).take(at[:, 0], 0).astype(float),
            tail[at[:, 0]],
            at[:, :, 0] // 3,
            normals.reshape(-1, 3).take(at, 0),
            _chord(mesh),
            np.zeros(len(at), bool),
        )

    @property
    def hair(self) -> float:
        """The size of the widest ledge or stray edge that facets leave in a Boolean."""
        return 1.5 * self.chord

    @cached_property
    def bends(self) -> Floats:
        """(m,) the angle through which the true surface turns within each triangle."""
        return max_of(_angle(self.corner_normals, self.corner_normals.take([2, 0, 1], 1)))

    @cached_property
    def turns(self) -> Floats:
        """(k,) the angle between the two sides: positive at a convex edge."""
        left, right = self.normals[:, 0], self.normals[:, 1]
        sense = cross(left[:, 0] + left[:, 1], right[:, 0] + right[:, 1])
        mean = (self._jumps[:, 0] + self._jumps[:, 1]) / 2
        return np.copysign(mean, dot(sense, self.ends[:, 1] - self.ends[:, 0]))

    @cached_property
    def _jumps(self) -> Floats:
        """(k, 2) the angle between the two sides at each end."""
        return _angle(self.normals[:, 0], self.normals[:, 1])

    @cached_property
    def creased(self) -> Bools:
        """(k,) whether the normal jumps across the edge."""
        jumps = self._jumps > 2 * FLAT
        # A cone's tip has no one normal, so there every edge between its facets seems to jump.
        lone = jumps[:, 0] != jumps[:, 1]
        tips = self.vertices[lone][jumps[lone]]
        lone[lone] = np.bincount(tips)[tips] > 2
        return any_of(jumps) & ~lone

    @cached_property
    def sharp(self) -> Bools:
        """(k,) whether the jump exceeds what crossing facets of two tangent faces can make."""
        least = _LEAST_SHARP_ANGLE + self._facet_angles[self.sides].sum(1)
        return self.creased & (np.abs(self.turns) > least) & ~self.rounded

    @cached_property
    def _facet_angles(self) -> Floats:
        """(m,) the turn across the whole facet that each triangle is, or could be, a part of."""
        areas, flat = _areas(self.mesh), self.bends <= FLAT
        off = max_of(_angle(self.corner_normals, unit(areas)[:, None]))
        # A narrow flat face could stand for a curved one whose bulge is within the chord error.
        inner = all_of(flat[self.sides]) & ~self.creased
        face = components(len(flat), *self.sides[inner].T)
        rims = np.repeat(lengths_of(self.ends[~inner]), 2)
        outline = np.bincount(face[self.sides[~inner]].ravel(), rims, len(flat))
        width = np.bincount(face, norm(areas), len(flat))[face] / (outline[face] + 1e-300)
        angles = np.where(flat, 2 * self.chord / (width + 1e-300), np.maximum(self.bends, off))
        return np.minimum(angles, WIDEST_FACET)

    @cached_property
    def tangent(self) -> Bools:
        """(k,) whether the edge is smooth, and may be the border between two faces."""
        across = cross(self.normals[:, 0].sum(1), self.ends[:, 1] - self.ends[:, 0])
        curvature = self.curvatures(self.sides, unit(across)[:, None])
        jump = np.abs(curvature[:, 0] - curvature[:, 1])
        flat = self.bends[self.sides] <= FLAT
        differs = (flat[:, 0] != flat[:, 1]) | (jump > 0.25 * np.abs(curvature).max(1))
        if self.mesh.owners is not None:
            differs |= np.diff(self.mesh.owners[self.sides])[:, 0] != 0
        return differs & ~flat.all(1) & ~self.creased

    def curvatures(self, triangles: Ints, ways: Floats) -> Floats:
        """The normal curvature of the true surface at some triangles, along unit tangents."""
        squares = (ways[..., None] * ways[..., None, :]).reshape(*ways.shape[:-1], 9)
        return dot(self.tensors[triangles], squares)

    @cached_property
    def tensors(self) -> Floats:
        """(m, 9) each triangle's curvature tensor: how the normal changes with the place."""
        corners = self.mesh.vertices[self.mesh.triangles]
        opposite = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
        area = cross(opposite[:, 0], opposite[:, 1])
        slopes = cross((area / (dot(area, area)[:, None] + 1e-300))[:, None], opposite)
        return np.einsum("mci,mcj->mij", self.corner_normals, slopes).reshape(-1, 9)

    @cached_property
    def slack(self) -> Floats:
        """(k,) how far facets can shift an edge: the more, the flatter the faces meet."""
        curved = any_of(self.bends[self.sides] > FLAT) & self.creased
        sine = np.maximum(np.abs(np.sin(self.turns)), 1 / 8)
        return np.where(curved, self.chord * (1 / sine - 1), 0.0)

    @cached_property
    def corners(self) -> Spans:
        """The parts of the edges that a drafter would draw.

        Where faceted faces should be flush, a Boolean leaves a hair-thin ledge. Its two edges turn
        opposite ways, so an edge counts only where the turns within a hair of it do not cancel.
        """
        creases = np.flatnonzero(self.creased & (lengths_of(self.ends) > 0))
        ends, turns = self.ends[creases], self.turns[creases]
        along = unit(ends[:, 1] - ends[:, 0])
        flat, hair = ends @ _OBLIQUE.T, self.hair
        lows, highs, weights = [], [], []
        for own, other in neighbours(flat, flat, hair):
            parallel = np.abs(dot(along[own], along[other])) > math.cos(WIDEST_FACET)
            beside = (own != other) & parallel
            own, other = own[beside], other[beside]
            # An opposite edge counts a little past its ends, to bridge the joints of its facets.
            overhang = hair * (turns[own] * turns[other] < 0)[:, None]
            normals = self.normals[creases[other], 0, 0]
            shares = _within(ends[own], ends[other], normals, hair, overhang)
            some = shares[:, 0] < shares[:, 1]
            own, other = own[some], other[some]
            lows.append(2.0 * creases[own] + shares[some, 0])
            highs.append(2.0 * creases[own] + shares[some, 1])
            weights.append(-turns[other] / turns[own])
        low, high, weight = map(np.concatenate, (lows, highs, weights))
        cancelled = Spans.where(low, high, weight, _CANCELLED_SHARE)
        return Spans.whole(np.flatnonzero(self.sharp)) - cancelled


def edge_on(points: Floats, facing: Floats) -> Floats:
    """(m, 3) the silhouette points of a grid on a face. `facing` is normal · view direction."""
    rows = np.concatenate([points, facing[..., None]], axis=2)
    found = [points[np.abs(facing) < FLAT]]
    for a, b in ((rows[:-1], rows[1:]), (rows[:, :-1], rows[:, 1:])):
        crossed = a[..., 3] * b[..., 3] < -(FLAT**2)
        a, b = a[crossed], b[crossed]
        found.append(((a * b[:, 3:] - b * a[:, 3:]) / (b[:, 3:] - a[:, 3:]))[:, :3])
    return np.vstack(found)


def _corner_normals(mesh: Mesh) -> Floats:
    """(m, 3, 3) the true surface's unit normals, also where the mesh has only flat faces."""
    areas = _areas(mesh)
    facets = np.repeat(unit(areas)[:, None], 3, axis=1)
    if mesh.normals is None:
        return facets
    normals, corners = unit(mesh.normals.astype(float)), mesh.vertices[mesh.triangles]
    # A triangle that is no sliver overrules stored normals that are far from its own.
    longest = max_of(norm(corners - corners.take([2, 0, 1], 1)))
    wide = norm(areas) > _chord(mesh) * longest
    contradicted = wide[:, None] & (_angle(normals, facets) > WIDEST_FACET)
    return np.where(contradicted[..., None], facets, normals)


def _chord(mesh: Mesh) -> float:
    return Tolerances.of(np.ptp(mesh.vertices, axis=0)).rough if mesh.triangles.size else 0


def _areas(mesh: Mesh) -> Floats:
    """(m, 3) each triangle's normal, as long as twice its area."""
    a, b, c = mesh.vertices.take(mesh.triangles.T, 0)
    return cross(b - a, c - a)


def _angle(a: Floats, b: Floats) -> Floats:
    """The angle between unit vectors, accurate near zero."""
    return 2 * np.arcsin(np.minimum(norm(a - b) / 2, 1))


def _within(own: Floats, other: Floats, normals: Floats, reach: float, overhang: Floats) -> Floats:
    """(n, 2) the shares of each segment between which it runs beside the other, within reach."""
    along = unit(other[:, 1] - other[:, 0])
    aside = unit(cross(along, normals))
    offsets = own - other[:, :1]
    x, y, z = (dot(offsets, axis[:, None]) for axis in (along, aside, cross(along, aside)))
    x, length = x + overhang, lengths_of(other)[:, None] + 2 * overhang
    return clip(np.stack([x, length - x, reach - y, reach + y, reach - z, reach + z]))
