"""Try the alternative cutters of one feature on a solid, and find the one that gains most.

Gains are in pixels of mismatch. A feature's demand is the present cost along its lines.
"""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from manifold3d import Manifold

from ...compare.pixels import Change, Mismatch
from ...model.clock import Clock
from ...part.cutters import Cutter
from ...part.workpiece import Workpiece

LEAST_GAIN = 5  # for any cut
_SUFFICIENT_GAIN_SHARE = 0.85  # of the demand: after such a gain, no dearer cutter is tried

_log = logging.getLogger(__name__)


class Trial(NamedTuple):
    """A cutter, with the solid that it would leave."""

    gain: float  # its `merit`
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


def merit(change: Change, cutter: Cutter) -> float:
    """What a cutter gains, less its price and an allowance for the harm that it does."""
    return change.gain - cutter.caution * change.harm - cutter.price


def best_trial(
    cutters: Iterable[Cutter],
    demand: float,
    before: Workpiece,
    finished: Callable[[Manifold], Workpiece],
    mismatch: Mismatch,
    clock: Clock,
) -> Trial | None:
    """The cutter that gains most, of those that leave the part in one piece.

    `finished` turns a solid that has been cut into the workpiece that is compared.
    """
    best: Trial | None = None
    tried: dict[tuple[float, ...], Workpiece] = {}
    changes: dict[float, Change | None] = {}
    dearest = np.inf  # the price of a cutter that leaves nothing for a less likely one to explain
    for cutter in cutters:
        clock.tick()
        if cutter.price > dearest:
            break
        if cutter.shown and mismatch.along(cutter.shown) < LEAST_GAIN + cutter.price:
            continue
        if not cutter.primitives or cutter.body.is_empty():
            continue
        if (shape := cutter.shape) not in tried:
            tried[shape] = finished(before.solid - cutter.body)
            mismatch.spend(tried[shape].solid.num_tri())
        piece = tried[shape]
        if not 0 < piece.volume < before.volume - cutter.least * cutter.body.volume():
            continue
        if (volume := round(piece.volume / before.volume, 8)) not in changes:
            least = best.gain if best else -demand / 2
            changes[volume] = _compared(piece, cutter, least, mismatch)
        if not (change := changes[volume]):
            continue
        role, box = cutter.primitives[0].role, cutter.box.round(1).tolist()
        _log.debug("%s %s %d-%d", role, box, change.gain, change.harm)
        if cutter.blind_in and change.gain - change.gains[cutter.blind_in] < 2 * LEAST_GAIN:
            continue
        trial = Trial(merit(change, cutter), cutter, piece, change)
        if best and trial.gain <= best.gain:
            continue
        if change.gain <= 0 or piece.bodies <= before.bodies:
            best, dearest = trial, cutter.price if trial.settles(demand) else dearest
    return best


def _compared(piece: Workpiece, cutter: Cutter, least: float, mismatch: Mismatch) -> Change | None:
    """The change that a cutter makes; None as soon as its merit is sure to stay too low."""
    change = None
    for change in mismatch.changes(piece.solid, cutter.box):
        # Another cutter of the same shape may be cheaper, and less cautious.
        most = change.gain - min(cutter.caution, 1) * change.harm
        if most < least - 2 * LEAST_GAIN and (least > 0 or change.gain < LEAST_GAIN):
            return None
    return change
