"""The solid of a choice of cells, as primitives that have been compared with the drawing."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ...compare.candidate import Candidate, Claim
from ...errors import OutOfWork
from ...evidence.views.sections import seen_through
from ...model.clock import Clock
from ...model.drawing import Drawing
from ...model.facts import Assumption
from . import recognition
from .attempts import Fit
from .attempts.diagnosis import SLIPS
from .solve.chosen import solid_of
from .solve.search import Choice

TRUSTED_FAULTS = 0.02  # of the strokes: the faults that a right solid may have
# Of the effort, for the primitives of such a solid, and for those of one that is seldom the part
TRUSTED_SHARE, DOUBTED_SHARE = 0.5, 0.3
SKINS = "Its primitives leave a thin skin or crack somewhere; look it over."
_ONE_MESH = "No primitives were found for it, so it is one mesh; more Effort may find them."
_THROUGH = "The drawing has no hidden lines, so holes are taken to go through."
_UNFAITHFUL = "The primitives do not quite make the solid that was found."
_BODY_FLAWS = {
    "manifold": "Two of its parts touch along an edge; Allow Touching accepts that.",
    "one_body": "It falls into several bodies; Allow Touching accepts that.",
}


def candidates_of(fit: Fit, choice: Choice, clock: Clock) -> Iterator[Candidate]:
    """One list of primitives after another for the same solid, as far as the effort goes."""
    trusted = len(fit.faults) <= max(SLIPS, TRUSTED_FAULTS * fit.cells.drawing.stroke_count)
    share = TRUSTED_SHARE if trusted else DOUBTED_SHARE
    clock = clock.renewed(share * fit.search.problem.settings.effort)
    models = recognition.models_of(solid_of(fit.cells, choice.solid), clock)
    with suppress(OutOfWork):
        while True:
            with clock.stage("features"):
                if (model := next(models, None)) is None:
                    return
            claim = _claim(model, fit, choice)
            if found := Candidate.of(model.stack, fit.drawing, fit.conventions, claim, clock):
                yield found


def are_primitives_at_fault(candidate: Candidate, fit: Fit) -> bool:
    """Whether other primitives may do better: these are far from cells that fit, or have specks."""
    if candidate.is_at_fault or candidate.claim.doubts or candidate.comparison.failure:
        return len(fit.faults) <= SLIPS
    longest = max((fault.stroke.length for fault in candidate.faults), default=0.0)
    return 0 < longest <= fit.drawing.tolerances.sloppy and not fit.faults and not fit.given


def _claim(model: recognition.Model, fit: Fit, choice: Choice) -> Claim:
    broken = {breach.rule.name for breach in choice.breaches}
    is_mesh = any(primitive.kind == "mesh" for primitive in model.stack.primitives[:1])
    unhidden = not fit.conventions.hidden_lines
    flaws = (flaw for name, flaw in _BODY_FLAWS.items() if name in broken)
    # The faults that were allowed for are those of the cells, and of no other solid.
    allowed = 0 if model.proven and not model.faithful else choice.cost + bool(fit.given)
    return Claim(
        (*flaws, *[SKINS] * (not model.proven and not is_mesh)),
        (_ONE_MESH,) * is_mesh + (_THROUGH,) * unhidden,
        (Assumption(_THROUGH.rstrip(".")),) * unhidden,
        fit.unsettled if allowed else _UNFAITHFUL,
        allowed,
        listed=True,
    )


def without_sections(drawing: Drawing) -> Drawing:
    """The drawing as cells can use it. A section that it needs is taken as a see-through view."""
    outside = [view for view in drawing.views if not view.cuts]
    for view in drawing.views:
        if view.axis not in {other.axis for other in outside}:
            outside.append(seen_through(view, drawing))
    return replace(drawing, views=tuple(outside))
