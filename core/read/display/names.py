"""Overruling the name of a layer or group, where it would discard a view of the part."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from ...geometry.arrays import Bools, Floats, components
from ...model.sheet import THIN
from ...model.stroke import Stroke
from ...strokes.measures import (
    box_around,
    boxes_of,
    diagonal_of,
    group_boxes,
    lengths_of,
    shapes_of,
)
from ..limits import LONGEST_NAME
from .items import EDGES, Hint, Item

# These were tuned on sample drawings.
TOUCH_TOLERANCE = 1e-4  # of the drawing's diagonal, between strokes that touch
SMALLEST_VIEW = 0.05  # of the drawing's diagonal
CLOSED_LENGTH_SHARE = 0.6  # of a view's length, at least, is in strokes joined at both ends
MOST_JUDGED_STROKES = 3000  # a layer is judged by its longest so many strokes


def with_names_checked(items: list[Item], notes: list[str]) -> list[Item]:
    """The items, without the hints that would discard a view or leave no outline at all."""
    solid: dict[Hint | None, list[Stroke]] = defaultdict(list)
    for item in items:
        if item.is_stroke and item.style == "visible":
            solid[item.hint].append(item.thing)
    plain = solid.pop(None, [])
    if not solid:
        return items
    diagonal = diagonal_of(box_around(boxes_of(plain + [s for v in solid.values() for s in v])))
    named = {
        hint: figures
        for hint, strokes in solid.items()
        if hint and hint.style not in (*EDGES, THIN) and len(figures := _figures(strokes, diagonal))
    }
    wrong: set[Hint | None] = set()
    if named:
        known = _figures(plain, diagonal)
        has_own = _aligned(known, known, diagonal).any()
        others = known if has_own else np.vstack([known, *named.values()])
        for hint, figures in named.items():
            apart = ~_within(figures, known[_aligned(known, known, diagonal).any(1)]).any(1)
            if _aligned(figures[apart], others, diagonal).any():
                wrong.add(hint)
    if not plain and not wrong:
        wrong.add(max(solid, key=lambda hint: lengths_of(solid[hint]).sum()))
    for name, style in sorted(hint for hint in wrong if hint):
        name = name[:LONGEST_NAME]
        notes.append(f"'{name}' is named like {style}, but looks like the part and was read.")
    return [item._replace(hint=None) if item.hint in wrong else item for item in items]


def has_views(strokes: Sequence[Stroke]) -> bool:
    """Whether two closed figures line up as views do."""
    if not strokes:
        return False
    diagonal = diagonal_of(box_around(boxes_of(strokes)))
    figures = _figures(strokes, diagonal)
    return bool(_aligned(figures, figures, diagonal).any())


def _figures(strokes: Sequence[Stroke], diagonal: float) -> Floats:
    """(n, 2, 2) the boxes of the large, closed groups of touching strokes."""
    if not strokes:
        return np.empty((0, 2, 2))
    strokes = [strokes[n] for n in np.argsort(-lengths_of(strokes))[:MOST_JUDGED_STROKES]]
    shapes, lengths = shapes_of(strokes), lengths_of(strokes)
    tips = shapely.points(np.array([stroke.points[[0, -1]] for stroke in strokes]).reshape(-1, 2))
    tip, other = shapely.STRtree(shapes).query(tips, "dwithin", TOUCH_TOLERANCE * diagonal)
    held = np.bincount(tip[other != tip // 2], minlength=len(tips)).reshape(-1, 2).all(1)
    held |= shapely.dwithin(tips[::2], tips[1::2], TOUCH_TOLERANCE * diagonal)
    label = np.unique(components(len(strokes), tip // 2, other), return_inverse=True)[1]
    boxes = group_boxes(boxes_of(strokes), label)
    closed = np.bincount(label, lengths * held) > CLOSED_LENGTH_SHARE * np.bincount(label, lengths)
    sizes = np.ptp(boxes, axis=1)
    return boxes[closed & (sizes.max(1) > SMALLEST_VIEW * diagonal) & sizes.all(1)]


def _aligned(first: Floats, second: Floats, diagonal: float) -> Bools:
    """(n, m) which boxes have the same span one way, and stand apart the other way."""
    a, b = first[:, None], second[None]
    level = (np.abs(a - b) < 10 * TOUCH_TOLERANCE * diagonal).all(2)
    apart = (a[:, :, 0] > b[:, :, 1]) | (b[:, :, 0] > a[:, :, 1])
    return (level & apart[..., ::-1]).any(2)


def _within(first: Floats, second: Floats) -> Bools:
    """(n, m) whether the middle of each first box lies in each second box."""
    middles = first.mean(1)[:, None]
    return ((middles > second[:, 0]) & (middles < second[:, 1])).all(2)
