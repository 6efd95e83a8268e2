"""One solid as a person gets it: its primitives, and what the check says of it."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from .. import features
from ..check import Fault, NotClosed, broken_dimensions, broken_hatching, check, sectioned
from ..errors import OutOfWork
from ..geometry.mesh import Mesh
from ..machining import Machined, finishing_cuts, perforated_plate
from ..model.clock import Clock
from ..model.conventions import Conventions
from ..model.drawing import Drawing
from ..model.facts import Assumption
from ..shapes import Primitive, Stack
from ..solve.chosen import solid_of
from ..solve.search import Choice
from .attempts import Fit
from .attempts.diagnosis import SLIPS
from .deburring import deburred
from .status import Status, judgement, too_faulty

_TRUSTED = 0.01  # of the strokes: the faults that a right solid may have
_PATIENT, _IMPATIENT = 0.5, 0.3  # of the effort, for the primitives of such a solid or another
FALLBACK_SHARE = 0.2  # of the effort, for machining what the cells have missed or made poorly
_FEATURE, _LIKENESS = 6, 0.75  # unexplained strokes, and the agreement, that make it worthwhile
_CLOSE = 0.9  # the agreement at which a solid is worth deburring
_CHECKING = 0.8  # seconds by which the check may overrun the time limit
_ABORTED = "The time limit cut the work short; raise it."
_ONE_MESH = "No primitives were found for it, so it is one mesh; more Effort may find them."
_SKINS = "Its primitives leave a thin skin or crack somewhere; look it over."
_THROUGH = "The drawing has no hidden lines, so holes are taken to go through."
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
    assumptions: tuple[Assumption, ...] = ()  # the choices that no view or note settles
    notes: tuple[str, ...] = ()  # what the message has no room for

    @property
    def is_mesh(self) -> bool:
        """Whether it is one mesh, and not primitives."""
        return self.primitives[0].kind == "mesh"


def solution_of(fit: Fit, choice: Choice, clock: Clock) -> Solution | None:
    """Model a choice of cells with primitives, and check those against the drawing."""
    share = _PATIENT if _is_trusted(fit) else _IMPATIENT
    clock = clock.renewed(share * fit.search.problem.settings.effort)
    models = features.models_of(solid_of(fit.cells, choice.solid), clock)
    with clock.stage("features"):
        model = next(models)
    best = _finished(model, fit, choice, clock)
    # If the cells fit and their primitives do not, other primitives mostly will.
    with suppress(OutOfWork):
        while best and best.status == "approximate" and len(fit.faults) <= SLIPS:
            with clock.stage("features"):
                if (another := next(models, None)) is None:
                    break
            other = _finished(another, fit, choice, clock)
            if other and (other.status != "approximate" or other.agreement > best.agreement):
                best = other
    return best


def _finished(model: features.Model, fit: Fit, choice: Choice, clock: Clock) -> Solution | None:
    """A model of a choice of cells, checked; and then deburred, or given the holes it lacks."""
    broken = {breach.rule.name for breach in choice.breaches}
    is_mesh = any(primitive.kind == "mesh" for primitive in model.stack.primitives[:1])
    drawing, unhidden = fit.drawing, not fit.conventions.hidden_lines
    found = _Claim(
        [flaw for name, flaw in _BODY_FLAWS.items() if name in broken]
        + [_SKINS] * (not model.proven and not is_mesh),
        [_ONE_MESH] * is_mesh + [_THROUGH] * unhidden,
        (Assumption(_THROUGH.rstrip(".")),) * unhidden,
        fit.unsettled,
        # The faults that were allowed for are those of the cells, and of no other solid.
        0 if model.proven and not model.faithful else choice.cost + bool(fit.given),
    )
    stack, conventions = model.stack, fit.conventions
    solution = _judged(stack, drawing, conventions, clock, found)
    if solution is None or solution.is_mesh:
        return solution
    if _may_have_burrs(solution, conventions):
        covered = stack
        with clock.stage("features"), suppress(OutOfWork):
            covered = deburred(stack, drawing, clock.renewed(math.inf))
        # Covers may rid a solid of its faults, but must not make it pass for a repair.
        strict = found._replace(cost=0) if solution.status == "approximate" else found
        smooth = None if covered is stack else _judged(covered, drawing, conventions, clock, strict)
        closer = smooth and smooth.agreement > solution.agreement
        if smooth and closer and len(smooth.faults) <= len(solution.faults):
            solution, stack = smooth, covered
    if solution.status != "approximate" or not _lacks_features(solution):
        return solution
    with clock.stage("features"):
        work = FALLBACK_SHARE * fit.search.problem.settings.effort
        if not (cuts := finishing_cuts(solution.mesh, drawing, clock.renewed(work))):
            return solution
    finished = _judged(stack.then(cuts), drawing, conventions, clock, found._replace(cost=None))
    return finished if finished and finished.agreement > solution.agreement else solution


def _may_have_burrs(solution: Solution, conventions: Conventions) -> bool:
    """Whether a close likeness of the part has several lines that would surely be drawn."""
    undrawn = sum(fault.kind == "missing" for fault in solution.faults)
    complete = conventions.hidden_lines and not conventions.thickness
    return complete and undrawn >= SLIPS and solution.agreement > _CLOSE


def _lacks_features(solution: Solution) -> bool:
    """Whether a likeness of the part leaves enough lines unexplained for a hole or a pocket."""
    unexplained = sum(fault.kind == "extra" for fault in solution.faults)
    return unexplained >= _FEATURE and solution.agreement > _LIKENESS


def _stacked(primitives: tuple[Primitive, ...], drawing: Drawing, clock: Clock) -> Stack:
    with clock.stage("features"):
        return Stack(drawing.tolerances.grid).then(primitives)


def _is_trusted(fit: Fit) -> bool:
    """A solid with many faults is seldom the part, and not worth a long search for primitives."""
    return len(fit.faults) <= max(SLIPS, _TRUSTED * fit.cells.drawing.stroke_count)


def machined_solution(machined: Machined, clock: Clock) -> Solution | None:
    """Check a machined solid against its drawing."""
    drawing = machined.drawing
    doubts = [
        f"It does not follow the callout {' '.join(words.split())!r}."
        for words in machined.broken_callouts
    ]
    if machined.guessed:
        doubts.append("A depth that nothing gives was guessed; see the assumptions.")
    count, remarks = len(machined.assumptions), []
    if count:
        remarks.append(f"It rests on {count} assumption{'s' * (count > 1)}.")
    plain = frozenset(view.name for view in drawing.views) - machined.dashed
    conventions = Conventions(tangent_edges=True, plain_views=plain)
    claim = _Claim(doubts, remarks, machined.assumptions, "", None)
    stack = _stacked(machined.primitives, drawing, clock)
    return _judged(stack, drawing, conventions, clock, claim)


def plate_solution(drawing: Drawing, clock: Clock) -> Solution | None:
    """That of a perforated plate, if the drawing is one and the check finds no fault."""
    if not (primitives := perforated_plate(drawing)):
        return None
    claim = _Claim([], [], (), "", 0)
    found = _judged(_stacked(primitives, drawing, clock), drawing, Conventions(), clock, claim)
    return found if found and found.status == "exact" else None


class _Claim(NamedTuple):
    """What a search says of its solid, before the check."""

    doubts: list[str]
    remarks: list[str]
    assumptions: tuple[Assumption, ...]
    unsettled: str  # why it might have done better
    cost: int | None  # of the faults that it has allowed for; None if it allows for none


def _judged(
    stack: Stack, drawing: Drawing, conventions: Conventions, clock: Clock, claim: _Claim
) -> Solution | None:
    with clock.stage("features"):
        primitives, mesh = stack.primitives, stack.mesh
    if mesh.volume <= 0:
        return None
    unchecked = Solution(primitives, mesh, "approximate", "", scores=(0.0,) * len(primitives))
    try:
        with clock.stage("check"):
            cuts = {v.name: sectioned(primitives, v, drawing.size) for v in drawing.views if v.cuts}
            checking = clock.renewed(math.inf).later(_CHECKING)
            verdict = check(mesh, drawing, conventions, checking, cuts)
    except OutOfWork:
        message = "The time ran out before the solid was checked; raise the time limit."
        return replace(unchecked, message=message)
    except NotClosed:
        message = "The solid touches itself, so it could not be checked; look it over."
        return replace(unchecked, message=message)
    doubts = [*claim.doubts, *drawing.doubts, *dict.fromkeys(broken_dimensions(mesh, drawing))]
    for view in (view for view in drawing.views if view.cuts):
        doubts += broken_hatching(cuts[view.name], view, drawing)
    if too_faulty(verdict, drawing, claim.cost):
        # The doubts about a machined solid are causes; those about cells are only symptoms.
        cause = _cause(claim, clock)
        doubts = [*doubts, cause] if claim.cost is None else [cause, *doubts]
    remarks = [_ABORTED] * (clock.account.aborted and _ABORTED not in doubts) + claim.remarks
    if len({view.axis for view in drawing.views}) < 3 and claim.cost is not None:
        remarks.append("A third view would rule out other solids, which may not all be listed.")
    said = judgement(verdict, conventions, doubts, remarks, sole=claim.cost is not None)
    return Solution(
        primitives,
        mesh,
        said.status,
        said.message,
        verdict.faults,
        verdict.omissions,
        tuple(verdict.scores.get(i, 1.0) for i in range(len(primitives))),
        verdict.agreement,
        (*drawing.assumptions, *claim.assumptions),
        said.notes,
    )


def _cause(claim: _Claim, clock: Clock) -> str:
    """The likeliest reason why a solid differs from its drawing."""
    if clock.account.aborted:
        return _ABORTED
    if claim.cost == 0:
        return "The primitives do not quite make the solid that was found."
    return claim.unsettled or "The part may have faces of a kind that is not recognised."
