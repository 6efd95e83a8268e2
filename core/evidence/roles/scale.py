"""The scale that a sheet's dimensions agree on."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ...model.facts import Dimension, Leader
from ...model.stroke import Stroke
from ...notation.lengths import read_length
from ...strokes.fitting import FEW_POINTS, fit_circle
from ...strokes.measures import shapes_of
from .dimensions import MOST_ARROWS
from .threads import ROUND

LENGTH_ERROR = 0.004  # of a dimension's length: how far an arrowhead or a line may be off
QUORUM = 0.3  # of the figures must agree; the others may belong to details
VOTE_DECAY = 0.6  # factor on the vote of each further pair of arrowheads for one figure


class Ratio(NamedTuple):
    """Drawn length over stated figure."""

    value: float = 0.0  # 0 if the dimensions agree on none
    doubt: float = 0.0  # the relative uncertainty of `value`
    witnesses: int = 0  # how many figures agree on it


def rounding_of(dimension: Dimension) -> float:
    """How far the true length may be from a dimension's figure."""
    length = read_length(dimension.text, on_dimension=True)
    if length is None:
        return min(0.5, 0.02 * dimension.stated)
    return length.figure.rounding + length.figure.tolerance


def fits(dimension: Dimension, ratio: float) -> bool:
    """Whether a dimension's figure is its drawn length at a ratio."""
    room = rounding_of(dimension) + 2 * LENGTH_ERROR * dimension.stated
    return bool(abs(dimension.drawn - ratio * dimension.stated) < ratio * room)


def agreed(figures: Sequence[Sequence[Dimension]], reach: float) -> tuple[Ratio, list[Dimension]]:
    """The ratio that most figures agree on, and each figure's best reading at that ratio."""
    figures = figures[:MOST_ARROWS]
    rows = [
        (number, VOTE_DECAY**rank, each.drawn, each.stated, rounding_of(each))
        for number, readings in enumerate(figures)
        for rank, each in enumerate(readings)
    ]
    if not rows:
        return Ratio(), []
    owners, votes, drawn, stated, rounding = np.array(rows).T
    ratios = np.log(drawn / stated)
    doubts = np.minimum(rounding / stated, 0.03) + reach / drawn
    agree = np.abs(ratios - ratios[:, None]) < doubts + LENGTH_ERROR
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    support = np.maximum.reduceat(agree * votes, starts, axis=1).sum(1)
    best = agree[(support - doubts).argmax()]
    chosen = [
        readings[int(best[start : start + len(readings)].argmax())]
        for start, readings in zip(starts, figures, strict=True)
    ]
    count = len(set(owners[best]))
    if count < min(2, len(figures)) or count < QUORUM * len(figures):
        return Ratio(), chosen
    order = np.flatnonzero(best)[np.argsort(ratios[best])]
    weights = np.cumsum(1 / doubts[order])
    middle = order[np.searchsorted(weights, weights[-1] / 2)]
    close = best & (np.abs(ratios - ratios[middle]) < reach / drawn + reach / drawn[middle])
    value = drawn[close] @ stated[close] / (stated[close] @ stated[close])
    # Where rounded figures differ among themselves, the finest of them bounds the ratio.
    finest = order[doubts[order].argmin()]
    doubt = doubts[finest] + abs(ratios[finest] - math.log(value))
    return Ratio(float(value), float(doubt), count), chosen


def sizes_among(leaders: Sequence[Leader], strokes: Sequence[Stroke]) -> list[Dimension]:
    """The leaders that have a bare diameter or radius and end on an arc, as dimensions."""
    sized = [(leader, length) for leader in leaders if (length := read_length(leader.text))]
    curves = [stroke for stroke in strokes if len(stroke.points) > FEW_POINTS] if sized else []
    tree, found = shapely.STRtree(shapes_of(curves)), []
    for leader, length in sized if curves else ():
        centre, radius, error = fit_circle(curves[tree.nearest(shapely.Point(leader.tip))].points)
        if max(error, abs(math.dist(leader.tip, centre) - radius)) < ROUND * radius < math.inf:
            drawn = radius * (1 if length.prefix == "R" else 2)
            found.append(Dimension(drawn, length.figure.value, text=leader.text))
    return found
