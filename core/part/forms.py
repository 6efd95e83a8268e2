"""Turn regions into primitives: a box, cylinder or cone where one fits, or else a profile."""

from __future__ import annotations

import numpy as np
import shapely

from ..evidence.tracing import Tracing
from ..geometry.arrays import Floats, dot, following, norm, preceding
from ..geometry.profiles import left_of
from ..geometry.regions import polygons_in, rings_of
from ..geometry.sweeps import frame_along
from .shapes import (
    Box,
    Cone,
    Cylinder,
    Extrusion,
    Operation,
    Outline,
    Primitive,
    Revolution,
    Ring,
    Shape,
    Spin,
)

_WIDEST_FACET = 0.25  # radians: a chord that spans more of its circle is a straight edge
_CURVE_TURN = 0.2  # radians: a polyline that turns less at a point is a curve there
_CURVE_STEP = 0.03  # of the diagonal: the longest step of such a curve


def ring_of(points: Floats, circles: Floats, tracing: Tracing) -> Ring:
    """A ring whose edges bend along any of (n, 3) circles, or the curve, that they follow."""
    steps = following(points) - points
    before, lengths = preceding(steps), np.linalg.norm(steps, axis=1)
    turns = np.arctan2(dot(left_of(before), steps), dot(before, steps))
    short = lengths < _CURVE_STEP * tracing.drawing.diagonal
    halves = np.where((np.abs(turns) < _CURVE_TURN) & short & preceding(short), turns / 2, 0)
    bends = np.c_[-halves, following(halves)]
    low, high = points.min(0), points.max(0)
    near = np.linalg.norm(circles[:, :2] - circles[:, :2].clip(low, high), axis=1)
    circles = circles[near <= circles[:, 2] + tracing.same]
    misses = np.abs(norm(points[:, None] - circles[:, :2]) - circles[:, 2])
    misses = np.maximum(misses, following(misses))
    narrow = lengths[:, None] < _WIDEST_FACET * circles[:, 2]
    edge, circle = np.nonzero(narrow & (misses < 1.5 * tracing.tolerances.chord))
    spokes = np.stack([points, following(points)], axis=1)[edge] - circles[circle, None, :2]
    along, aside = dot(spokes, steps[edge, None]), -dot(spokes, left_of(steps[edge, None]))
    angles = np.arctan2(along * np.sign(aside), np.abs(aside))
    tangent = np.flatnonzero(np.abs(angles).max(1, initial=0) < _WIDEST_FACET)
    tangent = tangent[np.argsort(misses[edge, circle][tangent], kind="stable")]
    edges, nearest = np.unique(edge[tangent], return_index=True)
    bends[edges] = angles[tangent[nearest]]
    return Ring(points, bends)


def circles_along(axis: int, tracing: Tracing) -> Floats:
    """(n, 3) the circles of all views along an axis."""
    return np.vstack([np.empty((0, 3)), *(view.circles for view in tracing.along(axis))])


def tidied(region: shapely.Geometry, tracing: Tracing) -> list[shapely.Polygon]:
    """The parts of a region, without specks and needless corners."""
    least = tracing.same**2 / 4
    simplified = shapely.simplify(region, tracing.tolerances.chord / 25)
    parts = [part for part in polygons_in(simplified) if part.area > least]
    tidy = []
    for part in parts:
        outer, *holes = (_without_kinks(ring, tracing.same / 2) for ring in rings_of(part))
        made = shapely.Polygon(outer, [h for h in holes if shapely.Polygon(h).area > least])
        tidy.append(made if made.is_valid else part)
    return tidy


def _without_kinks(ring: Floats, shortest: float) -> Floats:
    """A ring without the tiny edges that arise where two strokes nearly meet."""
    lengths = np.linalg.norm(following(ring) - ring, axis=1)
    before, after = preceding(lengths), following(lengths)
    tiny = (lengths < shortest) & (lengths < np.maximum(before, after) / 4)
    if not tiny.any():
        return ring
    # The end by the longer neighbour stays, so that a long edge keeps its direction.
    dropped = (tiny & (before < after)) | np.roll(tiny & (before >= after), 1)
    return ring[~dropped] if (~dropped).sum() > 2 else ring


def extruded(
    region: shapely.Geometry, axis: int, span: tuple[float, float], role: str, tracing: Tracing
) -> list[Primitive]:
    """Each part of a region, extruded along an axis between two levels."""
    operation: Operation = "union" if role in ("base", "boss", "rib") else "difference"
    found, frame, circles = [], frame_along(axis), circles_along(axis, tracing)
    for part in tidied(region, tracing):
        rings, box = rings_of(part), np.reshape(part.bounds, (2, 2))
        radii = np.linalg.norm(rings[0] - box.mean(0), axis=1)
        shape: Shape
        if part.area > (1 - 1e-6) * np.ptp(box, axis=0).prod():
            kind, shape = "box", Box(*(np.c_[box, span] @ frame))
        elif len(rings) == 1 and len(radii) > 15 and np.ptp(radii) < 1.2 * tracing.tolerances.chord:
            radius = float(np.ptp(box, axis=0).mean() / 2)
            origin = np.r_[box.mean(0), np.mean(span)] @ frame
            spin = Spin(origin, frame, tracing.tolerances.segments(radius))
            kind, shape = "cylinder", Cylinder(spin, radius, span[1] - span[0])
        else:
            outline = Outline(tuple(ring_of(ring, circles, tracing) for ring in rings))
            kind, shape = "extruded profile", Extrusion(outline, frame, *span)
        found.append(Primitive(kind, role, operation, shape))
    return found


def revolved(
    profile: shapely.Geometry, axis: int | Floats, centre: Floats, role: str, tracing: Tracing
) -> list[Primitive]:
    """Each part of a profile in (radius, level), revolved about an axis through a centre.

    A tilted axis is given by its (3,) direction.
    """
    operation: Operation = "union" if role == "base" else "difference"
    found, frame = [], frame_along(axis)
    circles = [np.empty((0, 3))]
    for side in tracing.beside(axis) if isinstance(axis, int) else ():
        depth = side.view.across.index(int(axis))
        offset = (np.r_[centre, 0] @ frame)[side.view.across[1 - depth]]
        arcs = side.circles
        circles.append(np.c_[np.abs(arcs[:, 1 - depth] - offset), arcs[:, depth], arcs[:, 2]])
    for part in tidied(profile, tracing):
        (inner, low), (outer, high) = np.reshape(part.bounds, (2, 2)).tolist()
        rings, middle = rings_of(part), (low + high) / 2
        radii = rings[0][:, 0]
        widest = outer if role != "step" else radii[radii < outer].max(initial=outer)
        spin = Spin(np.r_[centre, middle] @ frame, frame, tracing.tolerances.segments(widest))
        ends = [float(radii[rings[0][:, 1] == level].max()) for level in (low, high)]
        shape: Shape
        trapezium = sum(ends) * (high - low) / 2
        plain = not inner and len(radii) < 5 and abs(part.area - trapezium) < 1e-6 * part.area
        if plain and abs(ends[0] - ends[1]) < tracing.tolerances.same:
            kind, shape = "cylinder", Cylinder(spin, outer, high - low)
        elif plain:
            kind = "frustum" if all(ends) else "cone"
            shape = Cone(spin, ends[0], ends[1], high - low)
        else:
            own = (ring_of(ring, np.vstack(circles), tracing) for ring in rings)
            outline = Outline(tuple(Ring(r.points - (0, middle), r.bends) for r in own))
            kind, shape = "revolved profile", Revolution(spin, outline)
        found.append(Primitive(kind, role, operation, shape))
    return found
