"""A solid's sharp edges, joined into the chains that one fillet would follow."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np

from ...compare.lines.edges import FLAT, Edges
from ...compare.lines.spans import lengths_of
from ...geometry.arrays import Bools, Floats, Ints, components, cross, dot, groups, norm, unit
from ...geometry.polylines import nearest_on, places_of
from ...geometry.probes import THREE_PLACES
from ...model.tolerances import WIDEST_FACET
from ...part.shapes import RollingChamfer, RollingFillet
from ...part.shapes.rolling_fillet import CLEAR, FLUSH

LEAST_SPACING = 0.05  # of a fillet's radius, between its points


@dataclass(frozen=True, eq=False)
class Chain:
    """Tangent-continuous edges between two smooth faces. See `RollingFillet` for the fields."""

    members: Ints  # of the mesh's edges
    convex: bool
    points: Floats
    normals: Floats
    curvatures: Floats
    ends: Floats
    bends: Floats
    overruns: Floats

    @cached_property
    def places(self) -> Floats:
        """(n,) the distance of each point along the chain."""
        return places_of(self.points)

    @property
    def length(self) -> float:
        """The length along the chain."""
        return float(self.places[-1])

    @cached_property
    def ways(self) -> Floats:
        """(2, 3) the outward tangents at the first and the last point."""
        return unit(cross(*self.normals[[0, -1]].swapaxes(0, 1))) * [[-1], [1]]

    @property
    def flat(self) -> Bools:
        """(2,) whether each of its faces is a plane."""
        level = (norm(self.normals - self.normals[0]) < FLAT).all(0)
        return level & (np.abs(self.curvatures) * self.length < FLAT).all(0)

    def distances(self, points: Floats, across: list[int] | slice = slice(None)) -> Floats:
        """(m,) the distances to some points: in space, or in the view with the axes `across`."""
        return nearest_on(self.points[:, across], points)[0]

    def widths(self, edges: Edges) -> Floats:
        """(2,) the median width of each adjacent face, up to its next sharp edge."""
        at = np.interp(THREE_PLACES * self.length, self.places, np.arange(len(self.places)))
        k, shares = np.divmod(at, 1)
        rows = np.hstack([self.points[:, None], self.normals])
        rows = rows[k.astype(int)] + shares[:, None, None] * np.diff(rows, axis=0)[k.astype(int)]
        points, normals, corners = rows[:, 0], unit(rows[:, 1:]), edges.corners.segments
        along, ends = unit(cross(normals[:, 0], normals[:, 1])), edges.ends[corners]
        heights = ends @ along.T - dot(points, along)
        corner, place = np.nonzero(heights[:, 0] * heights[:, 1] < 0)
        first, last = heights[corner, :, place].T[..., None]
        met = (first * ends[corner, 1] - last * ends[corner, 0]) / (first - last) - points[place]
        aside = dot(met[:, None], cross(along[:, None], normals)[place]) * (-1, 1)
        on_face = (aside > edges.chord) & (np.abs(dot(met[:, None], normals[place])) < aside / 4)
        widths = np.full((len(points), 2), np.inf)
        row, side = np.nonzero(on_face)
        np.minimum.at(widths, (place[row], side), aside[row, side])
        return np.median(widths, axis=0)

    def fillet(self, radius: float) -> RollingFillet:
        """The fillet along the chain, through no more points than its radius needs."""
        places, kept = self.places, [0]
        for index, place in enumerate(places.tolist()):
            if min(place - places[kept[-1]], places[-1] - place) > LEAST_SPACING * radius:
                kept.append(index)
        kept += [-1] * bool(len(self.ends))
        own = self.points[kept], self.normals[kept], self.curvatures[kept]
        return RollingFillet(*own, self.ends, self.bends, self.overruns, radius)

    def chamfer(self, width: float, along_faces: bool) -> RollingChamfer:
        """The chamfer along the chain."""
        return RollingChamfer(**vars(self.fillet(width)), along_faces=along_faces)


def chains_of(edges: Edges, shortest: float) -> Iterator[Chain]:
    """The chains longer than `shortest`, of the edges that are neither blunt nor knife-edges."""
    lengths, corners = lengths_of(edges.ends), edges.corners
    drawn = np.bincount(corners.segments, corners.lengths, len(lengths)) > 0.5
    cosines = np.abs(dot(edges.normals[:, 0], edges.normals[:, 1])).max(1)
    # A Boolean leaves specks of edges, with any normals. Their two ends count as one vertex.
    speck = lengths < edges.hair
    joints = components(len(edges.mesh.vertices), *edges.vertices[speck].T)
    own = np.flatnonzero(drawn & ~speck & (cosines < math.cos(WIDEST_FACET)))
    after, done = _successors(edges, own, joints), set[int]()
    for dart in sorted(range(2 * len(own)), key=lambda dart: dart ^ 1 in after):
        darts = []
        while dart >= 0 and dart // 2 not in done:
            darts.append(dart)
            done.add(dart // 2)
            dart = after.get(dart, -1)
        members, start = np.divmod(np.array(darts, int), 2)
        if lengths[own[members]].sum() > shortest:
            yield _chain(edges, own[members], start, closed=dart == darts[0])


def _successors(edges: Edges, own: Ints, joints: Ints) -> dict[int, int]:
    """For each dart (directed edge), the one that continues it smoothly, if any.

    A dart's number is twice its edge's index in `own`, plus the end that it starts from.
    """
    normals = edges.normals[own].swapaxes(1, 2).copy()
    normals[:, 1] = normals[:, 1, ::-1].copy()
    normals = normals.reshape(-1, 2, 3)  # to each dart's left and right, where it leaves
    leaving = (darts.tolist() for _, darts in groups(joints[edges.vertices[own]].ravel()))
    pairs = [pair for darts in leaving for pair in permutations(darts, 2)]
    back, on = np.reshape(pairs, (-1, 2)).T.astype(int)
    smooth = dot(normals[back, ::-1], normals[on]).min(1) > math.cos(WIDEST_FACET / 2)
    return dict(zip((back[smooth] ^ 1).tolist(), on[smooth].tolist(), strict=True))


def _chain(edges: Edges, members: Ints, start: Ints, closed: bool) -> Chain:
    """The chain along some edges. `start` says at which end it enters each."""
    at, end = np.append(members, members[-1]), np.append(start, 1 - start[-1])
    convex = bool(edges.turns[members[0]] > 0)
    side = np.append(start, start[-1])[:, None] ^ ((0, 1) if convex else (1, 0))
    sign, vertices = 1 if convex else -1, edges.vertices[at, end]
    normals = sign * edges.normals[at[:, None], side, end[:, None]]
    along = unit(cross(normals[:, 0], normals[:, 1]))
    across = cross(along[:, None], normals)
    curvatures = sign * edges.curvatures(edges.sides[at[:, None], side], across)
    # A sliver's own curvature is mostly rounding, so average with the long edges near it.
    weights = lengths_of(edges.ends[at])
    places = weights.cumsum()
    near = (np.abs(places[:, None] - places) < 10 * edges.chord) * weights
    curvatures = near @ curvatures / near.sum(1)[:, None]
    faces = _end(edges, vertices[0], -along[0]), _end(edges, vertices[-1], along[-1])
    ends, bends, signs = (np.array(own)[: 2 * (not closed)] for own in zip(*faces, strict=True))
    points, overruns = edges.mesh.vertices[vertices], np.where(signs == sign, CLEAR, FLUSH)
    return Chain(members, convex, points, normals, curvatures, ends, bends, overruns)


def _end(edges: Edges, vertex: int, way: Floats) -> tuple[Floats, Floats, int]:
    """The outward normal and the bend of the face in which a chain ends, or of a plane across it.

    Then 1 if there is air beyond, -1 if there is material, and 0 if there is no face.
    """
    near = norm(edges.mesh.vertices - edges.mesh.vertices[vertex]) < edges.hair
    triangles, corners = np.nonzero(near[edges.mesh.triangles])
    a, b, c = edges.mesh.vertices[edges.mesh.triangles[triangles]].swapaxes(0, 1)
    wide = norm(cross(b - a, c - a)) > edges.hair * np.maximum(norm(b - a), norm(c - a))
    cosines = (normals := edges.corner_normals[triangles, corners]) @ way * wide
    if abs(cosines[best := np.abs(cosines).argmax()]) < math.sin(WIDEST_FACET / 2):
        return way, np.zeros((3, 3)), 0
    sign = int(np.sign(cosines[best]))
    return sign * normals[best], sign * edges.tensors[triangles[best]].reshape(3, 3), sign
