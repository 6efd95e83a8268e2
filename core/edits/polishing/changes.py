"""Try many local changes to a solid with few comparisons, and make those that gain.

Changes that lie apart are tried together, and each is judged by what is left over at its own place.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...compare.lines import NotClosed
from ...compare.residual import Residual
from ...errors import OutOfWork
from ...geometry.arrays import Floats, all_of
from ...model.clock import Clock
from ...part.shapes import Primitive, Stack
from ..deburring import without_crumbs

_PATCH_FACTOR = 0.9  # times a patch's gain, where it competes with a feature

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Change:
    """Primitives to add to a stack, and to take from it."""

    kind: Hashable  # two changes of one kind at one place are the same
    boxes: Floats  # (k, 2, 3) that hold all that it changes
    added: tuple[Primitive, ...] = ()
    dropped: tuple[Primitive, ...] = ()
    joins: bool = False  # it may meet others of its kind at its ends, as equal fillets do
    is_patch: bool = False  # it is no feature that a person could edit

    def clashes(self, other: Change) -> bool:
        """Whether the two are rivals for one place."""
        (low, high), its = np.moveaxis(self.boxes[:, None], 2, 0), other.boxes
        met = all_of((low < its[:, 1]) & (high > its[:, 0]))
        if self.joins and self.kind == other.kind:
            return bool(met.any(0).all() or met.any(1).all())
        return bool(met.any())


class Changes:
    """A solid in the course of polishing, and the changes that have been tried on it."""

    def __init__(self, start: Residual) -> None:
        self.history = [start]  # the solid after each step
        self._gains: dict[Change, float] = {}  # in mm, of those that may still be made
        self._tried: set[tuple[Hashable, bytes]] = set()
        self._tolerances = start.gauge.drawing.tolerances

    @property
    def residual(self) -> Residual:
        """The present solid, and what it leaves over."""
        return self.history[-1]

    def judge(self, changes: Iterable[Change], clock: Clock) -> None:
        """Measure what each new change gains, as far as the work goes."""
        before, waiting = self.residual, list(filter(self._is_new, changes))
        with suppress(OutOfWork):
            while batch := _apart(waiting):
                waiting = [each for each in waiting if each not in batch]
                with suppress(NotClosed):
                    after = before.gauge.residual(_changed(before.stack, batch), clock)
                    for each in batch:
                        old, new = before.weight_in(each.boxes), after.weight_in(each.boxes)
                        _log.debug("%s: %.2f to %.2f", each.kind, old, new)
                        self._gains[each] = old - new

    def take(self, share: float, patch_share: float, clock: Clock) -> None:
        """Make the best changes that mend a share of what is left over at their places.

        Patches have a share of their own.
        """
        before, gains, least = self.residual, self._gains, self._tolerances.sloppy
        shares = {
            c: gains[c] / max(before.weight_in(c.boxes), gains[c])
            for c in gains
            if gains[c] > least
        }
        # Two changes that each mend their place whole are better than one that half mends both.
        merits = {c: gains[c] * own * _PATCH_FACTOR**c.is_patch for c, own in shares.items()}
        good = (c for c in merits if shares[c] > (patch_share if c.is_patch else share))
        best = _apart(sorted(good, key=lambda each: -merits[each]))
        self._gains = {each: gain for each, gain in gains.items() if each not in best}
        # A change may owe its gain to one that it was tried with.
        for chosen in (best, best[:1])[: len(best)]:
            stack = without_crumbs(_changed(before.stack, chosen), self._tolerances)
            with suppress(NotClosed):
                after = before.gauge.residual(stack, clock.renewed(math.inf))
                if after.weight < before.weight:
                    _log.debug("%d taken: %.2f to %.2f", len(chosen), before.weight, after.weight)
                    self.history.append(after)
                    rest = self._gains.items()
                    self._gains = {c: gain for c, gain in rest if not any(map(c.clashes, chosen))}
                    return

    def _is_new(self, change: Change) -> bool:
        """Note a change, and tell whether it was never tried where as much was left over."""
        place = np.append(change.boxes.mean((0, 1)), self.residual.weight_in(change.boxes))
        count = len(self._tried)
        self._tried.add((change.kind, (place / self._tolerances.sloppy).astype(int).tobytes()))
        return len(self._tried) > count


def _changed(stack: Stack, changes: Sequence[Change]) -> Stack:
    """A stack with some changes. Like operations go together, so that they share a modifier."""
    firsts = (primitive for change in changes for primitive in change.added[:1])
    added = sorted(firsts, key=lambda primitive: primitive.operation != "union")
    added += (primitive for change in changes for primitive in change.added[1:])
    return stack.without({each for change in changes for each in change.dropped}).then(added)


def _apart(changes: Iterable[Change]) -> list[Change]:
    """Each change that clashes with none of those that were taken before it."""
    taken: list[Change] = []
    for change in changes:
        if not any(map(change.clashes, taken)):
            taken.append(change)
    return taken
