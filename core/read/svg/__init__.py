"""SVG, with its units, transforms and styles."""

from __future__ import annotations

import io
import math
import re
from typing import Any
from xml.etree import ElementTree

import numpy as np
import svgelements

from ...geometry.arrays import Floats
from ...model.clock import Clock
from ...model.sheet import MILLIMETRES, Sheet
from ...settings import Settings
from ..builder import SheetBuilder
from ..outline import draw_outline
from ..styles import Style, style_of_dashes, style_of_name
from .file import load, tag_of

COARSEST_GRID = 0.05  # mm on paper: a coarser grid is the part's own, and not a rounding
ROUNDED = 0.99  # of the ends: a program rounds every coordinate that it writes, or none
WHITE = 0.98  # lightness from which a fill does not show on paper
_UNITS = {**MILLIMETRES, "pc": 25.4 / 6, "px": 25.4 / 96}
_NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_NAMES = ("{http://www.inkscape.org/namespaces/inkscape}label", "id", "class")
_MEANING = "data-meaning"  # of an element's name; inherited, as every attribute is
_UNDRAWN = ("marker", "mask", "pattern", "clipPath", "metadata", "foreignObject", "script")


def read(data: bytes, settings: Settings, clock: Clock) -> Sheet:
    """The stroked shapes and the text, in the root's user units with y turned upward."""
    root, builder = load(data), SheetBuilder(clock)
    unit, millimetres = _unit(root, builder)
    _prepare(root, builder)
    source = io.StringIO(ElementTree.tostring(root, "unicode"))
    for element in svgelements.SVG.parse(source, reify=False, on_error="raise").elements():
        if element.values.get("visibility") in ("hidden", "collapse"):
            continue
        if isinstance(element, svgelements.Shape):
            _draw(element, builder)
        elif isinstance(element, svgelements.Text) and element.text:
            matrix = _matrix(element)
            height = float(element.font_size or 0) * math.hypot(*matrix[:, 1])
            builder.label(element.text, matrix @ (element.x or 0, element.y or 0, 1), height)
    flip = np.diag([1.0, -1.0, 1.0])[:2]
    grids = [step for step in (1.0, 0.1, 0.01) if step * millimetres < COARSEST_GRID]
    return builder.sheet(unit, millimetres, flip, builder.rounding(grids, ROUNDED))


def _unit(root: ElementTree.Element, builder: SheetBuilder) -> tuple[str, float]:
    """The name and the millimetres of one user unit."""
    box = [float(number) for number in re.findall(_NUMBER, root.get("viewBox", ""))]
    sizes = [
        float(found[1]) * _UNITS[found[2] or "px"] / extent
        for side, extent in zip(("width", "height"), box[2:], strict=False)
        if (found := re.fullmatch(rf"\s*({_NUMBER})\s*(\w*)\s*", root.get(side, "")))
        and (found[2] or "px") in _UNITS
        and min(extent, float(found[1])) > 0
    ]
    size = min(sizes, default=_UNITS["px"])
    name = next((n for n, mm in _UNITS.items() if math.isclose(mm, size, rel_tol=1e-4)), None)
    if name == "px":
        builder.notes.append("The SVG is measured in pixels, which were taken as 96 to the inch.")
    return (name, _UNITS[name]) if name else (f"{size:.6g} mm", size)


def _prepare(root: ElementTree.Element, builder: SheetBuilder) -> None:
    """Leave coordinates in user units, note what names mean, and drop what is never drawn."""
    box = re.findall(_NUMBER, root.attrib.pop("viewBox", ""))
    if len(box) == 4:
        root.attrib.update(width=box[2], height=box[3])
    for element in root.iter():
        names = (style_of_name(element.get(key, "")) for key in _NAMES)
        if element is not root and (meaning := next(filter(None, names), None)):
            element.set(_MEANING, meaning)
        for child in list(element):
            if tag_of(child) == "image":
                builder.set_aside["images"] += 1
            if tag_of(child) in (*_UNDRAWN, "image"):
                child.clear()
                child.tag = "desc"


def _matrix(element: Any) -> Floats:
    """(2, 3) from an element's coordinates to the sheet's."""
    m = element.transform
    return np.array([[m.a, m.c, m.e], [-m.b, -m.d, -m.f]], float)


def _shows(colour: Any) -> bool:
    return colour is not None and colour.value is not None and colour.alpha > 0


def _style(shape: Any) -> Style | None:
    if not _shows(shape.stroke):
        return None
    if any("url" in shape.values.get(key, "") for key in ("marker-start", "marker-end")):
        return "dimensions"
    dashes = re.findall(_NUMBER, shape.values.get("stroke-dasharray", ""))
    return shape.values.get(_MEANING) or style_of_dashes([float(d) for d in dashes])


def _draw(shape: Any, builder: SheetBuilder) -> None:
    matrix, style = _matrix(shape), _style(shape)
    width = float(shape.stroke_width or 0) * math.hypot(*matrix[:, 0])
    filled = _shows(shape.fill) and shape.fill.lightness < WHITE

    def place(*points: Any) -> Floats:
        return np.array([(point.x, point.y, 1.0) for point in points]) @ matrix.T

    run: list[Floats] = []
    for part in shape.segments(transformed=False):
        if isinstance(part, svgelements.Move | svgelements.Arc):
            draw_outline(builder, run, style, width, filled)
            run = []
        if isinstance(part, svgelements.Arc) and style:
            frame = place(part.center, part.prx, part.pry)
            frame[1:] -= frame[0]
            builder.conic(frame, part.get_start_t(), part.sweep, style, width)
        elif isinstance(part, svgelements.CubicBezier):
            run.append(place(part.start, part.control1, part.control2, part.end))
        elif isinstance(part, svgelements.QuadraticBezier):
            a, b, c = place(part.start, part.control, part.end)
            run.append(np.array([a, (a + 2 * b) / 3, (c + 2 * b) / 3, c]))
        elif isinstance(part, svgelements.Linear) and part.start is not None:
            run.append(place(part.start, part.end))
    draw_outline(builder, run, style, width, filled)
