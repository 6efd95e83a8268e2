"""The thickness of a plate, from a note, a gauge or a stock size."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .tokens import Token, tokens_of

# Thousandths of an inch for gauges 7 to 30. Each metal has a table of its own.
_FIRST_GAUGE = 7
_GAUGES = {
    r"alum|brass|\bal\b|[356]0\d\d-[HT]": "144 129 114 102 90.7 80.8 72 64.1 57.1 50.8 45.3 40.3 "
    "35.9 32 28.5 25.3 22.6 20.1 17.9 15.9 14.2 12.6 11.3 10",
    r"stainless|\bss\b|\bs/s\b|\b3(04|16)L?\b": "188 172 156 141 125 109 93.8 78.1 70.3 62.5 56.3 "
    "50 43.8 37.5 34.4 31.3 28.1 25 21.9 18.8 17.2 15.6 14.1 12.5",
    r"galv": "183 168 153 138 123 108 93.4 78.5 71 63.5 57.5 51.6 45.6 39.6 36.6 33.6 30.6 27.6 "
    "24.7 21.7 20.2 18.7 17.2 15.7",
    r"": "179.3 164.4 149.5 134.5 119.6 104.6 89.7 74.7 67.3 59.8 53.8 47.8 41.8 35.9 32.9 29.9 "
    "26.9 23.9 20.9 17.9 16.4 14.9 13.5 12",
}
_PAGES = {"sheet", "sht"}
_NUMBERED = {*_PAGES, "plate", "strip"}  # a whole number beside these may name a page or a part
_STEEL_GRADE = re.compile(r"[123]\.\d{4}")
THICKEST = 100  # a larger bare number beside a word for stock is a name
MOST_WORDS = 3  # between a word such as THICKNESS and its figure


def stated_thickness(text: str, metal: str = "") -> Token | None:
    """The thickness in a note such as "t=3", "1/8 THK", "16 GA" or "PL 8 x 120 x 80".

    `metal` is any text that names the material, which decides what a gauge means.
    """
    tokens = [token for token in tokens_of(text) if token.kind not in "([:=,)]"]
    kinds = [token.kind for token in tokens]
    # That of a coating or of an edge; or PL means places
    if {"finish", "radius", "chamfer", "thread", "places"} & {*kinds}:
        return None
    if "gauge" in kinds:
        return _gauge(tokens, kinds.index("gauge"), f"{text} {metal}")
    for at, kind in enumerate(kinds):
        if kind in ("t", "thick") and (figure := _beside(tokens, at)):
            return figure
    return _of_stock(tokens) if "stock" in kinds or "material" in kinds else None


def _beside(tokens: Sequence[Token], at: int) -> Token | None:
    """The figure of a word such as THK: just before it, or soon after it."""
    before = tokens[at - 1 : at] if tokens[at].kind == "thick" else []
    after = tokens[at + 1 : at + 2 + MOST_WORDS]
    # In "ITEM 1 THICKNESS 3" the figure follows, and in "3 THK 6061" it leads.
    leads = tokens[at].text.lower().rstrip(".") in ("thk", "thick", "dick", "厚")
    choices = (*before, *after) if leads else (*after, *before)
    return next((token for token in choices if _is_size(token)), None)


def _is_size(token: Token) -> bool:
    return token.kind == "figure" and 0 < token.value < 1000


def _gauge(tokens: Sequence[Token], at: int, metal: str) -> Token | None:
    """The decimal that is written beside a gauge, or else the gauge's own thickness."""
    sizes = [token for token in tokens if _is_size(token) and not token.is_count]
    if sizes:
        return sizes[0] if sizes[0].unit or sizes[0].value > 0.3 else _inches(sizes[0].value)
    number = next((t for t in (*tokens[at - 1 : at], *tokens[at + 1 : at + 2]) if t.is_count), None)
    table = next(row for name, row in _GAUGES.items() if re.search(name, metal, re.I)).split()
    if number is None or not 0 <= (place := int(number.value) - _FIRST_GAUGE) < len(table):
        return None
    return _inches(float(table[place]) / 1000)


def _inches(value: float) -> Token:
    return Token("figure", f"{value:g}", value, "in", 0.0005)


def _of_stock(tokens: Sequence[Token]) -> Token | None:
    """The least side of a stock size, or the one figure that cannot be a grade or a page."""
    sizes = [at for at, token in enumerate(tokens) if _is_size(token)]
    crosses = [at for at, token in enumerate(tokens) if token.kind == "times"]
    sides = [tokens[at] for at in sizes if at - 1 in crosses or at + 1 in crosses]
    is_plate = any(token.kind == "stock" for token in tokens)
    if len(sides) > 1:
        return min(sides, key=lambda side: side.value) if is_plate else None
    if any(token.kind in ("diameter", "dia") for token in tokens):
        return None
    for at in sizes:
        figure = tokens[at]
        beside = (token for token in tokens[max(at - 1, 0) : at + 2] if token.kind == "stock")
        words = {token.text.lower().rstrip(".") for token in beside}
        if words and "/" in figure.text and tokens[0].text.lower() in _PAGES:
            continue  # page 1 of 2
        is_decimal = "." in figure.text and not _STEEL_GRADE.fullmatch(figure.text)
        # 4 PL means four places.
        is_size = words - _NUMBERED and figure.value <= THICKEST and (at or "pl" not in words)
        if figure.unit or is_size or (is_plate and is_decimal):
            return figure
    return None
