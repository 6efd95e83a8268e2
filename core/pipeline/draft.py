"""Mend a checked solid: cover its burrs, round its edges, and add the holes and faces it lacks."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..check import NotClosed
from ..check.ruled_faces import RuledFaceFinder
from ..errors import OutOfWork
from ..geometry.ruled import RuledFace
from ..machining import finishing_cuts
from ..model.clock import Clock, Work
from ..model.conventions import Conventions
from ..model.drawing import Drawing
from ..model.facts import Assumption
from ..shapes import Stack
from .attempts.diagnosis import SLIPS
from .deburring import deburred, without_crumbs
from .refacing import families, overlap, refaced
from .rounding import rounded
from .solution import Claim, Solution, judged

_FEATURE, _LIKENESS = 6, 0.75  # unexplained strokes, and the agreement, that make it worthwhile
CLOSE = 0.9  # the agreement of a close likeness
SMOOTH = 0.995  # the agreement above which no fillet is sought
_PATIENCE = 2  # trials of ruled faces that may fail, and one more for each face that is taken
_RULED = Assumption("A face that no view shows edge-on is taken to run straight between its edges")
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

    def reface(self, work: float) -> None:
        """Give it the ruled faces that the drawing shows, and cover the burrs that they leave."""
        if not self._may_lack_faces():
            return
        clock, first, taken = self.clock.renewed(work), self.stack, list[RuledFace]()
        with suppress(OutOfWork, NotClosed):
            while self.solution.faults and self._takes_some(taken, clock):
                pass
        if self.stack is not first:
            self._offer(without_crumbs(self.stack, self.drawing.tolerances), math.inf, self.claim)
            self.deburr()

    def _may_lack_faces(self) -> bool:
        """Whether three whole views leave it far off, or with a slanted line that is not drawn."""
        solution, views = self.solution, self.drawing.views
        whole = self.conventions.complete and not self.conventions.plain_views
        whole &= sorted(view.axis for view in views) == [0, 1, 2] and not self.drawing.noise
        if not whole or solution.is_mesh or solution.agreement < 0.6:
            return False
        if solution.status == "approximate":
            return bool(solution.faults)
        missing = (fault.stroke for fault in solution.faults if fault.kind == "missing")
        return any(
            np.ptp(own.bounds, axis=0).min() > self.drawing.tolerances.dash for own in missing
        )

    def _takes_some(self, taken: list[RuledFace], clock: Clock) -> bool:
        """Whether one search gives it more faces, which are added to those `taken`."""
        with clock.stage("features"):
            offers = RuledFaceFinder(self.stack, self.drawing, self.solution.faults).offers(clock)
        count, failures = len(taken), 0
        for family in families(offers, self.drawing.tolerances.reach):
            faces = [face for face, _ in family if not any(overlap(face, own) for own in taken)]
            for own in [faces, faces[:1]][: len(faces)]:
                if self._takes(own, clock):
                    taken += own
                    break
                failures += 1
            if failures >= _PATIENCE + len(taken):
                break
        return len(taken) > count

    def _takes(self, faces: list[RuledFace], clock: Clock) -> bool:
        """Whether some faces mend lines of half their width, or half of all. They are then its own."""
        clock.tick()
        with clock.stage("features"):
            before, stack = self.stack, refaced(self.stack, faces, self.drawing.tolerances)
            clock.spend(Work.CHECKED, len(stack.mesh.triangles) * (stack is not before))
        drawn = sum(stroke.length for view in self.drawing.views for stroke in view.strokes)
        widths = sum(float(face.widths.max()) for face in faces)
        least = min(widths / drawn, 1 - self.solution.agreement) / 2
        # No search has ruled out other faces between the same edges.
        assumed = tuple(dict.fromkeys((*self.claim.assumptions, _RULED)))
        claim = self.claim._replace(cost=None, assumptions=assumed, unsettled="")
        self._offer(stack, math.inf, claim, least)
        self.claim = self.claim if self.stack is before else claim
        return self.stack is not before

    @property
    def _strict(self) -> Claim:
        """A change may rid a solid of its faults, but must not make it pass for a repair."""
        lenient = self.solution.status == "approximate" and self.claim.cost
        return self.claim._replace(cost=0) if lenient else self.claim

    def _offer(self, stack: Stack, most_faults: float, claim: Claim, gain: float = 0.0) -> None:
        if stack is self.stack:
            return
        other = judged(stack, self.drawing, self.conventions, self.clock, claim)
        least = self.solution.agreement + gain
        if other and other.agreement > least and len(other.faults) <= most_faults:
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
