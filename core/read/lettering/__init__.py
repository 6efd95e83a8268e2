"""Text that a file holds only as pixels or outlines.

Importing this package loads none of the optional libraries.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import compress

import numpy as np
import shapely
import shapely.affinity

from ...errors import MissingLibrary
from ...geometry.arrays import Bools, Floats, Ints
from ...model.clock import Clock
from ...model.sheet import Label, Sheet
from ...notation.lengths import stated_length
from ...strokes.fitting import corners_of
from ...strokes.measures import boxes_of, diagonal_of
from ..optional import picture_libraries

# These were tuned on sample drawings.
LARGEST_LETTER_SHARE = 0.025  # of the page's diagonal
LEAST_LETTERS = 8
LETTER_PIXELS = 18  # the height at which the usual letter is rendered
MOST_PAGE_PIXELS = 24_000_000  # in the rendered page


def with_outlines_read(
    sheet: Sheet, paper: Floats, render: Callable[[float], Ints], clock: Clock
) -> Sheet:
    """The sheet with labels in place of drawn letters, unless its figures are text already.

    `render` gives the (2, 2) box of the `paper` in grey, at so many pixels to the unit.
    """
    if any(stated_length(label.text) for label in sheet.labels):
        return sheet
    sizes = _letter_sizes(sheet, LARGEST_LETTER_SHARE * diagonal_of(paper))
    if len(sizes) < LEAST_LETTERS:
        return sheet
    extent = np.ptp(paper, axis=0)
    try:
        with picture_libraries("Reading letters that were saved as outlines"):
            from ..raster.layers import layers_of
            from .rows import MARGIN, find_rows
            from .words import find_words

            zoom = min(LETTER_PIXELS / np.median(sizes), np.sqrt(MOST_PAGE_PIXELS / extent.prod()))
            ink = 255 - render(float(zoom))
            layers = layers_of(ink, clock)
            found = find_words(ink, layers, find_rows(layers), clock)
    except MissingLibrary as error:
        return replace(sheet, notes=(*sheet.notes, str(error)))
    pitch = extent[0] / ink.shape[1]
    to_sheet = np.array([[pitch, 0, paper[0, 0] + pitch / 2], [0, -pitch, paper[1, 1] - pitch / 2]])
    return with_letters_replaced(sheet, [words.label(to_sheet) for words in found], MARGIN)


def _letter_sizes(sheet: Sheet, largest: float) -> Floats:
    """The sizes of the small fills that are no arrowheads, and of small strokes with corners."""
    shapes = [fill for fill in sheet.fills if len(fill) > 8]
    shapes += [s.points for s in sheet.strokes if s.kind == "curve" and len(corners_of(s.points))]
    sizes = np.array([np.ptp(points, axis=0).max() for points in shapes])
    return sizes[(sizes > 0) & (sizes < largest)]


def _area(label: Label) -> shapely.Polygon:
    half = np.array([label.width, label.height]) / 2
    level = shapely.box(*(label.point - half), *(label.point + half))
    return shapely.affinity.rotate(level, label.angle, use_radians=True)


def with_letters_replaced(sheet: Sheet, labels: list[Label], margin: float = 0.0) -> Sheet:
    """The sheet with further labels, and without the strokes and fills within them.

    Letters may overhang their label by a `margin`, in its heights. A label that lies over the
    sheet's own text is left out.
    """
    known = shapely.multipoints([label.point for label in sheet.labels] or np.empty((0, 2)))
    labels = [label for label in labels if not _area(label).intersects(known)]
    if not labels:
        return sheet
    areas = shapely.STRtree([_area(label).buffer(margin * label.height) for label in labels])

    def outside(boxes: Floats) -> Bools:
        corners = shapely.multipoints(boxes.reshape(-1, 2, 2))
        return ~np.isin(np.arange(len(boxes)), areas.query(corners, "within")[0])

    kept = outside(boxes_of(sheet.strokes))
    fills = outside(np.array([(fill.min(0), fill.max(0)) for fill in sheet.fills]))
    return replace(
        sheet,
        strokes=tuple(compress(sheet.strokes, kept)),
        widths=sheet.widths[kept],
        colours=None if sheet.colours is None else sheet.colours[kept],
        fills=tuple(compress(sheet.fills, fills)),
        labels=(*sheet.labels, *labels),
        set_aside=dict(Counter(sheet.set_aside) + Counter(texts=len(labels))),
    )
