"""A solid that has been compared with its drawing. The search keeps the cheapest one."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..model.clock import Clock
from ..model.conventions import Conventions
from ..model.drawing import Drawing
from ..model.facts import Assumption
from ..part.shapes import Stack
from .comparison import Comparison, compare
from .lines import Fault
from .lines.faults import without_doubts
from .status import too_faulty

# These are shares of the drawing's lines, like the cost that they add to.
MESH_COST = 0.05  # one mesh cannot be edited, and has burrs
UNPROVED_COST = 1e-4  # of two equal solids, the one whose search lists all others wins
SLIP_FACTOR = 0.15  # faults that pass for the drafter's slips cost this much of the solid's own


class Claim(NamedTuple):
    """What a start says of its solid, before the comparison."""

    doubts: tuple[str, ...] = ()  # sentences, each of which makes the solid `approximate`
    remarks: tuple[str, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    unsettled: str = ""  # why it might have done better
    # The cost of the drawing's faults that it has allowed for; None if it seeks only one solid,
    # and allows for none
    fault_cost: int | None = None
    listed: bool = False  # it is one of the solids that the cells can list
    plate: bool = False  # two views draw only the faces of a plate, so no other solid fits
    called_out: bool = False  # it has a depth from a callout, which cells cannot read
    sharp: bool = False  # it is the part before its edges were rounded
    slips: int = 0  # the lines in the wrong style that it may have all the same


@dataclass(frozen=True, eq=False)
class Candidate:
    """A solid for one reading of the sheet, and its comparison with that."""

    stack: Stack
    drawing: Drawing
    conventions: Conventions
    claim: Claim
    comparison: Comparison

    @staticmethod
    def of(
        stack: Stack, drawing: Drawing, conventions: Conventions, claim: Claim, clock: Clock
    ) -> Candidate | None:
        """Compare a stack of primitives with a drawing. None if it has no volume."""
        with clock.stage("features"):
            if stack.mesh.volume <= 0:
                return None
        comparison = compare(stack, drawing, conventions, clock)
        return Candidate(stack, drawing, conventions, claim, comparison)

    @cached_property
    def cost(self) -> float:
        """The measure by which any two solids are ranked. It is 0 if nothing is left over."""
        comparison, proved = self.comparison, self.claim.fault_cost is not None
        # A sheet that was finished for a machinist has few slips.
        slips = not self.is_doubtful and not self.drawing.dimensioned
        lines = comparison.line_cost * (SLIP_FACTOR if slips else 1)
        return (
            lines
            + comparison.statement_cost
            + comparison.skin_cost
            + MESH_COST * self.is_mesh
            + UNPROVED_COST * (not proved)
        )

    @property
    def faults(self) -> tuple[Fault, ...]:
        """The lines in which it differs from the drawing."""
        return self.comparison.lines.faults

    @property
    def agreement(self) -> float:
        """The share of the lines' length in which solid and drawing agree."""
        return self.comparison.lines.agreement

    @property
    def is_mesh(self) -> bool:
        """Whether it is one mesh, and not primitives."""
        return self.stack.primitives[0].kind == "mesh"

    @cached_property
    def is_at_fault(self) -> bool:
        """Whether the lines that differ are likelier its own faults than the drafter's."""
        restyled = [fault.kind == "wrong_style" for fault in self.faults]
        if all(restyled) and len(restyled) <= self.claim.slips:
            return False
        sure = without_doubts(self.comparison.lines, self.drawing)
        return too_faulty(sure, self.drawing, self.claim.fault_cost, self.conventions.by_length)

    @property
    def may_lack_a_face(self) -> bool:
        """Whether a patch may stand in for a face, whose edge is then left over as a stray line.

        This bears only on the status. If it raised the cost, the unpatched solid would win.
        """
        patched = any(each.role == "patch" for each in self.stack.primitives)
        return patched and self.count("extra") > 0

    @property
    def is_doubtful(self) -> bool:
        """Whether its lines, or its start, give cause to doubt that it is the part."""
        doubts = self.claim.doubts or self.drawing.doubts or self.comparison.failure
        return self.is_at_fault or bool(doubts)

    def count(self, kind: str) -> int:
        """How many of its faults are of one kind."""
        return sum(fault.kind == kind for fault in self.faults)
