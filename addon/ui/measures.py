"""The size and the volume of a part as it now is, for the panel."""

from __future__ import annotations

import zlib
from dataclasses import dataclass

import numpy as np
from bpy.types import Collection, Object

from ..scene import edits, lines, meshes, stack
from .text import figure


@dataclass(frozen=True)
class Measures:
    """What the panel says of the part as it now is."""

    size: str
    volume: str
    edited: bool


_measured: dict[tuple[int, int], Measures] = {}  # the last, since a panel is redrawn very often


def measure(drawing: Collection, part: Object) -> Measures:
    """The part's present size and volume."""
    data, scaling = meshes.evaluated(part), stack.scaling_of(part)
    key = (
        zlib.crc32(drawing.three_view.unedited.encode()),
        zlib.crc32(meshes.coordinate_bytes(data) + scaling.tobytes()),
    )
    if key not in _measured:
        mesh = meshes.triangles_of(data, lines.scale_of(drawing))
        size = np.ptp(mesh.vertices @ scaling.T, axis=0) if len(mesh.vertices) else np.zeros(3)
        volume = mesh.volume * abs(np.linalg.det(scaling))
        _measured.clear()
        _measured[key] = Measures(
            " × ".join(map(figure, size)) + " mm",
            f"{figure(volume / 1000)} cm³" if volume >= 1000 else f"{figure(volume)} mm³",
            edits.is_edited(drawing),
        )
    return _measured[key]
