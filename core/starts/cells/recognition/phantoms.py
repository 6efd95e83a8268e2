"""Remove a solid's phantoms: pockets that no face bounds.

A pocket whose walls were never sampled takes the state of some distant cell. The search knew
nothing of it, and no step can isolate it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import compress

import numpy as np

from ....geometry.arrays import Bools, Floats, Ints, distinct_rows, groups
from ....geometry.boxes import bounds_of, in_box, padded
from ....geometry.surface_table import SPLINE_COST
from ....geometry.sweeps import Surface
from ....model.solid import Solid

_TEST_SAMPLES, _FULL_SAMPLES = 2500, 14_000  # to tell if there is a phantom, and to find all
_MOST_DISTANCES = 4_000_000  # of a sample from a surface
_PATHS = 6  # tested in each region, each from a sample of the rarer state to one of the other
_PATH_STEPS = 32  # into which a path is divided, twice over
_MIN_LEAD = 1.5  # standard deviations by which the true state must lead
_MOST_REGIONS = 32  # each slows every later query


@dataclass(frozen=True, eq=False)
class _Region:
    """The points of a box that lie on given sides of its surfaces. They have one true state."""

    box: Floats  # (2, 3)
    sides: list[tuple[Surface, bool]]  # those that cut the box, each with True for behind
    states: Ints  # (n,) of the samples in it

    @cached_property
    def state(self) -> int:
        return int(self.states.mean() > 0.5)

    @property
    def is_sure(self) -> bool:
        """Whether the majority for its state is more than chance."""
        return abs(2 * self.states.sum() - len(self.states)) > _MIN_LEAD * len(self.states) ** 0.5


def without_phantoms(solid: Solid) -> Solid:
    """The solid, with one state in each region where it changed state on crossing no surface."""
    if found := _phantom_regions(solid, min(_TEST_SAMPLES, len(solid.face_points) // 16)):
        found = [each for each in _phantom_regions(solid, _FULL_SAMPLES) + found if each.is_sure]
    if not found:
        return solid
    classify = partial(_corrected, solid.classify, found[:_MOST_REGIONS])
    return replace(solid, classify=classify, inside=classify(solid.witnesses) == 1)


def _phantom_regions(solid: Solid, count: int) -> list[_Region]:
    if not count:
        return []
    points = _samples(solid, count)
    states = solid.classify(points)
    points, states = points[states >= 0], states[states >= 0]
    sides = _sides(solid.surfaces, points)
    label = distinct_rows(np.packbits(sides, axis=1))[1]
    share = np.bincount(label, states) / np.bincount(label)
    usual = (share > 0.5).astype(int)[label]
    mixed = np.flatnonzero(((share > 0) & (share < 1))[label])
    regions = [mixed[part] for _, part in groups(label[mixed])]
    if not regions:
        return []
    paths = np.array([_paths(points[own], states[own] != usual[own]) for own in regions])
    false = _unbounded(solid, paths.reshape(-1, 2, 3)).reshape(-1, _PATHS).mean(1) > 0.5
    phantoms = compress(regions, false)
    return [_region(solid, points[own], sides[own[0]], states[own]) for own in phantoms]


def _region(solid: Solid, points: Floats, sides: Bools, states: Ints) -> _Region:
    box = padded(bounds_of(points), 2 * solid.tolerances.overshoot)
    middle, halves = box.mean(0)[None], (box[1:] - box[:1]) / 2
    pairs = zip(solid.surfaces, sides.tolist(), strict=True)
    return _Region(box, [pair for pair in pairs if pair[0].cuts(middle, halves)[0]], states)


def _samples(solid: Solid, count: int) -> Floats:
    """Up to `count` points each in the part's box, near its faces, and among its witnesses."""
    random = np.random.default_rng(0)
    work = sum(SPLINE_COST if "spline" in surface.kind else 1 for surface in solid.surfaces)
    count = min(count, _MOST_DISTANCES // (3 * work))
    near = random.choice(solid.face_points, count)
    near += solid.tolerances.overshoot / 2 * random.normal(size=near.shape)
    witnesses = solid.witnesses[random.permutation(len(solid.witnesses))[:count]]
    return np.vstack([random.random((count, 3)) * solid.size, near, witnesses])


def _sides(surfaces: Sequence[Surface], points: Floats) -> Bools:
    """(n, surfaces) whether each point lies behind each surface."""
    points = np.asfortranarray(points)
    return np.array([surface.distance(points) < 0 for surface in surfaces]).T


def _paths(points: Floats, rare: Bools) -> Floats:
    """(paths, 2, 3) some of the rare points, each with the nearest of the others."""
    starts, others = points[rare][np.linspace(0, rare.sum() - 1, _PATHS, dtype=int)], points[~rare]
    ends = others[np.abs(starts[:, None] - others).sum(2).argmin(1)]
    return np.stack([starts, ends], axis=1)


def _unbounded(solid: Solid, paths: Floats) -> Bools:
    """On which of (n, 2, 3) paths the state first changes where there is no surface."""
    shares, rows = np.linspace(0, 1, _PATH_STEPS + 1)[:, None], np.arange(len(paths))[:, None]
    for _ in range(2):
        stops = paths[:, :1] + shares * (paths[:, 1:] - paths[:, :1])
        states = solid.classify(stops.reshape(-1, 3)).reshape(len(paths), -1)
        paths = stops[rows, (states != states[:, :1]).argmax(1)[:, None] + (-1, 0)]
    sides = _sides(solid.surfaces, paths.reshape(-1, 3))
    return (sides[::2] == sides[1::2]).all(1)


def _corrected(
    classify: Callable[[Floats], Ints], regions: Sequence[_Region], points: Floats
) -> Ints:
    states = classify(points)
    for region in regions:
        near = np.flatnonzero((states != region.state) & in_box(points, region.box))
        for surface, behind in region.sides:
            if len(near):
                near = near[(surface.distance(points[near]) < 0) == behind]
        states[near] = region.state
    return states
