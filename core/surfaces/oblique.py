"""Planes that no view shows edge-on, from closed loops of candidate edges."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..geometry.arrays import Floats, Ints, components, distinct_rows, dot, groups, runs, unit
from ..geometry.sweeps import Extruded
from .candidates import Candidate, Evidence
from .wireframe import edges_of, vertices_of

_FLAT = 2e-3  # a smaller component of a unit vector counts as none
_MOST_CORNERS = 300_000
_MOST_PLANES = 3000


def oblique_planes(evidence: Evidence) -> Iterator[Candidate]:
    """A plane for each loop of edges that all the views agree on."""
    sloping = {ink.view.axis for ink, stroke, _ in evidence.slanted() if stroke.kind == "line"}
    if len(sloping) >= 2:
        yield from planes_of_loops(evidence, [0, 1, 2], spare=0)


def planes_of_loops(evidence: Evidence, axes: list[int], spare: int) -> Iterator[Candidate]:
    """Planes parallel to none of `axes` that hold a loop of edges, each undrawn in `spare` views."""
    vertices = vertices_of(evidence, spare)
    edges = edges_of(evidence, vertices, spare)
    reach = evidence.inks[0].reach
    for normal, offset in _planes_at_corners(vertices, edges, axes, reach):
        evidence.clock.tick()
        inside = np.abs(vertices @ normal - offset) <= reach
        loops = _loops(vertices, edges[inside[edges].all(1)])
        if len(loops):
            face = components(len(vertices), *loops.T)[loops[:, 0]]
            points = [vertices[loops[part].ravel()] for _, part in groups(face)]
            boxes = np.array([(p.min(0), p.max(0)) for p in points])
            stops = tuple((k, c) for corner in boxes.reshape(-1, 3) for k, c in enumerate(corner))
            normal = unit(np.where(np.abs(normal) < 1e-6, 0, normal))
            yield Candidate(Extruded.plane(normal, offset), boxes, stops=stops, doubt=spare)


def _planes_at_corners(
    vertices: Floats, edges: Ints, axes: list[int], reach: float
) -> list[tuple[Floats, float]]:
    """(normal, offset) of the planes in which edges meet at three or more vertices."""
    spokes = np.vstack([edges, edges[:, ::-1]])
    steps = vertices[spokes[:, 1]] - vertices[spokes[:, 0]]
    order = np.argsort(-dot(steps, steps))  # the longest spoke of a direction is the truest
    hubs, directions = spokes[order, 0], unit(steps[order])
    directions *= np.sign(directions @ (0.81, 0.53, 0.27))[:, None]
    first = distinct_rows(hubs, np.round(directions / _FLAT).astype(int))[0]
    first = first[(np.abs(directions[first][:, axes]) < 1 - _FLAT**2).all(1)]
    first = first[np.argsort(hubs[first])]
    hubs, directions = hubs[first], directions[first]
    after = np.searchsorted(hubs, hubs, "right") - np.arange(len(hubs)) - 1
    if after.sum() > _MOST_CORNERS:
        return []
    a, b = runs(np.arange(len(hubs)) + 1, after)
    normals = unit(np.cross(directions[a], directions[b]))
    keep = (np.abs(normals[:, axes]) > _FLAT).all(1) & (np.abs(normals).max(1) < 1 - _FLAT**2)
    hubs, normals = hubs[a[keep]], normals[keep]
    normals *= np.sign(normals @ (0.81, 0.53, 0.27))[:, None]
    offsets = dot(normals, vertices[hubs])
    rounded = np.round(np.c_[normals / _FLAT, offsets / (10 * reach)] + 0.37).astype(int)
    first, plane = distinct_rows(rounded)
    corners = np.bincount(plane[distinct_rows(plane, hubs)[0]], minlength=len(first))
    chosen = first[corners >= 3][:_MOST_PLANES]
    return list(zip(normals[chosen], offsets[chosen].tolist(), strict=True))


def _loops(vertices: Floats, edges: Ints) -> Ints:
    """What is left of edges in one plane when every loose end is taken away."""
    while len(edges):
        directions = unit(vertices[edges[:, 1]] - vertices[edges[:, 0]])
        ends, spokes = edges.T.ravel(), np.vstack([directions, -directions])
        ways = distinct_rows(ends, np.round(spokes / (5 * _FLAT)).astype(int))[0]
        firm = (np.bincount(ends[ways], minlength=len(vertices)) > 1)[edges].all(1)
        if firm.all():
            break
        edges = edges[firm]
    return edges
