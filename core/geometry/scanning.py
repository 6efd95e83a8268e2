"""The pixels that triangles and segments cover."""

from __future__ import annotations

import numpy as np

from .arrays import Floats, Ints, cross, dot, runs

FAR = -1e9  # the nearness of a pixel that shows nothing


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


def depth_buffer(corners: Floats, shape: tuple[int, int]) -> Floats:
    """For each pixel, the nearness of the nearest of (m, 3, 3) triangles in (u, v, nearness)."""
    normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    flat = np.abs(normals[:, 2]) > 1e-9
    corners, slopes = corners[flat], -normals[flat, :2] / normals[flat, 2:]
    base = corners[:, 0, 2] - dot(slopes, corners[:, 0, :2] - 0.5)
    triangle, u, first, counts = scan(corners[..., 1::-1], shape[0])
    last, first = (first + counts).clip(0, shape[1]), first.clip(0, shape[1])
    counts = last - first
    starts = u * shape[1] + first
    pixels = np.arange(counts.sum()) + (starts - counts.cumsum() + counts).repeat(counts)
    along, rise = slopes[triangle].T
    if np.abs(rise).max(initial=0) > 1e-5:
        depths = (base[triangle] + (along - rise * shape[1]) * u).repeat(counts)
        depths = (depths + rise.repeat(counts) * pixels).astype(np.float32)
    else:
        depths = (base[triangle] + along * u).astype(np.float32).repeat(counts)
    nearest = np.full(shape[0] * shape[1], FAR, np.float32)
    np.maximum.at(nearest, pixels, depths)
    return nearest.reshape(shape)


def dilated(pixels: Floats, pick: np.ufunc = np.logical_or) -> Floats:
    """Each pixel combined with its eight neighbours."""
    wide = pixels.copy()
    pick(wide[1:], pixels[:-1], out=wide[1:])
    pick(wide[:-1], pixels[1:], out=wide[:-1])
    wider = wide.copy()
    pick(wider[:, 1:], wide[:, :-1], out=wider[:, 1:])
    pick(wider[:, :-1], wide[:, 1:], out=wider[:, :-1])
    return wider
