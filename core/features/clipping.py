"""Steps for what no single sweep can isolate: a body round a face, trimmed by other surfaces."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
import shapely

from ..geometry.arrays import Bools, Floats, Ints
from ..geometry.profiles import Circle, Spline
from ..geometry.sweeps import corners
from .bodies import Body, Hull, Step, Sweep
from .catalogue import Catalogue
from .cloud import bounds_of, overlapping, padded
from .evidence import Evidence, Ledger
from .sections import prolonged

_PROBES = 500  # points in a body's box that show what lies between its witnesses
_MOST_CURVED = 4  # clips; after these only planes are used
_MOST_CUTS = 14
_STARTS = 4  # families
_TRIALS = 4  # rounds of fresh probes before a start is given up
_FEW_SURFACES = 30  # with more, trimming the box of the whole part takes too many cuts


def clipped(
    evidence: Evidence, taken: list[Step], wanted: Ints, adds: bool, thorough: bool = False
) -> Iterator[Step]:
    """Steps that hold some of the wanted witnesses, which belong to one face or to none.

    They start from the face's own families, or if `thorough` from any that reach the place.
    """
    oracle, catalogue = evidence.oracle, evidence.oracle.catalogue
    seed = wanted[oracle.random.integers(len(wanted))]
    surface = evidence.face[seed] // 2 if evidence.live[wanted].all() else -1
    homes = [family for family, _ in catalogue.homes.get(surface, ())]
    ledgers = [ledger for ledger in evidence.ledgers if ledger.family in homes][:_STARTS]
    if thorough:
        spot = np.tile(evidence.points[seed], (2, 1))
        boxes = np.array([ledger.family.bounds for ledger in evidence.ledgers])
        near = np.flatnonzero(overlapping(boxes, spot))
        near = near[np.argsort(np.ptp(boxes[near], axis=1).prod(1))][:_STARTS]
        ledgers += [evidence.ledgers[k] for k in near if evidence.ledgers[k] not in ledgers]
    for ledger in ledgers:
        body = _cells_round(ledger, wanted, seed)
        if body and (step := _proven(evidence, taken, Step(adds, body), wanted, seed)):
            yield step
    if surface in catalogue.planes or not homes:
        # The sides of a small box may cut the tip off a face, so the part's own box goes first.
        whole = padded(oracle.solid.box, oracle.scale.overshoot * (not adds))
        local = bounds_of(evidence.points[wanted])
        local = padded(local, 2 * oracle.scale.overshoot + 0.1 * (local[1] - local[0]))
        for box in (whole, np.clip(local, *whole))[len(catalogue.rims) > _FEW_SURFACES :]:
            if step := _proven(evidence, taken, Step(adds, Hull.of_box(box)), wanted, seed):
                yield step
                if not step.clips and step.contains(evidence.points[wanted]).all():
                    break


def _proven(
    evidence: Evidence, taken: list[Step], start: Step, wanted: Ints, seed: int
) -> Step | None:
    """The start, trimmed until fresh random points raise no objection."""
    members = evidence.members(start)
    if seed not in members:
        return None
    good = members[evidence.sure[members] & (evidence.inside[members] == start.adds)]
    good = good if start.adds else good[evidence.live[good]]
    weights = np.where(np.isin(good, wanted), 1.0, 0.1 * len(wanted) / len(good))
    bad = evidence.points[evidence.offenders(start, members)]
    more = _objections(evidence, taken, start)
    for _ in range(_TRIALS):
        bad = np.vstack([bad, more])
        points = np.vstack([evidence.points[good], bad])
        step = _trimmed(
            evidence.oracle.catalogue,
            start,
            points,
            np.r_[weights, np.zeros(len(bad))],
            evidence.points[seed],
        )
        if step is None or not len(more := _objections(evidence, taken, step)):
            return step
    return None


def convex(evidence: Evidence) -> Iterator[Step]:
    """The polyhedron round all the open solid, if the faces that are left allow one."""
    catalogue, faces = evidence.oracle.catalogue, np.flatnonzero(evidence.left[:-1])
    if 0 < len(faces) <= _MOST_CUTS and not evidence.faces.curved[faces].any():
        planes = np.array([catalogue.planes[face // 2] * (2 * (face % 2) - 1) for face in faces])
        solid = evidence.points[evidence.open_solid]
        if (solid @ planes[:, :3].T < planes[:, 3]).all() and np.abs(planes[:, :3]).max(
            1
        ).min() < 1:
            yield Step(True, Hull.of_box(catalogue.solid.box).cut(planes))


def _cells_round(ledger: Ledger, wanted: Ints, seed: int) -> Sweep | None:
    """The cells of a family that hold the wanted witnesses and hang together with the seed's."""
    family, section = ledger.family, ledger.family.section
    place = np.flatnonzero(ledger.witnesses == seed)
    if not len(place):
        return None
    region = ledger.cells[place[0]] // ledger.shape[1]
    cells = ledger.cells_of(np.isin(ledger.witnesses, wanted))
    label = section.connected(cells.any(1))
    chosen = label == label[region]
    slabs = family.spanned(np.flatnonzero(cells[chosen].any(0)))
    if family.axis is None:
        slabs = family.firmed(slabs, np.zeros(ledger.shape[1], bool))
    for polygon in section.merged(chosen, section.bounds):
        if shapely.intersects_xy(polygon, *section.middles[region]):
            return Sweep(family, polygon, *family.ends(slabs))
    return None


def _trimmed(
    catalogue: Catalogue, step: Step, points: Floats, weights: Floats, centre: Floats
) -> Step | None:
    """The step, cut back by one surface after another until it holds no point of weight 0."""
    objects = weights == 0
    planes, curved, costs = _cutters(catalogue, step.bounds, centre)
    sides = [points @ planes[:, :3].T < planes[:, 3]]
    for index in curved:
        distance = catalogue.solid.surfaces[index].distance(np.vstack([centre, points]))
        sides.append((distance[1:] * distance[0] > 0)[:, None])
    keeps = np.hstack(sides).T.astype(np.float32)  # (cutters, points)
    cuts: list[tuple[Floats | tuple[Body, bool], Bools]] = []
    left = np.ones(len(points), bool)
    while (left & objects).any():
        if len(cuts) > _MOST_CUTS:
            return None
        removed = 1 - keeps @ (left & objects) / (left & objects).sum()
        kept = keeps @ (left * weights) / (left * weights).sum()
        merit = np.sqrt(np.maximum(removed, 0)) * (removed > 1e-7) * (kept**4 + 1e-3 * kept) / costs
        if sum(isinstance(cut, tuple) for cut, _ in cuts) >= _MOST_CURVED:
            merit[len(planes) :] = 0
        best = int(merit.argmax())
        costs[best] = np.inf
        if merit[best] <= 0:
            plane = _parting(centre, points[left & objects])
            cuts.append((plane, points @ plane[:3] < plane[3]))
        elif best < len(planes):
            cuts.append((planes[best], keeps[best] > 0))
        elif clip := _side(catalogue, curved[best - len(planes)], step.bounds, centre):
            cuts.append((clip, clip[0].contains(points) == clip[1]))
        else:
            continue
        left &= cuts[-1][1]
    for cut in cuts[::-1]:
        others = [other for other in cuts if other is not cut]
        if not np.all([objects, *(keep for _, keep in others)], axis=0).any():
            cuts = others
    return _assembled(step, [cut for cut, _ in cuts], catalogue.scale.overshoot)


def _assembled(step: Step, cuts: list[Floats | tuple[Body, bool]], reach: float) -> Step:
    """The step with its curved clips, and all its planes in one hull."""
    clips = [cut for cut in cuts if isinstance(cut, tuple)]
    planes = np.reshape([cut for cut in cuts if not isinstance(cut, tuple)], (-1, 4))
    if not cuts:
        return step
    if isinstance(step.body, Hull):
        return Step(step.adds, step.body.cut(planes), tuple(clips))
    if len(planes):
        hull = Hull.of_box(padded(step.bounds, reach))
        clips.insert(0, (hull.cut(planes), True))
    return Step(step.adds, step.body, tuple(clips))


def _objections(evidence: Evidence, taken: list[Step], step: Step) -> Floats:
    """Random points of a step that have the other state, and that no step has decided."""
    oracle, body = evidence.oracle, step.body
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
    points = np.vstack(
        [points, step.bounds[0] + np.ptp(step.bounds, axis=0) * random.beta(0.5, 0.5, (_PROBES, 3))]
    )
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
    return found


def _cutters(catalogue: Catalogue, box: Floats, centre: Floats) -> tuple[Floats, list[int], Floats]:
    """The planes (k, 4) and curved surfaces near a box, and the cost of each as a clip.

    The planes face away from the centre. They are those of faces, then those that part a round
    face from its tangent neighbours.
    """
    near = np.flatnonzero(overlapping(catalogue.face_boxes, box, catalogue.scale.overshoot))
    planes = [catalogue.planes[index] for index in near if index in catalogue.planes]
    curved = [index for index in near if index not in catalogue.planes]
    planes += list(Hull.of_box(catalogue.solid.box).planes)
    real = len(planes)
    for axis in dict.fromkeys(axis for index in curved for axis in catalogue.axes.get(index, ())):
        angles = np.unique(np.round(np.r_[0, math.pi / 2, axis.division.marks] % math.pi, 12))
        normals = np.c_[-np.sin(angles), np.cos(angles)] @ axis.frame[:2]
        planes += list(np.c_[normals, normals @ axis.origin])
    for family, curve in (home for index in curved for home in catalogue.homes[index]):
        if family.axis and isinstance(circle := curve.profile, Circle):
            heights = circle.centre[1] + circle.radius * np.sin([0, *curve.division.marks])
            planes += [np.r_[family.frame[2], height] for height in heights]
    found = np.reshape(planes, (-1, 4))
    found = found * np.where(found[:, :3] @ centre < found[:, 3], 1, -1)[:, None]
    return found, curved, np.repeat([1.0, 1.2, 1.1], [real, len(planes) - real, len(curved)])


def _parting(centre: Floats, objections: Floats) -> Floats:
    """The last resort: a plane along the axes between the centre and the nearest objection."""
    offsets = objections - centre
    nearest = offsets[np.abs(offsets).max(1).argmin()]
    axis = np.abs(nearest).argmax()
    normal = np.eye(3)[axis] * np.sign(nearest[axis])
    return np.r_[normal, normal @ (centre + 0.7 * nearest)]


def _side(
    catalogue: Catalogue, surface: int, box: Floats, centre: Floats
) -> tuple[Body, bool] | None:
    """A clip that keeps, within a box, the centre's side of a curved surface."""
    scale = catalogue.scale
    family, curve = catalogue.homes[surface][0]
    ends = corners(padded(box, scale.overshoot))
    flat, levels = family.flatten(ends), family.level(ends)
    window = bounds_of(flat)
    low, high = levels.min(), levels.max()
    if family.axis:
        window[0, 0], low, high = 0, 0.0, math.tau
    chain, spot = curve.chain(scale, window), family.flatten(centre[None])[0]
    if isinstance(curve.profile, Circle):
        disc = shapely.Polygon(chain)
        if family.axis:
            reach = 2 * np.abs(chain).max()
            disc = disc.intersection(shapely.box(0, -reach, reach, reach))
        if disc.geom_type != "Polygon" or disc.is_empty:
            return None
        return Sweep(family, disc, low, high), bool(shapely.contains_xy(disc, *spot))
    if isinstance(curve.profile, Spline):
        chain = prolonged(chain, np.full(2, 2 * scale.diagonal))
    frame = shapely.box(*window.ravel())
    ink = shapely.union_all([frame.exterior, shapely.linestrings(chain)])
    for piece in shapely.get_parts(shapely.polygonize(shapely.get_parts(ink))):
        if shapely.contains_xy(piece, *spot):
            return Sweep(family, piece, low, high), True
    return None
