"""Puts the outcome of a reconstruction into the scene."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import bpy
from bpy.types import Collection, Scene

from ...core.geometry.arrays import Floats
from ...core.model.drawing import Drawing
from ...core.part.shapes import snap_grid
from ...core.settings import Settings
from .. import solving, storage
from ..settings import as_typed
from ..settings import write as write_settings
from ..sheet import FlatSheet
from ..solving import Outcome
from ..text import legible
from . import backdrops, files, following, lines, marks, nodes, sheet, stack, tree
from .following import MISEVALUATED
from .primitives import Placement

_DATA = ("objects", "collections", "meshes", "curves", "images", "materials", "node_groups")


@contextmanager
def undone_on_error() -> Iterator[None]:
    """Delete whatever data the block has made, if it raises."""
    before = {each for name in _DATA for each in getattr(bpy.data, name)}
    try:
        yield
    except BaseException:
        bpy.data.batch_remove({each for name in _DATA for each in getattr(bpy.data, name)} - before)
        raise


def mm_per_unit(scene: Scene) -> float:
    """The length of the scene's Blender unit. Without a unit system it is a metre."""
    units = scene.unit_settings
    return as_typed(1000 * (1 if units.system == "NONE" else units.scale_length))


def new_drawing(scene: Scene, name: str, settings: Settings) -> Collection:
    """An empty drawing at real size in the scene's units."""
    drawing = bpy.data.collections.new(legible(name))
    about = drawing.three_view
    about.format, about.mm_per_unit = storage.FORMAT, mm_per_unit(scene)
    write_settings(about.settings, settings)
    scene.collection.children.link(drawing)
    return drawing


def stand_aside(scene: Scene, drawing: Collection, size: float) -> None:
    """Move a new drawing, `size` mm across, to the right of the scene's other drawings."""
    parts = [tree.part_of(each) for each in tree.drawings(scene) if each != drawing]
    if not any(parts):
        return
    bpy.context.view_layer.update()
    taken = max(
        part.matrix_world.translation.x + part.dimensions.x + part.dimensions.length
        for part in parts
        if part
    )
    flats = (obj for each in tree.drawings(scene) for obj in tree.members(each, "SHEET"))
    taken = max([taken, *(obj.matrix_world.translation.x + obj.dimensions.x for obj in flats)])
    diagonal = size / lines.scale_of(drawing)
    step = 2.0 ** math.floor(math.log2(diagonal / 4))  # adds to the operands without rounding
    stack.ensure_part(drawing).location.x = math.ceil((taken + diagonal / 2) / step) * step


def show_source(
    drawing: Collection, outcome: Outcome, paths: Sequence[Path], settings: Settings
) -> None:
    """Store the drawing of an outcome whose files were just read, and make its curves."""
    about, source = drawing.three_view, outcome.drawing
    about.source = storage.encode(storage.Source(source, settings, outcome.readings))
    files.remember(drawing, paths)
    aside = ", ".join(f"{kind} ({count})" for kind, count in source.set_aside.items() if count)
    about.reading = " ".join([*source.notes, f"Set aside: {aside}." if aside else ""])
    about.solved_lines = solving.digest(source.views)
    lines.build(drawing, stack.ensure_part(drawing), source)
    backdrops.build(drawing, stack.ensure_part(drawing), source)


def show_unsolved(drawing: Collection, flat: FlatSheet, paths: Sequence[Path], why: str) -> None:
    """Make the curves of a sheet that gave no solid."""
    files.remember(drawing, paths)
    drawing.three_view.status, drawing.three_view.message = "failed", legible(why)
    sheet.build(drawing, flat)


def placement(drawing: Collection, source: Drawing, offset: Floats | None = None) -> Placement:
    """How a solved drawing's coordinates lie in the part object."""
    x, y, z = (0, 0, 0) if offset is None else offset.tolist()
    return Placement(snap_grid(source.size), lines.scale_of(drawing), (x, y, z))


def show(drawing: Collection, outcome: Outcome) -> None:
    """Replace the primitives, faults and regions. An outcome without a solid keeps the part."""
    with following.held():
        _show(drawing, outcome)
    following.settle(drawing)


def _show(drawing: Collection, outcome: Outcome) -> None:
    from . import designs  # here, to keep it out of Blender's start-up

    about, solution = drawing.three_view, outcome.solution
    part = stack.ensure_part(drawing)
    for obj in lines.objects_of(drawing):
        lines.attach(drawing, obj)
    about.format, about.status, about.message = storage.FORMAT, outcome.status, outcome.message
    marks.show_faults(drawing, part, outcome.drawing, outcome.marks)
    for number, pin in enumerate(about.pins):
        pin.conflicts = number in outcome.conflicting_pins
    if solution is None:
        return
    about.notes = " ".join(solution.notes)
    about.assumptions.clear()
    for assumption in solution.assumptions:
        item = about.assumptions.add()
        item.message, item.alternative = assumption.message, assumption.alternative
        item.settings = json.dumps(dict(assumption.settings))
    place = placement(drawing, outcome.drawing, outcome.offset)
    nodes.add_sharp_edges(part)
    _, right = stack.build(drawing, solution.primitives, place, solution.mesh, solution.scores)
    if not right:
        about.status, about.message = "approximate", MISEVALUATED
    stack.finish(drawing)
    marks.show_regions(drawing, part, outcome.regions, place)
    about.solution, about.solutions = outcome.index + 1, outcome.count
    about.complete, about.refusal = outcome.complete, ""
    sentences = frozenset(mark.message for mark in outcome.marks) | solution.departures
    fared = about.status, about.message, sentences, solution.doubts
    reference = storage.Reference(outcome.drawing, solution.conventions, place.offset, *fared)
    about.reference = storage.encode_reference(reference)
    designs.begin(drawing, solution.design, solution.owners)
    following.accept(drawing)


def summary(drawing: Collection) -> tuple[set[str], str]:
    """The level and the text of an operator's report on a drawing."""
    about = drawing.three_view
    level = "INFO" if about.status in ("exact", "repaired") else "WARNING"
    return {level}, f"{drawing.name}: {about.message}"
