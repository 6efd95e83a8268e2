"""The darkness and width of the ink at each place along a carrier."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....geometry.arrays import Bools, Floats, Ints
from ..layers import EDGE, THIN, Layers
from .carriers import Carrier
from .sections import sections

PROFILE_MARGIN = 14  # pen widths that a carrier is sampled beyond its points; tuned
GAP_DARKNESS = 0.5  # of a line's usual ink: a paler spot is a gap between dashes; tuned
COLOURED_WEIGHT = 0.3  # of its ink: a coloured line counts as drawn with a thin pen
LEAST_LIKELIHOOD = 0.25  # by the model, of a line that is drawn; tuned


@dataclass(frozen=True, eq=False)
class Profile:
    """The ink along one carrier, sampled about a pixel apart. It has n samples."""

    carrier: Carrier
    places: Floats
    inked: Bools  # the model sees a line there, if only across a gap
    alone: Bools  # the ink there is this line's, and no other touches it
    gap: Bools  # the paper there is blank
    amount: Floats  # the width of a black line with as much ink; NaN where that does not show
    own: Bools  # one of the carrier's points lies there
    kinds: Floats  # (n, 4) how likely the model finds each kind of line

    @cached_property
    def marks(self) -> Ints:
        """(m, 2) where each unbroken stretch of ink starts, and where it has stopped."""
        return stretches(self.inked & ~self.gap)


def profile_of(carrier: Carrier, lines: Ints, ink: Ints, layers: Layers, pen: float) -> Profile:
    """The profile around a line's points, or all round a circle that they cover a part of."""
    low, high = carrier.span
    margin = min(PROFILE_MARGIN * pen, (carrier.period - high + low) / 2)
    if carrier.period - high + low < 4 * PROFILE_MARGIN * pen:
        margin = (carrier.period - high + low) / 2
    places = np.linspace(low - margin, high + margin, round(high - low + 2 * margin) + 1)
    points, normals = carrier.at(places), carrier.normals(places)
    cuts = sections(lines, points, normals, pen)
    own = np.zeros(len(places), bool)
    where = np.searchsorted(places, carrier.places(carrier.points, (low + high) / 2))
    own[where.clip(0, len(places) - 1)] = True
    inked = cuts.peak > LEAST_LIKELIHOOD
    alone = inked & cuts.closed & (np.abs(cuts.middle) < 0.25 * pen) & (cuts.breadth < 1.8 * pen)
    real = sections(ink, points, normals, 1.3 * pen)
    coloured, kinds = layers.in_colour(points), layers.kinds_at(points)
    gap = np.zeros(len(places), bool)
    for alike in (coloured, ~coloured):  # one colour is paler than another
        usual = real.peak[own & alike] if (own & alike).any() else real.peak[own]
        gap[alike] = real.peak[alike] < GAP_DARKNESS * np.quantile(usual, 0.75)
    plain = alone & ~gap & real.closed & (np.abs(real.middle) < 0.25 * pen)
    amount = np.where(plain & ~layers.in_heads(points), real.amount, np.nan)
    amount[coloured] *= COLOURED_WEIGHT
    kinds[coloured, THIN] += kinds[coloured, EDGE]
    kinds[coloured, EDGE] = 0
    if (rims := layers.on_rims(points)).any():  # these are edges, however pale
        amount[rims], gap[rims], kinds[rims] = np.nan, False, np.eye(4)[EDGE]
    return Profile(carrier, places, inked, alone, gap, amount, own, kinds)


def stretches(flags: Bools) -> Ints:
    """(n, 2) where each run of true flags starts, and where it has stopped."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
