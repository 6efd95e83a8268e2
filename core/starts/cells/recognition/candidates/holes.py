"""Round holes, which stay primitives of their own even where a profile could include them.

A family is the surfaces of one direction or axis. Its ledger says which witnesses (points known to
be solid or empty) lie in each of its cells.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
import shapely

from .....geometry.arrays import Bools, Floats, groups
from .....geometry.profiles import Circle
from ..csg.faces import span
from ..csg.ledger import Ledger
from ..csg.witnesses import Witnesses
from .bodies import Step, Sweep
from .offers import Offer
from .sweeping import target_sets

_MAX_GAP_ANGLE = 1.2  # radians: a wall with no wider gap is that of a hole


def holes(ledger: Ledger, witnessed: Witnesses) -> Iterator[Step]:
    """The holes of a family: plain ones along a direction, or a stepped one about an axis."""
    if not (ledger.family.axis or ledger.family.section.discs):
        return
    inside = ledger.inside
    blocked = ledger.cells_of(inside & witnessed.open[ledger.witnesses])
    wanted = ~inside & witnessed.live[ledger.witnesses]
    yield from (_stepped if ledger.family.axis else _plain)(ledger, witnessed, blocked, wanted)


def _stepped(ledger: Ledger, witnessed: Witnesses, blocked: Bools, wanted: Bools) -> Iterator[Step]:
    section, slabs, free = ledger.family.section, ledger.shape[1], ~blocked.any(1)
    label = section.connected(free)
    bore = free & np.isin(label, label[free & (section.boxes[:, 0, 0] <= 0)])
    for core, to_axis in target_sets(ledger, witnessed, wanted):
        core = core & bore[ledger.cells // slabs]
        wall = ledger.witnesses[core]
        several = len(np.unique(witnessed.face[wall])) > 1
        if to_axis and several and _all_round(ledger.family.level(witnessed.points[wall])):
            cells = np.flatnonzero(bore), np.arange(slabs)
            yield from Offer(1, ledger, False, blocked, ledger.cells_of(core), *cells, True).steps


def _plain(ledger: Ledger, witnessed: Witnesses, blocked: Bools, wanted: Bools) -> Iterator[Step]:
    family, section, witnesses = ledger.family, ledger.family.section, ledger.witnesses
    rows = np.flatnonzero(wanted)
    walls = {face: rows[own] for face, own in groups(witnessed.face[witnesses[rows]])}
    for index, disc in section.discs.items():
        curve = section.curves[index]
        assert isinstance(curve.profile, Circle)
        if (wall := walls.get(2 * curve.surface)) is None:
            continue
        stops = blocked[disc[~section.thin[disc]]].any(0)
        wall = wall[witnessed.live[witnesses[wall]] & ~stops[ledger.cells[wall] % len(stops)]]
        slab = ledger.cells[wall] % len(stops)
        across, up = (family.flatten(witnessed.points[witnesses[wall]]) - curve.profile.centre).T
        for _, part in groups(np.cumsum(stops)[slab]):
            if _all_round(np.arctan2(up[part], across[part])):
                run = np.arange(slab[part].min(), slab[part].max() + 1)
                slabs = family.extended_run(run, stops)
                polygon = shapely.Polygon(section.chains[index])
                yield Step(False, Sweep(family, polygon, *family.overshot(slabs, stops)))


def _all_round(angles: Floats) -> bool:
    return len(angles) > 2 and span(angles) > math.tau - _MAX_GAP_ANGLE
