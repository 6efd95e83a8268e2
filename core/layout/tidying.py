"""From views as they were drawn to a consistent drawing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..clock import Clock
from ..drawing import Drawing, View
from ..geometry.arrays import Floats
from ..settings import Settings
from .join import join
from .refit import refit
from .strokes import EXACT, box_around, boxes_of, composed, inverse, moved


def tidy(views: Sequence[View], settings: Settings, clock: Clock | None = None) -> Drawing:
    """Refit, snap and join strokes in the part's coordinates, and move them to the origin."""
    diagonal = float(np.linalg.norm(np.ptp(_extent(views), axis=0)))
    tolerance = settings.tolerance or EXACT * diagonal
    views = [
        replace(
            v, strokes=tuple(join([p for s in v.strokes for p in refit(s, diagonal)], tolerance))
        )
        for v in views
    ]
    low, high = _extent(views)
    views = [moved_view(view, np.c_[np.eye(2), -low[view.across]]) for view in views]
    return Drawing(tuple(views), high - low, tolerance)


def moved_view(view: View, affine: Floats) -> View:
    """The view under a (2, 3) map, still leading back to the same place in the file."""
    strokes = tuple(moved(stroke, affine) for stroke in view.strokes)
    return View(view.name, strokes, composed(view.to_file, inverse(affine)))


def _extent(views: Sequence[View]) -> Floats:
    box = np.array([[np.inf] * 3, [-np.inf] * 3])
    for view in views:
        low, high = box_around(boxes_of(view.strokes))
        box[0, view.across] = np.minimum(box[0, view.across], low)
        box[1, view.across] = np.maximum(box[1, view.across], high)
    return box
