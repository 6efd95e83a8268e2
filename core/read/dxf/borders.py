"""A model space in which several sheets lie side by side, each within a border of its own."""

from __future__ import annotations

from dataclasses import replace
from itertools import compress

import numpy as np
import shapely

from ...geometry.arrays import Floats
from ...model.sheet import Sheet
from ...model.tolerances import SLOPPY
from ...strokes.islands import Island, find_islands, reading_order
from ...strokes.measures import boxes_of, diagonal_of, inside, shapes_of

LEAST_TITLES = 3  # texts with words that a border holds
LEAST_SHARE = 0.9  # of the lines' length lies within the borders; of each border is drawn


def bordered_sheets(sheet: Sheet) -> list[Sheet]:
    """The sheets in reading order; or the whole, if it has no two borders."""
    words = [each.point for each in sheet.labels if sum(map(str.isalpha, each.text)) > 1]
    strokes = [stroke for own in (sheet.strokes, *sheet.marks.values()) for stroke in own]
    if len(words) < 2 * LEAST_TITLES or not sheet.strokes:
        return [sheet]
    islands = find_islands(strokes, boxes_of(strokes), 0.0)
    titled = [each for each in islands if inside(np.array(words), each.box).sum() >= LEAST_TITLES]
    bordered = list(filter(_has_border, titled)) if len(titled) > 1 else []
    share = sum(each.length for each in bordered) / sum(each.length for each in islands)
    if len(bordered) < 2 or share < LEAST_SHARE:
        return [sheet]
    return [_within(sheet, each.box) for each in reading_order(bordered)]


def _has_border(island: Island) -> bool:
    rim = shapely.box(*island.box.ravel()).boundary
    lines = shapely.multilinestrings(shapes_of(island.strokes))
    return bool(
        (lines & rim.buffer(SLOPPY * diagonal_of(island.box))).length > LEAST_SHARE * rim.length
    )


def _within(sheet: Sheet, box: Floats) -> Sheet:
    room = box + 1e-6 * diagonal_of(box) * np.array([[-1], [1]])

    def holds(points: Floats | None) -> bool:
        return points is None or bool(inside(points.reshape(-1, 2)[:1], room).all())

    own = np.array([holds(stroke.points) for stroke in sheet.strokes])
    return replace(
        sheet,
        strokes=tuple(compress(sheet.strokes, own)),
        widths=sheet.widths[own],
        colours=None if sheet.colours is None else sheet.colours[own],
        labels=tuple(each for each in sheet.labels if holds(each.point)),
        dimensions=tuple(each for each in sheet.dimensions if holds(each.ends)),
        fills=tuple(filter(holds, sheet.fills)),
        hatches=tuple(rings for rings in sheet.hatches if all(map(holds, rings))),
        marks={
            role: tuple(s for s in each if holds(s.points)) for role, each in sheet.marks.items()
        },
        leaders=tuple(each for each in sheet.leaders if holds(each.tip)),
        statements=tuple(each for each in sheet.statements if holds(each.points)),
    )
