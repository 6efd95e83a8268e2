"""New drawings: from files, or from curves drawn in Blender."""

from __future__ import annotations

from pathlib import Path
from typing import Any, ClassVar

import bpy
import numpy as np
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, IntProperty, StringProperty
from bpy.types import (
    Collection,
    Context,
    Event,
    FileHandler,
    Operator,
    OperatorFileListElement,
    PropertyGroup,
)
from bpy_extras.io_utils import ImportHelper, poll_file_object_drop

from ...core.errors import ThreeViewError
from ...core.read import SUFFIXES
from ...core.settings import Settings
from .. import arrivals, settings, solving
from ..arrivals import Arrival, Contents
from ..child import Steps, Work
from ..scene import lines, showing, tracing, tree, viewport
from ..sheet import Unsolved
from ..solving import Outcome, Request
from ..text import legible
from .background import Background

UNLISTED = {"HIDDEN", "SKIP_SAVE", "SKIP_PRESET"}
MOST_ROWS = 12  # of the list of parts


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
    all_parts: BoolProperty(
        name="All Parts",
        description="Build every part of each file, without asking which",
        options={"SKIP_SAVE"},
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
        self.layout.prop(self, "all_parts")
        self.layout.prop(self, "one_part")
        self.layout.prop(self, "keep_unsolved")
        for group in settings.GROUPS:
            header, body = self.layout.panel(group, default_closed=group != settings.READING)
            header.label(text=group)
            if body:
                settings.draw(body, self, group)

    def prepare(self, context: Context) -> Steps:
        folder = Path(bpy.path.abspath(self.directory)) if self.directory else None
        single = Path(bpy.path.abspath(self.filepath))
        paths = [(folder or single.parent) / file.name for file in self.files if file.name]
        if not paths and not self.filepath:
            raise ThreeViewError("Choose a drawing to import.")
        paths, chosen = paths or [single], settings.read(self)
        paths = [path.absolute() for path in paths]
        parts = [tuple(paths)] if self.one_part else [(path,) for path in paths]
        requests = [Request(chosen, files) for files in parts]
        if self.all_parts and self.one_part:
            raise ThreeViewError("Choose either All Parts or One File per View.")
        if self.all_parts:
            return arrivals.all_solved(requests, self.keep_unsolved)
        if self.interactive and not self.one_part and (chosen.page, chosen.part) == (1, 1):
            return arrivals.solved_or_offered(requests, self.keep_unsolved)
        return _alone(arrivals.solved(requests, self.keep_unsolved))

    def conclude(self, context: Context, result: tuple[Contents, list[Arrival] | None]) -> None:
        contents, arrived = result
        if arrived is None:
            THREEVIEW_OT_choose_parts.offer = contents, self.keep_unsolved
            bpy.ops.three_view.choose_parts("INVOKE_DEFAULT")
        else:
            _add_all(self, context, arrived, contents.passed_over)


def _alone(steps: Steps) -> Steps:
    return Contents([], []), (yield from steps)


class THREEVIEW_PG_choice(PropertyGroup):
    """One part on offer."""

    place: StringProperty()
    chosen: BoolProperty(name="Import", description="Import this part")


class THREEVIEW_OT_choose_parts(Background, Operator):
    """Import all the parts that were found, or some of them"""

    bl_idname = "three_view.choose_parts"
    bl_label = "Several Parts Were Found"
    bl_options = {"UNDO", "INTERNAL"}

    offer: ClassVar[tuple[Contents, bool]] = Contents([], []), False  # and Keep Unsolved Sheets

    which: EnumProperty(
        name="Which",
        description="The parts to import",
        items=(
            ("ALL", "All", "Import every part"),
            ("CHOSEN", "Choose", "Import the ticked parts"),
        ),
        options={"SKIP_SAVE"},
    )
    choices: CollectionProperty(type=THREEVIEW_PG_choice, options=UNLISTED)
    active: IntProperty(name="Part", description="Tick a part to import it", options=UNLISTED)

    def ask(self, context: Context, event: Event) -> set[str]:
        parts = self.offer[0].parts
        several = len({request.files for request in parts}) > 1
        for request in parts:
            choice = self.choices.add()
            choice.name = legible(_name_of(request))
            choice.place = legible(
                _place_of(request) if several else f"Page {request.settings.page}"
            )
        return context.window_manager.invoke_props_dialog(self, width=440, confirm_text="Import")

    def draw(self, context: Context) -> None:
        layout, count = self.layout, len(self.choices)
        layout.row().prop(self, "which", expand=True)
        column, rows = layout.column(), min(count, MOST_ROWS)
        column.active = self.which == "CHOSEN"
        column.template_list("THREEVIEW_UL_parts", "", self, "choices", self, "active", rows=rows)
        others = len(self.offer[0].passed_over)
        layout.label(text=f"Parts: {count}." + f" Pages that show none: {others}." * bool(others))

    def check(self, context: Context) -> bool:
        """Blender calls it after each change in the dialog. Ticking a part means choosing."""
        ticked = [choice.chosen for choice in self.choices]
        if any(ticked) and ticked != getattr(self, "_ticked", None):
            self.which = "CHOSEN"
        self._ticked = ticked
        return True

    def prepare(self, context: Context) -> Steps:
        contents, keep_unsolved = self.offer
        ticked = [part for part, choice in zip(contents.parts, self.choices) if choice.chosen]
        if not (parts := contents.parts if self.which == "ALL" else ticked):
            raise ThreeViewError("No part was ticked, so nothing was imported.")
        return arrivals.solved(parts, keep_unsolved)

    def conclude(self, context: Context, result: list[Arrival]) -> None:
        _add_all(self, context, result, self.offer[0].passed_over)


def _name_of(request: Request) -> str:
    return request.entry.name if request.entry else request.files[0].stem


def _place_of(request: Request) -> str:
    return request.files[0].name + f", page {request.settings.page}" * bool(request.entry)


def _add_all(operator: Any, context: Context, arrived: list[Arrival], remarks: list[str]) -> None:
    """Lay out the drawings side by side, and report on each."""
    refusals, usable = [], []
    for asked, got in arrived:
        if isinstance(got, Unsolved) and not got.flat:
            refusals.append(f"{_place_of(asked)}: {got.message}")
        else:
            usable.append((asked, got))
    if not usable:
        raise ThreeViewError("\n".join(refusals or remarks))
    viewport.leave_edit_mode(context)
    with showing.undone_on_error():
        made = [_add(context, _name_of(asked), asked, got) for asked, got in usable]
    if solved := [each for each in made if not each.three_view.sheet]:
        viewport.present(context, solved)
    else:
        viewport.present_sheet(context, made[-1])
    for remark in remarks:
        operator.report({"INFO"}, legible(remark))
    for drawing in made:
        operator.report(*showing.summary(drawing))
    for refusal in refusals:
        operator.report({"WARNING"}, legible(refusal))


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


CLASSES = (
    THREEVIEW_OT_import,
    THREEVIEW_PG_choice,
    THREEVIEW_OT_choose_parts,
    THREEVIEW_FH_drawing,
    THREEVIEW_OT_from_curves,
)
