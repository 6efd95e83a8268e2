"""What a drafter would call an added or cut body: a boss, a rib, a hole, a chamfer."""

from __future__ import annotations

import numpy as np

from ....geometry.arrays import following
from ....geometry.profiles import Circle, Line
from .candidates.bodies import Hull, Step, Sweep
from .csg.witnesses import Witnesses

_MAX_RIB_THICKNESS = 0.3  # of the lesser side of the profile


def role_of(step: Step, kind: str, witnessed: Witnesses) -> str:
    """What a drafter would call the step, judging by the faces that it makes."""
    body = step.body
    if kind == "cylinder" and not step.adds:
        return "hole"
    faces = witnessed.faces_of(step)
    if isinstance(body, Hull):
        return "boss" if step.adds else "chamfer" if len(faces) == 1 and kind != "box" else "cut"
    curves, surfaces = body.family.section.curves, {face // 2 for face in faces}
    tags = {tag for ring in body.tags for tag in ring if tag[0] >= 0}
    walls = [(curves[k], side) for k, side in tags if curves[k].surface in surfaces]
    hollows = sum(isinstance(curve.profile, Circle) and side < 0 for curve, side in walls)
    slopes = sum(isinstance(curve.profile, Line) and curve.square is None for curve, _ in walls)
    breadth = np.ptp(body.window, axis=0).min()
    if not step.adds and body.whole_turn and body.window[0, 0] <= 0:
        bores = sum(curve.square == 0 for curve, _ in walls)
        if bores:
            return "counterbore" if bores > 1 else "hole" if _is_pointed(body) else "countersink"
    if hollows and hollows >= len(walls) - hollows:
        return "fillet"
    if step.adds:
        thin = not body.family.axis and body.high - body.low < _MAX_RIB_THICKNESS * breadth
        return "rib" if thin and slopes else "boss"
    if slopes == len(walls) > 0 and breadth < witnessed.oracle.tolerances.blend:
        return "chamfer"
    if body.family.axis:
        return "groove" if body.window[0, 0] > 0 else "pocket"
    if len(walls) > 3 or (kind.endswith("cylinder") and len(faces) > 2):
        return "pocket"
    return "slot" if len(walls) == 3 else "cut"


def _is_pointed(sweep: Sweep) -> bool:
    """Whether a turned cutter comes to a point on its axis, as a drill does."""
    points = sweep.rings[0][0]
    on_axis = points[:, 0] <= 0
    rises = np.abs(following(points[:, 1]) - points[:, 1])
    return bool((rises[on_axis != following(on_axis)] > sweep.family.section.tolerances.same).any())
