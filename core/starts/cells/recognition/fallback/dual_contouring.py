"""A closed mesh of whatever the solid holds in a box, by dual contouring."""

from __future__ import annotations

import math

import numpy as np
from manifold3d import Manifold, Mesh64

from .....geometry.arrays import Bools, Floats, Ints, dot, groups, norm, unit
from .....geometry.boxes import area_of, bounds_of, in_box, overlapping, padded
from .....geometry.probes import MIDDLE
from .....geometry.sweeps import Extruded, Surface
from .....model.clock import BATCH, Clock, Work
from .....model.solid import Solid
from .....model.tolerances import Tolerances
from .....part.shapes import FreeForm
from ..cloud import Cloud

_QUADS = 70_000  # on the part's box, which puts them about 0.5% of the diagonal apart
_LEAST_QUADS = 3000  # on a smaller box
_HALVINGS = 6  # of a link that crosses a face, after which the nearest surface is that face's
_DAMPING = 0.03  # holds a vertex in place along directions in which its faces do not fix it
_LEEWAY = 0.5  # share of its cell by which a vertex may leave it, to reach a slanted edge
_DIGITS = 5  # decimals of a normal, which is stored as text


def contoured(solid: Solid, box: Floats, clock: Clock) -> FreeForm | None:
    """The solid within a (2, 3) box, less the finest details; None if there is none.

    A lattice is sampled. Each link between solid and air becomes a quad, whose corners lie where
    the faces in the four cells round the link meet.
    """
    tolerances = solid.tolerances
    pitch = math.sqrt(min(area_of(box) / _LEAST_QUADS, area_of(solid.box) / _QUADS))
    faces = _faces_in(solid, box, pitch)
    stations = [_stations(faces, box, axis, pitch, tolerances) for axis in range(3)]
    lattice = np.stack(np.meshgrid(*stations, indexing="ij"), axis=-1)
    inside = _filled(_states(solid, box, lattice.reshape(-1, 3), clock).reshape(lattice.shape[:3]))
    if not inside.any():
        return None
    inner, outer, cells = _links(inside)
    nodes = lattice.reshape(-1, 3)
    points, normals = _crossings(solid, faces, box, nodes[inner], nodes[outer], clock)
    cells, quads = np.unique(cells, return_inverse=True)
    quads = quads.reshape(-1, 4)
    place = np.array(np.unravel_index(cells, inside.shape))
    vertices = _vertices(quads, points, normals, lattice[(*place,)], lattice[(*(place + 1),)])
    triangles = _split(quads, vertices, points, normals)
    clock.tick()
    body = Manifold(Mesh64(np.clip(vertices, *box), triangles.astype(np.uint64)))
    mesh = body.simplify(tolerances.chord).to_mesh64()
    if not len(mesh.tri_verts):
        return None
    vertices, triangles = np.array(mesh.vert_properties), np.array(mesh.tri_verts, int)
    normals = _true_normals(vertices[triangles], faces, tolerances)
    return FreeForm(vertices, triangles, normals.round(_DIGITS))


def _faces_in(solid: Solid, box: Floats, pitch: float) -> list[tuple[Surface, Floats]]:
    """The box's walls and the surfaces with a face near it, each with the (2, 3) bounds of that."""
    margin = pitch + solid.tolerances.overshoot
    found: list[tuple[Surface, Floats]] = [
        (Extruded.plane(np.eye(3)[axis], box[side, axis]), padded(box, margin))
        for side, axis in np.ndindex(2, 3)
    ]
    for index, members in groups(solid.face_surfaces):
        bounds = padded(bounds_of(solid.face_points[members]), margin)
        if overlapping(bounds[None], box):
            found.append((solid.surfaces[index], bounds))
    return found


def _stations(
    faces: list[tuple[Surface, Floats]],
    box: Floats,
    axis: int,
    pitch: float,
    tolerances: Tolerances,
) -> Floats:
    """Coordinates along an axis: one beyond each wall, and some between any two level faces."""
    low, high = box[:, axis]
    origin, levels = np.zeros((1, 3)), [low, high]
    for surface, _ in faces:
        if surface.kind == "plane" and abs(slope := surface.normals(origin)[0, axis]) > 1 - 1e-9:
            levels.append(-surface.distance(origin)[0] / slope)
    stops = np.unique(np.clip(levels, low, high))
    found = [
        first + (np.arange(count) + MIDDLE) * width / count
        for first, width in zip(stops, np.diff(stops), strict=False)
        if width > tolerances.same and (count := math.ceil(width / pitch))
    ]
    return np.concatenate([[low - pitch / 2], *found, [high + pitch / 2]])


def _states(solid: Solid, box: Floats, points: Floats, clock: Clock) -> Ints:
    """`Solid.classify`, but with only air beyond the box."""
    found = np.zeros(len(points), np.int8)
    within = np.flatnonzero(in_box(points, box))
    for start in range(0, len(within), BATCH):
        batch = within[start : start + BATCH]
        clock.tick(Work.POINT, len(batch))
        found[batch] = solid.classify(points.take(batch, 0))
    return found


def _filled(states: Ints) -> Bools:
    """Which nodes are solid. Those of unknown state, and lone ones, follow their neighbours."""
    known = (states == 1).astype(np.int8)
    around = sum(np.roll(known, step, axis) for step in (-1, 1) for axis in range(3))
    return np.where((states < 0) | (around % 6 == 0), around > 3, states == 1)


def _links(inside: Bools) -> tuple[Ints, Ints, Ints]:
    """The solid and the empty node of each link between such, and (n, 4) the cells round it.

    A cell has the number of its lowest node. They run anticlockwise as seen from the air.
    """
    flat, found = inside.ravel(), []
    strides = np.array([inside.shape[1] * inside.shape[2], inside.shape[2], 1])
    for axis in range(3):
        along, u, v = np.roll(strides, -axis)
        first = np.flatnonzero(flat[:-along] != flat[along:])
        ring = np.c_[first, first + along, first[:, None] - (u + v, v, 0, u)]
        found.append(np.where(flat[first, None], ring, ring[:, (1, 0, 5, 4, 3, 2)]))
    links = np.vstack(found)
    return links[:, 0], links[:, 1], links[:, 2:]


def _crossings(
    solid: Solid,
    faces: list[tuple[Surface, Floats]],
    box: Floats,
    inner: Floats,
    outer: Floats,
    clock: Clock,
) -> tuple[Floats, Floats]:
    """(n, 3) the point of a face between each inner and outer point, and its normal."""
    for _ in range(_HALVINGS):
        middle = (inner + outer) / 2
        held = (_states(solid, box, middle, clock) == 1)[:, None]
        inner, outer = np.where(held, middle, inner), np.where(held, outer, middle)
    cloud, gaps = Cloud((inner + outer) / 2), norm(outer - inner)
    points, normals = cloud.points.copy(), np.zeros(inner.shape)
    for surface, bounds in faces:
        clock.tick()
        near = cloud.within(bounds)
        distances = surface.distance(cloud.points[near])
        nearer = np.abs(distances) < gaps[near]
        near, distances = near[nearer], distances[nearer]
        gaps[near], normals[near] = np.abs(distances), surface.normals(cloud.points[near])
        points[near] = cloud.points[near] - distances[:, None] * normals[near]
    return points, normals


def _vertices(quads: Ints, points: Floats, normals: Floats, low: Floats, high: Floats) -> Floats:
    """For each cell, between its corners, the point nearest to the planes of all its crossings."""

    def summed(values: Floats) -> Floats:
        columns = np.repeat(values.reshape(len(values), -1).T, 4, axis=1)
        return np.array([np.bincount(quads.ravel(), column) for column in columns]).T

    vertices = summed(points) / summed(np.ones(len(points)))
    squares = summed(normals[:, :, None] * normals[:, None]).reshape(-1, 3, 3)
    wanted = summed(normals * dot(normals, points)[:, None])
    inverses = np.linalg.inv(squares + _DAMPING * np.eye(3))
    for _ in range(4):
        vertices += dot(inverses, (wanted - dot(squares, vertices[:, None]))[:, None])
    leeway = _LEEWAY * (high - low)
    return np.clip(vertices, low - leeway, high + leeway)


def _split(quads: Ints, vertices: Floats, points: Floats, normals: Floats) -> Ints:
    """(2n, 3) triangles. Each quad is split by the diagonal that keeps closer to its face."""
    heights = np.abs(dot(vertices[quads] - points[:, None], normals[:, None]))
    turned = heights[:, 0] + heights[:, 2] > heights[:, 1] + heights[:, 3] + 1e-9 * vertices.max()
    quads = np.where(turned[:, None], np.roll(quads, 1, axis=1), quads)
    return quads[:, (0, 1, 2, 0, 2, 3)].reshape(-1, 3)


def _true_normals(
    corners: Floats, faces: list[tuple[Surface, Floats]], tolerances: Tolerances
) -> Floats:
    """(m, 3, 3) at the corners of each triangle, the normals of the surface that it lies on."""
    facets = unit(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    found, gaps = np.repeat(facets[:, None], 3, axis=1), np.full(len(corners), 2 * tolerances.stray)
    cloud = Cloud(corners.mean(1))
    for surface, bounds in faces:
        near = cloud.within(bounds)
        near = near[np.abs(surface.distance(cloud.points[near])) < tolerances.stray]
        points = corners[near].reshape(-1, 3)
        apart = np.abs(surface.distance(points)).reshape(-1, 3).sum(1)
        normals = surface.normals(points).reshape(-1, 3, 3)
        fit = dot(normals.mean(1), facets[near])
        apart += (1 - np.abs(fit)) * tolerances.stray
        nearer = apart < gaps[near]
        gaps[near[nearer]] = apart[nearer]
        found[near[nearer]] = (normals * np.sign(fit + 1e-9)[:, None, None])[nearer]
    return found
