"""Telling the add-on what it did not read from a sheet: its views, and a true length."""

from __future__ import annotations

import numpy as np
from bpy.props import EnumProperty, FloatProperty, StringProperty
from bpy.types import Collection, Context, Event, Object

from ...core.errors import ThreeViewError
from ...core.settings import Settings
from .. import settings, solving, storage
from ..child import Work
from ..properties import VIEWS
from ..scene import files, lines, sheet, splines, tree, viewport
from ..sheet import FlatSheet
from .base import DrawingOperator, DrawingTask


class THREEVIEW_OT_show_sheet(DrawingTask):
    """Lay the file's whole sheet flat before the part, to name its views or bring back lines"""

    bl_idname = "three_view.show_sheet"
    bl_label = "Show Sheet"

    def prepare(self, context: Context) -> Work:
        drawing = self.target(context)
        if sheet.stored(drawing):
            raise ThreeViewError("The sheet is in the scene already. Delete it to get a new one.")
        self._uid = drawing.session_uid
        chosen = settings.read(drawing.three_view.settings)
        return solving.flattening(files.present(drawing), chosen)

    def conclude(self, context: Context, result: FlatSheet) -> None:
        drawing = tree.drawing_with(context.scene, self._uid)
        viewport.leave_edit_mode(context)
        sheet.build(drawing, result)
        drawing.three_view.format = storage.FORMAT
        viewport.present_sheet(context, drawing)


class Asking(DrawingOperator):
    """An operator whose button opens a dialog with its properties."""

    def invoke(self, context: Context, event: Event) -> set[str]:
        return context.window_manager.invoke_props_dialog(self)


class THREEVIEW_OT_name_view(Asking):
    """Say which view or section the selected lines of the sheet are. Lines within them go along"""

    bl_idname = "three_view.name_view"
    bl_label = "Name View"

    view: EnumProperty(
        name="Seen From",
        description="The side from which it shows the part. Automatic takes the name away",
        items=VIEWS,
        default="front",
    )
    section: StringProperty(
        name="Section",
        description="The letter of a section, such as A. Empty for an outside view",
        options={"SKIP_SAVE"},
    )

    def act(self, context: Context, drawing: Collection) -> None:
        letter = self.section.partition("-")[0].strip().upper()
        if letter and not letter.isalnum():
            raise ThreeViewError(f'A section has a letter, such as A, not "{self.section}".')
        own = [
            obj for obj in _selected_curves_of(context, drawing) if obj.three_view.kind == "SHEET"
        ]
        own = [obj for obj in own if obj.three_view.style != "IGNORED"]
        if not own:
            raise ThreeViewError("Select a view's lines on the sheet. Show Sheet lays that out.")
        name = f"{self.view} {letter}-{letter}" if letter and self.view != "auto" else self.view
        if context.mode != "EDIT_CURVE":
            for obj in own:
                _set_view_name(obj, name)
            return
        with viewport.edits_written(context):
            own = [obj for obj in own if splines.complete_selection(obj.data)]
            for obj in own:
                if (target := lines.twin(obj, obj.three_view.style, name)) != obj:
                    _set_view_name(target, name)
                    splines.move_selected(obj.data, target.data)
        if not own:
            raise ThreeViewError("Select the view's lines first.")


class THREEVIEW_OT_set_length(Asking):
    """Give the true length of the selected line, or diameter of a circle"""

    bl_idname = "three_view.set_length"
    bl_label = "Known Length"

    length: FloatProperty(
        name="Length in mm", description="On the real part", default=10, min=0.001, precision=3
    )

    def act(self, context: Context, drawing: Collection) -> None:
        about, part = drawing.three_view, tree.part_of(drawing)
        if not about.files:
            raise ThreeViewError("This drawing was drawn in Blender. Scale its curves instead.")
        objects = _selected_curves_of(context, drawing)
        with viewport.edits_written(context):
            chosen = {obj: splines.selected_points(obj.data) for obj in objects}
        chosen = {obj: points for obj, points in chosen.items() if len(points)}
        if len(chosen) != 1 or not 1 < len(next(iter(chosen.values()))) < 1000:
            raise ThreeViewError("Select one line, one circle or two points in Edit Mode first.")
        ((obj, points),) = chosen.items()
        points = points @ lines.pose(obj, part)[:, :3].T * lines.scale_of(drawing)
        drawn = float(np.linalg.norm(points[:, None] - points, axis=2).max())
        if not drawn:
            raise ThreeViewError("The selected points lie in one place. Select a line.")
        if obj.three_view.kind == "SHEET" and (flat := sheet.stored(drawing)):
            wanted = Settings(scale=flat.scale * drawn / self.length)
        else:
            source = storage.decode(about.source).drawing
            extent = max(source.size[view.across].max() for view in source.views)
            wanted = Settings(length=float(extent) * self.length / drawn)
        settings.write(about.settings, wanted, ("scale", "length"))
        self.report({"INFO"}, "Press Reconstruct to give the part that size")


def _selected_curves_of(context: Context, drawing: Collection) -> list[Object]:
    own = {*tree.members(drawing, "SHEET"), *lines.objects_of(drawing)}
    return [obj for obj in viewport.selected_curves(context) if obj in own]


def _set_view_name(obj: Object, name: str) -> None:
    about = obj.three_view
    for key, value in lines.tags(name).items():
        setattr(about, key, value)
    obj.name = f"Sheet {sheet.view_name(obj)} {about.style}".title().replace("  ", " ")
    obj.color = sheet.NAMED_COLOUR if sheet.view_name(obj) else lines.COLOURS[about.style]


CLASSES = (THREEVIEW_OT_show_sheet, THREEVIEW_OT_name_view, THREEVIEW_OT_set_length)
