"""A part as plain data, for .blend files."""

from __future__ import annotations

from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from .faces import Face
from .features import KINDS, Feature
from .features.blend import Edge
from .features.hole import Counterbore, Countersink
from .features.pattern import BoltCircle, Grid, Scatter
from .part import Part
from .shapes.storage import TYPES

# Saved files hold these names and the classes' field names: add to them, but never rename one.
_TYPES: dict[str, type] = {
    **TYPES,
    **{f"{kind.kind} feature": kind for kind in KINDS},
    "part": Part,
    "bolt circle": BoltCircle,
    "grid": Grid,
    "scatter": Scatter,
    "face": Face,
    "edge": Edge,
    "counterbore": Counterbore,
    "countersink": Countersink,
}
_NAMES = {kind: name for name, kind in _TYPES.items()}


def part_to_list(part: Part) -> list[dict[str, Any]]:
    """The part's records as data that JSON can hold. Each refers to earlier ones by their places.

    A record is stored once, since a face knows that it has not moved by its maker's very shape.
    """
    records: list[dict[str, Any]] = []
    places: dict[int, int] = {}

    def plain(value: Any) -> Any:
        if type(value) in _NAMES:
            if id(value) not in places:
                names = [each.name for each in fields(value)] if is_dataclass(value) else ()
                members = {name: plain(getattr(value, name)) for name in names or value._fields}
                places[id(value)] = len(records)
                records.append({"type": _NAMES[type(value)], **members})
            return {"record": places[id(value)]}
        if isinstance(value, np.ndarray):
            return {"array": value.ravel().tolist(), "shape": list(value.shape)}
        if isinstance(value, tuple | list):
            return [plain(each) for each in value]
        return value.item() if isinstance(value, np.generic) else value

    plain(part)
    return records


def part_from_list(records: list[dict[str, Any]]) -> Part:
    """The part that `part_to_list` stored."""
    made: list[Any] = []

    def restored(value: Any) -> Any:
        if isinstance(value, dict):
            if "record" in value:
                return made[value["record"]]
            return np.reshape(value["array"], value["shape"])
        return tuple(map(restored, value)) if isinstance(value, list) else value

    for record in records:
        members = {name: restored(value) for name, value in record.items() if name != "type"}
        found = members.pop("found", ())
        own = _TYPES[record["type"]](**members)
        made.append(own.standing_for(found) if isinstance(own, Feature) else own)
    return made[-1]
