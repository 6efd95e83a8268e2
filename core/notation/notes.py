"""Notes in plain words: which of them speak of the part's shape, and what they ask for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from .thickness import stated_thickness
from .tokens import Token, kinds_of, tokens_of

_HOLE_WORDS = {"through", "deep", "depth", "counterbore", "sink", "places", "hole"}
_MEASURING = {"angle", "times", "deep", "depth", "typical", "diameter", "across flats", "places"}
_HOLE_SIZES = {"diameter", "dia", "thread"}


class Demand(NamedTuple):
    """What a note asks of the shape."""

    kind: Literal["radius", "chamfer", "thickness", "depth", "size", "symmetry", "hole", "other"]
    figure: Token | None = None


def is_about_shape(text: str) -> bool:
    """Whether a note asks anything of the shape. A title, a material or a finish does not."""
    return bool(demands_of(text))


def demands_of(text: str, pointing: bool = False) -> list[Demand]:
    """What a note asks of the shape. One that is `pointing` with a leader needs fewer words."""
    kinds, tokens = kinds_of(text), list(tokens_of(text))
    if ("remark" in kinds and not pointing) or "bend" in kinds:
        return []
    if not kinds & _HOLE_SIZES and (thickness := stated_thickness(text)):
        return [Demand("thickness", thickness)]
    has_figure = bool(kinds & {"figure", "angle"})
    if "hand" in kinds or ("unshown" in kinds and kinds & {*_HOLE_WORDS, "feature", "fillet"}):
        return [Demand("other")]
    if "feature" in kinds and (pointing or (has_figure and kinds & _MEASURING)):
        return [Demand("other")]
    if kinds & _HOLE_SIZES and (pointing or kinds & _HOLE_WORDS):
        return [Demand("hole")]
    if "symmetric" in kinds and not kinds & _HOLE_WORDS:
        return [Demand("symmetry")]
    tokens = _without_finishes(tokens)
    kinds = {token.kind for token in tokens}
    if edges := list(_edges(tokens, pointing or "typical" in kinds)):
        return [] if "limit" in kinds else edges
    figures = [token for token in tokens if token.kind == "figure"]
    if kinds & {"deep", "depth"} and figures:
        return [Demand("depth", figures[-1])]
    if kinds & {"sink", "counterbore", "blind"} and (pointing or kinds & {"places", "typical"}):
        return [Demand("other")]
    sized = "through" in kinds or (pointing and "across flats" in kinds)
    return [Demand("size", figure) for figure in figures if sized]


def _without_finishes(tokens: Sequence[Token]) -> list[Token]:
    """The tokens of those clauses that are about no finish."""
    ends = [at + 1 for at, token in enumerate(tokens) if token.kind in ",;、"]
    clauses = (tokens[start:end] for start, end in pairwise([0, *ends, len(tokens)]))
    return [t for own in clauses if all(each.kind != "finish" for each in own) for t in own]


def _edges(tokens: Sequence[Token], signs_suffice: bool) -> Iterator[Demand]:
    """The radii and chamfers. Without a word for them, R3 or C1 may as well be a name."""
    kinds = [token.kind for token in tokens]
    worded = [kind for kind in kinds if kind in ("fillet", "chamfer")]
    if not worded and not signs_suffice and "angle" not in kinds:
        return
    for at, token in enumerate(tokens):
        before, after = kinds[at - 1] if at else "", tokens[at + 1 : at + 3]
        if token.kind != "figure" or not token.value or token.value == 45:
            continue
        if before == "radius":
            yield Demand("radius", token)
        elif before == "corner" or [t.kind == "times" or t.value for t in after] == [True, 45]:
            yield Demand("chamfer", token)
        elif worded and not (token.is_count and _counts(after)) and not _numbers(tokens, at):
            yield Demand("radius" if worded[0] == "fillet" else "chamfer", token)


def _counts(after: Sequence[Token]) -> bool:
    """Whether these tokens make a count of the whole number before them."""
    kinds = [token.kind for token in after]
    return kinds[:1] == ["places"] or (kinds[:1] == ["times"] and kinds[1:] != ["angle"])


def _numbers(tokens: Sequence[Token], at: int) -> bool:
    """Whether a figure is the number of a note in a list."""
    after = tokens[at + 1].kind if at + 1 < len(tokens) else ""
    return tokens[at].is_count and (after in (".", ")", "、") or (at < 2 and after == "word"))
