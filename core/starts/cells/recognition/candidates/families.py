"""A family: the cells that the surfaces with one direction of extrusion, or one axis, make.

A witness is a point known to be solid or empty.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .....geometry.arrays import Bools, Floats, Ints, following
from .....geometry.sweeps import radius_and_height
from .curves import Division
from .sections import Section

_MIN_GAP_ANGLE = 0.2  # radians: a narrower gap between sectors may just lack a witness


@dataclass(eq=False)
class Axis:
    """A line about which some surfaces are round."""

    frame: Floats  # (3, 3)
    centre: Floats  # (2,) in the frame's (u, v)
    surfaces: list[int] = field(default_factory=list)
    radius: float = 0.0  # the greatest radius of their faces
    division: Division = field(default_factory=lambda: Division(0))

    @property
    def origin(self) -> Floats:
        """(3,) its point at height 0."""
        return self.centre @ self.frame[:2]

    def flatten(self, points: Floats) -> Floats:
        """(n, 3) points as (distance from the axis, height)."""
        return radius_and_height(points, self.frame, self.centre)


@dataclass(frozen=True, eq=False)
class Family:
    """Space cut into cells: the regions of a section, times the slabs between levels.

    With an axis the section is a half-plane through it, and the levels are angles from 0 to tau.
    """

    frame: Floats  # (3, 3)
    section: Section
    levels: Floats  # (l + 1,) ascending
    axis: Axis | None = None
    loose: frozenset[float] = frozenset()  # levels past the end of a face, and on no surface

    def flatten(self, points: Floats) -> Floats:
        """(n, 3) points in the section's plane."""
        return self.axis.flatten(points) if self.axis else points @ self.frame[:2].T

    def level(self, points: Floats) -> Floats:
        """(n,) how far along the sweep each point is."""
        if self.axis is None:
            return points @ self.frame[2]
        across, up = self.frame[:2] @ points.T - self.axis.centre[:, None]
        angles = np.arctan2(up, across)
        return angles + math.tau * (angles < 0)

    def lift(self, flat: Floats, levels: Floats) -> Floats:
        """(n, l, 3) each of the section's points at each level."""
        if self.axis is None:
            return (flat @ self.frame[:2])[:, None] + np.outer(levels, self.frame[2])
        outward = np.c_[np.cos(levels), np.sin(levels)] @ self.frame[:2]
        return self.axis.origin + flat[:, None, :1] * outward + flat[:, None, 1:] * self.frame[2]

    def box(self, window: Floats, low: float, high: float) -> Floats:
        """(2, 3) bounds of what a (2, 2) window of the section sweeps between two levels."""
        local = np.array([[*window[0], low], [*window[1], high]])
        if self.axis:
            quarters = range(math.ceil(low / math.pi * 2), math.ceil(high / math.pi * 2))
            angles = [low, high, *(k * math.pi / 2 for k in quarters)]
            spokes = np.array([np.cos(angles), np.sin(angles)])
            flat = np.concatenate([window[0, 0] * spokes, window[1, 0] * spokes], axis=1)
            local[:, :2] = self.axis.centre + np.array([flat.min(1), flat.max(1)])
            local[:, 2] = window[:, 1]
        middle, half = (local[0] + local[1]) / 2, (local[1] - local[0]) / 2
        middle, half = middle @ self.frame, half @ np.abs(self.frame)
        return np.array([middle - half, middle + half])

    @cached_property
    def bounds(self) -> Floats:
        """(2, 3) bounds of all its cells."""
        return self.box(self.section.bounds, self.levels[0], self.levels[-1])

    @cached_property
    def is_square(self) -> bool:
        """Whether its frame is along the part's axes."""
        return bool(np.abs(self.frame).max(1).min() == 1)

    def ends(self, slabs: Ints) -> tuple[float, float]:
        """The levels at which a run of slabs starts and ends."""
        wraps = slabs[-1] < slabs[0]
        return self.levels[slabs[0]], self.levels[slabs[-1] + 1] + wraps * math.tau

    def spanned(self, slabs: Ints) -> Ints:
        """The shortest run of slabs that includes the given ones."""
        slabs, count = np.sort(slabs), len(self.levels) - 1
        if self.axis is None:
            return np.arange(slabs[0], slabs[-1] + 1)
        gaps = (following(self.levels[slabs]) - self.levels[slabs + 1] + 1e-9) % math.tau
        if gaps.max() < _MIN_GAP_ANGLE:
            return np.arange(count)
        first, last = following(slabs)[gaps.argmax()], slabs[gaps.argmax()]
        return (first + np.arange((last - first) % count + 1)) % count

    def extended_run(self, slabs: Ints, stops: Bools, wanted: Bools | None = None) -> Ints:
        """A run of slabs, carried on past loose levels and through `wanted` slabs, up to `stops`.

        The tip of a face may be too thin to hold a witness.
        """
        first, last = slabs[0], slabs[-1] + 1
        more = np.append(np.zeros_like(stops) if wanted is None else wanted, False)
        while (self.levels[first] in self.loose or more[first - 1]) and not stops[first - 1]:
            first -= 1
        while (self.levels[last] in self.loose or more[last]) and not stops[last]:
            last += 1
        return np.arange(first, last)

    def overshot(self, slabs: Ints, stops: Bools) -> tuple[float, float]:
        """The ends of an extruded cutter, moved into the next slabs unless those are `stops`."""
        low, high = self.ends(slabs)
        reach = np.minimum(self.section.tolerances.overshoot, 0.7 * np.diff(self.levels)) * ~stops
        reach = np.append(reach, 0)
        return low - reach[slabs[0] - 1], high + reach[slabs[-1] + 1]
