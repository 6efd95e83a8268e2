"""A DXF dimension: what it measures, and what it says."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ...geometry.arrays import Floats
from ...model.facts import Dimension, Leader
from ...model.statements import Statement
from ...notation.lengths import read_length
from ...notation.tokens import kinds_of, tokens_of
from .shapes import Pen
from .words import TEXTS, plain_text, words_of

_LINEAR, _ALIGNED, _ANGULAR, _DIAMETER, _RADIUS, _THREE_POINT, _ORDINATE = range(7)
_ALONG_X = 64  # the flag of an ordinate dimension that measures x
_SIGNS = {"HOLE_DEPTH": "↧", "HOLE_SPOT": "⌴", "HOLE_SINK": "⌵"}  # in SolidWorks' block names
_ANGLE_TOLERANCE = 0.5  # degrees: the rounding of a figure in whole degrees


def read_dimension(entity: Any, pen: Pen) -> None:
    """Add the dimension, and a leader too if it is the callout of a hole."""
    pen.builder.set_aside["dimensions"] += 1
    about, kind = entity.dxf, entity.dimtype
    written = _block_text(entity.get_geometry_block() or ())
    if kind in (_ANGULAR, _THREE_POINT):
        _angle(entity, written or plain_text(about.text), pen)
        return
    ends = _ends(entity)
    measured = math.dist(*ends) * abs(entity.override().get("dimlfac", 1.0))
    text = written or plain_text((about.text.strip() or "<>").replace("<>", f"{measured:.6f}"))
    length, ends = read_length(text, on_dimension=True), pen.place(ends)
    prefix = (length and length.prefix) or {_DIAMETER: "⌀", _RADIUS: "R"}.get(kind, "")
    if kind == _RADIUS and prefix != "R":  # a hole's callout, with one arrow
        ends[0] = 2 * ends[0] - ends[1]
    is_callout = kind == _DIAMETER or (kind == _RADIUS and (prefix != "R" or not length))
    if is_callout:
        signed = not length or length.prefix or not text[:1].isdigit() or length.count
        pen.builder.add(Leader(ends[1], text if signed else f"⌀{text}"))
    if not math.dist(*ends) or (is_callout and not read_length(text.split("\n")[0])):
        return
    if length:
        pen.builder.add(Dimension(math.dist(*ends), length.figure.value, ends, prefix, text, True))
    elif kinds_of(text) - {"figure"}:  # a name or a reference in place of the figure
        pen.builder.add(Statement("dimension", text, ends).not_understood("it has no figure"))


def _ends(entity: Any) -> Floats:
    """(2, 3) the points between which a length is measured."""
    about, kind = entity.dxf, entity.dimtype
    if kind in (_DIAMETER, _RADIUS):
        return np.array([about.defpoint.xyz, about.defpoint4.xyz])
    ends = np.array([about.defpoint2.xyz, about.defpoint3.xyz])
    if kind == _ORDINATE:
        along = 0 if about.dimtype & _ALONG_X else 1
        ends[1] = ends[0]
        ends[0, along] = about.defpoint[along]
    elif kind == _LINEAR:
        way = np.array([math.cos(turn := math.radians(about.angle)), math.sin(turn), 0])
        ends[1] = ends[0] + way * (way @ (ends[1] - ends[0]))
        aside = about.defpoint.xyz - ends[0]
        ends += aside - way * (way @ aside)  # on to the dimension line
    return ends


def _angle(entity: Any, text: str, pen: Pen) -> None:
    """Add an angular dimension as a met or broken statement. It needs no scale to be checked."""
    angles = [token for token in tokens_of(text) if token.kind == "angle"]
    if not angles or not entity.dxf.hasattr("defpoint4"):
        return
    drawn = float(entity.get_measurement()) % 180
    statement = Statement("dimension", text, pen.place([entity.dxf.text_midpoint.xyz]))
    # Two lines make four angles, and minutes of arc are written as a second figure.
    room = angles[0].tolerance + (1.0 if kinds_of(text) & {"'", "′"} else _ANGLE_TOLERANCE)
    count = next((token.value for token in tokens_of(text) if token.is_count), 1)
    stated = (each * angles[0].value % 180 for each in (1, count))
    fits = any(min(abs(each - drawn), abs(180 - each - drawn)) <= room for each in stated)
    pen.builder.add(statement.met() if fits else statement.broken(f"its lines make {drawn:.4g}°"))


def _block_text(picture: Iterable[Any]) -> str:
    """The text in a dimension's block, joined from the pieces in which a program has set it."""
    text, sign, last = "", "", None
    for entity in picture:
        if entity.dxftype() in TEXTS:
            about, is_long = entity.dxf, entity.dxftype() == "MTEXT"
            turn = math.radians(entity.get_rotation() if is_long else about.rotation)
            if last is not None:
                rise = (about.insert - last).dot((-math.sin(turn), math.cos(turn), 0))
                text += "\n" if -rise > (about.char_height if is_long else about.height) else " "
            text, sign, last = text + sign + words_of(entity).strip(), "", about.insert
        elif entity.dxftype() == "INSERT":
            sign += next((f"{s} " for name, s in _SIGNS.items() if name in entity.dxf.name), "")
    return text.strip()
