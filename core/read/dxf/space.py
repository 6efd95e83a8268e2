"""Walking one space of a DXF: layers, line types, blocks and viewports."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from ezdxf import reorder
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.proxygraphic import ProxyGraphic

from ...geometry.arrays import Floats
from ...model.sheet import CENTRE
from ..builder import SheetBuilder
from ..display.items import Hint
from ..display.regions import Region, intersected
from ..limits import MOST_PAINTED, check_count, check_nesting
from ..painter import INVISIBLE, LEAST_CONTRAST
from ..styles import Style, style_of_dashes, style_of_name
from .annotation import ANNOTATIONS
from .clips import block_clip, viewport_clip, viewports_of
from .shapes import EMPTY, SHAPES, Pen

FROZEN = "lines on frozen layers"
_BY_LAYER, _BY_BLOCK = -1, -2  # line weights
_COLOUR_BY_LAYER, _COLOUR_BY_BLOCK, _BLACK = 256, 0, 7
_CLUTTER = {
    "TOLERANCE": "notes",
    "ARC_DIMENSION": "dimensions",
    "XLINE": "construction lines",
    "RAY": "construction lines",
    "POINT": "points",
    "ATTDEF": "attribute definitions",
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
    """What an entity inherits from the references and the viewport around it."""

    frozen: frozenset[str]  # the layers whose entities do not show
    placement: Floats = field(default_factory=lambda: np.eye(4))  # as the pen has it
    clip: Region | None = None
    layer: str = "0"
    linetype: str = "continuous"
    width: float = 0.0
    colour: int = _BLACK
    clutter: Style | None = None
    depth: int = 0


def draw_space(space: Any, builder: SheetBuilder, thaw: bool) -> None:
    """Put a model or paper space on the sheet. With `thaw`, every layer shows."""
    reader = _Reader(space.doc, builder)
    off = (name for name, layer in reader.layers.items() if not thaw and _is_off(layer))
    outside = _Block(frozenset(off))
    check_count(_expanded_count(space, {}, 0))
    if viewports := viewports_of(space):
        model = space.doc.modelspace()
        check_count(
            len(viewports) * _expanded_count(model, {}, 0), MOST_PAINTED, "lines in its viewports"
        )
        for viewport in viewports:
            frozen = outside.frozen | {name.lower() for name in viewport.frozen_layers}
            placement = np.array(list(viewport.get_transformation_matrix().rows()))
            reader.draw(_in_order(model), _Block(frozen, placement, viewport_clip(viewport)))
    frames = {viewport.dxf.get("clipping_boundary_handle") for viewport in viewports} - {None}
    own = (e for e in _in_order(space) if e.dxftype() != "VIEWPORT" and e.dxf.handle not in frames)
    reader.draw(own, outside)


def _is_off(layer: Any) -> bool:
    """Whether a layer stays off the screen or off the paper."""
    return bool(layer.is_frozen() or layer.is_off() or not layer.dxf.plot)


def _in_order(block: Any) -> Iterable[Any]:
    """A space's or block's entities, as they are painted."""
    record = block.block_record
    table = record.has_extension_dict and record.get_extension_dict().get("ACAD_SORTENTS")
    return reorder.ascending(block, dict(table)) if table else block


def _expanded_count(entities: Iterable[Any], counts: dict[str, int], depth: int) -> int:
    """How many entities there are with every block expanded, without expanding any."""
    check_nesting(depth, "blocks")
    total = 0
    for entity in entities:
        if entity.dxftype() == "INSERT" and (block := entity.block()) is not None:
            if block.name not in counts:
                counts[block.name] = _expanded_count(block, counts, depth + 1)
            total += (counts[block.name] + 1) * max(1, entity.mcount)
        else:
            total += 1
    return total


class _Reader:
    """Walks entities, and the blocks that they place."""

    def __init__(self, document: Any, builder: SheetBuilder) -> None:
        self.builder = builder
        self.layers = {layer.dxf.name.lower(): layer for layer in document.layers}
        self.dashes = {kind.dxf.name.lower(): _dashes(kind) for kind in document.linetypes}

    def draw(self, entities: Iterable[Any], block: _Block) -> None:
        """Put the entities on the sheet. A damaged one is skipped and counted."""
        check_nesting(block.depth, "blocks")
        for entity in entities:
            self.builder.clock.tick()
            try:
                self._draw(entity, block)
            except (DXFError, ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
                self.builder.set_aside[EMPTY] += 1

    def _draw(self, entity: Any, block: _Block) -> None:
        kind, builder = entity.dxftype(), self.builder
        if kind in _CLUTTER:
            builder.set_aside[_CLUTTER[kind]] += 1
            return
        if not entity.dxf.is_supported("layer"):
            self._explode(entity, block)
            return
        own = self._inherited(entity.dxf, block)
        if entity.dxf.get("invisible") or (own.layer in own.frozen and kind != "INSERT"):
            builder.set_aside[FROZEN] += 1
        elif entity.dxf.hasattr("transparency") and entity.transparency > 1 - LEAST_CONTRAST:
            builder.set_aside[INVISIBLE] += 1
        elif kind == "INSERT":
            self._insert(entity, own)
        elif kind == "ACAD_TABLE":  # its text is read, and its grid lines are not edges
            self._explode(entity, replace(own, clutter="notes"))
        elif draw := SHAPES.get(kind) or ANNOTATIONS.get(kind):
            meaning = None if own.clutter else _style_of_layer(own.layer)
            builder.hint = Hint(own.layer, meaning) if meaning else None
            builder.clip, builder.colour = own.clip, own.colour
            draw(entity, Pen(builder, own.placement, self._style(own), own.width))
        else:
            self._explode(entity, own)

    def _inherited(self, about: Any, block: _Block) -> _Block:
        """The block with an entity's own layer and pen, ByLayer and ByBlock resolved."""
        name = block.layer if about.layer == "0" else about.layer.lower()
        layer = self.layers.get(name)
        linetype, width, colour = about.linetype.lower(), about.lineweight, about.color
        if linetype == "bylayer":
            linetype = layer.dxf.linetype.lower() if layer else "continuous"
        elif linetype == "byblock":
            linetype = block.linetype
        if width == _BY_LAYER and layer:
            width = layer.dxf.lineweight
        if colour == _COLOUR_BY_LAYER:
            colour = layer.color if layer else _BLACK
        width = block.width if width == _BY_BLOCK else max(width, 0)
        colour = block.colour if colour == _COLOUR_BY_BLOCK else colour
        return replace(block, layer=name, linetype=linetype, width=width, colour=colour)

    def _style(self, own: _Block) -> Style:
        """A line's style: that of the blocks around it, or else that of its line type."""
        style = own.clutter or self.dashes.get(own.linetype)
        if style is None and (named := style_of_name(own.linetype)) in ("hidden", CENTRE):
            style = named
        return style or "visible"

    def _explode(self, entity: Any, own: _Block) -> None:
        """Draw a compound entity by its parts, or an unknown one by its proxy graphic."""
        parts = list(entity.virtual_entities()) if hasattr(entity, "virtual_entities") else []
        if not parts and getattr(entity, "proxy_graphic", None):
            parts = list(ProxyGraphic(entity.proxy_graphic, entity.doc).virtual_entities())
        if not parts:
            self.builder.set_aside[f"{entity.dxftype()[:40]} entities"] += 1
        self.draw(parts, replace(own, depth=own.depth + 1))

    def _insert(self, entity: Any, own: _Block) -> None:
        contents, layer = entity.block(), self.layers.get(own.layer)
        # A layer that is merely off hides no more of a block than what lies on that layer.
        frozen = own.layer in own.frozen and layer and (layer.is_frozen() or not _is_off(layer))
        if contents is None or frozen:
            self.builder.set_aside["missing or frozen blocks"] += 1
            return
        if contents.block.is_xref and not len(contents):
            self.builder.set_aside["references to other files"] += 1
        if _CENTRE_MARK.search(contents.name):
            self.builder.set_aside["centre marks"] += 1
            return
        self.draw(entity.attribs, own)
        clutter = own.clutter or ("notes" if _SYMBOL.search(contents.name) else None)
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            placement = np.array(list(copy.matrix44().rows())) @ own.placement
            clip = intersected(own.clip, block_clip(entity, placement))
            inner = replace(own, placement=placement, clip=clip, clutter=clutter)
            self.draw(_in_order(contents), replace(inner, depth=own.depth + 1))


def _style_of_layer(name: str) -> Style | None:
    """The style that a layer's lower-case name stands for. Old files escape other scripts."""
    escaped = "\\u+" in name
    return style_of_name(decode_dxf_unicode(name.replace("\\u+", "\\U+")) if escaped else name)


def _dashes(linetype: Any) -> Style | None:
    """The style of a line type's dash pattern, or None if it has no pattern."""
    lengths = [tag.value for tag in linetype.pattern_tags.tags if tag.code == 49]
    gaps = [-length for length in lengths if length < 0]
    dashes = [length for length in lengths if length >= 0]
    if not gaps or not dashes:
        return None
    return style_of_dashes([length for dash in dashes for length in (dash, gaps[0])])
