"""What a page of a package is, and whether it goes on with the part of an earlier page."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...errors import LayoutError
from ...geometry.regions import faces_of
from ...model.sheet import Label, Sheet
from ...settings import Settings
from ...strokes.measures import boxes_of, diagonal_of, inside
from .kinds import FLAT_PATTERN, captioned_kind
from .one_view import lone_form
from .parts import items_of, shared_sizes
from .survey import Survey
from .title_block import Title, title_of

PART, COVER, PARTS_LIST, ASSEMBLY, UNREADABLE = (
    "part",
    "cover",
    "parts list",
    "assembly",
    "unreadable",
)
PASSED_OVER = {
    COVER: "a cover or a page of text",
    PARTS_LIST: "a parts list",
    ASSEMBLY: "an assembly",
}

MOST_OVERALL_SIZES = 6  # dimensions that an assembly may have, if only one thing says it is one
LEAST_FIGURES = 3  # numbers such as 12.5 by the views, which may be dimensions that were not read
LOGO = (
    10  # heights of the usual letters: two figures without dimensions that are smaller are no views
)
BALLOON = 4  # heights of its number, from that to the farthest point of a balloon
SAME_SIZE = 0.01  # relative, between the views of one part on two pages
ROUNDNESS = 0.9  # of the area of a circle with the same perimeter
MOST_BALLOONS = 200  # numbers that are examined
_LOOKALIKES = str.maketrans("lo", "10")
_ASSEMBLY_TITLE = re.compile(
    r"(?i)\b(?:(?:sub-?)?ass(?:embly|'?y|em)\.?|general arrangement|\w*(?:baugruppe|zusammenbau)\w*"
    r"|ensemble|conjunto|assieme)(?: drawing| view)?(?:\W*$| of\b| ?[-–:,(])"
    r"|exploded|装配图|組立図|сборочн"
)
# Words that make it the assembly which a part belongs to
_ELSEWHERE = re.compile(
    r"(?i)(?:\b(?:for|für|pour|para|next|parent|before|after|at|on|in)\b|[,:]) "
)
_QUANTITY = re.compile(
    r"(?i)(?:\w+/)?(?:qty|quantity|menge|anz(?:ahl)?|st(?:ück|c?k)\w*|qt[ée]|cant\w*|кол|[数數]量|個数)\b"
)
_LIST_CAPTION = re.compile(
    r"(?i)parts? list|bill of materials?|stückliste|nomenclature|明细表|部品表"
)
_LISTED = re.compile(
    r"(?i)(?:item|part|pos|description|name|title|benennung|bezeichnung|rep|d[ée]signation|поз|序号|名称|品[名番])"
)


@dataclass(frozen=True)
class PageSummary:
    """All that is needed of a page to sort a file into parts. It is small, plain data."""

    kind: str
    page: int
    pages: int  # in the file
    digest: str = ""  # of all that was read on it
    title: Title = Title()
    captions: Sequence[str] = ("",)  # one for each part, which may be empty
    items: Sequence[str] = ()  # the numbers of its captions
    dimensioned: bool = False
    complete: bool = False  # its views determine a part
    sizes: Sequence[float] = ()  # mm: the extents of its main views, and any thickness
    extents: Sequence[float] = ()  # mm: the width and height of each view, at each possible scale
    marked: Sequence[str] = ()  # the letters of sections that it marks and does not show
    shown: Sequence[str] = ()  # and of those that it shows and does not mark

    @property
    def is_passed_over(self) -> bool:
        """Whether it is known to show no part."""
        return self.kind in PASSED_OVER


def summary_of(
    sheet: Sheet, parts: Sequence[tuple[str, Survey]], settings: Settings
) -> PageSummary:
    """The summary of a sheet as it was read, whose `parts` are empty if it has no views."""
    summary = PageSummary(PART, settings.page, sheet.pages, _digest(sheet), title_of(sheet))
    found, figures = parts[0][1] if parts else None, 0
    if found:
        summary = _with_views(summary, found, settings)
        summary = replace(summary, captions=[name for name, _ in parts], items=items_of(sheet))
        own = found.page.sheet
        figures = len(own.dimensions) + sum(_is_callout(each.text) for each in own.leaders)
    if len(parts) > 1 and (figures or any(summary.captions)):
        return summary
    listed = _has_parts_list(sheet.labels)
    signs = listed + _has_balloons(sheet) + _is_called_assembly(sheet, summary.title)
    captioned = any(_LIST_CAPTION.match(label.text) for label in sheet.labels)
    if (listed or captioned) and not (figures or summary.complete or _has_balloons(sheet)):
        return replace(summary, kind=PARTS_LIST)
    if signs > 1 or (signs and figures <= MOST_OVERALL_SIZES):
        return replace(summary, kind=ASSEMBLY)
    if not (found or sheet.labels):
        return replace(summary, kind=UNREADABLE)
    return (
        replace(summary, kind=COVER)
        if not figures and _is_cover(sheet, found, summary)
        else summary
    )


def _digest(sheet: Sheet) -> str:
    strokes = [stroke for own in (sheet.strokes, *sheet.marks.values()) for stroke in own]
    arrays = [sheet.widths, *sheet.fills, *(ring for rings in sheet.hatches for ring in rings)]
    arrays += [stroke.points for stroke in strokes] + [each.point for each in sheet.labels]
    with np.printoptions(precision=9):
        said = repr((sheet.dimensions, sheet.leaders, sheet.statements, sheet.millimetres))
    styles = [stroke.hidden for stroke in strokes], {k: len(v) for k, v in sheet.marks.items()}
    words = repr((said, styles, [each.text for each in sheet.labels]))
    return hashlib.sha256(b"".join(each.tobytes() for each in arrays) + words.encode()).hexdigest()


def _with_views(summary: PageSummary, found: Survey, settings: Settings) -> PageSummary:
    marked = {line.letter for figure in found.figures for line in figure.facts.cutting_lines}
    shown = {figure.facts.letter for figure in found.figures} - {""}
    flat = not found.figures and captioned_kind(found.page, found.main.island) == FLAT_PATTERN
    main = found.in_grid or [found.main] * bool(found.figures or flat)
    sizes, complete = [float(size) for view in main for size in view.extent], bool(found.grid)
    if main and not complete:
        with suppress(LayoutError):
            lone = lone_form(found.main, settings, flat)
            complete = not (lone.doubt or flat)
            sizes += [float(lone.depth)] * complete
    return replace(
        summary,
        dimensioned=found.page.annotated.dimensioned,
        complete=complete,
        sizes=sizes,
        extents=[float(x) for f in found.figures or main for at in f.scalings for x in at.extent],
        marked=sorted(marked - shown),
        shown=sorted(shown - marked),
    )


def _is_callout(text: str) -> bool:
    """Whether a leader's text has a size, and is no item number."""
    return any(map(str.isdigit, text)) and not text.strip().isdigit()


def _is_called_assembly(sheet: Sheet, title: Title) -> bool:
    """Whether the title says so; or, if there is none, any text."""
    texts = [title.name] if title.name else [label.text for label in sheet.labels]
    found = filter(None, map(_ASSEMBLY_TITLE.search, texts))
    return any(not _ELSEWHERE.search(each.string[: each.start()]) for each in found)


def _is_cover(sheet: Sheet, found: Survey | None, summary: PageSummary) -> bool:
    """Whether a page without dimensions has words, and no more than a logo or a picture."""
    labels = sheet.labels
    numbers = {each.text for each in labels if re.fullmatch(r"[⌀ØR]?\d*[\d.,]\d{1,3}", each.text)}
    counted = {f"{int(each) + step}" for each in numbers if each.isdecimal() for step in (-1, 1)}
    if not labels or len(numbers - counted) >= LEAST_FIGURES or summary.shown:
        return False
    if not found:
        return True
    if not summary.complete:
        return summary.pages > 1 or found.main.looks_pictorial
    largest = max(diagonal_of(figure.island.box) for figure in found.in_grid or [found.main])
    is_logo = largest < LOGO * np.median([label.height for label in labels])
    return bool(is_logo and summary.pages > 1 and len(found.in_grid) < 3)


def _has_parts_list(labels: Sequence[Label]) -> bool:
    """Whether a row of headings has a quantity and a part, and two rows of counts follow."""
    counts = np.reshape([each.point for each in labels if each.text.strip().isdigit()], (-1, 2))
    for heading in (each for each in labels if _QUANTITY.match(each.text)):
        row = [
            each for each in labels if abs(each.point[1] - heading.point[1]) < 1.5 * heading.height
        ]
        right, up = (counts - heading.point).T
        rows = up[np.abs(right) < max(heading.width, 3 * heading.height)] / heading.height
        following = max(((way * rows > 0) & (way * rows < 12)).sum() for way in (-1, 1))
        if following > 1 and any(_LISTED.match(each.text) for each in row):
            return True
    return False


def _has_balloons(sheet: Sheet) -> bool:
    """Whether two different whole numbers each stand in a small circle with a leader."""
    numbers = [each for each in sheet.labels if re.fullmatch(r"[1-9]\d?", each.text.strip())]
    strokes = [stroke for own in (sheet.strokes, *sheet.marks.values()) for stroke in own]
    boxes, found = boxes_of(strokes), set()
    for label in numbers[:MOST_BALLOONS]:
        room = label.point + BALLOON * label.height * np.array([[-1], [1]])
        within = inside(boxes[:, 0], room) & inside(boxes[:, 1], room)
        if not within.any():
            continue
        chains = [strokes[index].points for index in np.flatnonzero(within)]
        for face in faces_of(chains, label.height / 20, 0.0):
            is_round = 4 * np.pi * face.area > ROUNDNESS * face.length**2
            if is_round and face.centroid.distance(shapely.Point(label.point)) < label.height:
                found.add(label.text)
    return len(found) > 1


def continues(first: PageSummary, later: PageSummary) -> bool:
    """Whether a later page shows more of the part that starts on the first."""
    a, b = first.title, later.title
    several = len(first.captions) > 1 or len(later.captions) > 1
    if later.kind not in (PART, COVER) or several or not first.dimensioned:
        return False
    other_item = first.items and later.items and not set(first.items) & set(later.items)
    if other_item or first.digest == later.digest or _differ(a.number, b.number):
        return False
    counted = 0 < a.sheet < b.sheet and a.sheets == b.sheets
    numbered, renamed = bool(a.number and b.number), _differ(a.name, b.name)
    # A number that a counted set of sheets shares may be the whole package's.
    if renamed and a.headed and b.headed and (counted or not numbered):
        return False
    stated = numbered or counted or (a.headed and b.headed)
    if not stated and (b.sheets or a.sheet == a.sheets > 0):
        return False
    if set(first.marked) & set(later.shown) or not first.sizes:
        return True
    if first.complete and later.complete:
        alike = np.isclose(np.c_[later.sizes], first.sizes, SAME_SIZE).any(1)
        return (numbered or counted) and bool(alike.any() if later.shown else alike.all())
    if not later.complete and (numbered or counted or not later.sizes):
        return stated or (later.kind == PART and not renamed)
    pairs = ((first, later), (later, first))
    shared = max(shared_sizes(np.array(x.extents), np.array(y.sizes)) for x, y in pairs)
    if first.complete or later.complete:
        return shared == 2 and (stated or not renamed)
    return shared > 0 and not (renamed and (a.headed or b.headed))


def _differ(a: str, b: str) -> bool:
    """Whether two texts were both read, and differ in more than a scan may confuse."""
    a, b = (re.sub(r"\W", "", each).casefold().translate(_LOOKALIKES) for each in (a, b))
    return bool(a and b and a != b)
