"""The numbers that a drafter writes: lengths and scales."""

from __future__ import annotations

import re
import unicodedata

_NUMBER = r"(\d{0,9}[.,]\d{1,12}|\d{1,9})"
_LENGTH = re.compile(
    rf"(?i)[(\[]?(\d{{1,3}} ?[x×-] ?(?=[ø⌀φr%]))?(s?[ø⌀∅φr]|%%c)? ?{_NUMBER} ?(mm|in|\")?"
    r"( ?([±+]|%%p|[a-hj-np-v]{1,2}\d|thru).*)?[)\]]?"
)
_RATIO = re.compile(rf"(?<![\d.,])(?<!\d:){_NUMBER} ?: ?{_NUMBER}(?![\d:])")


def stated_length(text: str) -> float | None:
    """The length in a dimension's text, such as "Ø12,5 H7". None if it is no plain length."""
    found = _LENGTH.fullmatch(unicodedata.normalize("NFKC", text[:100]).strip())
    return _number(found[3]) if found else None


def prefix_of(text: str) -> str:
    """The sign before a dimension's figure: "⌀", "R" or none."""
    found = re.search(r"(?i)([ø⌀∅φ]|%%c)|(?<![a-z])r(?= ?[.,]?\d)", text[:100])
    return "" if not found else "⌀" if found[1] else "R"


def stated_scale(text: str) -> float | None:
    """Drawn over real size, from a ratio such as "1:2" anywhere in the text."""
    for found in _RATIO.finditer(unicodedata.normalize("NFKC", text)):
        drawn, real = _number(found[1]), _number(found[2])
        if drawn and real and (1 in (drawn, real) or max(drawn, real) <= 5):
            return drawn / real
    return None


def _number(text: str) -> float:
    return float(text.replace(",", "."))
