"""Greedy machining: take the cut that gains most, then revise the cuts that it touches.

Costs and gains are in pixels of mismatch with the views. A proposal's demand is the present cost
along its lines, and its ways are its alternative cutters.
"""

from __future__ import annotations

import heapq
import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from manifold3d import Manifold, ManifoldError, OpType
from shapely.errors import GEOSException

from ...compare.pixels import Change, Mismatch
from ...model.clock import Clock
from ...model.drawing import Drawing
from ...model.facts import Assumption
from ...part.cutters import Cutter, Proposal
from ...part.forms import extruded
from ...part.shapes import Primitive
from ...part.workpiece import Workpiece
from . import Proposer
from .mirroring import mirror_images

_ROUND_WORK_SHARE = 0.35  # the most for one round
_RETRY_WORK_SHARE = 0.15  # the most for replacing cuts, and before another blank is tried
_LEAST_RETRY_GAIN = 0.5  # of what is left over at a cut, for others to replace it
_GIVE_UP_RATIO = 1.4  # of the mismatch to a rival search's
_ASSUMED_SHARE = 0.008  # of the drawn lines: what an assumption weighs in choosing a reading
_MOST_PICTORIALS = 3  # of one sheet
LEAST_GAIN = 5  # in pixels, for any cut
_EXPECTED_GAIN_FACTOR = 2.0  # times the demand, before a trial
_GAIN_MARGIN = 1 - 0.8  # a cut within this share of the next proposal's gain is taken at once
_SUFFICIENT_GAIN_SHARE = 0.85  # of the demand: after such a gain, no further way is tried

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


class _Trial(NamedTuple):
    gain: float
    cutter: Cutter
    piece: Workpiece
    change: Change

    def settles(self, demand: float) -> bool:
        """Whether it explains nearly all of a demand, and does no harm."""
        harmless = self.change.harm < max(LEAST_GAIN, demand / 100)
        return harmless and self.change.gain > _SUFFICIENT_GAIN_SHARE * demand

    @property
    def may_be_mended(self) -> bool:
        """Whether to take it provisionally: the next cut may remove the wrong lines it adds."""
        return self.cutter.caution <= 1 and self.change.gain - self.cutter.price > 8 * LEAST_GAIN


def _merit(change: Change, cutter: Cutter) -> float:
    return change.gain - cutter.caution * change.harm - cutter.price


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
        self._work_limit = most  # in compared triangles
        self.chosen: dict[Proposal, Cutter] = {}
        self.history: list[float] = []  # the share before each round
        self._near_misses: set[Proposal] = set()  # proposals that nearly gained
        self._to_revise: set[Proposal] = set()  # chosen proposals that later cuts touch
        self._proposed: dict[Proposer, Workpiece] = {}  # the solid that each has last seen
        self._offered: list[Proposal] = []  # in all rounds
        self._harms: dict[Proposal, float] = {}  # that each cut did when it was made
        self._barred: tuple[float, ...] = ()  # the shape of a cut that is being replaced
        self._retried: dict[Proposal, float] = {}  # what was left at each cut at the last retry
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
        return self.mismatch.work < _RETRY_WORK_SHARE * self._work_limit

    def open_with(self, proposers: Iterable[Proposer]) -> int:
        """Make the cuts of some proposers before the first round, and count them."""
        self._offered += (f for propose in proposers for f in propose(self.mismatch, self.piece))
        return self._add(self._offered)

    def run(self, rounds: Iterable[Iterable[Proposer]], rival: Sequence[float] = ()) -> None:
        """Run the rounds, and give up on falling behind a rival's `history`."""
        for number, proposers in enumerate(rounds):
            self.history.append(self.share)
            if 0 < number < len(rival) and self.share > _GIVE_UP_RATIO * rival[number]:
                return
            finished = len(self.history) > 1 and self.mismatch.cost < 2 * LEAST_GAIN
            if finished or self.mismatch.work > self._work_limit:
                return
            fresh = [each for each in proposers if self._proposed.get(each) is not self.piece]
            self._proposed |= dict.fromkeys(fresh, self.piece)
            features = [each for propose in fresh for each in propose(self.mismatch, self.piece)]
            features += self._mirrored() if number else ()
            self._offered += features
            if self._add(features) > 1:
                self._add([each for each in features if each in self._near_misses])
            self._revise()

    def _mirrored(self) -> list[Proposal]:
        """The mirror images of the cuts, where something is left over."""
        cutters = (cutter for each, cutter in self.chosen.items() if each.rank)
        return [image for cutter in cutters for image in mirror_images(cutter, self.mismatch)]

    def retry(self) -> None:
        """Take out each cut that is guessed or has lines left over, and see if others do better."""
        left = {f: self.mismatch.left_at(c.box) for f, c in self.chosen.items() if f.rank}
        suspects = [f for f in left if left[f] > 2 * LEAST_GAIN or self.chosen[f].guessed]
        suspects = [
            f for f in suspects if abs(left[f] - self._retried.get(f, -np.inf)) > LEAST_GAIN
        ]
        self._retried |= left
        most = min(self._work_limit, self.mismatch.work + _RETRY_WORK_SHARE * self._work_limit)
        for feature in sorted(suspects, key=lambda each: -self._harms.get(each, 0)):
            if self.mismatch.work < most and feature in self.chosen:
                chosen, piece, pictures = dict(self.chosen), self.piece, self.mismatch.saved()
                goal = self._price - max(LEAST_GAIN, _LEAST_RETRY_GAIN * left[feature])
                try:
                    self._replace(feature, most)
                finally:
                    self._barred = ()
                    if self._price > goal:
                        self.chosen, self.piece = chosen, piece
                        self.mismatch.accept(pictures)

    def _replace(self, feature: Proposal, most: float) -> None:
        """Undo a cut, and make the others that would explain its lines. Then it may come back."""
        offered = [each for each in self._offered if each.shown]
        demands, self.piece = list(map(self._demand, offered)), self._without(feature)
        cutter = self.chosen.pop(feature)
        self.mismatch.accept(self.mismatch.change(self.piece.solid, cutter.box))
        freed = [f for f, before in zip(offered, demands) if self._demand(f) > before + LEAST_GAIN]
        self._barred = cutter.shape
        if self._add(freed, most):
            self._barred = ()
            self._add([feature, *(each for each in freed if each in self._near_misses)], most)
            self._revise()

    @property
    def _price(self) -> float:
        """The mismatch, and what the cuts cost for being unlikely or many."""
        prices = sum(cutter.price + LEAST_GAIN for cutter in self.chosen.values())
        return self.doubt * self.mismatch.drawn + prices

    def consult_pictorials(self, rounds: Iterable[Iterable[Proposer]]) -> None:
        """Let the pictorial views settle what was assumed, and run some rounds again with them."""
        doubtful = {f: c for f, c in self.chosen.items() if c.assumptions or c.guessed}
        unfinished = self.mismatch.cost > 2 * LEAST_GAIN
        if self.doubt > _ASSUMED_SHARE / 2 and self.mismatch.work < self._work_limit:
            for strokes in self.tracing.drawing.pictorials[:_MOST_PICTORIALS]:
                self.mismatch.add_pictorial(strokes, self.piece.solid)
        if self.mismatch.pictorials:
            left = self.mismatch.left_in_pictorials
            self._to_revise |= {f for f, c in doubtful.items() if left(c.box) > 2 * LEAST_GAIN}
            self._revise()
            self._proposed.clear()
            self.run(rounds if unfinished else ())

    def obey(self, demands: Iterable[Proposer]) -> None:
        """Make the cuts that notes demand, unless the lines contradict them."""
        for feature in (each for propose in demands for each in propose(self.mismatch, self.piece)):
            if (trial := self._best(self._ways(feature), np.inf)) and trial.gain > 0:
                self._take(feature, trial)

    def _add(self, features: Iterable[Proposal], most: float = np.inf) -> int:
        """Make the cuts that gain, and count them. The queue is ordered by last known gain."""
        count = len(self.chosen)
        waiting = ((k, f) for k, f in enumerate(features) if f not in self.chosen)
        queue = [(-_EXPECTED_GAIN_FACTOR * self._demand(f), k, f) for k, f in waiting]
        heapq.heapify(queue)
        trials: dict[Proposal, tuple[Workpiece, _Trial | None]] = {}
        most = min(
            most, self._work_limit, self.mismatch.work + _ROUND_WORK_SHARE * self._work_limit
        )
        while queue and self.mismatch.work < most:
            _, k, feature = heapq.heappop(queue)
            demand = self._demand(feature)
            if demand < max(2 * LEAST_GAIN, feature.least) and not feature.demanded:
                continue
            piece, trial = trials.get(feature, (None, None))
            if piece is not self.piece:
                trial = self._best([trial.cutter] if trial else self._ways(feature), demand)
                trials[feature] = self.piece, trial
            rival = -queue[0][0] - _GAIN_MARGIN * abs(queue[0][0]) if queue else -np.inf
            if trial and trial.change.gain <= 0 and trial.gain > 0 and not feature.demanded:
                continue  # a callout that is met already must not be drilled again
            if trial is None or (trial.gain < LEAST_GAIN and not trial.may_be_mended):
                if trial and trial.gain > -demand / 2:
                    self._near_misses.add(feature)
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

    def _demand(self, feature: Proposal) -> float:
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

    def _best(self, cutters: Iterable[Cutter], demand: float) -> _Trial | None:
        """The cutter that gains most, of those that leave the part in one piece."""
        best: _Trial | None = None
        tried: dict[tuple[float, ...], Workpiece] = {}
        changes: dict[float, Change | None] = {}
        dearest = np.inf  # the price of a way that leaves nothing for a less likely one to explain
        for cutter in cutters:
            self.clock.tick()
            if cutter.price > dearest:
                break
            if cutter.shown and self.mismatch.along(cutter.shown) < LEAST_GAIN + cutter.price:
                continue
            if not cutter.primitives or cutter.body.is_empty():
                continue
            if (shape := cutter.shape) == self._barred:
                continue
            if shape not in tried:
                tried[shape] = self._cut(self.piece.solid - cutter.body)
                self.mismatch.spend(tried[shape].solid.num_tri())
            piece = tried[shape]
            if not 0 < piece.volume < self.piece.volume - cutter.least * cutter.body.volume():
                continue
            if (volume := round(piece.volume / self.piece.volume, 8)) not in changes:
                least = best.gain if best else -demand / 2
                changes[volume] = self._compared(piece, cutter, least)
            if not (change := changes[volume]):
                continue
            role, box = cutter.primitives[0].role, cutter.box.round(1).tolist()
            _log.debug("%s %s %d-%d", role, box, change.gain, change.harm)
            if cutter.blind_in and change.gain - change.gains[cutter.blind_in] < 2 * LEAST_GAIN:
                continue
            trial = _Trial(_merit(change, cutter), cutter, piece, change)
            if best and trial.gain <= best.gain:
                continue
            if change.gain <= 0 or piece.bodies <= self.piece.bodies:
                best, dearest = trial, cutter.price if trial.settles(demand) else dearest
        return best

    def _compared(self, piece: Workpiece, cutter: Cutter, least: float) -> Change | None:
        """The change that a cutter makes; None as soon as its merit is sure to stay too low."""
        change = None
        for change in self.mismatch.changes(piece.solid, cutter.box):
            # Another way of the same shape may be cheaper, and less cautious.
            merit = change.gain - min(cutter.caution, 1) * change.harm
            if merit < least - 2 * LEAST_GAIN and (least > 0 or change.gain < LEAST_GAIN):
                return None
        return change

    def _take(self, feature: Proposal, trial: _Trial) -> None:
        _log.debug("taken: %s %d", trial.cutter.box.round(1).tolist(), trial.gain)
        self.chosen[feature], self.piece = trial.cutter, trial.piece
        self._harms[feature] = trial.change.harm
        self.mismatch.accept(trial.change)

    def _without(self, feature: Proposal) -> Workpiece:
        others = [cutter.body for each, cutter in self.chosen.items() if each is not feature]
        solid = Manifold.batch_boolean([self._blank, *others], OpType.Subtract)
        self.mismatch.spend(solid.num_tri() * (2 + len(others) // 4))
        return self._cut(solid)

    def _revise(self) -> None:
        """Undo each cut that a later one touches, and redo it in its best way or drop it."""
        features = [each for each in self.chosen if each in self._to_revise]
        self._to_revise.clear()
        for feature in features:
            if self.mismatch.work > 1.4 * self._work_limit:
                return
            old, before, without = self.chosen[feature], self.piece, self._without(feature)
            if without.volume - before.volume < 1e-8 * before.volume:
                del self.chosen[feature]
                self.piece = without
                continue
            drawn = not (old.callout or old.assumptions) and self._demand(feature) < LEAST_GAIN
            undo = self.mismatch.accept(self.mismatch.change(without.solid, old.box))
            self.piece = without
            try:
                # A cut may have spared an island that another has since removed, all but a skin.
                ways = (
                    ()
                    if drawn and undo.harm < LEAST_GAIN and old.body.genus() < 1
                    else self._ways(feature)
                )
                trial = self._best(ways, max(undo.gain, self._demand(feature)))
            finally:
                self.piece = before
            kept = _Trial(_merit(undo, old) - 1, old, before, undo)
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
