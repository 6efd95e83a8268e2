"""Sheets that show several parts."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from ...errors import SettingsError
from ...geometry.arrays import Floats, Ints
from ...model.clock import Clock
from ...model.sheet import Label, Sheet
from ...model.tolerances import SLOPPY
from ...notation.thickness import stated_thickness
from ...notation.tokens import kinds_of
from ...settings import Settings
from ...strokes.islands import Island, merged, reading_order
from ...strokes.measures import diagonal_of
from .attaching import Figure
from .grid import find_grid
from .kinds import Wariness
from .page import Page
from .survey import Survey, figures_of, survey

_ITEM = re.compile(
    r"(?i)^(?:item|part|piece|pos(?:ition)?|teil|pi[èe]ce|pieza|rep[èe]re|部品|零件|件号)"
    r"\.? ?(?:no\.?|nr\.?|#)? ?(\d{1,3}|(?<= )[A-Z])(?![\w.-])"
)
CAPTION_REACH = 20  # letter heights from a part's caption to its nearest view, past dimensions
SMALLEST_PART = 2  # letter heights across: a smaller figure by a caption is a symbol


def parts_on(page: Page, settings: Settings, clock: Clock) -> list[tuple[str, Survey]]:
    """Each part of a page, after its caption if it has one. Most pages have one part."""
    captions, boxes = _captions(page)
    owners = _owners(boxes, captions) if len(captions) > 1 else np.zeros(0, int)
    if not 1 < len(captions) == len(set(owners.tolist())):
        whole = survey(page, settings, clock)
        if len(groups := _groups_of_views(whole, settings, clock)) < 2:
            return [("", whole)]
        captions, owners = [], np.arange(len(groups))
        boxes = np.array([group.box for group in groups])
    names = [each.text * bool(_item(each)) for each in captions] or [""] * len(boxes)
    pages = (_only(page, number, boxes, owners, captions) for number in range(len(names)))
    return [(name, survey(own, settings, clock)) for name, own in zip(names, pages)]


def chosen_part(parts: Sequence[tuple[str, Survey]], settings: Settings) -> Survey:
    """The part that the settings ask for."""
    if settings.part > len(parts):
        raise SettingsError(f"The page has no part {settings.part}. Choose one up to {len(parts)}.")
    return parts[settings.part - 1][1]


def items_of(sheet: Sheet) -> list[str]:
    """The numbers of the captions such as "ITEM 2"."""
    return sorted(set(map(_item, sheet.labels)) - {""})


def name_in(caption: str) -> str:
    """The name that follows a caption's number, as in "ITEM 2 - SPACER, t=3"; or none."""
    words = re.split(r"[,;(]|  | \S*\d", _ITEM.sub("", caption).strip(" -–—:.") + " ")[0].strip()
    return words if words[:1].isalpha() and not kinds_of(words) & {"thick", "t", "material"} else ""


def shared_sizes(extents: Floats, sizes: Floats) -> int:
    """The most sides that any of some views, of (n, 2) extents, has among a part's sizes."""
    misses = np.abs(np.reshape(extents, (-1, 2, 1)) - sizes).min(2, initial=np.inf)
    reach = SLOPPY * np.reshape(extents, (-1, 2)).max(1, keepdims=True)
    return int((misses < reach).sum(1).max(initial=0))


def _groups_of_views(found: Survey, settings: Settings, clock: Clock) -> list[Island]:
    """The sets of views that line up, have dimensions of their own and differ in their sizes."""
    page, grid, dimensioned = found.page, found.grid, found.page.annotated.dimensioned
    if not grid or not grid.sure:
        return []
    groups: list[list[Figure]] = [found.in_grid]
    rest = [f.island for f in found.others if not f.facts.letter] if dimensioned else [*grid.rest]
    rest = [island for island in rest if island in page.figures]
    while len(rest) > 1:
        grid = find_grid(rest, clock, False, Wariness(page.islands, [], 0.0))
        if not grid or not grid.sure:
            break
        views, rest = list(grid.views.values()), list(grid.rest)
        own = figures_of(page, views, views, settings)
        extents = np.array([each.extent for figure in own for each in figure.scalings])
        sizes = (np.ravel([figure.extent for figure in group]) for group in groups)
        stated = any(figure.facts.dimensions for figure in own) if dimensioned else len(own) > 2
        if stated and all(shared_sizes(extents, each) < 2 for each in sizes):
            groups.append(own)
    return reading_order([merged([figure.island for figure in group]) for group in groups])


def _only(page: Page, number: int, boxes: Floats, owners: Ints, captions: Sequence[Label]) -> Page:
    """The page with one part: all that lies nearest to those of the boxes that it owns."""

    def is_own(point: Floats) -> bool:
        return bool(owners[_gaps(point, boxes).argmin()] == number)

    sheet = page.sheet
    notes = [label for label in sheet.labels if stated_thickness(label.text)]
    mine = (
        _nearest(each, captions) == number if captions else is_own(each.point) for each in notes
    )
    foreign = set(notes) - set(compress(notes, mine)) if len(notes) > 1 else set()
    foreign |= {each for each in sheet.labels if _is_figure(each) and not is_own(each.point)}
    sheet = replace(
        sheet,
        labels=tuple(label for label in sheet.labels if label not in foreign),
        dimensions=tuple(d for d in sheet.dimensions if d.ends is None or is_own(d.ends.mean(0))),
        leaders=tuple(leader for leader in sheet.leaders if is_own(leader.tip)),
        statements=tuple(each for each in sheet.statements if is_own(each.points.mean(0))),
    )
    islands = [island for island in page.islands if is_own(island.box.mean(0))]
    return replace(page, annotated=replace(page.annotated, sheet=sheet), islands=islands)


def _gaps(point: Floats, boxes: Floats) -> Floats:
    return np.abs(point - point.clip(boxes[:, 0], boxes[:, 1])).sum(-1)


def _is_figure(label: Label) -> bool:
    return label.text.lstrip("⌀Ø.R")[:1].isdigit() and not stated_thickness(label.text)


def _nearest(label: Label, captions: Sequence[Label]) -> int:
    return int(np.argmin([np.linalg.norm(label.point - each.point) for each in captions]))


def _captions(page: Page) -> tuple[list[Label], Floats]:
    """For each part in turn, its item number or its thickness; and the figures' boxes."""
    boxes = np.array([figure.box for figure in page.figures])

    def is_near(label: Label, boxes: Floats) -> bool:
        return bool(_gaps(label.point, boxes).min() < CAPTION_REACH * label.height)

    if named := list(filter(_item, page.sheet.labels)):
        least = SMALLEST_PART * max(label.height for label in named)
        every = np.array(
            [i.box for i in page.islands if i in page.figures or diagonal_of(i.box) > least]
        )
        items = {_item(label): label for label in named if is_near(label, every)}
        if len(items) > 1:
            return [items[name] for name in sorted(items, key=lambda name: name.zfill(3))], every
    notes = [x for x in page.sheet.labels if stated_thickness(x.text) and is_near(x, boxes)]
    if len(notes) != len(boxes):
        return [], boxes
    noted = dict(zip(page.figures, _owners(boxes, notes)))
    if len(set(noted.values())) < len(notes):
        return [], boxes
    return [notes[noted[figure]] for figure in reading_order(page.figures)], boxes


def _item(label: Label) -> str:
    return found[1].upper() if (found := _ITEM.match(label.text)) else ""


def _owners(boxes: Floats, captions: Sequence[Label]) -> Ints:
    """For each of (n, 2, 2) figures, the number of its caption. All stand below, or all above."""
    points = np.array([caption.point for caption in captions])[:, None]
    gaps = _gaps(points, boxes)
    way = -1 if points[..., 1].max() > boxes[:, 1, 1].max() else 1
    wrong_side = way * (points[..., 1] - boxes[:, int(way > 0), 1]) > 0
    return (gaps + wrong_side * gaps.max()).argmin(0)
