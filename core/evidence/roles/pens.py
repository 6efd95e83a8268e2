"""A sheet's pens: learnt from the strokes whose role is sure, and applied to the rest."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...geometry.arrays import Bools, distinct_rows
from .frames import LETTER
from .state import AnnotationState

THICKER = 1.3  # times the annotation's pen: the standards ask for twice, programs give 1.4
OUTLINE_SHARE = (
    0.3  # of the solid lines, at least, are drawn with the outlines' pen or a thicker one
)
LEAST_SHARE = 0.04  # the same, where the dimensions show which pen the annotation has


def learn_pens(shafts: Sequence[int], state: AnnotationState) -> Bools:
    """Mark the strokes in the outlines' pen, and give those in the annotation's pens.

    `shafts` are the strokes that carry arrowheads. Where one pen draws all, there are neither.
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
        thinner = widths[order[total >= OUTLINE_SHARE * total[-1]][0]] / THICKER
        return drawn & (widths > 0) & (widths < thinner)
    steps = np.round(50 * np.log(widths + 1e-9)).astype(int)
    first, pens = distinct_rows(steps, colours)
    notes = np.bincount(pens[list(shafts)], minlength=len(first)).argmax()
    width, colour = widths[first], colours[first]
    lengths = np.bincount(pens[long], state.lengths[long], len(first))
    thicker = width > THICKER * width[notes]
    apart = thicker | ((colour != colour[notes]) & (width >= width[notes]))
    for others in (thicker, apart):
        if (lengths * others).sum() > LEAST_SHARE * lengths.sum():
            main = (lengths * others).argmax()
            state.outline = pens == main
            thin = (widths > 0) & (widths < width[main] / THICKER)
            return drawn & (thin | (pens == notes))
    return none
