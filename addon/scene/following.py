"""After any edit, by the panel or by hand: the features, the status and the marks follow.

In a window that happens once the user pauses. In a script, the features and the status follow a
change by hand at Blender's next update. The marks then wait for the next operator, since Blender
crashes if any data is added or removed while a script loops over a collection's `all_objects`.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

import bpy
from bpy.app.handlers import persistent
from bpy.types import Collection, Depsgraph, Object, Scene

from ...core.errors import ThreeViewError
from ...core.part.shapes import Primitive, evaluate
from .. import child, storage
from . import edits, marks, meshes, names, primitives, references, stack, tree

if TYPE_CHECKING:
    from ...core.dimensions import Design
    from ..designing import Edit

PAUSE_SECONDS = 0.3
PENDING = "The part has changed, and is not yet compared with the sheet."
MISEVALUATED = (
    "Blender's Boolean modifiers do not give the solid that was found, so the part may have a "
    "gap or a skin. Look it over, and move or enlarge the primitive at the flaw a little."
)
_held: list[None] = []  # an entry for each block that is changing a drawing just now


@contextmanager
def held() -> Iterator[None]:
    """Keep Blender's updates from looking at a drawing that is half changed."""
    _held.append(None)
    try:
        yield
    finally:
        _held.pop()


def apply(drawing: Collection, edit: Edit, wait: bool = False) -> None:
    """Rebuild the part as an edit has it. The comparison may `wait` for a dragged value to rest."""
    from . import designs  # here, like the others below, to keep them out of Blender's start-up

    storage.require_known(drawing.three_view.format)
    with held():
        bpy.context.view_layer.update()
        designs.change(drawing, edit)
    drawing.three_view.refusal = ""
    note_change(drawing)
    if not wait or bpy.app.background:
        settle(drawing)


def note_change(drawing: Collection) -> None:
    """Withdraw the status of a part that has just changed, until it is compared again."""
    about = drawing.three_view
    if _is_solved(drawing):
        with suppress(ThreeViewError):
            references.of(drawing)  # an earlier format's is made of the status
        about.status, about.message, about.compared = "approximate", PENDING, "stale"
        _schedule()


def accept(drawing: Collection) -> None:
    """Take a drawing's status as that of its present part, unless the user's objects shape it."""
    about, (state, plain) = drawing.three_view, _state(drawing, stack.present_part(drawing))
    about.compared = state if plain or about.message == MISEVALUATED else "stale"
    about.marked = True


def settle(drawing: Collection, marking: bool = True) -> None:
    """Bring a drawing's format, features and status up to date; and its marks, if `marking`."""
    from . import designs, dimensioning, rebuilding

    about, part = drawing.three_view, tree.part_of(drawing)
    if not _is_solved(drawing) or part is None or child.is_busy():
        return
    with held():
        if marking:
            rebuilding.sweep(drawing)
        state, plain = _state(drawing, part)
        if state == about.compared and (about.marked or not marking):
            return
        about.marked = marking
        as_solved = plain and not edits.is_edited(drawing)
        known, about.compared, design = as_solved and not about.compared, state, None
        try:
            references.of(drawing)
            with suppress(ThreeViewError):  # a part without features can be compared all the same
                design = designs.current(drawing)
            if known:  # it is as an earlier release solved it, which had other colours
                marks.paint(tree.members(drawing, "FAULT"))
            else:
                _compare(drawing, design, as_solved, plain, marking)
        except ThreeViewError as error:
            if not known:
                about.status, about.message = "approximate", str(error)
        if marking:
            dimensioning.show(drawing, design)


def show_dimension(drawing: Collection) -> None:
    """Show on the part the dimension that is chosen in the panel."""
    from . import designs, dimensioning

    with suppress(ThreeViewError), held():
        chosen = drawing.three_view.active_dimension >= 0
        dimensioning.show(drawing, designs.current(drawing) if chosen else None)


def solid_of(drawing: Collection) -> list[Primitive]:
    """The primitives of the solid that the part object shows, in the core's coordinates."""
    from . import operands

    return operands.solid_of(stack.present_part(drawing), references.placement(drawing))


def _state(drawing: Collection, part: Object) -> tuple[str, bool]:
    """A digest of all that shapes the part, and whether that is only its primitives."""
    from . import operands

    if operands.is_plain(drawing, part):
        return edits.fingerprint(drawing), True
    with stack.at_rest(part):
        return edits.fingerprint(drawing) + meshes.digest(meshes.evaluated(part)), False


def _compare(
    drawing: Collection, design: Design | None, as_solved: bool, plain: bool, marking: bool
) -> None:
    from .. import checking

    about, reference, part = drawing.three_view, references.of(drawing), stack.present_part(drawing)
    figures = sorted(design.departures if design else (), key=lambda each: each.state != "changed")
    off = (f for f in figures if f.state == "not to scale" or not math.isclose(f.value, f.written))
    changes = [each.message for each in off]
    solid, placement = solid_of(drawing), references.placement(drawing)
    found = child.call(checking.finding, solid, reference, about.settings.time_limit, changes)
    about.status, about.message = (reference.status, reference.message) if as_solved else found[:2]
    claimed = plain and about.status != "approximate"
    if claimed and not stack.gives(part, evaluate(solid, placement.grid), placement):
        about.status, about.message = "approximate", MISEVALUATED
    shown = [obj.three_view.message for obj in tree.members(drawing, "FAULT")]
    if marking and shown != [mark.message for mark in found.marks]:
        marks.show_faults(drawing, part, reference.drawing, found.marks)


def _is_solved(drawing: Collection) -> bool:
    about = drawing.three_view
    ours = not (drawing.library or drawing.override_library) and about.format <= storage.FORMAT
    return ours and bool(about.unedited)


@persistent
def after_update(scene: Scene, graph: Depsgraph) -> None:
    """Blender's handler: look at the drawings again if a part or a primitive has changed."""
    changed = (each.id.original for each in graph.updates if isinstance(each.id, Object))
    if not _held and any(obj.three_view.kind in ("PART", "PRIMITIVE", "PICK") for obj in changed):
        if bpy.app.background:
            _settle_all(marking=False)
        _schedule()


@persistent
def before_saving(*_: object) -> None:
    """Blender's handler: save no status or mark that is out of date."""
    _settle_all()


@persistent
def after_loading(*_: object) -> None:
    """Blender's handler: an opened file may need migrating, and an undo step its status."""
    if bpy.app.background:
        _settle_all()
    _schedule()


def stop() -> None:
    """Forget a comparison that is waiting."""
    if bpy.app.timers.is_registered(_after_pause):
        bpy.app.timers.unregister(_after_pause)


def _schedule() -> None:
    if not bpy.app.background:
        stop()
        bpy.app.timers.register(_after_pause, first_interval=PAUSE_SECONDS)


def _after_pause() -> float | None:
    windows = bpy.context.window_manager.windows
    running = (op.bl_idname for window in windows for op in window.modal_operators)
    if child.is_busy() or any(name.startswith("TRANSFORM") for name in running):
        return PAUSE_SECONDS
    for drawing in tree.drawings(bpy.context.scene):
        tree.remove(obj for obj in tree.members(drawing, "PICK") if obj.mode == "OBJECT")
    _settle_all()
    for area in (area for window in windows for area in window.screen.areas):
        area.tag_redraw()
    return None


def _settle_all(marking: bool = True) -> None:
    active = bpy.context.view_layer.objects.active
    # In Edit Mode, a mesh holds what it was before.
    if not (active and active.type == "MESH" and active.mode == "EDIT"):
        for drawing in tree.drawings(bpy.context.scene):
            settle(drawing, marking)


def resize(objects: list[Object], name: str, value: float) -> None:
    """Change a dimension of some primitives. If the part cannot take it, the panel says why."""
    from . import designs

    drawing, first = tree.drawing_of(objects[0]), primitives.stored(objects[0])[0]
    # Nothing stands on a hole, and a script may resize a thousand of them in turn.
    alone = (
        primitives.is_count(name)
        or first.role in names.HOLES
        or objects[0].three_view.kind == "CLIP"
    )
    with refusals_shown(drawing, "primitives"), held():
        if alone or drawing is None or not _is_solved(drawing):
            primitives.resize(objects, name, value)
        else:
            designs.resize(drawing, objects, name, value)
        if drawing:
            note_change(drawing)


@contextmanager
def refusals_shown(drawing: Collection | None, section: str) -> Iterator[None]:
    """Say in a section of the panel why a block was refused. A property cannot report that."""
    reason = ""
    try:
        yield
    except ThreeViewError as error:
        reason = str(error)
    if drawing:
        drawing.three_view.refusal, drawing.three_view.refused_in = reason, section
