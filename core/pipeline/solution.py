"""One solid as a person gets it: its primitives, and what the check says of it."""

from __future__ import annotations

from dataclasses import dataclass

from .. import features
from ..check import Fault, check
from ..errors import OutOfTime
from ..geometry.mesh import Mesh
from ..model.clock import Clock
from ..model.conventions import Conventions
from ..model.drawing import Drawing
from ..shapes import Primitive, evaluate, snap_grid
from ..solve.chosen import solid_of
from ..solve.search import Choice
from .attempts import Fit
from .status import Status, status_of, too_faulty

_SLIPS, _TRUSTED = 3, 0.01  # faults, and their share of the strokes, that a right solid may have
_LIKELY = 0.1  # faults for each stroke, up to which a solid may use time that the search has spared
_PATIENT, _SPARE, _IMPATIENT = 0.6, 0.17, 0.06  # shares of the time limit
_LEAST_PATIENCE = 1.8  # seconds
_CHECKING_SHARE = 0.15  # of the time that is left
_CHECKING = 2.0  # seconds that the check may take when the time limit is spent
_EXPLAINED, _FAR = 0.88, 0.14  # shares of the lines' length
_BODY_FLAWS = {
    "manifold": "Two of its parts touch along an edge; Allow Touching accepts that.",
    "one_body": "It falls into several bodies; Allow Touching accepts that.",
}


@dataclass(frozen=True, eq=False)
class Solution:
    """A solid that fits the drawing, and how well."""

    primitives: tuple[Primitive, ...]
    mesh: Mesh
    status: Status
    message: str
    faults: tuple[Fault, ...] = ()
    omissions: tuple[Fault, ...] = ()  # lines left out by convention
    scores: tuple[float, ...] = ()  # for each primitive, the share of its lines that is drawn
    agreement: float = 0.0  # the share of the lines' length in which solid and drawing agree
    explained: float = 0.0  # the share of the strokes' length that is no extra line

    def improves_on(self, outline: Solution) -> bool:
        """Whether it is likelier the part than the outlines' intersection is.

        That has few lines, so it may agree well with a part of which it explains little.
        """
        if not outline.faults:
            return self.agreement >= outline.agreement
        gain = self.agreement - outline.agreement
        return gain >= _FAR or (self.explained >= _EXPLAINED and gain > -_FAR)


def solution_of(fit: Fit, choice: Choice, clock: Clock) -> Solution | None:
    """Model a choice of cells with primitives, and check those against the drawing."""
    with clock.stage("features"):
        modelling = clock.within((1 - _CHECKING_SHARE) * clock.left)
        model = features.model_of(
            solid_of(fit.cells, choice.solid), modelling, _patience(fit, clock)
        )
    broken = {breach.rule.name for breach in choice.breaches}
    doubts = [flaw for name, flaw in _BODY_FLAWS.items() if name in broken]
    if not model.proven:
        doubts.append("No primitives were found in time, so it is one mesh; raise the time limit.")
    unsettled = "" if fit.settled and choice.proven else "The time ran out; raise the time limit."
    drawing = fit.cells.drawing
    return _judged(model, drawing, fit.conventions, clock, doubts, unsettled, choice.cost)


def _patience(fit: Fit, clock: Clock) -> float:
    """Seconds for finding primitives. A solid with many faults is seldom worth a long search."""
    limit, strokes = fit.search.problem.settings.time_limit, fit.cells.drawing.stroke_count
    if len(fit.faults) <= max(_SLIPS, _TRUSTED * strokes):
        return max(_LEAST_PATIENCE, _PATIENT * limit)
    spare = clock.left - _PATIENT * limit if len(fit.faults) <= _LIKELY * strokes else 0.0
    return max(_LEAST_PATIENCE, _IMPATIENT * limit, min(spare, _SPARE * limit))


def outline_solution(drawing: Drawing, conventions: Conventions, clock: Clock) -> Solution | None:
    """The intersection of the views' outlines: what is left when nothing better is found."""
    with clock.stage("features"):
        primitives = features.outline_primitives(drawing, hollowed=True)
        model = features.Model(primitives, evaluate(primitives, snap_grid(drawing.size)))
    doubt = "No closer solid was found than the intersection of the views' outlines."
    return _judged(model, drawing, conventions, clock, [doubt], "", None)


def _judged(
    model: features.Model,
    drawing: Drawing,
    conventions: Conventions,
    clock: Clock,
    doubts: list[str],
    unsettled: str,
    cost: int | None,
) -> Solution | None:
    primitives, mesh = model.primitives, model.mesh
    if mesh.volume <= 0:
        return None
    try:
        with clock.stage("check"):
            verdict = check(mesh, drawing, conventions, clock.renewed(max(clock.left, _CHECKING)))
    except OutOfTime:
        message = "The time ran out before the solid was checked; raise the time limit."
        return Solution(primitives, mesh, "approximate", message, scores=(0.0,) * len(primitives))
    doubts = [*doubts, *drawing.doubts]
    if verdict.faults and unsettled:
        doubts.append(unsettled)
    elif cost == 0 and any(fault.kind != "wrong_style" for fault in verdict.faults):
        doubts.append("The primitives do not quite make the solid that was found.")
    elif too_faulty(verdict, drawing):
        doubts.append("The part may have faces of a kind that is not recognised.")
    status, message = status_of(verdict, conventions, doubts)
    if len({view.axis for view in drawing.views}) < 3:
        message += " A third view would rule out other solids, which may not all be listed."
    scores = tuple(verdict.scores.get(i, 1.0) for i in range(len(primitives)))
    return Solution(
        primitives,
        mesh,
        status,
        message,
        verdict.faults,
        verdict.omissions,
        scores,
        verdict.agreement,
        verdict.explained,
    )
