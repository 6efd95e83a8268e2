"""The DXF entities that speak of the part: text, dimensions, leaders, hatching and masks."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from ezdxf import path as paths
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.tools.text import plain_mtext

from ...geometry.arrays import Floats, unit
from ...model.sheet import Dimension, Leader
from ..display.items import Cover, Hatch
from ..display.regions import region_of
from ..figures import prefix_of, stated_length
from ..painter import WHITE
from .clips import SAG
from .shapes import Pen

_LINEAR, _ALIGNED, _DIAMETER, _RADIUS = 0, 1, 3, 4  # types of dimension
_TEXTS = ("TEXT", "MTEXT", "ATTRIB")
_LETTER, _LINE = 0.75, 5 / 3  # of the text's height: a letter's usual width, and the lines' pitch
_SIGNS = {"HOLE_DEPTH": "↧", "HOLE_SPOT": "⌴", "HOLE_SINK": "⌵"}  # in SolidWorks' block names
_SYMBOL_FONT = re.compile(r"(?i)\{\\f(?:ai|am)?gdt[^;}]*;([nvwx])\}")
_TOLERANCES = re.compile(r"\\S ?\+?(\d[^;^]{0,12})\^ *([^;]{0,12});")  # one above the other
_SYMBOLS = str.maketrans("nvwx", "⌀⌴⌵↧")


def _plain(text: str) -> str:
    """Formatted text as plain lines, with the signs that it takes from a font of symbols."""
    text = _SYMBOL_FONT.sub(lambda found: found[1].translate(_SYMBOLS), text)
    text = _TOLERANCES.sub(r" +\1 \2", text)
    return str(decode_dxf_unicode(str(plain_mtext(text))))


def _words(entity: Any) -> str:
    if entity.dxftype() == "MTEXT":
        return _plain(entity.text)
    return str(decode_dxf_unicode(entity.plain_text()))


def _text(entity: Any, pen: Pen) -> None:
    """Add each line as a label. Its width is estimated, since the font is seldom at hand."""
    about, lines = entity.dxf, _words(entity).split("\n")
    if entity.dxftype() == "MTEXT":
        height, degrees, anchor = about.char_height, entity.get_rotation(), about.insert
        row, column = divmod(about.attachment_point - 1, 3)
        first = row / 2 * (1 + _LINE * (len(lines) - 1)) - 0.5
    else:
        height, degrees = about.height, about.rotation
        column = {0: 0, 2: 2}.get(about.halign, 1)
        aligned = about.halign in (1, 2, 4) or (about.valign and not about.halign)
        anchor = about.get("align_point", about.insert) if aligned else about.insert
        column *= bool(aligned)
        first = 0.0 if about.halign == 4 else {2: 0.0, 3: -0.5}.get(about.valign, 0.5)
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    axes = np.array([[cos, sin, 0], [-sin, cos, 0]])
    if entity.dxftype() != "MTEXT":  # it lies in a plane of its own, which may be mirrored
        plane = entity.ocs()
        anchor, axes = plane.to_wcs(anchor), axes @ [plane.ux.xyz, plane.uy.xyz, plane.uz.xyz]
    along, up = height * axes @ pen.placement[:3, :2]
    origin = np.array(anchor.xyz) @ pen.placement[:3, :2] + pen.placement[3, :2]
    for number, line in enumerate(lines):
        width = _LETTER * len(line.strip())
        middle = origin + along * width * (1 - column) / 2 + up * (first - _LINE * number)
        angle = math.atan2(along[1], along[0])
        pen.builder.label(line, middle, math.hypot(*up), angle, width * math.hypot(*along))


def _written(picture: Iterable[Any]) -> str:
    """The words in a dimension's block, where a program may have set each piece by itself."""
    text, sign, last = "", "", None
    for entity in picture:
        if entity.dxftype() in _TEXTS:
            about, is_long = entity.dxf, entity.dxftype() == "MTEXT"
            turn = math.radians(entity.get_rotation() if is_long else about.rotation)
            if last is not None:
                rise = (about.insert - last).dot((-math.sin(turn), math.cos(turn), 0))
                text += "\n" if -rise > (about.char_height if is_long else about.height) else " "
            text, sign, last = text + sign + _words(entity).strip(), "", about.insert
        elif entity.dxftype() == "INSERT":
            sign += next((f"{s} " for name, s in _SIGNS.items() if name in entity.dxf.name), "")
    return text.strip()


def _dimension(entity: Any, pen: Pen) -> None:
    """Keep what a linear, radius or diameter dimension measures, and what it says."""
    pen.builder.set_aside["dimensions"] += 1
    about, kind = entity.dxf, entity.dimtype
    if kind in (_DIAMETER, _RADIUS):
        ends = np.array([about.defpoint.xyz, about.defpoint4.xyz])
    elif kind in (_LINEAR, _ALIGNED):
        ends = np.array([about.defpoint2.xyz, about.defpoint3.xyz])
    else:
        return
    if kind == _LINEAR:
        way = np.array([math.cos(turn := math.radians(about.angle)), math.sin(turn), 0])
        ends[1] = ends[0] + way * (way @ (ends[1] - ends[0]))
        aside = about.defpoint.xyz - ends[0]
        ends += aside - way * (way @ aside)  # on to the dimension line
    measured = math.dist(*ends) * abs(entity.override().get("dimlfac", 1.0))
    picture = entity.get_geometry_block() or ()
    text = _written(picture) or _plain(
        (about.text.strip() or "<>").replace("<>", f"{measured:.6f}")
    )
    prefix = prefix_of(text) or {_DIAMETER: "⌀", _RADIUS: "R"}.get(kind, "")
    ends = pen.place(ends)
    if kind == _RADIUS and prefix == "⌀":  # a hole's callout, with one arrow
        ends[0] = 2 * ends[0] - ends[1]
    pieces = (_words(each) for each in picture if each.dxftype() in _TEXTS)
    stated = stated_length(text.split("\n")[0]) or stated_length(next(pieces, "").split("\n")[0])
    if stated and math.dist(*ends) > 0:
        pen.builder.add(Dimension(math.dist(*ends), stated, ends, prefix, text))
    if kind == _DIAMETER or (kind == _RADIUS and (prefix == "⌀" or not stated)):
        pen.builder.add(Leader(ends[1], text if prefix_of(text) or not stated else f"⌀{text}"))


def _leader(entity: Any, pen: Pen) -> None:
    """Its line, and an arrowhead, which ties it to its words as a loose leader's does."""
    points = pen.place(entity.vertices)
    if len(points) > 1:
        pen.builder.polyline(points, "leaders")
        back = unit(points[1] - points[0]) * entity.override().get("dimasz", 2.5)
        back *= min(1.0, math.dist(*points[:2]) / 2 / (math.hypot(*back) or 1.0))
        aside = back[::-1] * (-1, 1) / 6
        pen.builder.fill(points[0] + np.array([0 * back, back + aside, back - aside]))


def _multileader(entity: Any, pen: Pen) -> None:
    pen.builder.set_aside["leaders"] += 1
    if words := entity.context.mtext:
        text = _plain(words.default_content)
        lines = (line for leader in entity.context.leaders for line in leader.lines)
        for tip in pen.place(line.vertices[0] for line in lines if line.vertices):
            pen.builder.add(Leader(tip, text[:1000]))


def _hatch(entity: Any, pen: Pen) -> None:
    rings = []
    for path in paths.from_hatch(entity):
        if len(corners := pen.place(v.xyz for v in path.control_vertices())) > 2:
            size = float(np.ptp(corners, axis=0).max()) / math.hypot(*pen.placement[0, :3])
            rings.append(pen.place(v.xyz for v in path.flattening(SAG * size or 1.0, 1)))
    if rings and entity.dxf.solid_fill:
        _fill(entity, rings, pen)
    elif rings:
        pen.builder.add(Hatch(tuple(rings)))


def _fill(entity: Any, rings: list[Floats], pen: Pen) -> None:
    """True white is the one colour that prints as the paper does."""
    if entity.dxf.get("true_color", 0) & WHITE == WHITE:
        pen.builder.add(Cover(region_of(rings)))
    else:
        pen.builder.fill(*rings)


def _solid(entity: Any, pen: Pen) -> None:
    _fill(entity, [pen.place(entity.wcs_vertices())], pen)


def _wipeout(entity: Any, pen: Pen) -> None:
    pen.builder.add(Cover(region_of([pen.place(entity.boundary_path_wcs())])))


ANNOTATIONS: dict[str, Callable[[Any, Pen], None]] = {
    **dict.fromkeys(_TEXTS, _text),
    "DIMENSION": _dimension,
    "LEADER": _leader,
    "MULTILEADER": _multileader,
    "MLEADER": _multileader,
    "HATCH": _hatch,
    "MPOLYGON": _hatch,
    "SOLID": _solid,
    "TRACE": _solid,
    "WIPEOUT": _wipeout,
}
