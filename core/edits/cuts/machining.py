"""Greedy machining: take the cut that gains most, then revise the cuts that it touches.

Costs and gains are in pixels of mismatch with the views. A proposal's demand is the present cost
along its lines, and its ways are its alternative cutters.
"""

from __future__ import annotations

import heapq
import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from manifold3d import Manifold, ManifoldError, OpType
from shapely.errors import GEOSException

from ...compare.pixels import Mismatch
from ...model.clock import Clock
from ...model.drawing import Drawing
from ...model.facts import Assumption
from ...part.cutters import Cutter, Proposal
from ...part.forms import extruded
from ...part.shapes import Primitive
from ...part.workpiece import Workpiece
from . import Proposer
from .mirroring import mirror_images
from .trials import LEAST_GAIN, Trial, best_trial, merit

_ROUND_WORK_SHARE = 0.35  # the most for one round
_QUICK_WORK_SHARE = 0.15  # the most that a search may have used, for another blank to be tried
_GIVE_UP_RATIO = 1.4  # of the mismatch to a rival search's
_ASSUMED_SHARE = 0.008  # of the drawn lines: what an assumption weighs in choosing a reading
_EXPECTED_GAIN_FACTOR = 2.0  # times the demand, before a trial
_GAIN_MARGIN = 1 - 0.8  # a cut within this share of the next proposal's gain is taken at once

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Machined:
    """The result of machining, with its assumptions."""

    drawing: Drawing
    primitives: tuple[Primitive, ...]
    cost: float  # the mismatch, as a share of the drawn lines
    assumptions: tuple[Assumption, ...]
    guessed: bool  # it has a size that the sheet does not give
    called_out: bool  # it follows a callout
    dashed: frozenset[str]  # the views that have hidden lines


class Machining:
    """The cuts in one blank."""

    def __init__(
        self,
        mismatch: Mismatch,
        blank: Manifold,
        trims: Iterable[Proposal],
        clock: Clock,
        most: float,
        base: Sequence[Primitive],  # that make the blank
    ) -> None:
        self.tracing, self.mismatch, self.base, self.clock = mismatch.tracing, mismatch, base, clock
        tracing = self.tracing
        self.work_limit = most  # in compared triangles
        self.chosen: dict[Proposal, Cutter] = {}
        self.history: list[float] = []  # the share before each round
        self.near_misses: set[Proposal] = set()  # proposals that nearly gained
        self._to_revise: set[Proposal] = set()  # chosen proposals that later cuts touch
        self._proposed: dict[Proposer, Workpiece] = {}  # the solid that each has last seen
        self.offered: list[Proposal] = []  # in all rounds
        self.harms: dict[Proposal, float] = {}  # that each cut did when it was made
        self._blank = blank
        ribs = [
            primitive
            for view in tracing.drawing.views
            for rib in view.ribs
            for primitive in extruded(
                shapely.Polygon(rib.outline), view.axis, rib.span, "rib", tracing
            )
        ]
        self._ribs = Cutter(tuple(ribs), tracing.tolerances.grid)
        self.piece = Workpiece(self._blank, tracing.drawing.size)
        for trim in trims:
            for cutter in trim.cutters(self.piece):
                self.chosen[trim] = cutter
                self.piece = self._cut(self.piece.solid - cutter.body)
        self.mismatch.accept(self.mismatch.change(self.piece.solid))

    def _cut(self, solid: Manifold) -> Workpiece:
        """A cut solid as a workpiece, with the ribs joined on: cuts spare them."""
        ribbed = solid + self._ribs.body if self._ribs.primitives else solid
        return Workpiece(ribbed, self.piece.size)

    @property
    def share(self) -> float:
        """The mismatch, as a share of the drawn lines."""
        return self.mismatch.cost / self.mismatch.drawn

    @property
    def doubt(self) -> float:
        """The same, and a little for each cut that rests on an assumption or a guess."""
        cutters = self.chosen.values()
        return self.share + _ASSUMED_SHARE * sum(bool(c.assumptions) + c.guessed for c in cutters)

    @property
    def may_do_better(self) -> bool:
        """Whether it has been so quick that a second try is worth its work."""
        return self.mismatch.work < _QUICK_WORK_SHARE * self.work_limit

    def open_with(self, proposers: Iterable[Proposer]) -> int:
        """Make the cuts of some proposers before the first round, and count them."""
        self.offered += (f for propose in proposers for f in propose(self.mismatch, self.piece))
        return self.add(self.offered)

    def run(self, rounds: Iterable[Iterable[Proposer]], rival: Sequence[float] = ()) -> None:
        """Run the rounds, and give up on falling behind a rival's `history`."""
        for number, proposers in enumerate(rounds):
            self.history.append(self.share)
            if 0 < number < len(rival) and self.share > _GIVE_UP_RATIO * rival[number]:
                return
            finished = len(self.history) > 1 and self.mismatch.cost < 2 * LEAST_GAIN
            if finished or self.mismatch.work > self.work_limit:
                return
            fresh = [each for each in proposers if self._proposed.get(each) is not self.piece]
            self._proposed |= dict.fromkeys(fresh, self.piece)
            features = [each for propose in fresh for each in propose(self.mismatch, self.piece)]
            features += self._mirrored() if number else ()
            self.offered += features
            if self.add(features) > 1:
                self.add([each for each in features if each in self.near_misses])
            self.revise()

    def _mirrored(self) -> list[Proposal]:
        """The mirror images of the cuts, where something is left over."""
        cutters = (cutter for each, cutter in self.chosen.items() if each.rank)
        return [image for cutter in cutters for image in mirror_images(cutter, self.mismatch)]

    @property
    def price(self) -> float:
        """The mismatch, and what the cuts cost for being unlikely or many."""
        prices = sum(cutter.price + LEAST_GAIN for cutter in self.chosen.values())
        return self.doubt * self.mismatch.drawn + prices

    def consult_pictorials(self, rounds: Iterable[Iterable[Proposer]]) -> None:
        """Let the pictorial views settle what was assumed, and run some rounds again with them."""
        doubtful = {f: c for f, c in self.chosen.items() if c.assumptions or c.guessed}
        unfinished = self.mismatch.cost > 2 * LEAST_GAIN
        if self.doubt > _ASSUMED_SHARE / 2 and self.mismatch.work < self.work_limit:
            self.mismatch.add_pictorials(self.piece.solid)
        if self.mismatch.pictorials:
            left = partial(self.mismatch.left_at, pictorials=True)
            self._to_revise |= {f for f, c in doubtful.items() if left(c.box) > 2 * LEAST_GAIN}
            self.revise()
            self._proposed.clear()
            self.run(rounds if unfinished else ())

    def obey(self, demands: Iterable[Proposer]) -> None:
        """Make the cuts that notes demand, unless the lines contradict them."""
        for feature in (each for propose in demands for each in propose(self.mismatch, self.piece)):
            if (trial := self._best(self._ways(feature), np.inf)) and trial.gain > 0:
                self._take(feature, trial)

    def add(
        self, features: Iterable[Proposal], most: float = np.inf, barred: Cutter | None = None
    ) -> int:
        """Make the cuts that gain, but none like the `barred` one, and count them.

        It stops at the `most` work. The queue is ordered by last known gain.
        """
        count = len(self.chosen)
        waiting = ((k, f) for k, f in enumerate(features) if f not in self.chosen)
        queue = [(-_EXPECTED_GAIN_FACTOR * self.demand(f), k, f) for k, f in waiting]
        heapq.heapify(queue)
        trials: dict[Proposal, tuple[Workpiece, Trial | None]] = {}
        most = min(most, self.work_limit, self.mismatch.work + _ROUND_WORK_SHARE * self.work_limit)
        while queue and self.mismatch.work < most:
            _, k, feature = heapq.heappop(queue)
            demand = self.demand(feature)
            if demand < max(2 * LEAST_GAIN, feature.least) and not feature.demanded:
                continue
            piece, trial = trials.get(feature, (None, None))
            if piece is not self.piece:
                ways = [trial.cutter] if trial else self._ways(feature)
                trial = self._best(
                    (w for w in ways if not barred or w.shape != barred.shape), demand
                )
                trials[feature] = self.piece, trial
            rival = -queue[0][0] - _GAIN_MARGIN * abs(queue[0][0]) if queue else -np.inf
            if trial and trial.change.gain <= 0 and trial.gain > 0 and not feature.demanded:
                continue  # a callout that is met already must not be drilled again
            if trial is None or (trial.gain < LEAST_GAIN and not trial.may_be_mended):
                if trial and trial.gain > -demand / 2:
                    self.near_misses.add(feature)
            elif trial.gain < rival and not trial.settles(demand):
                heapq.heappush(queue, (-trial.gain, k, feature))
            else:
                self._take(feature, trial)
                self._to_revise |= {feature} if trial.gain < LEAST_GAIN else set()
                if feature.shown:  # a blend has no lines of its own, and changes no other cut
                    settled = [f for f in self.chosen if f.rank and f not in self._to_revise]
                    self._to_revise |= {
                        f for f in settled if self._touch(self.chosen[f], trial.cutter)
                    }
        return len(self.chosen) - count

    def _ways(self, feature: Proposal) -> Iterator[Cutter]:
        """A feature's cutters, up to one whose lines are too tangled to bound a region."""
        try:
            yield from feature.cutters(self.piece)
        except (GEOSException, ManifoldError):
            _log.debug("a feature was given up", exc_info=True)

    def demand(self, feature: Proposal) -> float:
        """The present cost along the lines that a feature would explain."""
        if not feature.shown:
            return self.mismatch.cost
        return self.mismatch.along(feature.shown)

    def _touch(self, earlier: Cutter, later: Cutter) -> bool:
        """Whether a cutter may have changed the best way of an earlier one."""
        if earlier is later:
            return False
        low, high = zip(earlier.box, later.box)
        if (np.maximum(*low) > np.minimum(*high)).any():
            return False
        return earlier.body.min_gap(later.body, self.tracing.same) < self.tracing.same

    def _best(self, cutters: Iterable[Cutter], demand: float) -> Trial | None:
        return best_trial(cutters, demand, self.piece, self._cut, self.mismatch, self.clock)

    def _take(self, feature: Proposal, trial: Trial) -> None:
        _log.debug("taken: %s %d", trial.cutter.box.round(1).tolist(), trial.gain)
        self.chosen[feature], self.piece = trial.cutter, trial.piece
        self.harms[feature] = trial.change.harm
        self.mismatch.accept(trial.change)

    def without(self, feature: Proposal) -> Workpiece:
        """The solid with all the chosen cuts but one."""
        others = [cutter.body for each, cutter in self.chosen.items() if each is not feature]
        solid = Manifold.batch_boolean([self._blank, *others], OpType.Subtract)
        self.mismatch.spend(solid.num_tri() * (2 + len(others) // 4))
        return self._cut(solid)

    def revise(self) -> None:
        """Undo each cut that a later one touches, and redo it in its best way or drop it."""
        features = [each for each in self.chosen if each in self._to_revise]
        self._to_revise.clear()
        for feature in features:
            if self.mismatch.work > 1.4 * self.work_limit:
                return
            old, before, without = self.chosen[feature], self.piece, self.without(feature)
            if without.volume - before.volume < 1e-8 * before.volume:
                del self.chosen[feature]
                self.piece = without
                continue
            drawn = not (old.callout or old.assumptions) and self.demand(feature) < LEAST_GAIN
            undo = self.mismatch.accept(self.mismatch.change(without.solid, old.box))
            self.piece = without
            try:
                # A cut may have spared an island that another has since removed, all but a skin.
                ways = (
                    ()
                    if drawn and undo.harm < LEAST_GAIN and old.body.genus() < 1
                    else self._ways(feature)
                )
                trial = self._best(ways, max(undo.gain, self.demand(feature)))
            finally:
                self.piece = before
            kept = Trial(merit(undo, old) - 1, old, before, undo)
            if trial and trial.cutter.guessed and not old.guessed and self.mismatch.pictorials:
                trial = None  # it would only hide a cut from a pictorial that shows more there
            trial = trial if trial and trial.gain > kept.gain else kept
            if trial.gain < LEAST_GAIN / 2:
                del self.chosen[feature]
                self.piece = without
            else:
                self._take(feature, trial)

    def drop_needless_trims(self) -> None:
        """Leave out each trim (rank 0) of which the other cuts leave no more than a skin."""
        for trim, own in [entry for entry in self.chosen.items() if not entry[0].rank]:
            if near := [c.body for c in self.chosen.values() if self._touch(c, own)]:
                left = Manifold.batch_boolean([self._blank ^ own.body, *near], OpType.Subtract)
                if not trim.cutters(Workpiece(left, self.piece.size)):
                    del self.chosen[trim]

    @property
    def cutters(self) -> list[Cutter]:
        """The chosen cutters, in the order of modelling."""
        return [self.chosen[each] for each in sorted(self.chosen, key=lambda each: each.rank)]

    def cuts(self) -> list[Primitive]:
        """The primitives of the chosen cutters."""
        return [primitive for cutter in self.cutters for primitive in cutter.primitives]

    def result(self) -> Machined:
        """The solid as it now stands."""
        cutters = self.cutters
        return Machined(
            self.tracing.drawing,
            (*self.base, *self.cuts(), *self._ribs.primitives),
            self.share,
            tuple(each for cutter in cutters for each in cutter.assumptions),
            any(cutter.guessed for cutter in cutters),
            any(cutter.callout for cutter in cutters),
            frozenset(each.view.name for each in self.tracing.views if each.shows_hidden),
        )
