"""Files that hold several parts: on one sheet, or on one page after another."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...geometry.arrays import Floats, Ints
from ...model.sheet import Label
from ...model.tolerances import SLOPPY
from ...notation.thickness import stated_thickness
from .one_view import noted_thickness
from .page import Page
from .survey import Survey

_ITEM = re.compile(
    r"(?i)^(?:item|part|piece|pos(?:ition)?|teil|pi[èe]ce|pieza|rep[èe]re|部品|零件|件号)"
    r"\.? ?(?:no\.?|nr\.?|#)? ?(\d{1,3}|(?<= )[A-Z])(?![\w.-])"
)
CAPTION_REACH = 20  # letter heights from a part's caption to its nearest view, past dimensions


def first_part(page: Page) -> Page:
    """The page with only its first part, if several have captions or thickness notes."""
    captions = _captions(page)
    if len(captions) < 2:
        return page
    boxes = np.array([figure.box for figure in page.figures])
    owners = _owners(boxes, captions)
    if len(set(owners.tolist())) < len(captions):
        return page

    def is_own(point: Floats) -> bool:
        return not owners[np.abs(point - point.clip(boxes[:, 0], boxes[:, 1])).sum(1).argmin()]

    sheet = page.sheet
    thicknesses = [label for label in sheet.labels if stated_thickness(label.text)]
    foreign = {each for each in thicknesses if len(thicknesses) > 1 and _nearest(each, captions)}
    foreign |= {each for each in sheet.labels if _is_figure(each) and not is_own(each.point)}
    remark = f"This is the first of {len(captions)} parts; save each other to a file of its own."
    sheet = replace(
        sheet,
        labels=tuple(label for label in sheet.labels if label not in foreign),
        dimensions=tuple(d for d in sheet.dimensions if d.ends is None or is_own(d.ends.mean(0))),
        leaders=tuple(leader for leader in sheet.leaders if is_own(leader.tip)),
        statements=tuple(each for each in sheet.statements if is_own(each.points.mean(0))),
        remarks=(*sheet.remarks, remark),
    )
    islands = [island for island in page.islands if is_own(island.box.mean(0))]
    return replace(page, annotated=replace(page.annotated, sheet=sheet), islands=islands)


def _is_figure(label: Label) -> bool:
    return label.text.lstrip("⌀Ø.R")[:1].isdigit() and not stated_thickness(label.text)


def _nearest(label: Label, captions: Sequence[Label]) -> int:
    return int(np.argmin([np.linalg.norm(label.point - each.point) for each in captions]))


def _captions(page: Page) -> list[Label]:
    """One label for each part, the first part's first: its item number, or its thickness."""
    boxes = np.array([figure.box for figure in page.figures])

    def is_near(label: Label) -> bool:
        gaps = np.abs(label.point - label.point.clip(boxes[:, 0], boxes[:, 1])).sum(1)
        return bool(gaps.min() < CAPTION_REACH * label.height)

    items = {_item(label): label for label in page.sheet.labels if _item(label) and is_near(label)}
    if len(items) > 1:
        return [items[name] for name in sorted(items, key=lambda name: name.zfill(3))]
    notes = [each for each in page.sheet.labels if stated_thickness(each.text) and is_near(each)]
    if len(notes) != len(boxes):
        return []
    tops = dict(zip(_owners(boxes, notes).tolist(), boxes))
    if len(tops) < len(notes):
        return []
    floor = max(tops.values(), key=lambda box: box[1, 1])[0, 1]  # of the first row
    return [notes[k] for k in sorted(tops, key=lambda k: (tops[k][1, 1] < floor, tops[k][0, 0]))]


def _item(label: Label) -> str:
    return found[1].upper() if (found := _ITEM.match(label.text)) else ""


def _owners(boxes: Floats, captions: Sequence[Label]) -> Ints:
    """For each of (n, 2, 2) figures, the number of its caption. All stand below, or all above."""
    points = np.array([caption.point for caption in captions])[:, None]
    gaps = np.abs(points - points.clip(boxes[:, 0], boxes[:, 1])).sum(2)
    way = -1 if points[..., 1].max() > boxes[:, 1, 1].max() else 1
    wrong_side = way * (points[..., 1] - boxes[:, int(way > 0), 1]) > 0
    return (gaps + wrong_side * gaps.max()).argmin(0)


def shows_other_part(first: Survey, later: Survey) -> bool:
    """Whether a later page starts another part, and is not more views of the first page's."""
    names = [{_item(label) for label in each.page.sheet.labels} - {""} for each in (first, later)]
    if all(names) and not names[0] & names[1]:
        return True
    if first.grid or not first.figures or not (thickness := noted_thickness(first.main)):
        return False
    # A plate is complete. Only a view with two of its three sizes can belong to it.
    sizes = np.array([*first.main.extent, thickness])
    reach = SLOPPY * sizes.max()
    repeated = (np.abs(f.extent[:, None] - sizes).min(1).max() < reach for f in later.figures)
    return (
        not any(repeated) and not later.grid and bool(later.figures and noted_thickness(later.main))
    )
