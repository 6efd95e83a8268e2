"""The coordinates, radii and slopes of a drawing, merged where they agree.

A scale is a kind of value: X, Y or Z (0 to 2), a radius or a slope. Only like kinds merge.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass, field

import numpy as np

from ...geometry.arrays import Floats, Ints

RADII, SLOPES, ALONE = 3, 4, 5  # nothing merges on the scale ALONE


@dataclass
class Unknowns:
    """Measured values, each on one of a few scales."""

    rows: list[tuple[float, int, float, float]] = field(default_factory=list)  # as `add` has them

    def add(self, value: float, scale: int, reach: float, doubt: float | None = None) -> int:
        """An unknown that may merge with one within `reach`, and whose own error is `doubt`."""
        self.rows.append((value, scale, reach, reach if doubt is None else doubt))
        return len(self.rows) - 1

    def add_end(
        self, point: list[float], heading: float, axes: list[int], across: float, along: float
    ) -> tuple[int, int]:
        """The two unknowns of an end, which is less sure along its stroke than across it."""
        u, v = (across + (along - across) * abs(f(heading)) for f in (math.cos, math.sin))
        return self.add(point[0], axes[0], u), self.add(point[1], axes[1], v)

    def merged(self, tolerance: float) -> tuple[Ints, Floats, Floats]:
        """Each unknown's group, and each group's value and uncertainty."""
        places: list[list[tuple[float, int]]] = [[] for _ in range(ALONE + 1)]
        group, count = np.zeros(len(self.rows), int), 0
        for index in sorted(range(len(self.rows)), key=lambda i: self.rows[i][3]):
            value, scale, reach, _ = self.rows[index]
            known = places[scale]
            at = bisect_left(known, (value, 0))
            near = [(abs(value - v), g) for v, g in known[max(at - 1, 0) : at + 1]]
            if scale != ALONE and near and min(near)[0] <= max(reach, tolerance / 10):
                group[index] = min(near)[1]
            else:
                known.insert(at, (value, count))
                group[index], count = count, count + 1
        values, _, _, doubts = np.array(self.rows).T
        weights = np.maximum(doubts, tolerance * 1e-6) ** -2.0
        total = np.bincount(group, weights)
        # Copies of one rounded number are no more accurate than the number
        freedom = np.full(count, np.inf)
        np.minimum.at(freedom, group, doubts)
        return group, np.bincount(group, weights * values) / total, freedom
