"""Strokes that a view has evidently lost, though a solid without them would have fewer faults."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from .....geometry.arrays import Floats, norm
from .....model.drawing import Drawing, View
from .....model.stroke import Stroke
from .....model.tolerances import SMOOTH
from .....strokes.index import StrokeIndex
from ..extruded import is_circle
from .strokes import MOST_ENDS, is_new

_MIN_BOLT_HOLES = 6  # a smaller pattern may well be meant to lack one


def completions(lookup: StrokeIndex, drawing: Drawing) -> tuple[Stroke, ...]:
    """The circles that complete a view's patterns, and the lines that close its open boxes."""
    return (*_lost_circles(lookup.view, drawing), *_closing_lines(lookup))


def _closing_lines(lookup: StrokeIndex) -> Iterator[Stroke]:
    """Lines along an axis that join the loose ends of two neighbouring parallel strokes."""
    loose = np.flatnonzero(lookup.loose)
    points, leaving = lookup.ends
    for a, b in itertools.combinations(loose if len(loose) <= MOST_ENDS else (), 2):
        chord, styles = points[b] - points[a], {lookup.strokes[end // 2].hidden for end in (a, b)}
        length = float(np.linalg.norm(chord))
        level = np.abs(chord).min() <= lookup.reach < length
        square = np.abs(leaving[[a, b]] @ chord).max() < SMOOTH * length
        offsets = np.abs(points[loose] - points[a] - chord / 2)
        neighbours = (offsets < np.abs(chord) / 2 + lookup.reach).all(1).sum() == 2
        if level and square and neighbours and leaving[a] @ leaving[b] > 0:
            line = Stroke.line(points[a], points[b], True in styles)
            if len(styles) == 1 and is_new(lookup, line):
                yield line


def _lost_circles(view: View, drawing: Drawing) -> Iterator[Stroke]:
    """The undrawn circles whose three mirror images are drawn, given one more sign.

    That is a concentric circle that most of the images have too, or a bolt circle with this gap.
    """
    reach, middle = drawing.tolerances.vague + drawing.tolerance, drawing.size[view.across] / 2
    circles = [stroke for stroke in view.strokes if is_circle(stroke)]
    arcs = np.reshape([(*(s.centre - middle), s.radius) for s in view.strokes if s.sweep], (-1, 3))

    def radii_at(centre: Floats) -> Floats:
        return arcs[np.abs(arcs[:, :2] - centre).max(1) < reach, 2]

    def is_drawn(centre: Floats, radius: float) -> bool:
        return bool((np.abs(radii_at(centre) - radius) < reach).any())

    for circle in circles:
        opposite, radius = circle.centre - middle, circle.radius
        centre, images = -opposite, opposite * [(1, 1), (1, -1), (-1, 1)]
        if is_drawn(centre, radius) or not all(is_drawn(image, radius) for image in images):
            continue
        mated = any(sum(is_drawn(each, mate) for each in images) > 1 for mate in radii_at(centre))
        if mated or _closes_ring(centre, arcs[np.abs(arcs[:, 2] - radius) < reach, :2], reach):
            yield Stroke.arc(centre + middle, radius, hidden=circle.hidden)


def _closes_ring(centre: Floats, others: Floats, reach: float) -> bool:
    """Whether a point and some of (n, 2) others are evenly spaced round the origin."""
    ring = others[np.abs(norm(others) - np.linalg.norm(centre)) < reach] @ (1, 1j)
    turns = np.exp(1j * math.tau * np.arange(1, len(ring) + 1) / (len(ring) + 1))
    places = centre @ (1, 1j) * turns
    return (
        len(ring) + 1 >= _MIN_BOLT_HOLES and np.abs(places[:, None] - ring).min(1).max() < 2 * reach
    )
