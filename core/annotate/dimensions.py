"""Dimensions that were saved as loose arrowheads and figures."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..geometry.arrays import dot, unit
from ..model.sheet import Dimension, Label
from ..read.figures import prefix_of, stated_length
from .arrows import IN_LINE, Arrow

MOST_ARROWS = 1000  # that are paired up, and as many figures
PARALLEL = 0.05  # radians between a figure and its dimension line
MOST_PAIRS = 3  # of arrowheads that one figure is tried with


def measured_dimensions(arrows: Sequence[Arrow], labels: Sequence[Label]) -> list[list[Dimension]]:
    """For each figure, the opposed arrowheads that it may belong to, the likeliest first.

    Only the scale can tell, where dimensions stand in a chain or close together.
    """
    arrows = arrows[:MOST_ARROWS]
    figures = [(label, length) for label in labels if (length := stated_length(label.text))]
    if len(arrows) < 2 or not figures:
        return []
    tips, headings = np.array([a.tip for a in arrows]), np.array([a.heading for a in arrows])
    size = float(np.median([arrow.length for arrow in arrows]))
    a, b = np.nonzero(np.triu(headings @ headings.T < -IN_LINE))
    steps = tips[b] - tips[a]
    spans = np.linalg.norm(steps, axis=1)
    across = np.abs(dot(steps, headings[a, ::-1] * (-1, 1)))
    in_line = (spans > size / 20) & (across < size / 20 + spans / 50)
    a, b, spans, ways = a[in_line], b[in_line], spans[in_line], unit(steps[in_line])
    found = []
    for label, stated in figures[:MOST_ARROWS] if len(a) else ():
        offsets = label.point - (tips[a] + tips[b]) / 2
        along, aside = np.abs(dot(offsets, ways)), np.abs(dot(offsets, ways[:, ::-1] * (-1, 1)))
        parallel = np.abs(ways @ (-np.sin(label.angle), np.cos(label.angle))) < PARALLEL
        room = 2.5 * max(label.height, size) + ~parallel * label.width / 2
        close = np.flatnonzero((aside < room) & (along < spans / 2 + 8 * size + label.width))
        order = close[np.argsort((3 * aside + along + 2 * size * ~parallel)[close])][:MOST_PAIRS]
        prefix = prefix_of(label.text)
        if len(order):
            found.append(
                [
                    Dimension(float(spans[k]), stated, tips[[a[k], b[k]]], prefix, label.text)
                    for k in order
                ]
            )
    return found
