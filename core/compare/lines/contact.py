"""Which parts of two sets of segments in one view lie on each other."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...geometry.arrays import Bools, Floats, Ints, columns_at, norm, unit
from ...model.clock import Clock
from .spans import Spans, clip, cross, neighbours

PARALLEL = 0.02  # sine of the angle within which two straight lines can be the same one
_ALONG_SINE = math.sin(math.radians(25))  # the chords of a small octagon still run along its circle


@dataclass(frozen=True, eq=False)
class Contact:
    """The pairs of segments, one from each of two sets, that come within reach."""

    own_ends: Floats  # (k, 2, 2)
    other_ends: Floats  # (m, 2, 2)
    own: Ints  # (n,)
    other: Ints  # (n,)
    reach: Floats  # (n,)

    @staticmethod
    def between(
        own: Floats, other: Floats, own_reach: Floats, other_reach: Floats, clock: Clock
    ) -> Contact:
        """Find the pairs. The reach of a pair is the sum of its two segments' own."""
        found = []
        for pairs in neighbours(own, other, own_reach + other_reach.max(initial=0)):
            clock.tick()
            found.append(pairs)
        first, second = np.concatenate(found, axis=1)
        return Contact(own, other, first, second, own_reach[first] + other_reach[second])

    @cached_property
    def reversed(self) -> Contact:
        """The same pairs, from the other side."""
        return Contact(self.other_ends, self.own_ends, self.other, self.own, self.reach)

    def only(self, others: Bools) -> Contact:
        """The pairs whose other segment is chosen by a mask."""
        return self.where(others[self.other])

    def where(self, kept: Bools) -> Contact:
        """The chosen pairs."""
        return replace(self, own=self.own[kept], other=self.other[kept], reach=self.reach[kept])

    def near(self, others: Bools | None = None) -> Spans:
        """The parts of the own segments that lie within reach of another, or of a chosen one."""
        kept = slice(None) if others is None else others[self.other]
        return Spans.parts(self.own[kept], self._near_shares[kept])

    @cached_property
    def _near_shares(self) -> Floats:
        return self._shares(self.reach)

    def along(self) -> Spans:
        """The parts of the own segments that another runs along, and does not cross or stop at."""
        beside = self.where(self.sines() < _ALONG_SINE)
        return Spans.parts(beside.own, beside._shares(0 * beside.reach))

    def sines(self) -> Floats:
        """(n,) the sine of the angle between the segments of each pair."""
        own, other = (unit(ends[:, 1] - ends[:, 0]) for ends in (self.own_ends, self.other_ends))
        return np.abs(cross(own.take(self.own, 0), other.take(self.other, 0)))

    def _shares(self, overhang: Floats) -> Floats:
        starts, steps = self.other_ends[:, 0], self.other_ends[:, 1] - self.other_ends[:, 0]
        rows = np.array([*starts.T, *unit(steps).T, norm(steps)])
        across, up, cosine, sine, length = columns_at(rows, self.other)
        u, v = self.own_ends.transpose(2, 1, 0).take(self.own, 2)
        u, v = u - across, v - up
        x, y, reach = u * cosine + v * sine, u * sine - v * cosine, self.reach
        values = np.stack([x + overhang, length + overhang - x, reach - y, reach + y], axis=1)
        return clip(values.transpose(1, 2, 0))
