"""A view's strokes, cut into straight segments."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...geometry.arrays import Bools, Floats, Ints
from ...model.stroke import Stroke
from .spans import lengths_of


@dataclass(frozen=True, eq=False)
class Segments:
    """The strokes of a view, as segments."""

    strokes: Sequence[Stroke]
    ends: Floats  # (k, 2, 2)
    owners: Ints  # (k,) into `strokes`, rising
    hidden: Bools  # (k,)
    slack: Floats  # (k,)

    @staticmethod
    def of(strokes: Sequence[Stroke]) -> Segments:
        """Cut the strokes at their points."""
        points = np.concatenate([np.zeros((0, 2)), *(stroke.points for stroke in strokes)])
        owners = np.repeat(np.arange(len(strokes)), [len(stroke.points) for stroke in strokes])
        ends = np.stack([points[:-1], points[1:]], axis=1)
        joined = (owners[:-1] == owners[1:]) & (lengths_of(ends) > 0)
        owners = owners[1:][joined]
        hidden = np.array([stroke.hidden for stroke in strokes], bool)
        slack = np.array([stroke.slack for stroke in strokes], float)
        return Segments(strokes, ends[joined], owners, hidden[owners], slack[owners])
