"""ezdwg's entities as ezdxf's. Most fields have the same names in both."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from ezdxf.entities import factory
from ezdxf.lldxf.const import VSF_NON_RECTANGULAR_CLIPPING

from .boundaries import mended

Fields = dict[str, Any]

_KINDS = {"MINSERT": "INSERT", "POLYLINE_2D": "LWPOLYLINE", "POLYLINE_3D": "LWPOLYLINE"}
_KINDS |= {"ATTRIB": "TEXT", "POLYLINE_MESH": "MESH", "POLYLINE_PFACE": "MESH"}
_RENAMED = {
    "color_index": "color",
    "axis_ratio": "ratio",
    "view_center": "view_center_point",
    "view_target": "view_target_point",
    "view_direction": "view_direction_vector",
}
_COPIED = set(
    """layer linetype lineweight color true_color invisible extrusion start end center radius
    start_angle end_angle major_axis ratio insert align_point text height rotation halign valign
    char_height attachment_point text_direction name xscale yscale zscale column_count row_count
    column_spacing row_spacing defpoint defpoint2 defpoint3 defpoint4 angle geometry degree width
    view_center_point view_target_point view_direction_vector view_height view_twist_angle
    clipping_boundary_handle solid_fill""".split()  # noqa: SIM905
)
_DIMENSIONS = {"LINEAR": 0, "ALIGNED": 1, "DIAMETER": 3, "RADIUS": 4, "ORDINATE": 6}
_ANGULAR = 2


def add_entity(kind: str, fields: Fields, layout: Any) -> Any:
    """Add one entity to a space or block."""
    entity = factory.new(_KINDS.get(kind, kind), doc=layout.doc)
    for key, value in fields.items():
        key = _RENAMED.get(key, key)
        if key in _COPIED and value is not None and entity.dxf.is_supported(key):
            entity.dxf.set(key, value)
    if kind in _FINISHERS:
        _FINISHERS[kind](entity, fields)
    layout.add_entity(entity)
    return entity


def _ellipse(entity: Any, fields: Fields) -> None:
    entity.dxf.start_param, entity.dxf.end_param = fields["start_angle"], fields["end_angle"]


def _polyline(entity: Any, fields: Fields) -> None:
    points, bulges = fields["points"], fields.get("bulges") or []
    if fields.get("spline_fit"):  # its frame does not show
        shown = [p for p, flags in zip(points, fields["vertex_flags"]) if not flags & 16]
        points, bulges = shown or fields["interpolated_points"], []
    bulges = [*bulges, *[0.0] * len(points)]
    entity.set_points([(*point[:2], bulge) for point, bulge in zip(points, bulges)], "xyb")
    entity.closed = bool(fields["closed"])


def _spline(entity: Any, fields: Fields) -> None:
    entity.control_points, entity.fit_points = fields["control_points"], fields["fit_points"]
    entity.knots, entity.weights = fields["knots"], fields["weights"]
    entity.closed = bool(fields["closed"])


def _solid(entity: Any, fields: Fields) -> None:
    for number, point in enumerate(fields["points"]):
        entity.dxf.set(f"vtx{number}", point)


def _attribute(entity: Any, fields: Fields) -> None:
    entity.dxf.invisible = int(fields.get("invisible") or (fields.get("attribute_flags") or 0) & 1)


def _long_text(entity: Any, fields: Fields) -> None:
    entity.text = fields["raw_text"]


def _dimension(entity: Any, fields: Fields) -> None:
    entity.dxf.dimtype = _DIMENSIONS.get(fields["dimtype"], _ANGULAR)


def _leader(entity: Any, fields: Fields) -> None:
    entity.set_vertices(fields["points"])


def _hatch(entity: Any, fields: Fields) -> None:
    for path in fields["paths"]:
        ring = np.reshape(path["points"], (-1, 3))[:, :2]
        entity.paths.add_polyline_path(mended(ring).tolist() if len(ring) else [])


def _viewport(entity: Any, fields: Fields) -> None:
    entity.dxf.status, entity.dxf.flags = 2, fields.get("status_flags", 0)
    entity.set_flag_state(VSF_NON_RECTANGULAR_CLIPPING, bool(fields["clipping_boundary_handle"]))
    entity.dxf.id = 1 if fields["is_window"] else 2
    entity.frozen_layers = fields["frozen_layers"]


_FINISHERS: dict[str, Callable[[Any, Fields], None]] = {
    "ELLIPSE": _ellipse,
    **dict.fromkeys(("LWPOLYLINE", "POLYLINE_2D", "POLYLINE_3D"), _polyline),
    "SPLINE": _spline,
    "SOLID": _solid,
    "TRACE": _solid,
    "ATTRIB": _attribute,
    "MTEXT": _long_text,
    "DIMENSION": _dimension,
    "LEADER": _leader,
    "HATCH": _hatch,
    "VIEWPORT": _viewport,
}
