"""Read a part's name, its drawing number and the sheet's count from a title block."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from ...geometry.arrays import Bools, Floats
from ...model.sheet import Label, Sheet
from ...notation.tokens import kinds_of
from ...strokes.measures import UPRIGHT_SLOPE, segments_of

MOST_LABELS = 2000  # that are searched, the tallest first
LONGEST_TITLE = 80  # characters
ENTRY_REACH = 25  # heights of a heading's letters, from it to its entry
TALLEST_CELL = 8  # heights of its letters: a text in a taller box is in no title block
MOST_PLAIN_ENTRIES = 3  # of one height, in a block whose top one is taken for the title
SAME_HEIGHT = 0.7  # of the tallest: texts that may be lines of one entry
HEADLINE = 1.3  # times the median height: a text that may be a title, though it is in no cell

_NUMBER = r"(?:n[or°º]\.?|number|num\.?|#|id)"
# The headings of a title block's cells. A later pattern counts only if no earlier one has an entry.
_NAMES = (
    r"(?:part|item|component) ?(?:name|title)|name of part|benennung|bezeichnung"
    r"|(?:teile|zeichnungs)name|d[ée]signation|denomina\w+|наименование|品名|部品名|零件名称?|图样名称",
    r"(?:drawing |dwg\.? |document )?(?:tit(?:le|el|re|olo)|t[ií]tulo)|drawing name|n[áa]zev|nazwa"
    r"|benaming|benämning|名称|[图図]名",
    r"name|part|description|pi[eè]ce|pieza|teil",
)
_NUMBERS = (
    rf"(?:part|item) ?{_NUMBER}|p/n|(?:sach|teile|artikel)-?(?:nummer|nr\.?)|品番|零件代?号",
    rf"(?:dwg|drg|drawing|doc|document)\.? ?{_NUMBER}|zeichn(?:ungs?|\.)-? ?(?:nummer|nr\.?)"
    rf"|{_NUMBER} de (?:plano?|dessin|dibujo)|number|图号|図番|图样代号|обозначение",
)
_SHEET = r"sheet|sht|page|blatt|seite|feuille|folio|hoja|foglio|folha|лист|页码"
_OF = r"(\d{1,3}) ?(?:of|/|von|sur|de|di|van|из) ?(\d{1,3})"
# Words of the other cells, and of captions and notes
_FORM = re.compile(
    rf"(?i)\b(?:(?:{_SHEET})(?=\W*(?:\d|size|$))|scale|ma(?:ß|ss)stab|[ée]chelle|escala"
    r"|rev(?:ision)?|name|size|format|date|datum|drawn|checked|approv\w+|weight|material"
    r"|projection|units?|dimensions|(?:first|third|1st|3rd) angle|notes?|view|section"
    r"|d[eé]t+a(?:il|l[lh]e)|schnitt|isometric|flat pattern"
    r"|copyright|confidential|www|https?|gmbh|corp(?:oration)?|inc|ltd|llc|universit\w+|institute?)\b"
    r"|^(?:(?:mild |stainless )?steel|alumini?um|brass|mm|inch(?:es)?)\b[\W\d]*$|比例|材料|[©@]"
)
_SPREAD = re.compile(r"(?<=[\u2e80-\u9fff]) (?=[\u2e80-\u9fff])")  # as in "名 称"


class Title(NamedTuple):
    """What a title block says. A text that was not found is empty, and a count is 0."""

    name: str = ""
    number: str = ""  # of the part or the drawing
    sheet: int = 0  # 2 for "sheet 2 of 3"
    sheets: int = 0
    headed: bool = False  # the name stands under a heading, and is not just the tallest text


def title_of(sheet: Sheet) -> Title:
    """The title of a sheet as it was read, with its frame."""
    if not sheet.labels:
        return Title()
    form = _Form(sheet)
    name = next(filter(None, map(form.entry, _NAMES)), "")
    number = next((n for n in map(form.entry, _NUMBERS) if len(n) > 2), "")
    counts = (re.search(rf"(?i)\b(?:{_SHEET})\W*{_OF}\b", text) for text in form.texts)
    count = next(filter(None, counts), None) or re.fullmatch(_OF, form.entry(_SHEET), re.I)
    place, total = map(int, count.groups()) if count else (0, 0)
    guess = "" if name else form.headline(in_cell=bool(number))
    return Title(name or guess * (guess not in number), number, place, total, bool(name))


def _is_heading(text: str) -> bool:
    known = "|".join((*_NAMES, *_NUMBERS))
    return text.endswith(":") or bool(_heading(known).fullmatch(text))


def _is_form(text: str) -> bool:
    """Whether a text is a heading or belongs to another cell, as "SCALE 1:2" does."""
    rest = sum(map(str.isalpha, _FORM.sub("", text)))
    return _is_heading(text) or bool(_FORM.match(text) and (rest < 3 or ":" in text))


def _heading(words: str) -> re.Pattern[str]:
    """The pattern of a heading, which may be in two languages, and of any entry after its colon."""
    return re.compile(rf"(?i)(?:[^/:]+/ ?)?(?:{words})\.?(?: ?/[^/:]+)? ?(?:[:：] ?(?P<entry>.*))?")


class _Form:
    """A sheet's texts that run the way that most do, each with the ruled cell around it."""

    def __init__(self, sheet: Sheet) -> None:
        labels = sorted(sheet.labels, key=lambda label: -label.height)[:MOST_LABELS]
        turns = np.array([round(label.angle / (np.pi / 2)) % 4 for label in labels])
        usual = np.bincount(turns, [sum(map(str.isalpha, each.text)) for each in labels]).argmax()
        if not (turns == usual).any():
            usual = turns[0]
        labels = [label for label, turn in zip(labels, turns) if turn == usual]
        upright = np.linalg.matrix_power(np.array([[0, -1], [1, 0]]), usual)
        self.texts = [_SPREAD.sub("", " ".join(label.text.split())) for label in labels]
        self.points = np.array([label.point for label in labels]) @ upright
        self.heights = np.array([label.height for label in labels])
        self.widths = np.array(list(map(_width, labels)))
        lines = [s for own in (sheet.strokes, *sheet.marks.values()) for s in own if not s.hidden]
        ends = np.sort(segments_of(lines) @ upright, 1) if lines else np.empty((0, 2, 2))
        short, long = np.sort(np.ptp(ends, axis=1)).T
        ends = ends[(short < UPRIGHT_SLOPE * long) & (long > np.median(self.heights) * 1.5)]
        self.cells = np.array([_cell(point, ends) for point in self.points])

    def entry(self, words: str) -> str:
        """The tallest entry that any heading with these words has."""
        found = []
        for index, text in enumerate(self.texts):
            if match := _heading(words).fullmatch(text):
                own, height = (match["entry"] or "")[:LONGEST_TITLE], self.heights[index]
                found.append((height, own) if own else self._entry_by(index))
            elif words != _NAMES[-1] and (match := re.fullmatch(rf"(?i)(?:{words}) (.+)", text)):
                found.append((0.0, match[1] * (not _is_form(match[1]))))
        return max((each for each in found if any(map(str.isalnum, each[1]))), default=(0, ""))[1]

    def _entry_by(self, index: int) -> tuple[float, str]:
        """The height and the text of what a heading's cell holds, or else the next cell."""
        text, height, cell = self.texts[index], self.heights[index], self.cells[index]
        right, up = (self.points - self.points[index]).T
        gap = np.maximum(np.abs(right) - (self.widths + self.widths[index]) / 2, 0)
        near = (np.hypot(gap, up) < ENTRY_REACH * height) & (self.heights > SAME_HEIGHT * height)
        near &= up < self.heights
        near[index] = False
        in_row = near & (np.abs(up) < self.heights) & (right > 0)
        beside = in_row & (gap == gap[in_row].min(initial=np.inf))
        if np.ptp(cell[:, 1]) < ENTRY_REACH * height:
            within = near & (np.abs(self.cells - cell) < height).all((1, 2))
            beside &= self.cells[:, 0, 0] < cell[1, 0] + height
        else:  # it has no cell
            within = near & (gap == 0) & (up > -2.5 * self.heights) & ~beside.any()
        # A bare word may head a column, as NAME does over the signatures.
        if re.fullmatch(_NAMES[-1], text, re.I):
            within, beside = (
                each & (self.heights > HEADLINE * height) for each in (within, beside)
            )
        for own in (within, beside):
            own = own & [not _is_form(each) for each in self.texts]
            if own.any():
                return self.heights[own].max(), self._lines(own)
        return 0.0, ""

    def _lines(self, own: Bools) -> str:
        """The tallest of some texts, in reading order."""
        tallest = self.heights[own].max()
        chosen = np.flatnonzero(own & (self.heights > SAME_HEIGHT * tallest))
        rows = np.round((self.points[chosen, 1].max() - self.points[chosen, 1]) / tallest)
        order = chosen[np.lexsort((self.points[chosen, 0], rows))]
        return " ".join(self.texts[index] for index in order)[:LONGEST_TITLE].strip()

    def headline(self, in_cell: bool) -> str:
        """The words that are no note or caption, if they stand out or head a small block."""
        boxed = np.ptp(self.cells[..., 1], axis=1) < TALLEST_CELL * self.heights
        wordy = np.array(list(map(_may_be_name, self.texts)))
        headed = self.cells[boxed & [text.endswith(":") for text in self.texts]]
        wordy &= ~(self.cells[:, None] == headed).all((2, 3)).any(1)
        own = wordy & (boxed | (not in_cell)) & (self.heights > HEADLINE * np.median(self.heights))
        stands_out = own.any()
        if not stands_out:
            own, is_blank = wordy & boxed, any(map(_heading(_NAMES[1]).fullmatch, self.texts))
            if is_blank or not 0 < own.sum() <= MOST_PLAIN_ENTRIES:
                return ""
        own &= self.heights > SAME_HEIGHT * self.heights[own].max()
        plain = [stands_out and not any(map(str.isdigit, text)) for text in self.texts]
        best = max(np.flatnonzero(own), key=lambda k: (boxed[k], plain[k], self.points[k, 1]))
        lines = own & (self.cells == self.cells[best]).all((1, 2)) & boxed[best]
        return self._lines(lines | (np.arange(len(own)) == best))


def _may_be_name(text: str) -> bool:
    letters = sum(map(str.isalpha, text))
    wordy = letters > 2 or (letters > 1 and not text.isascii())
    is_note = any(map(str.isdigit, text)) and kinds_of(text) - {"figure", "word", *"-_./+"}
    return wordy and not (is_note or _FORM.search(text) or _is_heading(text))


def _width(label: Label) -> float:
    return label.width or 0.8 * label.height * len(label.text)


def _cell(point: Floats, ends: Floats) -> Floats:
    """(2, 2) the box between the nearest of (n, 2, 2) ruled lines on each side of a point."""
    cell = np.empty((2, 2))
    for axis in (0, 1):
        across = (ends[:, 0, 1 - axis] < point[1 - axis]) & (ends[:, 1, 1 - axis] > point[1 - axis])
        levels, at = ends[across, 0, axis], point[axis]
        cell[:, axis] = (
            levels[levels < at].max(initial=-1e18),
            levels[levels > at].min(initial=1e18),
        )
    return cell
