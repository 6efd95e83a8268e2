"""Cylinders that no view shows in section: fillets between slanted walls (extruded lines)."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .....geometry.arrays import Floats, cross, unit
from .....geometry.profiles import Circle, Line
from .....geometry.sweeps import Extruded, frame_along
from .....model.clock import Work
from ..candidates import ProposedSurface, ProposerInput, box_along
from ..lifting import Lifts, unexplained_curves

_MIN_RADIUS = 10  # times the curve's slack, or uncertainty
_MIN_SPAN = 0.5  # radii across each wall that the curve must cover
_MAX_COSINE = 0.9  # between the walls' normals


class _Wall(NamedTuple):
    axis: int
    normal: Floats  # (3,)
    offset: float
    box: Floats  # (2, 3)


def skew_fillets(evidence: ProposerInput) -> Iterator[ProposedSurface]:
    """The cylinder that touches two slanted walls, if an unexplained curve lies on it."""
    curves = [curve for curve in unexplained_curves(evidence) if curve.stroke.kind != "line"]
    walls = list(_walls(evidence)) if curves else []
    arcs = np.array([s.radius for i in evidence.lookups for s in i.strokes if not s.slack])
    largest = evidence.drawing.tolerances.blend
    known: set[tuple[int, int]] = set()
    for curve in curves:
        evidence.clock.tick(Work.PROPOSAL)
        near = [index for index, wall in enumerate(walls) if _is_near(wall, curve)]
        for key in itertools.combinations(near, 2):
            one, other = pair = [walls[index] for index in key]
            if (
                key in known
                or one.axis == other.axis
                or abs(one.normal @ other.normal) > _MAX_COSINE
            ):
                continue
            radius = _radius(pair, curve, arcs[arcs > 0])
            if _MIN_RADIUS * curve.slack < radius < largest:
                known.add(key)
                yield from _cylinder(pair, radius)


def _walls(evidence: ProposerInput) -> Iterator[_Wall]:
    """Each slanted line's wall, facing each way."""
    for lookup, index in evidence.slanted():
        if lookup.strokes[index].kind == "line" and not lookup.vague[index]:
            line, axis = Line.through(*lookup.strokes[index].points), lookup.view.axis
            box = box_along(axis, lookup.bounds[index], 0, evidence.drawing.size[axis])[0]
            for side in (-1, 1):
                normal = side * line.normal @ frame_along(axis)[:2]
                yield _Wall(axis, normal, side * line.offset, box)


def _is_near(wall: _Wall, curve: Lifts) -> bool:
    """Whether the curve starts on or near a wall, and runs in front of it."""
    reach, points = curve.stroke.length, curve.points
    beside = ((points > wall.box[0] - reach) & (points < wall.box[1] + reach)).all(1)
    ahead = points @ wall.normal - wall.offset
    touches = (beside & (np.abs(ahead) < reach / 10)).any()
    return bool(touches and curve.covered(beside & (ahead > -curve.slack)))


def _radius(walls: list[_Wall], curve: Lifts, arcs: Floats) -> float:
    """The radius of the cylinder in front of both walls on which the curve lies, or 0."""
    a, b = (curve.points @ wall.normal - wall.offset for wall in walls)
    cosine, ahead = walls[0].normal @ walls[1].normal, np.minimum(a, b) > -curve.slack
    if not curve.covered(ahead):
        return 0.0
    own = (a + b + np.sqrt(2 * (1 + cosine) * np.maximum(a * b, 0)))[ahead] / (1 - cosine)
    for radii in (arcs, own):
        u, v = a - radii[:, None], b - radii[:, None]
        off = np.abs(np.sqrt((u**2 + v**2 - 2 * cosine * u * v) / (1 - cosine**2)) - radii[:, None])
        within = np.maximum(a, b) < (1 - cosine) * radii[:, None]  # it ends at the walls
        on = ahead & within & (off <= curve.slack)
        spans = np.minimum((a * on).max(1), (b * on).max(1)) > _MIN_SPAN * (1 - cosine) * radii
        fits = np.flatnonzero(curve.covered(on) & spans)
        if len(fits):
            return float(radii[fits[((off * on).sum(1) / np.maximum(on.sum(1), 1))[fits].argmin()]])
    return 0.0


def _cylinder(walls: list[_Wall], radius: float) -> Iterator[ProposedSurface]:
    """The cylinder, and a separator through each line on which it touches a wall."""
    normals = np.array([wall.normal for wall in walls])
    frame = frame_along(np.cross(*normals))
    centre = np.linalg.solve(normals @ frame[:2].T, [wall.offset + radius for wall in walls])
    low, high = np.maximum(*(w.box[0] for w in walls)), np.minimum(*(w.box[1] for w in walls))
    box = np.array([[low, high]]) + radius * np.array([[-1], [1]])
    yield ProposedSurface(Extruded(Circle(centre, radius), frame), box, doubt=1, blend=radius)
    for normal in normals:
        across = unit(cross(normal, frame[2]))
        yield ProposedSurface(
            Extruded.plane(across, across @ (centre @ frame[:2])), box, separator=True
        )
