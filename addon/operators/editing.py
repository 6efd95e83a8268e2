"""Quick changes: the style of lines, the settings' defaults, and the applied mesh."""

from __future__ import annotations

from bpy.props import EnumProperty
from bpy.types import Collection, Context, Object, Operator

from ...core.settings import Settings
from .. import settings
from ..properties import STYLES
from ..scene import applied, following, lines, references, splines, stack, tree, viewport
from .base import DrawingOperator, WithOrigin


class THREEVIEW_OT_mark_lines(Operator):
    """Give the selected lines a style: whole curve objects, or segments in Edit Mode"""

    bl_idname = "three_view.mark_lines"
    bl_label = "Mark Lines"
    bl_options = {"UNDO"}

    style: EnumProperty(name="Style", description="What the lines stand for", items=STYLES)

    @classmethod
    def description(cls, context: Context, properties: THREEVIEW_OT_mark_lines) -> str:
        meaning = next(text for style, _, text in STYLES if style == properties.style)
        return f"Mark the selected curves, or segments in Edit Mode, as {meaning.lower()}"

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select curve objects, or lines in Edit Mode")
        return bool(viewport.selected_curves(context))

    def execute(self, context: Context) -> set[str]:
        drawing, objects = tree.current_drawing(context), viewport.selected_curves(context)
        if context.mode == "EDIT_CURVE":
            return self._mark_segments(context, objects)
        for obj in objects:
            lines.set_style(obj, self.style)
            if drawing and not tree.drawing_of(obj) and lines.lies_on_view(obj, drawing):
                lines.adopt(drawing, obj)
        return {"FINISHED"}

    def _mark_segments(self, context: Context, objects: list[Object]) -> set[str]:
        """Move the selected segments to their view's object of that style."""
        with viewport.edits_written(context):
            counts = {obj: splines.complete_selection(obj.data) for obj in objects}
            for obj, count in counts.items():
                if count and obj.three_view.style != self.style:
                    splines.move_selected(obj.data, lines.twin(obj, self.style).data)
        if not any(counts.values()):
            self.report({"ERROR"}, "Select a line first.")
            return {"CANCELLED"}
        return {"FINISHED"}


class THREEVIEW_OT_reset_settings(DrawingOperator):
    """Give this group of settings their default values"""

    bl_idname = "three_view.reset_settings"
    bl_label = "Reset Settings"

    group: EnumProperty(
        name="Group",
        description="The settings to reset",
        items=[(group, group, "") for group in settings.GROUPS],
    )

    def act(self, context: Context, drawing: Collection) -> None:
        settings.write(drawing.three_view.settings, Settings(), settings.names_in(self.group))


class THREEVIEW_OT_apply(WithOrigin, DrawingOperator):
    """Make one clean mesh of the part. The editable version is kept, and hidden"""

    bl_idname = "three_view.apply"
    bl_label = "Apply"

    def act(self, context: Context, drawing: Collection) -> None:
        from ..scene import origins  # here, to keep the features out of Blender's start-up

        viewport.leave_edit_mode(context)
        part = stack.present_part(drawing)
        with following.held():
            origin = (
                origins.place(drawing, self.chosen_origin(drawing)) + references.of(drawing).offset
            )
            result = applied.copy_of(part, origin / lines.scale_of(drawing))
        context.scene.collection.objects.link(result)
        viewport.choose(context, result)
        part.hide_render = True
        if part.visible_get():
            part.hide_set(True)
        self.report({"INFO"}, f'Made "{result.name}". The editable "{part.name}" is hidden')


CLASSES = (THREEVIEW_OT_mark_lines, THREEVIEW_OT_reset_settings, THREEVIEW_OT_apply)
