"""Overlap the primitives that end on one surface from opposite sides, or they leave a skin.

Planes along the axes are exact on the vertex grid, and overlap by one step of it only where they
are buried or where two joins meet, which Blender does not always merge. Any other wall moves just
past the earlier walls that face it: that is its growth. The last primitive at a place then always
reaches farthest, so the surface is crossed once.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....geometry.arrays import Bools, Floats, all_of, dot, following, max_of, norm, preceding, unit
from ....geometry.boxes import overlapping
from ....geometry.profiles import Circle, Line, left_of
from ....model.tolerances import PARALLEL, Tolerances
from .candidates.bodies import Body, Hull, Step, Tag
from .csg.witnesses import Witnesses

Growth = dict[Tag, float]  # mm outward

_LONGEST_SHIFT = 40  # times the growth, by which the tip of a cusp may move


@dataclass(eq=False)
class _Wall:
    """A wall, facing out of the material that its step leaves."""

    plane: Floats | None  # (4,) normal and offset
    face: int = -1  # if curved: twice its surface, plus 1 if it looks along the normal
    play: float = 0.0  # how far two meshes of it may differ
    growth: float = 0.0


def growths(steps: Sequence[Step], witnessed: Witnesses) -> list[list[Growth]]:
    """For each step in the part's order, the growth of its body and then of each clip."""
    tolerances, boxes = witnessed.oracle.tolerances, np.array([step.bounds for step in steps])
    walls = [
        [
            _walls(body, 1 if kept == step.adds else -1)
            for body, kept in ((step.body, True), *step.clips)
        ]
        for step in steps
    ]
    own = [[wall for some in bodies for wall in some.values()] for bodies in walls]
    planes = [
        np.reshape([[*w.plane, 0] for w in some if w.plane is not None], (-1, 5)) for some in own
    ]
    curved: list[dict[int, float]] = []  # by step, face -> growth
    for index, step in enumerate(steps):
        near = np.flatnonzero(overlapping(boxes, step.bounds, tolerances.chord))
        earlier = near[near < index]
        others = np.vstack([np.zeros((0, 5)), *(planes[k] for k in earlier)])  # (k, 5) with growth
        # A like step that has grown into this one already overlaps it.
        alike_steps = [steps[k].adds == step.adds for k in earlier]
        like = np.repeat(alike_steps, [len(planes[k]) for k in earlier])
        others = others[(others[:, 4] != tolerances.grid) | ~like.astype(bool)]
        alike = [k for k in near if k != index and steps[k].adds == step.adds]
        inset = False  # one that stands in the middle of another's face joins it cleanly
        if len(alike) == 1:
            margins = (step.bounds - boxes[alike[0]]) * np.array([[1], [-1]])
            inset = (margins > tolerances.chord).all(0).sum() > 1
        beside = np.vstack([np.zeros((0, 5)), *(planes[k] for k in alike)])
        flat, growth = planes[index][:, :4], planes[index][:, 4]
        growth[:] = _past_planes(flat, others, step.bounds.mean(0), tolerances)
        refills = _coincide(flat, others, tolerances) & step.adds
        for k in np.flatnonzero(refills | _coincide(flat, beside, tolerances)) if not inset else ():
            if not growth[k] and (refills[k] or not witnessed.shows(step, flat[k])):
                growth[k] = tolerances.grid
        amounts = iter(growth.tolist())
        for wall in own[index]:
            if wall.plane is not None:
                wall.growth = next(amounts)
            elif facing := [
                curved[k][wall.face ^ 1] for k in earlier if wall.face ^ 1 in curved[k]
            ]:
                wall.growth = max(facing) + tolerances.overlap + wall.play
        curved.append({wall.face: wall.growth for wall in own[index] if wall.plane is None})
    return [
        [
            {tag: (1 if kept else -1) * wall.growth for tag, wall in some.items() if wall.growth}
            for some, (_, kept) in zip(bodies, ((step.body, True), *step.clips), strict=True)
        ]
        for bodies, step in zip(walls, steps, strict=True)
    ]


def _coincide(planes: Floats, others: Floats, tolerances: Tolerances) -> Bools:
    """For each of (n, 4) planes, whether any of (k, 5) others lies exactly in it, and faces it."""
    return all_of(np.abs(others[:, :4] + planes[:, None]) < 1e-4 * tolerances.grid).any(1)


def _past_planes(planes: Floats, others: Floats, near: Floats, tolerances: Tolerances) -> Floats:
    """How far each of (n, 4) planes must move to pass those (k, 5) that face it and lie near it."""
    sums = others[:, :4] + planes[:, None]
    apart = np.abs(sums[..., :3] @ near - sums[..., 3])
    tilt = norm(sums[..., :3]) * tolerances.diagonal / 2
    meet = planes[:, :3] @ others[:, :3].T < -1 + (3 * PARALLEL) ** 2
    meet &= apart < 3 * tolerances.same
    square = max_of(np.abs(planes[:, :3]))[:, None] > 1 - 1e-15
    meet &= ~square | (apart + tilt >= 1e-4 * tolerances.grid) | (others[:, 4] > 0)
    return ((apart + tilt + others[:, 4] + tolerances.overlap) * meet).max(1, initial=0)


def _walls(body: Body, sign: int) -> dict[Tag, _Wall]:
    """A body's walls; `sign` is 1 if it leaves material inside them."""
    if isinstance(body, Hull):
        return {(index, 0): _Wall(sign * plane) for index, plane in enumerate(body.planes)}
    family, axis = body.family, body.family.axis
    found = {}
    for side, level in () if body.whole_turn else ((-1, body.low), (1, body.high)):
        if axis:
            normal = np.array([-math.sin(level), math.cos(level)]) @ family.frame[:2]
            found[-1, side] = _Wall(sign * side * np.append(normal, normal @ axis.origin))
        else:
            found[-1, side] = _Wall(sign * side * np.append(family.frame[2], level))
    for label, side in {tag for ring in body.tags for tag in ring}:
        if label < -1 and (label == -3 or not axis):
            k = -2 - label
            level = body.window[(side + 1) // 2, k]
            normal = family.frame[2 if axis else k]
            found[label, side] = _Wall(sign * side * np.append(normal, level))
        if label < 0:
            continue
        curve = family.section.curves[label]
        if isinstance(line := curve.profile, Line) and (not axis or curve.square == 1):
            normal = line.normal[1] * family.frame[2] if axis else line.normal @ family.frame[:2]
            found[label, side] = _Wall(sign * side * np.append(normal, line.offset))
        else:  # a sphere may be turned about different axes
            turned = axis and isinstance(line, Circle)
            play = 2 * curve.error(family.section.tolerances) if turned else 0
            found[label, side] = _Wall(None, 2 * curve.surface + (sign * side > 0), play)
    return found


def grown(points: Floats, amounts: Floats) -> Floats:
    """A ring of (n, 2) points with each edge moved outward by its amount."""
    after = -left_of(unit(following(points) - points))
    before, earlier = preceding(after), preceding(amounts)
    sine, cosine = dot(left_of(before), after), dot(before, after)
    # Keep to the edge that moves less, which may be one that must stay exactly in place.
    first = np.abs(earlier) <= np.abs(amounts)
    normal, amount = np.where(first[:, None], before, after), np.where(first, earlier, amounts)
    wanted = np.where(first, amounts, earlier) - amount * cosine
    slide = wanted / (sine + 1e-300) * np.where(first, 1, -1)
    limit = _LONGEST_SHIFT * np.maximum(np.abs(amounts), np.abs(earlier))
    lengths = norm(following(points) - points)
    limit = np.minimum(limit, np.maximum(0.4 * np.minimum(lengths, preceding(lengths)), limit / 20))
    slide = np.clip(slide, -limit, limit)
    return points + amount[:, None] * normal + slide[:, None] * left_of(normal)
