"""The darkness and width of the ink at each place along a carrier."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ....geometry.arrays import Bools, Floats, Ints
from .carriers import Carrier
from .sections import LEAST_DARKNESS, sections

PROFILE_MARGIN = 14  # pen widths that a carrier is sampled beyond its points; tuned
GAP_DARKNESS = 0.72  # of the ink on both sides: a paler spot is a gap between dashes; tuned


@dataclass(frozen=True, eq=False)
class Profile:
    """The ink along one carrier, sampled about a pixel apart. All arrays are (n,)."""

    carrier: Carrier
    places: Floats
    inked: Bools
    alone: Bools  # the ink there is this line's, and no other touches it
    amount: Floats  # the width of a black line with as much ink
    girth: Floats  # twice the distance to the nearer edge of the ink
    middle: Floats  # from the carrier to the middle of the ink
    own: Bools  # one of the carrier's points lies there


def profile_of(carrier: Carrier, ink: Ints, pen: float) -> Profile:
    """The profile around a line's points, or all round a circle that they cover a part of."""
    low, high = carrier.span
    margin = min(PROFILE_MARGIN * pen, (carrier.period - high + low) / 2)
    if carrier.period - high + low < 4 * PROFILE_MARGIN * pen:
        margin = (carrier.period - high + low) / 2
    places = np.linspace(low - margin, high + margin, round(high - low + 2 * margin) + 1)
    cuts = sections(ink, carrier.at(places), carrier.normals(places), pen, 2.5)
    own = np.zeros(len(places), bool)
    where = np.searchsorted(places, carrier.places(carrier.points, (low + high) / 2))
    own[where.clip(0, len(places) - 1)] = True
    usual = np.quantile(cuts.peak[own], 0.3)
    window = np.ones((round(1.2 * pen) | 1, 1), np.uint8)
    around = cv2.morphologyEx(cuts.peak[:, None], cv2.MORPH_CLOSE, window)[:, 0]
    inked = cuts.peak > np.maximum(max(LEAST_DARKNESS, 0.4 * usual), GAP_DARKNESS * around)
    alone = cuts.closed & (np.abs(cuts.middle) < 0.25 * pen) & (cuts.breadth < 2.2 * pen)
    girth = 2 * np.minimum(-cuts.low, cuts.high) * inked
    return Profile(carrier, places, inked, alone & inked, cuts.amount, girth, cuts.middle, own)


def stretches(flags: Bools) -> Ints:
    """(n, 2) where each run of true flags starts, and where it has stopped."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
