"""Extruded and turned shapes as functions of variables: those of their profiles' sketches."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
import shapely

from ..geometry.arrays import Floats, Ints, dot, following, norm, unit
from ..geometry.profiles import left_of
from ..geometry.sweeps import Extruded, Revolved, Surface, radius_and_height
from ..model.drawing import ACROSS
from ..part.shapes import (
    Box,
    Cone,
    CutCylinder,
    Cylinder,
    EdgeBlend,
    Extrusion,
    Outline,
    Revolution,
    Ring,
    Shape,
    Sphere,
)
from ..part.shapes.flat import Stretched
from ..part.shapes.turned import Turned
from .bodies import Body, Carry, Faceted, Shown, plane
from .elements import Element, Level, Size, Slope, box_of
from .equations import Expression, Point, Values, place
from .sketch import Segment, Sketch

_MAJOR_SWEEP = 1.1 * math.pi  # an arc that is longer is a circle, such as a bore with a keyway
_LEAST_SHOWN = 0.1  # of a slanted line: the ends of less do not fix it well
_NOTHING = np.zeros((0, 3))
_WAYS = ((0, 1), (0, -1), (1, 1), (1, -1))  # each coordinate of a profile, upwards and downwards


class _Mark(NamedTuple):
    """A place along one coordinate of a profile."""

    kind: Any  # as of a `Level`
    k: int
    place: Expression
    points: Floats  # (n, 2) all of it
    seen: Floats  # (m, 3) its vertices on the solid
    outward: int = 0


class _Swept(Body):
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

    def _marked(self, mark: _Mark, about: dict[str, Any], start: Values) -> Iterator[Element]:
        """The elements that a place in the profile gives."""
        raise NotImplementedError

    def _in_part(self, point: Point) -> Point:
        """A point of the profile, with its coordinates in the order and sense of the part's."""
        raise NotImplementedError

    def _level(
        self, mark: _Mark, direction: Floats, about: dict[str, Any], start: Values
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
                seen = shown.get(first + k, _NOTHING)
                marks = [*self._marks(segment, seen, start)]
                if k or sketch.closed:
                    earlier = shown.get(first + (k - 1) % len(segments), _NOTHING)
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
            if each.kind != "square" and not each.is_circle:
                yield side, float(norm(np.ptp(each.points, axis=0))), each.form(start)

    def _span(self, sketch: Sketch, start: Values) -> float:
        box = self._box(np.vstack([each.points for each in sketch.segments]), start)
        return float(norm(np.ptp(box, axis=0)[list(ACROSS[self.axis])]))

    def _arc(self, arc: Segment, about: dict[str, Any], start: Values) -> Size:
        whole = abs(arc.sweep) > _MAJOR_SWEEP and not self.turned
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

    def _marks(self, segment: Segment, seen: Floats, start: Values) -> Iterator[_Mark]:
        if segment.kind == "square":
            k = segment.across
            outward = -round(left_of(unit(segment.points[1] - segment.points[0]))[k])
            yield _Mark("face", k, segment.start[k], segment.points, seen, outward)
        if segment.kind != "arc":
            return
        centre, radius = place(segment.centre, start), segment.radius.at(start)
        if not self.turned:
            line = seen + (centre - self._flat(seen, start)) @ self.frame[:2]
            kind = "axis" if abs(segment.sweep) > _MAJOR_SWEEP else "centre"
            yield from (_Mark(kind, k, segment.centre[k], centre[None], line) for k in (0, 1))
        reach = self.tolerances.chord * 2
        for k, way in _WAYS:
            tip = centre + way * radius * np.eye(2)[k]
            within = (way * (segment.points[:, k] - tip[k])).max() > -reach
            if segment.is_circle or (within and norm(segment.points[[0, -1]] - tip).min() > reach):
                on = seen[way * (self._flat(seen, start)[:, k] - tip[k]) > -reach]
                yield _Mark("extreme", k, segment.centre[k] + segment.radius * way, tip[None], on)

    def _corner(
        self, before: Segment, after: Segment, seen: Sequence[Floats], start: Values
    ) -> Iterator[_Mark]:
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
            yield _Mark("corner", k, after.start[k], after.points[:1], on)

    def _crossings(
        self, line: Segment, seen: Floats, start: Values
    ) -> tuple[list[Point], list[_Mark]]:
        """The ends of what is shown of a slanted line. Its own ends may lie farther out."""
        ends, marks = [line.start, line.end], list[_Mark]()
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
                marks += [_Mark("corner", k, ends[end][k], point[None], on) for k in (0, 1)]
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


class _Extruded(_Swept):
    """A box, a cut cylinder or an extruded profile."""

    def __post_init__(self) -> None:
        shape = self.shape
        shape = shape.extrusion() if isinstance(shape, Box | CutCylinder) else shape
        assert isinstance(shape, Extrusion)
        self._sketch(shape.outline.rings, shape.frame)
        self.ends = [self.variables.new(shape.low), self.variables.new(shape.high)]

    def _flat(self, points: Floats, values: Values) -> Floats:
        return points @ self.frame[:2].T

    def _box(self, points: Floats, start: Values) -> Floats:
        corners = np.c_[[points.min(0), points.max(0)], place(self.ends, start)] @ self.frame
        return np.sort(corners, axis=0)

    def _in_part(self, point: Point) -> Point:
        rows = self.frame[:2, ACROSS[self.axis]].round().T.tolist()
        return [point[0] * u + point[1] * v for u, v in rows]

    def _marked(self, mark: _Mark, about: dict[str, Any], start: Values) -> Iterator[Element]:
        return self._level(mark, self.frame[mark.k], about, start)

    def located(
        self, points: Floats, normals: Floats, values: Values, start: Values
    ) -> tuple[Floats, Ints]:
        apart, sides = np.zeros(len(points)), np.zeros(len(points), int)
        flat = np.abs(normals @ self.frame[2]) > 0.5
        offsets = np.abs(points[flat] @ self.frame[2, :, None] - place(self.ends, values))
        apart[flat], sides[flat] = offsets.min(1), len(self.segments) + offsets.argmin(1)
        apart[~flat], sides[~flat] = super().located(points[~flat], normals[~flat], values, start)
        return apart, sides

    def elements(self, shown: Shown, start: Values) -> Iterator[Element]:
        yield from super().elements(shown, start)
        points = np.vstack([each.points for each in self.sketches[0].segments])
        for side, (end, way) in enumerate(zip(self.ends, (-1, 1)), len(self.segments)):
            box = self._box(points, start)
            box[:, self.axis] = end.at(start) * self.frame[2, self.axis]
            span = self._span(self.sketches[0], start)
            about = {"side": (self.number, side), "span": span, "box": box}
            mark = _Mark("face", 2, end, points, shown.get(side, _NOTHING), way)
            yield from self._level(mark, self.frame[2], about, start)

    def surface(self, side: int, values: Values) -> Surface | None:
        if side >= len(self.segments):
            return plane(self.frame[2], self.ends[side - len(self.segments)].at(values))
        segment = self.segments[side]
        return None if segment.kind == "curve" else Extruded(segment.carrier(values), self.frame)

    def fault(self, values: Values, start: Values) -> str:
        low, high = place(self.ends, values)
        return "a depth would shrink to nothing" if high <= low else super().fault(values, start)

    def shaped(self, values: Values, start: Values, carry: Carry) -> Shape:
        low, high = place(self.ends, values).tolist()
        outline = self._outline(values, start)
        if isinstance(self.shape, Box):
            return Box(*self._box(outline.points, values))
        return Extrusion(outline, self.frame, low, high)


class _Rim(_Extruded):
    """A blend round a flat face. Its path follows the walls that it lies on, as a profile would."""

    shape: EdgeBlend

    def __post_init__(self) -> None:
        Body.__post_init__(self)
        self._sketch([self.shape.path], self.shape.frame, self.shape.closed)
        self.ends = [self.variables.new(self.shape.level)] * 2

    def located(
        self, points: Floats, normals: Floats, values: Values, start: Values
    ) -> tuple[Floats, Ints]:
        return np.full(len(points), self.tolerances.chord), np.full(len(points), -1)

    def elements(self, shown: Shown, start: Values) -> Iterator[Element]:
        below = self.shape.size * self.frame[2]  # its walls may end where it starts
        for each in super().elements({}, start):
            is_wall = not (isinstance(each, Level) and each.axis == self.axis)
            box = box_of(np.vstack([each.box, each.box - is_wall * below]))
            yield replace(each, outward=0, box=each.box if box is None else box)
        for size in Body.elements(self, {0: shown.get(-1, _NOTHING)}, start):
            yield replace(size, side=(self.number, -1))

    def surface(self, side: int, values: Values) -> Surface | None:
        return None

    def fault(self, values: Values, start: Values) -> str:
        return Body.fault(self, values, start) or _Swept.fault(self, values, start)

    def shaped(self, values: Values, start: Values, carry: Carry) -> Shape:
        path, level = self.sketches[0].ring(values, start)[0], self.ends[0].at(values)
        return replace(self.shape, path=path, level=level, size=self._size.at(values))


class _Turned(_Swept):
    """A shape of revolution. Its profile is in (radius, level along the frame's w)."""

    turned = True
    shape: Turned

    def __post_init__(self) -> None:
        spin = self.shape.spin
        lift = np.array([0, spin.origin @ spin.frame[2]])
        self._sketch(
            [Ring(r.points + lift, r.bends) for r in self.shape.section().rings], spin.frame
        )
        self.centre = [self.variables.new(spin.origin[k]) for k in ACROSS[self.axis]]

    def _origin(self, values: Values) -> Floats:
        return place(self.centre, values) @ np.eye(3)[list(ACROSS[self.axis])]

    def _flat(self, points: Floats, values: Values) -> Floats:
        return radius_and_height(points, self.frame, self.frame[:2] @ self._origin(values))

    def _box(self, points: Floats, start: Values) -> Floats:
        (_, low), (radius, high) = points.min(0), points.max(0)
        box = self._origin(start) + np.array([[-radius], [radius]])
        box[:, self.axis] = sorted(self.frame[2, self.axis] * each for each in (low, high))
        return box

    def _in_part(self, point: Point) -> Point:
        return point[0], point[1] * round(self.frame[2, self.axis])

    def _marked(self, mark: _Mark, about: dict[str, Any], start: Values) -> Iterator[Element]:
        if mark.k:
            radii = mark.points[:, 0].min(), mark.points[:, 0].max()
            yield from self._level(mark, self.frame[2], about | {"radii": radii}, start)
        elif mark.place.terms:
            box, radius = self._box(mark.points, start), mark.place.at(start)
            yield Size(
                kind="circle" if self.shape.spin.sweep > _MAJOR_SWEEP else "arc",
                length=mark.place,
                value=radius,
                axis=self.axis,
                centre=self.centre,
                box=box,
                shown=box_of(mark.seen),
                outward=mark.outward,
                **about,
            )
            for k, way in _WAYS if len(mark.seen) else ():
                axis, level = ACROSS[self.axis][k], self.centre[k] + mark.place * way
                value = level.at(start)
                on = box_of(mark.seen[abs(mark.seen[:, axis] - value) < 2 * self.tolerances.chord])
                if on is not None:
                    own = {"place": level, "value": value, "box": on, "shown": on, **about}
                    yield Level(kind="extreme", axis=axis, **own)

    def elements(self, shown: Shown, start: Values) -> Iterator[Element]:
        yield from super().elements(shown, start)
        box = self._box(np.vstack([each.points for each in self.segments]), start)
        seen = box_of(np.vstack([_NOTHING, *shown.values()]))
        span, whole = self._span(self.sketches[0], start), self.shape.spin.whole
        for each in (box, seen) if whole else ():
            if each is not None:
                each[:, ACROSS[self.axis]] = place(self.centre, start)
        for axis, level in zip(ACROSS[self.axis], self.centre):
            own: Any = {"side": (self.number, -1), "box": box, "shown": seen, "span": span}
            kind: Any = "axis" if whole else "corner"  # its flat sides lie there
            yield Level(kind=kind, axis=axis, place=level, value=level.at(start), **own)

    def surface(self, side: int, values: Values) -> Surface | None:
        if (segment := self.segments[side]).kind == "curve":
            return None
        return Revolved(segment.carrier(values), self.frame, self.frame[:2] @ self._origin(values))

    def fault(self, values: Values, start: Values) -> str:
        radii = (each.start[0] for each in self.segments)
        if any(each.at(values) < self.near <= each.at(start) for each in radii):
            return "a diameter would shrink to nothing"
        return super().fault(values, start)

    def shaped(self, values: Values, start: Values, carry: Carry) -> Shape:
        shape, outline = self.shape, self._outline(values, start)
        (_, low), (widest, high) = outline.bounds.tolist()
        arc = next((each for each in self.segments if each.kind == "arc"), None)
        middle, points = (low + high) / 2, outline.points
        sizes: dict[str, Any]
        if isinstance(shape, Cylinder):
            sizes = {"radius": widest, "depth": high - low}
        elif isinstance(shape, Cone):
            bottom, top = (points[(points[:, 1] > middle) == k, 0].max() for k in (False, True))
            sizes = {"radius_bottom": float(bottom), "radius_top": float(top), "depth": high - low}
        elif isinstance(shape, Revolution) or arc is None:
            rings = tuple(Ring(ring.points - (0, middle), ring.bends) for ring in outline.rings)
            shape, sizes = Revolution(shape.spin, Outline(rings)), {}
        else:
            major, middle, radius = place([*arc.centre, arc.radius], values).tolist()
            sizes = {"major_radius": major, "minor_radius": radius}
            if isinstance(shape, Sphere):
                bottom, top = ((np.array([low, high]) - middle) / radius).round(9).clip(-1, 1)
                sizes = {"radius": radius, "bottom": float(bottom), "top": float(top)}
        spin = replace(shape.spin, origin=self._origin(values) + middle * self.frame[2])
        return replace(shape, spin=spin, **sizes)


def kind_of_body(shape: Shape) -> type[Body]:
    """The class that makes a shape a function of variables."""
    if isinstance(shape, Stretched):
        return Faceted
    frame = getattr(getattr(shape, "spin", shape), "frame", np.eye(3))
    square = np.abs(frame).max(1) > 1 - 1e-12
    if isinstance(shape, Box | CutCylinder | Extrusion | EdgeBlend):
        return Body if not square.all() else _Rim if isinstance(shape, EdgeBlend) else _Extruded
    return _Turned if isinstance(shape, Turned) and square[2] else Body
