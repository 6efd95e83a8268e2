"""A round hole, with its counterbore, countersink, thread and drill point."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
import shapely

from ...errors import SettingsError
from ...geometry.arrays import Floats, binned
from ...model.tolerances import PARALLEL
from ..faces import Face, Survey
from ..shapes import Cone, Cylinder, Outline, Primitive, Revolution, Spin
from ..threads import thread_designations
from .axial import Axial
from .base import Builder, Feature, figure

Wall = list[tuple[float, float]]  # (radius, depth) from a face inwards
_MOUTH, _FAR_MOUTH = ("counterbore", "countersink"), ("far_counterbore", "far_countersink")


class Counterbore(NamedTuple):
    """A wider, flat-bottomed step at a hole's mouth."""

    diameter: float
    depth: float


class Countersink(NamedTuple):
    """A cone at a hole's mouth. It starts on a counterbore's floor, unless it is the wider."""

    diameter: float
    angle: float = 90.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Hole(Axial):
    """A hole. Its depth is that of the full diameter, without the drill point."""

    kind = "hole"
    sizes = ("diameter", "depth", "point_angle", *_MOUTH, *_FAR_MOUTH)
    options = ("thread", "centre")

    diameter: float  # as it is modelled; a thread is a plain cylinder
    point_angle: float | None = None  # of a blind hole's drill point; None for a flat floor
    counterbore: Counterbore | None = None
    countersink: Countersink | None = None
    far_counterbore: Counterbore | None = None  # at a through hole's other end, like the next
    far_countersink: Countersink | None = None
    thread: str = ""  # its designation, such as M8x1
    segments: int = 48  # of its facets, like the next: see `Spin`
    marks: tuple[float, ...] = ()

    @classmethod
    def recognise(cls, run: Sequence[int], survey: Survey) -> Iterator[Feature]:
        found, fits = list[tuple[Hole, list[_Piece]]](), dict[Any, Hole | None]()
        for pieces in _coaxial_sets(run, survey):
            if hole := _hole_of(pieces, survey, fits):
                found.append((hole, pieces))
            elif len(pieces) > 1:
                found += [(h, [each]) for each in pieces if (h := _hole_of([each], survey, fits))]
        bores = [(hole.frame, hole.centre, hole.diameter, hole.depth) for hole, _ in found]
        threads = thread_designations(bores, survey.drawing)
        for k, (hole, pieces) in enumerate(found):
            thread = survey.threads[pieces[0].source] if survey.threads else threads.get(k)
            hole = replace(hole, thread=thread) if thread else hole
            yield hole.found_in(sorted(piece.source for piece in pieces), survey)

    def checked(self) -> Self:
        for step in filter(None, (*self._near, *self._far)):
            if step[0] <= self.diameter:
                raise SettingsError("A counterbore or countersink must be wider than its hole.")
        sinks = filter(None, (self.countersink, self.far_countersink))
        if max([self.point_angle or 0, *(sink[1] for sink in sinks)]) >= 180:
            raise SettingsError("A countersink's or drill point's angle must be less than 180°.")
        return super().checked()

    @property
    def _near(self) -> tuple[Counterbore | None, Countersink | None]:
        return self.counterbore, self.countersink

    @property
    def _far(self) -> tuple[Counterbore | None, Countersink | None]:
        return (None, None) if self.depth else (self.far_counterbore, self.far_countersink)

    def wall(self, length: float) -> Wall:
        """The hole's profile, if its full diameter ends `length` from its face."""
        radius = self.diameter / 2
        far = [(r, length - depth) for r, depth in reversed(_mouth(radius, *self._far))]
        if self.depth and self.point_angle:
            far.append((0.0, length + _cone_depth(radius, self.point_angle)))
        return _mouth(radius, *self._near) + far

    def build(self, builder: Builder) -> tuple[Primitive, ...]:
        low, first, last, high = self.levels(builder)
        wall = np.array(self.wall(last - first)) + (0, first)
        if (np.diff(wall[:, 1]) < -1e-9).any():
            raise SettingsError("The hole is too short for its counterbore or countersink.")
        # Where it opens, the cutter runs straight on past the face.
        wall = np.vstack([(wall[0, 0], low), wall, (wall[-1, 0], wall[-1, 1] + high - last)])
        middle = (low + wall[-1, 1]) / 2
        origin = np.r_[self.centre, middle] @ self.frame
        spin = Spin(origin, self.frame, self.segments, marks=self.marks)
        if not np.ptp(wall[:, 0]):
            shape = Cylinder(spin, self.diameter / 2, high - low)
            return (Primitive("cylinder", "hole", "difference", shape),)
        section = shapely.Polygon(np.vstack([(0, low), wall, (0, wall[-1, 1])]) - (0, middle))
        profile = Revolution(spin, Outline.of(section.simplify(1e-9)))
        bored, sunk = map(any, zip(self._near, self._far))
        role = "countersink" if sunk else "counterbore" if bored else "hole"
        return (Primitive("revolved profile", role, "difference", profile),)

    def describe(self) -> str:
        words = [f"{self.thread or '⌀' + figure(self.diameter)} {self.describe_end()}"]
        for side, (bore, sink) in (("", self._near), (" on the far side", self._far)):
            if bore:
                words.append(f"counterbore ⌀{figure(bore[0])} {figure(bore[1])} deep{side}")
            if sink:
                words.append(f"countersink ⌀{figure(sink[0])} × {sink[1]:.0f}°{side}")
        return ", ".join(words)


def _cone_depth(narrowing: float, angle: float) -> float:
    return narrowing / math.tan(math.radians(angle / 2))


def _mouth(radius: float, bore: Counterbore | None, sink: Countersink | None) -> Wall:
    """The wall from a face to where the hole has its own radius."""
    wide, floor = (bore[0] / 2, bore[1]) if bore else (radius, 0.0)
    wall = [(wide, 0.0), (wide, floor), (radius, floor)]
    if sink and sink[0] / 2 > wide:
        chamfer = [(sink[0] / 2, 0.0), (wide, _cone_depth(sink[0] / 2 - wide, sink[1]))]
        return chamfer + wall[1:] * bool(bore)
    if sink:
        cone = _cone_depth(sink[0] / 2 - radius, sink[1])
        wall[2:] = (sink[0] / 2, floor), (radius, floor + cone)
    return wall


class _Piece(NamedTuple):
    """A turned cutter, which may be all of a hole or one of its steps."""

    source: int
    spin: Spin
    frame: Floats  # shared by all the pieces about its axis
    section: Floats  # (n, 2) in (radius, level along the frame's w)


def _coaxial_sets(run: Sequence[int], survey: Survey) -> Iterator[list[_Piece]]:
    """The turned cutters of a run, in sets that share an axis and overlap along it."""
    axes: dict[bytes, list[_Piece]] = defaultdict(list)
    for index in run:
        primitive = survey.primitives[index]
        shape = primitive.shape
        if primitive.operation != "difference" or primitive.clips:
            continue
        if isinstance(shape, Cylinder | Cone | Revolution) and shape.spin.whole:
            (ring, *cavities), frame = shape.section().rings, shape.spin.frame
            if cavities or ring.points[:, 0].min() > survey.tolerance:
                continue
            way = 1 if frame[2, np.abs(frame[2]).argmax()] > 0 else -1
            w = way * frame[2]
            level = shape.anchor @ w
            line = np.concatenate([w / PARALLEL, (shape.anchor - level * w) / survey.tolerance])
            own = axes[binned(line, 1).tobytes()]
            frame = own[0].frame if own else frame * [[1], [1], [way]]
            own.append(_Piece(index, shape.spin, frame, ring.points * (1, way) + (0, level)))
    for pieces in axes.values():
        sets, reached = [], -math.inf
        for piece in sorted(pieces, key=lambda each: each.section[:, 1].min()):
            if piece.section[:, 1].min() > reached + survey.tolerance:
                sets.append(chain := list[_Piece]())
            chain.append(piece)
            reached = max(reached, piece.section[:, 1].max())
        yield from sets


def _hole_of(pieces: list[_Piece], survey: Survey, fits: dict[Any, Hole | None]) -> Hole | None:
    """The hole that some coaxial cutters make together, if a standard hole has their profile.

    `fits` remembers the profiles that have been read, since most holes have equals.
    """
    sources, frame = [piece.source for piece in pieces], pieces[0].frame
    points = np.concatenate([piece.section for piece in pieces])
    (_, low), (widest, high) = points.min(0).tolist(), points.max(0).tolist()
    ends = {1: survey.end(sources, frame[2], high), -1: survey.end(sources, -frame[2], -low)}
    floor, mouth = sorted((-1, 1), key=lambda way: -ends[way][1])  # by the area that each shows
    if ends[mouth][1] > math.pi * widest**2 / 2:  # a closed cavity
        return None
    spin = max((piece.spin for piece in pieces), key=lambda each: each.segments)
    # Each reading: whether it goes through, and the way along the axis in which it is drilled
    readings = [(True, -1), (True, 1)] * (not ends[floor][1]) + [(False, floor), (False, mouth)]
    for through, way in readings:
        start, end = ends[-way][0], ends[way][0] if through else None
        key = (points.tobytes(), way, round(start.level, 9), end and round(end.level, 9))
        if key not in fits:
            sections = shapely.make_valid([shapely.polygons(piece.section) for piece in pieces])
            wall = _wall_of(shapely.union_all(sections), way, start, end, survey.tolerance)
            plain = Hole(frame=frame, centre=(0, 0), start=start, end=end, diameter=0)
            fits[key] = _fitted(plain, wall, survey.tolerance)
        if hole := fits[key]:
            return replace(
                hole,
                frame=frame * [[1], [1], [way]],
                centre=tuple((frame[:2] @ spin.origin).tolist()),
                start=start,
                end=end,
                segments=spin.segments,
                marks=spin.marks,
            )
    return None


def _wall_of(
    section: shapely.Geometry, way: int, start: Face, end: Face | None, tolerance: float
) -> Wall:
    """The wall of a section between two faces, if it is drilled up (1) or down (-1) its axis."""
    low, high = sorted((-way * start.level, way * end.level if end else way * 1e12))
    part = shapely.clip_by_rect(section, -1, low, 1e12, high) if low < high else None
    if not isinstance(part, shapely.Polygon) or part.is_empty or part.interiors:
        return []
    points = shapely.get_coordinates(part)[:-1] * (1, way) + (0, start.level)
    points = points if part.exterior.is_ccw == (way > 0) else points[::-1]
    first = np.where(points[:, 0] < tolerance, points[:, 1], np.inf).argmin()
    points = np.concatenate([points[first:], points[:first]])
    last = np.where(points[:, 0] < tolerance, points[:, 1], -np.inf).argmax()
    if last < 2:
        return []
    line = shapely.LineString(points[: last + 1]).simplify(tolerance / 2, preserve_topology=False)
    wall = [(radius, depth) for radius, depth in shapely.get_coordinates(line).tolist()[1:]]
    return wall[:-1] if len(wall) > 1 and abs(wall[-1][1] - wall[-2][1]) < tolerance else wall


def _fitted(hole: Hole, wall: Wall, tolerance: float) -> Hole | None:
    """A hole with the sizes that are read from a wall, if they give that wall again."""
    straight = [k for k in range(len(wall) - 1) if abs(wall[k][0] - wall[k + 1][0]) < tolerance]
    if not straight or wall[0][1] > tolerance:
        return None
    if hole.end and wall[0][0] < wall[-1][0] - tolerance:  # a through hole starts at its wider end
        return None
    k = min(straight, key=lambda k: wall[k][0])
    radius, length = wall[k][0], wall[-1][1] if hole.end else wall[k + 1][1]
    bore, sink = _steps(wall[: k + 1], tolerance)
    hole = replace(hole, diameter=2 * radius, counterbore=bore, countersink=sink)
    if hole.end:
        bore, sink = _steps([(r, length - depth) for r, depth in wall[:k:-1]], tolerance)
        hole = replace(hole, far_counterbore=bore, far_countersink=sink)
    else:
        tip = wall[-1][1] - length
        angle = 2 * math.degrees(math.atan2(radius, tip)) if tip > tolerance else None
        hole = replace(hole, depth=length, point_angle=angle)
    own = hole.wall(length)
    if any(r < radius for r, _ in own if r) or min(radius, length) < tolerance:
        return None
    apart = shapely.hausdorff_distance(shapely.linestrings(own), shapely.linestrings(wall))
    return hole if apart < tolerance else None


def _steps(wall: Wall, tolerance: float) -> tuple[Counterbore | None, Countersink | None]:
    """The counterbore and the countersink in the wall from a face to the hole's own radius."""
    bore = sink = None
    for (r0, z0), (r1, z1) in zip(wall, wall[1:]):
        if abs(r0 - r1) < tolerance:
            bore = Counterbore(2 * r0, z1)
        elif z1 - z0 > tolerance / 2 and r0 > r1:
            diameter = bore.diameter if bore and abs(bore.diameter - 2 * r0) < tolerance else 2 * r0
            sink = Countersink(diameter, 2 * math.degrees(math.atan2(r0 - r1, z1 - z0)))
    return bore, sink
