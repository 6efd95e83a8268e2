"""Choose the extent of every wall together, so that their edges explain the views.

Each plane is cut into patches by the lines that face it. An edge lies between a patch that is
metal and one that is not, and other patches may hide it. All of that is Boolean, so many changes
are priced at once, one in each bit.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely

from ...evidence.tracing import TracedView, Tracing
from ...geometry.arrays import Bools, Floats, Ints, dot, norm, unit
from ...geometry.profiles import left_of
from ...geometry.regions import faces_of
from ...model.clock import Clock, Work
from ...model.drawing import View
from ...strokes.maps import inverse, placed
from ...strokes.measures import shapes_of
from .joints import Joint, joints_of
from .planes import EDGE_ON, Plane, facing, seen
from .sheet import Bend, Wall

_STEPS = 40  # along the diagonal: edges and strokes are compared at so many places
_PARALLEL_COSINE = 0.9
_END_ON_SINE = 0.1  # an edge that runs so nearly along a view shows as a line across the sheet
_BENT_WEIGHT = 0.05  # of an undrawn edge that a bend may replace
_IN_ROOM = 0.7  # of a patch must lie within all outlines
_MOST_PATCHES = 2500
_LEAST_GAIN = 1.2  # in thicknesses of line: less may be a scrap of a bend
_WALL_PRICE = 10  # in thicknesses of line, that a wall must explain


class _Edges(NamedTuple):
    """The borders of a plane's patches, in short pieces."""

    segments: Floats  # (m, 2, 2)
    owners: Ints  # (m,) the piece of each
    middles: Ints  # (n,) the segment that stands for each piece
    sides: Ints  # (n, 2) the patches beside it; -1 for none
    bent: Bools  # (n,) it lies in a bend, if there is one, and so needs no line


@dataclass(frozen=True, eq=False)
class _Patched:
    """A plane's patches, which are numbered from `first` on."""

    plane: Plane
    joints: list[tuple[Floats, float, Floats]]  # the `flat`, `depth` and `shared` of its bends
    patches: Floats  # (n,) polygons
    first: int

    def at(self, points: Floats) -> Ints:
        """(n,) the patch at each of (n, 2) points; -1 for none."""
        found = np.full(len(points), -1)
        point, patch = shapely.STRtree(self.patches).query(shapely.points(points), "intersects")
        found[point] = patch + self.first
        return found


def chosen_walls(
    planes: Sequence[Plane], tracing: Tracing, thickness: float, clock: Clock
) -> tuple[list[Wall], float]:
    """The walls that fit best, and about what share of the lines they leave over."""
    if sum(plane.sure > 0 for plane in planes) < 2:
        return [], 1.0
    walls = [plane.wall for plane in planes]
    clock.tick(Work.QUESTION, len(walls) ** 2)
    joints = joints_of(walls, tracing, thickness)
    joints = [j for j in joints if all(planes[k].sure + bool(j.drawn) > 1 for k in j.walls)]
    patched = list(_patched(planes, joints, tracing, thickness))
    if not 0 < sum(len(each.patches) for each in patched) <= _MOST_PATCHES:
        return [], 1.0
    bends = [replace(j.bend, spans=np.array([span, span])) for j in joints for span in j.shared]
    clock.tick(Work.PROPOSAL, sum(len(each.patches) for each in patched))
    edges = [_edges(each, tracing) for each in patched]
    models = [_ViewModel(view, patched, edges, bends, thickness, clock) for view in tracing.views]
    likely, masks, values = _moves(patched, tracing)
    firsts, counts = np.array([(each.first, len(each.patches)) for each in patched]).T
    held = Counter(planes[k] for joint in joints if joint.drawn == 2 for k in joint.walls)
    sure, links = np.array([(each.plane.sure, held[each.plane]) for each in patched]).T
    # A wall between two bends is there even if it explains no line, as the floor of a tray is.
    prices = _WALL_PRICE * thickness * (links < 2)
    least = max(_LEAST_GAIN * thickness, tracing.same)

    def costs(states: Bools) -> Floats:
        padded = np.pad(states, ((0, -len(states) % 64), (0, 1)))  # the last patch is air
        bits = np.ascontiguousarray(np.packbits(padded.T, axis=1)).view(np.uint64)
        clock.tick(Work.PAIR, len(states) * sum(len(model.sides) for model in models) / 8)
        lines = np.sum([model.costs(bits)[: len(states)] for model in models], axis=0)
        return lines + np.logical_or.reduceat(states, firsts, axis=1) @ prices

    def improved(metal: Bools) -> tuple[float, Bools]:
        cost, before = float(costs(metal[None])[0]), math.inf
        while cost < before:
            before, hopeful = cost, np.flatnonzero((masks & (values != metal)).any(1))
            while len(hopeful):
                states = np.where(masks[hopeful], values[hopeful], metal)
                gains = cost - costs(states)
                if gains.max() > least:
                    best = (gains > gains.max() - tracing.same).argmax()  # the plainest of those
                    metal, cost = states[best], cost - gains[best]
                hopeful = hopeful[gains > least]
        return cost, metal

    starts = np.unique([links > 0, (links > 0) | (sure > 1), sure > 0], axis=0)
    found = (improved(likely & start.repeat(counts)) for start in starts if start.any())
    cost, metal = min(found, key=lambda each: each[0], default=(math.inf, likely & False))
    walls = [
        replace(each.plane.wall, region=shapely.union_all(each.patches[own]))
        for each in patched
        if (own := metal[each.first :][: len(each.patches)]).any()
    ]
    cost -= np.logical_or.reduceat(metal, firsts) @ prices
    return walls, float(cost / sum(model.weights.sum() for model in models))


def _patched(
    planes: Sequence[Plane], joints: Sequence[Joint], tracing: Tracing, thickness: float
) -> Iterator[_Patched]:
    first, far = 0, 2 * tracing.drawing.diagonal
    for k, plane in enumerate(planes):
        ends = ((joint, joint.walls.index(k)) for joint in joints if k in joint.walls)
        own = [(j.flat(end, plane.wall), j.depth(thickness), j.shared) for j, end in ends]
        cuts = [placed(np.array([(-far, 0), (far, 0)]), inverse(flat)) for flat, *_ in own]
        bounds = np.reshape(plane.room.bounds, (2, 2)) + [[-thickness], [thickness]]
        box = shapely.box(*bounds.ravel())
        lines = [*map(shapely.linestrings, plane.drawn)]
        for cut in shapely.intersection(shapely.linestrings([*plane.cuts, *cuts]), box):
            # A cut is left out where it would only double a line.
            near = [line for line in lines if cut.dwithin(line, tracing.same)]
            doubled = shapely.union_all(shapely.buffer(near, tracing.same / 2, quad_segs=1))
            lines += [piece for piece in shapely.get_parts(cut - doubled) if piece.length]
        chains, stretch = [*map(shapely.get_coordinates, lines)], tracing.drawing.tolerances.dash
        found = faces_of(chains, tracing.same / 4, stretch)
        faces = np.array([f for f in found if (f & plane.room).area > _IN_ROOM * f.area], object)
        if len(faces):
            yield _Patched(plane, own, faces, first)
            first += len(faces)


def _segments(lines: Floats) -> tuple[Floats, Ints]:
    """(n, 2, 2) the segments of some line strings, and the (n,) line of each."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    within = line[:-1] == line[1:]
    return np.stack([points[:-1], points[1:]], 1)[within], line[1:][within]


def _edges(patched: _Patched, tracing: Tracing) -> _Edges:
    step = tracing.drawing.diagonal / _STEPS
    borders = shapely.line_merge(shapely.union_all(shapely.boundary(patched.patches)))
    segments, line = _segments(shapely.get_parts(borders.segmentize(step)))
    steps = segments[:, 1] - segments[:, 0]
    # A piece ends after some length, and where it turns into another eighth of the compass.
    heading = np.floor(np.arctan2(*steps.T) / (math.pi / 4) + 0.37)
    places = np.cumsum(norm(steps))
    owners = np.r_[0, np.cumsum(np.diff(np.c_[line, heading, places // step], axis=0).any(1))]
    ends = places[np.diff(owners, append=-1) != 0]
    middles = places.searchsorted(ends - np.diff(ends, prepend=0) / 2)
    centres, aside = segments[middles].mean(1), left_of(unit(steps[middles])) * tracing.same / 50
    bent = np.zeros(len(middles), bool)
    for flat, depth, spans in patched.joints:
        along, away = placed(centres, flat).T
        beside = (np.abs(along[:, None] - spans.mean(1)) < (np.ptp(spans, axis=1) + step) / 2).any(
            1
        )
        bent |= beside & (away < tracing.same) & (away > -depth - tracing.same)
    sides = np.c_[patched.at(centres + aside), patched.at(centres - aside)]
    return _Edges(segments, owners, middles, sides, bent)


class _ViewModel:
    """The lines that any choice of patches shows in a view, and the strokes that those explain."""

    def __init__(
        self,
        traced: TracedView,
        planes: Sequence[_Patched],
        edges: Sequence[_Edges],
        bends: Sequence[Bend],
        thickness: float,
        clock: Clock,
    ) -> None:
        view, tracing = traced.view, traced.tracing
        # One line in the middle may stand for both faces, but that of one face not for the other.
        reach = min(tracing.drawing.tolerances.reach, 0.6 * thickness + tracing.drawing.noise)
        rows = [row for pair in zip(planes, edges) for row in _rows(*pair, traced, thickness)]
        starts = np.cumsum([0, *(len(row.middles) for row in rows)])
        owners = np.concatenate([row.owners + start for row, start in zip(rows, starts)])
        segments = np.vstack([row.segments for row in rows])[..., view.across]
        probes = np.vstack([row.segments[row.middles] for row in rows])
        clock.tick(Work.SAMPLE, len(segments))
        self.sides, bent = (np.concatenate([row[k] for row in rows]) for k in (3, 4))
        for box in view.removed(tracing.drawing.size):
            self.sides[((probes.mean(1) > box[0]) & (probes.mean(1) < box[1])).all(1)] = -1
        lengths = np.bincount(owners, norm(segments[:, 1] - segments[:, 0]))
        lengths[bent] *= _BENT_WEIGHT
        strokes = shapely.segmentize(shapes_of(view.strokes), tracing.drawing.diagonal / _STEPS)
        drawn, stroke = _segments(strokes)
        dashed = np.array([s.hidden for s in view.strokes])[stroke]
        row, on = _along(probes[..., view.across], drawn, reach)
        solid, any_style = (
            np.bincount(row[own], minlength=len(lengths)) > 0 for own in (~dashed[on], slice(None))
        )
        shows_hidden = bool(traced.hidden) and any(each.shows_hidden for each in tracing.views)
        self.if_hidden = (lengths * ~any_style * shows_hidden / 2).astype(np.float32)
        # Whether a wall hides a line across its own thickness is not worked out.
        across = np.repeat(np.arange(len(rows)) % 3 == 2, np.diff(starts))
        self.if_visible = np.where(across, 2 * self.if_hidden, lengths * ~solid / 2).astype(
            np.float32
        )
        # Of a curve's many chords, every few stand for all.
        places = np.cumsum(norm(drawn[:, 1] - drawn[:, 0])) // (8 * reach)
        sample = np.r_[0, np.cumsum(np.diff(np.c_[stroke, places], axis=0).any(1))]
        firsts = np.unique(sample, return_index=True)[1]
        self.weights = np.bincount(sample, norm(drawn[:, 1] - drawn[:, 0])).astype(np.float32)
        self.weights[_along(drawn[firsts], _bend_lines(bends, view, thickness), reach)[0]] = 0
        sample, segment = _along(drawn[firsts], segments, reach)
        self.explaining = _Any(
            sample, owners[segment] + len(lengths) * dashed[firsts][sample], len(firsts)
        )
        aside = (
            left_of(unit(np.diff(probes[..., view.across], axis=1)[:, 0]))
            @ view.frame[:2]
            * reach
            / 2
        )
        self.covers = [
            _covers(probes.mean(1) + k * aside, planes, traced, thickness) for k in (1, -1)
        ]

    def costs(self, metal: Ints) -> Floats:
        """The length of line at fault in each state. `metal` has a row of bits for each patch."""
        there = metal[self.sides[:, 0]] ^ metal[self.sides[:, 1]]
        hidden = there & self.covers[0].of(metal) & self.covers[1].of(metal)
        visible = there & ~hidden
        unexplained = ~self.explaining.of(np.vstack([visible, there]))
        terms = (self.if_visible, visible), (self.if_hidden, hidden), (self.weights, unexplained)
        total = np.zeros(64 * metal.shape[1])
        for weights, bits in terms:
            always = ~(~bits).any(1)
            varies = (weights > 0) & bits.any(1) & ~always
            total += weights[always].sum()
            total += weights[varies] @ np.unpackbits(bits[varies].view(np.uint8), axis=1)
        return total


class _Any:
    """For each of some items, whether any of the rows that it is paired with holds."""

    def __init__(self, items: Ints, rows: Ints, count: int) -> None:
        keys = np.unique(items.astype(np.int64) << 32 | rows)
        self._items, self._starts = np.unique(keys >> 32, return_index=True)
        self._rows, self._count = keys & (1 << 32) - 1, count

    def of(self, bits: Ints) -> Ints:
        found = np.zeros((self._count, bits.shape[1]), bits.dtype)
        if len(self._rows):
            found[self._items] = np.bitwise_or.reduceat(bits[self._rows], self._starts)
        return found


def _rows(patched: _Patched, edges: _Edges, view: TracedView, thickness: float) -> Iterator[_Edges]:
    """A plane's edges in space: on each of its faces, and across it where a view runs along one."""
    wall = patched.plane.wall
    faces = [wall.lifted(edges.segments, side * thickness / 2) for side in (1, -1)]
    yield from (edges._replace(segments=face) for face in faces)
    ways = unit(faces[0][:, 1] - faces[0][:, 0])[:, view.view.across]
    end_on = np.flatnonzero(norm(ways) < _END_ON_SINE)
    pieces, firsts = np.unique(edges.owners[end_on], return_index=True)
    across, own = np.stack(faces, 1)[end_on[firsts]].mean(2), np.arange(len(pieces))
    yield _Edges(across, own, own, edges.sides[pieces], edges.bent[pieces])


def _bend_lines(bends: Sequence[Bend], view: View, thickness: float) -> Floats:
    """(n, 2, 2) the lines that bends explain in a view: rims, tangent edges and silhouettes."""
    found = [np.empty((0, 2, 3))]
    for bend, side in product(bends, (-thickness / 2, thickness / 2)):
        rims = bend.rims(side)
        cosines = bend.spoke(np.linspace(0, bend.angle, rims.shape[1])) @ view.frame[2]
        lengthwise = np.r_[False, np.diff(np.sign(np.diff(np.abs(cosines)))) > 1, False]
        lengthwise[[0, -1]] = np.abs(cosines[[0, -1]]) > EDGE_ON
        found += [*np.stack([rims[:, :-1], rims[:, 1:]], 2), rims[:, lengthwise].swapaxes(0, 1)]
    return np.vstack(found)[..., view.across]


def _along(own: Floats, others: Floats, reach: float) -> tuple[Ints, Ints]:
    """The pairs of (n, 2, 2) segments in which the other runs along the middle of the first."""
    tree = shapely.STRtree(shapely.linestrings(others))
    a, b = tree.query(shapely.points(own.mean(1)), "dwithin", reach)
    ways = [unit(each[:, 1] - each[:, 0]) for each in (own[a], others[b])]
    parallel = np.abs(dot(*ways)) > _PARALLEL_COSINE
    return a[parallel], b[parallel]


def _covers(
    points: Floats, planes: Sequence[_Patched], traced: TracedView, thickness: float
) -> _Any:
    """The patches that hide each of (n, 3) points. One beside a bend hides what that does."""
    view, tracing, pairs = traced.view, traced.tracing, [np.empty((2, 0), int)]
    for patched in planes:
        wall = patched.plane.wall
        if not (cosine := facing(wall, view)):
            continue
        near = math.copysign(thickness / 2, cosine)
        ahead = (wall.level + near - points @ wall.frame[2]) / cosine
        behind = ahead > thickness / 4
        for box in view.removed(tracing.drawing.size):
            hits = points + np.outer(ahead, view.frame[2])
            behind &= ~((hits > box[0]) & (hits < box[1])).all(1)
        own = np.flatnonzero(behind)
        hits = placed(points[own][:, view.across], inverse(seen(wall, view, near)))
        pairs.append(np.array([own, patched.at(hits)]))
        for flat, depth, _ in patched.joints:
            away = placed(hits, flat)[:, 1]
            bent = (away < 0) & (away > -depth)
            moved = hits[bent] + np.outer(tracing.same - away[bent], flat[1, :2])
            pairs.append(np.array([own[bent], patched.at(moved)]))
    point, patch = np.hstack(pairs)
    return _Any(point[patch >= 0], patch[patch >= 0], len(points))


def _moves(planes: Sequence[_Patched], tracing: Tracing) -> tuple[Bools, Bools, Bools]:
    """The likely state of the patches, and (moves, patches) which each move sets, and to what."""
    inner = [shapely.get_coordinates(shapely.point_on_surface(each.patches)) for each in planes]
    likely = [shapely.contains_xy(each.plane.wall.region, *at.T) for each, at in zip(planes, inner)]
    plane = np.repeat(np.arange(len(planes)), [len(at) for at in inner])
    usual, masks = np.concatenate(likely), [plane == k for k in range(len(planes))]
    for each, points in zip(planes, inner, strict=True):
        ends = [*each.plane.cuts, *(chain for chain in each.plane.drawn if len(chain) == 2)]
        for a, b in ends:
            for side in (1, -1):
                masks.append(np.zeros(len(plane), bool))
                masks[-1][each.first :][: len(points)] = side * (points - a) @ left_of(b - a) > 0
    space = np.vstack([each.plane.wall.lifted(at) for each, at in zip(planes, inner)])
    for view in tracing.views:
        faced = np.array([facing(each.plane.wall, view.view) != 0 for each in planes])[plane]
        for faces in (view.faces, *[view.faces_between(view.view.strokes)] * bool(view.hidden)):
            for face in faces:
                for shape in {face, shapely.Polygon(face.exterior)}:
                    within = faced & shapely.contains_xy(shape, *space[:, view.view.across].T)
                    masks += [within, *(within & (plane == k) for k in np.unique(plane[within]))]
    table = np.vstack([masks, np.eye(len(plane), dtype=bool)])
    table = table[np.sort(np.unique(np.packbits(table, axis=1), axis=0, return_index=True)[1])]
    # Each group is cleared, put as it likely is, or filled.
    some, others = table[(table & usual).any(1)], table[(table & ~usual).any(1)]
    return usual, np.vstack([table, some, others]), np.vstack([table & False, some & usual, others])
