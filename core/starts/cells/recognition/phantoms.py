"""Remove the pockets of a solid that no face bounds.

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
from ....geometry.surface_table import SPLINE
from ....geometry.sweeps import Surface
from ....model.solid import Solid
from .boxes import bounds_of, in_box, padded

_FEW, _MANY = 2500, 14_000  # samples that tell if there is any such pocket, and that find them all
_MOST_DISTANCES = 4_000_000  # of a sample from a surface
_TRIED = 6  # samples of the rarer state in each region
_STEPS = 32  # into which a way is divided, twice over
_LEAD = 1.5  # standard deviations by which the true state must lead
_MOST = 32  # regions; each slows every later question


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
        """Whether more than chance speaks for its state."""
        return abs(2 * self.states.sum() - len(self.states)) > _LEAD * len(self.states) ** 0.5


def without_phantoms(solid: Solid) -> Solid:
    """The solid, with one state in each region where it changed state on crossing no surface."""
    if found := _spoilt_regions(solid, min(_FEW, len(solid.face_points) // 16)):
        found = [region for region in _spoilt_regions(solid, _MANY) + found if region.is_sure]
    if not found:
        return solid
    classify = partial(_corrected, solid.classify, found[:_MOST])
    return replace(solid, classify=classify, inside=classify(solid.witnesses) == 1)


def _spoilt_regions(solid: Solid, count: int) -> list[_Region]:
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
    ways = np.array([_ways(points[own], states[own] != usual[own]) for own in regions])
    false = _unbounded(solid, ways.reshape(-1, 2, 3)).reshape(-1, _TRIED).mean(1) > 0.5
    return [
        _region(solid, points[own], sides[own[0]], states[own]) for own in compress(regions, false)
    ]


def _region(solid: Solid, points: Floats, sides: Bools, states: Ints) -> _Region:
    box = padded(bounds_of(points), 2 * solid.tolerances.overshoot)
    middle, halves = box.mean(0)[None], (box[1:] - box[:1]) / 2
    pairs = zip(solid.surfaces, sides.tolist(), strict=True)
    return _Region(box, [pair for pair in pairs if pair[0].cuts(middle, halves)[0]], states)


def _samples(solid: Solid, count: int) -> Floats:
    """Up to `count` points each in the part's box, near its faces, and among its witnesses."""
    random = np.random.default_rng(0)
    work = sum(SPLINE if "spline" in surface.kind else 1 for surface in solid.surfaces)
    count = min(count, _MOST_DISTANCES // (3 * work))
    near = random.choice(solid.face_points, count)
    near += solid.tolerances.overshoot / 2 * random.normal(size=near.shape)
    witnesses = solid.witnesses[random.permutation(len(solid.witnesses))[:count]]
    return np.vstack([random.random((count, 3)) * solid.size, near, witnesses])


def _sides(surfaces: Sequence[Surface], points: Floats) -> Bools:
    """(n, surfaces) whether each point lies behind each surface."""
    points = np.asfortranarray(points)
    return np.array([surface.distance(points) < 0 for surface in surfaces]).T


def _ways(points: Floats, rare: Bools) -> Floats:
    """(tried, 2, 3) some of the rare points, each with the nearest of the others."""
    starts, others = points[rare][np.linspace(0, rare.sum() - 1, _TRIED, dtype=int)], points[~rare]
    ends = others[np.abs(starts[:, None] - others).sum(2).argmin(1)]
    return np.stack([starts, ends], axis=1)


def _unbounded(solid: Solid, ways: Floats) -> Bools:
    """On which of (n, 2, 3) ways the state first changes where there is no surface."""
    shares, rows = np.linspace(0, 1, _STEPS + 1)[:, None], np.arange(len(ways))[:, None]
    for _ in range(2):
        stops = ways[:, :1] + shares * (ways[:, 1:] - ways[:, :1])
        states = solid.classify(stops.reshape(-1, 3)).reshape(len(ways), -1)
        ways = stops[rows, (states != states[:, :1]).argmax(1)[:, None] + (-1, 0)]
    sides = _sides(solid.surfaces, ways.reshape(-1, 3))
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
