"""New drawings: from files, or from curves drawn in Blender."""

from __future__ import annotations

from pathlib import Path

import bpy
import numpy as np
from bpy.props import BoolProperty, CollectionProperty, StringProperty
from bpy.types import Collection, Context, Event, FileHandler, Operator, OperatorFileListElement
from bpy_extras.io_utils import ImportHelper, poll_file_object_drop

from ...core.errors import ThreeViewError
from ...core.read import SUFFIXES
from ...core.settings import Settings
from .. import settings, solving
from ..child import Work
from ..scene import lines, showing, tracing, tree, viewport
from ..sheet import Unsolved
from ..solving import Outcome, Request
from ..text import legible
from .background import Background

UNLISTED = {"HIDDEN", "SKIP_SAVE", "SKIP_PRESET"}


class THREEVIEW_OT_import(settings.SettingsProperties, Background, ImportHelper, Operator):
    """Build the solid that a drawing in two or more views shows, from editable primitives"""

    bl_idname = "import_scene.three_view"
    bl_label = "Import Three-View"
    bl_options = {"UNDO", "PRESET"}

    filter_glob: StringProperty(default=";".join(f"*{each}" for each in SUFFIXES), options=UNLISTED)
    directory: StringProperty(subtype="DIR_PATH", options=UNLISTED)
    files: CollectionProperty(type=OperatorFileListElement, options=UNLISTED)
    one_part: BoolProperty(
        name="One File per View", description="The chosen files are the views of a single part"
    )
    keep_unsolved: BoolProperty(
        name="Keep Unsolved Sheets",
        description="If a sheet gives no solid, bring in its lines, so that you can name its views",
        options={"SKIP_SAVE", "SKIP_PRESET"},
    )
    check_extension = None  # there are several, so the browser must not add one

    def ask(self, context: Context, event: Event) -> set[str]:
        if not self.properties.is_property_set("keep_unsolved"):
            self.keep_unsolved = True
        if self.files and self.directory:  # they were dropped
            return context.window_manager.invoke_props_dialog(self, confirm_text="Import")
        return ImportHelper.invoke(self, context, event)

    def draw(self, context: Context) -> None:
        self.layout.prop(self, "one_part")
        self.layout.prop(self, "keep_unsolved")
        for group in settings.GROUPS:
            header, body = self.layout.panel(group, default_closed=group != settings.READING)
            header.label(text=group)
            if body:
                settings.draw(body, self, group)

    def prepare(self, context: Context) -> Work:
        folder = Path(bpy.path.abspath(self.directory)) if self.directory else None
        single = Path(bpy.path.abspath(self.filepath))
        paths = [(folder or single.parent) / file.name for file in self.files if file.name]
        if not paths and not self.filepath:
            raise ThreeViewError("Choose a drawing to import.")
        paths, chosen = paths or [single], settings.read(self)
        paths = [path.absolute() for path in paths]
        parts = [tuple(paths)] if self.one_part else [(path,) for path in paths]
        self._requests = [Request(chosen, files) for files in parts]
        return solving.work_on_each(self._requests, self.keep_unsolved)

    def conclude(self, context: Context, result: list[Outcome | Unsolved]) -> None:
        refusals, arrivals = [], []
        for asked, got in zip(self._requests, result):
            if isinstance(got, Unsolved) and not got.flat:
                refusals.append(f"{asked.files[0].name}: {got.message}")
            else:
                arrivals.append((asked, got))
        if not arrivals:
            raise ThreeViewError("\n".join(refusals))
        viewport.leave_edit_mode(context)
        with showing.undone_on_error():
            made = [_add(context, asked.files[0].stem, asked, got) for asked, got in arrivals]
        if solved := [each for each in made if not each.three_view.sheet]:
            viewport.present(context, solved)
        else:
            viewport.present_sheet(context, made[-1])
        for drawing in made:
            self.report(*showing.summary(drawing))
        for refusal in refusals:
            self.report({"WARNING"}, legible(refusal))


class THREEVIEW_FH_drawing(FileHandler):
    """Takes drawings that are dropped on the 3D Viewport or the Outliner."""

    bl_label = "Three-View Drawing"
    bl_import_operator = THREEVIEW_OT_import.bl_idname
    bl_file_extensions = ";".join(SUFFIXES)

    @classmethod
    def poll_drop(cls, context: Context) -> bool:
        return poll_file_object_drop(context)


class THREEVIEW_OT_from_curves(Background, Operator):
    """Build a solid from the selected curves: views on their own planes, or all on one sheet"""

    bl_idname = "three_view.from_curves"
    bl_label = "New from Selected Curves"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        if not _loose_curves(context):
            cls.poll_message_set("Select curve objects that belong to no drawing")
            return False
        return super().poll(context)

    def prepare(self, context: Context) -> Work:
        viewport.leave_edit_mode(context)
        context.view_layer.update()
        objects = _loose_curves(context)
        self._chosen = {obj.session_uid for obj in objects}
        scale = showing.mm_per_unit(context.scene)
        flat = lines.flat_axes(np.vstack([lines.points_of(obj, None) for obj in objects]))
        sheet = lines.USUAL_VIEWS[flat[-1]] if flat else None
        views = tracing.views_of_objects(objects, None, scale, only_view=sheet)
        self._request = Request(Settings(), views=views, sheet=bool(sheet))
        return solving.work(self._request)

    def conclude(self, context: Context, result: Outcome) -> None:
        if result.solution is None:
            raise ThreeViewError(result.message)
        viewport.leave_edit_mode(context)
        with showing.undone_on_error():
            if self._request.sheet:
                drawing = _add(context, "Drawing", self._request, result)
            else:
                drawing = showing.new_drawing(context.scene, "Drawing", self._request.settings)
                drawing.three_view.solved_lines = solving.digest(self._request.views)
                for obj in list(context.scene.objects):
                    if obj.session_uid in self._chosen:
                        lines.adopt(drawing, obj)
                showing.show(drawing, result)
        viewport.present(context, [drawing])
        self.report(*showing.summary(drawing))


def _loose_curves(context: Context) -> list[bpy.types.Object]:
    selected = context.view_layer.objects.selected
    return [obj for obj in selected if obj.type == "CURVE" and not tree.drawing_of(obj)]


def _add(context: Context, name: str, request: Request, outcome: Outcome | Unsolved) -> Collection:
    drawing = showing.new_drawing(context.scene, name, request.settings)
    if isinstance(outcome, Unsolved):
        assert outcome.flat
        points = np.vstack([stroke.points for stroke in outcome.flat.layers[0].strokes])
        showing.stand_aside(context.scene, drawing, float(np.abs(points).max()))
        showing.show_unsolved(drawing, outcome.flat, request.files, outcome.message)
        return drawing
    showing.stand_aside(context.scene, drawing, outcome.drawing.diagonal)
    showing.show_source(drawing, outcome, request.files, request.settings)
    showing.show(drawing, outcome)
    return drawing


CLASSES = (THREEVIEW_OT_import, THREEVIEW_FH_drawing, THREEVIEW_OT_from_curves)
