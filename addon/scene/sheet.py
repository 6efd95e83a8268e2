"""A flat sheet as curve objects, and the views that the user has marked on it."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
from bpy.types import Collection, Object

from ...core.model.drawing import Drawing, View
from .. import solving
from ..sheet import UNNAMED, FlatSheet
from . import lines, splines, stack, tracing, tree

SET_ASIDE_COLOUR = (0.45, 0.35, 0.2, 1)
NAMED_COLOUR = (0.3, 1, 0.4, 1)


def build(drawing: Collection, flat: FlatSheet) -> None:
    """Replace the sheet's curves: the visible and the hidden edges, and each kind set aside."""
    remove(drawing)
    part, home = stack.ensure_part(drawing), tree.folder(drawing, "SHEET")
    for layer in flat.layers:
        styled = defaultdict(list)
        for stroke in layer.strokes:
            style = "HIDDEN" if stroke.hidden else "VISIBLE"
            styled[style if layer.name == UNNAMED else "IGNORED"].append(stroke)
        for style, strokes in styled.items():
            name = f"Sheet {layer.name or style}".title()
            obj = tree.new_member(name, lines.new_curve(name), "SHEET", part)
            for stroke in strokes:
                splines.add_stroke(obj.data, stroke, lines.scale_of(drawing))
            lines.set_style(obj, style)
            if style == "IGNORED":
                obj.color = SET_ASIDE_COLOUR
            home.objects.link(obj)
    about = drawing.three_view
    about.sheet, about.solved_sheet = flat.encode(), solving.digest(flat.layers[:1])


def remove(drawing: Collection) -> None:
    """Delete the sheet's curves."""
    tree.remove(tree.members(drawing, "SHEET"))
    tree.prune(drawing, "SHEET")
    drawing.three_view.sheet = drawing.three_view.solved_sheet = ""


def stored(drawing: Collection) -> FlatSheet | None:
    """The sheet as it was read, unless its curves are gone."""
    text = drawing.three_view.sheet
    return FlatSheet.decode(text) if text and tree.members(drawing, "SHEET") else None


def view_name(obj: Object) -> str:
    """The name that the user has given to a sheet's curve object."""
    return UNNAMED if obj.three_view.view == "auto" else lines.name_of(obj)


def marked(drawing: Collection, flat: FlatSheet) -> tuple[View, ...]:
    """The strokes that the curves now make, by the name of their view."""
    named = defaultdict(list)
    for obj in tree.members(drawing, "SHEET"):
        named[view_name(obj)].append(obj)
    strokes = tuple(stroke for layer in flat.layers for stroke in layer.strokes)
    reach = np.abs(np.vstack([stroke.points for stroke in strokes])).max(0)
    source = Drawing((View.standard("top", strokes),), np.r_[reach, 0], 0.0)
    part, scale = tree.part_of(drawing), lines.scale_of(drawing)
    return tuple(
        View(name, view.strokes, view.frame)
        for name, objects in sorted(named.items())
        for view in tracing.views_of_objects(objects, part, scale, source, only_view="top")
    )


def is_touched(flat: FlatSheet, views: tuple[View, ...]) -> bool:
    """Whether the user has changed or named any of the lines."""
    return solving.digest(views) != solving.digest(flat.layers[:1])
