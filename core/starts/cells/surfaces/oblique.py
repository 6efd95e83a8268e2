"""Propose the planes that no view shows edge-on, from the 3D edges that the views agree on."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....geometry.arrays import Floats, Ints, binned, cross, distinct_rows, dot, runs, unit
from ....geometry.probes import GENERIC_DIRECTION
from ....geometry.sweeps import Extruded
from ....model.clock import Work
from .candidates import ProposedSurface, ProposerInput
from .wireframe import edges_of, vertices_of

FLAT = 2e-3  # a smaller component of a unit vector counts as none
_MOST_CORNERS = 300_000  # pairs of edges that meet; a drawing with more gives no planes
_MOST_PLANES = 3000
_MOST_PROPOSED = 120
_FEW_VERTICES = 30  # with more, two views admit too many planes
_FEW_PLANES = 12  # more guesses than this explain nothing


def oblique_planes(evidence: ProposerInput) -> Iterator[ProposedSurface]:
    """A plane wherever two edges that all the views agree on meet, with a third in their plane."""
    sloping = {lookup.view.axis for lookup, s in evidence.slanted() if lookup.straight[s]}
    if len(sloping) >= 2:
        found = planes_of_edges(evidence, [0, 1, 2], spare=0, fewest=3)
        # More come from short lines that stand for a curve. The largest are the likeliest faces.
        yield from sorted(found, key=lambda candidate: -candidate.width)[:_MOST_PROPOSED]


def unseen_planes(evidence: ProposerInput) -> Iterator[ProposedSurface]:
    """In a small drawing of two views, the planes that the third would show edge-on."""
    axes = sorted({lookup.view.axis for lookup in evidence.lookups})
    if len(axes) == 2 and evidence.only_lines and len(vertices_of(evidence)) <= _FEW_VERTICES:
        yield from (replace(c, doubt=2) for c in planes_of_edges(evidence, axes, 0, 3))


def sparse_planes(evidence: ProposerInput) -> Iterator[ProposedSurface]:
    """Oblique planes with only two straight edges drawn, where a slanted line is unexplained."""
    loose = [(evidence.lookups[v], s) for v, s in evidence.unexplained]
    loose = [(lookup, s) for lookup, s in loose if lookup.runs_along[s] < 0 and lookup.straight[s]]
    if not loose or not evidence.undrawn_edges:
        return
    for spare, fewest in ((0, 2), (1, 3))[: 1 + evidence.repairing]:
        found = []
        for candidate in planes_of_edges(evidence, [0, 1, 2], spare, fewest):
            box = candidate.boxes[0]
            fits = [np.abs(box[:, i.view.across] - i.bounds[s]).max() <= i.reach for i, s in loose]
            if any(fits):
                found.append(candidate)
        if len(found) <= _FEW_PLANES:
            yield from found


def planes_of_edges(
    evidence: ProposerInput, axes: list[int], spare: int, fewest: int
) -> Iterator[ProposedSurface]:
    """Planes parallel to none of `axes` that hold `fewest` edges, each undrawn in `spare` views."""
    vertices = vertices_of(evidence, spare)
    edges = edges_of(evidence, vertices, spare)
    reach = evidence.lookups[0].reach
    steps = unit(vertices[edges[:, 1]] - vertices[edges[:, 0]])
    steps *= np.sign(steps @ GENERIC_DIRECTION)[:, None]  # one of each two opposite directions
    moments = cross(steps, vertices[edges[:, 0]])
    line = distinct_rows(binned(steps, FLAT), binned(moments, 20 * reach))[1]
    for normal, offset in _planes_at_corners(vertices, edges, axes, reach):
        evidence.clock.tick(Work.PROPOSAL)
        own = (np.abs(vertices @ normal - offset) <= reach)[edges].all(1)
        if len(set(line[own].tolist())) >= fewest:
            points = vertices[edges[own].ravel()]
            box = np.array([points.min(0), points.max(0)])
            normal = unit(np.where(np.abs(normal) < 1e-6, 0, normal))
            doubt = spare + (fewest < 3)
            yield ProposedSurface(Extruded.plane(normal, offset), box[None], doubt=doubt)


def _planes_at_corners(
    vertices: Floats, edges: Ints, axes: list[int], reach: float
) -> list[tuple[Floats, float]]:
    """(normal, offset) of the planes in which two edges meet."""
    spokes = np.vstack([edges, edges[:, ::-1]])
    steps = vertices[spokes[:, 1]] - vertices[spokes[:, 0]]
    order = np.argsort(-dot(steps, steps), kind="stable")  # the longest is the most accurate
    hubs, directions = spokes[order, 0], unit(steps[order])
    directions *= np.sign(directions @ GENERIC_DIRECTION)[:, None]
    first = distinct_rows(hubs, np.round(directions / FLAT).astype(int))[0]
    first = first[(np.abs(directions[first][:, axes]) < 1 - FLAT**2).all(1)]
    first = first[np.argsort(hubs[first], kind="stable")]
    hubs, directions = hubs[first], directions[first]
    after = np.searchsorted(hubs, hubs, "right") - np.arange(len(hubs)) - 1
    if after.sum() > _MOST_CORNERS:
        return []
    a, b = runs(np.arange(len(hubs)) + 1, after)
    normals = unit(cross(directions[a], directions[b]))
    keep = (np.abs(normals[:, axes]) > FLAT).all(1) & (np.abs(normals).max(1) < 1 - FLAT**2)
    hubs, normals = hubs[a[keep]], normals[keep]
    normals *= np.sign(normals @ GENERIC_DIRECTION)[:, None]
    offsets = dot(normals, vertices[hubs])
    rounded = np.c_[binned(normals, FLAT), binned(offsets, 10 * reach)]
    first, plane = distinct_rows(rounded)
    chosen = first[np.argsort(-np.bincount(plane), kind="stable")][:_MOST_PLANES]
    return list(zip(normals[chosen], offsets[chosen].tolist(), strict=True))
