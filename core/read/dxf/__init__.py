"""DXF from R12 on: layers, line types, blocks and annotation."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from ezdxf.lldxf.encoding import decode_dxf_unicode

from ...geometry.arrays import Floats
from ...model.clock import Clock
from ...model.sheet import MILLIMETRES, Sheet
from ...settings import Settings
from ..builder import SheetBuilder
from ..limits import check_count, check_nesting
from ..styles import CENTRE, Style, style_of_dashes, style_of_name
from .annotation import ANNOTATIONS
from .file import UNITS, load
from .shapes import SHAPES, Pen

_BY_LAYER, _BY_BLOCK = -1, -2  # line weights
_CLUTTER = {
    "TOLERANCE": "notes",
    "ACAD_TABLE": "notes",
    "ARC_DIMENSION": "dimensions",
    "XLINE": "construction lines",
    "RAY": "construction lines",
    "IMAGE": "images",
    "3DSOLID": "3D objects",
    "3DFACE": "3D objects",
    "MESH": "3D objects",
}
# The blocks in which CAD programs keep their annotation
_SYMBOL = re.compile(r"(?i)^SW_(NOTE|TABLE|SFSYMBOL|GTOL|DATUM|BALLOON|WELD)|^_(closed|dot|open)")
_CENTRE_MARK = re.compile(r"(?i)cent(er|re)_?(mark|line)")


@dataclass(frozen=True)
class _Block:
    """What an entity inherits from the references around it."""

    placement: Floats = field(default_factory=lambda: np.eye(4))  # as the pen has it
    layer: str = "0"
    linetype: str = "continuous"
    width: float = 0.0
    clutter: Style | None = None


def read(data: bytes, settings: Settings, clock: Clock) -> Sheet:
    """The model space, or else the first paper space that has lines."""
    document = load(data, clock)
    spaces = [document.layouts.get(name) for name in document.layouts.names_in_taborder()]
    first = None
    for thaw in (False, True):  # frozen layers are read only if nothing else is there
        for space in spaces:
            check_count(_expanded(space, {}, 0))
            reader = _Reader(document, SheetBuilder(clock), thaw)
            reader.draw(space, _Block())
            first = first or reader.builder
            if reader.builder.strokes:
                if thaw:
                    reader.builder.notes.append("Every layer is frozen or off, so all were read.")
                unit = UNITS.get(document.header.get("$INSUNITS"), "")
                return reader.builder.sheet(unit, MILLIMETRES.get(unit, 1.0))
    return (first or SheetBuilder(clock)).sheet("", 1.0)


def _expanded(entities: Iterable[Any], counts: dict[str, int], depth: int) -> int:
    """How many entities there are with every block expanded, without expanding any."""
    check_nesting(depth, "blocks")
    total = 0
    for entity in entities:
        if entity.dxftype() == "INSERT" and (block := entity.block()) is not None:
            if block.name not in counts:
                counts[block.name] = _expanded(block, counts, depth + 1)
            total += (counts[block.name] + 1) * max(1, entity.mcount)
        else:
            total += 1
    return total


class _Reader:
    """Walks the entities of one space."""

    def __init__(self, document: Any, builder: SheetBuilder, thaw: bool) -> None:
        self.builder = builder
        self.layers = {layer.dxf.name.lower(): layer for layer in document.layers}
        self.dashes = {kind.dxf.name.lower(): _dashes(kind) for kind in document.linetypes}
        self.frozen = {
            name
            for name, layer in self.layers.items()
            if not thaw and (layer.is_frozen() or layer.is_off())
        }

    def draw(self, entities: Iterable[Any], block: _Block, depth: int = 0) -> None:
        """Put the entities on the sheet."""
        check_nesting(depth, "blocks")
        for entity in entities:
            self.builder.clock.tick()
            kind = entity.dxftype()
            if kind in _CLUTTER or not entity.dxf.is_supported("layer"):
                self.builder.set_aside[_CLUTTER.get(kind, "other objects")] += 1
                continue
            layer, linetype, width = self._attributes(entity.dxf, block)
            if entity.dxf.get("invisible") or (layer in self.frozen and kind != "INSERT"):
                self.builder.set_aside["lines on frozen layers"] += 1
                continue
            pen = Pen(self.builder, block.placement, self._style(layer, linetype, block), width)
            if kind in SHAPES:
                SHAPES[kind](entity, pen)
            elif kind == "INSERT":
                self._insert(
                    entity, _Block(block.placement, layer, linetype, width, block.clutter), depth
                )
            elif kind in ANNOTATIONS:
                ANNOTATIONS[kind](entity, pen)
            elif kind in ("SOLID", "TRACE"):
                self.builder.fill(pen.place(entity.wcs_vertices()))

    def _attributes(self, about: Any, block: _Block) -> tuple[str, str, float]:
        """An entity's layer, line type and pen width, with ByLayer and ByBlock resolved."""
        name = block.layer if about.layer == "0" else about.layer.lower()
        layer = self.layers.get(name)
        linetype, width = about.linetype.lower(), about.lineweight
        if linetype == "bylayer":
            linetype = layer.dxf.linetype.lower() if layer else "continuous"
        elif linetype == "byblock":
            linetype = block.linetype
        if width == _BY_LAYER and layer:
            width = layer.dxf.lineweight
        return name, linetype, block.width if width == _BY_BLOCK else max(width, 0)

    def _style(self, layer: str, linetype: str, block: _Block) -> Style:
        """What the blocks around a line say of it; or else its layer; or else its line type."""
        style = block.clutter or _style_of_layer(layer) or self.dashes.get(linetype)
        if style is None and (named := style_of_name(linetype)) in ("hidden", CENTRE):
            style = named
        return style or "visible"

    def _insert(self, entity: Any, around: _Block, depth: int) -> None:
        contents, layer = entity.block(), self.layers.get(around.layer)
        if contents is None or (around.layer in self.frozen and layer and layer.is_frozen()):
            self.builder.set_aside["missing or frozen blocks"] += 1
            return
        if _CENTRE_MARK.search(contents.name):
            self.builder.set_aside["centre marks"] += 1
            return
        clutter = around.clutter or ("notes" if _SYMBOL.search(contents.name) else None)
        self.draw(entity.attribs, around, depth + 1)
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            placement = np.array(list(copy.matrix44().rows())) @ around.placement
            inner = _Block(placement, around.layer, around.linetype, around.width, clutter)
            self.draw(contents, inner, depth + 1)


def _style_of_layer(name: str) -> Style | None:
    """The meaning of a layer's name in lower case, in which old files escape other scripts."""
    escaped = "\\u+" in name
    return style_of_name(decode_dxf_unicode(name.replace("\\u+", "\\U+")) if escaped else name)


def _dashes(linetype: Any) -> Style | None:
    """The meaning of a line type's pattern. None if it has none, so that its name must tell."""
    lengths = [tag.value for tag in linetype.pattern_tags.tags if tag.code == 49]
    gaps = [-length for length in lengths if length < 0]
    dashes = [length for length in lengths if length >= 0]
    if not gaps or not dashes:
        return None
    return style_of_dashes([length for dash in dashes for length in (dash, gaps[0])])
