"""Solving a drawing again: after edits, for another solution, or with other pins."""

from __future__ import annotations

import json
from dataclasses import replace

import numpy as np
from bpy.props import BoolProperty, IntProperty
from bpy.types import Collection, Context, Event

from ...core.errors import ThreeViewError
from .. import settings, solving, storage
from ..child import Work
from ..scene import edits, files, sheet, showing, stack, tracing, tree, viewport
from ..solving import Outcome, Request
from .base import DrawingTask


class Solve(DrawingTask):
    """Solves the drawing that the curves make, and replaces what the add-on made of it before."""

    discard_edits: BoolProperty(
        name="Discard Edits",
        description="Go ahead even if that undoes changes to the primitives",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    def amend(self, context: Context, drawing: Collection, request: Request) -> Request:
        """The request to solve, given the one that would repeat the present result."""
        raise NotImplementedError

    def ask(self, context: Context, event: Event) -> set[str]:
        try:
            losses = self._plan(context)
        except ThreeViewError as error:
            return self._refuse(error)
        if not losses or self.discard_edits:
            return self.execute(context)
        self.discard_edits = True
        return context.window_manager.invoke_confirm(
            self,
            event,
            title="Discard your edits?",
            message=f"This replaces the {losses} that you changed.",
            confirm_text="Discard Edits",
            icon="WARNING",
        )

    def prepare(self, context: Context) -> Work:
        losses = self._plan(context)
        if losses and not self.discard_edits:
            raise ThreeViewError(f"This would discard edits to the {losses}. Set discard_edits.")
        return solving.work(self._request)

    def conclude(self, context: Context, result: Outcome) -> None:
        drawing, request = tree.drawing_with(context.scene, self._uid), self._request
        viewport.leave_edit_mode(context)
        if edits.is_edited(drawing) and edits.fingerprint(drawing) != self._fingerprint:
            raise ThreeViewError("The primitives were changed meanwhile, and are kept. Try again.")
        about = drawing.three_view
        first = not tree.members(drawing, "PRIMITIVE") and about.sheet
        if request.files:
            if result.solution is None:
                raise ThreeViewError(result.message)
            showing.show_source(drawing, result, request.files, request.settings)
            about.solved_sheet = solving.digest(request.marked)
            if not request.flat:
                sheet.remove(drawing)
        else:
            about.solved_lines = solving.digest(request.views)
        about.pins.clear()
        for point, solid in request.pins:
            pin = about.pins.add()
            pin.point, pin.solid = point, solid
        showing.show(drawing, result)
        part = stack.ensure_part(drawing)
        if first:
            viewport.present(context, [drawing])
        elif context.view_layer.objects.active is None or part.hide_get():
            viewport.choose(context, part)
        self.report(*showing.summary(drawing))

    def _plan(self, context: Context) -> str:
        """Make the request. Gives the kinds of object whose edits it would discard."""
        drawing = self.target(context)
        viewport.leave_edit_mode(context)
        context.view_layer.update()
        about, chosen = drawing.three_view, settings.read(drawing.three_view.settings)
        stored = storage.decode(about.source) if about.source else None
        source, read_with = stored[:2] if stored else (None, chosen)
        chosen = settings.unrounded(chosen, read_with)
        views = tracing.views_of(drawing, source)
        request = Request(chosen, views=views, source=stored)
        drawn = solving.digest(views)
        if drawn == about.solved_lines:  # pins mean nothing in another drawing
            request = replace(request, pins=tuple((np.array(p.point), p.solid) for p in about.pins))
        names = settings.names_in(settings.READING)
        stale = any(getattr(chosen, name) != getattr(read_with, name) for name in names)
        flat = sheet.stored(drawing)
        marked = sheet.marked(drawing, flat) if flat else ()
        marks_changed = flat and solving.digest(marked) != about.solved_sheet
        redrawn = source and drawn != solving.digest(source.views)
        # Points that one tolerance has joined come apart again only when the file is read anew.
        if chosen.tolerance != read_with.tolerance and not redrawn:
            stale |= all(file.is_file() for file in files.of_drawing(drawing))
        if about.files and (stale or marks_changed or not source):
            request = _read_again(drawing, request)
        self._request = self.amend(context, drawing, request)
        self._uid, self._fingerprint = drawing.session_uid, edits.fingerprint(drawing)
        unmarked = flat and not self._request.flat and sheet.is_touched(flat, marked)
        lines_lost = self._request.files and (redrawn or unmarked)
        lost = {"primitives": edits.is_edited(drawing), "lines": lines_lost}
        return " and ".join(kind for kind, edited in lost.items() if edited)


class THREEVIEW_OT_reconstruct(Solve):
    """Solve the drawing that the curves now make, with the present settings"""

    bl_idname = "three_view.reconstruct"
    bl_label = "Reconstruct"

    def amend(self, context: Context, drawing: Collection, request: Request) -> Request:
        return request


class THREEVIEW_OT_reload(Solve):
    """Read the drawing's file again, replace its curves and solve it"""

    bl_idname = "three_view.reload"
    bl_label = "Reload File"

    def amend(self, context: Context, drawing: Collection, request: Request) -> Request:
        return Request(request.settings, files.present(drawing))


class THREEVIEW_OT_show_solution(Solve):
    """Show another of the solids that fit the drawing. The simplest come first"""

    bl_idname = "three_view.show_solution"
    bl_label = "Show Solution"

    number: IntProperty(name="Number", description="Which solution, from 1", default=1, min=1)

    def amend(self, context: Context, drawing: Collection, request: Request) -> Request:
        return replace(request, index=self.number - 1)


class THREEVIEW_OT_pin_region(Solve):
    """Keep only the solutions in which the selected regions are solid, or empty"""

    bl_idname = "three_view.pin_region"
    bl_label = "Pin Region"

    solid: BoolProperty(name="Solid", description="Pin as solid rather than as empty", default=True)

    @classmethod
    def description(cls, context: Context, properties: THREEVIEW_OT_pin_region) -> str:
        state = "solid" if properties.solid else "empty"
        return f"Keep only the solutions in which the selected regions are {state}"

    def amend(self, context: Context, drawing: Collection, request: Request) -> Request:
        chosen = [obj for obj in tree.members(drawing, "REGION") if obj.select_get()]
        if not chosen:
            raise ThreeViewError("Select one of the translucent regions first.")
        points = [np.array(obj.three_view.point) for obj in chosen]
        kept = [pin for pin in request.pins if not any((pin[0] == each).all() for each in points)]
        return replace(request, pins=(*kept, *((point, self.solid) for point in points)))


class THREEVIEW_OT_unpin(Solve):
    """Take a pin away, and bring back the solutions that it ruled out"""

    bl_idname = "three_view.unpin"
    bl_label = "Unpin"

    number: IntProperty(
        name="Number", description="Which pin, from 1. 0 means all", min=0, options={"SKIP_SAVE"}
    )

    def amend(self, context: Context, drawing: Collection, request: Request) -> Request:
        kept = (pin for place, pin in enumerate(request.pins, 1) if self.number not in (0, place))
        return replace(request, pins=tuple(kept))


class THREEVIEW_OT_take_alternative(Solve):
    """Change the setting that makes the other choice, and solve the drawing again"""

    bl_idname = "three_view.take_alternative"
    bl_label = "Take Alternative"

    number: IntProperty(name="Number", description="Which assumption, from 1", default=1, min=1)

    def amend(self, context: Context, drawing: Collection, request: Request) -> Request:
        chosen = drawing.three_view.assumptions[self.number - 1 : self.number]
        if not chosen or not chosen[0].alternative:
            raise ThreeViewError(f"Assumption {self.number} offers no alternative.")
        changes = json.loads(chosen[0].settings)
        request = replace(request, settings=replace(request.settings, **changes))
        reread = set(changes) & set(settings.names_in(settings.READING))
        return _read_again(drawing, request) if reread else request

    def conclude(self, context: Context, result: Outcome) -> None:
        super().conclude(context, result)
        drawing = tree.drawing_with(context.scene, self._uid)
        settings.write(drawing.three_view.settings, self._request.settings)


def _read_again(drawing: Collection, request: Request) -> Request:
    """A request to read the flat sheet, if it says more than the files; else the files."""
    flat, paths = sheet.stored(drawing), files.of_drawing(drawing)
    if flat and flat.page == request.settings.page:
        marked = sheet.marked(drawing, flat)
        gone = not all(path.is_file() for path in paths)
        if gone or request.settings.scale or sheet.is_touched(flat, marked):
            return Request(request.settings, paths, flat=flat, marked=marked)
    return Request(request.settings, files.present(drawing))


CLASSES = (
    THREEVIEW_OT_reconstruct,
    THREEVIEW_OT_reload,
    THREEVIEW_OT_show_solution,
    THREEVIEW_OT_pin_region,
    THREEVIEW_OT_unpin,
    THREEVIEW_OT_take_alternative,
)
