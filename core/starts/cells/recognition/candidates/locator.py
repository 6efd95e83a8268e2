"""Find which of the regions that tile a rectangle holds each of many points."""

from __future__ import annotations

import numpy as np
import shapely

from .....geometry.arrays import Floats, Ints, ranks, runs

_LINES = 128  # of the grid, each way


class Locator:
    """A grid along the regions' boxes. Most of its cells lie in just one region."""

    def __init__(self, regions: Floats, boxes: Floats) -> None:
        """`regions` are (r,) prepared polygons, and `boxes` their (r, 2, 2) bounds."""
        self._regions = regions
        lines = [np.unique(boxes[..., k]) for k in (0, 1)]
        self._lines = [np.append(at[: -1 : len(at) // _LINES + 1], at[-1]) for at in lines]
        (left, right), (bottom, top) = (
            (at.searchsorted(boxes[:, 0, k], "right"), at.searchsorted(boxes[:, 1, k]) + 1)
            for k, at in enumerate(self._lines)
        )
        areas = (boxes[:, 1] - boxes[:, 0]).prod(1)
        # A region that fills its box, and that box whole cells, shares those with no other.
        fills = shapely.area(regions) > areas * (1 - 1e-12)
        fills &= max(map(len, lines)) < _LINES
        order = np.argsort(np.where(fills, 0, areas), kind="stable")
        which, index = runs(0 * order, ((right - left) * (top - bottom))[order])
        owners, self._height = order[which], len(self._lines[1]) + 1
        across, up = np.divmod(index, (top - bottom)[owners])
        cells = (left[owners] + across) * self._height + bottom[owners] + up
        counts = np.bincount(cells, minlength=(len(self._lines[0]) + 1) * self._height)
        self._first = counts.cumsum() - counts
        self._last = self._first + counts - 1
        self._owners = np.append(owners[cells.argsort(kind="stable")], -1)
        self._last[cells[fills[owners]]] = self._first[cells[fills[owners]]]
        self._first[counts == 0] = self._last[counts == 0] = -1

    def locate(self, points: Floats) -> Ints:
        """The region of each of (n, 2) points, or -1."""
        across, up = np.ascontiguousarray(points.T)
        cells = ranks(self._lines[0], across) * self._height + ranks(self._lines[1], up)
        entry, last = self._first[cells], self._last[cells]
        left = (entry < last).nonzero()[0]
        while len(left):  # a cell's last region needs no test
            tried = self._regions[self._owners[entry[left]]]
            left = left[~shapely.intersects_xy(tried, across[left], up[left])]
            entry[left] += 1
            left = left[entry[left] < last[left]]
        return self._owners[entry]
