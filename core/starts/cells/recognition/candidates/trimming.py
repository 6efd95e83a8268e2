"""Trim a body with the surfaces near it, until it holds none of some points (objections)."""

from __future__ import annotations

import math

import numpy as np
import shapely

from .....geometry.arrays import Bools, Floats
from .....geometry.boxes import bounds_of, overlapping, padded
from .....geometry.profiles import Circle, Spline
from .....geometry.sweeps import corners
from .bodies import Body, Hull, Step, Sweep
from .catalogue import Catalogue
from .curves import prolonged

_MOST_CURVED = 4  # curved trimming surfaces; after these only planes are used
MOST_CUTS = 14  # planes and curved surfaces that trim one body


def trimmed(
    catalogue: Catalogue, step: Step, points: Floats, weights: Floats, centre: Floats
) -> Step | None:
    """The step, cut back by one surface after another until it holds no point of weight 0."""
    if not (unwanted := weights == 0).any():
        return step
    planes, curved, costs = _cutters(catalogue, step.bounds, centre)
    sides = [planes[:, :3] @ points.T < planes[:, 3:]]
    probes = np.vstack([centre, points])
    for index in curved:
        distance = catalogue.solid.surfaces[index].distance(probes)
        sides.append(distance[1:] * distance[0] > 0)
    keeps = np.vstack(sides).astype(np.float32)  # (cutters, points)
    cuts: list[tuple[Floats | tuple[Body, bool], Bools]] = []
    left = np.ones(len(points), bool)
    while (left & unwanted).any():
        if len(cuts) > MOST_CUTS:
            return None
        wanted = np.array([left & unwanted, left * weights], np.float32)
        objecting, kept = (wanted @ keeps.T).astype(float) / wanted.sum(1)[:, None]
        removed = 1 - objecting
        merit = np.sqrt(np.maximum(removed, 0)) * (removed > 1e-7) * (kept**4 + 1e-3 * kept) / costs
        if sum(isinstance(cut, tuple) for cut, _ in cuts) >= _MOST_CURVED:
            merit[len(planes) :] = 0
        best = int(merit.argmax())
        costs[best] = np.inf
        if merit[best] <= 0:
            plane = _parting(centre, points[left & unwanted])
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
        if not np.all([unwanted, *(keep for _, keep in others)], axis=0).any():
            cuts = others
    return _assembled(step, [cut for cut, _ in cuts], catalogue.tolerances.overshoot)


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


def _cutters(catalogue: Catalogue, box: Floats, centre: Floats) -> tuple[Floats, list[int], Floats]:
    """The planes (k, 4) and curved surfaces near a box, and the cost of each as a clip.

    The planes face away from the centre. They are those of faces, then those that part a round
    face from its tangent neighbours.
    """
    near = np.flatnonzero(overlapping(catalogue.face_boxes, box, catalogue.tolerances.overshoot))
    planes = [catalogue.planes[index] for index in near if index in catalogue.planes]
    curved = [index for index in near if index not in catalogue.planes]
    planes += list(Hull.of_box(catalogue.solid.box).planes)
    real = len(planes)
    for axis in dict.fromkeys(axis for index in curved for axis in catalogue.axes.get(index, ())):
        angles = sorted({round(a % math.pi, 12) for a in (0, math.pi / 2, *axis.division.marks)})
        normals = np.array([-np.sin(angles), np.cos(angles)]).T @ axis.frame[:2]
        planes += list(np.column_stack([normals, normals @ axis.origin]))
    for family, curve in (home for index in curved for home in catalogue.homes[index]):
        if family.axis and isinstance(circle := curve.profile, Circle):
            heights = circle.centre[1] + circle.radius * np.sin([0, *curve.division.marks])
            planes += [np.append(family.frame[2], height) for height in heights]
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
    tolerances = catalogue.tolerances
    family, curve = catalogue.homes[surface][0]
    ends = corners(padded(box, tolerances.overshoot))
    flat, levels = family.flatten(ends), family.level(ends)
    window = bounds_of(flat)
    low, high = levels.min(), levels.max()
    if family.axis:
        window[0, 0], low, high = 0, 0.0, math.tau
    chain, spot = curve.chain(tolerances, window), family.flatten(centre[None])[0]
    if isinstance(curve.profile, Circle):
        disc = shapely.Polygon(chain)
        if family.axis:
            reach = 2 * np.abs(chain).max()
            disc = disc.intersection(shapely.box(0, -reach, reach, reach))
        if disc.geom_type != "Polygon" or disc.is_empty:
            return None
        return Sweep(family, disc, low, high), bool(shapely.contains_xy(disc, *spot))
    if isinstance(curve.profile, Spline):
        chain = prolonged(chain, np.full(2, 2 * tolerances.diagonal))
    frame = shapely.box(*window.ravel())
    linework = shapely.union_all([frame.exterior, shapely.linestrings(chain)])
    for piece in shapely.get_parts(shapely.polygonize(shapely.get_parts(linework))):
        if shapely.contains_xy(piece, *spot):
            return Sweep(family, piece, low, high), True
    return None
