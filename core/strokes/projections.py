"""Which views have a stroke where a point in space projects."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..geometry.arrays import Bools, Floats, Ints
from ..geometry.probes import THREE_PLACES
from ..model.drawing import Drawing
from ..model.stroke import Stroke
from .buckets import StrokeBuckets


class Projections:
    """A drawing's strokes, or some others for each of its views. Points are (..., 3)."""

    def __init__(
        self, drawing: Drawing, reach: float, strokes: Sequence[Sequence[Stroke]] | None = None
    ) -> None:
        self.views = drawing.views
        self._buckets = [
            StrokeBuckets(strokes[k] if strokes else view.strokes, drawing.size[view.across], reach)
            for k, view in enumerate(self.views)
        ]

    def in_view(self, view: int, points: Floats, slack: Floats | float = 0.0) -> Bools:
        """Whether one view has a stroke at each point."""
        return self._buckets[view].drawn(points[..., self.views[view].across], slack)

    def in_all(self, points: Floats) -> Bools:
        """Whether every view has a stroke at each point."""
        found = np.ones(points.shape[:-1], bool)
        for view in range(len(self.views)):
            found[found] = self.in_view(view, points[found])
        return found

    def along(self, ends: Floats) -> Bools:
        """Whether every view draws each of (n, 2, 3) straight lines, tested at three places."""
        found = np.ones(len(ends), bool)
        for share in np.roll(THREE_PLACES, -1):
            if found.any():
                found[found] = self.in_all(ends[found, 0] * (1 - share) + ends[found, 1] * share)
        return found

    def count(self, points: Floats) -> Ints:
        """How many views have a stroke at each point."""
        return np.sum([self.in_view(view, points) for view in range(len(self.views))], axis=0)
