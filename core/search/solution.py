"""One solid as a person gets it: its primitives, its status and the reasons for that."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..compare.candidate import Candidate
from ..compare.leftovers import leftovers
from ..compare.lines import Fault
from ..compare.pixels import lacks_pictorial_lines
from ..compare.statements import restated
from ..compare.status import Judgement, Status, judgement
from ..dimensions import Design
from ..evidence.roles.misread import doubted_figures
from ..geometry.mesh import Mesh
from ..model.conventions import Conventions
from ..model.facts import Assumption
from ..model.statements import Statement
from ..part.part import Part
from ..part.shapes import Primitive

_AT_ODDS = "The solid fits the lines, but not all that the sheet says."
_BY_FIGURES = "The solid fits the lines, except where a figure has moved them."
_MOST_NAMED = 3  # such figures in a message
_ABORTED = "The time limit cut the work short; raise it."
_PICTORIAL = "A pictorial view shows edges that it lacks; look at the sides that no view shows."
_TWO_VIEWS = "A third view would rule out other solids, which may not all be listed."


@dataclass(frozen=True, eq=False)
class Solution:
    """A solid that fits the drawing, and how well."""

    design: Design  # the part, and the figures that drive it
    status: Status
    message: str
    conventions: Conventions  # by which its lines were compared
    faults: tuple[Fault, ...] = ()
    omissions: tuple[Fault, ...] = ()  # lines left out by convention
    scores: tuple[float, ...] = ()  # for each primitive, the share of its lines that is drawn
    agreement: float = 0.0  # the share of the lines' length in which solid and drawing agree
    assumptions: tuple[Assumption, ...] = ()  # the choices that no view or note settles
    notes: tuple[str, ...] = ()  # what the message has no room for
    statements: tuple[Statement, ...] = ()  # what the sheet says, each met or not
    doubts: tuple[str, ...] = ()  # sentences on what was guessed, even if all the lines fit

    @property
    def part(self) -> Part:
        """Its features."""
        return self.design.part

    @property
    def primitives(self) -> tuple[Primitive, ...]:
        """The shapes that make it, in order."""
        return self.part.primitives

    @property
    def mesh(self) -> Mesh:
        """Its surface."""
        return self.design.mesh


def solution_of(candidate: Candidate, aborted: bool, changes: str = "") -> Solution:
    """A candidate with the sizes that its figures give, after some `changes` to those.

    The search was `aborted` if the time limit cut it short.
    """
    stack, drawing, comparison = candidate.stack, candidate.drawing, candidate.comparison
    lines, fits = comparison.lines, not (candidate.is_at_fault or comparison.failure)
    design = Design.driven(stack.primitives, drawing, stack.mesh, fits)
    if retyped := design.departures:
        statements = restated(comparison.statements, retyped, stack.mesh, drawing)
        candidate = replace(candidate, comparison=replace(comparison, statements=statements))
    status, sentences = _judged(candidate, aborted)
    design = design.with_changes(changes)
    if design.departures:
        status = "repaired" if retyped and status == "exact" else status
        if status != "approximate" and not lines.faults:
            sentences = (_BY_FIGURES, *sentences[1:])
    said, named = Judgement(status, sentences), [each.message for each in design.departures]
    return Solution(
        design,
        status,
        " ".join([said.message, *named[:_MOST_NAMED]]),
        candidate.conventions,
        lines.faults,
        lines.omissions,
        tuple(lines.scores.get(number, 1.0) for number in range(len(design.part.primitives))),
        lines.agreement,
        (*drawing.assumptions, *doubted_figures(drawing), *candidate.claim.assumptions),
        (*named[_MOST_NAMED:], *said.notes),
        candidate.comparison.statements,
        (*candidate.claim.doubts, *drawing.doubts),
    )


def _judged(candidate: Candidate, aborted: bool) -> Judgement:
    """A candidate's status, and the reasons for it."""
    comparison, claim, drawing = candidate.comparison, candidate.claim, candidate.drawing
    if comparison.failure:
        return Judgement("approximate", (comparison.failure,))
    doubts, remarks = [*claim.doubts, *drawing.doubts], [*claim.remarks]
    unmet, proved = comparison.unmet, claim.fault_cost is not None
    said = [each.message for each in unmet[:1]]
    said += [f"The report lists {len(unmet) - 1} more."] * (len(unmet) > 1)
    if candidate.is_at_fault or candidate.may_lack_a_face:
        causes = [
            *filter(None, [_ABORTED * aborted or claim.unsettled]),
            leftovers(candidate.faults),
        ]
        # The doubts about a machined solid are causes; those about cells are only symptoms.
        doubts = [*causes, *doubts] if proved or aborted else [*doubts, *causes]
    if not doubts and lacks_pictorial_lines(candidate.stack.mesh, drawing):
        doubts = [_PICTORIAL]
    remarks[:0] = [_ABORTED] * (aborted and _ABORTED not in doubts)
    remarks += [_TWO_VIEWS] * (proved and len({view.axis for view in drawing.views}) < 3)
    found = judgement(comparison.lines, candidate.conventions, doubts, remarks, sole=proved)
    if not unmet:
        return found
    if doubts:
        return found._replace(sentences=(*found.sentences, *said))
    return Judgement("approximate", (_AT_ODDS, *said, *found.sentences[1:]))
