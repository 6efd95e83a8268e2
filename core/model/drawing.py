"""A drawing as the engine sees it: views of strokes, in the part's own millimetres."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from ..geometry.arrays import Floats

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
SAG = 6e-4  # of its radius: how far an arc's polyline lies inside it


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
        angles = start + np.linspace(0, sweep, max(4, math.ceil(sweep / math.tau * 96)) + 1)
        points = np.asarray(centre) + radius * np.c_[np.cos(angles), np.sin(angles)]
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
        return float(np.linalg.norm(np.diff(self.points, axis=0), axis=1).sum())

    @cached_property
    def bounds(self) -> Floats:
        """(2, 2) lowest and highest corner."""
        points = self.points
        if self.kind == "arc":
            reached = (np.arange(4) * math.pi / 2 - self.start) % math.tau <= self.sweep
            extremes = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])[reached]
            points = np.vstack([points[[0, -1]], self.centre + self.radius * extremes])
        return np.array([points.min(0), points.max(0)])


@dataclass(frozen=True, eq=False)
class View:
    """The strokes seen from one side, at the part's coordinates along ACROSS[axis]."""

    name: str  # a key of VIEWPOINTS
    strokes: tuple[Stroke, ...]
    # (2, 3) affine map from (u, v, 1) back to the file's coordinates
    to_file: Floats = field(default_factory=lambda: np.eye(2, 3))

    @property
    def axis(self) -> int:
        """The axis that the view looks along."""
        return VIEWPOINTS[self.name][0]

    @property
    def side(self) -> int:
        """+1 if the viewer stands at the high end of the axis, else -1."""
        return VIEWPOINTS[self.name][1]

    @property
    def across(self) -> list[int]:
        """The axes of u and v."""
        return list(ACROSS[self.axis])


@dataclass(frozen=True, eq=False)
class Drawing:
    """Two to six views of one part. The part's lowest corner is at the origin."""

    views: tuple[View, ...]
    size: Floats  # (3,) the part's extent
    tolerance: float  # coordinates of strokes without slack agree this closely
    unit: str = "mm"  # of the file's coordinates
    scale: float = 1.0  # drawn size over real size
    angle: str = "third"
    set_aside: dict[str, int] = field(default_factory=dict)  # kind of clutter -> how many
    notes: tuple[str, ...] = ()  # sentences on how the sheet was read
    doubts: tuple[str, ...] = ()  # sentences on why no solid from it may be called exact

    @property
    def stroke_count(self) -> int:
        """The number of strokes in all the views."""
        return sum(len(view.strokes) for view in self.views)

    @property
    def diagonal(self) -> float:
        """The scale from which every tolerance derives."""
        return float(np.linalg.norm(self.size))

    @property
    def grain(self) -> float:
        """The scale of what is too small to matter: the diagonal, or less for a slender part."""
        return min(self.diagonal, 40 * float(np.median(self.size)), 150 * float(self.size.min()))
