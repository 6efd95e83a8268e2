"""The ways to a checked solid: from cells, by machining, or as a plate."""

from __future__ import annotations

from contextlib import suppress

from ..edits.cuts.machining import Machined
from ..edits.fillets.rounding import BOLD
from ..errors import OutOfWork
from ..model.clock import Clock
from ..model.conventions import Conventions
from ..model.drawing import Drawing
from ..model.facts import Assumption
from ..part.shapes import Primitive, Stack
from ..starts.cells import recognition
from ..starts.cells.attempts import Fit
from ..starts.cells.attempts.diagnosis import SLIPS
from ..starts.cells.solve.chosen import solid_of
from ..starts.cells.solve.search import Choice
from ..starts.plate import perforated_plate
from .draft import Draft, may_lack_fillets
from .solution import Claim, Solution, judged

_TRUSTED = 0.02  # of the strokes: the faults that a right solid may have
_PATIENT, _IMPATIENT = 0.5, 0.3  # of the effort, for the primitives of such a solid or another
FALLBACK_SHARE = 0.2  # of the effort, for machining what the cells have missed or made poorly
_RAGGED = 120  # faults: a solid with more has few whole edges to round
_ONE_MESH = "No primitives were found for it, so it is one mesh; more Effort may find them."
SKINS = "Its primitives leave a thin skin or crack somewhere; look it over."
_THROUGH = "The drawing has no hidden lines, so holes are taken to go through."
_BODY_FLAWS = {
    "manifold": "Two of its parts touch along an edge; Allow Touching accepts that.",
    "one_body": "It falls into several bodies; Allow Touching accepts that.",
}


def draft_of(fit: Fit, choice: Choice, clock: Clock) -> Draft | None:
    """Model a choice of cells with primitives, and check those against the drawing."""
    share = _PATIENT if _is_trusted(fit) else _IMPATIENT
    clock = clock.renewed(share * fit.search.problem.settings.effort)
    models = recognition.models_of(solid_of(fit.cells, choice.solid), clock)
    with clock.stage("features"):
        model = next(models)
    best = _finished(model, fit, choice, clock)
    # If the cells fit and their primitives do not, other primitives mostly will.
    with suppress(OutOfWork):
        while best and _is_flawed(best.solution, fit):
            with clock.stage("features"):
                if (another := next(models, None)) is None:
                    break
            other = _finished(another, fit, choice, clock)
            if other and _merit(other.solution) > _merit(best.solution):
                best = other
    return best


def _is_flawed(solution: Solution, fit: Fit) -> bool:
    """Whether its primitives are to blame: it is far from cells that fit, or only has specks."""
    if solution.status == "approximate":
        return len(fit.faults) <= SLIPS
    longest = max((fault.stroke.length for fault in solution.faults), default=0.0)
    return 0 < longest <= fit.drawing.tolerances.sloppy and not fit.faults and not fit.given


def _merit(solution: Solution) -> tuple[bool, float]:
    return solution.status != "approximate", solution.agreement


def _finished(model: recognition.Model, fit: Fit, choice: Choice, clock: Clock) -> Draft | None:
    """A model of a choice of cells, checked, and then mended where that helps."""
    broken = {breach.rule.name for breach in choice.breaches}
    is_mesh = any(primitive.kind == "mesh" for primitive in model.stack.primitives[:1])
    drawing, unhidden = fit.drawing, not fit.conventions.hidden_lines
    found = Claim(
        [flaw for name, flaw in _BODY_FLAWS.items() if name in broken]
        + [SKINS] * (not model.proven and not is_mesh),
        [_ONE_MESH] * is_mesh + [_THROUGH] * unhidden,
        (Assumption(_THROUGH.rstrip(".")),) * unhidden,
        fit.unsettled,
        # The faults that were allowed for are those of the cells, and of no other solid.
        0 if model.proven and not model.faithful else choice.cost + bool(fit.given),
    )
    first = judged(model.stack, drawing, fit.conventions, clock, found)
    draft = Draft(model.stack, first, drawing, fit.conventions, found, clock) if first else None
    if draft is None or draft.solution.is_mesh:
        return draft
    work = FALLBACK_SHARE * fit.search.problem.settings.effort
    draft.deburr()
    if may_lack_fillets(draft.solution, fit.conventions) and len(draft.solution.faults) < _RAGGED:
        draft.round(work / 4, BOLD)
    if clock.account.work < fit.search.problem.settings.effort:
        draft.machine(work / 2)
    return draft


def stacked(primitives: tuple[Primitive, ...], drawing: Drawing, clock: Clock) -> Stack:
    """Some primitives on a drawing's grid."""
    with clock.stage("features"):
        return Stack(drawing.tolerances.grid).then(primitives)


def _is_trusted(fit: Fit) -> bool:
    """A solid with many faults is seldom the part, and not worth a long search for primitives."""
    return len(fit.faults) <= max(SLIPS, _TRUSTED * fit.cells.drawing.stroke_count)


def machined_draft(machined: Machined, clock: Clock, work: float = 0) -> Draft | None:
    """Check a machined solid against its drawing. So much `work` may go into its edges' blends."""
    drawing = machined.drawing
    doubts = ["A depth that nothing gives was guessed; see the assumptions."] * machined.guessed
    count, remarks = len(machined.assumptions), []
    if count:
        remarks.append(f"It rests on {count} assumption{'s' * (count > 1)}.")
    plain = frozenset(view.name for view in drawing.views) - machined.dashed
    conventions = Conventions(tangent_edges=True, plain_views=plain)
    claim = Claim(doubts, remarks, machined.assumptions, "", None)
    stack = stacked(machined.primitives, drawing, clock)
    first = judged(stack, drawing, conventions, clock, claim)
    draft = Draft(stack, first, drawing, conventions, claim, clock) if first else None
    if draft and work and may_lack_fillets(draft.solution, conventions):
        draft.round(work, BOLD)
    return draft


def plate_solution(drawing: Drawing, clock: Clock) -> Solution | None:
    """That of a perforated plate, if the drawing is one and the check finds no fault."""
    if not (primitives := perforated_plate(drawing)):
        return None
    claim = Claim([], [], (), "", 0)
    found = judged(stacked(primitives, drawing, clock), drawing, Conventions(), clock, claim)
    return found if found and found.status == "exact" else None
