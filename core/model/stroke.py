"""A stroke: one line, arc or free curve of a sheet."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ..geometry.arrays import Floats, norm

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
