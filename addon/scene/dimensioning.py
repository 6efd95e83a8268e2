"""The chosen dimension, drawn on the part with its arrows and its figure."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy
import numpy as np
from bpy.types import Collection
from mathutils import Matrix

from ...core.geometry.arrays import norm, unit
from ...core.geometry.sweeps import frame_along
from . import lines, marks, references, splines, stack, tree

if TYPE_CHECKING:
    from ...core.dimensions import Design

COLOUR = (0.2, 2.5, 2.5, 1.0)  # brighter than white, to make up for the viewport's dim light
TEXT_HEIGHT = 0.09  # of the part's diagonal; the arrows are half as long


def show(drawing: Collection, design: Design | None) -> None:
    """Replace the objects that show the dimension which is chosen in the panel, if any."""
    tree.remove(tree.members(drawing, "DIMENSION"))
    index, figures = drawing.three_view.active_dimension, design.figures if design else ()
    if not 0 <= index < len(figures) or (figure := figures[index]).ends is None:
        return
    reference, scale = references.of(drawing), lines.scale_of(drawing)
    start, end = (figure.ends + reference.offset) / scale
    if figure.direction is not None:
        end = start + ((end - start) @ figure.direction) * figure.direction
    height, half = TEXT_HEIGHT * reference.drawing.diagonal / scale, float(norm(end - start)) / 2
    views = (view for view in reference.drawing.views if view.name == figure.view)
    frame = _facing(end - start, next(views, reference.drawing.views[0]).frame[2])
    line, arrow = lines.new_curve("Dimension"), min(height, half) / 2 * np.array([1, 0.3])
    splines.add_polyline(line, np.array([(-half, 0), (half, 0)]))
    for side in (-1, 1):
        splines.add_polyline(line, side * ((half, 0) - arrow * [(1, 1), (0, 0), (1, -1)]))
        splines.add_polyline(
            line, np.array([(side * half, -height / 3), (side * half, height / 3)])
        )
    line.bevel_depth = height / 30
    text = bpy.data.curves.new("Figure", "FONT")
    # Blender's own font has no sign for a diameter or a depth.
    text.body = figure.label.replace("⌀", "Ø").replace("↧", "")
    text.size, text.align_x, text.offset_y = height, "CENTER", height / 3
    for data in (line, text):
        data.materials.append(marks.material("Dimension", COLOUR))
        obj = tree.new_member(data.name, data, "DIMENSION", stack.present_part(drawing))
        obj.matrix_basis = Matrix.LocRotScale((start + end) / 2, Matrix(frame.T), None)
        obj.color, obj.show_in_front, obj.hide_select = COLOUR, True, True
        drawing.objects.link(obj)


def _facing(along: np.ndarray, towards: np.ndarray) -> np.ndarray:
    """(3, 3) the axes of a text that runs along a line, upright to a viewer in some direction."""
    along = unit(along) if along.any() else frame_along(towards)[0]
    across = towards - (towards @ along) * along
    towards = unit(across) if norm(across) > 0.1 else frame_along(along)[0]
    up = np.cross(towards, along)
    side = 1 if up @ (-0.01, 0.1, 1) >= 0 else -1
    return np.array([side * along, side * up, towards])
