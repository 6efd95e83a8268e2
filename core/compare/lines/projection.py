"""What a view of a mesh shows: its sharp edges and silhouettes, visible or hidden."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from ...geometry import arrays
from ...geometry.arrays import (
    Bools,
    Floats,
    Ints,
    all_of,
    any_of,
    distinct_rows,
    dot,
    max_of,
    min_of,
    unit,
)
from ...geometry.mesh import Mesh
from ...model.clock import Clock
from .contact import Contact
from .edges import FLAT, Edges
from .spans import Spans, clip, cross, lengths_of, neighbours


@dataclass(frozen=True, eq=False)
class Projection:
    """The lines of one view, as short segments that may overlap."""

    ends: Floats  # (k, 2, 2) in the view's (u, v)
    nearness: Floats  # (k, 2, 1) of those ends, towards the viewer
    hidden: Bools  # (k,) material covers it
    needed: Bools  # (k,) a complete drawing has it. The others may be drawn or not
    slack: Floats  # (k,) how far facets may have shifted it
    centres: Floats  # (k, 2) of the true line's curvature; nan where it is straight
    concave: Bools  # (k,) it is an inside corner
    triangles: Ints  # (k, 2) of the mesh, on its two sides

    def __getitem__(self, which: Ints | Bools) -> Projection:
        which = np.flatnonzero(which) if which.dtype == bool else which
        return Projection(*(getattr(self, field.name).take(which, 0) for field in fields(self)))

    def distinct(self, grain: float) -> tuple[Ints, Ints]:
        """The index of one of each set of coinciding segments, and every segment's set."""
        places = np.round(self.ends / grain).astype(np.int64)
        keys = np.sort(places[..., 0] * 2**31 + places[..., 1], axis=1)
        slack = np.round(self.slack / grain).astype(np.int64)
        return distinct_rows(keys, slack, self.hidden, self.needed, self.concave)

    def parts(self, spans: Spans) -> Projection:
        """The given parts of the segments."""
        ends, nearness = spans.cut(self.ends), spans.cut(self.nearness)
        return replace(self[spans.segments], ends=ends, nearness=nearness)


def project(
    mesh: Mesh | Edges,
    view: Floats,
    tangent_edges: bool = False,
    clock: Clock | None = None,
) -> Projection:
    """Draw a mesh with hidden lines.

    `view` has the (3, 3) rows u, v and the direction towards the viewer.
    """
    edges = mesh if isinstance(mesh, Edges) else Edges.of(mesh)
    clock = clock or Clock()
    kinds = (*_edge_lines(edges, view[2], tangent_edges), *_silhouettes(edges, view, clock))
    found = _Lines(*map(np.concatenate, zip(*kinds, strict=True)))
    ends, normals = (_turned(each, view.T) for each in (found.ends, np.stack(found[1:3], axis=1)))
    lines = Projection(
        ends[..., :2],
        ends[..., 2:],
        np.zeros(len(ends), bool),
        found.needed,
        found.slack,
        _centres(ends, normals),
        found.concave,
        found.triangles,
    )
    # Lifted off the surface by the facets' error, a line is not hidden by its own faces.
    lifted = ends + edges.chord * unit(normals[:, 0] + normals[:, 1])
    seen = np.flatnonzero(lengths_of(lines.ends) > FLAT * edges.chord)
    lines, corners = lines[seen], (edges.mesh.vertices @ view.T).take(edges.mesh.triangles, 0)
    behind = _behind(lifted[seen], corners, np.linalg.det(view), edges.chord, clock)
    before = Spans.whole(np.arange(len(seen))) - behind
    both = Spans(np.r_[before.lows, behind.lows], np.r_[before.highs, behind.highs])
    return replace(lines.parts(both), hidden=np.arange(len(both)) >= len(before))


def _turned(vectors: Floats, by: Floats) -> Floats:
    """(..., 3) vectors times a matrix or a vector, computed as a single matrix product."""
    return (vectors.reshape(-1, 3) @ by).reshape(*vectors.shape[:-1], *by.shape[1:])


class _Lines(NamedTuple):
    """Segments in space. The last four fields are those of a `Projection`."""

    ends: Floats  # (k, 2, 3)
    left: Floats  # (k, 2, 3) the true normals on one side, at both ends
    right: Floats  # and on the other
    needed: Bools
    slack: Floats
    concave: Bools
    triangles: Ints

    def parts(self, spans: Spans, needed: bool) -> _Lines:
        """The given parts of the segments."""
        which = spans.segments
        return _Lines(
            spans.cut(self.ends),
            spans.cut(self.left),
            spans.cut(self.right),
            np.full(len(spans), needed),
            self.slack[which],
            self.concave[which],
            self.triangles[which],
        )


def _edge_lines(edges: Edges, towards: Floats, tangent_edges: bool) -> list[_Lines]:
    """The needed lines (sharp edges, and edges on a silhouette), and the optional ones."""
    facing = _turned(edges.normals, towards)
    facing = (facing > FLAT).view(np.int8) - (facing < -FLAT).view(np.int8)
    facing = facing[..., 0] + facing[..., 1]
    turning = ~edges.sharp & (facing[:, 0] * facing[:, 1] < 0)
    needed = edges.corners | Spans.whole(np.flatnonzero(turning))
    allowed = edges.creased | (np.abs(facing[:, 0] - facing[:, 1]) >= 2)
    if tangent_edges:
        allowed |= edges.tangent
    left, right = edges.normals[:, 0], edges.normals[:, 1]
    concave = edges.sharp & (edges.turns < 0)
    lines = _Lines(edges.ends, left, right, edges.sharp, edges.slack, concave, edges.sides)
    optional = Spans.whole(np.flatnonzero(allowed)) - needed
    return [lines.parts(needed, True), lines.parts(optional, False)]


def _silhouettes(edges: Edges, view: Floats, clock: Clock) -> list[_Lines]:
    """The lines on which the true normal is perpendicular to the view, front or back."""
    facing = _turned(edges.corner_normals, view[2])
    beyond = np.concatenate([facing, -facing]) > FLAT
    crossed = np.flatnonzero(any_of(beyond) & ~all_of(beyond))
    paired = beyond[crossed].sum(1) == 2
    lone = (beyond[crossed] ^ paired[:, None]).argmax(1)  # the corner on a side of its own
    triangle, order = crossed[:, None] % len(facing), (lone[:, None] + np.arange(3)) % 3
    level = facing[triangle, order]
    level = level * (np.abs(level) > FLAT)
    share = (level[:, :1] / (level[:, :1] - level[:, 1:]))[..., None]
    corners = edges.mesh.vertices[edges.mesh.triangles[triangle, order]]
    ends, normals = (
        values[:, :1] + share * (values[:, 1:] - values[:, :1])
        for values in (corners, edges.corner_normals[triangle, order])
    )
    # Whether the surface comes to the line from nearer the viewer, or from farther away.
    along, off = unit(ends[:, 1] - ends[:, 0]), corners[:, 0] - ends[:, 0]
    off = np.where(paired[:, None], corners[:, 1:].mean(1) - ends[:, 0], off)
    nearer = (off - dot(off, along)[:, None] * along) @ view[2] > 0
    none = np.zeros(len(crossed), bool)
    lines = _Lines(ends, normals, normals, none, 0.0 * none, none, np.repeat(triangle, 2, axis=1))
    if not len(crossed):
        return [lines]
    # An S-bend turns edge-on and back again. Some drafters draw a line there, and some do not.
    flat, reach = ends @ view[:2].T, np.full(len(ends), edges.chord / 2)
    pairs = Contact.between(flat, flat, reach, reach, clock)
    own, other, front = pairs.own, pairs.other, crossed < len(facing)
    alike = (front[own] == front[other]) & (dot(normals[own, 0], normals[other, 0]) > 0)
    bends = pairs.where(alike & (nearer[own] != nearer[other])).near()
    return [lines.parts(Spans.whole(np.arange(len(ends))) - bends, True), lines.parts(bends, False)]


def _centres(ends: Floats, normals: Floats) -> Floats:
    """Each segment's centre of curvature: where the line's normals at its two ends meet."""
    left, right = normals[:, 0], normals[:, 1]
    square = (left * right[..., 2:] - right * left[..., 2:])[..., :2]  # the mix with no depth
    square = unit(np.where(np.abs(left[..., 2:]) <= FLAT, left[..., :2], square))
    square = np.where(np.abs(right[..., 2:]) <= FLAT, unit(right[..., :2]), square)
    turn = cross(square[:, 0], square[:, 1])
    far = cross(ends[:, 1] - ends[:, 0], square[:, 1]) / np.where(np.abs(turn) > FLAT, turn, np.nan)
    return ends[:, 0, :2] + far[:, None] * square[:, 0]


def _behind(ends: Floats, corners: Floats, hand: float, chord: float, clock: Clock) -> Spans:
    """The parts of (k, 2, 3) segments that (m, 3, 3) triangles cover, all in (u, v, nearness)."""
    if hand < 0:
        corners = corners[:, ::-1]
    twice_area = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 1])
    corners = corners.compress(twice_area > (FLAT * chord) ** 2, 0)
    sides = corners.take([1, 2, 0], 1) - corners
    normals = arrays.cross(sides[:, 0], sides[:, 1])
    # A triangle shades the space within its three sides and behind its plane.
    walls = np.stack([-sides[..., 1], sides[..., 0], np.zeros(sides.shape[:2])], axis=-1)
    walls = np.concatenate([walls, -normals[:, None]], axis=1)
    offsets = dot(walls, corners[:, [0, 1, 2, 0]])
    nearest, farthest = max_of(corners[..., 2]), min_of(ends[..., 2])
    asked = np.flatnonzero(farthest < nearest.max(initial=-np.inf))
    # Of triangles that coincide in the view, as in a row of holes, the nearest shades the most.
    order = np.argsort(-corners[..., 2].sum(1), kind="stable")
    place = np.round(corners[order, :, :2].reshape(-1, 6) / (FLAT * chord)).astype(np.int64)
    order = order[distinct_rows(place)[0]]
    walls, offsets, columns = (np.moveaxis(each, 0, -1).copy() for each in (walls, offsets, ends))
    segments, shares = [], []
    for own, other in neighbours(ends[asked, :, :2], corners[order, :, :2]):
        clock.tick()
        own, other = asked[own], order[other]
        possible = nearest[other] > farthest[own]
        own, other = own[possible], other[possible]
        values = np.einsum("wxn,exn->ewn", walls.take(other, 2), columns.take(own, 2))
        found = clip((values - offsets.take(other, 1)).transpose(1, 2, 0))
        some = found[:, 0] < found[:, 1]
        segments.append(own[some])
        shares.append(found[some])
    return Spans.parts(np.concatenate(segments), np.concatenate(shares))
