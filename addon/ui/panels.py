"""The sidebar's Three-View tab."""

from __future__ import annotations

import re
from typing import ClassVar

from bpy.types import Collection, Context, Panel, UILayout

from ...core.errors import ThreeViewError
from .. import settings, storage
from ..operators.background import Background, describe
from ..properties import STYLES
from ..scene import following, picking, primitives, sheet, tree
from . import lists
from .measures import measure
from .status import STATUSES, is_unsolved
from .text import figure, paragraph


class Sidebar(Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Three-View"


class THREEVIEW_PT_drawing(Sidebar):
    bl_label = "Three-View"

    def draw(self, context: Context) -> None:
        layout, drawing = self.layout, tree.current_drawing(context)
        column = layout.column(align=True)
        column.operator("import_scene.three_view", text="Import Drawing...", icon="IMPORT")
        active = context.view_layer.objects.active
        if drawing is None or (active and active.type == "CURVE" and not tree.drawing_of(active)):
            column.operator("three_view.from_curves", icon="CURVE_DATA")
        if task := Background.running:
            layout.progress(factor=task.watch.share, text=describe(task.watch))
            layout.label(text="Esc cancels")
        if drawing is None:
            paragraph(context, layout, "Or drop a drawing, or a picture of one, on the viewport.")
            return
        if (count := len(tree.drawings(context.scene))) > 1:
            lists.THREEVIEW_UL_drawings.lay_out(layout, context, count)
        layout.prop(drawing, "name", text="", icon="OUTLINER_COLLECTION")
        try:
            storage.require_known(drawing.three_view.format)
        except ThreeViewError as error:
            paragraph(context, layout, str(error))
            return
        self._draw_status(context, layout.box(), drawing)
        column = layout.column(align=True)
        row = column.row(align=True)
        row.scale_y = 1.3
        row.operator("three_view.reconstruct", icon="FILE_REFRESH")
        if not is_unsolved(drawing):
            row = column.row(align=True)
            row.operator("three_view.apply")
            row.operator("export_scene.three_view", text="Export STEP")
            layout.prop(drawing.three_view, "origin")

    def _draw_status(self, context: Context, box: UILayout, drawing: Collection) -> None:
        about, part = drawing.three_view, tree.part_of(drawing)
        if is_unsolved(drawing):
            box.label(text="Not solved yet", icon="QUESTION")
            paragraph(context, box, about.message)
            return
        if part is None or not part.users_collection:
            box.label(text="The part was deleted", icon="ERROR")
            paragraph(context, box, "Reconstruct makes it again.")
            return
        measures = measure(drawing, part)
        words, icon = STATUSES.get(about.status, STATUSES["failed"])
        if measures.edited and about.status == "approximate":
            words = "Comparing..." if about.message == following.PENDING else "Edited, and differs"
        box.label(text=words, icon=icon)
        paragraph(context, box, about.message)
        column = box.column(align=True)
        for name, value in (("Size", measures.size), ("Volume", measures.volume)):
            column.label(text=f"{name}: {value}")


class Section(Sidebar):
    """A panel about the current drawing, shown if it has something to say."""

    @classmethod
    def wanted(cls, drawing: Collection) -> bool:
        return True

    @classmethod
    def poll(cls, context: Context) -> bool:
        drawing = tree.current_drawing(context)
        return bool(drawing and drawing.three_view.format <= storage.FORMAT and cls.wanted(drawing))

    def draw(self, context: Context) -> None:
        self.draw_drawing(context, self.layout, tree.current_drawing(context))

    def draw_drawing(self, context: Context, layout: UILayout, drawing: Collection) -> None:
        """Fill the panel."""


class THREEVIEW_PT_sheet(Section):
    bl_label = "Sheet"

    @classmethod
    def wanted(cls, drawing: Collection) -> bool:
        return any(each.objects for each in tree.folders(drawing, "SHEET"))

    def draw_drawing(self, context: Context, layout: UILayout, drawing: Collection) -> None:
        objects = [obj for obj in tree.members(drawing, "SHEET") if obj.data.splines]
        named = ", ".join(sorted(set(filter(None, map(sheet.view_name, objects)))))
        how = "Press Tab, select the lines of one view, and name it."
        paragraph(context, layout, f"Named: {named}." if named else how)
        column = layout.column(align=True)
        column.operator("three_view.name_view", text="Name View...")
        column.operator("three_view.set_length", text="Known Length...")
        layout.prop(drawing.three_view.settings, "thickness")
        if any(obj.three_view.style == "IGNORED" for obj in objects):
            paragraph(context, layout, "Brown lines were set aside. Mark any as Visible to use it.")


class THREEVIEW_PT_assumptions(Section):
    bl_label = "Assumptions"

    @classmethod
    def wanted(cls, drawing: Collection) -> bool:
        return bool(drawing.three_view.assumptions or drawing.three_view.notes)

    def draw_drawing(self, context: Context, layout: UILayout, drawing: Collection) -> None:
        for number, each in enumerate(drawing.three_view.assumptions, 1):
            box = layout.box()
            paragraph(context, box, each.message)
            if each.alternative:
                box.operator("three_view.take_alternative", text=each.alternative).number = number
        paragraph(context, layout, drawing.three_view.notes)


class THREEVIEW_PT_solutions(Section):
    bl_label = "Solutions"

    @classmethod
    def wanted(cls, drawing: Collection) -> bool:
        about = drawing.three_view
        return about.solutions > 1 or bool(about.pins)

    def draw_drawing(self, context: Context, layout: UILayout, drawing: Collection) -> None:
        about = drawing.three_view
        row = layout.row(align=True)
        self._step(row, "TRIA_LEFT", about.solution - 1, about.solutions)
        middle = row.row()
        middle.alignment = "CENTER"
        total = about.solutions if about.complete else f"at least {about.solutions}"
        middle.label(text=f"Solution {about.solution} of {total}")
        self._step(row, "TRIA_RIGHT", about.solution + 1, about.solutions)
        if regions := tree.members(drawing, "REGION"):
            row = layout.row()
            row.label(text="Where they differ")
            row.prop(regions[0].users_collection[0], "hide_viewport", text="", emboss=False)
            lists.THREEVIEW_UL_regions.lay_out(layout, drawing, len(regions))
            row = layout.row(align=True)
            row.enabled = any(obj.select_get() for obj in regions)
            for text, solid in (("Pin Solid", True), ("Pin Empty", False)):
                row.operator("three_view.pin_region", text=text, icon="PINNED").solid = solid
        column = layout.column(align=True)
        for number, pin in enumerate(about.pins, 1):
            row = column.row()
            row.alert = pin.conflicts
            place = ", ".join(figure(value, 2) for value in pin.point)
            row.label(text=f"{'Solid' if pin.solid else 'Empty'} at {place}")
            row.operator("three_view.unpin", text="", icon="X", emboss=False).number = number

    def _step(self, layout: UILayout, icon: str, number: int, count: int) -> None:
        row = layout.row(align=True)
        row.enabled = 1 <= number <= count
        row.operator("three_view.show_solution", text="", icon=icon).number = max(number, 1)


class THREEVIEW_PT_faults(Section):
    bl_label = "Faults"

    @classmethod
    def wanted(cls, drawing: Collection) -> bool:
        return any(each.objects for each in tree.folders(drawing, "FAULTS"))

    def draw_drawing(self, context: Context, layout: UILayout, drawing: Collection) -> None:
        lists.THREEVIEW_UL_faults.lay_out(layout, drawing, len(tree.members(drawing, "FAULT")))
        if drawing.three_view.active_fault >= 0:
            mark = context.view_layer.objects.active
            paragraph(context, layout, mark.three_view.message)
            if picking.circle_of(mark):
                count = len(picking.equal_circles(drawing, mark))
                text = f"Make {count} Holes" if count > 1 else "Make a Hole"
                button = layout.operator("three_view.add_hole", text=text, icon="ADD")
                button.fault, button.equals = tree.members(drawing, "FAULT").index(mark) + 1, True


def _draw_refusal(context: Context, layout: UILayout, drawing: Collection, section: str) -> None:
    """Say why the last value was refused, if it was typed in this section."""
    about = drawing.three_view
    if about.refusal and about.refused_in == section:
        box = layout.box()
        box.alert = True
        paragraph(context, box, about.refusal)


class THREEVIEW_PT_dimensions(Section):
    bl_label = "Dimensions"

    @classmethod
    def wanted(cls, drawing: Collection) -> bool:
        return bool(drawing.three_view.dimensions)

    def draw_header_preset(self, context: Context) -> None:
        if drawing := tree.current_drawing(context):
            self.layout.label(text=f"{drawing.three_view.unit} ")

    def draw_drawing(self, context: Context, layout: UILayout, drawing: Collection) -> None:
        about = drawing.three_view
        layout.enabled = context.mode == "OBJECT"
        lists.THREEVIEW_UL_dimensions.lay_out(layout, drawing, len(about.dimensions))
        _draw_refusal(context, layout, drawing, "dimensions")
        if 0 <= about.active_dimension < len(about.dimensions):
            row = layout.row()
            paragraph(context, row, about.dimensions[about.active_dimension].message, 24)
            row.operator("three_view.show_dimension", text="", icon="X", emboss=False).number = 0


class THREEVIEW_PT_features(Section):
    bl_label = "Features"

    @classmethod
    def wanted(cls, drawing: Collection) -> bool:
        return bool(drawing.three_view.features)

    draw_header_preset = THREEVIEW_PT_dimensions.draw_header_preset

    def draw_drawing(self, context: Context, layout: UILayout, drawing: Collection) -> None:
        about = drawing.three_view
        lists.THREEVIEW_UL_features.lay_out(layout, drawing, len(about.features))
        column = layout.column(align=True)
        for kinds in (("hole", "pocket", "boss"), ("fillet", "chamfer")):
            row = column.row(align=True)
            for kind in kinds:
                row.operator(f"three_view.add_{kind}", text=f"+ {kind.title()}")
        column.operator("three_view.select_on_part", icon="FACESEL")
        _draw_refusal(context, layout, drawing, "features")
        if not 0 <= about.active_feature < len(about.features):
            return
        feature, box = about.features[about.active_feature], layout.box()
        box.enabled = context.mode == "OBJECT"
        row = box.row()
        paragraph(context, row, feature.name, 36)
        row.operator("three_view.remove_feature", text="", icon="TRASH", emboss=False)
        column = box.column(align=True)
        for each in (each for each in feature.parameters if each.applies):
            # A step's sizes stand under its checkbox, and need not repeat its name.
            words = re.sub(r".*counter(bore|sink)_", "", each.name).replace("_", " ").title()
            if each.type == "text":
                row = column.split(factor=0.4)
                row.label(text=words)
                row.prop(each, each.type, text="")
            else:
                column.prop(each, each.type, text=words)


class THREEVIEW_PT_primitives(Section):
    bl_label = "Primitives"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def wanted(cls, drawing: Collection) -> bool:
        return not is_unsolved(drawing)

    def draw_drawing(self, context: Context, layout: UILayout, drawing: Collection) -> None:
        count = len(tree.members(drawing, "PRIMITIVE"))
        lists.THREEVIEW_UL_primitives.lay_out(layout, drawing, count)
        if drawing.three_view.active_primitive < 0:
            paragraph(
                context,
                layout,
                "Click one to change its size. A figure is the share of its lines that is drawn.",
            )
            return
        active = context.view_layer.objects.active
        about = active.three_view
        layout.enabled = context.mode == "OBJECT"
        layout.prop(active, "name", text="", icon="OBJECT_DATA")
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.prop(about, "operation")
        if (equals := len(primitives.equals(active))) > 1:
            layout.prop(drawing.three_view, "change_equals", text=f"Change All {equals}")
        scope = "_of_equals" * drawing.three_view.change_equals
        _draw_refusal(context, layout, drawing, "primitives")
        column = layout.column(align=True)
        for each in about.dimensions:
            name = "count" if primitives.is_count(each.name) else "length"
            column.prop(each, name + scope, text=each.name.replace("_", " ").title())


class THREEVIEW_PT_lines(Sidebar):
    bl_label = "Lines"

    @classmethod
    def poll(cls, context: Context) -> bool:
        active = context.view_layer.objects.active
        return bool(tree.drawings(context.scene) or (active and active.type == "CURVE"))

    def draw(self, context: Context) -> None:
        layout, active = self.layout, context.view_layer.objects.active
        is_lines = active and active.type == "CURVE" and active.three_view.kind != "FAULT"
        layout.label(text="Mark selection as" if is_lines else "Select lines to mark them")
        row = layout.row(align=True)
        for style, text, _ in STYLES:
            present = bool(is_lines and active.three_view.style == style)
            row.operator("three_view.mark_lines", text=text, depress=present).style = style
        drawing = tree.current_drawing(context)
        if drawing and drawing.three_view.files and not THREEVIEW_PT_sheet.wanted(drawing):
            row = layout.row(align=True)
            row.operator("three_view.show_sheet")
            row.operator("three_view.set_length")
        if is_lines and active.three_view.kind != "SHEET":
            layout.use_property_split, layout.use_property_decorate = True, False
            layout.prop(active.three_view, "view")


class THREEVIEW_PT_settings(Section):
    bl_label = "Settings"
    bl_options = {"DEFAULT_CLOSED"}


class SettingsGroup(Section):
    bl_parent_id = THREEVIEW_PT_settings.__name__
    bl_options = {"DEFAULT_CLOSED"}
    bl_label: ClassVar[str]

    def draw_header_preset(self, context: Context) -> None:
        reset = self.layout.operator(
            "three_view.reset_settings", text="", icon="LOOP_BACK", emboss=False
        )
        reset.group = self.bl_label

    def draw_drawing(self, context: Context, layout: UILayout, drawing: Collection) -> None:
        settings.draw(layout, drawing.three_view.settings, self.bl_label)
        if self.bl_label == settings.READING:
            layout.enabled = bool(drawing.three_view.files)
            paragraph(context, layout, drawing.three_view.reading)
            layout.operator("three_view.reload", icon="FILE_REFRESH")


CLASSES = (
    THREEVIEW_PT_drawing,
    THREEVIEW_PT_sheet,
    THREEVIEW_PT_solutions,
    THREEVIEW_PT_dimensions,
    THREEVIEW_PT_features,
    THREEVIEW_PT_assumptions,
    THREEVIEW_PT_faults,
    THREEVIEW_PT_primitives,
    THREEVIEW_PT_lines,
    THREEVIEW_PT_settings,
    *(
        type(
            f"THREEVIEW_PT_{group.lower().replace(' ', '_')}", (SettingsGroup,), {"bl_label": group}
        )
        for group in settings.GROUPS
    ),
)
