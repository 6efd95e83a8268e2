"""Find the steps (added or cut bodies) of a part greedily, from the last to the first.

A witness is a point known to be solid or empty; it is open until a step holds it. An offer is a set
of cells that could become a step. To clip is to trim a body with other surfaces, and such a step is
proven by random probes.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely

from .....geometry.arrays import Ints
from .....geometry.boxes import overlapping
from .....model.clock import Clock, Work
from ..candidates.bodies import Step, Sweep
from ..candidates.clipping import Clipping, clipped
from ..candidates.convex import convex
from ..candidates.holes import holes
from ..candidates.offers import Offer
from ..candidates.sweeping import offers
from ..forms import form_of
from .weights import Gains, Weights
from .witnesses import Witnesses

Ranking = list[tuple[float, Step]]  # merits and their steps, the best first

_MOST_LOOKS = 10  # offers that are made into steps before the best so far is taken
_STRICT_ROUNDS = 12  # these take only the best step and its equals; later ones take ever more
_FEW_FACES = 24  # in a part this simple, each cone and sphere is tried as a cut one
_CLIPPED_FACES = 4  # in one round
_LOW_MERIT = 0.1  # that of a step that explains a third of a face
_MAX_LEFTOVER = 0.002  # of the solid witnesses: so many may stay open
_MOST_FAILURES = 5  # rounds without a step; each starts from other witnesses


def _sorted(ranked: Ranking) -> Ranking:
    return sorted((pair for pair in ranked if pair[0] > 0), key=lambda pair: -pair[0])


class Decomposition:
    """The steps taken so far, the last of the part first."""

    def __init__(
        self, witnessed: Witnesses, weights: Weights, clock: Clock, kept: Sequence[Step] = ()
    ):
        self.witnessed, self.weights, self.clock = witnessed, weights, clock
        self.taken: list[Step] = []
        self._offers: dict[int, list[Offer]] = {}  # by ledger, until a step changes its cells
        self._spare: list[Step] = []  # made but not taken; a step never loses its validity
        self._unproven: dict[Step, Clipping] = {}  # spares; few are worth probing
        self._tried: set[int] = set()  # faces
        self.weak = 0  # steps taken that complete no face, which is a sign of a poor start
        self._boxes = np.array([ledger.family.bounds for ledger in witnessed.ledgers])
        witnessed.reopen()
        for step in kept:
            self.take(step)

    def take(self, step: Step) -> bool:
        """Take a step, unless it puts a witness on the wrong side or decides none."""
        members = self.witnessed.members(step)
        if len(self.witnessed.offenders(step, members)) or not len(members):
            return False
        self.taken.append(step)
        self.witnessed.decide(members)
        for index in np.flatnonzero(overlapping(self._boxes, step.bounds)) if self._offers else ():
            self._offers.pop(index, None)
        return True

    def drill(self) -> list[Step]:
        """Take the round holes, which a person makes last, and give all steps so far."""
        for ledger in sorted(self.witnessed.ledgers, key=lambda ledger: ledger.family.axis is None):
            for step in holes(ledger, self.witnessed):
                self.clock.tick()
                self.take(step)
        return list(self.taken)

    def finish(self, most: float = math.inf) -> None:
        """Take steps until no solid is open; give up at `most` steps."""
        witnessed = self.witnessed
        most = min(most, len(self.taken) + 3 * len(self._open_faces()) + 20)
        rounds = failures = 0
        while witnessed.solid_left and len(self.taken) < most and failures < _MOST_FAILURES:
            self.clock.tick()
            rounds += 1
            queue = self._queue()
            self._clip_incomplete(queue)
            self._spare += convex(witnessed)
            ranked = self._look(queue)
            if not ranked or self._is_weak(*ranked[0]):
                ranked = self._with_best_proven(self._look_harder(ranked))
            if not ranked:
                failures += 1
                continue
            merit, best = ranked[0]
            self.weak += self._is_weak(merit, best)
            self.take(best)
            least = merit * min(0.9, (_STRICT_ROUNDS / rounds) ** 2)
            self._take_peers(best.adds, least, queue, ranked[1:])

    @property
    def is_done(self) -> bool:
        """Whether almost no solid is open. The check of the mesh may find the rest harmless."""
        solid = np.count_nonzero(self.witnessed.inside & self.witnessed.sure)
        return self.witnessed.solid_left <= _MAX_LEFTOVER * solid

    def _look_harder(self, ranked: Ranking) -> Ranking:
        """The ranking with more clipped steps, from more families the poorer its best step is."""
        witnessed, known = self.witnessed, len(self._spare)
        faces = witnessed.oracle.random.permutation(self._open_faces())
        self._clip(faces[witnessed.faces.curved[faces]][:_CLIPPED_FACES])
        if not ranked or ranked[0][0] < _LOW_MERIT:
            self._clip(faces[~witnessed.faces.curved[faces]][: _CLIPPED_FACES // 2], thorough=True)
            self._add_clipped(witnessed.open_solid, adds=True, thorough=True)
        return _sorted(ranked + [(self._merit(step), step) for step in self._spare[known:]])

    def _add_clipped(self, wanted: Ints, adds: bool, thorough: bool) -> None:
        for clipping in clipped(self.witnessed, wanted, adds, thorough):
            if step := clipping.step:
                self._spare.append(step)
                self._unproven[step] = clipping

    def _proven(self, step: Step) -> Step | None:
        """The step, or what probing leaves of it, which then replaces it as a spare."""
        if (clipping := self._unproven.pop(step, None)) is None:
            return step
        self._spare.remove(step)
        if found := clipping.proven(self.taken):
            self._spare.append(found)
        return found

    def _with_best_proven(self, ranked: Ranking) -> Ranking:
        while ranked and ranked[0][1] in self._unproven:
            self.clock.tick()
            if (step := self._proven(ranked[0][1])) is not ranked[0][1]:
                ranked = _sorted([(self._merit(step), step), *ranked[1:]]) if step else ranked[1:]
        return ranked

    def _clip_incomplete(self, queue: list[Offer]) -> None:
        """Try clips, once, on each curved or oblique face that no join or no cutter completes."""
        witnessed, faces = self.witnessed, self._open_faces()
        catalogue = witnessed.oracle.catalogue
        easy = set().union(*{offer.completes for offer in queue})
        simple = len(faces) <= _FEW_FACES
        for face in faces[faces < witnessed.faces.count - 1]:
            in_a_section = face // 2 in catalogue.homes and not witnessed.faces.curved[face]
            if face in self._tried or in_a_section:
                continue
            if face not in easy:
                self._clip([face])
            elif simple and witnessed.oracle.solid.surfaces[face // 2].kind in ("cone", "sphere"):
                known = len(self._spare)
                self._clip([face])
                self._spare[known:] = [step for step in self._spare[known:] if step.is_cut]
            else:
                continue
            self._tried.add(face)

    def _open_faces(self) -> Ints:
        return np.flatnonzero(self.witnessed.left)

    def _clip(self, faces: Ints | list[int], thorough: bool = False) -> None:
        witnessed = self.witnessed
        live = np.flatnonzero(witnessed.live)
        for face in faces:
            self.clock.tick()
            on_face = live[witnessed.face[live] == face]
            for adds in (False, True):
                if len(wanted := on_face[witnessed.inside[on_face] == adds]):
                    self._add_clipped(wanted, adds, thorough)

    def _queue(self) -> list[Offer]:
        """All offers, the best last."""
        for index, ledger in enumerate(self.witnessed.ledgers):
            if index not in self._offers:
                self.clock.tick(Work.FAMILY)
                self._offers[index] = [
                    offer
                    for adds in (True, False)
                    for offer in offers(ledger, self.witnessed, self.weights, adds)
                ]
        found = [offer for some in self._offers.values() for offer in some]
        return sorted(found, key=lambda offer: -offer.merit)[::-1]

    def _look(self, queue: list[Offer]) -> Ranking:
        """The spare steps and those of the best offers, by merit. The offers leave the queue."""
        ranked = [(self._merit(step), step) for step in self._spare]
        self._spare = [step for merit, step in ranked if merit > 0]
        ranked, looks = self._with_best_proven(_sorted(ranked)), 0
        while queue and (
            not ranked or (queue[-1].merit > 1.001 * ranked[0][0] and looks < _MOST_LOOKS)
        ):
            self.clock.tick(Work.OFFER)
            more = [(self._merit(step), step) for step in queue.pop().steps]
            ranked, looks = _sorted(ranked + more), looks + 1
        return ranked

    def _take_peers(self, adds: bool, least: float, queue: list[Offer], ranked: Ranking) -> None:
        """Take the steps of the same operation that are nearly as good as the one just taken."""
        for merit, step in ranked:
            if step.adds == adds and merit >= least and self._merit(step) >= 0.9 * merit:
                proven = self._proven(step)
                if proven and (proven is step or self._merit(proven) >= 0.9 * merit):
                    self.take(proven)
        while queue and queue[-1].merit >= least and self.witnessed.solid_left:
            offer = queue.pop()
            if offer.adds == adds and offer.is_fresh(self.witnessed):
                self.clock.tick(Work.OFFER)
                for step in offer.steps:
                    if self._merit(step) >= 0.9 * offer.merit:
                        self.take(step)

    def _gains(self, members: Ints, adds: bool) -> Gains:
        witnessed = self.witnessed
        faces = witnessed.face[members[witnessed.live[members]]]
        faces = (counts := np.bincount(faces)).nonzero()[0]
        return witnessed.gains(np.zeros(len(faces), int), faces, counts[faces], 1, adds)

    def _is_weak(self, merit: float, step: Step) -> bool:
        """Whether a step completes neither a face nor the part."""
        return merit < 1 and not len(self._gains(self.witnessed.members(step), step.adds).completed)

    def _merit(self, step: Step) -> float:
        witnessed, body = self.witnessed, step.body
        members = witnessed.members(step)
        if len(witnessed.offenders(step, members)) or not witnessed.solid_left:
            return 0.0
        gains = self._gains(members, step.adds)
        bulk = np.array([witnessed.sure[members].sum() / witnessed.solid_left])
        named = bool(gains.one_round[0]) and isinstance(body, Sweep) and bool(form_of(body))
        named &= step.is_cut if step.clips else not step.adds
        cost = step.cost
        if isinstance(body, Sweep):  # a hole in a profile is a feature; a whole turn is plainer
            cost += int(shapely.get_num_interior_rings(body.polygon))
            cost += 0.1 * (bool(body.family.axis) and not body.whole_turn)
        return float(self.weights.merit(step.adds, gains, bulk, named)[0]) / cost
