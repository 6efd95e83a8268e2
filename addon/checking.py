"""Compare an edited part with its sheet, and say how it fares. Runs in the child, without bpy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core.compare.comparison import Comparison, compare
from ..core.compare.leftovers import leftovers
from ..core.compare.status import judgement
from ..core.model.clock import Clock
from ..core.model.conventions import Conventions
from ..core.model.drawing import Drawing
from ..core.part.shapes import Primitive, Stack
from ..core.settings import Settings
from .solving import Mark, Request, marks_of, source_of
from .storage import Reference

EMPTY = "Nothing is left of the part. Undo that, or press Reconstruct."


class Finding(NamedTuple):
    """The status of an edited part, its reason, and what is left over."""

    status: str
    message: str
    marks: Sequence[Mark] = ()


def compared(solid: Stack, reference: Reference, seconds: float) -> Comparison:
    """How a solid differs from the reference's drawing."""
    return compare(solid, reference.drawing, reference.conventions, Clock().restarted(seconds))


def earlier_reference(
    reference: Reference, request: Request | None, settings: Settings, omits: bool
) -> Reference:
    """The reference of a file before format 4, which lacks the conventions of its comparison.

    If its curves were changed, the drawing is the `request`'s. One that `omits` is of sheet metal.
    """
    from ..core.starts.cells.surfaces.sheet_metal import sheet_thickness  # it loads the solver

    drawing = source_of(request) if request else reference.drawing
    assert isinstance(drawing, Drawing)
    plain = (view.name for view in drawing.views if not any(s.hidden for s in view.strokes))
    conventions = Conventions(
        line_styles=not settings.ignore_line_styles,
        tangent_edges=True,
        thickness=sheet_thickness(drawing, settings) if omits else 0.0,
        plain_views=frozenset(plain if reference.status != "exact" else ()),
    )
    return reference._replace(drawing=drawing, conventions=conventions, doubts=drawing.doubts)


def finding(
    primitives: Sequence[Primitive], reference: Reference, seconds: float, changes: Sequence[str]
) -> Finding:
    """What to tell of a solid. `changes` has a sentence for each figure that is not as drawn.

    What the solved part left over as the drafter's slips counts as such still.
    """
    solid = Stack(reference.drawing.tolerances.grid).then(primitives)
    if solid.mesh.volume <= 0:
        return Finding("approximate", EMPTY)
    comparison, drawing = compared(solid, reference, seconds), reference.drawing
    if comparison.failure:
        return Finding("approximate", comparison.failure)
    lines, offset = comparison.lines, np.array(reference.offset)
    shifts = {view.name: offset[view.across] for view in drawing.views}
    marks = marks_of(lines.faults, lines.omissions, comparison.statements, drawing)
    marks = [replace(mark, points=mark.points + shifts[mark.view]) for mark in marks]
    sentences = {mark.message for mark in marks}
    moved = not reference.marks.isdisjoint(changes)  # as it was solved, it left the lines already
    changes = [each for each in changes if each not in reference.marks]
    if not changes and (sentences <= reference.marks if moved else sentences == reference.marks):
        return Finding(reference.status, reference.message, marks)
    excused = reference.marks if reference.status in ("exact", "repaired") else ()
    faults = [fault for fault in lines.faults if fault.message not in excused]
    causes = [*changes[:1], *([leftovers(faults)] if faults else [])]
    causes += [each.message for each in comparison.unmet if each.message not in excused]
    if causes:
        count = f" in {len(faults)} line{'s' * (len(faults) > 1)}" if faults else ""
        return Finding("approximate", f"The part differs from the sheet{count}. {causes[0]}", marks)
    said = judgement(lines, reference.conventions, [*reference.doubts], [], sole=False)
    return Finding(said.status, said.message, marks)
