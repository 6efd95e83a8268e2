"""Any text of a drawing as tokens: figures with their tolerances, threads, signs and words."""

from __future__ import annotations

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from .numbers import DECIMAL, NUMBER, rounding_of, value_of
from .threads import INCH, Thread, thread_at
from .vocabulary import MEANINGS, OTHER_WORD, WORD

LONGEST = 300  # characters that are read of one text
WIDEST_TOLERANCE = 0.3  # of its figure: a larger number after a minus sign is no deviation
WIDEST_LIMITS = 0.1  # of their mean: how far the two limits of one size may differ

# Symbol fonts have O, P and n for the diameter sign, B and ` for ±, and n and v for degrees.
_SPELLINGS = [
    (re.compile(old), new)
    for old, new in (
        (r"(?<=\d),(?=\d)", "."),
        (r"%%[pP]|\+ ?/? ?-|(?<=\d)[B`](?=\d*\.\d)", "±"),
        (r"%%[dD]|(?<=\d)[nv]\b|(?<=\d) ?v?(?i:deg(?:rees?)?)\b", "°"),
        (r"%%[uUoO]", ""),
        (r"[øØ⌀∅φΦϕ]|%%[cC]|(?<![A-WYZa-wyz])c?[OPn](?= ?\d*\.\d)", "⌀"),
        (r"(?<![A-WYZa-wyz])c?O(?= ?\d)|(?<![A-WYZa-wyz\d])(?<!\d )[Pn](?= ?\d)", "⌀"),
        (r"[−–—]", "-"),
        (r"[″”“]|′′|''", '"'),
        (r"⁄", "/"),
    )
]
# What says nothing of the shape, though it has figures: roughness, standards, fasteners and
# geometric tolerances
_IGNORED = re.compile(
    r"R[azq] ?=? ?\d*\.?\d+(?: ?[µμu]m)?|\d+ ?(?:RMS|[µμ]in|[µμ]m|HR[BC]|H[BV])\b"
    r"|(?:(?:DIN|ISO|EN|JIS|ANSI|ASME|ASTM|GB/?T?|BS|GOST|ГОСТ) ?)+[A-Z]? ?\d[\d.]*(?:-\w+)?"
    r"|(?i:to suit|for|für|pour|para) +(?:an? )?(?:M ?|#)\d[\d.x/-]*"
    r"|M ?\d[\d.x]* (?:ISO - \w )?(?i:clear\w*|screw|bolt|shcs)"
    r"|(?:[A-LNQS-Z]P? *)?0?\.\d+ ?[A-F](?:[ -]?[A-F])*\b|[⌖⏥⟂⊥∥◎○⌭⌒⌓↗⌰∠] ?⌀? ?[\d.]+"
    r"|(?:#\d+|(?i:letter) [A-Z]) (?=\(|(?i:drill))|(?i:(?:see )?note) ?\w\b"
)
_FIGURE = re.compile(
    rf"(?:(?P<feet>\d{{1,3}})['′] ?-? ?)?(?P<number>{NUMBER})"
    r"(?: ?(?P<unit>°|\"|(?i:mm|мм|cm|inch(?:es)?|in)(?![A-Za-z])))?"
)
_FIT = re.compile(r"(?:(?:JS|js|[A-HJKNPa-hjkmnprsu])(?:1[0-8]|[4-9])/?){1,2}(?!\d|\.\d)")
_SIGNS = re.compile(
    r"(?P<diameter>S?⌀)|(?P<radius>(?:[SC]?R|r) ?=?(?= ?\.?\d))|(?P<square>□)"
    rf"|(?P<corner>C(?={DECIMAL}))|(?P<t>(?:t ?=?|[Tse] ?=|δ ?=?)(?= ?\.?\d))"
    r"|(?P<times>[×]|[xXх](?![A-Za-z]{2}))"
)
_UNITS = {'"': "in", "inch": "in", "inches": "in", "мм": "mm"}
_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "in": INCH}


@dataclass(frozen=True)
class Token:
    """One figure, thread, sign or word."""

    # "figure", "angle", "thread", "fit", a group of _SIGNS, a meaning in the vocabulary,
    # "word" for any other word, or else the character itself
    kind: str
    text: str
    value: float = 0.0
    unit: str = ""  # "mm", "cm" or "in", if a mark, a fraction or a second figure tells
    rounding: float = 0.0  # how far the true value may be, given the decimals that are written
    tolerance: float = 0.0  # the larger deviation; or half the span between two limits
    thread: Thread = Thread(0.0)

    @property
    def is_count(self) -> bool:
        """Whether it is a bare whole number, as a count is."""
        return self.kind == "figure" and self.text.isdigit() and 0 < self.value < 1000

    def millimetres(self, unit: float) -> float:
        """The mm in this figure's unit, on a sheet whose figures have `unit` mm."""
        return _MILLIMETRES.get(self.unit, unit)


@lru_cache(maxsize=4096)
def tokens_of(text: str) -> tuple[Token, ...]:
    """The tokens of a text. Each figure has taken in its tolerance, fit and second unit."""
    text = re.sub(r"(?=[¼-¾⅐-⅞])", " ", text[:LONGEST].replace("º", "°"))
    text = unicodedata.normalize("NFKC", text)
    for old, new in _SPELLINGS:
        text = old.sub(new, text)
    waiting, tokens = _split(text)[::-1], list[Token]()
    while waiting:
        token = waiting.pop()
        if token.kind in ("figure", "angle"):
            token = _completed(token, waiting)
        elif _is_lone_deviation(token, tokens, waiting):
            waiting.pop()
            continue
        tokens.append(token)
    return tuple(tokens)


def _is_lone_deviation(sign: Token, tokens: list[Token], waiting: list[Token]) -> bool:
    """Whether a sign starts a deviation that stands above or below its figure."""
    if sign.kind not in "+±-" or not _next(waiting, "figure"):
        return False
    return sign.kind != "-" or not tokens or tokens[-1].kind in "\n/"


def kinds_of(text: str) -> set[str]:
    """The kinds of token that a text has."""
    return {token.kind for token in tokens_of(text)}


def _split(text: str) -> list[Token]:
    tokens: list[Token] = []
    at = 0
    while at < len(text):
        if text[at] != "\n" and text[at].isspace():
            at += 1
        elif ignored := _IGNORED.match(text, at):
            at = ignored.end()
        else:
            token = _token_at(text, at, bool(tokens) and tokens[-1].kind == "figure")
            tokens.append(token)
            at += len(token.text)
    return tokens


def _token_at(text: str, at: int, after_figure: bool) -> Token:
    if after_figure and (found := _FIT.match(text, at)):
        return Token("fit", found[0])
    if thread := thread_at(text, at):
        return Token("thread", text[at : thread[1]], thread=thread[0])
    if found := _FIGURE.match(text, at):
        number, mark = found["number"], (found["unit"] or "").lower()
        value = value_of(number) + 12 * int(found["feet"] or 0)
        if mark == "°":
            return Token("angle", found[0], value, rounding=max(rounding_of(number), 0.05))
        unit = _UNITS.get(mark, mark) or "in" * bool("/" in number or found["feet"])
        return Token("figure", found[0], value, unit, rounding_of(number))
    if found := _SIGNS.match(text, at):
        return Token(found.lastgroup or "", found[0])
    if found := WORD.match(text, at):
        return Token(MEANINGS[found.lastgroup or ""], found[0])
    word = found[0] if (found := OTHER_WORD.match(text, at)) else text[at]
    return Token("word" if word.isalpha() else word, word)


def _next(waiting: list[Token], *kinds: str) -> bool:
    """Whether the coming tokens, which are at the end of the list, have these kinds."""
    coming = [token.kind.replace("angle", "figure") for token in waiting[: -len(kinds) - 1 : -1]]
    return coming == list(kinds)


def _completed(figure: Token, waiting: list[Token]) -> Token:
    """A figure with what follows it and belongs to it, which is taken from the waiting tokens."""
    deviations: list[float] = []
    while waiting:
        if _next(waiting, "fit"):
            waiting.pop()
        elif _next(waiting, "figure") and not waiting[-1].value:  # the deviation 0 has no sign
            deviations.append(waiting.pop().value)
        elif deviations and (_next(waiting, "/", "+") or _next(waiting, "/", "-")):
            waiting.pop()
        elif _is_deviation(figure, waiting, bool(deviations)):
            deviations.append(waiting[-2].value)
            del waiting[-2:]
        elif _is_other_limit(figure, waiting):
            other = waiting[-2].value
            deviations.append(abs(other - figure.value) / 2)
            figure = replace(figure, value=(figure.value + other) / 2)
            del waiting[-2:]
        elif unit := _unit_by_second_figure(figure, waiting):
            figure = replace(figure, unit=unit)
        else:
            break
    return replace(figure, tolerance=max(deviations, default=0.0))


def _is_deviation(figure: Token, waiting: list[Token], second: bool) -> bool:
    if _next(waiting, "-", "figure"):
        small = waiting[-2].value <= WIDEST_TOLERANCE * figure.value
        return small and not _next(waiting, "-", "figure", "deep")
    return any(_next(waiting, sign, "figure") for sign in "±+" + "/" * second)


def _is_other_limit(figure: Token, waiting: list[Token]) -> bool:
    if not (_next(waiting, "/", "figure") or _next(waiting, "-", "figure")):
        return False
    close = math.isclose(figure.value, waiting[-2].value, rel_tol=WIDEST_LIMITS)
    return close and "." in figure.text and "." in waiting[-2].text


def _unit_by_second_figure(figure: Token, waiting: list[Token]) -> str:
    """Take the same length in the other unit, as in .250 [6.35], and give the first one's unit."""
    coming = waiting[::-1][:12]
    kinds = [token.kind for token in coming]
    start = int(kinds[:1] == ["\n"])
    closing = {"[": "]", "(": ")"}.get(kinds[start] if len(kinds) > start else "")
    if closing not in kinds or "figure" not in kinds[: kinds.index(closing)]:
        return ""
    other = coming[kinds.index("figure")]
    for unit, inches, mm in (("in", figure, other), ("mm", other, figure)):
        room = INCH * (inches.rounding + inches.tolerance) + mm.rounding + 0.01 * mm.value
        if abs(INCH * inches.value - mm.value) <= room:
            del waiting[-kinds.index(closing) - 1 :]
            return unit
    return ""
