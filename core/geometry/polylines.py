"""Lengths along polylines, and the nearest points on them."""

from __future__ import annotations

import numpy as np

from .arrays import Floats, dot, following, norm, preceding


def places_of(line: Floats) -> Floats:
    """(n,) the arc length at each point of a polyline."""
    return np.append(0, norm(np.diff(line, axis=0)).cumsum())


def points_at(line: Floats, places: Floats) -> Floats:
    """(m, k) the points at (m,) lengths along an (n, k) polyline."""
    own = places_of(line)
    return np.array([np.interp(places, own, column) for column in line.T]).T


def nearest_on(line: Floats, points: Floats) -> tuple[Floats, Floats]:
    """For each of (m, k) points, its distance from a polyline, and the arc length at its foot."""
    steps, offsets = np.diff(line, axis=0), points[:, None] - line[:-1]
    squares = dot(steps, steps)
    shares = np.clip(dot(offsets, steps) / np.maximum(squares, 1e-300), 0, 1)
    apart = norm(offsets - shares[..., None] * steps)
    rows, k, lengths = np.arange(len(points)), apart.argmin(1), np.sqrt(squares)
    return apart[rows, k], lengths.cumsum()[k] - (1 - shares[rows, k]) * lengths[k]


def without_loops(line: Floats, ways: Floats, closed: bool) -> Floats:
    """An offset polyline with each loop collapsed to the point where it crosses itself.

    A loop runs against `ways`, the (n, 3) tangents of the line that it is offset from.
    """
    count, steps, found = len(line), following(line) - line, line.copy()
    back = dot(steps, ways + following(ways)) < 0
    back[-1] &= closed
    for first in np.flatnonzero(back & ~preceding(back)).tolist():
        i, j = first - 1, first + int(np.roll(back, -first).argmin())
        while j - i < count - 1 and (closed or (i >= 0 and j < count - 1)):
            before, after, gap = steps[i], steps[j % count], line[j % count] - line[i]
            (s, t), *_ = np.linalg.lstsq(np.array([before, -after]).T, gap, rcond=1e-3)
            if s >= 0 and t <= 1:
                if s <= 1 and t >= 0:
                    found[np.arange(i + 1, j + 1) % count] = line[i] + s * before
                break
            i, j = i - (s < 0), j + (t > 1)
    return found
