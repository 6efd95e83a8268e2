"""The profile of one hole, in (radius, level along its axis): drawn, called out or assumed."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely

from ...evidence.axes import Axis
from ...evidence.walls import Piece
from ...geometry.arrays import Floats
from ...notation.callouts import DRILL_POINT, Callout, Step
from ...part.workpiece import Workpiece


def _frustum(ends: Floats | Sequence[tuple[float, float]]) -> shapely.Polygon:
    (r0, z0), (r1, z1) = ends
    return shapely.make_valid(
        shapely.Polygon([(0, z0), (r0, z0), (r1, z1), (0, z1)]), method="structure"
    )


def drawn_profile(
    axis: Axis, pieces: Sequence[Piece], workpiece: Workpiece, pointed: bool = False
) -> shapely.Geometry:
    """The profile inside drawn walls. A wall that ends at the surface is extended through it.

    One that ends in the material has a flat floor, or if `pointed` a drill's point.
    """
    same, beyond = axis.tracing.same, axis.tracing.tolerances.overshoot
    walls, blot = np.array([piece.ends for piece in pieces]), axis.tracing.drawing.blot
    levels = np.sort(walls[..., 1].ravel())
    firsts = levels[np.diff(levels, prepend=-np.inf) > same / 2]
    walls[..., 1] = firsts[np.searchsorted(firsts, walls[..., 1], "right") - 1]
    parts = [_frustum(ends) for ends in walls]
    for ends in walls:
        for (radius, level), way in zip(ends, (-1, 1)):
            ahead = level + way * same
            goes_on = (walls[:, 0, 1] < ahead) & (ahead < walls[:, 1, 1])
            if radius < same or (walls[goes_on, :, 0].max(initial=0) > radius - same):
                continue
            around = workpiece.material_around(axis, max(radius - same, radius / 2))
            ahead = level + 2 * way * same
            held = [
                each[(each[:, 0] < ahead) & (ahead < each[:, 1]), int(way > 0)] for each in around
            ]
            exits = np.concatenate([[level], *held])
            rest = np.abs(exits - level)
            skin = min(radius / 8, workpiece.size[axis.axis] / 30) + 2 * same + blot / 2
            # A drill's point may break into another hole.
            if (all(map(len, held)) and rest[1:].min() > skin) or (pointed and rest.max() > radius):
                if pointed and not goes_on.any():
                    parts.append(
                        _frustum([(radius, level), (0, level + way * DRILL_POINT * radius)])
                    )
                continue
            # In radii: how far a mouth may reach. That of a tilted hole is long.
            slant = 1.5 if axis.tilted is None or all(map(len, held)) else 4
            to_surface = rest[rest < slant * radius + 2 * same].max()
            far = level + way * (to_surface + _room(around, level, way, beyond, radius))
            parts.append(_frustum([(radius, level), (radius, far)]))
    return shapely.union_all(parts)


def _room(around: list[Floats], level: float, way: int, most: float, skipped: float = 0.0) -> float:
    """How far a cutter may overshoot a level before it comes near further material."""
    starts = way * (np.concatenate([each[:, int(way < 0)] for each in around]) - level)
    return min(most, float(starts[starts > most / 20].min(initial=np.inf)) / 2)


def called_profile(
    axis: Axis, callout: Callout, side: int, workpiece: Workpiece, whole: bool
) -> shapely.Geometry:
    """The profile of a callout's hole. With no depth it goes through one wall, or the `whole`."""
    beyond, parts = axis.tracing.tolerances.overshoot, []
    narrowest = callout.steps[0].diameter / 2
    for step in callout.steps:
        radius = step.diameter / 2
        dashed = [c.hidden for c in axis.circles if abs(c.radius - radius) < axis.tracing.same]
        way = -side if step.reverse or (dashed and all(dashed)) else side
        around = [each for each in workpiece.material_around(axis, 0.97 * radius) if len(each)]
        if not around:
            continue
        tops = np.array([(way * each).max() for each in around])
        mouth, top = float(np.sort(tops)[len(tops) * 5 // 8]), float(tops.max()) + beyond
        if step.angle and radius > narrowest:
            depth = (radius - narrowest) / math.tan(math.radians(step.angle / 2))
            points = [(radius, top), (radius, mouth), (narrowest, mouth - depth)]
        elif step.depth:
            points = [(radius, top), (radius, mouth - step.depth)]
            if radius == narrowest and not callout.flat:
                points.append((0, mouth - step.depth - DRILL_POINT * radius))
        elif radius == narrowest:
            ends = np.array([np.sort((way * each).ravel())[0 if whole else -2] for each in around])
            end = float(ends.min() if whole else ends[ends >= np.median(ends) - radius].min())
            points = [(radius, top), (radius, end - _room(around, way * end, -way, beyond))]
        else:
            continue
        parts += [_frustum(np.multiply(pair, (1, way))) for pair in zip(points, points[1:])]
    return shapely.union_all(parts)


def plain_hole(diameter: float, depth: float = 0.0) -> Callout:
    """The callout of a hole with one diameter. A depth of 0 means through."""
    return Callout((Step(diameter, depth),))
