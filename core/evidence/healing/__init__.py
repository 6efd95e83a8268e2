"""Heal views as they were drawn into a consistent drawing: refit, snap and join the strokes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...errors import LayoutError
from ...geometry.arrays import Floats
from ...model.clock import Clock
from ...model.drawing import Drawing, View
from ...model.tolerances import EXACT
from ...read.builder import check_numbers
from ...settings import Settings
from ...strokes.fitting import corners_of
from ...strokes.maps import moved_view
from ...strokes.measures import boxes_of, ends_of
from .bends import Gauge
from .join import join
from .noise import Noise, estimate_noise, skew_of
from .refit import refit
from .snap import snap
from .stated import stated_values

COARSEST = 0.01  # of the diagonal: a wider tolerance joins a part's features, and changes its size


def heal(
    views: Sequence[View],
    settings: Settings,
    clock: Clock | None = None,
    rounding: float = 0.0,
    depth: float = 0.0,
    worst: float = np.inf,
    figure_unit: float = 0.0,
) -> Drawing:
    """Heal the views in the part's coordinates, and move them to the origin.

    `rounding` is the step in mm to which the coordinates are known to have been rounded. `depth` is
    the part's extent along the views, if they all look along one axis. `worst` limits the estimated
    noise. Views traced from a picture give `figure_unit`, the mm in a unit of their dimensions, and
    are fitted to those dimensions.
    """
    clock = clock or Clock()
    views = _usable(views, depth)
    check_numbers(np.vstack([stroke.points for view in views for stroke in view.strokes]))
    diagonal = float(np.linalg.norm(np.ptp(_extent(views, depth), axis=0)))
    if given := min(settings.tolerance, COARSEST * diagonal):
        noise = Noise(given, given, traced=bool(figure_unit))
    else:
        noise = estimate_noise(views, diagonal, rounding)
        noise = Noise(min(noise.across, worst), min(noise.along, 2 * worst), bool(figure_unit))
    tolerance = EXACT * diagonal
    edges = [_edges(view, max(tolerance, noise.across)) for view in views]
    for index, view in enumerate(views):
        others = [own for own in edges if own is not edges[index]]
        u, v = (np.sort(np.concatenate([[], *(own[k] for own in others)])) for k in view.across)
        strokes = refit(view.strokes, Gauge(diagonal, noise.across, (u, v)), clock)
        views[index] = replace(view, strokes=tuple(strokes))
    if noise.along:  # so that the pieces of one line are not snapped apart
        views = _joined(views, max(tolerance, noise.across / 2), noise.along)
    stated = stated_values(views, figure_unit, noise.across) if figure_unit else []
    views = snap(_usable(views, depth), noise, tolerance, clock, stated)
    views = _usable(_joined(views, tolerance, 2 * tolerance), depth)
    low, high = _extent(views, depth)
    views = [moved_view(view, np.c_[np.eye(2), -low[view.across]]) for view in views]
    notes = (f"Coordinates within {noise.along:.2g} mm were made to agree.",) if noise.along else ()
    tolerance = max(EXACT * float(np.linalg.norm(high - low)), given, skew_of(views))
    return Drawing(tuple(views), high - low, tolerance, notes=notes, noise=noise.along)


def _usable(views: Sequence[View], depth: float) -> list[View]:
    """The views that have strokes, which must look along two axes unless the depth is known."""
    kept = []
    for view in views:
        strokes = tuple(s for s in view.strokes if len(s.points) > 1 and _has_length(s.points))
        if strokes:
            kept.append(replace(view, strokes=strokes))
    if len({view.axis for view in kept}) < (1 if depth else 2):
        raise LayoutError(
            "The views do not show the part from two directions. Add a view at right angles to "
            "the others, or lower the tolerance if you have set one."
        )
    return kept


def _has_length(points: Floats) -> bool:
    return points[0].tolist() != points[1].tolist() or bool((points != points[0]).any())


def _joined(views: Sequence[View], tolerance: float, gap: float) -> list[View]:
    return [replace(view, strokes=tuple(join(view.strokes, tolerance, gap))) for view in views]


def _edges(view: View, reach: float) -> list[Floats]:
    """For each axis, the coordinates of the view's straight edges that are perpendicular to it."""
    ends = [ends_of([stroke for stroke in view.strokes if stroke.kind == "line"])]
    for stroke in view.strokes:
        if stroke.kind == "curve" and len(corners_of(stroke.points)):
            ends.append(np.stack([stroke.points[:-1], stroke.points[1:]], axis=1))
    lines = np.vstack(ends)
    spans = np.abs(lines[:, 1] - lines[:, 0])
    found = [np.empty(0)] * 3
    for k, axis in enumerate(view.across):
        found[axis] = lines[(spans[:, k] <= reach) & (spans[:, 1 - k] > reach), 0, k]
    return found


def _extent(views: Sequence[View], depth: float) -> Floats:
    """(2, 3) the part's box. A rough stroke that overshoots an exact one does not widen it."""
    rows: list[list[Floats]] = [[], [], []]
    for view in views:
        boxes, slacks = boxes_of(view.strokes), np.array([s.slack for s in view.strokes])
        for k, axis in enumerate(view.across):
            rows[axis].append(np.c_[-boxes[:, 0, k], boxes[:, 1, k], slacks])
    box = np.zeros((2, 3))
    for axis, parts in enumerate(rows):
        table = np.vstack(parts or [np.array([0.0, depth, 0.0])])
        slacks = table[:, 2]
        for end, sign in enumerate((-1, 1)):
            reached = table[:, end]
            exact = reached[slacks == 0].max(initial=-np.inf)
            box[end, axis] = sign * (exact if exact >= (reached - slacks).max() else reached.max())
    return box
