"""Grade faults by distance, so that a nearly right feature costs less than none."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ..geometry.arrays import Floats
from ..geometry.probes import THREE_PLACES
from ..model.drawing import Drawing
from ..model.stroke import Stroke
from ..strokes.buckets import along_each
from ..strokes.measures import shapes_of
from .lines import Fault

# A misplaced line is two faults: a missing line and an extra one. So each must weigh under a half.
LEAST_WEIGHT = 0.25


def severity(faults: Sequence[Fault], drawing: Drawing) -> float:
    """The mean weight of the faults, by length. It is 1 unless some lines are a little off."""
    whole, excused = sum(fault.stroke.length for fault in faults), 0.0
    for view in drawing.views:
        missing, extra = (
            [fault.stroke for fault in faults if (fault.kind, fault.view) == (kind, view.name)]
            for kind in ("missing", "extra")
        )
        for own, others in ((missing, extra), (extra, missing)) if missing and extra else ():
            nearness = 1 - _gaps(own, others, far := drawing.tolerances.dash) / far
            excused += (1 - LEAST_WEIGHT) * float(nearness @ [stroke.length for stroke in own])
    return 1 - excused / whole if whole else 1.0


def _gaps(strokes: Sequence[Stroke], others: Sequence[Stroke], far: float) -> Floats:
    """(n,) how far each stroke strays from the others at most, up to `far`."""
    owners = np.arange(len(strokes)).repeat(len(THREE_PLACES))
    points = shapely.points(along_each(strokes, owners, np.tile(THREE_PLACES, len(strokes)))[0])
    (near, _), apart = shapely.STRtree(shapes_of(others)).query_nearest(points, far, True)
    gaps = np.full(len(owners), far)
    gaps[near] = apart
    return gaps.reshape(len(strokes), -1).max(1)
