"""Mend a checked solid: cover its burrs, round its edges, and cut the holes that it lacks."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass

from ..compare.lines import NotClosed
from ..edits.cuts.finishing import finishing_cuts
from ..edits.deburring import deburred
from ..edits.fillets.rounding import rounded, rounded_singly
from ..errors import OutOfWork
from ..model.clock import Clock
from ..model.conventions import Conventions
from ..model.drawing import Drawing
from ..part.shapes import Stack
from ..starts.cells.attempts.diagnosis import SLIPS
from .solution import Claim, Solution, judged

_FEATURE, _LIKENESS = 6, 0.75  # unexplained strokes, and the agreement, that make it worthwhile
_CLOSE = 0.9  # the agreement of a close likeness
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
        if is_ragged(self.solution, self.conventions) and self.solution.agreement > _CLOSE:
            covered = self.stack
            with self.clock.stage("features"), suppress(OutOfWork):
                covered = deburred(self.stack, self.drawing, self.clock.renewed(math.inf))
            self.offer(covered, len(self.solution.faults), self._strict)

    def round(self, work: float, leeway: float) -> None:
        """Round or chamfer the edges that are not drawn sharp."""
        faults = self.solution.faults
        with self.clock.stage("features"):
            smooth = rounded(self.stack, self.drawing, faults, leeway, self.clock.renewed(work))
        self.offer(smooth, _STUBS * len(faults), self._strict)

    def touch_up(self, work: float) -> None:
        """Give a close likeness the fillets that it still lacks, and check each set on its own.

        When all are tried together, one wrong fillet has the right ones refused with it.
        """
        clock, taken = self.clock.renewed(work), True
        with suppress(OutOfWork, NotClosed):
            while taken and self._is_unfinished:
                faults = self.solution.faults
                stacks = rounded_singly(self.stack, self.drawing, faults, clock)
                taken = any(self.offer(stack, len(faults), self._strict) for stack in stacks)

    def machine(self, work: float) -> None:
        """Cut holes and pockets, if it leaves enough lines unexplained for one."""
        if self.solution.status != "approximate" or not _lacks_features(self.solution):
            return
        with self.clock.stage("features"):
            cuts = finishing_cuts(self.solution.mesh, self.drawing, self.clock.renewed(work))
        if cuts:
            self.offer(self.stack.then(cuts), math.inf, self.claim._replace(cost=None))

    @property
    def _is_unfinished(self) -> bool:
        solution = self.solution
        close = solution.status == "approximate" and _CLOSE < solution.agreement < SMOOTH
        return close and self.conventions.complete and not solution.is_mesh

    @property
    def _strict(self) -> Claim:
        """A change may rid a solid of its faults, but must not make it pass for a repair."""
        lenient = self.solution.status == "approximate" and self.claim.cost
        return self.claim._replace(cost=0) if lenient else self.claim

    def offer(self, stack: Stack, most_faults: float, claim: Claim, gain: float = 0.0) -> bool:
        """Whether it takes another stack, which must agree better by more than a `gain`."""
        if stack is self.stack:
            return False
        other = judged(stack, self.drawing, self.conventions, self.clock, claim)
        least = self.solution.agreement + gain
        if other and other.agreement > least and len(other.faults) <= most_faults:
            self.stack, self.solution = stack, other
        return self.stack is stack


def is_ragged(solution: Solution, conventions: Conventions) -> bool:
    """Whether a solid has several lines that would surely be drawn."""
    undrawn = sum(fault.kind == "missing" for fault in solution.faults)
    return conventions.complete and undrawn >= SLIPS


def is_doubtful(solution: Solution, conventions: Conventions) -> bool:
    """Whether a solid's faults are likelier its own than the drafter's."""
    return solution.status == "approximate" or conventions.by_length


def may_lack_fillets(solution: Solution, conventions: Conventions) -> bool:
    """Whether a solid's faults are likelier blends that it lacks than the drafter's slips."""
    doubtful = is_doubtful(solution, conventions)
    return doubtful and is_ragged(solution, conventions) and solution.agreement < SMOOTH


def _lacks_features(solution: Solution) -> bool:
    """Whether a likeness of the part leaves enough lines unexplained for a hole or a pocket."""
    unexplained = sum(fault.kind == "extra" for fault in solution.faults)
    return unexplained >= _FEATURE and solution.agreement > _LIKENESS
