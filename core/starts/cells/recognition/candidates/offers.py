"""An offer: a set of cells that could be added or cut, and the simplest body that does so.

A cell is a region of a sweep's section, in the slab between two levels. A witness is a point known
to be solid or empty; it is open until a step decides it.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from .....geometry.arrays import Bools, Floats, Ints, dot, max_of, preceding, unit
from .....geometry.boxes import overlapping, padded
from .....model.tolerances import WIDEST_FACET
from ..csg.ledger import Ledger
from ..csg.witnesses import Witnesses
from ..forms import form_of
from .bodies import Step, Sweep

_CORNERS_PER_HOLE = 20  # a hole in a profile counts as so many corners


@dataclass(frozen=True, eq=False)
class Offer:
    """Regions that are not blocked over some slabs. It becomes a step only if it is promising."""

    merit: float  # an estimate
    ledger: Ledger
    adds: bool
    blocked: Bools  # (regions, slabs) cells with an open witness of the other state
    targets: Bools  # (regions, slabs) cells that the step should hold
    regions: Ints
    slabs: Ints  # consecutive; about an axis they may wrap round
    to_axis: bool = False
    completes: frozenset[int] = frozenset()  # the faces that it or a sibling offer completes

    @cached_property
    def steps(self) -> list[Step]:
        """Bodies that hold the target cells: one, unless those are disconnected."""
        family, section = self.ledger.family, self.ledger.family.section
        targets = self.targets[self.regions][:, self.slabs]
        wanted = self.regions[targets.any(1)]
        slabs = self._slabs(self.slabs[targets.any(0)], wanted)
        window, found = section.window(wanted), []
        if self.to_axis:
            window[0, 0] = 0
        for polygon in self._polygons(wanted, ~self.blocked[:, slabs].any(1), window):
            if shapely.intersects_xy(polygon, *section.middles[wanted].T).any():
                ends = family.ends(slabs)
                if not self.adds and not family.axis:
                    ends = family.overshot(slabs, self._stops(polygon))
                found.append(Step(self.adds, Sweep(family, polygon, *ends)))
        return found

    def is_fresh(self, witnessed: Witnesses) -> bool:
        """Whether most of its target cells are still undecided."""
        wanted = (witnessed.open if self.adds else witnessed.live)[self.ledger.witnesses]
        block = self.regions[:, None], self.slabs
        return self.ledger.cells_of(wanted)[block][self.targets[block]].mean() > 0.7

    def _slabs(self, targeted: Ints, wanted: Ints) -> Ints:
        """The run of slabs to sweep, given those that hold targets."""
        family, stops = self.ledger.family, self.blocked[wanted].any(0)
        if family.axis is None:
            slabs = np.arange(targeted[0], targeted[-1] + 1)
            if self.adds:
                return family.extended_run(slabs, stops)
            # A cutter runs on while there is still solid beside it, with witnesses or without.
            beside = family.section.beside(wanted)
            walls = self.blocked[beside][self.blocked[beside][:, targeted].all(1)]
            return family.extended_run(slabs, stops, walls.any(0))
        if stops.any():
            count = (targeted[-1] - targeted[0]) % len(stops) + 1
            return (targeted[0] + np.arange(count)) % len(stops)
        slabs = family.spanned(targeted)
        # Joins that end on slanted planes through an axis would leave a crack along it.
        square = family.is_square and np.abs(np.sin(2 * np.array(family.ends(slabs)))).max() < 1e-9
        return slabs if square or not self.adds else np.arange(len(stops))

    def _polygons(self, wanted: Ints, free: Bools, window: Floats) -> list[shapely.Polygon]:
        """The profiles to sweep. Named round shapes come first. A cutter reaches into the air."""
        family, section = self.ledger.family, self.ledger.family.section

        def named(polygons: list[shapely.Polygon]) -> bool:
            simple = len(polygons) == 1 and _corners(polygons) <= 4
            return simple and bool(form_of(Sweep(family, polygons[0], 0, 1)))

        choices = []
        for disc in () if family.axis else section.discs_round(wanted)[:2]:
            within = section.marked(disc)
            if named(tight := section.merged(free & within, window)):
                return tight
            if (free | section.thin)[disc].all():
                return section.merged(within, section.bounds)
            choices.append(tight)
        if self.adds:
            choices.append(section.merged(free, window))
            if not family.axis and not named(choices[-1]):
                choices.append(section.filled(wanted, free))
            return min(choices[::-1], key=lambda parts: (len(parts) or np.inf, _corners(parts)))
        loose = section.merged(free, self._widened(window, free))
        if family.axis and not named(loose) and named(tight := section.merged(free, window)):
            return tight
        return loose

    def _widened(self, window: Floats, free: Bools) -> Floats:
        """The window, moved out on each side where nothing is in the way."""
        section = self.ledger.family.section
        tolerances, window = section.tolerances, window.copy()
        solid = ~free & ~section.thin
        moves = [(side, k, tolerances.overshoot) for k in (0, 1) for side in (0, 1)]
        if self.ledger.family.axis and not self.to_axis:
            moves.insert(0, (1, 0, np.inf))
        for side, k, reach in moves:
            level = window[side, k] + (2 * side - 1) * reach
            level = np.clip(level, *section.bounds[:, k])
            strip = window.copy()
            strip[:, k] = sorted((level, window[side, k]))
            strip = padded(strip, -2 * tolerances.same)
            near = section.regions[solid & overlapping(section.boxes, strip)]
            if not shapely.intersects(near, shapely.box(*strip.ravel())).any():
                window[side, k] = level
        return window

    def _stops(self, polygon: shapely.Polygon) -> Bools:
        """(slabs,) in which of them something is in a polygon's way."""
        section = self.ledger.family.section
        near = overlapping(section.boxes, np.reshape(polygon.bounds, (2, 2))) & ~section.thin
        core = polygon.buffer(-2 * section.tolerances.same, join_style="mitre")
        return self.blocked[near][shapely.intersects(section.regions[near], core)].any(0)


def _corners(polygons: list[shapely.Polygon]) -> int:
    """The number of corners of some polygons, as a measure of their complexity."""
    count = 0
    for polygon in polygons:
        points = shapely.get_coordinates(shapely.get_exterior_ring(polygon))
        steps = points[1:] - points[:-1]
        steps = unit(steps[max_of(np.abs(steps)) > 1e-4 * polygon.length])
        count += int((dot(steps, preceding(steps)) < np.cos(WIDEST_FACET)).sum())
        count += _CORNERS_PER_HOLE * int(shapely.get_num_interior_rings(polygon))
    return count
