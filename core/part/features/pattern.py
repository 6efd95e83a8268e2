"""One feature that is repeated: on a circle, in a row or a grid, or at irregular places."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import shapely

from ...errors import SettingsError
from ...geometry.arrays import Floats, Ints, binned, groups, norm
from ...model.tolerances import PARALLEL
from ..faces import Face, Survey
from ..shapes import Primitive
from ..shapes.turned import Turned
from .axial import Axial, rotation
from .base import Builder, Feature, clusters, figure

_PLACEMENT = ("centre", "angle")  # the parameters that a pattern sets for each copy
_GAUGES = np.arange(8) * math.pi / 4 + 0.3  # the directions in which two outlines are compared


@dataclass(frozen=True, eq=False, kw_only=True)
class Pattern(Feature):
    """A pattern has its layout's parameters and its seed's. Places are in the seed's (u, v)."""

    kind = "pattern"

    seed: Axial  # the first copy

    @abstractmethod
    def places(self) -> Floats:
        """For each copy, its centre and the angle by which it is turned from the seed: (n, 3)."""

    @abstractmethod
    def describe_layout(self) -> str:
        """Where the copies lie, as the end of the description."""

    @property
    def faces(self) -> tuple[Face, ...]:
        return self.seed.faces

    @property
    def parameters(self) -> dict[str, Any]:
        seeds = self.seed.parameters
        return super().parameters | {name: seeds[name] for name in seeds if name not in _PLACEMENT}

    def with_parameters(self, **values: Any) -> Self:
        names = (self.seed.parameters.keys() - _PLACEMENT) & values.keys()
        seed = self.seed.with_parameters(**{name: values.pop(name) for name in names})
        return Feature.with_parameters(replace(self, seed=seed), **values)

    def checked(self) -> Self:
        self.seed.checked()
        if any(self.parameters.get(name, 1) % 1 for name in ("count", "rows")):
            raise SettingsError("A pattern's count must be a whole number.")
        return super().checked()

    def build(self, builder: Builder) -> tuple[Primitive, ...]:
        seed, places = self.seed, self.places().tolist()
        copies = (replace(seed, centre=(u, v), angle=seed.angle + turn) for u, v, turn in places)
        return tuple(primitive for copy in copies for primitive in copy.build(builder))

    def describe(self) -> str:
        return f"{len(self.places())}X {self.seed.describe()}{self.describe_layout()}"


@dataclass(frozen=True, eq=False, kw_only=True)
class BoltCircle(Pattern):
    """Copies that are equally spaced round a circle, and turn with it."""

    sizes = ("count", "circle_diameter")
    options = ("circle_centre", "first_angle")

    count: int
    circle_diameter: float
    circle_centre: tuple[float, float]
    first_angle: float = 0.0

    def places(self) -> Floats:
        turns = np.arange(self.count) * 360 / self.count
        angles = np.radians(turns + self.first_angle)
        spokes = self.circle_diameter / 2 * np.c_[np.cos(angles), np.sin(angles)]
        return np.c_[self.circle_centre + spokes, turns]

    def describe_layout(self) -> str:
        return f", on a ⌀{figure(self.circle_diameter)} circle"


@dataclass(frozen=True, eq=False, kw_only=True)
class Grid(Pattern):
    """One or more rows, each of `count` copies."""

    sizes = ("count", "pitch", "rows", "row_pitch")
    options = ("origin", "row_angle")

    count: int
    pitch: float
    rows: int = 1
    row_pitch: float | None = None  # None for the same as `pitch`
    origin: tuple[float, float]  # the first copy's centre
    row_angle: float = 0.0

    def places(self) -> Floats:
        row, column = np.divmod(np.arange(self.count * self.rows), self.count)
        steps = np.c_[column * self.pitch, row * (self.row_pitch or self.pitch)]
        return np.c_[self.origin + steps @ rotation(self.row_angle), 0 * row]

    def describe_layout(self) -> str:
        if self.rows == 1:
            return f", {figure(self.pitch)} apart"
        pitches = f"{figure(self.pitch)} × {figure(self.row_pitch or self.pitch)}"
        return f", in a {self.count} × {self.rows} grid, {pitches} apart"


@dataclass(frozen=True, eq=False, kw_only=True)
class Scatter(Pattern):
    """Copies at places that follow no rule."""

    options = ("centres",)

    centres: tuple[tuple[float, float], ...]

    def places(self) -> Floats:
        return np.array([(*centre, 0) for centre in self.centres])

    def describe_layout(self) -> str:
        return ""


def with_patterns(features: Sequence[Feature], survey: Survey) -> Iterator[Feature]:
    """The features of one run, with each set of equal ones as a pattern."""
    kinds: dict[tuple[Any, ...], list[tuple[Axial, list[float]]]] = defaultdict(list)
    for feature in features:
        if isinstance(feature, Axial) and feature.id:  # the base stays first, and alone
            key, sizes = _signature(feature)
            kinds[key].append((feature, sizes))
        else:
            yield feature
    for alike in kinds.values():
        members, rows = zip(*alike)
        for _, equal in groups(clusters(np.array(rows), survey.tolerance)):
            yield from _patterns([members[k] for k in equal], survey)


def _signature(feature: Axial) -> tuple[tuple[Any, ...], list[float]]:
    """What equal features share however they are turned: a key, and numbers to compare."""
    varying = (*_PLACEMENT, *feature.extents)
    values = {name: value for name, value in feature.parameters.items() if name not in varying}
    words = tuple(v if isinstance(v, str) else v is None for v in values.values())
    sizes = [face.level for face in feature.faces]
    for value in values.values():
        sizes += value if isinstance(value, tuple) else [value] * isinstance(value, int | float)
    for outline in map(shapely.polygons, feature.footprint):
        sizes += [math.sqrt(outline.area), outline.length / math.tau]
    return (feature.kind, binned(feature.frame, PARALLEL).tobytes(), words, len(sizes)), sizes


def _patterns(equals: list[Axial], survey: Survey) -> Iterator[Feature]:
    """Features of equal size as one circle, or else as a pattern for each way that they face."""
    centres = np.array([each.centre for each in equals])
    if whole := equals[0] if len(equals) == 1 else _circle(equals, centres, survey):
        yield whole
        return
    for _, own in groups(_orientations(equals, np.zeros(len(equals)), survey)):
        members = [equals[k] for k in own]
        if len(members) == 1:
            yield members[0]
        else:
            scatter = Scatter(seed=members[0], centres=tuple(each.centre for each in members))
            yield _grid(members, centres[own], survey) or _found(scatter, members, survey)


def _orientations(equals: list[Axial], angles: Floats, survey: Survey) -> Ints:
    """Labels that are alike for outlines that match, once each is turned back by its angle."""
    rows = []
    for each, angle in zip(equals, angles):
        gauges = np.array([np.cos(_GAUGES + angle), np.sin(_GAUGES + angle)])
        rows.append(np.ravel([(ring @ gauges).max(0) for ring in each.footprint] or [0]))
    return clusters(np.array(rows), survey.drawing.tolerances.rough)


def _circle(equals: list[Axial], centres: Floats, survey: Survey) -> Pattern | None:
    if (count := len(equals)) < 3:
        return None
    middle, tolerance = centres.mean(0), survey.drawing.tolerances.rough
    angles = np.arctan2(*(centres - middle).T[::-1])
    members = [equals[k] for k in ((angles - angles[0]) % math.tau).argsort()]
    circle = BoltCircle(
        seed=members[0],
        count=count,
        circle_diameter=2 * float(norm(centres - middle).mean()),
        circle_centre=tuple(middle.tolist()),
        first_angle=math.degrees(angles[0]),
    )
    if circle.circle_diameter < tolerance or not _fits(circle, members, tolerance):
        return None
    if _orientations(equals, angles, survey).any():
        return None
    if count == 4 and not _orientations(equals, 0 * angles, survey).any():
        # The corners of a square are a grid, unless they surround something round.
        shapes = (each.shape for each in survey.primitives if isinstance(each.shape, Turned))
        axes = np.reshape([shape.anchor for shape in shapes], (-1, 3)) @ equals[0].frame[:2].T
        if not (norm(axes - middle) < tolerance).any():
            return None
    return _found(circle, members, survey)


def _grid(equals: list[Axial], centres: Floats, survey: Survey) -> Pattern | None:
    tolerance = survey.drawing.tolerances.rough
    envelope = shapely.oriented_envelope(shapely.multipoints(centres))
    sides = np.diff(shapely.get_coordinates(envelope), axis=0)
    slants = [math.degrees(math.atan2(v, u)) % 180 for u, v in sides[norm(sides).argsort()[-1:]]]
    for angle in (0.0, 90.0, *slants):
        local = centres @ rotation(-angle)
        column, row = (clusters(local[:, [k]], tolerance) for k in (0, 1))
        count, rows = int(column.max()) + 1, int(row.max()) + 1
        if count == 1 or count * rows != len(equals):
            continue
        members = [equals[k] for k in np.lexsort((column, row))]
        length, breadth = np.ptp(local, axis=0).tolist()
        grid = Grid(
            seed=members[0],
            count=count,
            pitch=length / (count - 1),
            rows=rows,
            row_pitch=breadth / (rows - 1) if rows > 1 else None,
            origin=members[0].centre,
            row_angle=angle,
        )
        if _fits(grid, members, tolerance):
            return _found(grid, members, survey)
    return None


def _fits(pattern: Pattern, members: list[Axial], tolerance: float) -> bool:
    misses = pattern.places()[:, :2] - [each.centre for each in members]
    return bool(norm(misses).max() < tolerance)


def _found(pattern: Pattern, members: list[Axial], survey: Survey) -> Pattern:
    return pattern.found_in([index for each in members for index in each.sources], survey)
