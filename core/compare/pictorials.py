"""From where a pictorial view may show a solid: the poses in which their outlines agree."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product

import numpy as np

from ..evidence.tracing import TracedView, Tracing
from ..geometry.arrays import Floats, cross, groups, norm
from ..model.drawing import Drawing, View
from ..model.stroke import Stroke
from ..model.tolerances import SMOOTH

_ISOMETRIC = np.radians([30.0, 90.0, 150.0])  # the directions of the three axes on the sheet
_MOST_DIRECTIONS = 5  # of lines that may run along an axis, the longest first
_OUTLINE_ERROR = 0.012  # of the pictorial's width
_MOST_POSES = 16  # as many as a square plate has
_TURNS = np.arange(24) * np.pi / 12
_COMPASS = np.array([np.cos(_TURNS), np.sin(_TURNS)])
_SWAPS = np.array(
    [np.eye(3)[list(p)] * s for p in permutations(range(3)) for s in product((1, -1), repeat=3)]
)


def posed(strokes: Sequence[Stroke], corners: Floats) -> tuple[TracedView, list[Floats]] | None:
    """A pictorial at the part's scale, as a top view, and the (3, 4) maps of a solid into it.

    The solid is given by the (n, 3) corners of its hull. None if no pose fits.
    """
    points = np.vstack([stroke.points for stroke in strokes])
    low, drawn = points.min(0), (points @ _COMPASS).max(0)
    cameras = np.concatenate([camera @ _SWAPS for camera in _cameras(strokes)])
    # How far an outline reaches in each direction is linear in its scale and its place.
    reaches = (corners @ (cameras.transpose(0, 2, 1) @ _COMPASS)).max(1)
    terms = np.dstack([reaches, np.broadcast_to(_COMPASS.T, (*reaches.shape, 2))])
    fits = np.linalg.pinv(terms) @ drawn
    errors = np.abs((terms @ fits[..., None])[..., 0] - drawn).max(1) / np.ptp(points, axis=0).max()
    order = np.argsort(errors.round(4), kind="stable")[:_MOST_POSES]
    order = order[errors[order] < min(_OUTLINE_ERROR, errors.min() + _OUTLINE_ERROR / 3)]
    if not len(order) or (scale := fits[order[0], 0]) <= 0:
        return None
    maps = [
        np.c_[np.vstack([camera, cross(*camera)]) * fit[0], np.r_[fit[1:] - low, 0]] / scale
        for camera, fit in zip(cameras[order], fits[order])
    ]
    own = (Stroke.curve((s.points - low) / scale, s.hidden) for s in strokes)
    size = np.ptp(points, axis=0) / scale
    drawing = Drawing((View.standard("top", own),), np.r_[size, size.max()], 0.0)
    return Tracing(drawing).views[0], maps


def _cameras(strokes: Sequence[Stroke]) -> Iterator[Floats]:
    """The (2, 3) isometric projection, and each other one whose axes run along drawn lines."""
    steps = np.reshape([s.points[1] - s.points[0] for s in strokes if s.kind == "line"], (-1, 2))
    angles = (np.arctan2(steps[:, 1], steps[:, 0]) + SMOOTH) % np.pi - SMOOTH
    order = np.argsort(angles)
    angles, lengths = angles[order], norm(steps)[order]
    alike = [own for _, own in groups(np.cumsum(np.diff(angles, prepend=0) > SMOOTH / 4))]
    alike.sort(key=lambda own: -lengths[own].sum())
    common = sorted(angles[own[lengths[own].argmax()]] for own in alike[:_MOST_DIRECTIONS])
    triples = map(np.array, combinations(common, 3))
    others = (t for t in triples if np.abs(t - _ISOMETRIC).max() > SMOOTH / 4)
    for three in (_ISOMETRIC, *others):
        x, y = np.cos(three), np.sin(three)
        # The foreshortening of each axis follows from the rows being square and of length one.
        squares = np.linalg.lstsq([x * x, y * y, x * y], [1, 1, 0], rcond=None)[0]
        if (squares > 0).all():
            yield np.array([x, y]) * np.sqrt(squares)
