"""What extruded and turned shapes share: a profile, whose sketches have their variables."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
import shapely

from ..geometry.arrays import Floats, Ints, dot, following, norm, unit
from ..geometry.profiles import left_of
from ..model.drawing import ACROSS
from ..part.shapes import (
    Box,
    Outline,
    Ring,
)
from .bodies import Body, Shown
from .elements import Element, Level, Size, Slope, box_of
from .equations import Expression, Point, Values, place
from .sketch import Segment, Sketch

MAJOR_SWEEP = 1.1 * math.pi  # an arc that is longer is a circle, such as a bore with a keyway
_LEAST_SHOWN = 0.1  # of a slanted line: the ends of less do not fix it well
NOTHING = np.zeros((0, 3))
WAYS = ((0, 1), (0, -1), (1, 1), (1, -1))  # each coordinate of a profile, upwards and downwards


class Mark(NamedTuple):
    """A place along one coordinate of a profile."""

    kind: Any  # as of a `Level`
    k: int
    place: Expression
    points: Floats  # (n, 2) all of it
    seen: Floats  # (m, 3) its vertices on the solid
    outward: int = 0


class Swept(Body):
    """Its sides are its segments, and then any ends."""

    turned: ClassVar[bool] = False

    def _sketch(self, rings: Sequence[Ring], frame: Floats, closed: bool = True) -> None:
        self.frame, self.axis = frame, int(np.abs(frame[2]).argmax())
        self.sketches = [
            Sketch(r, self.variables, self.near, 2 * self.tolerances.chord, closed, self.turned)
            for r in rings
        ]
        self.segments = [segment for sketch in self.sketches for segment in sketch.segments]

    def _flat(self, points: Floats, values: Values) -> Floats:
        """(n, 3) points in the coordinates of the profile."""
        raise NotImplementedError

    def _box(self, points: Floats, start: Values) -> Floats:
        """The (2, 3) box that (n, 2) points of the profile sweep."""
        raise NotImplementedError

    def _marked(self, mark: Mark, about: dict[str, Any], start: Values) -> Iterator[Element]:
        """The elements that a place in the profile gives."""
        raise NotImplementedError

    def _in_part(self, point: Point) -> Point:
        """A point of the profile, with its coordinates in the order and sense of the part's."""
        raise NotImplementedError

    def _level(
        self, mark: Mark, direction: Floats, about: dict[str, Any], start: Values
    ) -> Iterator[Level]:
        axis = int(np.abs(direction).argmax())
        sign = round(direction[axis])
        own = {"box": self._box(mark.points, start), "shown": box_of(mark.seen), **about}
        level = mark.place * sign
        own |= {"place": level, "value": level.at(start), "outward": mark.outward * sign}
        yield Level(kind=mark.kind, axis=axis, **own)

    def located(
        self, points: Floats, normals: Floats, values: Values, start: Values
    ) -> tuple[Floats, Ints]:
        edges, owners, first = [], [], 0
        for sketch in self.sketches:
            ring, own = sketch.ring(values, start)
            edges.append(np.stack([ring.points, following(ring.points)], axis=1)[: len(own)])
            owners.append(own + first)
            first += len(sketch.segments)
        tree = shapely.STRtree(shapely.linestrings(np.vstack(edges)))
        (_, nearest), apart = tree.query_nearest(
            shapely.points(self._flat(points, values)), return_distance=True, all_matches=False
        )
        return apart, np.concatenate(owners)[nearest]

    def elements(self, shown: Shown, start: Values) -> Iterator[Element]:
        first = 0
        for sketch in self.sketches:
            self.ties += sketch.equations(start)
            segments = sketch.segments
            span = self._span(sketch, start)
            for k, segment in enumerate(segments):
                about = {"side": (self.number, first + k), "span": span}
                seen = shown.get(first + k, NOTHING)
                marks = [*self._marks(segment, seen, start)]
                if k or sketch.closed:
                    earlier = shown.get(first + (k - 1) % len(segments), NOTHING)
                    marks += self._corner(segments[k - 1], segment, (earlier, seen), start)
                own: Any = {"box": self._box(segment.points, start), "shown": box_of(seen), **about}
                if segment.kind == "arc":
                    yield self._arc(segment, own, start)
                elif segment.kind == "slanted":
                    ends, crossings = self._crossings(segment, seen, start)
                    marks += crossings
                    a, b = map(self._in_part, ends)
                    yield Slope(axis=self.axis, turned=self.turned, start=a, end=b, **own)
                for mark in marks:
                    yield from self._marked(mark, about, start)
            first += len(segments)

    def runs_along(self, axis: int) -> bool:
        return axis == self.axis or isinstance(self.shape, Box)

    def forms(self, start: Values) -> Iterator[tuple[int, float, list[Expression]]]:
        for side, each in enumerate(self.segments):
            length = float(norm(np.ptp(each.points, axis=0)))
            if not each.is_circle and (each.kind != "square" or length < self.tolerances.rough):
                yield side, length, each.form(start)

    def _span(self, sketch: Sketch, start: Values) -> float:
        box = self._box(np.vstack([each.points for each in sketch.segments]), start)
        return float(norm(np.ptp(box, axis=0)[list(ACROSS[self.axis])]))

    def _arc(self, arc: Segment, about: dict[str, Any], start: Values) -> Size:
        whole = abs(arc.sweep) > MAJOR_SWEEP and not self.turned
        return Size(
            kind="circle" if whole else "arc",
            length=arc.radius,
            value=arc.radius.at(start),
            axis=-1 if self.turned else self.axis,
            centre=() if self.turned else self._in_part(arc.centre),
            outward=1 if arc.sweep > 0 else -1,
            **about,
        )

    def _near_to(self, point: Floats, seen: Floats, start: Values) -> Floats:
        """Those of some (n, 3) vertices that a (2,) point of the profile makes."""
        return seen[norm(self._flat(seen, start) - point) < 2 * self.tolerances.chord]

    def _marks(self, segment: Segment, seen: Floats, start: Values) -> Iterator[Mark]:
        if segment.kind == "square":
            k = segment.across
            outward = -round(left_of(unit(segment.points[1] - segment.points[0]))[k])
            yield Mark("face", k, segment.start[k], segment.points, seen, outward)
        if segment.kind != "arc":
            return
        centre, radius = place(segment.centre, start), segment.radius.at(start)
        if not self.turned:
            line = seen + (centre - self._flat(seen, start)) @ self.frame[:2]
            kind = "axis" if abs(segment.sweep) > MAJOR_SWEEP else "centre"
            yield from (Mark(kind, k, segment.centre[k], centre[None], line) for k in (0, 1))
        reach = self.tolerances.chord * 2
        for k, way in WAYS:
            tip = centre + way * radius * np.eye(2)[k]
            within = (way * (segment.points[:, k] - tip[k])).max() > -reach
            if segment.is_circle or (within and norm(segment.points[[0, -1]] - tip).min() > reach):
                on = seen[way * (self._flat(seen, start)[:, k] - tip[k]) > -reach]
                yield Mark("extreme", k, segment.centre[k] + segment.radius * way, tip[None], on)

    def _corner(
        self, before: Segment, after: Segment, seen: Sequence[Floats], start: Values
    ) -> Iterator[Mark]:
        """The places of a corner that no square line and no tangent arc has already."""
        lines = [each.across for each in (before, after) if each.kind == "square"]
        has_arc = "arc" in (before.kind, after.kind)
        if len(lines) == 2 or after.is_circle:
            return
        if lines and has_arc and before.runs_into(after) and not self.turned:
            return
        on = self._near_to(after.points[0], np.vstack(seen), start)
        if len(on) and lines and not len(seen[after.kind == "square"]):
            lines = []  # as at a countersink's mouth, only this corner of the line is on the solid
        for k in {0, 1} - {*lines}:
            yield Mark("corner", k, after.start[k], after.points[:1], on)

    def _crossings(
        self, line: Segment, seen: Floats, start: Values
    ) -> tuple[list[Point], list[Mark]]:
        """The ends of what is shown of a slanted line. Its own ends may lie farther out."""
        ends, marks = [line.start, line.end], list[Mark]()
        origin, step = line.points[0], line.points[1] - line.points[0]
        along = (self._flat(seen, start) - origin) @ step / dot(step, step)
        if not len(seen) or np.ptp(along) < _LEAST_SHOWN:
            return ends, marks
        shares = [0.0, 1.0]
        for end, share in enumerate((along.min(), along.max())):
            if abs(share - end) * norm(step) > 2 * self.tolerances.chord:
                shares[end], point = share, origin + share * step
                ends[end] = [self.variables.new(value) for value in point]
                on = self._near_to(point, seen, start)
                marks += [Mark("corner", k, ends[end][k], point[None], on) for k in (0, 1)]
        for end, corner in enumerate((line.start, line.end)):
            if corner is not ends[end]:
                share = (end - shares[0]) / (shares[1] - shares[0])
                self.ties += [a + (b - a) * share - c for a, b, c in zip(*ends, corner)]
        return ends, marks

    def _outline(self, values: Values, start: Values) -> Outline:
        return Outline(tuple(sketch.ring(values, start)[0] for sketch in self.sketches))

    def fault(self, values: Values, start: Values) -> str:
        for sketch in self.sketches:
            segments = sketch.segments
            for before, segment, after in zip(
                segments[-1:] + segments, segments, segments[1:] + segments[:1]
            ):
                if segment.kind == "arc" and segment.radius.at(values) < self.near:
                    return "a radius would vanish"
                old, new = place(segment.step, start), place(segment.step, values)
                # A shaft's shoulder may come to face the other way.
                is_step = (
                    self.turned
                    and self.sign > 0
                    and before.heading(-1) @ after.heading(0) > 1 - 1e-6
                )
                is_short = norm(old) < self.tolerances.sloppy and norm(new) < self.tolerances.sloppy
                if old @ new <= 0 and not (is_short or (is_step and segment.across == 1)):
                    return "an edge would shrink to nothing"
        if (
            self.sketches[0].closed
            and self._is_simple
            and not _is_simple(self._outline(values, start))
        ):
            return "an outline would cross itself"
        return ""

    @cached_property
    def _is_simple(self) -> bool:
        rings = (np.vstack([s.points[:-1] for s in sketch.segments]) for sketch in self.sketches)
        return _is_simple(Outline(tuple(map(Ring.straight, rings))))


def _is_simple(outline: Outline) -> bool:
    outer, *holes = (ring.points for ring in outline.rings)
    return min(map(len, (outer, *holes))) > 2 and shapely.Polygon(outer, holes).is_valid
