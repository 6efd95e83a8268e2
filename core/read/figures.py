"""The numbers that a drafter writes: lengths and scales."""

from __future__ import annotations

import re
import unicodedata

_NUMBER = r"(\d{0,9}[.,]\d{1,12}|\d{1,9})"
# Symbol fonts have the letters O, P and n for the diameter sign, and B for plus or minus.
DIAMETER = r"[øØ⌀∅φΦ]|%%[cC]|(?<![A-Za-z])[OPn](?= ?[.,]?\d)"
_LENGTH = re.compile(
    rf"[(\[]?(\d{{1,3}} ?[xX×-] ?(?=[øØ⌀φRr%]))?([sS]?(?:{DIAMETER}|[Rr]))? ?{_NUMBER}"
    r"(?i: ?(mm|in|\")?( ?([±+]|%%p|-\d?[.,]\d|[a-hj-np-v]{1,2}\d|thru|typ|ref|\().*)?[)\]]?)"
)
# Of a section, with its letter as the second group
CAPTION = re.compile(
    r"(?i)^(section|schnitt|coupe|corte|断面図?|剖[视視面][图圖]?)?\s*([A-Z])\s*[-–—]\s*\2\b"
)
_MEASURE = r"(?<![\d.,/])(?P<figure>\d{1,2}/[1-9]\d?|\d{0,3}[.,]\d{1,4}|\d{1,3})(?!\d)"
_UNIT = r" ?(?P<unit>mm|in(ch)?\b|\")"
_THICK = r"thick(ness)?|thk|dicke|stärke|[ée]paisseur|espesor|spessore|板厚|厚[度さみ]?|толщина"
_STOCK = r"material|werkstoff|stock|材料|材質"
_THICKNESS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?<![\w-])(?-i:t ?=? ?|[Ts] ?= ?){_MEASURE}({_UNIT})?(?![\w-])",
        rf"{_MEASURE}({_UNIT})?\.? ?({_THICK})",
        rf"({_THICK})[^\d]{{0,12}}?{_MEASURE}({_UNIT})?",
        rf"({_STOCK}).*?{_MEASURE}{_UNIT}",
        rf"{_MEASURE}{_UNIT} .*\b(sheet|plate|blech|acrylic|plywood)\b",
        rf"^(sheet|blech) (?=\d+[.,]\d){_MEASURE}({_UNIT})? (?!of)[a-z]",
    )
]
_RATIO = re.compile(rf"(?<![\d.,])(?<!\d:){_NUMBER} ?: ?{_NUMBER}(?![\d:])")


def stated_length(text: str) -> float | None:
    """The length in a dimension's text, such as "Ø12,5 H7". None if it is no plain length."""
    found = _LENGTH.fullmatch(unicodedata.normalize("NFKC", text[:100]).strip())
    return _number(found[3]) if found else None


def prefix_of(text: str) -> str:
    """The sign before a dimension's figure: "⌀", "R" or none."""
    found = re.search(rf"({DIAMETER})|(?<![A-Za-z])[Rr](?= ?[.,]?\d)", text[:100])
    return "" if not found else "⌀" if found[1] else "R"


def stated_scale(text: str) -> float | None:
    """Drawn over real size, from a ratio such as "1:2" anywhere in the text."""
    for found in _RATIO.finditer(unicodedata.normalize("NFKC", text)):
        drawn, real = _number(found[1]), _number(found[2])
        if drawn and real and (1 in (drawn, real) or max(drawn, real) <= 5):
            return drawn / real
    return None


def stated_thickness(text: str) -> tuple[float, str] | None:
    """The figure in a note such as "t=3" or "1/8 in THK", and its unit if one is written."""
    text = unicodedata.normalize("NFKC", text[:200])
    for pattern in _THICKNESS:
        if found := pattern.search(text):
            whole, _, parts = found["figure"].partition("/")
            unit = (found["unit"] or "").lower()
            value = _number(whole) / (int(parts) if parts else 1)
            return (value, "mm" if unit == "mm" else "in" if unit else "") if value else None
    return None


def _number(text: str) -> float:
    return float(text.replace(",", "."))
