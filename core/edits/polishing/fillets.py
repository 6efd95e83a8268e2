"""Propose fillets by rolling a ball along the sharp edges at which something is left over.

A seed is a point of such an edge, from which the ball sets out.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...compare.lines.edges import FLAT, edge_on
from ...compare.residual import Gauge, Residual
from ...geometry.arrays import Bools, Floats, cross, norm, unit
from ...geometry.boxes import padded
from ...geometry.marks import Marks
from ...geometry.polylines import nearest_on, places_of
from ...model.clock import Clock
from ...model.tolerances import SAME_FACE, WIDEST_FACET
from ...part.shapes import Primitive, RollingFillet
from ...part.shapes.primitive import Operation
from ...starts.cells.surfaces.blends.ends import drawn_radii
from ..fillets.ball import Ball, Stop
from ..fillets.finder import DRAWN_SHARE
from ..fillets.surface import Surface
from ..fillets.tracks import fillet_along
from .changes import Change

_MOST_RADII, _MOST_TRACKS = 4, 20
_SAME_CURVATURE = 0.03  # relative difference between a face's and a drawn arc's
_STROKE_SHARE = 1 / 8  # of its weight: a leftover stroke may belong to any edge behind it
_LEAST_SEED_SHARE = 1 / 8  # of the weight of the best seed


class _Seeds(NamedTuple):
    points: Floats  # (n, 3)
    normals: Floats  # (n, 2, 3) of the two faces, away from the ball
    convex: Bools  # (n,)


class RolledFillets:
    """The fillets of one radius whose outlines are drawn. No edge is tried twice."""

    def __init__(self, radius: float) -> None:
        self._radius = radius
        self._tried: set[bytes] = set()

    def __call__(self, residual: Residual, clock: Clock) -> Iterator[Change]:
        radius, drawing = self._radius, residual.gauge.drawing
        points, normals, convex = _seeds(residual)
        balls = {k: Ball(Surface.of(residual.edges, k), radius, clock) for k in {*convex.tolist()}}
        keys = np.array([*map(bytes, (points / drawing.tolerances.hair).astype(int))], object)
        waiting = np.array([key not in self._tried for key in keys], bool)
        for _ in range(_MOST_TRACKS):
            if not waiting.any():
                return
            k = int(waiting.argmax())
            alike = np.flatnonzero(waiting & (convex == convex[k]))
            shape, passed = self._from(balls[convex[k]], points[alike], normals[alike], residual)
            waiting[alike[passed]] = False
            self._tried.update(keys[alike[passed]])
            if shape and shape.depth > drawing.reach:
                face = (each[:, 1:-1] for each in shape.face)
                if _has_outlines(residual.gauge, *face):
                    operation: Operation = "difference" if convex[k] else "union"
                    strip = Primitive("edge fillet", "fillet", operation, shape)
                    boxes = _boxes_along(shape, drawing.tolerances.sloppy)
                    yield Change((operation, radius), boxes, (strip,), joins=True)

    def _from(
        self, ball: Ball, seeds: Floats, normals: Floats, residual: Residual
    ) -> tuple[RollingFillet | None, Bools]:
        """The fillet from the first of (n, 3) seeds, and which of them need no trial after it."""
        radius, offsets, shape = self._radius, seeds - seeds[0], None
        if (start := ball.placed(seeds[0], normals[0])) and not self._may_be_drawn(start, residual):
            offsets = cross(offsets, unit(cross(*start.spokes)))  # nor is it along the same line
        elif start:
            shape = fillet_along(ball.track(start), radius, residual.edges.chord)
        bisectors = unit(normals.sum(1))
        passed = (norm(offsets) < radius / 2) & (bisectors @ bisectors[0] > SAME_FACE)
        return shape, passed | (nearest_on(shape.points, seeds)[0] < radius if shape else False)

    def _may_be_drawn(self, stop: Stop, residual: Residual) -> bool:
        spokes = unit(np.linspace(stop.spokes[0], stop.spokes[1], 9)[None, 1:-1])
        return _has_outlines(residual.gauge, stop.centre + self._radius * spokes, spokes)


def likely_radii(residual: Residual) -> list[float]:
    """A few drawn radii: the common ones, and those of arcs and faces where much is left over."""
    drawing, edges = residual.gauge.drawing, residual.edges
    tolerances = drawing.tolerances
    radii = drawn_radii(drawing, tolerances.reach)
    radii = radii[(radii > tolerances.sloppy) & (radii < tolerances.blend)]
    of_arcs = np.zeros(len(radii))
    for view, marks in residual.leftover.items():
        for arc in (stroke for stroke in view.strokes if 0 < stroke.sweep < math.pi):
            on = np.abs(norm(marks.points - arc.centre) - arc.radius) < drawing.reach
            left = marks.weights[on & marks.within(padded(arc.bounds, drawing.reach)[None])].sum()
            of_arcs += left * (left > arc.length / 2) * (np.abs(radii - arc.radius) < drawing.reach)
    curved = np.flatnonzero(edges.bends > 10 * FLAT)
    middles = edges.mesh.vertices[edges.mesh.triangles[curved]].mean(1)
    weights = residual.undrawn.weights_near(middles, tolerances.dash)
    tensors = edges.tensors[curved[weights > 0]].reshape(-1, 3, 3)
    bends = np.abs(np.linalg.eigvalsh(tensors + tensors.swapaxes(1, 2))).max(1, initial=0) / 2
    of_faces = weights[weights > 0] @ (np.abs(bends[:, None] * radii - 1) < _SAME_CURVATURE)
    votes = sum(each / (each.max(initial=0) or 1) for each in (of_arcs, of_faces))
    order = np.argsort(-votes - 1 / (2 + np.arange(len(radii))), kind="stable")
    return [float(radius) for radius in radii[order[:_MOST_RADII]]]


def _seeds(residual: Residual) -> _Seeds:
    """The seeds, first those on the squarest edges with most left over around them."""
    edges, pitch = residual.edges, residual.gauge.drawing.tolerances.dash
    (points, lengths), which = Marks.along(edges.corners.cut(edges.ends), pitch)
    own = edges.corners.segments[which]
    weights = residual.undrawn.weights_near(points, pitch / 2)
    for view, marks in residual.leftover.items():
        weights += _STROKE_SHARE * marks.weights_near(points[:, view.across], pitch)
    angles = np.abs(turns := edges.turns[own])
    weights *= (angles > WIDEST_FACET / 2) & (angles < math.pi - WIDEST_FACET)
    weights *= np.sin(angles) * (lengths > edges.chord)
    least = max(edges.chord, _LEAST_SEED_SHARE * weights.max(initial=0))
    order = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights > least)]
    normals = unit(edges.normals[own[order]].sum(2)) * np.sign(turns[order])[:, None, None]
    return _Seeds(points[order], normals, turns[order] > 0)


def _has_outlines(gauge: Gauge, points: Floats, normals: Floats) -> bool:
    """Whether the views with hidden lines draw most silhouettes of a (n, k, 3) grid on a face."""
    drawn = [np.ones(1)]
    for index, view in enumerate(gauge.drawing.views):
        if view.name not in gauge.conventions.plain_views:
            drawn.append(gauge.drawn.in_view(index, edge_on(points, normals[..., view.axis])))
    return bool(np.concatenate(drawn).mean() > DRAWN_SHARE)


def _boxes_along(shape: RollingFillet, margin: float) -> Floats:
    """(k, 2, 3) boxes round a fillet, each about a radius long."""
    rows = np.hstack([shape.points, *shape.face[0][:, [0, -1]].swapaxes(0, 1)])
    rows = rows if len(shape.ends) else np.vstack([rows, rows[:1]])
    places = places_of(rows[:, :3])
    wanted = np.linspace(0, places[-1], int(places[-1] / (shape.radius + 3 * margin)) + 2)
    sections = np.transpose([np.interp(wanted, places, x) for x in rows.T]).reshape(-1, 3, 3)
    both, margin = np.hstack([sections[1:], sections[:-1]]), margin + shape.radius / 4
    return np.stack([both.min(1) - margin, both.max(1) + margin], 1)
