"""Steps for a face that no single sweep can make: a body round it, trimmed by other surfaces.

A step adds or cuts a body. A witness is a point known to be solid or empty. An objection is a point
that a step would put on the wrong side.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from .....geometry.arrays import Bools, Floats, Ints
from .....geometry.boxes import bounds_of, overlapping, padded
from ..csg.ledger import Ledger
from ..csg.witnesses import Witnesses
from .bodies import Hull, Step, Sweep
from .trimming import trimmed

_PROBES = 500  # random points in a body's box, which test it between the witnesses
_MOST_FAMILIES = 4  # families that a body may start from
_MOST_ROUNDS = 5  # of fresh probes, before a body is given up
_FEW_SURFACES = 30  # with more, trimming the box of the whole part takes too many cuts


@dataclass(frozen=True, eq=False)
class Clipping:
    """A body that is to be trimmed, and the points that it should keep and must lose."""

    witnessed: Witnesses
    start: Step
    centre: Floats  # (3,) it must keep this one
    kept: Floats  # (n, 3)
    weights: Floats  # (n,)
    lost: Floats  # (m, 3)

    @cached_property
    def step(self) -> Step | None:
        """The trimmed body. Between the points it may still be wrong."""
        points, weights = np.vstack([self.kept, self.lost]), np.zeros(len(self.lost))
        catalogue = self.witnessed.oracle.catalogue
        return trimmed(catalogue, self.start, points, np.append(self.weights, weights), self.centre)

    def proven(self, taken: list[Step]) -> Step | None:
        """The trimmed body, trimmed further until fresh random points raise no objection."""
        known = self
        for _ in range(_MOST_ROUNDS):
            if not known.step or not len(more := _objections(self.witnessed, taken, known.step)):
                return known.step
            known = replace(known, lost=np.vstack([known.lost, more]))
        return None


def clipped(
    witnessed: Witnesses, wanted: Ints, adds: bool, thorough: bool = False
) -> Iterator[Clipping]:
    """Bodies that hold some of the wanted witnesses, which belong to one face or to none.

    They start from the face's own families, or if `thorough` from any that reach the place.
    """
    oracle, catalogue = witnessed.oracle, witnessed.oracle.catalogue
    seed = wanted[oracle.random.integers(len(wanted))]
    surface = witnessed.face[seed] // 2 if witnessed.live[wanted].all() else -1
    homes = [family for family, _ in catalogue.homes.get(surface, ())]
    ledgers = [ledger for ledger in witnessed.ledgers if ledger.family in homes][:_MOST_FAMILIES]
    if thorough:
        spot = np.tile(witnessed.points[seed], (2, 1))
        boxes = np.array([ledger.family.bounds for ledger in witnessed.ledgers])
        near = np.flatnonzero(overlapping(boxes, spot))
        near = near[np.argsort(np.ptp(boxes[near], axis=1).prod(1), kind="stable")][:_MOST_FAMILIES]
        ledgers += [witnessed.ledgers[k] for k in near if witnessed.ledgers[k] not in ledgers]
    for ledger in ledgers:
        body = _cells_round(ledger, wanted, seed)
        if body and (found := _clipping(witnessed, Step(adds, body), wanted, seed)):
            yield found
    if surface in catalogue.planes or not homes:
        # The sides of a small box may cut the tip off a face, so the part's own box goes first.
        whole = padded(oracle.solid.box, oracle.tolerances.overshoot * (not adds))
        local = bounds_of(witnessed.points[wanted])
        local = padded(local, 2 * oracle.tolerances.overshoot + 0.1 * (local[1] - local[0]))
        for box in (whole, np.clip(local, *whole))[len(catalogue.rims) > _FEW_SURFACES :]:
            found = _clipping(witnessed, Step(adds, Hull.of_box(box)), wanted, seed)
            if found and (step := found.step):
                yield found
                if not step.clips and step.contains(witnessed.points[wanted]).all():
                    break


def _clipping(witnessed: Witnesses, start: Step, wanted: Ints, seed: int) -> Clipping | None:
    members = witnessed.members(start)
    if seed not in members:
        return None
    good = members[witnessed.sure[members] & (witnessed.inside[members] == start.adds)]
    good = good if start.adds else good[witnessed.live[good]]
    weights = np.where(np.isin(good, wanted, kind="table"), 1.0, 0.1 * len(wanted) / len(good))
    bad = witnessed.points[witnessed.offenders(start, members)]
    return Clipping(witnessed, start, witnessed.points[seed], witnessed.points[good], weights, bad)


def _cells_round(ledger: Ledger, wanted: Ints, seed: int) -> Sweep | None:
    """The cells of a family that hold the wanted witnesses and are connected to the seed's."""
    family, section = ledger.family, ledger.family.section
    place = np.flatnonzero(ledger.witnesses == seed)
    if not len(place):
        return None
    region = ledger.cells[place[0]] // ledger.shape[1]
    cells = ledger.cells_of(np.isin(ledger.witnesses, wanted, kind="table"))
    label = section.connected(cells.any(1))
    chosen = label == label[region]
    slabs = family.spanned(np.flatnonzero(cells[chosen].any(0)))
    if family.axis is None:
        slabs = family.extended_run(slabs, np.zeros(ledger.shape[1], bool))
    for polygon in section.merged(chosen, section.bounds):
        if shapely.intersects_xy(polygon, *section.middles[region]):
            return Sweep(family, polygon, *family.ends(slabs))
    return None


def _objections(witnessed: Witnesses, taken: list[Step], step: Step) -> Floats:
    """Random points of a step that have the other state, and that no step has decided."""
    oracle, body = witnessed.oracle, step.body
    random = oracle.random
    if isinstance(body, Sweep):
        outline = shapely.get_coordinates(body.polygon)
        ends = outline[random.integers(len(outline), size=(2, _PROBES // 8))]
        flat = ends[0] + (ends[1] - ends[0]) * random.random((_PROBES // 8, 1)) ** 3
        flat = np.vstack([flat, random.uniform(outline.min(0), outline.max(0), flat.shape)])
        flat = flat[shapely.contains_xy(body.polygon, *flat.T)]
        levels = body.low + (body.high - body.low) * np.r_[0.003, random.random(8), 0.997]
        points = body.family.lift(flat, levels).reshape(-1, 3)
    else:
        points = random.dirichlet(np.full(len(body.corners), 0.1), _PROBES) @ body.corners
    shares = random.beta(0.5, 0.5, (_PROBES, 3))
    points = np.vstack([points, step.bounds[0] + np.ptp(step.bounds, axis=0) * shares])
    points = points[step.contains(points)]
    points = points[oracle.classify(points) == (not step.adds)]
    points = points[~_decided(points, taken, step)]
    if not len(points):
        return points
    points, clear = oracle.cleared(points)
    points = points[clear & step.contains(points)]
    return points[(oracle.classify(points) == (not step.adds)) & ~_decided(points, taken, step)]


def _decided(points: Floats, taken: list[Step], step: Step) -> Bools:
    """Which of some points of a step lie in one that is already taken."""
    found = np.zeros(len(points), bool)
    if taken and len(points):
        for index in np.flatnonzero(overlapping(np.array([s.bounds for s in taken]), step.bounds)):
            found |= taken[index].contains(points)
            if found.all():
                break
    return found
