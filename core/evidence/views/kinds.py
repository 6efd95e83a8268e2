"""Recognise the figures that are not orthographic views: pictorials, details and flat patterns."""

from __future__ import annotations

import re
from itertools import compress

import numpy as np
import shapely

from ...model.sheet import Label
from ...model.tolerances import SLOPPY
from ...notation.bends import read_bend
from ...strokes.fitting import FEW_POINTS, fit_circle
from ...strokes.islands import Island
from ...strokes.measures import (
    UPRIGHT_SLOPE,
    box_around,
    boxes_of,
    diagonal_of,
    inside,
    upright_share,
)
from .grid import SHIFTED, is_blocked
from .page import Page

PICTORIAL, DETAIL, FLAT_PATTERN = "pictorial views", "detail views", "flat patterns"
CAPTION_REACH = 10  # letter heights: the farthest that a caption stands from its view
MOST_UPRIGHT_SHARE = 0.6  # a view with less of its length along x or y is pictorial
MOST_LEVEL_SHARE = 0.08  # and so is one with less than this along x
CIRCLE_ERROR = 0.01  # of its radius: how closely a curve follows a circle that is seen squarely
MINOR_SIZE = 0.2  # of the largest figure's diagonal: a smaller one must fit well to be a view
PARTIAL_EXTENT = 0.6  # of its neighbour's extent: a view with less shows only some of the part
# of its box: a view that fills more may well have that outline from another side too
BOX_FILL = 0.97
_FIGURE = re.compile(r".*\d")
_CAPTIONS = {
    PICTORIAL: r"iso(metri\w*)?\b(?! ?\d{3})|3d\b|perspe[ck]tiv|等角|轴测",
    DETAIL: r"d[eé]t+a(il|l[lh]e|glio)|einzelheit|.*(詳細|局部放大)"
    r"|(?-i:([A-Z], ?)*[A-Z]) ?\( ?\d+ ?: ?1 ?\)",
    FLAT_PATTERN: r"flat(tened)?\b(?! bottom)|unfolded|abwicklung|.*展[開开]|разв[её]ртка"
    r"|mise [àa] plat|d[ée]pli[ée]|desarrollo|sviluppo|uitslag|planifica",
}


def captions(page: Page, view: Island, words: re.Pattern[str]) -> list[Label]:
    """The labels with certain words that stand by a view."""
    labels = [label for label in page.sheet.labels if words.match(label.text)]
    gaps = page.gaps(view, np.reshape([label.point for label in labels], (-1, 2)))
    return [label for label, gap in zip(labels, gaps) if gap < CAPTION_REACH * label.height]


def captioned_kind(page: Page, view: Island) -> str:
    """The kind that a figure's caption or bend notes give it; "" for a plain view or a section."""
    found = (k for k, words in _CAPTIONS.items() if captions(page, view, re.compile(words, re.I)))
    bent = (label for label in captions(page, view, _FIGURE) if read_bend(label.text))
    return next(found, "") or FLAT_PATTERN * any(bent)


def looks_pictorial(view: Island, traced: bool = False) -> bool:
    """Whether a view is mostly slanted lines and ellipses, as one from a corner is."""
    plain = []
    for stroke in view.strokes:
        if stroke.kind == "curve" and len(stroke.points) > FEW_POINTS:
            _, radius, error = fit_circle(stroke.points)
            if error < CIRCLE_ERROR * radius and stroke.length > radius:
                continue
        # Tracing leaves pieces of ellipses as arcs, which unlike fillets start anywhere
        quarters = np.array([stroke.start, stroke.start + stroke.sweep]) / (np.pi / 2)
        scrap = traced and stroke.sweep < 2.5 and np.abs(quarters - quarters.round()).max() > 0.02
        plain += [stroke] * bool(stroke.kind != "arc" or scrap)
    if sum(stroke.length for stroke in plain) < view.length * 0.75:
        return False
    steps = np.abs(np.vstack([np.diff(stroke.points, axis=0) for stroke in plain]))
    level = steps[steps[:, 1] < UPRIGHT_SLOPE * steps[:, 0], 0].sum()
    return bool(level < MOST_LEVEL_SHARE * view.length or upright_share(plain) < MOST_UPRIGHT_SHARE)


def unboxed(view: Island) -> Island:
    """A figure without the rectangle that may be drawn round it, and touches nothing of it."""
    reach = SLOPPY * diagonal_of(view.box)
    boxes = boxes_of(view.strokes)
    free = inside(boxes.reshape(-1, 2), view.box + [[reach], [-reach]]).reshape(-1, 2).all(1)
    rim, within = (tuple(compress(view.strokes, own)) for own in (~free, free))
    if not within or upright_share(rim) < BOX_FILL:
        return view
    return Island(within, box_around(boxes[free]))


class Wariness:
    """How well two figures on a crowded sheet must agree to be taken for neighbouring views."""

    def __init__(self, islands: list[Island], between: list[Island], twins: float) -> None:
        self._twins = (
            twins  # views with one outline are neighbours only if it fills so much of a box
        )
        self._between = between  # figures that are not in the grid, but may stand in its way
        self._minor = MINOR_SIZE * max(diagonal_of(island.box) for island in islands)
        self._own: dict[Island, float] = {}

    def __call__(self, a: Island, b: Island) -> float:
        for each in {a, b} - set(self._own):
            minor = diagonal_of(each.box) < self._minor
            self._own[each] = 1.0 if looks_pictorial(each) else SHIFTED * minor
        if a is b:
            return self._own[a]
        shared = int((np.minimum(a.box[1], b.box[1]) - np.maximum(a.box[0], b.box[0])).argmax())
        shorter, longer = sorted((a.size[shared], b.size[shared]))
        if shorter < PARTIAL_EXTENT * longer:
            return np.inf
        pairs = (a, b), (b, a)
        blocked = any(is_blocked(*pair, k, self._between) for pair in pairs for k in (0, 1))
        if blocked or (self._twins and _are_twins(a, b, self._twins)):
            return np.inf
        return max(self._own[a], self._own[b])


def _are_twins(a: Island, b: Island, fill: float) -> bool:
    """Whether two views have one outline, which fills less than a share of its box."""
    if np.abs(a.size - b.size).max() > SLOPPY * a.size.max():
        return False
    first, second = (
        shapely.multipoints(np.vstack([s.points for s in each.strokes])).convex_hull.area
        for each in (a, b)
    )
    return bool(abs(first - second) < SLOPPY * first and first < fill * a.size.prod())
