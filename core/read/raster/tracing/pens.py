"""The widths with which a picture's lines were drawn."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ....geometry.arrays import Floats
from ...styles import LEAST_PEN_RATIO
from ..layers import CHAIN, EDGE, HIDDEN, THIN
from .arrowheads import Arrowhead
from .profiles import LEAST_LIKELIHOOD, Profile

LEAST_MEASURED_RATIO = 1.25  # of two pens that differ, with the blur of a scan; tuned
DASH_GAP = 4.0  # pen widths: the usual most between two dashes, or after the last; tuned
DASH_SPREAD = 0.15  # of their length, by which the dashes of one line differ; tuned
LEAST_DASHES = 3  # that make a pattern
SHAFT_VOTE = 2.0  # of the line at an arrowhead, where the model's surest vote is 1; tuned
LONGEST_VOTER = 80  # pen widths: a longer line, such as a frame's, has no more votes; tuned
LEAST_PEN_SHARE = 0.03  # of the solid lines' length, that each of two pens has; tuned


@dataclass(frozen=True)
class Pens:
    """A sheet's pen widths, in pixels."""

    thick: float
    thin: float  # as thick, if there is one pen
    between: float = 0.0  # the width that is as likely the one pen's as the other's
    dash: float = 0.0  # the length of a hidden line's dashes; 0 if there are none
    thin_dashes: bool = False  # whether they are in the thin one of two pens


def learn_pens(profiles: list[Profile], heads: list[Arrowhead], pen: float) -> Pens:
    """The thick and the thin pen, parted at the width that agrees best with the model.

    The model sees only a line's surroundings, in which there may be no other pen to compare.
    """
    amounts, votes = np.hstack([_votes(profile, heads, pen) for profile in profiles])
    if len(amounts) < 10:
        return Pens(pen, pen)
    order = np.argsort(amounts)
    amounts, cut = amounts[order], int(votes[order].cumsum().argmax()) + 1
    if LEAST_PEN_SHARE < cut / len(order) < 1 - LEAST_PEN_SHARE:
        thin, thick = float(np.median(amounts[:cut])), float(np.quantile(amounts[cut:], 0.35))
        if thick > LEAST_MEASURED_RATIO * thin:
            between = math.sqrt(amounts[int(0.85 * cut)] * np.quantile(amounts[cut:], 0.15))
            return Pens(max(thick, LEAST_PEN_RATIO * thin), thin, between)
    usual = float(np.median(amounts))
    return Pens(usual, usual)


def with_dashes(pens: Pens, profiles: list[Profile], pen: float) -> Pens:
    """The pens with the length of a dash, from pairs of equal marks with a gap on every side."""
    found = []
    for profile in profiles:
        marks = profile.marks
        lengths, short = np.diff(marks)[:, 0], marks[1:, 0] - marks[:-1, 1] < DASH_GAP * pen
        equal = np.abs(np.diff(lengths)) < DASH_SPREAD * lengths[1:] + 1
        for start, stop in marks[1:-1][short[:-1] & short[1:] & (equal[:-1] | equal[1:])].tolist():
            if profile.kinds[start:stop, HIDDEN].max() > LEAST_LIKELIHOOD:
                found.append((stop - start, profile.amount[(start + stop) // 2] < pens.between))
    if len(found) < LEAST_DASHES:
        return pens
    dash, thin = np.median(found, axis=0).tolist()
    return replace(pens, dash=dash, thin_dashes=thin > 0.5 and dash > 2 * pen)


def _votes(profile: Profile, heads: list[Arrowhead], pen: float) -> Floats:
    """(2, n) some widths of a solid line, and for each a vote that it is the thin pen's."""
    kinds, line = profile.kinds, profile.carrier
    votes = kinds[:, THIN] + kinds[:, CHAIN] - kinds[:, EDGE]
    for head in () if line.radius else heads:
        if abs(line.way @ head.heading) > 0.999 and abs(line.offsets(head.tip)) < pen / 4:
            votes[np.abs(profile.places - line.places(head.tip)) < 4 * head.length] = SHAFT_VOTE
    solid = np.flatnonzero(profile.own & (profile.amount > 0) & (kinds.argmax(1) != HIDDEN))
    return np.array([profile.amount, votes])[:, solid[:: 1 + int(len(solid) / pen / LONGEST_VOTER)]]
