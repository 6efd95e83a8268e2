"""Points where the non-grid surfaces (candidates) cross the grid or each other, or turn away."""

from __future__ import annotations

import numpy as np

from .....errors import TooComplex
from .....geometry.arrays import Bools, Floats, Ints, all_of, distinct_rows, dot, norm, runs, unit
from .....geometry.probes import MIDDLE
from .....geometry.sweeps import is_edge_on
from ...surfaces import ProposedSurface
from ..arrangement import Arrangement

_NEWTON_STEPS = 7
_CONVERGED = 0.05  # tolerances from the surface at which Newton's method stops
_MOST_CROSSINGS = 2_000_000
_SEED_BUDGET = 2000  # starting points of one kind, beyond which a box gets only the fewest
# A low-discrepancy sequence in the unit cube. It starts near, but not at, the middle.
_SPREAD = (MIDDLE + np.arange(64)[:, None] * np.array([0.8192, 0.6710, 0.5497])) % 0.94 + 0.03


def _seeds(low: Floats, high: Floats, counts: Ints) -> tuple[Ints, Floats]:
    """Points spread over (n, 3) boxes, as (which box, point)."""
    which, index = runs(np.zeros_like(counts), counts * all_of(high >= low))
    return which, low.take(which, 0) + _SPREAD.take(index, 0) * (high - low).take(which, 0)


def _within(arrangement: Arrangement, surfaces: Ints, boxes: Ints) -> tuple[Floats, Floats]:
    """The part of each box in which its surface was proposed, or all of it if that is nothing."""
    low, high = arrangement.corners_of(boxes)
    bounds = arrangement.bounds[surfaces]
    inner_low, inner_high = np.maximum(low, bounds[:, 0]), np.minimum(high, bounds[:, 1])
    some = inner_high > inner_low
    return np.where(some, inner_low, low), np.where(some, inner_high, high)


def _inside(points: Floats, low: Floats, high: Floats, margin: float) -> Bools:
    return all_of((points >= low - margin) & (points <= high + margin))


def on_grid_planes(arrangement: Arrangement) -> Floats:
    """(n, 3) points at which candidates cross the walls of the boxes that they act in."""
    boxes, surfaces = arrangement.acting_box, arrangement.acting_surface
    pair = np.tile(np.arange(len(boxes)), 6)
    axis, upper = np.divmod(np.repeat(np.arange(6), len(boxes)), 2)
    walls = boxes[pair] + upper * arrangement.strides[axis]
    first, wall = distinct_rows(walls, axis, surfaces[pair])
    surface_count = np.zeros(len(first), int)
    np.maximum.at(surface_count, wall, arrangement.surface_count[boxes[pair]])
    pair, axis, upper = pair[first], axis[first], upper[first]
    outer_low, outer_high = (corner.take(pair, 0) for corner in arrangement.corners_of(boxes))
    low, high = (corner.take(pair, 0) for corner in _within(arrangement, surfaces, boxes))
    every = np.arange(len(pair))
    level = np.where(upper, outer_high[every, axis], outer_low[every, axis])
    low[every, axis] = high[every, axis] = level
    plenty = np.clip(_SEED_BUDGET // max(surface_count.sum(), 1), 1, 4)
    counts = np.minimum(plenty * (2 * surface_count - 1), 24 if plenty > 1 else 1)
    which, points = _seeds(low, high, counts)
    own, extent = surfaces[pair[which]], (high - low).take(which, 0)
    settled = np.zeros(len(points), bool)
    active = np.arange(len(points))
    for _ in range(_NEWTON_STEPS):
        distances, normals = arrangement.measure(own[active], points.take(active, 0))
        settled[active] = np.abs(distances) < _CONVERGED * arrangement.tolerance
        # Head for the wall's corner: that way the first seed finds every curve that crosses it.
        way = np.clip(normals * 50, -1, 1) * extent.take(active, 0)
        slope = dot(way, normals)
        go = ~settled[active] & (np.abs(distances) < 1.5 * slope)
        if not len(active := active[go]):
            break
        steps = (distances[go] / slope[go])[:, None] * way.compress(go, 0)
        points[active] = points.take(active, 0) - steps
    outer = outer_low.take(which, 0), outer_high.take(which, 0)
    inside = _inside(points, *outer, arrangement.tolerance)
    return points.compress(settled & inside, 0)


def between_candidates(arrangement: Arrangement) -> Floats:
    """(n, 3) points at which two candidates cross."""
    boxes, surfaces = arrangement.acting_box, arrangement.acting_surface
    after = np.searchsorted(boxes, boxes, "right") - np.arange(len(boxes)) - 1
    if after.sum() > _MOST_CROSSINGS:
        raise TooComplex("Too many of the drawing's surfaces may cross each other.")
    if not after.any():
        return np.zeros((0, 3))
    a, b = runs(np.arange(len(boxes)) + 1, after)
    low, high = _within(arrangement, surfaces, boxes)
    plenty = np.clip(_SEED_BUDGET // max(len(a), 1), 1, 32)
    low, high = np.maximum(low[a], low[b]), np.minimum(high[a], high[b])
    which, seeds = _seeds(low, high, np.full(len(a), plenty))
    a, b = a[which], b[which]
    low, high = (corner.take(a, 0) for corner in arrangement.corners_of(boxes))
    points, found = meet(arrangement, surfaces[a], surfaces[b], seeds, high - low)
    return points[found & _inside(points, low, high, arrangement.tolerance)]


def on_silhouettes(arrangement: Arrangement, axes: list[int]) -> list[Floats]:
    """For each of some axes, (n, 3) points at which curved candidates turn away from its view."""
    shown = np.array([[_turns_away(c, k) for c in arrangement.candidates] for k in axes], bool)
    view, pair = np.nonzero(shown[:, arrangement.acting_surface])
    boxes, surfaces = arrangement.acting_box[pair], arrangement.acting_surface[pair]
    whole = np.array([c.lone for c in arrangement.candidates], bool)[surfaces]
    counts = np.where(whole, 4, np.clip(_SEED_BUDGET // 4 // np.bincount(view)[view], 1, 4))
    which, seeds = _seeds(*_within(arrangement, surfaces, boxes), counts)
    low, high = (corner.take(which, 0) for corner in arrangement.corners_of(boxes))
    view = view[which]
    reach = norm(high - low)
    points, found = graze(arrangement, surfaces[which], seeds, np.take(axes, view), reach)
    found &= _inside(points, low, high, arrangement.tolerance)
    return [points.compress(found & (view == k), 0) for k in range(len(axes))]


def _turns_away(candidate: ProposedSurface, axis: int) -> bool:
    surface = candidate.surface
    return not (candidate.separator or is_edge_on(surface, axis) or surface.kind == "plane")


def meet(
    arrangement: Arrangement, first: Ints, second: Ints, seeds: Floats, extent: Floats
) -> tuple[Floats, Bools]:
    """Move each seed onto two surfaces, by about its (3,) extent at most. Says which arrived."""
    points, found = seeds.copy(), np.zeros(len(seeds), bool)
    active = np.arange(len(seeds))
    for _ in range(_NEWTON_STEPS):
        both = np.append(first[active], second[active])
        distances, normals = arrangement.measure(both, np.tile(points.take(active, 0), (2, 1)))
        (d, e), (m, n) = distances.reshape(2, -1), normals.reshape(2, -1, 3)
        arrived = np.maximum(np.abs(d), np.abs(e)) < _CONVERGED * arrangement.tolerance
        found[active] = arrived & (np.abs(dot(m, n)) < 1 - 1e-4)
        m, n = m * extent.take(active, 0), n * extent.take(active, 0)
        mm, mn, nn = dot(m, m), dot(m, n), dot(n, n)
        determinant = np.maximum(mm * nn - mn**2, 1e-12 * mm * nn + 1e-300)
        step = (d * nn - e * mn)[:, None] * m + (e * mm - d * mn)[:, None] * n
        step /= determinant[:, None]
        go = ~arrived & all_of(np.abs(step) < 1.5) & (determinant > 2e-12 * mm * nn)
        if not len(active := active[go]):
            break
        points[active] -= step[go] * extent.take(active, 0)
    return points, found


def graze(
    arrangement: Arrangement, surfaces: Ints, seeds: Floats, axes: Ints, reach: Floats
) -> tuple[Floats, Bools]:
    """Move each seed onto its silhouette along its axis, by about `reach`. Says which arrived."""
    points, found = seeds.copy(), np.zeros(len(seeds), bool)
    active = np.arange(len(seeds))
    for _ in range(_NEWTON_STEPS):
        some, sight = points.take(active, 0), np.eye(3).take(axes[active], 0)
        distances, normals = arrangement.measure(surfaces[active], some)
        points[active] = some = some - distances[:, None] * normals
        tilt = dot(normals, sight)
        found[active] = (np.abs(tilt) < 1e-5) & (np.abs(distances) < arrangement.tolerance)
        if not len(left := np.flatnonzero(~found[active])):
            break
        active, tilt, some = active[left], tilt[left], some.take(left, 0)
        tangents = unit(sight.take(left, 0) - tilt[:, None] * normals.take(left, 0))
        curvature = arrangement.curvatures(surfaces[active], some, tangents)
        turn = np.clip(tilt / np.sqrt(np.maximum(1 - tilt**2, 1e-12)), -2, 2)
        go = np.abs(turn) < 2 * reach[active] * np.abs(curvature)
        if not len(active := active[go]):
            break
        steps = (turn[go] / curvature[go])[:, None] * tangents.compress(go, 0)
        points[active] = some.compress(go, 0) - steps
    return points, found
