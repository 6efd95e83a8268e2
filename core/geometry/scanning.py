"""The pixels that triangles and segments cover."""

from __future__ import annotations

import numpy as np

from .arrays import Floats, Ints, runs


def scan(corners: Floats, rows: int) -> tuple[Ints, Ints, Ints, Ints]:
    """The runs of pixels in (n, 3, 2) triangles, as (triangle, y, first x, count).

    Only those from row 0 up to `rows` are given.
    """
    order = np.argsort(corners[..., 1], axis=1)
    low, middle, high = corners[np.arange(len(corners)), order.T]
    # Each triangle is two halves, each of which has one side on its longest edge.
    sides = np.concatenate([(low, middle, low, high), (middle, high, low, high)], axis=1)
    first, last = np.ceil(sides[:2, :, 1] - 0.5).clip(0, rows).astype(int)
    half, y = runs(first, last - first)
    steps = sides[1::2] - sides[::2]
    slopes = steps[..., 0] / np.maximum(steps[..., 1], 1e-9)
    starts = sides[::2, :, 0] + slopes * (0.5 - sides[::2, :, 1]) - 0.5
    a, b = (np.ceil(start[half] + slope[half] * y) for start, slope in zip(starts, slopes))
    kept = np.flatnonzero(a != b)
    a, b = a[kept].astype(int), b[kept].astype(int)
    return half[kept] % max(len(corners), 1), y[kept], np.minimum(a, b), np.abs(a - b)


def points_along(ends: Floats) -> tuple[Ints, Floats]:
    """Points on (n, 2, k) segments, about a pixel apart in x and y, as (which segment, point)."""
    steps = ends[:, 1] - ends[:, 0]
    counts = np.maximum(np.abs(steps[:, 0]), np.abs(steps[:, 1])).astype(int) + 1
    which, index = runs(0 * counts, counts)
    return which, ends[which, 0] + ((index + 0.5) / counts[which])[:, None] * steps[which]


def crossings(edges: Floats, columns: int) -> tuple[Ints, Floats]:
    """Where (n, 2, 2) edges cross the middles of the first pixel columns, as sorted (x, y)."""
    first, last = np.ceil(np.sort(edges[..., 0], axis=1).T - 0.5).clip(0, columns).astype(int)
    which, x = runs(first, last - first)
    (x0, y0), (x1, y1) = edges[which].transpose(1, 2, 0)
    y = y0 + (x + 0.5 - x0) * (y1 - y0) / (x1 - x0)
    order = np.lexsort((y, x))
    return x[order], y[order]
