"""A candidate while it is being edited. It takes each change that lowers its cost."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..compare.candidate import Candidate, Claim
from ..model.clock import Clock
from ..part.shapes import Stack
from ..starts.cells.attempts.diagnosis import SLIPS

CLOSE = 0.9  # the agreement of a solid that has the body of the part, and lacks only details
FINISHED = 0.995  # the agreement above which no more fillets or faces are sought


@dataclass(eq=False)
class Editing:
    """What an edit works on."""

    candidate: Candidate
    clock: Clock  # with the work that the present edit may do
    donors: Sequence[Stack] = ()  # other solids for the same drawing, the likeliest first

    def offer(self, stack: Stack, claim: Claim | None = None, gain: float = 0.0) -> bool:
        """Take another stack if that lowers the cost, by more than a share `gain` of it."""
        old = self.candidate
        if stack is old.stack:
            return False
        if claim is None:
            # A change may rid a solid of its faults, but must not make it pass for a repair.
            strict = old.is_doubtful and old.claim.fault_cost
            claim = old.claim._replace(fault_cost=0) if strict else old.claim
        new = Candidate.of(stack, old.drawing, old.conventions, claim, self.clock)
        if new and new.cost < (1 - gain) * old.cost:
            self.candidate = new
        return self.candidate is new


def has_undrawn_edges(candidate: Candidate) -> bool:
    """Whether a solid has several edges that its drawing would surely show."""
    conventions = candidate.conventions
    whole = conventions.complete and not conventions.plain_views
    return whole and candidate.count("missing") >= SLIPS
