"""Interval arithmetic that records which parts of which segments have a property."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
import shapely

from ...geometry.arrays import Floats, Ints, norm

_ROUNDING = 1e-8  # of a segment: cracks and slivers this small come from arithmetic alone
_FEW_PAIRS = 1_000_000  # fewer are faster to compare directly than through a tree
_BATCH = 2048  # segments looked up at once, which bounds the memory that their pairs take


@dataclass(frozen=True, eq=False)
class Spans:
    """Disjoint intervals of one number line, in order."""

    lows: Floats  # (n,)
    highs: Floats  # (n,)

    @staticmethod
    def where(lows: Floats, highs: Floats, weights: Floats, least: float) -> Spans:
        """Where the weights of the given intervals add up to more than `least` (0 or above)."""
        stops = np.concatenate([lows, highs])
        if not len(stops):
            return Spans(stops, stops)
        order = np.argsort(stops, kind="stable")
        inside = np.cumsum(np.concatenate([weights, -weights])[order]) > least
        turns = stops[order][inside != np.append(False, inside[:-1])]
        found = Spans(turns[0::2], turns[1::2]).bridged(_ROUNDING)
        return found[found.lengths > _ROUNDING]

    @staticmethod
    def union(lows: Floats, highs: Floats) -> Spans:
        """All that any of the intervals covers."""
        # Both sorted alone, a gap is wherever a low comes after the high before it.
        found = Spans(np.sort(lows), np.sort(highs)).bridged(_ROUNDING)
        return found[found.lengths > _ROUNDING]

    def _combined(self, other: Spans, weight: float, least: float) -> Spans:
        lows = np.concatenate([self.lows, other.lows])
        highs = np.concatenate([self.highs, other.highs])
        return Spans.where(lows, highs, np.repeat([1.0, weight], [len(self), len(other)]), least)

    def __or__(self, other: Spans) -> Spans:
        return self._combined(other, 1, 0.5)

    def __and__(self, other: Spans) -> Spans:
        return self._combined(other, 1, 1.5)

    def __sub__(self, other: Spans) -> Spans:
        return self._combined(other, -1, 0.5) if len(self) and len(other) else self

    def __len__(self) -> int:
        return len(self.lows)

    def __getitem__(self, which: Ints) -> Spans:
        return Spans(self.lows[which], self.highs[which])

    def __iter__(self) -> Iterator[tuple[float, float]]:
        return zip(self.lows.tolist(), self.highs.tolist(), strict=True)

    @property
    def lengths(self) -> Floats:
        """(n,) the length of each span."""
        return self.highs - self.lows

    def bridged(self, gap: float) -> Spans:
        """The spans joined across gaps no wider than `gap`."""
        if not len(self):
            return self
        apart = self.lows[1:] - self.highs[:-1] > gap
        return Spans(self.lows[np.append(True, apart)], self.highs[np.append(apart, True)])

    def touching(self, other: Spans) -> Spans:
        """The whole spans that overlap one of the other's."""
        before = np.searchsorted(other.highs, self.lows, "right")
        return self[np.searchsorted(other.lows, self.highs) > before]

    # Parts of many segments share one number line: segment i runs from 2i to 2i + 1.

    @staticmethod
    def whole(segments: Ints) -> Spans:
        """The whole of each of the segments, given in rising order."""
        return Spans(2.0 * segments, 2.0 * segments + 1)

    @staticmethod
    def parts(segments: Ints, shares: Floats) -> Spans:
        """Parts of segments between (n, 2) shares of their lengths. Reversed ones are empty."""
        some = shares[:, 0] < shares[:, 1]
        return Spans.union(*(2.0 * segments[some] + shares.compress(some, 0).T))

    @cached_property
    def segments(self) -> Ints:
        """(n,) the segment that each span is a part of."""
        return ((self.lows + 0.5) // 2).astype(int)

    def cut(self, ends: Floats) -> Floats:
        """(n, 2, d) the ends of each part, from the (k, 2, d) ends of the segments."""
        shares = np.array([self.lows, self.highs]) - 2.0 * self.segments
        first, last = ends.take(self.segments, 0).transpose(1, 2, 0)
        return np.ascontiguousarray((first + shares[:, None] * (last - first)).transpose(2, 0, 1))


def clip(values: Floats) -> Floats:
    """(n, 2) the shares of each segment between which some linear functions are all positive.

    `values` is (functions, n, 2): each function at both ends of each segment.
    """
    first, last = np.ascontiguousarray(values.transpose(2, 0, 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        zero = first / (first - last)
    low = np.where(first >= 0, 0.0, np.where(last > 0, zero, 2.0)).max(0)
    high = np.where(last >= 0, 1.0, np.where(first > 0, zero, -1.0)).min(0)
    return np.stack([low, high], axis=1)


def neighbours(
    first: Floats, second: Floats, margin: Floats | float = 0.0
) -> Iterator[tuple[Ints, Ints]]:
    """Batches of the pairs of (n, corners, 2) shapes whose boxes lie within the first's margin."""
    own, other = _boxes(first, margin), _boxes(second, 0.0)
    if len(first) * len(second) < _FEW_PAIRS:
        scale = 30_000 / max(np.abs(own).max(initial=1e-9), np.abs(other).max(initial=1e-9))
        own, other = ((scale * each).astype(np.int16) for each in (own, other))  # in the same order
        near = np.ones((len(first), len(second)), bool)
        for k in (0, 1):
            near &= (own[0, k, :, None] <= other[1, k]) & (own[1, k, :, None] >= other[0, k])
        yield np.divmod(np.flatnonzero(near), max(len(second), 1))
        return
    wanted, boxes = (shapely.linestrings(each.transpose(2, 0, 1)) for each in (own, other))
    tree = shapely.STRtree(boxes)
    for start in range(0, len(first), _BATCH):
        which, found = tree.query(wanted[start : start + _BATCH])
        yield which + start, found


def _boxes(shapes: Floats, margin: Floats | float) -> Floats:
    """(2, 2, n) the lowest and highest coordinates of (n, corners, 2) shapes, with a margin."""
    low, high = (reduce(pick, shapes.transpose(1, 2, 0)) for pick in (np.minimum, np.maximum))
    return np.array([low - margin, high + margin])


def lengths_of(ends: Floats) -> Floats:
    """(n,) lengths of (n, 2, d) segments."""
    return norm(ends[:, 1] - ends[:, 0])


def cross(a: Floats, b: Floats) -> Floats:
    """Signed areas between vectors in the view."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
