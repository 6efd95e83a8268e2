"""Solids written as Boolean expressions of half-spaces, to test features without a drawing."""

from dataclasses import dataclass
from functools import reduce
from itertools import combinations
from operator import and_, or_

import numpy as np

from three_view.core.geometry.arrays import dot, unit
from three_view.core.geometry.profiles import Circle, Line, Spline
from three_view.core.geometry.sweeps import Extruded, Revolved, frame_along
from three_view.core.model.solid import Solid


@dataclass(frozen=True)
class Region:
    surfaces: tuple
    holds: object

    def __and__(self, other):
        return Region(self.surfaces + other.surfaces, lambda p: self.holds(p) & other.holds(p))

    def __or__(self, other):
        return Region(self.surfaces + other.surfaces, lambda p: self.holds(p) | other.holds(p))

    def __invert__(self):
        return Region(self.surfaces, lambda p: ~self.holds(p))

    def __sub__(self, other):
        return self & ~other


def every(regions):
    return reduce(and_, regions)


def some(regions):
    return reduce(or_, regions)


def behind(surface):
    return Region((surface,), lambda points: surface.distance(points) < 0)


def below(normal, point):
    normal = unit(np.array(normal, float))
    return behind(Extruded.plane(normal, float(normal @ point)))


def slab(axis, low, high):
    normal = np.eye(3)[axis]
    return below(normal, high * normal) - below(normal, low * normal)


def box(low, high):
    return every(slab(axis, low[axis], high[axis]) for axis in range(3))


def _axis(direction, point):
    frame = frame_along(direction if isinstance(direction, int) else np.array(direction, float))
    return frame, frame[:2] @ point, frame[2] @ point


def cylinder(direction, point, radius):
    frame, centre, _ = _axis(direction, point)
    return behind(Extruded(Circle(centre, radius), frame))


def torus(direction, point, major, minor):
    frame, centre, height = _axis(direction, point)
    return behind(Revolved(Circle(np.array([major, height], float), minor), frame, centre))


def sphere(point, radius):
    return torus(2, point, 0, radius)


def cone(direction, apex, slope):
    """It opens along the direction by `slope` of radius for each unit of height."""
    frame, centre, height = _axis(direction, apex)
    normal = unit(np.array([1.0, -slope]))
    return behind(Revolved(Line(normal, normal[1] * height), frame, centre))


def under_curve(axis, points):
    return behind(Extruded(Spline(np.array(points, float)), frame_along(axis)))


def _onto(surface, points):
    return points - surface.distance(points)[:, None] * surface.normals(points)


def solid_of(region, size):
    """The region as the search would hand it on: points on faces and rims, and witnesses."""
    size, random = np.array(size, float), np.random.default_rng(1)
    tolerance = 1.5e-5 * np.linalg.norm(size)
    spots = random.random((6, 3)) * size
    distinct = {np.abs(s.distance(spots)).round(7).tobytes(): s for s in region.surfaces}
    surfaces = list(distinct.values())
    found = [_onto(surface, random.random((1500, 3)) * size) for surface in surfaces]
    for _ in range(3):  # spread them over the far side of small round surfaces
        shaken = (points + 0.1 * size * random.normal(size=points.shape) for points in found)
        found = [_onto(s, np.clip(p, 0, size)) for s, p in zip(surfaces, shaken, strict=True)]
    owners = [np.full(1500, index) for index in range(len(surfaces))]
    for a, b in combinations(range(len(surfaces)), 2):
        points = found[a][:150]
        for _ in range(6):
            points = _onto(surfaces[a], _onto(surfaces[b], points))
        points = points[np.abs(surfaces[b].distance(points)) < tolerance]
        found += [points, points]
        owners += [np.full(len(points), a), np.full(len(points), b)]
    points, owners = np.vstack(found), np.concatenate(owners)
    faces, witnesses = [], []
    for index, surface in enumerate(surfaces):
        own = points[owners == index]
        near = _onto(surface, own + 10 * tolerance * random.normal(size=own.shape))
        normals = surface.normals(near)
        ahead, back = (region.holds(near + side * 1e-4 * tolerance * normals) for side in (1, -1))
        if (on_face := ahead != back).any():
            outward = normals * np.where(back, 1, -1)[:, None]
            faces.append((surface, own[on_face], outward[on_face]))
            witnesses += [
                near[on_face][::8] + side * 5 * tolerance * normals[on_face][::8]
                for side in (1, -1)
            ]
    witnesses = np.vstack(witnesses)
    return Solid(
        size,
        tolerance,
        tuple(surface for surface, _, _ in faces),
        np.vstack([own for _, own, _ in faces]),
        np.vstack([outward for _, _, outward in faces]),
        np.repeat(np.arange(len(faces)), [len(own) for _, own, _ in faces]),
        witnesses,
        region.holds(witnesses),
        lambda points: region.holds(points).astype(np.int8),
    )


def strays(mesh, region, size, reach=0.001):
    """The points of a mesh that have no face of the region within `reach` of the diagonal."""
    corners, radius = mesh.vertices[mesh.triangles], reach * np.linalg.norm(size)
    random = np.random.default_rng(2)
    points = np.einsum("tc,tcx->tx", random.dirichlet((1, 1, 1), len(corners)), corners)
    for count in (8, 600):
        offsets = radius * unit(random.normal(size=(count, 3))) * random.random((count, 1)) ** 0.3
        around = region.holds((points[:, None] + offsets).reshape(-1, 3)).reshape(-1, count)
        points = points[around.all(1) | ~around.any(1)]
    return points


def volume_of(region, size):
    """An estimate, good to about half a percent of the box."""
    points = np.random.default_rng(3).random((100_000, 3)) * size
    return region.holds(points).mean() * np.prod(size)


def rounded_box(low, high, radius, axes=(0, 1, 2)):
    """A box with fillets along some axes; with all three, it has a ball at each corner."""
    low, high = np.array(low, float), np.array(high, float)
    inner = np.array([low + radius, high - radius])
    region = box(low, high)
    for ends in np.ndindex(2, 2, 2):
        centre = inner[ends, (0, 1, 2)]
        beyond = [below((1 - 2 * end) * np.eye(3)[k], centre) for k, end in enumerate(ends)]
        for axis in (axis for axis in axes if not ends[axis]):
            region -= every(beyond[:axis] + beyond[axis + 1 :]) - cylinder(axis, centre, radius)
        if len(axes) == 3:
            region -= every(beyond) - sphere(centre, radius)
    return region


def blend(a, b, point, radius):
    """What a fillet takes from the edge at a point between planes with outward normals a, b."""
    a, b = unit(np.array(a, float)), unit(np.array(b, float))
    along = unit(np.cross(a, b))
    centre = point - radius * (a + b) / (1 + dot(a, b))
    wedge = below(np.cross(a, along), centre) & below(np.cross(along, b), centre)
    return wedge - cylinder(along, centre, radius)
