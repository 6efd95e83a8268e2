"""DXF annotation: text, dimensions, leaders, hatching and masks."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from ezdxf import path as paths

from ...geometry.arrays import Floats, unit
from ...model.sheet import Leader
from ..display.items import Cover, Hatch
from ..display.regions import region_of
from ..limits import LONGEST_TEXT
from ..painter import WHITE
from .clips import SAG_SHARE
from .dimensions import read_dimension
from .shapes import Pen
from .words import TEXTS, plain_text, words_of

_LETTER_WIDTH = 0.75  # text heights: an estimate for a usual font
_LINE_PITCH = 5 / 3  # text heights: MTEXT's default


def _text(entity: Any, pen: Pen) -> None:
    """Add each line as a label. Its width is estimated, since the font is seldom available."""
    attributes, lines = entity.dxf, words_of(entity).split("\n")
    if entity.dxftype() == "MTEXT":
        height, degrees, anchor = attributes.char_height, entity.get_rotation(), attributes.insert
        row, column = divmod(attributes.attachment_point - 1, 3)
        first = row / 2 * (1 + _LINE_PITCH * (len(lines) - 1)) - 0.5
    else:
        height, degrees = attributes.height, attributes.rotation
        column = {0: 0, 2: 2}.get(attributes.halign, 1)
        aligned = attributes.halign in (1, 2, 4) or (attributes.valign and not attributes.halign)
        anchor = attributes.get("align_point", attributes.insert) if aligned else attributes.insert
        column *= bool(aligned)
        first = 0.0 if attributes.halign == 4 else {2: 0.0, 3: -0.5}.get(attributes.valign, 0.5)
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    axes = np.array([[cos, sin, 0], [-sin, cos, 0]])
    if entity.dxftype() != "MTEXT":  # it lies in a plane of its own, which may be mirrored
        plane = entity.ocs()
        anchor, axes = plane.to_wcs(anchor), axes @ [plane.ux.xyz, plane.uy.xyz, plane.uz.xyz]
    along, up = height * axes @ pen.placement[:3, :2]
    origin = np.array(anchor.xyz) @ pen.placement[:3, :2] + pen.placement[3, :2]
    for number, line in enumerate(lines):
        width = _LETTER_WIDTH * len(line.strip())
        middle = origin + along * width * (1 - column) / 2 + up * (first - _LINE_PITCH * number)
        angle = math.atan2(along[1], along[0])
        pen.builder.label(line, middle, math.hypot(*up), angle, width * math.hypot(*along))


def _leader(entity: Any, pen: Pen) -> None:
    """Add a leader's line and arrowhead, so that it is matched to its text like a drawn one."""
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
        text = plain_text(words.default_content)
        lines = (line for leader in entity.context.leaders for line in leader.lines)
        for tip in pen.place(line.vertices[0] for line in lines if line.vertices):
            pen.builder.add(Leader(tip, text[:LONGEST_TEXT]))


def _hatch(entity: Any, pen: Pen) -> None:
    rings = []
    for path in paths.from_hatch(entity):
        if len(corners := pen.place(v.xyz for v in path.control_vertices())) > 2:
            size = float(np.ptp(corners, axis=0).max()) / math.hypot(*pen.placement[0, :3])
            rings.append(pen.place(v.xyz for v in path.flattening(SAG_SHARE * size or 1.0, 1)))
    if rings and entity.dxf.solid_fill:
        _fill(entity, rings, pen)
    elif rings:
        pen.builder.add(Hatch(tuple(rings)))


def _fill(entity: Any, rings: list[Floats], pen: Pen) -> None:
    """Add a solid fill. A true-white one prints as blank paper, and so becomes a cover."""
    if entity.dxf.get("true_color", 0) & WHITE == WHITE:
        pen.builder.add(Cover(region_of(rings)))
    else:
        pen.builder.fill(*rings)


def _solid(entity: Any, pen: Pen) -> None:
    _fill(entity, [pen.place(entity.wcs_vertices())], pen)


def _wipeout(entity: Any, pen: Pen) -> None:
    pen.builder.add(Cover(region_of([pen.place(entity.boundary_path_wcs())])))


ANNOTATIONS: dict[str, Callable[[Any, Pen], None]] = {
    **dict.fromkeys(TEXTS, _text),
    "DIMENSION": read_dimension,
    "LEADER": _leader,
    "MULTILEADER": _multileader,
    "MLEADER": _multileader,
    "HATCH": _hatch,
    "MPOLYGON": _hatch,
    "SOLID": _solid,
    "TRACE": _solid,
    "WIPEOUT": _wipeout,
}
