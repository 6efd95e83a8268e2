"""Lengths along polylines, and the nearest points on them."""

from __future__ import annotations

import numpy as np

from .arrays import Floats, dot, norm


def places_of(line: Floats) -> Floats:
    """(n,) how far along a polyline each of its points lies."""
    return np.append(0, norm(np.diff(line, axis=0)).cumsum())


def points_at(line: Floats, places: Floats) -> Floats:
    """(m, k) the points at (m,) lengths along an (n, k) polyline."""
    own = places_of(line)
    return np.array([np.interp(places, own, column) for column in line.T]).T


def nearest_on(line: Floats, points: Floats) -> tuple[Floats, Floats]:
    """For each of (m, k) points, its distance from a polyline, and how far along that it lies."""
    steps, offsets = np.diff(line, axis=0), points[:, None] - line[:-1]
    squares = dot(steps, steps)
    shares = np.clip(dot(offsets, steps) / np.maximum(squares, 1e-300), 0, 1)
    apart = norm(offsets - shares[..., None] * steps)
    rows, k, lengths = np.arange(len(points)), apart.argmin(1), np.sqrt(squares)
    return apart[rows, k], lengths.cumsum()[k] - (1 - shares[rows, k]) * lengths[k]
