"""The turned shape that a mesh stands for, such as one of Blender's cylinders, cones or spheres."""

from __future__ import annotations

import math

import numpy as np
from manifold3d import CrossSection, Manifold, Mesh64

from ...geometry.arrays import Floats, dot, following, norm
from ...geometry.mesh import Mesh
from ...geometry.sweeps import frame_along, radius_and_height
from .outline import Outline, Ring
from .turned import Cylinder, Revolution, Sphere, Spin, Torus, Turned

MOST_PRISM_SIDES = 8  # a cylinder with no more segments is meant as a prism


def turned_shape(mesh: Mesh, tolerance: float) -> Turned | None:
    """The shape of revolution on which all of a closed mesh's vertices lie, in equal rings."""
    points = mesh.vertices[np.unique(mesh.triangles)]
    middle = points.mean(0)
    principal = np.linalg.eigh((points - middle).T @ (points - middle))[1].T
    for direction in (*np.eye(3), *principal):
        if shape := _about(mesh, points, frame_along(direction), tolerance):
            return shape
    return None


def _about(mesh: Mesh, points: Floats, frame: Floats, tolerance: float) -> Turned | None:
    local = points @ frame.T
    if (centre := _axis_of(local, tolerance)) is None:
        return None
    section = radius_and_height(points, frame, centre)
    outermost = norm(section - section[section[:, 0].argmax()]) < tolerance
    angles = np.sort(np.arctan2(*(local[outermost, :2] - centre).T[::-1]))
    gaps = np.diff(angles, append=angles[0] + math.tau)
    if gaps.max() > math.tau / (MOST_PRISM_SIDES + 0.5):
        return None
    if (section[:, 0] > tolerance).sum() % len(angles):
        return None
    level = (section[:, 1].min() + section[:, 1].max()) / 2
    spin = Spin(np.r_[centre, level] @ frame, frame, len(angles))
    outline = _profile(mesh, spin, angles[0] + gaps[0] / 2, gaps[0], tolerance)
    # A gear has equal rings too, but faces that lie off the profile.
    middles = radius_and_height(mesh.vertices[mesh.triangles].mean(1), frame, centre) - (0, level)
    sag = section[:, 0].max() * (1 - math.cos(gaps.max() / 2))
    if outline is None or _farthest(section - (0, level), outline) > 2 * tolerance:
        return None
    return _plainest(spin, outline, tolerance) if _farthest(middles, outline) < 2 * sag else None


def _axis_of(local: Floats, tolerance: float) -> Floats | None:
    """The (2,) point in (u, v) about which the outermost of (n, 3) points make a circle."""
    for centre in (local[:, :2].mean(0), _circle_centre(local[:, :2])):
        radii = norm(local[:, :2] - centre)
        if (radii > radii.max() - tolerance).sum() > MOST_PRISM_SIDES:
            return centre
    return None


def _circle_centre(points: Floats) -> Floats:
    """The (2,) centre of the circle that fits (n, 2) points best."""
    rows = np.c_[2 * points, np.ones(len(points))]
    return np.linalg.lstsq(rows, (points**2).sum(1), rcond=None)[0][:2]


def _profile(mesh: Mesh, spin: Spin, angle: float, gap: float, tolerance: float) -> Outline | None:
    """The section through the middle of one row of facets, stretched to their corners' radii."""
    outward = np.array([math.cos(angle), math.sin(angle)]) @ spin.frame[:2]
    plane = np.array([outward / math.cos(gap / 2), spin.frame[2], np.cross(outward, spin.frame[2])])
    points = np.ascontiguousarray((mesh.vertices - spin.origin) @ plane.T)
    body = Manifold(Mesh64(points, np.ascontiguousarray(mesh.triangles, np.uint64)))
    reach = 2 * np.abs(points).max()
    half = body.slice(0) ^ CrossSection.square((reach, 2 * reach)).translate((0, -reach))
    rings = half.simplify(tolerance).to_polygons()
    return Outline((Ring.straight(rings[0]),)) if len(rings) == 1 else None


def _farthest(points: Floats, outline: Outline) -> float:
    """The greatest distance of (n, 2) points from an outline's edges."""
    starts, nearest = outline.points, np.full(len(points), np.inf)
    for start, step in zip(starts, following(starts) - starts, strict=True):
        shares = (dot(points - start, step) / (step @ step)).clip(0, 1)
        nearest = np.minimum(nearest, norm(points - start - shares[:, None] * step))
    return float(nearest.max())


def _plainest(spin: Spin, outline: Outline, tolerance: float) -> Turned:
    (inner, low), (outer, high) = outline.bounds.tolist()
    wall = outline.points[outline.points[:, 0] > tolerance]
    if len(wall) == 2 and norm(np.ptp(wall, axis=0) - (0, high - low)) < tolerance:
        return Cylinder(spin, outer, high - low)
    if len(wall) > MOST_PRISM_SIDES / 2:
        if inner < tolerance and np.ptp(radii := norm(outline.points)) < tolerance:
            return Sphere(spin, float(radii.mean()))
        major = float(_circle_centre(wall)[0])
        if len(wall) > MOST_PRISM_SIDES and np.ptp(radii := norm(wall - (major, 0))) < tolerance:
            return Torus(spin, major, float(radii.mean()), len(wall))
    return Revolution(spin, outline)
