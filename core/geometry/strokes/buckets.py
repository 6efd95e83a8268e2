"""Strokes sorted into buckets, to find those at a point."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...model.drawing import SAG, Stroke
from ..arrays import Bools, Floats, Ints, dot, runs, unit
from ..profiles import left_of

_BUCKETS = 64  # along each side of a view, unless many thin strokes lie side by side
_MOST_BUCKETS = 150_000
_WIDEST = 2e-3  # of the view's diagonal: the most slack that a query may add


def along(stroke: Stroke, shares: Floats) -> tuple[Floats, Floats]:
    """(n, 2) points and unit tangents at shares of a stroke's length."""
    if stroke.kind == "arc":
        angles = stroke.start + shares * stroke.sweep
        radial = np.stack([np.cos(angles), np.sin(angles)], axis=-1)
        return stroke.centre + stroke.radius * radial, left_of(radial)
    steps = np.diff(stroke.points, axis=0)
    lengths = np.sqrt(dot(steps, steps))
    ends = np.cumsum(lengths)
    index = np.minimum(np.searchsorted(ends, shares * ends[-1]), len(steps) - 1)
    tangents = unit(steps[index])
    return stroke.points[index + 1] - (ends[index] - shares * ends[-1])[
        :, None
    ] * tangents, tangents


class StrokeBuckets:
    """Strokes in a view of a given (2,) size. A point is on one within `reach` and its slack."""

    def __init__(
        self, strokes: Sequence[Stroke], size: Floats, reach: float, margin: float = 0.0
    ) -> None:
        """`margin` is the most slack that a query may add before a wider index is needed."""
        self.strokes, self.reach, self._size, self._margin = strokes, reach, size, margin
        if not strokes:
            return
        self.slack = np.array([s.slack for s in strokes])
        narrow = np.array([s.bounds[1] - s.bounds[0] for s in strokes]) < size / _BUCKETS
        counts = np.clip(narrow.sum(0), _BUCKETS, _BUCKETS**2 // 4)
        self._counts = (counts / max(1, math.sqrt(counts.prod() / _MOST_BUCKETS))).astype(int)
        self._pitch = np.maximum(size / self._counts, 2 * (reach + margin))
        # A piece is a whole arc, or one segment of a line or curve.
        chains = [s.points[[0, -1]] if s.kind == "arc" else s.points for s in strokes]
        self._owner = np.repeat(np.arange(len(strokes)), [len(c) - 1 for c in chains])
        self._from = np.vstack([c[:-1] for c in chains])
        self._step = np.vstack([c[1:] for c in chains]) - self._from
        arcs = np.array([(*s.centre, s.radius, s.start, s.sweep) for s in strokes])
        self._arcs = arcs[self._owner]
        self._fill_buckets()

    def _fill_buckets(self) -> None:
        counts = np.array([len(s.points) - 1 for s in self.strokes])
        owner, place = runs(np.zeros_like(counts), counts)
        first = np.searchsorted(self._owner, owner)
        piece = first + np.where(self._arcs[first, 2] > 0, 0, place)
        start = np.vstack([s.points[:-1] for s in self.strokes])
        step = np.vstack([s.points[1:] for s in self.strokes]) - start
        parts = np.ceil((np.abs(step) / self._pitch).max(1) + 1e-9).astype(int)
        chord, part = runs(np.zeros_like(parts), parts)
        half = step[chord] / parts[chord, None] / 2
        middle = start[chord] + (2 * part[:, None] + 1) * half
        sagitta = SAG * self._arcs[piece, 2]
        pad = np.abs(half) + (self.reach + self._margin + self.slack[owner] + sagitta)[chord, None]
        low, high = self._bucket(middle - pad), self._bucket(middle + pad)
        span = high - low + 1
        entry, offset = runs(np.zeros(len(span), int), span.prod(1))
        cells = low[entry] + np.stack(np.divmod(offset, span[entry, 1]), axis=-1)
        keys = np.unique((cells @ (self._counts[1], 1)) * len(self._owner) + piece[chord[entry]])
        buckets, self._members = np.divmod(keys, len(self._owner))
        self._starts = np.searchsorted(buckets, np.arange(self._counts.prod() + 1))

    @cached_property
    def _wide(self) -> StrokeBuckets:
        return StrokeBuckets(
            self.strokes, self._size, self.reach, _WIDEST * float(np.linalg.norm(self._size))
        )

    def _bucket(self, points: Floats) -> Ints:
        return np.minimum(np.maximum(points / self._pitch, 0), self._counts - 1).astype(int)

    def find(self, points: Floats, slack: Floats | float = 0.0) -> tuple[Ints, Ints]:
        """Every (point, stroke) pair in which the (n, 2) point lies on the stroke."""
        if not self.strokes:
            return np.zeros(0, int), np.zeros(0, int)
        if not self._margin and np.max(slack, initial=0) > 0:
            return self._wide.find(points, slack)
        bucket = self._bucket(points) @ (self._counts[1], 1)
        which, member = runs(self._starts[bucket], self._starts[bucket + 1] - self._starts[bucket])
        piece = self._members[member]
        offsets, steps = (
            points.take(which, 0) - self._from.take(piece, 0),
            self._step.take(piece, 0),
        )
        share = np.clip(dot(offsets, steps) / np.maximum(dot(steps, steps), 1e-300), 0, 1)
        curved = np.flatnonzero(self._arcs[piece, 2] > 0)
        share[curved] = np.round(share[curved])
        offsets -= share[:, None] * steps
        apart = np.sqrt(dot(offsets, offsets))
        arcs = self._arcs.take(piece[curved], 0)
        radial = points.take(which[curved], 0) - arcs[:, :2]
        turn = (np.arctan2(radial[:, 1], radial[:, 0]) - arcs[:, 3]) % math.tau
        across = np.abs(np.sqrt(dot(radial, radial)) - arcs[:, 2])
        apart[curved] = np.where(turn <= arcs[:, 4], across, apart[curved])
        extra = np.minimum(np.broadcast_to(slack, len(points)), self._margin)[which]
        near = apart <= self.reach + self.slack[self._owner[piece]] + extra
        return which[near], self._owner[piece[near]]

    def drawn(self, points: Floats, slack: Floats | float = 0.0) -> Bools:
        """Whether a stroke passes through each point of an (..., 2) array."""
        found = np.zeros(points.shape[:-1], bool)
        found.ravel()[self.find(points.reshape(-1, 2), slack)[0]] = True
        return found
