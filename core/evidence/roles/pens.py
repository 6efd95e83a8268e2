"""Learn which pens (width and colour) draw outlines, and which draw annotation."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...geometry.arrays import Bools, distinct_rows
from .frames import LETTER
from .state import AnnotationState

THICK_PEN_RATIO = 1.3  # outline over annotation: the standards ask for 2, programs give 1.4
OUTLINE_SHARE = 0.3  # the least share of solid lines in the outlines' pen or a thicker one
LEAST_SHARE = 0.04  # the same, where the dimensions show which pen the annotation has


def learn_pens(shafts: Sequence[int], state: AnnotationState) -> Bools:
    """Set `state.outline`, and return which strokes are in the annotation's pens.

    `shafts` are the strokes that carry arrowheads. If one pen draws all, neither has any strokes.
    """
    sheet, drawn = state.sheet, state.kept & state.solid
    widths = sheet.widths
    colours = np.zeros(len(widths), int) if sheet.colours is None else sheet.colours
    long = drawn & (np.ptp(state.boxes, axis=1).max(1) > LETTER * state.diagonal / 3)
    none = np.zeros_like(drawn)
    if not long.any():
        return none
    if not len(shafts):
        order = np.flatnonzero(long)[np.argsort(-widths[long])]
        total = state.lengths[order].cumsum()
        thinner = widths[order[total >= OUTLINE_SHARE * total[-1]][0]] / THICK_PEN_RATIO
        return drawn & (widths > 0) & (widths < thinner)
    steps = np.round(50 * np.log(widths + 1e-9)).astype(int)
    first, pens = distinct_rows(steps, colours)
    notes = np.bincount(pens[list(shafts)], minlength=len(first)).argmax()
    width, colour = widths[first], colours[first]
    lengths = np.bincount(pens[long], state.lengths[long], len(first))
    thicker = width > THICK_PEN_RATIO * width[notes]
    apart = thicker | ((colour != colour[notes]) & (width >= width[notes]))
    for others in (thicker, apart):
        if (lengths * others).sum() > LEAST_SHARE * lengths.sum():
            main = (lengths * others).argmax()
            state.outline = pens == main
            thin = (widths > 0) & (widths < width[main] / THICK_PEN_RATIO)
            return drawn & (thin | (pens == notes))
    return none
