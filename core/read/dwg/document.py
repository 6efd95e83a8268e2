"""A decoded DWG as an ezdxf document."""

from __future__ import annotations

import re
from collections import Counter
from typing import Any

import ezdxf
from ezdxf.lldxf.const import DXFError

from ...model.clock import Clock
from .entities import Fields, add_entity

_PAPER, _MODEL = 1, 2  # the spaces that an entity can name without naming an owner
_ILLEGAL = re.compile(r'[<>/\\":;?*|,=`\x00-\x1f]')  # in the name of a table's entry


def document_of(contents: dict[str, Any], clock: Clock) -> tuple[Any, Counter[str]]:
    """The document for the decoder's output, and the counts of the entities that it lacks."""
    document = ezdxf.new()
    document.header["$INSUNITS"] = contents["unit"]
    layers = _add_tables(document, contents)
    owners = _add_layouts(document, contents["layouts"])
    spaces = {_MODEL: document.modelspace(), _PAPER: document.active_layout()}
    named: dict[str, int] = {}
    for handle, name, base in contents["blocks"]:
        if handle not in owners:
            owners[handle] = document.blocks.new(f"{_legal(name)}_{handle}", base)
            named[name] = handle
    placed = dict(contents["placed"])  # anonymous blocks share a name, so a handle comes first
    # A layout lists first the viewport that shows the paper itself.
    windows = {h for each in contents["layouts"].values() for h in each["viewport_handles"][:1]}
    missed = Counter(contents["missed"])
    made: dict[int, Any] = {}
    # An attribute belongs to a block reference, and a viewport may name its outline.
    entities = sorted(contents["entities"], key=lambda e: (e[0] in ("ATTRIB", "VIEWPORT"), e[1]))
    for kind, handle, space, owner, fields in entities:
        clock.tick()
        picture = owners.get(fields.get("anonymous_block_handle"))
        block = owners.get(placed.get(handle) or named.get(fields.get("name", ""), 0))
        outline = made.get(fields.get("clip_boundary_handle"))
        fields |= {
            "layer": layers.get(fields.get("layer_handle"), "0"),
            "linetype": _legal(fields.get("linetype") or "BYLAYER"),
            "name": "missing" if block is None else block.name,
            "geometry": None if picture is None else picture.name,
            "clipping_boundary_handle": outline and outline.dxf.handle,
            "is_window": handle in windows,
            "frozen_layers": [layers.get(h, "") for h in fields.get("frozen_layer_handles", ())],
        }
        home = made[owner].get_layout() if owner in made else owners.get(owner, spaces.get(space))
        try:
            made[handle] = add_entity(kind, fields, home)
        except (DXFError, ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
            missed[kind] += 1
    return document, missed


def _legal(name: str) -> str:
    return _ILLEGAL.sub("_", name) or "_"


def _add_tables(document: Any, contents: dict[str, Any]) -> dict[int, str]:
    """Add the line types and layers. Give the layers' names by their handles."""
    for name, linetype in contents["linetypes"].items():
        if _legal(name) not in document.linetypes:
            pattern = [linetype["pattern_length"], *linetype["dashes"]]
            document.linetypes.add(_legal(name), pattern)
    names = {}
    for fields in contents["layers"]:
        name = names[fields["handle"]] = _legal(fields["name"])
        layer = document.layers.get(name) if name in document.layers else document.layers.add(name)
        colour = fields["color"] if 0 < fields["color"] < 256 else 7
        layer.dxf.color = colour if fields["on"] else -colour
        layer.dxf.linetype = _legal(fields["linetype"] or "Continuous")
        layer.dxf.lineweight, layer.dxf.plot = fields["lineweight"], int(fields["plot"])
        if fields["frozen"]:
            layer.freeze()
    return names


def _add_layouts(document: Any, layouts: dict[str, Fields]) -> dict[int, Any]:
    """Add the layouts. Give them by the handles under which they own entities."""
    owners = {}
    spare = document.active_layout()
    document.layouts.rename(spare.name, "_")
    for name, fields in layouts.items():
        if fields["model"]:
            layout = document.modelspace()
        elif fields["active"]:
            document.layouts.rename(spare.name, _legal(name))
            layout = spare
        else:
            layout = document.layouts.new(_legal(name))
        owners[fields["block_record_handle"]] = layout
    return owners
