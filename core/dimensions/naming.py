"""Which figure a person means by a text such as 127, ⌀8 or D3, and by which new value."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from ..errors import SettingsError
from ..notation.tokens import tokens_of
from .figure import Figure

_MOST_LISTED = 40  # figures in an error
_NAME = re.compile(r"(?i)D(\d{1,6})")
_SIGNED = {"diameter": "diameter", "dia": "diameter", "radius": "radius", "depth": "depth"}
_SIGNED |= {"deep": "depth", "corner": "chamfer", "times": "count"}


def read_value(text: str, unit: float) -> tuple[float, str]:
    """The value in a text such as "12,5", "⌀8" or "1 1/4", and the kind that its sign gives.

    The value is in the sheet's unit, which has `unit` mm.
    """
    tokens = [token for token in tokens_of(text) if token.kind != "nts"]
    if len(tokens) == 1 and (major := tokens[0].thread.major) and text.strip()[0] == "M":
        return major, "thread"
    if [token.kind for token in tokens] == ["angle"] and not text.strip().startswith("-"):
        return tokens[0].value, "angle"
    figures = [token for token in tokens if token.kind == "figure"]
    signs = [_SIGNED.get(token.kind) for token in tokens if token.kind != "figure"]
    if len(figures) != 1 or len(signs) > 1 or None in signs or re.match(r"\s*[-−+]", text):
        raise SettingsError(f'"{text.strip()}" is no size. Write one like 25, 12,5, ⌀8 or 1 1/4.')
    return figures[0].value * figures[0].millimetres(unit) / unit, "".join(filter(None, signs))


def named(text: str, figures: Sequence[Figure], unit: float) -> Figure:
    """The one figure that has a name, or that reads a value. Raises SettingsError otherwise."""
    text, tied = text.strip(), [each for each in figures if each.ends is not None]
    if name := _NAME.fullmatch(text):
        found = [each for each in figures if each.number == int(name[1])]
    else:
        value, kind = read_value(text, unit)
        found = [
            f
            for f in figures
            if math.isclose(f.value if f.state in ("changed", "driven") else f.written, value)
        ]
        found = found or [each for each in figures if math.isclose(each.value, value, rel_tol=1e-5)]
        # A sheet may draw its signs as strokes, and a bare number is rather a size than a count.
        kinds = (kind,) if kind else ("length", "diameter", "radius", "depth", "chamfer")
        loose = [each for each in found if not kind or each.kind == "length"]
        found = [each for each in found if each.kind in kinds] or loose
        found = [each for each in found if each in tied] or found[:1]
    if len(found) == 1:
        return found[0]
    if not tied:
        raise SettingsError(f"No figure reads {text}: no dimension of this drawing was understood.")
    lead = f"{len(found)} different figures read {text}" if found else f"No figure reads {text}"
    own = (found or tied)[:_MOST_LISTED]
    listed = "; ".join(f"{each.name} is {_described(each, bool(found), unit)}" for each in own)
    raise SettingsError(f"{lead}. {listed}. Name the one to change, as in {own[0].name}=NEW.")


def _described(figure: Figure, placed: bool, unit: float) -> str:
    if not placed or figure.ends is None:
        return figure.title
    if figure.direction is None:
        middle = ", ".join(f"{round(each / unit, 3) + 0:g}" for each in figure.ends.mean(0))
        return f"{figure.title}, at ({middle})"
    axis = int(abs(figure.direction).argmax())
    low, high = (f"{round(each / unit, 3) + 0:g}" for each in figure.ends[:, axis])
    return f"{figure.title}, from {'xyz'[axis]} = {low} to {high}"
