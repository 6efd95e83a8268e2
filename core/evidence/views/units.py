"""Decide the unit of a sheet's coordinates, by a vote of its header, notes and lettering."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from ...model.sheet import MILLIMETRES, Sheet
from ...notation.lengths import read_length
from ...strokes.measures import box_around, boxes_of, diagonal_of

# The weight of each vote. Templates leave stale headers and notes, but no unit marks on figures.
HEADER, NOTE, LETTERING, MARKS, EXTENT = 1.0, 0.6, 0.7, 2.0, 1.5
LETTER_HEIGHTS = (1.0, 10.2)  # mm: the usual range
FEW_LABELS = 4  # with no more, the lettering votes only if a note names a unit
LARGEST_SHEET = 20_000.0  # mm
_NOTES = {
    "in": re.compile(r"(?i)\b(in|units?:?) +(inch(es)?|zoll)\b"),
    "mm": re.compile(r"(?i)\b(in|en|units?:?) +(mm|millim[eè]t)|[単单]位\W*mm"),
    "cm": re.compile(r"(?i)\b(in|en|units?:?) +(cm\b|centim[eè]t)"),
}


class Unit(NamedTuple):
    """The unit of the coordinates, and why."""

    name: str
    millimetres: float
    why: str


def spoken_unit(sheet: Sheet) -> str:
    """The unit of the figures, if they bear its mark or a note names it."""
    return _marked(sheet) or _noted(sheet)


def unit_of(sheet: Sheet, converted: bool) -> Unit:
    """The unit with the most evidence. `converted` says that the figures are in another one."""
    if sheet.unit and sheet.on_paper:
        return Unit(sheet.unit, sheet.millimetres, "from the file")
    sizes = {sheet.unit: sheet.millimetres} if sheet.unit else {}
    sizes |= {name: MILLIMETRES[name] for name in ("mm", "in", _noted(sheet) or "mm")}
    evidence = [(sheet.unit, HEADER, "the file")]
    if not converted:
        evidence += [(_marked(sheet), MARKS, "the dimensions"), (_noted(sheet), NOTE, "a note")]
    if (len(sheet.labels) > FEW_LABELS or _noted(sheet)) and not sheet.viewport_scale:
        height = np.median([label.height for label in sheet.labels])
        lowest, highest = LETTER_HEIGHTS
        fitting = (name for name, size in sizes.items() if lowest <= height * size <= highest)
        evidence += [(name, LETTERING, "the size of the lettering") for name in fitting]
    extent = diagonal_of(box_around(boxes_of(sheet.strokes))) if sheet.strokes else 0.0
    if extent < LARGEST_SHEET < extent * sheet.millimetres and sheet.millimetres > sizes["in"]:
        evidence.append(("mm", EXTENT, "the size of the drawing"))
    best = max(sizes, key=lambda name: sum(vote for each, vote, _ in evidence if each == name))
    reasons = [reason for name, _, reason in evidence if name == best]
    why = f"from {'the file' if best == sheet.unit else ' and '.join(reasons)}"
    if sheet.unit not in ("", best):
        why += f", though the file's header says {sheet.unit}"
    elif not converted and _noted(sheet) not in ("", best):
        why += f", though a note says {_noted(sheet)}"
    return Unit(best, sizes[best], why if reasons else "assumed")


def _noted(sheet: Sheet) -> str:
    text = " ".join(label.text for label in sheet.labels)
    found = [name for name, pattern in _NOTES.items() if pattern.search(text)]
    return found[0] if len(found) == 1 else ""


def _marked(sheet: Sheet) -> str:
    """The unit that most dimensions show, by a mark, a fraction or a second figure."""
    lengths = [read_length(each.text, on_dimension=True) for each in sheet.dimensions]
    figures = [length.figure for length in lengths if length and length.prefix != "M"]
    counts = Counter(figure.unit for figure in figures if figure.unit)
    # Among inch fractions, a whole number has no mark.
    counts["in"] += any("/" in f.text for f in figures) * sum(f.is_count for f in figures)
    return next((name for name, n in counts.items() if 2 * n > len(figures)), "")
