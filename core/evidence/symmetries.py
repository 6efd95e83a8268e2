"""The mirror planes and the turns about which a drawn part may be symmetric."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from ..geometry.arrays import Floats, distinct_rows
from ..model.drawing import Drawing, View

_FOLDS = (3, 4, 5, 6)  # equal features round an axis. Any more are mirror images too, as a rule


def possible_symmetries(drawing: Drawing) -> Floats:
    """(n, 3, 4) maps that keep the middle of the part's box, or the centre of a view's widest arc.

    The mirrors in the box's own middle planes come first.
    """
    middle = drawing.size / 2
    signs = sorted(product((1.0, -1.0), repeat=3), key=lambda own: -sum(own))[1:]
    found = [(np.diag(own), middle) for own in signs]
    for view in drawing.views:
        centre = middle.copy()
        if arcs := [stroke for stroke in view.strokes if stroke.sweep > math.pi / 2]:
            centre[view.across] = max(arcs, key=lambda arc: arc.radius).centre
        found += product(_turns_in(view), (middle, centre))
    poses = np.array([np.c_[turn, centre - turn @ centre] for turn, centre in found])
    keys = np.round(poses / (1e-3, 1e-3, 1e-3, drawing.reach)).astype(int)
    return poses[distinct_rows(keys.reshape(len(poses), -1))[0]]


def _turns_in(view: View) -> Iterator[Floats]:
    """The (3, 3) mirrors at every 45° of a view, and the turns by one pitch of a bolt circle."""
    mirrors = ((quarter * math.pi / 2, -1) for quarter in range(4))
    turns = ((sense * math.tau / count, 1) for count in _FOLDS for sense in (1, -1))
    for angle, hand in (*mirrors, *turns):
        cosine, sine, turn = round(math.cos(angle), 15), round(math.sin(angle), 15), np.eye(3)
        turn[np.ix_(view.across, view.across)] = (cosine, -hand * sine), (sine, hand * cosine)
        yield turn
