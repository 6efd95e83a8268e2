"""The ring of cells round a point on an edge, found from the surfaces' normals there.

A candidate is a surface other than the grid's planes. A cell's key is explained in `Arrangement`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, fields, replace

import numpy as np

from .....geometry.arrays import (
    Bools,
    Floats,
    Ints,
    all_of,
    any_of,
    cross,
    distinct_rows,
    dot,
    groups,
    unit,
)
from .....model.clock import Work
from ..arrangement import Arrangement

TANGENT = 0.005  # radians: surfaces closer in direction than this touch, and do not cross
ROUGHLY_TANGENT = 0.06  # radians: `TANGENT` where a surface is fitted to a coarse curve
_ON_SURFACE = 1.4  # tolerances from a surface: under half the least gap between parallel planes
_MAX_OVERLAP = 3  # tolerances by which surfaces may overlap and still only touch
_CROSSING_ANGLE = 0.4  # radians: surfaces that meet more steeply cross, however curved they are
_CURVATURE_NUDGE = 1e-4  # radians by which curvature may reorder tangent surfaces
_MOST_SURFACES = 10  # through one edge
_OCTANTS = np.array([[(code >> k) & 1 for k in range(3)] for code in range(8)])


@dataclass(frozen=True, eq=False)
class FaceSamples:
    """Possible faces. Each is half of one surface at one sample, between two different cells."""

    edge_sample: Ints  # (n,) the sample
    surface: Ints  # (n,)
    behind: Ints  # (n,) the cell on the side away from the normal
    ahead: Ints  # (n,)
    heading: Floats  # (n,) radians about the edge
    normal: Floats  # (n, 3)
    outward: Floats  # (n, 3) from the edge into the face sample

    @property
    def columns(self) -> tuple[Ints, Ints, Ints]:
        """The three arrays that identify each sample's `Face`."""
        return self.behind, self.ahead, self.surface

    def __getitem__(self, chosen: Ints | Bools) -> FaceSamples:
        rows = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return FaceSamples(*(getattr(self, f.name).take(rows, 0) for f in fields(self)))

    @staticmethod
    def joined(parts: list[FaceSamples]) -> FaceSamples:
        """All the parts' face samples."""
        names = [field.name for field in fields(FaceSamples)]
        return FaceSamples(*(np.concatenate([getattr(p, name) for p in parts]) for name in names))


@dataclass(frozen=True, eq=False)
class EdgeSamples:
    """Samples of the arrangement's edges, with their face samples."""

    points: Floats  # (n, 3)
    directions: Floats  # (n, 3) of the edge; null where no two surfaces cross
    sound: Bools  # (n,) False near a vertex, where the ring is not known
    # (n,) a merge here could join inside and outside: a candidate's boxes end at a wall that it
    # nearly lies in, or at a corner whose other side the sample just misses
    skimming: Bools
    face_samples: FaceSamples

    @staticmethod
    def joined(parts: list[EdgeSamples]) -> EdgeSamples:
        """All the parts' edge samples, in their order."""
        if len(parts) == 1:
            return parts[0]
        starts = np.cumsum([0, *(len(part.points) for part in parts)])
        face_samples = [
            replace(p.face_samples, edge_sample=p.face_samples.edge_sample + s)
            for p, s in zip(parts, starts, strict=False)
        ]
        columns = zip(*((p.points, p.directions, p.sound, p.skimming) for p in parts), strict=True)
        points, directions, sound, skimming = map(np.concatenate, columns)
        return EdgeSamples(points, directions, sound, skimming, FaceSamples.joined(face_samples))


@dataclass(frozen=True, eq=False)
class _Incidence:
    """The surfaces through each sample, sorted by sample."""

    sample: Ints  # (n,)
    surface: Ints  # (n,)
    normal: Floats  # (n, 3)
    bit: Ints  # (n,) for a plane of the grid, 1 << its axis
    sides: Ints  # (n,) for a candidate, a bit for each of the eight boxes around in which it acts
    keys: Ints  # (samples, 8) each box's key, without the marks of these surfaces
    near_miss: Bools  # (samples,) another surface lies just too far off to be among them


def edge_samples_at(arrangement: Arrangement, points: Floats, across: Floats) -> EdgeSamples:
    """The samples at (n, 3) points. Where no surfaces cross, the faces spread along `across`."""
    arrangement.clock.tick(Work.SAMPLE, len(points))
    through = _incidence(arrangement, points)
    counts = np.bincount(through.sample, minlength=len(points))
    first = np.cumsum(counts) - counts
    directions, sound = np.zeros((len(points), 3)), counts <= _MOST_SURFACES
    parts = []
    for count, samples in groups(counts.astype(np.int16)) or [(1, counts)]:
        if 0 < count <= _MOST_SURFACES:
            rows = first[samples, None] + np.arange(count)
            own = points.take(samples, 0), across.take(samples, 0)
            if count == 1:
                parts.append(_halves(arrangement, through, rows[:, 0], own[1]))
                continue
            ring = _ring(arrangement, through, rows, *own)
            face_samples, directions[samples], sound[samples] = ring
            parts.append(face_samples)
    if not parts:
        return edge_samples_at(arrangement, points[:0], across[:0])
    return EdgeSamples(points, directions, sound, _skimming(through), FaceSamples.joined(parts))


def _skimming(through: _Incidence) -> Bools:
    on_planes = np.bincount(through.sample, through.bit, len(through.keys)).astype(int)
    skimming = np.zeros(len(on_planes), bool)
    for axis in range(3):
        upper = int(_OCTANTS[:, axis] @ (1 << np.arange(8)))
        one_sided = (through.sides & upper == 0) != (through.sides & ~upper == 0)
        flat = np.abs(through.normal[:, axis]) > math.cos(_CROSSING_ANGLE)
        unsure = one_sided & (flat | through.near_miss[through.sample])
        skimming[through.sample[unsure & (on_planes[through.sample] >> axis & 1 > 0)]] = True
    return skimming


def _incidence(arrangement: Arrangement, points: Floats) -> _Incidence:
    reach = _ON_SURFACE * arrangement.tolerance
    low = arrangement.place(points, -reach)
    on_plane = arrangement.ceilings(low) - reach < points
    code = (on_plane[:, 0] + 2 * on_plane[:, 1] + 4 * on_plane[:, 2]).astype(np.uint8)
    around = np.flatnonzero(np.arange(8, dtype=np.uint8) & ~code[:, None] == 0)
    sample, side = around >> 3, around & 7
    boxes = arrangement.boxes_at(low)[sample] + (_OCTANTS @ arrangement.strides)[side]
    which, surfaces = arrangement.acting_in(boxes)
    distances = arrangement.distances(surfaces, points.take(sample[which], 0))
    keys = np.zeros((len(points), 8), np.uint64)
    keys.ravel()[around] = arrangement.keys_in(boxes, which, surfaces, distances < -reach)
    near = np.flatnonzero(np.abs(distances) <= 2 * reach)
    within = np.abs(distances[near]) <= reach
    on, near_miss = near[within], np.bincount(sample[which[near[~within]]], None, len(points)) > 0
    count = len(arrangement.separator)
    first, pair = distinct_rows(pairs := sample[which[on]] * count + surfaces[on])
    pairs = pairs[first]
    sides = np.bincount(pair, 1 << side[which[on]], len(pairs)).astype(int)
    flat, axis = np.nonzero(on_plane)
    sample = np.r_[flat, pairs // count]
    surfaces = np.r_[arrangement.first_plane[axis] + low[flat, axis], pairs % count]
    normals = arrangement.measure(pairs % count, points.take(pairs // count, 0))[1]
    order = np.argsort(sample, kind="stable")
    return _Incidence(
        sample[order],
        surfaces[order],
        np.concatenate([np.eye(3).take(axis, 0), normals]).take(order, 0),
        np.r_[1 << axis, np.zeros(len(pairs), int)][order],
        np.r_[np.zeros(len(flat), int), sides][order],
        keys,
        near_miss,
    )


def _halves(
    arrangement: Arrangement, through: _Incidence, rows: Ints, across: Floats
) -> FaceSamples:
    """The two face samples of each sample that lies on just one surface. `rows` is (n,)."""
    samples, surfaces = through.sample[rows], through.surface[rows]
    marks = np.append(arrangement.marks, np.uint64(0))[np.minimum(surfaces, len(arrangement.marks))]
    behind = through.keys.take(8 * samples) + marks * (through.sides[rows] & 1 > 0)
    ahead = through.keys.take(8 * samples + through.bit[rows])
    kept = np.flatnonzero(behind != ahead)
    normals = through.normal.take(rows[kept], 0)
    north = cross(unit(cross(normals, across.take(kept, 0))), normals)
    twice = np.concatenate([kept, kept])
    return FaceSamples(
        samples[twice],
        surfaces[twice],
        behind[twice],
        ahead[twice],
        np.repeat([math.pi / 2, 3 * math.pi / 2], len(kept)),
        np.concatenate([normals, normals]),
        np.concatenate([north, -north]),
    )


def _ring(
    arrangement: Arrangement, through: _Incidence, rows: Ints, points: Floats, across: Floats
) -> tuple[FaceSamples, Floats, Bools]:
    """Face samples, edge directions and `sound` flags at points on m surfaces: (n, m) `rows`."""
    count = rows.shape[1]
    samples = through.sample[rows[:, 0]]
    surfaces = through.surface[rows]
    normals = through.normal.take(rows, 0)
    rough = ROUGHLY_TANGENT * (arrangement.slack[surfaces] > 0)
    east, every = normals[:, 0], np.arange(len(rows))
    crossings = cross(east[:, None], normals)
    edge = crossings[every, dot(crossings, crossings).argmax(1)]
    crossed = dot(edge, edge) > TANGENT**2
    edge = unit(np.where(crossed[:, None], edge, cross(east, across)))
    north = cross(edge, east)
    sound = all_of(np.abs(dot(normals, edge[:, None])) < 2 * TANGENT + rough)
    angles = np.arctan2(dot(normals, north[:, None]), dot(normals, east[:, None]))
    bend = np.zeros_like(angles)
    touching = _nearly_parallel(angles)
    if len(touching):
        tangents = cross(edge[touching, None], normals[touching]).reshape(-1, 3)
        own = np.repeat(points[touching], count, axis=0)
        curvature = arrangement.curvatures(surfaces[touching].ravel(), own, unit(tangents))
        curvature = curvature.reshape(-1, count)
        angles[touching] = _aligned(
            angles[touching], curvature, rough[touching], arrangement.tolerance
        )
        bend[touching] = _CURVATURE_NUDGE * np.arctan(curvature * arrangement.diagonal / 30)
    # Each surface is two half rays. What lies anticlockwise from the first to the second is ahead.
    rays = np.hstack([angles - math.pi / 2 - bend, angles + math.pi / 2 + bend])
    rays -= math.tau * np.floor(rays / math.tau)
    order = np.argsort(rays, axis=1)
    places = order + 2 * count * every[:, None]
    headings, rank = rays.take(places), np.empty(order.shape, np.int8)
    rank.ravel()[places] = sectors = np.arange(2 * count, dtype=np.int8)
    gaps = np.diff(headings[touching], axis=1, append=headings[touching, :1] + math.tau)
    sound[touching] &= gaps.min(1, initial=1) > _CURVATURE_NUDGE * 1e-5  # or the order is unknown
    opens, closes = rank.T[:count, None].copy(), rank.T[count:, None].copy()
    # These are (surfaces, sectors, n).
    ahead = (sectors[:, None] >= opens) ^ (sectors[:, None] >= closes) ^ (opens > closes)
    bits, sides = (each[rows.T][:, None].astype(np.uint8) for each in (through.bit, through.sides))
    side = (ahead * bits).sum(0, np.uint8)
    marked = ~ahead & (sides >> side & 1).astype(bool)
    marks = np.append(arrangement.marks, np.uint64(0))
    marks = marks[np.minimum(surfaces.T, len(arrangement.marks))]
    keys = (through.keys.take(8 * samples + side) + (marks[:, None] * marked).sum(0)).T.copy()
    before = keys.take(sectors - 1, 1)
    flat = np.flatnonzero((keys != before) & sound[:, None])
    row = flat // (2 * count)
    half, heading, before, keys = (each.take(flat) for each in (order, headings, before, keys))
    opening, which = half < count, half % count
    face_samples = FaceSamples(
        samples[row],
        surfaces.take(row * count + which),
        np.where(opening, before, keys),
        np.where(opening, keys, before),
        heading,
        normals.reshape(-1, 3).take(row * count + which, 0),
        (np.cos(heading) * east.T.take(row, 1) + np.sin(heading) * north.T.take(row, 1)).T.copy(),
    )
    return face_samples, edge * crossed[:, None], sound


def _between(one: Floats, other: Floats) -> Floats:
    """The signed acute angle between two lines."""
    return (one - other + math.pi / 2) % math.pi - math.pi / 2


def _nearly_parallel(angles: Floats) -> Ints:
    """The rows in which two surfaces may be tangent."""
    later, earlier = np.tri(angles.shape[1], k=-1).nonzero()
    apart = np.abs(_between(angles[:, later], angles[:, earlier]))
    return np.flatnonzero(any_of(apart < _CROSSING_ANGLE))


def _aligned(angles: Floats, curvature: Floats, rough: Floats, tolerance: float) -> Floats:
    """The normals' angles, with one direction for surfaces that only touch.

    Curved surfaces stay within the tolerance of each other over a band around the line on which
    they touch. Within it they seem to cross, at an angle that grows with their curvature.
    """
    for later in range(angles.shape[1]):
        for earlier in range(later):
            facing = np.sign(np.cos(angles[:, later] - angles[:, earlier]))
            parting = np.abs(curvature[:, later] - facing * curvature[:, earlier])
            band = np.sqrt(2 * parting * _MAX_OVERLAP * tolerance)
            least = TANGENT + np.maximum(rough[:, later], rough[:, earlier])
            limit = np.clip(band, least, _CROSSING_ANGLE)
            off = _between(angles[:, later], angles[:, earlier])
            angles[:, later] -= off * (np.abs(off) < limit)
    return angles
