"""Fold a flat pattern along its bend lines, and place the result in the views."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import permutations, product
from typing import NamedTuple

import numpy as np
import shapely

from ...evidence.strips import material_of
from ...evidence.tracing import Tracing
from ...geometry.arrays import Floats, Ints, cross, unit
from ...geometry.profiles import left_of
from ...geometry.regions import polygons_in
from ...model.drawing import BendLine, Drawing, FlatPattern
from ...part.forms import tidied
from ...strokes.measures import lengths_of, shapes_of
from .sheet import Bend, BentSheet, Wall, mapped

K_FACTORS = (0.44, 0.5, 0.33)  # the defaults of CAD programs
_MOST_MISFIT = 0.03  # of the diagonal, between the folded part's box and that of the views
_CLOSE_MISFIT = 0.005  # of the diagonal: a pose that fits the box this much worse is tried too
_STEEPEST_END = 1.5  # the slope of an edge across a bend; beyond it, the edge runs along the bend
_TURNS = np.array(
    [
        turn
        for order, signs in product(permutations(range(3)), product((1, -1), repeat=3))
        if np.linalg.det(turn := np.eye(3)[list(order)] * signs) > 0
    ]
)


class _Hinge(NamedTuple):
    """A bend line between two faces of the blank."""

    line: BendLine
    faces: tuple[int, int]  # to its left and to its right
    flat: Floats  # (2, 3) maps the blank to (along the line, to its left)


def folded(pattern: FlatPattern, k_factor: float) -> BentSheet | None:
    """The folded part, with its largest face where the blank has it. None if it has no bends."""
    view = Tracing(pattern.blank).views[0]
    thickness, reach = float(pattern.blank.size[2]), pattern.blank.tolerances.reach
    faces, hinges = _faces(
        shapely.MultiPolygon(tidied(material_of(view), view.tracing)), pattern.bends, reach
    )
    if not hinges:
        return None
    regions, bends = list(faces), []
    poses = {max(range(len(faces)), key=lambda k: faces[k].area): np.eye(4)}
    while hinge := next((h for h in hinges if any(k in poses for k in h.faces)), None):
        hinges = [each for each in hinges if each is not hinge]
        angle = abs(hinge.line.angle)
        inner = thickness if hinge.line.radius is None else hinge.line.radius
        width = angle * (inner + k_factor * thickness)
        for face, side in zip(hinge.faces, (1, -1), strict=True):
            regions[face] -= _zone(faces[face], hinge, side * width / 2, reach)
        side = 1 if hinge.faces[1] in poses else -1  # of the line, on which the flange lies
        held, flange = hinge.faces[::-side]
        axis, out = np.c_[hinge.flat[:, :2], (0, 0)] * [[1], [side]]
        up = np.array([0, 0, math.copysign(1, hinge.line.angle)])
        radius = inner + thickness / 2
        middle = np.r_[hinge.line.ends[0], thickness / 2]
        bend = Bend(
            middle - out * width / 2 + up * radius,
            np.array([-up, out, axis]),
            radius,
            angle,
            np.zeros((2, 2)),
        )
        end, ahead = bend.spoke(angle + np.array([0, math.pi / 2]))
        turn = np.array([end, ahead, axis]).T @ bend.frame
        shift = bend.origin + radius * end - turn @ (middle + out * width / 2)
        poses.setdefault(flange, poses[held] @ np.vstack([np.c_[turn, shift], (0, 0, 0, 1)]))
        bends.append((bend, hinge, held, flange, side * width / 2))
    for bend, hinge, held, flange, half in bends:
        bend.spans[:] = [
            _span(regions[k], hinge, y, reach) for k, y in ((held, -half), (flange, half))
        ]
    walls = [
        Wall(np.eye(3), thickness / 2, regions[k], view.circles).moved(poses[k][:3]) for k in poses
    ]
    return BentSheet(thickness, walls, [bend.moved(poses[held][:3]) for bend, _, held, *_ in bends])


def _faces(
    blank: shapely.Geometry, lines: Sequence[BendLine], reach: float
) -> tuple[list[shapely.Polygon], list[_Hinge]]:
    """The faces into which the bend lines cut a blank, and the lines that part two of them."""
    ends = np.array([line.ends for line in lines])
    ways = unit(ends[:, 1] - ends[:, 0])
    longer = shapely.linestrings(ends + 2 * reach * ways[:, None] * [[-1], [1]])
    faces = polygons_in(blank - shapely.union_all(shapely.buffer(longer, reach / 100, quad_segs=1)))
    hinges, tree = [], shapely.STRtree(faces)
    for line, way in zip(lines, ways, strict=True):
        beside = line.ends.mean(0) + np.outer((1, -1), left_of(way)) * reach / 10
        left, right = tree.nearest(shapely.points(beside)).tolist()
        turn = np.array([way, left_of(way)])
        if left != right:
            hinges.append(_Hinge(line, (left, right), np.c_[turn, -turn @ line.ends[0]]))
    return faces, hinges


def _beside(face: shapely.Geometry, hinge: _Hinge, low: float, high: float, more: float) -> Floats:
    """(2,) where a face runs along a hinge, between two distances from it; up to `more` past it."""
    length = math.dist(*hinge.line.ends)
    own = mapped(face, hinge.flat)
    parts = polygons_in(own & shapely.box(-more, low, length + more, high))
    bounds = np.reshape([part.bounds for part in parts], (-1, 4))[:, ::2]
    bounds = bounds[(bounds[:, 0] < length) & (bounds[:, 1] > 0)]
    if not len(bounds):
        return np.array([0, length])
    span = np.array([bounds.min(), bounds.max()])
    # A face that runs on and on has no relief there, and is torn at the end of the line.
    return np.where(np.isclose(span, (-more, length + more)), (0, length), span)


def _zone(face: shapely.Geometry, hinge: _Hinge, half: float, reach: float) -> shapely.Geometry:
    """The half of a bend that lies in a face. `half` is negative to the right of the line."""
    low, high = _beside(face, hinge, 0, half, 2 * _STEEPEST_END * abs(half) + 2 * reach)
    corners = shapely.get_coordinates(shapely.box(low - reach / 50, 0, high + reach / 50, half))
    return shapely.Polygon((corners - hinge.flat[:, 2]) @ hinge.flat[:, :2])


def _span(face: shapely.Geometry, hinge: _Hinge, half: float, reach: float) -> Floats:
    """(2,) where a wall meets a bend."""
    near, far = half + math.copysign(reach, half) * np.array([0.01, 0.02])
    return _beside(face, hinge, near, far, 2 * _STEEPEST_END * abs(half) + 2 * reach)


def placements(
    pattern: FlatPattern, readings: Sequence[Drawing]
) -> Iterator[tuple[BentSheet, Drawing]]:
    """The folded part in each pose that fills a reading's box; first those nearest to its lines."""
    factors = [pattern.k_factor] if pattern.k_factor else K_FACTORS
    sheets = filter(None, (folded(pattern, k_factor) for k_factor in factors))
    if not (posed := [(sheet, *_poses(sheet, readings)) for sheet in sheets]):
        return
    sheet, misfit, poses = min(posed, key=lambda each: each[1])
    edges, known = sheet.edges(), dict[Drawing, list[Floats]]()
    points, ranked = np.vstack(edges), []
    owners = np.repeat(np.arange(len(edges)), [len(edge) for edge in edges])
    for pose, drawing in poses if misfit < _MOST_MISFIT else ():
        moved, others = points @ pose[:, :3].T + pose[:, 3], known.setdefault(drawing, [])
        # Poses that a symmetry of the part makes equal have the same moments.
        moments = np.r_[moved.mean(0), np.cov(moved.T).ravel() / drawing.diagonal]
        if all(np.abs(moments - other).max() > drawing.tolerances.reach for other in others):
            others.append(moments)
            ranked.append((_unexplained(moved, owners, drawing), pose, drawing))
    for _, pose, drawing in sorted(ranked, key=lambda each: each[0]):
        yield sheet.moved(pose), drawing


def _unexplained(points: Floats, owners: Ints, drawing: Drawing) -> float:
    """A quick measure of the strokes that lie off some polylines, whether hidden or not."""
    total, reach = 0.0, drawing.tolerances.reach
    for view in drawing.views:
        tree = shapely.STRtree(shapely.linestrings(points[:, view.across], indices=owners))
        middles = shapely.line_interpolate_point(shapes_of(view.strokes), 0.5, normalized=True)
        gaps = tree.query_nearest(middles, return_distance=True, all_matches=False)[1]
        total += float(np.minimum(gaps / reach, 4) @ np.sqrt(lengths_of(view.strokes)))
    return total


def _poses(
    sheet: BentSheet, readings: Sequence[Drawing]
) -> tuple[float, list[tuple[Floats, Drawing]]]:
    """The least misfit of the part's box, and the (3, 4) poses that nearly have it.

    In each, some bend runs along an axis, and a wall beside it is square to another.
    """
    frames = [np.eye(3)]
    for bend in sheet.bends:
        for normal in bend.spoke(np.array([0, bend.angle])):
            frame = np.array([bend.frame[2], cross(normal, bend.frame[2]), normal])
            if all(np.abs(frame @ other.T).max(1).min() < 1 - 1e-6 for other in frames):
                frames.append(frame)
    points, found = np.vstack(sheet.edges()), []
    for frame in frames:
        low, high = (extreme(points @ frame.T, axis=0) for extreme in (np.min, np.max))
        for drawing, turn in product(readings, _TURNS):
            misfit = np.abs(np.abs(turn) @ (high - low) - drawing.size).max() / drawing.diagonal
            found.append(
                (misfit, np.c_[turn @ frame, (drawing.size - turn @ (low + high)) / 2], drawing)
            )
    least = min(misfit for misfit, *_ in found)
    return least, [
        (pose, drawing) for misfit, pose, drawing in found if misfit < least + _CLOSE_MISFIT
    ]
