"""The spans of an SVG's text, gathered into lines."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

import numpy as np

from ...geometry.arrays import Floats
from ..builder import SheetBuilder
from ..styles import BASELINE_TOLERANCE, CAP_HEIGHT
from .css import Cascade, Properties
from .file import tag_of
from .values import ACROSS, DOWN, FONT, Ruler

# In font sizes. The font is seldom available, so these are estimates for a sans-serif one.
LETTER_ADVANCE, NARROW_ADVANCE = 0.58, 0.28  # of a letter; of a space, stop or narrow letter
WORD_GAP = 1.5  # a wider gap separates two labels
_ANCHORS = {"middle": 0.5, "end": 1.0}
_BASELINES = {"middle": 0.3, "central": 0.35, "hanging": CAP_HEIGHT, "text-before-edge": 0.9}


@dataclass
class _Line:
    text: str
    x: float
    y: float
    size: float
    anchor: float
    width: float = 0.0


def with_font(ruler: Ruler, style: Properties) -> Ruler:
    """The ruler with the font size that an element sets, if it sets one."""
    brief = re.search(r"(?<![\d.])[\d.]++[a-z%]++", style.get("font", ""))
    size = style.get("font-size") or (brief and brief[0])
    return replace(ruler, font=ruler.length(size, FONT, ruler.font)) if size else ruler


def draw_text(
    spans: Iterator[tuple[str, Properties, Ruler]], matrix: Floats, builder: SheetBuilder
) -> None:
    """Add a label for each line of a `text` element."""
    lines: list[_Line] = []
    x = y = 0.0
    for text, style, ruler in spans:
        start = x
        x = ruler.length(style.get("x"), ACROSS, x) + ruler.length(style.get("dx"), ACROSS)
        y = ruler.length(style.get("y"), DOWN, y) + ruler.length(style.get("dy"), DOWN)
        size = ruler.font
        base = y + size * _BASELINES.get(style.get("dominant-baseline", ""), 0.0)
        if lines and text and x == start:
            same_line = abs(base - lines[-1].y) < BASELINE_TOLERANCE * size
            x = lines[-1].x + lines[-1].width if same_line else x
        if not lines or not _follows(lines[-1], x, base):
            if not text.strip():
                continue
            lines.append(_Line("", x, base, size, _ANCHORS.get(style.get("text-anchor", ""), 0.0)))
        line = lines[-1]
        apart = x - line.x - line.width > (NARROW_ADVANCE + LETTER_ADVANCE) / 2 * size
        line.text += " " * apart + text
        x += size * sum(
            NARROW_ADVANCE if letter in " .,:;il\n\t" else LETTER_ADVANCE for letter in text
        )
        line.width = x - line.x
    along, across = matrix[:2, 0], matrix[:2, 1]
    for line in lines:
        height = CAP_HEIGHT * line.size
        middle = np.array([line.x + (0.5 - line.anchor) * line.width, line.y - height / 2, 1])
        builder.label(
            " ".join(line.text.split()),
            matrix[:2] @ middle,
            height * math.hypot(*across),
            math.atan2(along[1], along[0]),
            line.width * math.hypot(*along),
        )


def spans_of(
    element: Element, style: Properties, ruler: Ruler, cascade: Cascade
) -> Iterator[tuple[str, Properties, Ruler]]:
    """Each run of letters in an element, in order. Only the first has the element's position."""
    shows = style.get("visibility", "visible") == "visible"
    yield re.sub(r"\s+", " ", element.text or "") * shows, style, ruler
    rest = {name: value for name, value in style.items() if name not in ("x", "y", "dx", "dy")}
    for child in element:
        inner = cascade.computed(child, style)
        if tag_of(child) in ("tspan", "a", "textPath") and inner.get("display") != "none":
            yield from spans_of(child, inner, with_font(ruler, inner), cascade)
        yield re.sub(r"\s+", " ", child.tail or "") * shows, rest, ruler


def _follows(line: _Line, x: float, y: float) -> bool:
    near = line.x < x <= line.x + line.width + WORD_GAP * line.size
    return near and abs(y - line.y) <= BASELINE_TOLERANCE * line.size
