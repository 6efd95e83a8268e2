"""One ring of a profile as a sketch: lines, arcs and free curves, whose places are variables."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

import numpy as np

from ..geometry.arrays import Floats, Ints, components, dot, following, norm, preceding, unit
from ..geometry.profiles import Circle, Line, left_of
from ..part.shapes import Ring
from .equations import Expression, Point, Values, Variables, combined, place

_LEAST_BEND = 1e-6  # radians: an edge that bends less is straight
_SMOOTH_TURN = 0.06  # radians at a corner, within which two segments are tangent
_TRACED_TURN = 0.3  # the same, for a line that touches an arc's circle
_SQUARE_SLOPE = 0.02  # the steepest line that can pass for one along an axis
_SAME_CENTRE = 2e-3  # of the radius, between the centres of one arc's edges


@dataclass(eq=False)
class Segment:
    """A run of a ring's edges."""

    kind: Literal["square", "slanted", "arc", "curve"]  # a square line runs along u or v
    points: Floats  # (n, 2) as it stands
    bends: Floats  # (n - 1, 2) as in a `Ring`
    start: Point = ()
    end: Point = ()
    centre: Point = ()  # of an arc, like the next
    radius: Expression = Expression()  # noqa: RUF009 - an expression never changes

    @property
    def across(self) -> int:
        """The coordinate that is constant along a square line."""
        return int(np.abs(self.points[-1] - self.points[0]).argmin())

    @property
    def sweep(self) -> float:
        """An arc's angle; negative if it runs clockwise, as round a hole."""
        return float((self.bends[:, 1] - self.bends[:, 0]).sum())

    @property
    def is_circle(self) -> bool:
        """Whether it is a whole circle."""
        return self.kind == "arc" and abs(self.sweep) > math.tau - _SMOOTH_TURN

    @property
    def step(self) -> Point:
        """From its start to its end."""
        return _minus(self.end, self.start)

    def heading(self, end: int) -> Floats:
        """The (2,) unit tangent at its start (0) or its end (-1)."""
        along, bend = unit(np.diff(self.points, axis=0)[end]), self.bends[end, end]
        return math.cos(bend) * along + math.sin(bend) * left_of(along)

    def runs_into(self, after: Segment) -> bool:
        """Whether it is tangent to the next segment."""
        return bool(self.heading(-1) @ after.heading(0) > math.cos(_SMOOTH_TURN))

    def form(self, values: Values) -> list[Expression]:
        """The equations that keep its form: an arc's angles, or the step between its ends."""
        if self.kind != "arc":
            return [each.held(values) for each in self.step]
        spokes = (_minus(end, self.centre) for end in (self.start, self.end))
        return [combined(each, unit(left_of(place(each, values)))).held(values) for each in spokes]

    def carrier(self, values: Values) -> Line | Circle:
        """The line or circle on which it lies."""
        if self.kind == "arc":
            return Circle(place(self.centre, values), self.radius.at(values))
        return Line.through(place(self.start, values), place(self.end, values))


class Sketch:
    """A ring's segments. Coordinates within `near` of each other along a line are one variable."""

    def __init__(
        self,
        ring: Ring,
        variables: Variables,
        near: float,
        stub: float,
        closed: bool = True,
        turned: bool = False,
    ) -> None:
        """A line that is shorter than `stub` is only a flaw of the tracing.

        The u of a `turned` ring is a radius, and stays 0 where it is 0.
        """
        self.closed, self.near = closed, near
        self.segments = segments = _without_stubs(list(_segments(ring, near, closed)), stub, closed)

        def new(value: float, k: int) -> Expression:
            return Expression() if turned and not k and abs(value) < near else variables.new(value)

        joints = zip(segments[-1:] + segments, segments)
        corners = np.array(
            [
                *(
                    a.points[-1]
                    if b.kind == "arc" and (closed or b is not segments[0])
                    else b.points[0]
                    for a, b in joints
                ),
                segments[-1].points[-1],
            ]
        )
        count, columns = len(segments) + (not closed), []
        for k in (0, 1):
            lines = np.flatnonzero([s.kind == "square" and s.across == k for s in segments])
            group = components(count, lines, (lines + 1) % count).tolist()
            own = {g: new(corners[:count, k][np.equal(group, g)].mean(), k) for g in set(group)}
            columns.append([own[g] for g in group])
        points = list(zip(*columns))
        for number, segment in enumerate(segments):
            segment.start, segment.end = points[number], points[(number + 1) % count]
            if segment.kind == "arc":
                centre, radius = _circle_of(segment)
                segment.centre = new(centre[0], 0), new(centre[1], 1)
                segment.radius = variables.new(radius)

    def equations(self, values: Values) -> Iterator[Expression]:
        """Arcs end on their circles, and what is tangent stays so."""
        segments = self.segments
        for before, after in zip(segments, segments[1:] + segments[: self.closed]):
            arc, other = (before, after) if before.kind == "arc" else (after, before)
            if arc.kind != "arc":
                continue
            spoke = _minus(after.start, arc.centre)
            way = place(spoke, values)
            smooth = before.runs_into(after)
            if arc.is_circle:
                yield from (each - arc.radius * k for each, k in zip(spoke, unit(way)))
                continue
            if other.kind == "square":
                k = other.across
                touch = spoke[k] - arc.radius * math.copysign(1, way[k])
                onward = before.heading(-1) @ after.heading(0) > math.cos(_TRACED_TURN)
                is_tangent = onward and abs(touch.at(values)) < self.near
                if smooth or is_tangent:
                    yield from (e if is_tangent else e.held(values) for e in (touch, spoke[1 - k]))
                    continue
            yield (_dot(spoke, spoke) - arc.radius * arc.radius).held(values)
            if other.kind == "arc":
                second = _minus(after.start, other.centre)
                yield (_dot(second, second) - other.radius * other.radius).held(values)
                if smooth:
                    yield cross(spoke, second).held(values)
            elif smooth and other.kind == "slanted":
                yield _dot(spoke, other.step).held(values)
        for arc, corner in (
            ()
            if self.closed
            else (
                (segments[0], segments[0].start),
                (segments[-1], segments[-1].end),
            )
        ):
            if arc.kind == "arc":
                spoke = _minus(corner, arc.centre)
                yield (_dot(spoke, spoke) - arc.radius * arc.radius).held(values)

    def ring(self, values: Values, start: Values) -> tuple[Ring, Ints]:
        """The ring for some values, and each edge's segment. `start` has the present values."""
        pieces = [_moved(segment, values, start) for segment in self.segments]
        points, bends = (np.vstack(each) for each in zip(*pieces))
        owners = np.arange(len(pieces)).repeat([len(each) for each, _ in pieces])
        if not self.closed:
            points = np.vstack([points, place(self.segments[-1].end, values)])
            bends = np.vstack([bends, (0, 0)])
        return Ring(points, bends), owners


def cross(a: Point, b: Point) -> Expression:
    """The vector product of two plane vectors."""
    return a[0] * b[1] - a[1] * b[0]


def _dot(a: Point, b: Point) -> Expression:
    return a[0] * b[0] + a[1] * b[1]


def _minus(a: Point, b: Point) -> Point:
    return a[0] - b[0], a[1] - b[1]


def _segments(ring: Ring, near: float, closed: bool) -> Iterator[Segment]:
    points, ahead = ring.points, following(ring.points)
    steps, (centres, radii) = ahead - points, ring.circles
    curved = np.abs(ring.bends).max(1) > _LEAST_BEND
    smooth = dot(ring.normals[:, 0], preceding(ring.normals[:, 1])) > math.cos(_SMOOTH_TURN)
    aside = np.abs(dot(left_of(unit(steps + preceding(steps))), steps))
    apart = norm(centres - preceding(centres)) / np.maximum(np.abs(radii), near)
    smooth &= curved == preceding(curved)
    alike = smooth & np.where(curved, apart < _SAME_CENTRE, aside < near / 8)
    order = np.arange(len(points) - (not closed))
    if closed:  # begin at a corner, or else where the curve changes
        order = np.roll(order, -int((smooth.astype(int) + alike).argmin()))
    for stretch in np.split(order, np.flatnonzero(~smooth[order[1:]]) + 1):
        runs = np.split(stretch, np.flatnonzero(~alike[stretch[1:]]) + 1)
        for short, group in groupby(runs, lambda run: len(run) < 3 and curved[run[0]]):
            own = list(group)
            free = short and len(own) > 1 + all(len(run) > 1 for run in own)
            for run in [np.concatenate(own)] if free else own:
                chain = np.vstack([points[run], ahead[run[-1]]])
                rise, length = sorted(np.ptp(chain, axis=0).tolist())
                if curved[run[0]]:
                    is_arc = not free and np.abs(radii[run]).max() < 1e3 * length
                    yield Segment("arc" if is_arc else "curve", chain, ring.bends[run])
                else:
                    square = rise <= min(near, _SQUARE_SLOPE * length)
                    yield Segment(
                        "square" if square else "slanted", chain[[0, -1]], np.zeros((1, 2))
                    )


def _without_stubs(segments: list[Segment], stub: float, closed: bool) -> list[Segment]:
    """The segments without the tiny ones between an arc and the next, which then meet."""
    kept = []
    for k, each in enumerate(segments):
        before, after = segments[k - 1], segments[(k + 1) % len(segments)]
        inner = len(segments) > 2 and (closed or 0 < k < len(segments) - 1)
        tiny, *long = (norm(np.ptp(own.points, axis=0)) < stub for own in (each, before, after))
        if not (inner and tiny and not any(long) and "arc" in (before.kind, after.kind)):
            kept.append(each)
    return kept


def _circle_of(arc: Segment) -> tuple[Floats, float]:
    centre = np.median(Ring(arc.points, np.vstack([arc.bends, (0, 0)])).circles[0][:-1], axis=0)
    radii = norm(arc.points - centre)  # an end may lie on a chord, inside the circle
    return centre, float(np.median(radii[1:-1]) if len(radii) > 2 else radii.max())


def _moved(segment: Segment, values: Values, start: Values) -> tuple[Floats, Floats]:
    """A segment's points but the last, and its bends."""
    ends = np.array([place(segment.start, values), place(segment.end, values)])
    if segment.kind != "arc":
        along = np.r_[0, norm(np.diff(segment.points, axis=0)).cumsum()][:-1, None]
        first, last = ends - segment.points[[0, -1]]
        shares = along / norm(np.diff(segment.points, axis=0)).sum().clip(1e-300)
        return segment.points[:-1] + first + shares * (last - first), segment.bends
    # Its inner points keep their angles, since arcs of one circle share their chords.
    centre, way = place(segment.centre, values), math.copysign(1, segment.sweep)
    old = way * np.unwrap(np.arctan2(*(segment.points - place(segment.centre, start)).T[::-1]))
    turns = way * np.arctan2(*(ends - centre).T[::-1]) - old[[0, -1]]
    low, high = old[[0, -1]] + (turns + math.pi) % math.tau - math.pi
    pitch = np.diff(old).max()
    before = old[0] - pitch * np.arange(max(int((old[0] - low) / pitch + 0.5), 0))[::-1]
    beyond = old[-1] + pitch * np.arange(max(int((high - old[-1]) / pitch + 0.5), 0))
    inner = np.r_[before, old[1:-1], beyond]
    inner = way * inner[(inner > low + pitch / 100) & (inner < high - pitch / 100)]
    spokes = segment.radius.at(values) * np.c_[np.cos(inner), np.sin(inner)]
    points = np.vstack([ends[0], centre + spokes, ends[1]])
    steps, tangents = np.diff(points, axis=0), way * left_of(points - centre)
    bends = [
        np.arctan2(dot(left_of(steps), each), dot(steps, each))
        for each in (tangents[:-1], tangents[1:])
    ]
    return points[:-1], np.transpose(bends)
