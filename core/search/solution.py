"""One solid as a person gets it: its primitives, and what the check says of it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..compare.lines import Fault, NotClosed, check
from ..compare.sections import checked_hatching, sectioned
from ..compare.statements import statements_of
from ..compare.status import Status, judgement, too_faulty
from ..errors import OutOfWork
from ..geometry.mesh import Mesh
from ..model.clock import Clock
from ..model.conventions import Conventions
from ..model.drawing import Drawing
from ..model.facts import Assumption
from ..model.statements import Statement
from ..part.part import Part
from ..part.shapes import Primitive, Stack

_CHECKING = 0.8  # seconds by which the check may overrun the time limit
_AT_ODDS = "The solid fits the lines, but not all that the sheet says."
_ABORTED = "The time limit cut the work short; raise it."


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
    part: Part = Part(())  # its features, once it has been chosen

    @property
    def is_mesh(self) -> bool:
        """Whether it is one mesh, and not primitives."""
        return self.primitives[0].kind == "mesh"


class Claim(NamedTuple):
    """What a search says of its solid, before the check."""

    doubts: list[str]
    remarks: list[str]
    assumptions: tuple[Assumption, ...]
    unsettled: str  # why it might have done better
    cost: int | None  # of the faults that it has allowed for; None if it allows for none
    slips: int = 0  # the lines in the wrong style that it may have all the same


def judged(
    stack: Stack, drawing: Drawing, conventions: Conventions, clock: Clock, claim: Claim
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
    doubts = [*claim.doubts, *drawing.doubts]
    hatched = (view for view in drawing.views if view.cuts and view.facts.hatching)
    slips = [fault.kind == "wrong_style" for fault in verdict.faults]
    faulty = too_faulty(verdict, drawing, claim.cost, conventions.by_length)
    if faulty and not (all(slips) and len(slips) <= claim.slips):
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
        tuple(checked_hatching(cuts[view.name], view, drawing) for view in hatched),
    )


def with_statements(solution: Solution, drawing: Drawing) -> Solution:
    """A solution that has been checked against all that its sheet says, besides the lines."""
    statements = (*solution.statements, *statements_of(solution.mesh, drawing))
    unmet = sorted((s for s in statements if s.state != "met"), key=lambda s: s.state != "broken")
    status, message, notes = solution.status, solution.message, solution.notes
    if unmet:
        said = unmet[0].message + f" The report lists {len(unmet) - 1} more." * (len(unmet) > 1)
        if status == "approximate":
            notes = (said, *notes)
        else:
            status, message, notes = "approximate", f"{_AT_ODDS} {said}", (message, *notes)
    return replace(solution, status=status, message=message, notes=notes, statements=statements)


def _cause(claim: Claim, clock: Clock) -> str:
    """The likeliest reason why a solid differs from its drawing."""
    if clock.account.aborted:
        return _ABORTED
    if claim.cost == 0:
        return "The primitives do not quite make the solid that was found."
    return claim.unsettled or "The part may have faces of a kind that is not recognised."
