"""The drawing with its faults corrected, as a DXF."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path

import numpy as np
from ezdxf.document import Drawing as Document
from ezdxf.filemanagement import new

from ..compare.lines import Fault, sound_strokes
from ..errors import ThreeViewError
from ..geometry.arrays import Floats
from ..model.drawing import Drawing
from ..model.stroke import Stroke
from ..read.dxf.file import UNITS
from ..strokes.maps import placed
from .placing import frames, standard_places

_UNITS = {name: code for code, name in UNITS.items()}
_COLOURS = {"VISIBLE": 7, "HIDDEN": 8, "ADDED": 1, "REMOVED": 6, "RESTYLED": 30, "RESTORED": 150}
_LAYERS = {"missing": "ADDED", "extra": "REMOVED", "wrong_style": "RESTYLED"}


def write_corrected(
    drawing: Drawing, faults: Sequence[Fault], omissions: Sequence[Fault], path: Path | str
) -> None:
    """Write the views, with each kind of change on a layer of its own.

    Missing lines are on ADDED, omitted ones on RESTORED and those whose style was wrong on
    RESTYLED. Extra lines are on REMOVED, which is frozen.
    """
    places, unit, scale = _places(drawing)
    sheet = frames(drawing, places)
    document = _new_document(unit, float(np.ptp(sheet, axis=1).max()))
    for view in drawing.views:
        for stroke in sound_strokes(view, faults):
            _add(document, stroke, places[view.name], "HIDDEN" if stroke.hidden else "VISIBLE")
    for fault in faults:
        _add(document, fault.stroke, places[fault.view], _LAYERS[fault.kind])
    for omission in omissions:
        _add(document, omission.stroke, places[omission.view], "RESTORED")
    low, high = sheet[:, 0].min(0), sheet[:, 1].max(0)
    if scale != 1:
        ratio = f"{scale:g}:1" if scale > 1 else f"1:{1 / scale:g}"
        height = (high - low).max() / 50
        note = document.modelspace().add_text(f"SCALE {ratio}", height=height)
        note.set_placement((low[0], low[1] - 4 * height))
    document.set_modelspace_vport(1.2 * (high - low).max(), tuple((low + high) / 2))
    try:
        document.saveas(path)
    except OSError as error:
        raise ThreeViewError(f"{path} cannot be written: {error.strerror}.") from error


def _places(drawing: Drawing) -> tuple[dict[str, Floats], str, float]:
    """Each view's map to the sheet, with the sheet's unit and scale.

    The views get a new sheet if they share none, as those from separate files or from Blender; or
    if a DXF cannot have their coordinates, which are in points or pixels, or run downward.
    """
    own, fresh = {view.name: view.to_file for view in drawing.views}, standard_places(drawing)
    boxes = combinations(frames(drawing, own), 2)
    overlap = any((np.maximum(a[0], b[0]) < np.minimum(a[1], b[1])).all() for a, b in boxes)
    mirrored = any(np.linalg.det(own[name][:, :2] @ fresh[name][:, :2]) < 0 for name in own)
    if overlap or mirrored or drawing.unit not in _UNITS:
        return fresh, "mm", 1.0
    return own, drawing.unit, drawing.scale


def _new_document(unit: str, size: float) -> Document:
    document = new("R2010", units=_UNITS[unit])
    dash = size / 100
    document.linetypes.add("HIDDEN", [3 * dash, 2 * dash, -dash], description="Hidden __ __ __")
    for name, colour in _COLOURS.items():
        document.layers.add(name, color=colour)
    document.layers.get("HIDDEN").dxf.linetype = "HIDDEN"
    document.layers.get("REMOVED").freeze()
    return document


def _add(document: Document, stroke: Stroke, place: Floats, layer: str) -> None:
    space, points = document.modelspace(), placed(stroke.points, place).tolist()
    style = {"layer": layer, "linetype": "HIDDEN" if stroke.hidden else "Continuous"}
    if stroke.kind == "line":
        space.add_line(points[0], points[1], dxfattribs=style)
    elif stroke.kind == "curve":
        space.add_lwpolyline(points, dxfattribs=style)
    else:
        x, y = placed(np.array(stroke.centre), place).tolist()
        area = float(np.linalg.det(place[:, :2]))
        radius = stroke.radius * math.sqrt(abs(area))
        if math.isclose(stroke.sweep, math.tau):
            space.add_circle((x, y), radius, dxfattribs=style)
        else:
            first = points[0 if area > 0 else -1]  # a mirrored arc starts at its other end
            start = math.degrees(math.atan2(first[1] - y, first[0] - x)) % 360
            end = (start + math.degrees(stroke.sweep)) % 360
            space.add_arc((x, y), radius, start, end, dxfattribs=style)
