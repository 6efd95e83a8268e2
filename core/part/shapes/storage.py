"""Primitives as plain data, for reports and .blend files."""

from __future__ import annotations

from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from ...errors import ThreeViewError
from .ball_corner import BallCorner
from .edge_blend import EdgeBlend
from .flat import Box, Extrusion, Polyhedron
from .free_form import FreeForm
from .outline import Outline, Ring
from .primitive import Primitive
from .rolling_fillet import RollingChamfer, RollingFillet
from .ruled_slab import Loft, RuledSlab
from .turned import Cone, CutCylinder, Cylinder, Revolution, Sphere, Spin, Torus

# Saved files hold these names and the classes' field names: add to them, but never rename one.
TYPES: dict[str, type] = {
    "primitive": Primitive,
    "box": Box,
    "extrusion": Extrusion,
    "polyhedron": Polyhedron,
    "free form": FreeForm,
    "cylinder": Cylinder,
    "cut cylinder": CutCylinder,
    "cone": Cone,
    "sphere": Sphere,
    "torus": Torus,
    "revolution": Revolution,
    "edge blend": EdgeBlend,
    "rolling fillet": RollingFillet,
    "rolling chamfer": RollingChamfer,
    "ball corner": BallCorner,
    "ruled slab": RuledSlab,
    "loft": Loft,
    "spin": Spin,
    "outline": Outline,
    "ring": Ring,
}
_NAMES = {kind: name for name, kind in TYPES.items()}
_ARRAYS = {"Floats": float, "Ints": int}  # by a field's annotation


def primitive_to_dict(primitive: Primitive) -> dict[str, Any]:
    """The primitive as data that JSON can hold."""
    return _plain(primitive)


def primitive_from_dict(data: dict[str, Any]) -> Primitive:
    """The primitive that `primitive_to_dict` stored. Further keys are ignored."""
    try:
        return _restored(data, "")
    except (KeyError, TypeError, ValueError) as error:
        raise ThreeViewError("A stored primitive is damaged. Reconstruct the part.") from error


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        members = {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
        return {"type": _NAMES[type(value)], **members}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _restored(value: Any, annotation: str) -> Any:
    if annotation in _ARRAYS:
        return np.array(value, _ARRAYS[annotation])
    if isinstance(value, list):
        return tuple(_restored(item, "") for item in value)
    if isinstance(value, dict):
        kind = TYPES[value["type"]]
        stored = [field for field in fields(kind) if field.name in value]
        return kind(
            **{field.name: _restored(value[field.name], str(field.type)) for field in stored}
        )
    return value
