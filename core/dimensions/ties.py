"""Which of the part's variables a figure measures. That is found by place alone."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..geometry.arrays import Floats, norm, unit
from ..model.drawing import ACROSS
from .elements import Element, Level, Size, distance
from .equations import Expression, Point, combined, place
from .figure import Figure, Kind
from .patterns import on_circle
from .skeleton import Skeleton

# In diagonals of the part: how much nearer to a dimension a level must be to be preferred
_RELUCTANCE = {"face": 0.0, "axis": 0.0, "centre": 0.3, "extreme": 0.4, "corner": 0.5}
_SQUARE_COSINE = 0.9995  # between an axis and a dimension that measures along it
_WIDEST_MISS = math.radians(2)  # between a short slope and its figure
_MEASURED = {  # the sizes that a kind of figure may give, the likeliest first
    "diameter": ("circle", "arc", "pitch circle"),
    "thread": ("circle",),
    "count": ("circle",),
    "radius": ("arc", "circle", "pitch circle"),
    "chamfer": ("chamfer",),
}


@dataclass(frozen=True, eq=False)
class Tie:
    """A length of the part, in its variables."""

    kind: Kind
    length: Expression
    ends: tuple[Point, Point]
    elements: tuple[Element, ...]
    direction: Floats | None = None  # (3,) of a length
    also: Sequence[Expression] = ()  # the equations that it implies
    # Of an angle, the run and the rise of each of some equal slopes. Its length is the first rise.
    legs: Sequence[Point] = ()


class Gauge:
    """Finds what lies at the places of a dimension. A coordinate that is NaN may be any."""

    def __init__(self, skeleton: Skeleton) -> None:
        self.skeleton, self.start = skeleton, skeleton.start
        self.sizes = [each for each in skeleton.sizes if each.shown is not None]

    def again(self, figure: Figure, millimetres: float) -> Tie | None:
        """The tie of a figure that has its ends on the part. Its unit has some `millimetres`."""
        if (ends := figure.ends) is None:
            return None
        reach = 2 * self.skeleton.near
        if figure.kind == "angle":
            return self.angle(figure.value * figure.factor, reach, ends.mean(0))
        if figure.direction is not None:
            return self.between(ends, figure.direction, reach, figure.kind)
        length = figure.value * figure.factor * millimetres
        if figure.kind == "count":
            length = float(norm(ends[1] - ends[0]))
        centre = ends[0] if figure.kind == "radius" else ends.mean(0)
        size = self.size(figure.kind, length, reach, centre, centred=True)
        return self.of_size(size, figure.kind) if size else None

    def between(
        self, ends: Floats, direction: Floats, reach: float, kind: Kind = "length"
    ) -> Tie | None:
        """The length between (2, 3) ends, if the part has something at either."""
        axis = int(np.abs(direction).argmax())
        if abs(direction[axis]) < _SQUARE_COSINE:
            return self._slanted(ends, direction, reach)
        low, high = (self._level_at(end, axis, reach) for end in ends[ends[:, axis].argsort()])
        if low is None or high is None or high.value - low.value < self.skeleton.near:
            return None
        return self.of_levels(low, high, ends.mean(0), kind)

    def _level_at(self, point: Floats, axis: int, reach: float) -> Level | None:
        levels = [e for e in self.skeleton.along(axis) if abs(e.value - point[axis]) <= reach]
        scale = self.skeleton.tolerances.diagonal if np.isnan(point).any() else self.skeleton.near

        def cost(level: Level) -> float:
            miss = max(abs(level.value - point[axis]) - self.skeleton.near, 0) / reach
            return float(distance(point, level.extent)) + scale * (_RELUCTANCE[level.kind] + miss)

        return min(levels, key=cost, default=None)

    def of_levels(self, low: Level, high: Level, near: Floats, kind: Kind = "length") -> Tie:
        """The length between two levels, with its ends as near to a (3,) point as they can be."""
        small = min(low, high, key=lambda each: np.ptp(each.extent, axis=0).sum()).extent
        near = np.where(np.isnan(near), small.mean(0), near).clip(*small)
        a, b = (self._anchor(near, each, {each.axis: each.place}) for each in (low, high))
        return Tie(kind, high.place - low.place, (a, b), (low, high), np.eye(3)[low.axis])

    def _anchor(self, near: Floats, element: Element, known: dict[int, Expression]) -> Point:
        """A point of an element, which moves with the nearest levels of its primitive."""
        point = []
        for axis, value in enumerate(near.clip(*element.extent).tolist()):
            levels = self.skeleton.along(axis)
            own = [each for each in levels if each.side[0] == element.side[0]] or levels
            level = min(own, key=lambda each: abs(each.value - value), default=None)
            moving = level.place - level.value if level else Expression()
            point.append(known.get(axis, moving + value))
        return point

    def _slanted(self, ends: Floats, direction: Floats, reach: float) -> Tie | None:
        """The length between two centres or corners, in a direction that is no axis."""
        axis = int(np.where(np.isnan(ends[0]), -1, np.abs(direction)).argmin())
        across = list(ACROSS[axis])
        points: list[tuple[Element, Point]]
        points = [(e, e.centre) for e in self.sizes if e.axis == axis and not e.members]
        slopes = (e for e in self.skeleton.slopes if e.axis == axis and e.shown is not None)
        points += [(e, end) for e in slopes if not e.turned for end in (e.start, e.end)]
        places = np.reshape([place(point, self.start) for _, point in points], (-1, 2))
        way, found = direction[across], []
        for end in ends[:, across]:
            own = np.flatnonzero(np.abs((places - end) @ way) <= reach)
            if not len(own):
                return None
            found.append(points[own[norm(places[own] - end).argmin()]])
        (first, a), (second, b) = found
        step = [q - p for p, q in zip(a, b)]
        tips = [self._anchor(e.extent.mean(0), e, dict(zip(across, at))) for e, at in found]
        aside = combined(step, (-way[1], way[0])).held(self.start)
        length = combined(step, way)
        return Tie("length", length, (tips[0], tips[1]), (first, second), direction, [aside])

    def size(
        self, kind: Kind, length: float, room: float, near: Floats, centred: bool = False
    ) -> Size | None:
        """The circle, arc or chamfer that a figure in mm fits, and that is nearest to a point.

        If it is `centred`, the point is its centre.
        """
        kinds, share = _MEASURED[kind], 1 if kind in ("radius", "chamfer") else 2
        diagonal, options = self.skeleton.tolerances.diagonal, []
        for size in (e for e in self.sizes if e.kind in kinds):
            if (miss := abs(share * size.value - length)) <= room:
                box = size.extent.copy()
                if centred and size.centre:
                    box[:, ACROSS[size.axis]] = place(size.centre, self.start)
                    if distance(np.where(np.arange(3) == size.axis, np.nan, near), box) > room:
                        continue
                apart = float(distance(near, box))
                worth = _unlikeliness(size, kinds) + max(miss - self.skeleton.near, 0) / room
                options.append((apart + worth * (room if centred else diagonal), size))
        return min(options, key=lambda each: each[0])[1] if options else None

    def size_beside(self, ends: Floats, direction: Floats, reach: float) -> Size | None:
        """The circle between whose extremes (2, 3) ends lie, beside it or a side view of it."""
        axis, middle = int(np.abs(direction).argmax()), ends.mean(0)
        if abs(direction[axis]) < _SQUARE_COSINE:
            return None
        found = []
        for size in (each for each in self.sizes if each.centre and each.axis != axis):
            centre = size.centre[ACROSS[size.axis].index(axis)].at(self.start)
            extremes = centre - size.value, centre + size.value
            if np.abs(np.sort(ends[:, axis]) - extremes).max() <= reach:
                found.append(size)
        kinds = ("circle", "pitch circle", "arc")
        return min(
            found, key=lambda e: (_unlikeliness(e, kinds), distance(middle, e.extent)), default=None
        )

    def of_size(self, size: Size, kind: Kind) -> Tie:
        """A circle's diameter, an arc's radius or a chamfer's width."""
        middle, one_sided = size.extent.mean(0), kind in ("radius", "chamfer")
        known = dict(zip(ACROSS[size.axis], size.centre))
        centre = self._anchor(middle, size, known)
        way = middle - place(centre, self.start)
        if size.kind != "arc" or norm(way) < self.skeleton.near:
            way = np.eye(3)[ACROSS[size.axis][0]]
        a, b = (
            [each + size.length * (k * share) for each, k in zip(centre, unit(way))]
            for share in (
                (0.0, 1.0) if kind == "radius" else (-1 / (1 + one_sided), 1 / (1 + one_sided))
            )
        )
        also = list(on_circle(size, self.start)) if size.members else []
        return Tie(kind, size.length * (2 - one_sided), (a, b), (size,), None, also)

    def angle(
        self,
        degrees: float,
        reach: float,
        near: Floats,
        axis: int | None = None,
        cone: bool = False,
    ) -> Tie | None:
        """The nearest slope whose end misses an angle to an axis by less than `reach`.

        It must be seen along an `axis` if one is given, or else be turned, as a `cone` must.
        """
        cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        found = []
        for slope in (each for each in self.skeleton.slopes if each.shown is not None):
            steps = [b - a for a, b in zip(slope.start, slope.end)]
            u, v = (each * math.copysign(1, each.at(self.start)) for each in steps)
            for run, rise in ((v, u), (u, v))[: 2 - cone]:
                legs = run * math.copysign(1, cos), rise
                x, y = place(legs, self.start)
                fits = abs(y * cos - x * sin) <= min(reach, _WIDEST_MISS * math.hypot(x, y))
                if fits and (slope.turned or (not cone and axis in (None, slope.axis))):
                    found.append((slope, legs, math.hypot(x, y)))
                    break
        if not found:
            return None
        slope, legs, length = min(found, key=lambda each: float(distance(near, each[0].extent)))
        equals = [e for other, e, own in found if other is not slope and abs(own - length) < reach]
        known = [
            {} if slope.turned else dict(zip(ACROSS[slope.axis], e))
            for e in (slope.start, slope.end)
        ]
        a, b = (self._anchor(corner, slope, own) for corner, own in zip(slope.extent, known))
        return Tie("angle", legs[1], (a, b), (slope,), legs=[legs, *equals])

    def extents(self, length: float, room: float) -> Iterator[Tie]:
        """The part's overall sizes that a figure in mm fits."""
        for ends in filter(None, map(self.skeleton.bounds, range(3))):
            if abs(ends[1].value - ends[0].value - length) <= room:
                yield self.of_levels(*ends, np.full(3, np.nan))

    def only_distance(self, length: float, room: float, axes: Collection[int]) -> Tie | None:
        """The distance between faces or axes that a figure in mm fits, if there is only one."""
        found = []
        for axis in axes:
            own = (e for e in self.skeleton.along(axis) if not _RELUCTANCE[e.kind])
            levels = {round(each.value / self.skeleton.near / 2): each for each in own}
            places = np.array([each.value for each in levels.values()])
            pairs = np.argwhere(np.abs(places - places[:, None] - length) <= room)
            found += [([*levels.values()][a], [*levels.values()][b]) for a, b in pairs[:2] if a < b]
        return self.of_levels(*found[0], np.full(3, np.nan)) if len(found) == 1 else None

    def is_same(self, a: Tie, b: Tie) -> bool:
        """Whether two ties measure the same thing."""
        if (a.direction is None) != (b.direction is None):
            return False
        if a.legs or b.legs:
            return any(p[1].terms == q[1].terms for p in a.legs[:1] for q in b.legs)
        ends = np.array([[place(end, self.start) for end in tie.ends] for tie in (a, b)])
        if a.direction is not None and b.direction is not None:
            apart = np.r_[(ends[0] - ends[1]) @ a.direction, a.direction - b.direction]
            return bool(np.abs(apart).max() < self.skeleton.near)
        (first,), (second,) = a.elements, b.elements
        assert isinstance(first, Size) and isinstance(second, Size)
        if not first.centre or first.axis != second.axis:
            return first is second
        rows = [(*place(each.centre, self.start), each.value) for each in (first, second)]
        return bool(np.ptp(rows, axis=0).max() < self.skeleton.near)


def _unlikeliness(size: Size, kinds: Sequence[str]) -> float:
    """Below 1, by its place among some kinds. The edge of a cone is less likely than a cylinder."""
    return (kinds.index(size.kind) + (size.kind == "circle" and not size.outward) / 2) / len(kinds)
