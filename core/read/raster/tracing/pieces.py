"""A path as the fewest lines and arcs that follow it."""

from __future__ import annotations

import cv2
import numpy as np

from ....geometry.arrays import Floats, Ints

# These were tuned on sample drawings.
SCATTER = 0.07  # pen widths by which the middle of a clean line wanders
LINE_COST, ARC_COST = 5.0, 9.0  # of one piece, in squared scatters along one pen width
MOST_CUTS = 160  # places at which a path may be cut
SHORTEST_PIECE = 1.3  # pen widths: a shorter piece is the rounding of a corner


def split(path: Floats, pen: float) -> list[tuple[Floats, bool]]:
    """The points of each piece, and whether it is curved."""
    cuts = _cuts(path, pen)
    straight, curved = _errors(path, cuts)
    unit_cost = (SCATTER * pen) ** 2 * pen
    straight, curved = straight / unit_cost + LINE_COST, curved / unit_cost + ARC_COST
    costs = np.minimum(straight, curved)
    best, before = np.zeros(len(cuts)), np.zeros(len(cuts), int)
    for stop in range(1, len(cuts)):
        totals = best[:stop] + costs[:stop, stop]
        before[stop] = totals.argmin()
        best[stop] = totals[before[stop]]
    found, stop = [], len(cuts) - 1
    while stop:
        start = before[stop]
        points = path[cuts[start] : cuts[stop]]
        if len(points) > 2 and np.hypot(*np.ptp(points, axis=0)) > SHORTEST_PIECE * pen:
            found.append((points, bool(curved[start, stop] < straight[start, stop])))
        stop = start
    return found


def _cuts(path: Floats, pen: float) -> Ints:
    """The indices before which a piece may start, and the path's length."""
    points = path.astype(np.float32)
    keys = points.view(np.int64).ravel()
    sag = 0.04 * pen
    while len(corners := cv2.approxPolyDP(points, sag, False)) > MOST_CUTS / 2:
        sag *= 1.5
        if sag > 0.3 * pen:
            break
    places = np.flatnonzero(np.isin(keys, corners.view(np.int64)))
    return np.unique(np.r_[0, places, places + 1, len(path)])[:: 1 + len(places) // 400]


def _errors(path: Floats, cuts: Ints) -> tuple[Floats, Floats]:
    """(cuts, cuts) the squared distances from the best line and circle, from each cut to each."""
    x, y = (path - path.mean(0)).T
    z = x * x + y * y
    terms = np.array([np.ones(len(x)), x, y, z, x * x, x * y, y * y, x * z, y * z, z * z])
    sums = np.c_[np.zeros(len(terms)), terms.cumsum(1)][:, cuts]
    n, x, y, z, xx, xy, yy, xz, yz, zz = sums[:, None] - sums[:, :, None]
    n = np.maximum(n, 1)
    xx, xy, yy = xx - x * x / n, xy - x * y / n, yy - y * y / n
    xz, yz, zz = xz - x * z / n, yz - y * z / n, zz - z * z / n
    straight = ((xx + yy) / 2 - np.hypot((xx - yy) / 2, xy)).clip(0)
    determinant = np.maximum(xx * yy - xy * xy, 1e-9)
    a, b = (xz * yy - yz * xy) / determinant, (yz * xx - xz * xy) / determinant
    squared = (a / 2 - x / n) ** 2 + (b / 2 - y / n) ** 2 + (xx + yy) / n
    curved = np.abs(zz - a * xz - b * yz) / np.maximum(4 * squared, 1e-9)
    return straight, np.where(n > 5, curved, np.inf)
