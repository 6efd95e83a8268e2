"""Broken views: a long part drawn short, whose true length is in the dimension across it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...geometry.arrays import Floats
from ...model.drawing import Break
from ...model.facts import Dimension
from ...model.sheet import BREAK, Sheet
from ...model.stroke import Stroke
from ...strokes.maps import moved
from ...strokes.measures import boxes_of

LEAST_SHORTENING = 1.05  # a broken view's stated length over its drawn length
WIDEST_GAP = 0.25  # of the drawn length
MOST_LINES = 1000


def unbroken(sheet: Sheet, ratio: float, reach: float) -> tuple[Sheet, tuple[Break, ...]]:
    """The sheet with each broken view stretched to its true length, and the breaks."""
    breaks: list[Break] = []
    for number in np.argsort([dimension.drawn for dimension in sheet.dimensions]):
        dimension = sheet.dimensions[number]
        if dimension.ends is None or dimension.stated * ratio < LEAST_SHORTENING * dimension.drawn:
            continue
        axis = int(np.ptp(dimension.ends, axis=0).argmax())
        if len(gaps := _gaps(sheet.strokes, dimension, axis, reach)):
            added = dimension.stated * ratio - dimension.drawn
            breaks.append(Break(axis, float(gaps[:, :2].mean()), added))
            sheet = stretched(_bridged(sheet, gaps, axis, reach), breaks[-1])
    return sheet, tuple(breaks)


def _gaps(strokes: Sequence[Stroke], dimension: Dimension, axis: int, reach: float) -> Floats:
    """(n, 3) start, end and level of the gaps that interrupt every line at one place."""
    assert dimension.ends is not None
    low, high = np.sort(dimension.ends[:, axis])
    boxes = boxes_of(strokes)[..., [axis, 1 - axis]]
    boxes = boxes[(boxes[:, 0, 0] > low - reach) & (boxes[:, 1, 0] < high + reach)]
    lines = boxes[(np.ptp(boxes[..., 1], axis=1) < reach) & (np.ptp(boxes[..., 0], axis=1) > reach)]
    start, end, level = lines[:MOST_LINES].reshape(-1, 4).T[[0, 2, 1]]
    width = start - end[:, None]
    facing = (np.abs(level - level[:, None]) < reach) & (width > reach)
    a, b = np.nonzero(facing & (width < WIDEST_GAP * (high - low)))
    gaps = np.c_[end[a], start[b], level[a]]
    for middle in gaps[np.argsort(gaps[:, 1] - gaps[:, 0]), :2].mean(1):
        own = gaps[(gaps[:, 0] < middle) & (gaps[:, 1] > middle)]
        own = own[own[:, 1] - own[:, 0] < 2 * (own[:, 1] - own[:, 0]).min(initial=np.inf)]
        nearest = own[np.argsort(np.abs(own[:, 2] - dimension.ends[0, 1 - axis]))[:2], 2]
        between = (level > nearest.min() - reach) & (level < nearest.max() + reach)
        if np.ptp(nearest) > reach and not (between & (start < middle) & (end > middle)).any():
            return own
    return gaps[:0]


def _bridged(sheet: Sheet, gaps: Floats, axis: int, reach: float) -> Sheet:
    """The sheet with lines across the gaps, in place of the break lines beside them."""
    boxes, width = boxes_of(sheet.strokes), float(np.median(gaps[:, 1] - gaps[:, 0]))
    low, high = gaps[:, [0, 2]].min(0) - width, gaps[:, [1, 2]].max(0) + width
    local = boxes[..., [axis, 1 - axis]]
    within = (local[:, 0, 0] > low[0]) & (local[:, 1, 0] < high[0])
    within &= (local[:, 1, 1] > low[1]) & (local[:, 0, 1] < high[1])
    bridges, pens = [], []
    for start, end, level in gaps:
        before = int(np.abs(local[:, 1] - (start, level)).sum(1).argmin())
        ends = np.array([(start, level), (end, level)])[:, [axis, 1 - axis]]
        bridges.append(Stroke.line(ends[0], ends[1], sheet.strokes[before].hidden))
        pens.append(before)
    within &= np.ptp(local[..., 1], axis=1) > reach
    kept, lines = np.flatnonzero(~within), [sheet.strokes[k] for k in np.flatnonzero(within)]
    return replace(
        sheet,
        strokes=(*(sheet.strokes[k] for k in kept), *bridges),
        widths=sheet.widths[[*kept, *pens]],
        colours=None,
        marks={**sheet.marks, BREAK: (*sheet.marks.get(BREAK, ()), *lines)},
    )


def stretched(sheet: Sheet, gap: Break) -> Sheet:
    """The sheet with everything beyond a gap shifted by the gap's length."""

    def stroke(old: Stroke) -> Stroke:
        if old.kind != "arc":
            return replace(old, points=gap.stretched(old.points))
        centre = np.array(old.centre)
        return moved(old, np.c_[np.eye(2), gap.stretched(centre) - centre])

    def dimension(old: Dimension) -> Dimension:
        if old.ends is None:
            return old
        ends = gap.stretched(old.ends)
        return replace(old, ends=ends, drawn=float(np.linalg.norm(ends[1] - ends[0])))

    return replace(
        sheet,
        strokes=tuple(map(stroke, sheet.strokes)),
        marks={role: tuple(map(stroke, strokes)) for role, strokes in sheet.marks.items()},
        labels=tuple(replace(x, point=gap.stretched(x.point)) for x in sheet.labels),
        leaders=tuple(replace(x, tip=gap.stretched(x.tip)) for x in sheet.leaders),
        dimensions=tuple(map(dimension, sheet.dimensions)),
        hatches=tuple(tuple(map(gap.stretched, rings)) for rings in sheet.hatches),
        statements=tuple(replace(x, points=gap.stretched(x.points)) for x in sheet.statements),
    )
