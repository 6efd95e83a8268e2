"""Runs: the stretches of each carrier that are drawn, each in its likeliest style.

A style goes on until another line meets it, so the styles along a carrier are chosen together.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np
import shapely

from ....geometry.arrays import Bools, Floats, Ints
from ..layers import CHAIN, EDGE, HIDDEN, THIN
from .carriers import Carrier
from .pens import DASH_GAP, Pens
from .profiles import Profile, stretches

BLANK = 4  # the style of a stretch that is not drawn; the others are the model's kinds of line
# These were tuned on sample drawings. A cost is a negative logarithm of likelihood.
CHANGE_COSTS = (6.0, 1.5)  # of a change of style in open paper, and where another line meets
BLANK_COSTS = (6.0, 6.0, 1.2, 1.2, 0.0)  # of each style, along a pen width without a line
GAP_COST = 5.0  # of a solid line, along a pen width of a gap between dashes
UNDRAWN_COSTS = (4.0, 0.1)  # of a blank, along a pen width of its own line, and of a crossing
LEAST_LIKELIHOODS = (0.03, 0.03, 0.1, 0.1)  # of each kind of line, whatever the model says
LONGEST_DASHES = {HIDDEN: 18, CHAIN: 90}  # pen widths
LAST_DASH = 20  # pen widths of a chain line beyond its last gap
DASH_SHARE = 0.8  # of the likelihood of a solid line between two gaps, that a dash has too
DASH_LENGTHS = (0.7, 1.2)  # the least and the most, of the usual one
LONGEST_MARK = 2.6  # dashes that a hidden line runs without a gap, where others cross it
PEN_SPREAD = 0.07  # of the logarithm of a line's ink, that makes one pen e times as likely
MOST_PEN_ODDS = 3.0  # the logarithm of the odds that the ink alone can give a pen
STEP_LENGTH = 2  # pen widths that get one style at least


@dataclass(frozen=True, eq=False)
class Run:
    """A stretch of a carrier in one style."""

    carrier: Carrier
    ends: tuple[float, float]  # the places at which its ink stops
    sure: tuple[float, float]  # the same for the ink that is surely its own
    style: int  # one of the model's kinds of line
    free: tuple[bool, bool] = (False, False)  # whether each end lies in open paper

    @property
    def length(self) -> float:
        """The run's length in pixels."""
        return self.ends[1] - self.ends[0]

    @property
    def closed(self) -> bool:
        """Whether the run is a whole circle."""
        return self.length > self.carrier.period - 1e-6

    @cached_property
    def shape(self) -> shapely.LineString:
        """The run as a polyline."""
        return shapely.LineString(self.samples(self.carrier.radius / 4 or math.inf))

    @cached_property
    def tips(self) -> Floats:
        """(2, 2, 2) for each end, the stretch from its sure ink to where the ink stops."""
        return self.carrier.at(np.transpose([self.sure, self.ends]))

    def samples(self, step: float, sure: bool = False) -> Floats:
        """(n, 2) points along the run, about `step` apart."""
        low, high = self.sure if sure else self.ends
        return self.carrier.at(np.linspace(low, high, max(3, math.ceil((high - low) / step))))


def find_runs(profile: Profile, pens: Pens, pen: float) -> list[Run]:
    """The runs of one carrier."""
    shared = (profile.inked & ~profile.alone).astype(np.uint8)[:, None]
    crossed = cv2.dilate(shared, np.ones((round(1.1 * pen) | 1, 1), np.uint8))[:, 0] > 0
    clear, places = profile.alone & ~crossed, profile.places
    styles = _likeliest(_costs(profile, clear, pens, pen) / pen, crossed, profile.inked, pen)
    owned = []
    for style in range(BLANK):
        for start, stop in stretches(styles == style).tolist():
            if len(known := start + np.flatnonzero(clear[start:stop])) > 1:
                owned.append((int(known[0]), int(known[-1]), style))
    blanks = np.flatnonzero(np.r_[True, ~profile.inked, True]) - 1
    found = []
    for first, last, style in sorted(owned):
        start = blanks[np.searchsorted(blanks, first) - 1] + 1
        stop = blanks[np.searchsorted(blanks, last)] - 1
        # Ink that runs on into another run is shared out between the two
        start = max([start, *((b + first) // 2 for _, b, _ in owned if start <= b < first)])
        stop = min([stop, *((a + last) // 2 for a, _, _ in owned if last < a <= stop)])
        if profile.own[start : stop + 1].sum() > 1:
            ends, sure = places[[[start, stop], [first, last]]].tolist()
            free = (bool(first - start < 0.6 * pen), bool(stop - last < 0.6 * pen))
            found.append(Run(profile.carrier, tuple(ends), tuple(sure), style, free))
    return _wrapped(found, pen)


def _costs(profile: Profile, clear: Bools, pens: Pens, pen: float) -> Floats:
    """(n, 5) the cost of each style at each sample, if that were a pen width long."""
    odds = profile.kinds / (profile.kinds.sum(1, keepdims=True) + 1e-6) + LEAST_LIKELIHOODS
    solid, thick = odds[:, EDGE] + odds[:, THIN], np.full(len(odds), 1 - 1e-3)
    if pens.thick > pens.thin:
        by_ink = np.nan_to_num(np.log(profile.amount / pens.between) / PEN_SPREAD)
        by_model = np.log(odds[:, EDGE] / odds[:, THIN]) / 2
        thick = 1 / (1 + np.exp(-by_ink.clip(-MOST_PEN_ODDS, MOST_PEN_ODDS) - by_model))
    odds[:, EDGE], odds[:, THIN] = solid * thick, solid * (1 - thick)
    thin = odds[:, THIN] if pens.thick > pens.thin else solid
    # In the middle of a long dash, the model does not see its ends
    gaps = profile.gap.astype(np.uint8)[:, None]
    for start, stop in stretches(~profile.inked).tolist():
        gaps[start:stop] = stop - start < DASH_GAP * pen
    for style, longest in LONGEST_DASHES.items():
        span = np.ones((round(longest * pen) | 1, 1), np.uint8)
        dash = cv2.morphologyEx(gaps, cv2.MORPH_CLOSE, span, borderValue=[0])[:, 0]
        for start, stop in stretches(dash > 0).tolist() if style == CHAIN else ():
            if stop - start > DASH_GAP * pen:  # a chain line ends in a long dash too
                dash[max(start - round(LAST_DASH * pen), 0) : stop + round(LAST_DASH * pen)] = 1
        odds[:, style] += DASH_SHARE * dash * (solid if style == HIDDEN else thin)
    dashes = _in_pattern(profile, pens, pen)
    odds[dashes, HIDDEN] += odds[dashes, CHAIN] + odds[dashes, THIN] * pens.thin_dashes
    costs = np.log(odds.max(1, keepdims=True) / odds)
    costs[:, [EDGE, THIN]] += GAP_COST * profile.gap[:, None]
    costs = np.c_[costs * clear[:, None], np.where(clear, *UNDRAWN_COSTS)]
    return np.where(profile.inked[:, None], costs, BLANK_COSTS)


def _in_pattern(profile: Profile, pens: Pens, pen: float) -> Bools:
    """Which samples lie in a mark that is like the sheet's dashes, and next to another such."""
    marks, found = profile.marks, np.zeros(len(profile.places), bool)
    crossings = np.r_[0, np.cumsum(profile.inked & ~profile.alone)]
    lengths, crossed = np.diff(marks)[:, 0], np.diff(crossings[marks])[:, 0] > pen / 2
    # Another line may cut a dash short, or fill the gap to the next
    (low, high), most = np.array(DASH_LENGTHS) * pens.dash + (-1, pen), LONGEST_MARK * pens.dash
    alike = np.where(crossed, lengths < most, (lengths > low) & (lengths < high))
    paired = alike[:-1] & alike[1:] & (marks[1:, 0] - marks[:-1, 1] < DASH_GAP * pen)
    for start, stop in (*marks[1:][paired], *marks[:-1][paired]):
        found[start:stop] = True
    return found


def _likeliest(costs: Floats, crossed: Bools, inked: Bools, pen: float) -> Ints:
    """The cheapest style for each sample, given the cost of changes, by Viterbi's algorithm."""
    breaks = np.flatnonzero(np.diff(crossed) | np.diff(inked)) + 1
    cuts = np.union1d(breaks, np.arange(0, len(costs), round(STEP_LENGTH * pen)))
    tables = np.multiply.outer(CHANGE_COSTS, 1 - np.eye(BLANK + 1))
    tables[:, [HIDDEN, CHAIN], [CHAIN, HIDDEN]] = 2 * CHANGE_COSTS[0]  # they look much alike
    changes = tables[(crossed[cuts] | crossed[cuts - 1]).astype(int)]
    totals = np.add.reduceat(costs, cuts)
    for k in range(1, len(cuts)):
        totals[k] += (totals[k - 1] + changes[k]).min(1)
    styles = [totals[-1].argmin()]
    for k in range(len(cuts) - 1, 0, -1):
        styles.append((totals[k - 1] + changes[k, styles[-1]]).argmin())
    return np.repeat(styles[::-1], np.diff(cuts, append=len(costs)))


def _wrapped(runs: list[Run], pen: float) -> list[Run]:
    """The runs of a circle, joined across the place at which its profile starts."""
    if not runs:
        return runs
    first, last, period = runs[0], runs[-1], runs[0].carrier.period
    gap = first.ends[0] + period - last.ends[1]
    if first.style != last.style or gap * BLANK_COSTS[first.style] > 2 * CHANGE_COSTS[0] * pen:
        return runs
    if first is last:
        whole = (first.ends[0], first.ends[0] + period)
        return [replace(first, ends=whole, sure=whole, free=(False, False))]
    ends, sure = (last.ends[0], first.ends[1] + period), (last.sure[0], first.sure[1] + period)
    return [*runs[1:-1], replace(last, ends=ends, sure=sure, free=(last.free[0], first.free[1]))]
