"""A ruled face: straight lines, its rulings, between two curves, its rails."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import Floats, cross, dot, following, norm, preceding, unit


@dataclass(frozen=True, eq=False)
class RuledFace:
    """A ruled face as a list of rulings. Its normals are `along` cross `across`."""

    rulings: Floats  # (n, 2, 3) their ends, on the first rail and on the second
    closed: bool  # the first ruling follows the last

    @property
    def flipped(self) -> RuledFace:
        """The face with its normals reversed."""
        return RuledFace(self.rulings[:, ::-1], self.closed)

    @cached_property
    def bounds(self) -> Floats:
        """(2, 3) lowest and highest corner."""
        return np.array([self.rulings.min((0, 1)), self.rulings.max((0, 1))])

    @cached_property
    def widths(self) -> Floats:
        """(n,) the rulings' lengths."""
        return norm(self.rulings[:, 1] - self.rulings[:, 0])

    @cached_property
    def width(self) -> float:
        """The median length of the rulings."""
        return float(np.median(self.widths))

    @cached_property
    def length(self) -> float:
        """The mean length of the two rails."""
        return float(norm(np.diff(self.rulings, axis=0)).mean(1).sum())

    @cached_property
    def across(self) -> Floats:
        """(n, 3) the rulings' directions."""
        return unit(self.rulings[:, 1] - self.rulings[:, 0])

    @cached_property
    def normals(self) -> Floats:
        """(n, 3) in the middle of each ruling."""
        return self.grid(np.array([0.5]))[1][:, 0]

    @cached_property
    def along(self) -> Floats:
        """(n, 3) the direction perpendicular to each ruling, towards the next."""
        return cross(self.across, self.normals)

    @cached_property
    def radii(self) -> Floats:
        """(n,) the distance along each normal to the face's centre; positive in a hole."""
        middles = self.rulings.mean(1)
        return dot(middles.mean(0) - middles, self.normals) * self.closed

    def grid(self, shares: Floats) -> tuple[Floats, Floats]:
        """(n, m, 3) the points at (m,) fractions of each ruling, and the normals there."""
        points = self.rulings[:, :1] + shares[:, None] * np.diff(self.rulings, axis=1)
        if self.closed:
            steps = following(points) - preceding(points)
        else:
            steps = np.gradient(points, axis=0, edge_order=2)
        # A rail may stand still, as at the tip of a cone. The other one then gives the normal.
        steps = steps + steps.mean(1, keepdims=True) / 10
        return points, unit(cross(steps, self.across[:, None]))

    @cached_property
    def border(self) -> tuple[Floats, Floats, Floats]:
        """(n + 1, 2, 3) points on both rails and, last, both ends; normals; outward directions."""
        points, normals = self.grid(np.array([0, 0.5, 1]))
        beyond = self.along[[0, -1]] * [[-1], [1]]
        return (
            np.vstack([points[:, ::2], points[None, [0, -1], 1]]),
            np.vstack([normals[:, ::2], normals[None, [0, -1], 1]]),
            np.vstack([np.stack([-self.across, self.across], axis=1), beyond[None]]),
        )

    def widest(self, values: Floats, stations: int) -> Floats:
        """(n,) the running maximum of (n,) values, over `stations` rulings to each side."""
        padded = np.pad(values, stations, "wrap" if self.closed else "edge")
        return np.lib.stride_tricks.sliding_window_view(padded, 2 * stations + 1).max(1)
