"""The part as a STEP file."""

from __future__ import annotations

from pathlib import Path

import bpy
from bpy.props import StringProperty
from bpy.types import Collection, Context, Event
from bpy_extras.io_utils import ExportHelper

from ...core.errors import ThreeViewError
from ..child import Work
from ..scene import following, references, viewport
from ..text import legible
from .base import DrawingTask, WithOrigin

TIMEOUT_SECONDS = 600  # after which OpenCASCADE counts as hung


class THREEVIEW_OT_export(WithOrigin, DrawingTask, ExportHelper):
    """Write the part as it stands as STEP, with true planes, cylinders and cones, in mm"""

    bl_idname = "export_scene.three_view"
    bl_label = "Export STEP"
    bl_options: set[str] = set()

    filename_ext = ".step"
    filter_glob: StringProperty(default="*.step;*.stp", options={"HIDDEN"})

    def ask(self, context: Context, event: Event) -> set[str]:
        try:
            drawing = self.target(context)
        except ThreeViewError as error:
            return self._refuse(error)
        self.drawing, self.origin = drawing.name, self.chosen_origin(drawing)
        name = bpy.path.clean_name(drawing.name) + self.filename_ext
        last = self.properties.filepath or bpy.data.filepath
        self.properties.filepath = str(Path(last).parent / name)
        return ExportHelper.invoke(self, context, event)

    def prepare(self, context: Context) -> Work:
        from .. import step  # here, to keep them out of Blender's start-up
        from ..scene import origins
        from ..scene.operands import for_export

        if not self.filepath:
            raise ThreeViewError("Choose a file to write.")
        drawing = self.target(context)
        viewport.leave_edit_mode(context)
        path = Path(bpy.path.abspath(self.filepath))
        context.view_layer.update()
        with following.held():
            origin = origins.place(drawing, self.chosen_origin(drawing))
            part = for_export(drawing, references.placement(drawing), _threads(drawing), origin)
        return step.writing(*part, path, path.stem, TIMEOUT_SECONDS)

    def conclude(self, context: Context, result: None) -> None:
        self.report({"INFO"}, legible(f"Wrote {self.filepath}"))


def _threads(drawing: Collection) -> dict[int, tuple[str, float]]:
    from ...core.output.step.operand import threads_of
    from ..scene import designs

    try:
        return threads_of(designs.current(drawing).part)
    except ThreeViewError:  # the user's own objects may make a part without any features
        return {}


CLASSES = (THREEVIEW_OT_export,)
