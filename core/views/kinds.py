"""Sections, details and pictorial views: telling them from plain outside views."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from ..geometry.strokes.fitting import corners_of
from ..geometry.strokes.islands import Island
from ..geometry.strokes.measures import (
    SLOPPY,
    diagonal_of,
    inside,
    lengths_of,
    shapes_of,
    upright_share,
)
from ..model.drawing import Stroke
from ..model.sheet import Sheet

SLANTED = 0.6  # of its length: less than this of a pictorial view runs along x or y
CAPTION_REACH = 8  # letter heights: the farthest that a caption stands from its view
_CAPTION = re.compile(
    r"(?i)^(section|schnitt|coupe|断面図?|剖[视視面][图圖]?)?\s*([A-Z])\s*[-–—]\s*\2\b"
)
_DETAIL = re.compile(r"(?i)detail|einzelheit|.*(詳細|局部)|[A-Z] ?\( ?\d+ ?: ?1 ?\)")


def is_section(view: Island, others: list[Island], sheet: Sheet) -> bool:
    """Whether a view is hatched, or is the nearest one to a caption such as "A-A"."""
    if inside(np.reshape([rings[0].mean(0) for rings in sheet.hatches], (-1, 2)), view.box).any():
        return True
    return _has_caption(view, others, sheet, _CAPTION)


def is_detail(view: Island, others: list[Island], sheet: Sheet) -> bool:
    """Whether a view is captioned as an enlarged detail."""
    return _has_caption(view, others, sheet, _DETAIL)


def is_pictorial(view: Island) -> bool:
    """Whether a view is mostly slanted lines and ellipses, as one from a corner is."""
    plain = [stroke for stroke in view.strokes if stroke.kind != "arc"]
    return bool(lengths_of(plain).sum() > view.length / 2 and upright_share(plain) < SLANTED)


def _has_caption(view: Island, others: list[Island], sheet: Sheet, words: re.Pattern[str]) -> bool:
    others = [island for island in others if island.length > view.length / 20]
    for label in sheet.labels:
        if words.match(label.text):
            gaps = {
                i: np.abs(label.point - label.point.clip(*i.box)).sum() for i in [view, *others]
            }
            if (
                min(gaps, key=gaps.__getitem__) is view
                and gaps[view] < CAPTION_REACH * label.height
            ):
                return True
    return False


def closed_up(view: Island) -> Island:
    """A section as the nearest thing to an outside view: all within its hull is hidden."""
    pieces = [piece for stroke in view.strokes for piece in _between_corners(stroke)]
    shapes = shapes_of(pieces)
    reach = SLOPPY * diagonal_of(view.box)
    patches = shapely.get_parts(shapely.multilinestrings(shapes).buffer(reach, quad_segs=2))
    body = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(patches)))
    middles = shapely.line_interpolate_point(shapes, 0.5, normalized=True)
    within = shapely.contains(body.buffer(-2 * reach), middles)
    strokes = (replace(s, hidden=True) if h else s for s, h in zip(pieces, within, strict=True))
    return Island(tuple(strokes), view.box)


def _between_corners(stroke: Stroke) -> list[Stroke]:
    """A polyline may run along the outline, and then turn inward."""
    if stroke.kind != "curve":
        return [stroke]
    cuts = pairwise([0, *corners_of(stroke.points), len(stroke.points) - 1])
    return [replace(stroke, points=stroke.points[a : b + 1]) for a, b in cuts]
