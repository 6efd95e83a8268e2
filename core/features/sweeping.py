"""Steps from one family: connected regions over a run of slabs whose open witnesses all agree."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ..geometry.arrays import Bools, Floats, Ints, components, dot, groups, unit
from .bodies import Step, Sweep, overlapping
from .evidence import Evidence, Ledger
from .forms import form_of
from .taste import Taste

_RUNS = 20  # runs of slabs that are tried, the most promising first
_OFFERS = 40  # from one family, for each operation
_ALL_ROUND = 2.0  # radians; a wall with no wider gap is that of a hole


@dataclass(frozen=True, eq=False)
class Offer:
    """Regions that are free over some slabs. It becomes a step only if it is chosen."""

    merit: float  # an estimate
    ledger: Ledger
    adds: bool
    blocked: Bools  # (regions, slabs) cells with an open witness of the other state
    lures: Bools  # (regions, slabs) cells worth having
    regions: Ints
    slabs: Ints  # consecutive; about an axis they may wrap round
    to_axis: bool = False
    completes: frozenset[int] = frozenset()  # the faces that it or a sibling offer completes

    @cached_property
    def steps(self) -> list[Step]:
        """The simplest bodies that hold the lures: one, unless they fall apart."""
        return list(self._steps())

    def _steps(self) -> Iterator[Step]:
        family, section = self.ledger.family, self.ledger.family.section
        lures = self.lures[np.ix_(self.regions, self.slabs)]
        wanted, slabs = self.regions[lures.any(1)], self._trimmed(lures.any(0))
        slabs = self._firmed(slabs, wanted)
        free = ~self.blocked[:, slabs].any(1)
        window = np.array([section.boxes[wanted, 0].min(0), section.boxes[wanted, 1].max(0)])
        if self.to_axis:
            window[0, 0] = 0
        low = family.levels[slabs[0]]
        high = (
            low + np.diff(family.levels)[slabs].sum()
            if family.axis
            else family.levels[slabs[-1] + 1]
        )
        for polygon in self._polygons(wanted, free, window):
            if shapely.intersects_xy(polygon, *section.middles[wanted].T).any():
                ends = (low, high) if self.adds else self._overshot(polygon, slabs, low, high)
                yield Step(self.adds, Sweep(family, polygon, *ends))

    def is_fresh(self, evidence: Evidence) -> bool:
        """Whether most of its lures are still to be had."""
        ledger = self.ledger
        wanted = (evidence.open if self.adds else evidence.live)[ledger.witnesses]
        block = self.regions[:, None], self.slabs
        return ledger.cells_of(wanted)[block][self.lures[block]].mean() > 0.7

    def _trimmed(self, used: Bools) -> Ints:
        """The slabs without those at the ends that hold no lure."""
        held = np.flatnonzero(used)
        family = self.ledger.family
        if family.axis and len(used) == self.ledger.shape[1]:
            starts = family.levels[self.slabs[held]]
            gaps = (np.roll(starts, -1) - family.levels[self.slabs[held] + 1] + 1e-9) % math.tau
            if gaps.max() < 0.2:
                return np.sort(self.slabs)
            widest = gaps.argmax()
            first = held[(widest + 1) % len(held)]
            return np.roll(self.slabs, -first)[: (held[widest] - first) % len(used) + 1]
        return self.slabs[held[0] : held[-1] + 1]

    def _firmed(self, slabs: Ints, wanted: Ints) -> Ints:
        """The slabs and their free neighbours, up to ends that lie on a surface.

        The tip of a face may be too thin to hold a witness. A join about an axis goes all round
        if it can, rather than end on slanted planes, since those leave a crack along the axis.
        """
        family, blocked = self.ledger.family, self.blocked[wanted].any(0)
        if family.axis:
            ends = family.levels[[slabs[0], slabs[-1] + 1]]
            square = (
                np.abs(family.frame).max(1).min() == 1 and np.abs(np.sin(2 * ends)).max() < 1e-9
            )
            return slabs if square or not self.adds or blocked.any() else np.arange(len(blocked))
        first, last = slabs[0], slabs[-1] + 1
        while family.levels[first] in family.loose and not blocked[first - 1]:
            first -= 1
        while family.levels[last] in family.loose and not blocked[last]:
            last += 1
        return np.arange(first, last)

    def _polygons(self, wanted: Ints, free: Bools, window: Floats) -> list[shapely.Polygon]:
        """Round shapes come first, if they have a name. A cutter reaches into the air."""
        family, section = self.ledger.family, self.ledger.family.section

        def named(polygons: list[shapely.Polygon]) -> bool:
            return len(polygons) == 1 and bool(form_of(Sweep(family, polygons[0], 0, 1)))

        choices = []
        for disc in () if family.axis else section.discs_round(wanted):
            within = np.zeros(len(free), bool)
            within[disc] = True
            if named(tight := section.merged(free & within, window)):
                return tight
            if (free | section.thin)[disc].all():
                return section.merged(within, section.bounds)
            choices.append(tight)
        if self.adds:
            choices.append(section.merged(free, window))
            if not family.axis and not named(choices[-1]):
                choices.append(section.filled(wanted, free))
            return min(choices[::-1], key=lambda pieces: (len(pieces), sum(map(_corners, pieces))))
        loose = section.merged(free, self._widened(window, free))
        if family.axis and not named(loose) and named(tight := section.merged(free, window)):
            return tight
        return loose

    def _widened(self, window: Floats, free: Bools) -> Floats:
        """The window, moved out on each side where nothing is in the way."""
        section = self.ledger.family.section
        scale, window = section.scale, window.copy()
        solid = ~free & ~section.thin
        for side, k in ((0, 0), (1, 0), (0, 1), (1, 1)):
            level = np.clip(
                window[side, k] + (2 * side - 1) * scale.overshoot, *section.bounds[:, k]
            )
            strip = window.copy()
            strip[:, k] = sorted((level, window[side, k]))
            strip += np.array([[1], [-1]]) * 2 * scale.same
            near = section.regions[solid & overlapping(section.boxes, strip)]
            if not shapely.intersects(near, shapely.box(*strip.ravel())).any():
                window[side, k] = level
        return window

    def _overshot(
        self, polygon: shapely.Polygon, slabs: Ints, low: float, high: float
    ) -> tuple[float, float]:
        """An extruded cutter's levels, moved into the next slabs where those are free."""
        family, section = self.ledger.family, self.ledger.family.section
        if family.axis:
            return low, high
        near = np.flatnonzero(overlapping(section.boxes, np.reshape(polygon.bounds, (2, 2))))
        core = polygon.buffer(-2 * section.scale.same, join_style="mitre")
        near = near[~section.thin[near]]
        blocked = self.blocked[near[shapely.intersects(section.regions[near], core)]].any(0)
        depths, reach = np.diff(family.levels), section.scale.overshoot
        if slabs[0] > 0 and not blocked[slabs[0] - 1]:
            low -= min(reach, 0.7 * depths[slabs[0] - 1])
        if slabs[-1] + 1 < len(blocked) and not blocked[slabs[-1] + 1]:
            high += min(reach, 0.7 * depths[slabs[-1] + 1])
        return low, high


def _corners(polygon: shapely.Polygon) -> int:
    """How intricate a polygon is: its sharp turns, and more for each hole."""
    steps = np.diff(shapely.get_coordinates(polygon.exterior), axis=0)
    steps = unit(steps[np.abs(steps).max(1) > 1e-4 * polygon.length])
    return int((dot(steps, np.roll(steps, 1, axis=0)) < 0.95).sum()) + 20 * len(polygon.interiors)


def offers(ledger: Ledger, evidence: Evidence, taste: Taste, adds: bool) -> list[Offer]:
    """The most promising sets of cells in a family that can be added, or cut."""
    alike = evidence.inside[ledger.witnesses] == adds
    is_open = evidence.open[ledger.witnesses]
    wanted = alike & (is_open if adds else evidence.live[ledger.witnesses])
    if not wanted.any():
        return []
    blocked = ledger.cells_of(is_open & ~alike)
    found = []
    for lured, to_axis in _lures(ledger, evidence, wanted, adds):
        lures = ledger.cells_of(lured) & ~blocked
        if lures.any():
            found += _connected(ledger, evidence, taste, adds, blocked, lures, wanted, to_axis)
    return found


def _lures(
    ledger: Ledger, evidence: Evidence, wanted: Bools, adds: bool
) -> Iterator[tuple[Bools, bool]]:
    """Sets of a ledger's witnesses that one step might take, and whether it should reach the axis."""
    family = ledger.family
    if family.axis is None:
        thin = family.section.thin[ledger.cells // ledger.shape[1]]
        yield wanted & (evidence.sure[ledger.witnesses] | ~thin), False
        return
    witnesses = ledger.witnesses
    own = wanted & evidence.live[witnesses]
    own[own] = np.isin(evidence.face[witnesses[own]] // 2, family.axis.surfaces)
    here, there = (evidence.points[w] for w in (witnesses[own], evidence.mate[witnesses[own]]))
    core = own.copy()
    core[own] = family.flatten(here)[:, 0] < family.flatten(there)[:, 0]
    if core.any():
        yield core, True
    if (own & ~core).any():
        yield own & ~core, False
        if core.any():
            yield own, False


def _runs(blocked: Bools, lures: Bools, cyclic: bool) -> Ints:
    """(k, 2) first slab and count of the runs over which some region with a lure is free."""
    slabs, rows = blocked.shape[1], lures.any(1)
    blocked, lures = (np.tile(cells[rows], 1 + cyclic) for cells in (blocked, lures))
    index = np.arange(blocked.shape[1])
    starts = np.maximum.accumulate(np.where(blocked, index + 1, 0), axis=1)
    ends = np.minimum.accumulate(np.where(blocked, index, len(index))[:, ::-1], axis=1)[:, ::-1]
    row, slab = np.nonzero(lures)
    start, end = starts[row, slab], ends[row, slab]
    firsts = np.flatnonzero(np.r_[True, (np.diff(row) != 0) | (np.diff(start) != 0)])
    lasts = np.r_[firsts[1:], len(row)] - 1
    start, end = np.r_[slab[firsts], start[firsts]], np.r_[slab[lasts] + 1, end[firsts]]
    count = np.minimum(end - start, slabs)
    keys, which = np.unique(
        np.where(count == slabs, 0, start % slabs) * (slabs + 1) + count, return_inverse=True
    )
    votes = np.bincount(which, np.tile(lasts - firsts + 1, 2) * np.repeat([1.0, 0.7], len(firsts)))
    return np.stack(np.divmod(keys[np.argsort(-votes)[:_RUNS]], slabs + 1), axis=1)


def _connected(
    ledger: Ledger, evidence: Evidence, taste: Taste, adds: bool,
    blocked: Bools, lures: Bools, wanted: Bools, to_axis: bool,
) -> list[Offer]:  # fmt: skip
    family, section = ledger.family, ledger.family.section
    count, slabs = ledger.shape
    runs = _runs(blocked, lures, family.axis is not None)
    spans = ((np.arange(slabs) - runs[:, :1]) % slabs < runs[:, 1:]).astype(
        np.float32
    )  # (k, slabs)
    rows = lures.any(1)
    window = np.array([section.boxes[rows, 0].min(0), section.boxes[rows, 1].max(0)])
    window[0, 0] = 0 if to_axis else window[0, 0]
    free = (spans @ blocked.T.astype(np.float32) == 0) & overlapping(
        section.boxes, window, -section.scale.same
    )
    if not adds and family.axis is None:
        free &= section.inner | rows
    a, b = section.links
    run, link = np.nonzero(free[:, a] & free[:, b])
    label = components(free.size, run * count + a[link], run * count + b[link])
    lured = (
        np.bincount(label, (free & (spans @ lures.T.astype(np.float32) > 0)).ravel(), free.size) > 0
    )

    witnesses, cells = ledger.witnesses[wanted], ledger.cells[wanted]
    live = evidence.live[witnesses]
    keys, counts = np.unique(
        cells[live] * evidence.faces + evidence.face[witnesses[live]], return_counts=True
    )
    cell, face = np.divmod(keys, evidence.faces)
    run, entry = np.nonzero(free[:, cell // slabs] & (spans[:, cell % slabs] > 0))
    keys, which = np.unique(
        label[run * count + cell[entry] // slabs] * evidence.faces + face[entry],
        return_inverse=True,
    )
    owner, face = np.divmod(keys, evidence.faces)
    gains = evidence.gains(owner, face, np.bincount(which, counts[entry]), free.size)
    bulk = np.zeros(free.size)
    if adds:
        held = np.bincount(cells[evidence.sure[witnesses]], minlength=blocked.size)
        within = spans @ held.reshape(blocked.shape).T.astype(np.float32) * free
        bulk = np.bincount(label, within.ravel(), free.size) / evidence.solid_left
    merits = lured * taste.merit(adds, gains, bulk, named=not adds and (to_axis or not family.axis))
    best, completes = np.flatnonzero(merits > 0), frozenset(gains.completed.tolist())
    found, taken = [], np.zeros(lures.shape, bool)
    for node in best[np.argsort(-merits[best], kind="stable")][: 3 * _OFFERS]:
        run = node // count
        regions = np.flatnonzero(label[run * count : (run + 1) * count] == node)
        span = (runs[run, 0] + np.arange(runs[run, 1])) % slabs
        block = regions[:, None], span
        if len(found) < 3 or (lures[block] & ~taken[block]).any():
            taken[block] = True
            found.append(
                Offer(merits[node], ledger, adds, blocked, lures, regions, span, to_axis, completes)
            )
    return found[:_OFFERS]


def holes(ledger: Ledger, evidence: Evidence) -> Iterator[Offer]:
    """The round holes of a family: plain ones along a direction, stepped ones about an axis."""
    family, section = ledger.family, ledger.family.section
    witnesses, slabs = ledger.witnesses, ledger.shape[1]
    blocked = ledger.cells_of(evidence.inside[witnesses] & evidence.open[witnesses])
    wanted = ~evidence.inside[witnesses] & evidence.live[witnesses]
    if family.axis:
        for core, to_axis in _lures(ledger, evidence, wanted, False):
            lures = ledger.cells_of(core) & ~blocked.any(1)[:, None]
            if to_axis and lures.any():
                free = ~blocked.any(1)
                a, b = section.links[:, free[section.links].all(0)]
                label = components(len(free), a, b)
                on_axis = np.isin(label, label[free & (section.boxes[:, 0, 0] <= 0)])
                held = core & (on_axis & free)[ledger.cells // slabs]
                if len(np.unique(evidence.face[witnesses[held]])) > 1 and _all_round(
                    family.level(evidence.points[witnesses[held]])
                ):
                    yield Offer(
                        1,
                        ledger,
                        False,
                        blocked,
                        lures,
                        np.flatnonzero(on_axis),
                        np.arange(slabs),
                        True,
                    )
        return
    walls = dict(groups(np.where(wanted, evidence.face[witnesses], -1)))
    for index, disc in section.discs.items():
        curve = section.curves[index]
        wall = walls.get(2 * curve.surface, np.zeros(0, int))
        wall = wall[evidence.live[witnesses[wall]]]
        stopped = blocked[disc[~section.thin[disc]]].any(0)
        slab = ledger.cells[wall] % slabs
        wall, slab = wall[~stopped[slab]], slab[~stopped[slab]]
        for _, part in groups(np.cumsum(stopped)[slab]):
            across, up = (
                family.flatten(evidence.points[witnesses[wall[part]]]) - curve.profile.centre
            ).T
            if _all_round(np.arctan2(up, across)):
                lures = np.zeros(blocked.shape, bool)
                lures.flat[ledger.cells[wall[part]]] = True
                span = np.arange(slab[part].min(), slab[part].max() + 1)
                yield Offer(1, ledger, False, blocked, lures, disc, span)


def _all_round(angles: Floats) -> bool:
    ordered = np.sort(angles)
    return len(angles) > 2 and np.diff(np.r_[ordered, ordered[0] + math.tau]).max() < _ALL_ROUND
