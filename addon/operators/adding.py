"""New features, from selected lines of a view, from the part's faces and edges, or at a place."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np
from bpy.props import BoolProperty, FloatProperty, FloatVectorProperty, IntProperty, StringProperty
from bpy.types import Collection, Context, Event

from ...core.errors import SettingsError, ThreeViewError
from ..additions import Addition, Selection
from ..scene import following, picking, references, tree
from ..settings import as_typed
from .base import DrawingOperator
from .features import Change

# An operator's property -> the field of `Addition` that it gives
SIZES = {"diameter": "width", "radius": "width", "width": "width", "length": "length"}
SIZES |= {"depth": "depth", "height": "depth", "corner_radius": "corner"}


def _size(name: str, description: str) -> Any:
    return FloatProperty(
        name=name, description=description, min=0, precision=3, options={"SKIP_SAVE"}
    )


def _through(description: str) -> Any:
    return BoolProperty(name="Through", description=description, options={"SKIP_SAVE"})


class THREEVIEW_OT_select_on_part(DrawingOperator):
    """Select faces or edges of the part, to add a feature there. Tab ends it"""

    bl_idname = "three_view.select_on_part"
    bl_label = "Select Faces or Edges"

    def act(self, context: Context, drawing: Collection) -> None:
        picking.begin(context, drawing)


class Add(Change):
    """Adds a feature. Its sizes are in the sheet's unit, and 0 takes one from the selection."""

    kind: ClassVar[str]

    location: FloatVectorProperty(
        name="Location",
        description="A point on the face or the edge, from the part's origin, in the sheet's unit",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    def invoke(self, context: Context, event: Event) -> set[str]:
        try:
            title = f"{self.bl_label} ({self.target(context).three_view.unit})"
        except ThreeViewError:
            return self.execute(context)
        return context.window_manager.invoke_props_dialog(self, title=title, confirm_text="Add")

    def act(self, context: Context, drawing: Collection) -> None:
        about, reference = drawing.three_view, references.of(drawing)
        context.view_layer.update()
        typed = {name: getattr(self, name) for name in self.properties.bl_rna.properties.keys()[1:]}
        unit, known = reference.drawing.figure_unit, {each.id for each in about.features}
        values: dict[str, Any] = {"through": typed.get("through", False)}
        values |= {SIZES[name]: as_typed(typed[name]) * unit for name in typed.keys() & SIZES}
        chosen, solid = self.selection(context, drawing), following.solid_of(drawing)
        values |= {"seconds": about.settings.time_limit, "thread": typed.get("thread", "").strip()}
        self.change(context, drawing, Addition(self.kind, chosen, solid, reference, **values))
        new = (index for index, each in enumerate(about.features) if each.id not in known)
        about.active_feature = next(new, -1)

    def selection(self, context: Context, drawing: Collection) -> Selection:
        """What the feature is made of: the given location, the selection, or the 3D cursor."""
        reference = references.of(drawing)
        if self.properties.is_property_set("location"):
            place = (
                np.array([*map(as_typed, self.location)]) * reference.drawing.figure_unit
                - reference.offset
            )
            return Selection([], [place], [place], at_point=True)
        chosen, place = picking.selection(context, drawing), picking.cursor(context, drawing)
        if chosen.strokes or chosen.edges or chosen.faces:
            return chosen
        return Selection([], [place], [place], at_point=True)


class THREEVIEW_OT_add_hole(Add):
    """Drill at each selected circle, in the middle of a selected face, or at the 3D cursor"""

    bl_idname = "three_view.add_hole"
    bl_label = "Add Hole"
    kind = "hole"

    diameter: _size("Diameter", "0 takes it from the circle, or from the thread")
    depth: _size("Depth", "From the face, without the drill's point. 0 takes it from the sheet")
    through: _through("Go through all of the part, whatever the sheet shows")
    thread: StringProperty(name="Thread", description="Such as M6", options={"SKIP_SAVE"})
    fault: IntProperty(
        name="Fault",
        description="In place of the selection: the number of a leftover circle's mark, from 1",
        min=0,
        options={"HIDDEN", "SKIP_SAVE"},
    )
    equals: BoolProperty(
        name="Equal Circles",
        description="Also drill the other leftover circles of that size in its view",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    def invoke(self, context: Context, event: Event) -> set[str]:
        return self.execute(context) if self.fault else super().invoke(context, event)

    def selection(self, context: Context, drawing: Collection) -> Selection:
        if not self.fault:
            return super().selection(context, drawing)
        marks = tree.members(drawing, "FAULT")[self.fault - 1 : self.fault]
        if not marks or not picking.circle_of(marks[0]):
            raise SettingsError(f"Fault {self.fault} is no leftover circle.")
        marks = picking.equal_circles(drawing, marks[0]) if self.equals else marks
        return Selection([each for mark in marks for each in picking.strokes_of(drawing, mark)])


class AddOutline(Add):
    """Adds a pocket or a boss."""

    width: _size("Width", "On a face, along X, or else Y. 0 takes the face's own outline")
    length: _size("Length", "On a face. 0 makes it round, with the width as its diameter")
    corner_radius: _size("Corner Radius", "On a face. Half the width makes a slot")


class THREEVIEW_OT_add_pocket(AddOutline):
    """Cut what the selected lines enclose, or cut into a selected face or at the 3D cursor"""

    bl_idname = "three_view.add_pocket"
    bl_label = "Add Pocket"
    kind = "pocket"

    depth: _size("Depth", "From the face. 0 takes it from the sheet")
    through: _through("Go through all of the part, whatever the sheet shows")


class THREEVIEW_OT_add_boss(AddOutline):
    """Raise what the selected lines enclose, or build on a selected face or at the 3D cursor"""

    bl_idname = "three_view.add_boss"
    bl_label = "Add Boss"
    kind = "boss"

    height: _size("Height", "From the face. 0 takes it from the sheet")
    through: _through("Run from one end of the part to the other")


class THREEVIEW_OT_add_fillet(Add):
    """Round the selected edges, those of a selected face, or those that selected lines show"""

    bl_idname = "three_view.add_fillet"
    bl_label = "Add Fillet"
    kind = "fillet"

    radius: _size("Radius", "0 takes it from the selected arcs")


class THREEVIEW_OT_add_chamfer(Add):
    """Chamfer the selected edges, those of a selected face, or those that selected lines show"""

    bl_idname = "three_view.add_chamfer"
    bl_label = "Add Chamfer"
    kind = "chamfer"

    width: _size("Width", "On each face. 0 takes it from the selected slanted lines")


CLASSES = (
    THREEVIEW_OT_select_on_part,
    THREEVIEW_OT_add_hole,
    THREEVIEW_OT_add_pocket,
    THREEVIEW_OT_add_boss,
    THREEVIEW_OT_add_fillet,
    THREEVIEW_OT_add_chamfer,
)
