"""Mend a checked solid: cover its burrs, round its edges, and cut the holes that it lacks."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass

from ..errors import OutOfWork
from ..machining import finishing_cuts
from ..model.clock import Clock
from ..model.conventions import Conventions
from ..model.drawing import Drawing
from ..shapes import Stack
from .attempts.diagnosis import SLIPS
from .deburring import deburred
from .rounding import rounded
from .solution import Claim, Solution, judged

_FEATURE, _LIKENESS = 6, 0.75  # unexplained strokes, and the agreement, that make it worthwhile
CLOSE = 0.9  # the agreement of a close likeness
SMOOTH = 0.995  # the agreement above which no fillet is sought
_STUBS = 2  # times its faults, that a solid may have once rounded: a long line leaves stubs


@dataclass(eq=False)
class Draft:
    """A checked solid, which takes each change that brings its views closer."""

    stack: Stack
    solution: Solution
    drawing: Drawing
    conventions: Conventions
    claim: Claim
    clock: Clock

    def deburr(self) -> None:
        """Cover the small faces that no view draws, if it is a close likeness."""
        if is_ragged(self.solution, self.conventions) and self.solution.agreement > CLOSE:
            covered = self.stack
            with self.clock.stage("features"), suppress(OutOfWork):
                covered = deburred(self.stack, self.drawing, self.clock.renewed(math.inf))
            self._offer(covered, len(self.solution.faults), self._strict)

    def round(self, work: float, leeway: float) -> None:
        """Round or chamfer the edges that are not drawn sharp."""
        faults = self.solution.faults
        with self.clock.stage("features"):
            smooth = rounded(self.stack, self.drawing, faults, leeway, self.clock.renewed(work))
        self._offer(smooth, _STUBS * len(faults), self._strict)

    def machine(self, work: float) -> None:
        """Cut holes and pockets, if it leaves enough lines unexplained for one."""
        if self.solution.status != "approximate" or not _lacks_features(self.solution):
            return
        with self.clock.stage("features"):
            cuts = finishing_cuts(self.solution.mesh, self.drawing, self.clock.renewed(work))
        if cuts:
            self._offer(self.stack.then(cuts), math.inf, self.claim._replace(cost=None))

    @property
    def _strict(self) -> Claim:
        """A change may rid a solid of its faults, but must not make it pass for a repair."""
        lenient = self.solution.status == "approximate" and self.claim.cost
        return self.claim._replace(cost=0) if lenient else self.claim

    def _offer(self, stack: Stack, most_faults: float, claim: Claim) -> None:
        if stack is self.stack:
            return
        other = judged(stack, self.drawing, self.conventions, self.clock, claim)
        if other and other.agreement > self.solution.agreement and len(other.faults) <= most_faults:
            self.stack, self.solution = stack, other


def is_ragged(solution: Solution, conventions: Conventions) -> bool:
    """Whether a solid has several lines that would surely be drawn."""
    undrawn = sum(fault.kind == "missing" for fault in solution.faults)
    return conventions.complete and undrawn >= SLIPS


def may_lack_fillets(solution: Solution, conventions: Conventions) -> bool:
    """Whether a solid's faults are likelier blends that it lacks than the drafter's slips."""
    doubtful = solution.status == "approximate" or conventions.by_length
    return doubtful and is_ragged(solution, conventions) and solution.agreement < SMOOTH


def _lacks_features(solution: Solution) -> bool:
    """Whether a likeness of the part leaves enough lines unexplained for a hole or a pocket."""
    unexplained = sum(fault.kind == "extra" for fault in solution.faults)
    return unexplained >= _FEATURE and solution.agreement > _LIKENESS
