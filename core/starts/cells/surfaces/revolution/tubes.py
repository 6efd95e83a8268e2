"""Round tubes and handles that are bent parallel to one view's plane."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .....geometry.arrays import Floats, norm, unit
from .....geometry.profiles import Circle, Line, left_of
from .....geometry.sweeps import Extruded, Revolved, frame_along
from .....model.stroke import Stroke
from .....model.tolerances import SMOOTH
from .....strokes.index import StrokeIndex
from ..candidates import ProposedSurface, ProposerInput, box_along
from .tilted import about_tilted_axis


def bent_tubes(evidence: ProposerInput) -> Iterator[ProposedSurface]:
    """A torus between two arcs that end on the same radii, if another view shows its section.

    Where the bend ends at a slant, the tube runs straight on.
    """
    for lookup in evidence.lookups:
        for inner, outer in _bends(lookup):
            radius = (outer.radius - inner.radius) / 2
            if radius > evidence.drawing.tolerances.dash / 2:
                for depth in _depths(evidence, lookup, radius):
                    yield from _bend(lookup, inner, outer, depth)


def _bends(lookup: StrokeIndex) -> Iterator[tuple[Stroke, Stroke]]:
    """The inner and outer arc of each bend that ends at a slant. Others are found as tori."""
    own = np.flatnonzero((lookup.arcs[:, 2] > 0) & ~lookup.vague & (lookup.arcs[:, 4] < 6))
    ways = lookup.ends[1].reshape(-1, 2, 2)[own]
    slanted = (np.abs(ways).min(2) > SMOOTH).any(1)
    arcs, ways = lookup.arcs[own := own[slanted]], ways[slanted]
    alike = np.abs(arcs[:, None, :2] - arcs[:, :2]).max(2) <= lookup.reach
    alike &= np.abs(ways[:, None] - ways).max(3).min(2) < SMOOTH
    for a, b in own[np.argwhere(alike & (arcs[:, None, 2] + lookup.reach < arcs[:, 2]))].tolist():
        yield lookup.strokes[a], lookup.strokes[b]


def _depths(evidence: ProposerInput, lookup: StrokeIndex, radius: float) -> list[float]:
    """How deep in a view the others draw a round section: as a circle, or as a whole ellipse."""
    found: list[float] = []
    for other in evidence.showing(lookup.view.axis):
        k = other.view.across.index(lookup.view.axis)
        low, high = other.bounds[:, :, k].T
        round_ = np.abs(other.arcs[:, 2] - radius) <= other.reach
        whole = np.abs(high - low - 2 * radius) <= other.reach + other.slack
        closed = norm(np.diff(other.ends[0].reshape(-1, 2, 2), axis=1))[:, 0] <= other.reach
        found += other.arcs[round_ & (other.arcs[:, 4] > 2), k].tolist()
        found += ((low + high) / 2)[whole & closed & other.vague].tolist()
    return [x for k, x in enumerate(found) if all(abs(x - y) > radius / 4 for y in found[:k])]


def _bend(
    lookup: StrokeIndex, inner: Stroke, outer: Stroke, depth: float
) -> Iterator[ProposedSurface]:
    axis, centre = lookup.view.axis, np.array(outer.centre)
    major, minor = (outer.radius + inner.radius) / 2, (outer.radius - inner.radius) / 2
    points, frame = np.vstack([inner.points, outer.points]), frame_along(axis)
    box = box_along(axis, np.array([points.min(0), points.max(0)]), depth - minor, depth + minor)
    stops = ((axis, depth),)
    torus = Revolved(Circle(np.array([major, depth]), minor), frame, centre)
    yield ProposedSurface(torus, box, stops=stops)
    yield ProposedSurface(Extruded(Circle(centre, major), frame), box, separator=True, stops=stops)
    for end in outer.points[[0, -1]]:
        if np.abs(spoke := unit(end - centre)).min() > SMOOTH:
            rim = centre + np.outer([inner.radius, outer.radius], spoke)
            joint = box_along(axis, np.sort(rim, axis=0), depth - minor, depth + minor)
            yield ProposedSurface(
                Extruded(Line.through(*rim), frame), joint, separator=True, stops=stops
            )
            lines = _lines_from(lookup, rim)
            if lines:
                yield from about_tilted_axis(lookup, lines, rim.mean(0), left_of(spoke), depth)


def _lines_from(lookup: StrokeIndex, points: Floats) -> list[Stroke]:
    """The slanted lines that pass through any of some points."""
    met = sorted(set(lookup.find(points)[1].tolist()))
    strokes = (lookup.strokes[k] for k in met if lookup.runs_along[k] < 0)
    return [stroke for stroke in strokes if stroke.kind == "line"]
