"""SVG's lengths, colours, transforms and viewports."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

import numpy as np
import svgelements

from ...geometry.arrays import Floats
from ...model.sheet import MILLIMETRES
from ..painter import Paint
from .css import Properties

NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
UNITS = {**MILLIMETRES, "pc": 25.4 / 6, "q": 0.25}  # millimetres in each
_QUANTITY = re.compile(rf"({NUMBER})([a-zA-Z%]*)")
_DEGREES = {"rad": 180 / math.pi, "turn": 360.0, "grad": 0.9}
_SIDES = {"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}
ACROSS, DOWN, DIAGONAL, FONT = range(4)  # what a percentage is taken of


@dataclass(frozen=True)
class Ruler:
    """Turns lengths into user units."""

    pixel: float  # millimetres
    viewport: tuple[float, float] = (0.0, 0.0)
    font: float = 16.0

    def lengths(self, text: str, of: int = DIAGONAL) -> list[float]:
        """Each length in a list."""
        return [float(n) * self._size(unit.lower(), of) for n, unit in _QUANTITY.findall(text)]

    def length(self, text: str | None, of: int = DIAGONAL, default: float = 0.0) -> float:
        """One length, or the default for none or `auto`."""
        return next(iter(self.lengths(text or "", of)), default)

    def _size(self, unit: str, of: int) -> float:
        if unit == "%":
            return (*self.viewport, math.hypot(*self.viewport) / math.sqrt(2), self.font)[of] / 100
        if unit in UNITS:
            return UNITS[unit] / self.pixel
        return {"em": self.font, "ex": self.font / 2, "rem": 16.0}.get(unit, 1.0)


def numbers_of(text: str) -> list[float]:
    """The numbers in a list, whatever separates them."""
    return [float(number) for number in re.findall(NUMBER, text)]


def opacity_of(text: str | None) -> float:
    """An opacity, from 0 to 1."""
    found = _QUANTITY.match(text or "")
    return min(1.0, max(0.0, float(found[1]) / (100 if found[2] else 1))) if found else 1.0


def colour_of(text: str) -> Paint | None:
    """A plain colour, or None for `none`."""
    text = text.strip().lower()
    if text in ("none", "transparent"):
        return None
    if found := re.match(r"(rgb|hsl)a?\((.*)\)", text):  # also with spaces and a slash
        values = re.split(r"[\s,/]+", found[2].strip())
        plain = svgelements.Color(f"{found[1]}({','.join(values[:3])})")
        return Paint(plain.rgb or 0, opacity_of(values[3] if len(values) > 3 else None))
    colour = svgelements.Color(text.split()[0] if text else "black")
    return Paint(0) if colour.value is None else Paint(colour.rgb, colour.alpha / 255)


def shift(x: float, y: float) -> Floats:
    """The (3, 3) matrix of a translation."""
    return np.array([[1, 0, x], [0, 1, y], [0, 0, 1]], float)


def transform_of(style: Properties, ruler: Ruler, box: Floats | None = None) -> Floats:
    """(3, 3) an element's own transform. `box` is its (2, 2) bounds, if they are the reference."""
    matrix = np.eye(3)
    for name, inner in re.findall(r"(\w++)\s*\(([^()]*+)\)", style.get("transform", "")):
        matrix = matrix @ _step(name.lower(), inner, ruler)
    words = style.get("transform-origin", "").split()[:2]
    if not words and box is None:
        return matrix
    words = [*words, "center"][:2] if words else ["0", "0"]
    if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        words.reverse()
    corner = np.zeros(2) if box is None else box[0]
    if box is not None:
        ruler = Ruler(ruler.pixel, tuple(box[1] - box[0]), ruler.font)
    x, y = corner + [ruler.length(_SIDES.get(word, word), of) for of, word in enumerate(words)]
    return shift(x, y) @ matrix @ shift(-x, -y)


def _step(name: str, inner: str, ruler: Ruler) -> Floats:
    if name.startswith("translate"):
        across, down = ([*ruler.lengths(inner, of), 0.0, 0.0] for of in (ACROSS, DOWN))
        if name.endswith("y"):
            return shift(0, down[0])
        return shift(across[0], down[1])
    values = [float(n) * _DEGREES.get(unit, 1.0) for n, unit in _QUANTITY.findall(inner)]
    m = svgelements.Matrix(f"{name}({','.join(map(repr, values))})")
    return np.array([[m.a, m.c, m.e], [m.b, m.d, m.f], [0, 0, 1]], float)


def view_box_of(style: Properties) -> list[float] | None:
    """The left, top, width and height of an element's `viewBox`, if it has a valid one."""
    box = numbers_of(style.get("viewBox", ""))
    return box if len(box) == 4 and min(box[2:]) > 0 else None


def fitted(style: Properties, width: float, height: float) -> Floats:
    """(3, 3) from an element's `viewBox` to a viewport of this size at the origin."""
    if not (box := view_box_of(style)):
        return np.eye(3)
    rule = style.get("preserveAspectRatio", "").lower()
    room, size = np.array([width, height]), np.array(box[2:])
    scales = room / size
    if "none" not in rule:
        scales[:] = scales.max() if "slice" in rule else scales.min()
    shares = [0 if f"{a}min" in rule else 1 if f"{a}max" in rule else 0.5 for a in "xy"]
    return shift(*(room - size * scales) * shares) @ np.diag([*scales, 1]) @ shift(-box[0], -box[1])
