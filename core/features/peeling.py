"""Find the steps of a part from the last to the first, the most deserving each time."""

from __future__ import annotations

import numpy as np

from ..clock import Clock
from ..geometry.arrays import Ints
from .bodies import Step, Sweep, overlapping
from .clipping import clipped
from .evidence import Evidence
from .sweeping import Offer, holes, offers
from .taste import Taste

_LOOKS = 5  # offers that are made into steps before the best so far is taken
_CAREFUL = 12  # rounds that take only the best step and its equals; later ones take ever more
_WEAK = 0.45  # the merit of a step that completes no face
_CLIPPED_FACES = 6  # in one round


class Peeling:
    """The steps taken so far, the last of the part first."""

    def __init__(self, evidence: Evidence, taste: Taste, clock: Clock):
        self.evidence, self.taste, self.clock = evidence, taste, clock
        self.taken: list[Step] = []
        self._offers: dict[int, list[Offer]] = {}  # by ledger, until a step changes its cells
        self._spare: list[Step] = []  # made but not taken; a step never loses its validity
        self._boxes = np.array([ledger.family.bounds for ledger in evidence.ledgers])
        evidence.reopen()

    def take(self, step: Step) -> bool:
        """Take a step, unless a witness objects or it decides none."""
        members = self.evidence.members(step)
        if len(self.evidence.offenders(step, members)) or not len(members):
            return False
        self.taken.append(step)
        self.evidence.decide(members)
        for index in np.flatnonzero(overlapping(self._boxes, step.bounds)) if self._offers else ():
            self._offers.pop(index, None)
        return True

    def drill(self) -> None:
        """Take the round holes, which a person makes last."""
        for ledger in sorted(self.evidence.ledgers, key=lambda ledger: ledger.family.axis is None):
            for offer in holes(ledger, self.evidence):
                self.clock.tick()
                for step in offer.steps():
                    self.take(step)

    def finish(self, most: float) -> bool:
        """Take steps until no solid is open. Give up at `most` steps, or when none can be found."""
        evidence, catalogue = self.evidence, self.evidence.oracle.catalogue
        self._clip([face for face in self._open_faces() if face // 2 not in catalogue.homes])
        rounds = failures = 0
        while evidence.solid_left and len(self.taken) < most and failures < 5:
            self.clock.tick()
            rounds += 1
            queue = self._queue()
            ranked = self._look(queue)
            if not ranked or ranked[0][0] < _WEAK:
                faces = evidence.oracle.random.permutation(self._open_faces())
                self._clip(list(faces[: _CLIPPED_FACES + rounds // 2]))
                if not len(faces) or not ranked:
                    solid = np.flatnonzero(evidence.open & evidence.inside & evidence.sure)
                    self._spare += clipped(evidence, self.taken, solid, True)
                ranked = self._look([])
            if not ranked:
                failures += 1
                continue
            merit, best = ranked[0]
            self.take(best)
            self._take_peers(
                best.adds, merit * min(0.9, (_CAREFUL / rounds) ** 2), queue, ranked[1:]
            )
        return not evidence.solid_left

    def _open_faces(self) -> Ints:
        return np.flatnonzero(self.evidence.left)

    def _clip(self, faces: list[int]) -> None:
        evidence = self.evidence
        live = np.flatnonzero(evidence.live)
        for face in faces:
            self.clock.tick()
            on_face = live[evidence.face[live] == face]
            for adds in (False, True):
                if len(wanted := on_face[evidence.inside[on_face] == adds]):
                    self._spare += clipped(evidence, self.taken, wanted, adds)

    def _queue(self) -> list[Offer]:
        """All offers, the best last."""
        for index, ledger in enumerate(self.evidence.ledgers):
            if index not in self._offers:
                self.clock.tick()
                self._offers[index] = [
                    offer
                    for adds in (True, False)
                    for offer in offers(ledger, self.evidence, self.taste, adds)
                ]
        found = [offer for some in self._offers.values() for offer in some]
        return sorted(found, key=lambda offer: -offer.merit)[::-1]

    def _look(self, queue: list[Offer]) -> list[tuple[float, Step]]:
        """The spare steps and those of the best offers, by merit. The offers leave the queue."""
        ranked = [(self._merit(step), step) for step in self._spare]
        self._spare = [step for merit, step in ranked if merit > 0]
        best, looks = max((merit for merit, _ in ranked), default=0.0), 0
        while queue and queue[-1].merit > 1.001 * best and (looks < _LOOKS or not best):
            self.clock.tick()
            ranked += [(self._merit(step), step) for step in queue.pop().steps()]
            best, looks = max((merit for merit, _ in ranked), default=0.0), looks + 1
        return sorted((pair for pair in ranked if pair[0] > 0), key=lambda pair: -pair[0])

    def _take_peers(
        self, adds: bool, least: float, queue: list[Offer], ranked: list[tuple[float, Step]]
    ) -> None:
        """Take the like steps that are nearly as good as the one just taken, and still are."""
        for merit, step in ranked:
            if step.adds == adds and merit >= least and self._merit(step) >= 0.9 * merit:
                self.take(step)
        while queue and queue[-1].merit >= least and self.evidence.solid_left:
            self.clock.tick()
            offer = queue.pop()
            if offer.adds == adds and offer.is_fresh(self.evidence):
                for step in offer.steps():
                    if self._merit(step) >= 0.9 * offer.merit:
                        self.take(step)

    def _merit(self, step: Step) -> float:
        evidence = self.evidence
        members = evidence.members(step)
        if len(evidence.offenders(step, members)) or not evidence.solid_left:
            return 0.0
        faces, counts = np.unique(
            evidence.face[members[evidence.live[members]]], return_counts=True
        )
        worth, splits = evidence.progress(faces, counts)
        bulk = np.float64(evidence.sure[members].sum() / evidence.solid_left)
        rings = len(step.body.polygon.interiors) if isinstance(step.body, Sweep) else 0
        cost = 1 + rings + 0.25 * len(step.clips)
        return float(self.taste.merit(step.adds, worth.sum(), splits.sum(), bulk)) / cost
