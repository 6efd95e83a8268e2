"""Bitmaps on a vector sheet: a scan of the whole, shaded views, or mere decoration."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..errors import MissingLibrary
from ..geometry.arrays import Floats, Ints
from ..model.clock import Clock
from ..model.sheet import Sheet
from ..strokes.measures import (
    UPRIGHT_SLOPE,
    box_around,
    boxes_of,
    diagonal_of,
    ends_of,
    inside,
    lengths_of,
)
from .optional import picture_libraries
from .styles import LEAST_PEN_RATIO

MOST_STROKES_ON_SCAN = 30  # a scan may have a border, a stamp or remarks over it; tuned
SCAN_SHARE = 0.6  # of the drawn area, that a scan covers at least; tuned
ALIGNMENT_TOLERANCE = 0.02  # of a bitmap's size, between the extents of two views; tuned
SMALLEST_VIEW_SHARE = 0.03  # of the sheet's diagonal: a smaller bitmap is no view; tuned
LEAST_LEVEL_SHARE = 0.05  # of its straight lines: a picture with less is seen from a corner


@dataclass(frozen=True, eq=False)
class Inset:
    """A bitmap, or several that touch."""

    box: Floats  # (2, 2) lowest and highest corner on the sheet
    pixels: Callable[[], Ints]  # gives (rows, columns) uint8 grey that fills the box


def is_scan(sheet: Sheet, insets: Sequence[Inset]) -> bool:
    """Whether the bitmaps are the drawing, with few or no strokes beside them."""
    if not insets or len(sheet.strokes) > MOST_STROKES_ON_SCAN or len(sheet.fills) > 1:
        return False
    if not sheet.strokes:
        return True
    boxes = np.array([inset.box for inset in insets])
    everything = box_around(np.vstack([boxes, boxes_of(sheet.strokes)]))
    return bool(
        np.ptp(boxes, axis=1).prod(1).max() > SCAN_SHARE * np.ptp(everything, axis=0).prod()
    )


def with_shaded_views(sheet: Sheet, insets: Sequence[Inset], clock: Clock) -> Sheet:
    """The sheet plus the traced lines of bitmaps that are views, but not logos or pictorials."""
    if not insets or not sheet.strokes:
        return sheet
    least = SMALLEST_VIEW_SHARE * diagonal_of(box_around(boxes_of(sheet.strokes)))
    insets = [inset for inset in insets if diagonal_of(inset.box) > least]
    views = [each for each in insets if _is_in_line(each, insets) or _is_dimensioned(each, sheet)]
    try:
        with picture_libraries("Reading the shaded views"):
            traced = [_traced(view, sheet, clock) for view in views]
    except MissingLibrary as error:
        return replace(sheet, doubts=(*sheet.doubts, f"{error}"))
    width = _outline_pen(sheet, views)
    for more in filter(None, traced):
        sheet = _with_strokes(sheet, more, width)
    return sheet


def _traced(view: Inset, sheet: Sheet, clock: Clock) -> Sheet | None:
    from .raster.shading import trace_shaded

    grey, ((left, _), (_, top)) = view.pixels(), view.box
    pitch = np.ptp(view.box[:, 0]) / grey.shape[1]
    return trace_shaded(grey, np.array([[pitch, 0, left], [0, -pitch, top]]), sheet, clock)


def _is_in_line(inset: Inset, insets: Sequence[Inset]) -> bool:
    reach = ALIGNMENT_TOLERANCE * np.ptp(inset.box, axis=0).max()
    others = (other.box for other in insets if other is not inset)
    return any((np.abs(box - inset.box) < reach).all(0).any() for box in others)


def _is_dimensioned(inset: Inset, sheet: Sheet) -> bool:
    """Whether two extension lines lead from a bitmap to arrowheads."""
    ends = ends_of([stroke for stroke in sheet.strokes if stroke.kind == "line"])
    reach = ALIGNMENT_TOLERANCE * np.ptp(inset.box, axis=0).max()
    within = inside(ends.reshape(-1, 2), inset.box + [[-reach], [reach]]).reshape(-1, 2)
    spans = np.abs(ends[:, 1] - ends[:, 0])
    leaving = ends[(within.sum(1) == 1) & (spans.min(1) < 0.01 * spans.max(1))]
    tips = [shapely.multipoints(fill) for fill in sheet.fills if len(fill) < 6]
    found = shapely.STRtree(tips).query(shapely.linestrings(leaving), "dwithin", reach / 10)
    return len(set(found[0])) > 1


def _is_pictorial(traced: Sheet) -> bool:
    """Whether a picture is mostly straight lines, and hardly any of them are level."""
    steps = np.abs(np.diff(ends_of([s for s in traced.strokes if s.kind == "line"]), axis=1)[:, 0])
    lengths, level = np.hypot(*steps.T), steps[:, 1] < UPRIGHT_SLOPE * steps[:, 0]
    upright = steps[:, 0] < UPRIGHT_SLOPE * steps[:, 1]
    straight = lengths.sum() > lengths_of(traced.strokes).sum() / 3
    return bool(
        straight
        and lengths[level].sum() < LEAST_LEVEL_SHARE * lengths.sum() < lengths[upright].sum()
    )


def _outline_pen(sheet: Sheet, views: Sequence[Inset]) -> float:
    """The width of the outlines that are drawn over the views, or one that would suit them."""
    if not sheet.widths.any():
        return 0.0
    thicker = LEAST_PEN_RATIO * float(sheet.widths[sheet.widths > 0].min())
    middles = boxes_of(sheet.strokes).mean(1)
    over = np.any([np.zeros(len(middles), bool), *(inside(middles, v.box) for v in views)], axis=0)
    widths = sheet.widths[over & (sheet.widths > 0.95 * thicker)]
    return float(np.quantile(widths, 0.5, method="lower")) if len(widths) > 3 else thicker


def _with_strokes(sheet: Sheet, more: Sheet, width: float) -> Sheet:
    """The sheet plus the strokes of `more`, in a pen of the given width."""
    count = len(more.strokes)
    if not count or _is_pictorial(more):
        return sheet
    return replace(
        sheet,
        strokes=(*sheet.strokes, *more.strokes),
        widths=np.r_[sheet.widths, np.full(count, width)],
        colours=None if sheet.colours is None else np.r_[sheet.colours, np.zeros(count, int)],
        traced=True,
        set_aside=dict(Counter(sheet.set_aside) - Counter(images=1)),
        shaded=(*sheet.shaded, box_around(boxes_of(more.strokes))),
    )
