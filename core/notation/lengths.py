"""The text of a dimension, and of a scale."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace

from .tokens import WIDEST_LIMITS, Token, tokens_of

# The caption of a section, with its letter as the second group
CAPTION = re.compile(
    r"(?i)^(section|schnitt|coupe|corte|断面図?|剖[视視面][图圖]?)?\s*([A-Z])\s*[-–—]\s*\2\b"
)
_PREFIXES = {"diameter": "⌀", "radius": "R", "square": "", "across flats": ""}
# What may follow the figure of a plain length
_SUFFIXES = {"typical", "reference", "limit", "nts", "through", "across flats", "thick", "length"}
_NUMBER = r"(\d{0,9}[.,]\d{1,12}|\d{1,9})"
_RATIO = re.compile(rf"(?<![\d.,])(?<!\d:){_NUMBER} ?: ?{_NUMBER}(?![\d:])")


@dataclass(frozen=True)
class Length:
    """What a dimension's text says."""

    figure: Token
    prefix: str = ""  # "⌀", "R", "M" for a thread's major diameter, or none
    count: int = 0  # of the equal features or spaces; 0 if it does not say
    pitch: float = 0.0  # of a row such as 7 x 20 (= 140), whose figure is then the whole length


def read_length(text: str, on_dimension: bool = False) -> Length | None:
    """The length in a text such as "4X Ø12,5 H7" or "1 1/4 TYP". None if it is no length.

    A text that is known to be `on_dimension` may also be a thread, or have any other words.
    """
    tokens = [token for token in tokens_of(text) if token.kind not in "([=)]"]
    while tokens and tokens[0].kind in ("\n", "reference"):
        tokens.pop(0)
    if row := _row(tokens):
        return row
    count, kinds = 0, [token.kind for token in tokens]
    if len(tokens) > 2 and tokens[0].is_count and kinds[1] in ("times", "-"):
        if kinds[2] == "angle" or not (on_dimension or kinds[2] in _PREFIXES):
            return Length(tokens[0]) if on_dimension else None
        count, tokens = int(tokens[0].value), tokens[2:]
    while on_dimension and tokens and tokens[0].kind not in (*_PREFIXES, "figure", "thread"):
        tokens.pop(0)
    if on_dimension and tokens and tokens[0].thread.major:
        return Length(Token("figure", tokens[0].text, tokens[0].thread.major, "mm"), "M", count)
    prefix = _PREFIXES[tokens.pop(0).kind] if tokens and tokens[0].kind in _PREFIXES else ""
    if not tokens or tokens[0].kind != "figure" or not tokens[0].value:
        return None
    figure, rest = _with_lower_limit(tokens[0], tokens[1:])
    if rest and rest[0].kind == "dia":
        prefix, rest = "⌀", rest[1:]
    prose = any(token.kind in ("word", "remark") for token in rest)
    bracketed = re.search(r"\d[a-z\" ]{0,4}\(", text)
    plain = not rest or bracketed or (rest[0].kind in _SUFFIXES and not prose)
    plain = plain or rest[0].kind == "through"
    return Length(figure, prefix, count) if plain or on_dimension else None


def _row(tokens: Sequence[Token]) -> Length | None:
    """The length of a row of equal spaces, which is written as count, pitch and their product."""
    figures = [token for token in tokens if token.kind == "figure"]
    if len(figures) != 3 or not figures[0].is_count or tokens[1].kind not in ("times", "spaced"):
        return None
    count, pitch, whole = figures
    room = count.value * pitch.rounding + whole.rounding
    if abs(count.value * pitch.value - whole.value) > room:
        return None
    return Length(whole, "", int(count.value), pitch.value)


def _with_lower_limit(figure: Token, rest: Sequence[Token]) -> tuple[Token, Sequence[Token]]:
    """The mean of two limits that stand one above the other, and the tokens after them."""
    kinds = [token.kind for token in rest]
    if kinds not in (["\n", "figure"], ["\n", "diameter", "figure"]):
        return figure, rest
    if not math.isclose(figure.value, other := rest[-1].value, rel_tol=WIDEST_LIMITS):
        return figure, rest
    mean = (figure.value + other) / 2
    return replace(figure, value=mean, tolerance=abs(other - mean)), ()


def stated_length(text: str) -> float | None:
    """The figure of a text that is a length, or else None."""
    return found.figure.value if (found := read_length(text)) else None


def stated_scale(text: str) -> float | None:
    """Drawn over real size, from a ratio such as "1:2" anywhere in the text."""
    for found in _RATIO.finditer(unicodedata.normalize("NFKC", text)):
        drawn, real = (float(found[k].replace(",", ".")) for k in (1, 2))
        if drawn and real and (1 in (drawn, real) or max(drawn, real) <= 5):
            return drawn / real
    return None
