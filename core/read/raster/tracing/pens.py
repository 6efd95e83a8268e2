"""The widths with which a picture's lines were drawn."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...styles import LEAST_PEN_RATIO
from .arrowheads import Arrowhead
from .profiles import Profile


@dataclass(frozen=True)
class Pens:
    """A sheet's pen widths and hidden-line pattern, in pixels."""

    thick: float
    thin: float  # as thick, if there is one pen
    dash: float = 0.0  # the longest that a hidden line's dash may be
    gap: float = 0.0  # the same for its gaps
    thin_dashes: bool = False


def learn_pens(profiles: list[Profile], heads: list[Arrowhead], pen: float) -> Pens:
    """The thick and the thin pen. Arrows are drawn with the thin one."""
    amounts = np.concatenate([profile.amount[profile.alone & profile.own] for profile in profiles])
    logs = np.sort(np.log(amounts[amounts > 0.1]))
    if len(logs) < 2:
        return Pens(pen, pen)
    if heads:
        thin = float(np.median([head.shaft for head in heads]))
        thicker = np.exp(logs[logs > math.log(LEAST_PEN_RATIO * thin)])
        if len(thicker) < 0.1 * len(logs):
            return Pens(thin, thin)
        return Pens(min(float(np.quantile(thicker, 0.4)), 2.5 * thin), thin)
    counts = np.arange(1, len(logs))
    below = logs.cumsum()[:-1] / counts
    above = (logs.sum() - below * counts) / counts[::-1]
    cut = int((counts * counts[::-1] * (above - below) ** 2).argmax()) + 1
    thin, thick = math.exp(np.median(logs[:cut])), math.exp(np.median(logs[cut:]))
    usual = math.exp(np.median(logs))
    return (
        Pens(thick, thin)
        if thick > LEAST_PEN_RATIO * thin and cut < 0.7 * len(logs)
        else Pens(usual, usual)
    )
