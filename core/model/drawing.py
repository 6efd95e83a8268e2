"""A drawing as the engine sees it: views of strokes, in the part's own millimetres."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from ..geometry.arrays import Floats, norm
from .facts import Assumption, Cut, Facts, Rib
from .tolerances import Tolerances

if TYPE_CHECKING:
    from .sheet import Sheet

# name -> (the axis that the view looks along, the end of that axis at which the viewer stands)
VIEWPOINTS = {
    "front": (1, -1),
    "top": (2, 1),
    "right": (0, 1),
    "left": (0, -1),
    "bottom": (2, -1),
    "back": (1, 1),
}
# axis -> the two axes that a view along it shows, as its (u, v)
ACROSS = ((1, 2), (0, 2), (0, 1))
_INSET = 3e-4  # of the part's length
SAG = 6e-4  # of its radius: how far an arc's polyline lies inside it


def viewpoint(name: str) -> tuple[int, int]:
    """The axis and the side of a view, from its name."""
    return VIEWPOINTS[name.split()[0]]


@dataclass(frozen=True, eq=False)
class Stroke:
    """One whole line, arc or free curve. Build it with `line`, `arc` or `curve`."""

    kind: Literal["line", "arc", "curve"]
    points: Floats  # (n, 2) polyline; a line's two ends; an arc's runs anticlockwise
    hidden: bool = False
    centre: tuple[float, float] = (0.0, 0.0)  # arcs only, like the next three
    radius: float = 0.0
    start: float = 0.0  # radians in [0, tau)
    sweep: float = 0.0  # radians in (0, tau]
    slack: float = 0.0  # how far a refitted or free curve may lie from the true edge

    @staticmethod
    def line(a: Floats, b: Floats, hidden: bool = False, slack: float = 0.0) -> Stroke:
        """The straight stroke from a to b."""
        return Stroke("line", np.array([a, b], float), hidden, slack=slack)

    @staticmethod
    def arc(
        centre: Floats | tuple[float, float],
        radius: float,
        start: float = 0.0,
        sweep: float = math.tau,
        hidden: bool = False,
        slack: float = 0.0,
    ) -> Stroke:
        """An arc, or by default a full circle."""
        chords = max(4, math.ceil(sweep / math.tau * 96))
        angles = start + np.arange(chords + 1) / chords * sweep
        points = np.asarray(centre) + radius * np.column_stack([np.cos(angles), np.sin(angles)])
        middle = (float(centre[0]), float(centre[1]))
        return Stroke("arc", points, hidden, middle, radius, start % math.tau, sweep, slack)

    @staticmethod
    def curve(points: Floats, hidden: bool = False, slack: float = 0.0) -> Stroke:
        """A smooth free curve through closely spaced points."""
        return Stroke("curve", np.array(points, float), hidden, slack=slack)

    @cached_property
    def length(self) -> float:
        """The length along the stroke."""
        if self.kind == "arc":
            return self.radius * self.sweep
        if self.kind == "line":
            return math.dist(*self.points.tolist())
        return float(norm(np.diff(self.points, axis=0)).sum())

    @cached_property
    def bounds(self) -> Floats:
        """(2, 2) lowest and highest corner."""
        if self.kind == "curve":
            return np.array([self.points.min(0), self.points.max(0)])
        points, (x, y) = [self.points[0].tolist(), self.points[-1].tolist()], self.centre
        for k, (u, v) in enumerate(((1, 0), (0, 1), (-1, 0), (0, -1)) if self.radius else ()):
            if (k * math.pi / 2 - self.start) % math.tau <= self.sweep:
                points.append([x + self.radius * u, y + self.radius * v])
        across, up = zip(*points, strict=True)
        return np.array([[min(across), min(up)], [max(across), max(up)]])


@dataclass(frozen=True, eq=False)
class View:
    """The strokes seen from one side, at the part's coordinates along ACROSS[axis]."""

    name: str  # a key of VIEWPOINTS; then a caption, if an earlier view has that direction
    strokes: tuple[Stroke, ...]
    # (2, 3) affine map from (u, v, 1) back to the file's coordinates
    to_file: Floats = field(default_factory=lambda: np.eye(2, 3))
    facts: Facts = Facts()
    cuts: tuple[Cut, ...] = ()  # of a section
    ribs: tuple[Rib, ...] = ()  # that a section shows uncut

    @property
    def axis(self) -> int:
        """The axis that the view looks along."""
        return viewpoint(self.name)[0]

    @property
    def side(self) -> int:
        """+1 if the viewer stands at the high end of the axis, else -1."""
        return viewpoint(self.name)[1]

    @property
    def across(self) -> list[int]:
        """The axes of u and v."""
        return list(ACROSS[self.axis])

    def removed(self, size: Floats) -> Iterator[Floats]:
        """The (2, 3) boxes that a section takes from a part of some size."""
        for cut in self.cuts:
            box = np.array([-size, 2 * size])
            box[:, self.across] = cut.window.clip(*box[:, self.across])
            # A little way in, since a face on the plane itself is cut or not as chance has it.
            box[int(self.side < 0), self.axis] = cut.level - self.side * _INSET * size.max()
            yield box


@dataclass(frozen=True)
class Break:
    """Length that a broken view leaves out, along the sheet's x or y."""

    axis: int
    at: float
    length: float

    def stretched(self, points: Floats) -> Floats:
        """Where (..., 2) points of the sheet lie once that length is put back."""
        beyond = points[..., self.axis, None] > self.at
        return points + beyond * self.length * np.eye(2)[self.axis]

    def closed(self, points: Floats) -> Floats:
        """The reverse."""
        left_out = (points[..., self.axis, None] - self.at).clip(0, self.length)
        return points - left_out * np.eye(2)[self.axis]

    @staticmethod
    def applied(breaks: Iterable[Break], points: Floats) -> Floats:
        """The points stretched by each break in turn."""
        for each in breaks:
            points = each.stretched(points)
        return points


@dataclass(frozen=True, eq=False)
class Drawing:
    """The views of one part. The part's lowest corner is at the origin."""

    views: tuple[View, ...]
    size: Floats  # (3,) the part's extent
    tolerance: float  # coordinates of strokes without slack agree this closely
    unit: str = "mm"  # of the file's coordinates
    scale: float = 1.0  # drawn size over real size
    angle: str = "third"
    set_aside: dict[str, int] = field(default_factory=dict)  # kind of clutter -> how many
    notes: tuple[str, ...] = ()  # sentences on how the sheet was read
    doubts: tuple[str, ...] = ()  # sentences on why no solid from it may be called exact
    noise: float = 0.0  # how far its lines were moved, at most, to make them agree
    dimensioned: bool = False  # it was drawn for a person, so its lines need not tell all
    figure_unit: float = 1.0  # mm in one unit of the figures that are written on it
    form: str = ""  # "plate" or "turned", where one view is all that there is
    assumptions: tuple[Assumption, ...] = ()  # those made in reading the sheet
    breaks: tuple[Break, ...] = ()  # in the sheet's coordinates
    sheet: Sheet | None = None  # as it was annotated, unless the drawing comes from elsewhere
    wall: float = 0.0  # the thickness in mm of the sheet metal that a note says it is bent from
    remarks: tuple[str, ...] = ()  # sentences that a result's message must have

    @property
    def stroke_count(self) -> int:
        """The number of strokes in all the views."""
        return sum(len(view.strokes) for view in self.views)

    @property
    def has_ribs(self) -> bool:
        """Whether any section is read as showing ribs uncut."""
        return any(view.ribs for view in self.views)

    @cached_property
    def tolerances(self) -> Tolerances:
        """The lengths that it is read to."""
        return Tolerances.of(self.size, self.tolerance)

    @property
    def diagonal(self) -> float:
        """That of the part's box."""
        return self.tolerances.diagonal
