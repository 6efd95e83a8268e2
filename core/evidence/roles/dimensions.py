"""Rebuild dimensions that were saved as loose arrowheads and figures (their numbers)."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...geometry.arrays import Floats, dot, unit
from ...geometry.profiles import left_of
from ...model.sheet import Dimension, Label
from ...notation.lengths import Length, read_length
from .arrows import IN_LINE, Arrow

MOST_ARROWS = 1000  # also the most figures
TEXT_ANGLE = 0.05  # radians between a figure and its dimension line
RIVAL_MARGIN = 10  # arrowhead lengths: a figure nearer by this much takes a pair for itself
MOST_OFF_CENTRE = 0.1  # of a dimension line's length, from its middle to its figure
MOST_PAIRS = 3  # of arrowheads that one figure is tried with


def measured_dimensions(
    arrows: Sequence[Arrow], labels: Sequence[Label], lines: Floats
) -> tuple[list[list[Dimension]], list[Dimension]]:
    """For each figure, the lengths that it may state, the likeliest first; and the unsure ones.

    Where dimensions are chained or close together, only the sheet's scale can decide. A length
    between two of the (n, 2, 2) annotation `lines` needs no arrowheads, but is unsure without any.
    """
    figures = [(x, length) for x in labels if (length := read_length(x.text))][:MOST_ARROWS]
    arrowed = _between_arrows(arrows, figures)
    unsure: list[Dimension] = []
    for label, length in figures if len(lines) else ():
        if (ends := _between_lines(label, lines)) is not None:
            each = Dimension(math.dist(*ends), length.figure.value, ends, length.prefix, label.text)
            arrowed.get(label, unsure).append(each)
    return list(arrowed.values()), unsure


def _between_lines(label: Label, lines: Floats) -> Floats | None:
    """(2, 2) where the line under a figure is crossed on its two sides, by lines that end there."""
    frame = np.array([(np.cos(label.angle), np.sin(label.angle))] * 2)
    frame[1] = left_of(frame[0])
    low, high = np.sort((lines - label.point) @ frame.T / label.height, axis=1).transpose(1, 2, 0)
    flat, steep = (high - low)[::-1] < TEXT_ANGLE * (high - low)
    under = flat & (low[0] < 0) & (high[0] > 0) & (high[1] < 0) & (low[1] > -2)
    level = low[1, under].max(initial=-np.inf)
    overrun = np.minimum(level - low[1], high[1] - level)
    places = low[0, steep & (overrun > 0) & (overrun < 2)]
    if not places.min(initial=0) < 0 < places.max(initial=0):
        return None
    ends = np.array([(places[places < 0].max(), level), (places[places > 0].min(), level)])
    return label.point + label.height * ends @ frame


def _between_arrows(
    arrows: Sequence[Arrow], figures: Sequence[tuple[Label, Length]]
) -> dict[Label, list[Dimension]]:
    """For each figure, the opposed arrowheads that it may belong to."""
    arrows = arrows[:MOST_ARROWS]
    if len(arrows) < 2 or not figures:
        return {}
    tips, headings = np.array([a.tip for a in arrows]), np.array([a.heading for a in arrows])
    size = float(np.median([arrow.length for arrow in arrows]))
    a, b = np.nonzero(np.triu(headings @ headings.T < -IN_LINE))
    steps = tips[b] - tips[a]
    spans = np.linalg.norm(steps, axis=1)
    across = np.abs(dot(steps, headings[a, ::-1] * (-1, 1)))
    in_line = (spans > size / 20) & (across < size / 20 + spans / 50)
    for k in np.flatnonzero(in_line).tolist():  # no dimension line runs on through an arrowhead
        way = steps[k] / spans[k]
        along, aside = np.array([way, way[::-1] * (-1, 1)]) @ (tips - tips[a[k]]).T
        between = (along > size / 2) & (along < spans[k] - size / 2) & (np.abs(aside) < size / 20)
        in_line[k] = not between.any()
    a, b, spans, ways = a[in_line], b[in_line], spans[in_line], unit(steps[in_line])
    options = []
    for label, length in figures if len(a) else ():
        offsets = label.point - (tips[a] + tips[b]) / 2
        along, aside = np.abs(dot(offsets, ways)), np.abs(dot(offsets, ways[:, ::-1] * (-1, 1)))
        parallel = np.abs(ways @ (-np.sin(label.angle), np.cos(label.angle))) < TEXT_ANGLE
        room = 2.5 * max(label.height, size) + ~parallel * label.width / 2
        close = np.flatnonzero((aside < room) & (along < spans / 2 + 8 * size + label.width))
        options.append((label, length, close, (3 * aside + along + 2 * size * ~parallel)[close]))
    least = np.full(len(a), np.inf)
    for _, _, close, costs in options:
        least[close] = np.minimum(least[close], costs)
    found: dict[Label, list[Dimension]] = {}
    places = np.array([label.point for label, _ in figures])
    for label, length, close, costs in options:
        # A figure whose own arrowheads were not found must not take those of another
        free = costs < 2 * least[close] + RIVAL_MARGIN * size
        order = close[free][np.argsort(costs[free])][:MOST_PAIRS]
        ends = np.stack([tips[a[order]], tips[b[order]]], axis=1)
        tied = [not k and _is_tied(label, pair, places) for k, pair in enumerate(ends)]
        figure, prefix = length.figure.value, length.prefix
        readings = [
            Dimension(float(spans[k]), figure, tips[[a[k], b[k]]], prefix, label.text, bool(own))
            for k, own in zip(order, tied)
        ]
        found |= {label: readings} if readings else {}
    return found


def _is_tied(label: Label, ends: Floats, places: Floats) -> bool:
    """Whether a figure is centred on a dimension line, and is the only one on it.

    `places` are the (n, 2) middles of all figures. In a chain with dots, several share a line.
    """
    span = float(np.linalg.norm(ends[1] - ends[0]))
    frame = np.array([unit(ends[1] - ends[0]), left_of(unit(ends[1] - ends[0]))])
    own, others = frame @ (label.point - ends.mean(0)), (places - ends.mean(0)) @ frame.T
    sharing = (np.abs(others[:, 0]) < span / 2) & (np.abs(others[:, 1] - own[1]) < label.height)
    centred = abs(own[0]) < MOST_OFF_CENTRE * span and abs(own[1]) < 2 * label.height
    return bool(centred and sharing.sum() == 1 and span > label.width and not label.recognised)
