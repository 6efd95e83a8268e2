"""One solid as a person gets it: its primitives, its status and the reasons for that."""

from __future__ import annotations

from dataclasses import dataclass

from ..compare.candidate import Candidate
from ..compare.leftovers import leftovers
from ..compare.lines import Fault
from ..compare.status import Judgement, Status, judgement
from ..geometry.mesh import Mesh
from ..model.facts import Assumption
from ..model.statements import Statement
from ..part.part import Part
from ..part.shapes import Primitive

_AT_ODDS = "The solid fits the lines, but not all that the sheet says."
_ABORTED = "The time limit cut the work short; raise it."
_TWO_VIEWS = "A third view would rule out other solids, which may not all be listed."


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
    statements: tuple[Statement, ...] = ()  # what the sheet says, each met or not
    part: Part = Part(())  # its features


def solution_of(candidate: Candidate, aborted: bool) -> Solution:
    """A candidate with its status. The search was `aborted` if the time limit cut it short."""
    stack, lines = candidate.stack, candidate.comparison.lines
    said = _judged(candidate, aborted)
    part = Part.of(stack.primitives, candidate.drawing, stack.mesh)
    return Solution(
        part.primitives,
        stack.mesh,
        said.status,
        said.message,
        lines.faults,
        lines.omissions,
        tuple(lines.scores.get(number, 1.0) for number in range(len(stack.primitives))),
        lines.agreement,
        (*candidate.drawing.assumptions, *candidate.claim.assumptions),
        said.notes,
        candidate.comparison.statements,
        part,
    )


def _judged(candidate: Candidate, aborted: bool) -> Judgement:
    comparison, claim, drawing = candidate.comparison, candidate.claim, candidate.drawing
    if comparison.failure:
        return Judgement("approximate", (comparison.failure,))
    doubts, remarks = [*claim.doubts, *drawing.doubts], [*claim.remarks]
    unmet, proved = comparison.unmet, claim.fault_cost is not None
    said = [each.message for each in unmet[:1]]
    said += [f"The report lists {len(unmet) - 1} more."] * (len(unmet) > 1)
    if candidate.is_at_fault:
        causes = [
            *filter(None, [_ABORTED * aborted or claim.unsettled]),
            leftovers(candidate.faults),
        ]
        # The doubts about a machined solid are causes; those about cells are only symptoms.
        doubts = [*causes, *doubts] if proved or aborted else [*doubts, *causes]
    remarks[:0] = [_ABORTED] * (aborted and _ABORTED not in doubts)
    remarks += [_TWO_VIEWS] * (proved and len({view.axis for view in drawing.views}) < 3)
    found = judgement(comparison.lines, candidate.conventions, doubts, remarks, sole=proved)
    if not unmet:
        return found
    if doubts:
        return found._replace(sentences=(*found.sentences, *said))
    return Judgement("approximate", (_AT_ODDS, *said, *found.sentences[1:]))
