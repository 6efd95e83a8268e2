"""Steps as primitives, each with its kind and its role."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..geometry.profiles import Circle, Line
from ..shapes import Operation, Primitive
from .bodies import Hull, Step
from .forms import shape_of
from .scale import Scale
from .walls import edge_tags, growths

_BLEND = 0.1  # of the diagonal; a larger slope or round is a face of its own, not an edge's finish
_RIB = 0.3  # thickness over the lesser side of the profile


def primitives_of(steps: Sequence[Step], scale: Scale) -> list[Primitive]:
    """The primitives of steps that are in the order of modelling."""
    found: list[Primitive] = []
    for step, growth in zip(steps, growths(steps, scale), strict=True):
        kind, shape = shape_of(step.body, growth[0])
        clips = []
        for (body, kept), amounts in zip(step.clips, growth[1:], strict=True):
            clip_kind, clip = shape_of(body, amounts)
            clips.append(Primitive(clip_kind, "clip", "intersect" if kept else "difference", clip))
        operation: Operation = "union" if step.adds else "difference"
        role = _role(step, kind, scale) if found else "base"
        found.append(Primitive(kind, role, operation, shape, tuple(clips)))
    return found


def _role(step: Step, kind: str, scale: Scale) -> str:
    body = step.body
    if isinstance(body, Hull):
        return "boss" if step.adds else "chamfer" if kind == "polyhedron" else "cut"
    curves, axis = body.family.section.curves, body.family.axis
    walls = {
        (curves[k], side) for ring in body.rings for k, side in edge_tags(body, *ring) if k >= 0
    }
    rounds = [(curve, side) for curve, side in walls if isinstance(curve.profile, Circle)]
    slopes = [
        curve for curve, _ in walls if isinstance(curve.profile, Line) and curve.square is None
    ]
    sides = np.ptp(np.reshape(body.polygon.bounds, (2, 2)), axis=0)
    small = sides.min() < _BLEND * scale.diagonal
    if not step.adds and kind == "cylinder":
        return "hole"
    if not step.adds and body.whole_turn and body.polygon.bounds[0] <= 0:
        bores = sum(curve.square == 0 for curve, _ in walls)
        if bores > 1:
            return "counterbore"
        return "pocket" if not bores else "hole" if _is_pointed(step) else "countersink"
    if rounds and not slopes and small and all(side < 0 for _, side in rounds):
        return "fillet"
    if len(slopes) == 1 and not rounds and small and kind.endswith("profile") and not step.adds:
        return "chamfer"
    if step.adds:
        return (
            "rib" if not axis and slopes and body.high - body.low < _RIB * sides.min() else "boss"
        )
    if axis:
        return "groove" if body.polygon.bounds[0] > 0 else "pocket"
    facing = sum(len(curve.rim) > 0 for curve, _ in walls)
    return "pocket" if facing > 3 or kind.endswith("cylinder") else "slot" if facing == 3 else "cut"


def _is_pointed(step: Step) -> bool:
    """Whether a turned cutter comes to a point on its axis, as a drill does."""
    assert not isinstance(step.body, Hull)
    points = step.body.rings[0][0]
    on_axis = points[:, 0] <= 0
    rises = np.abs(np.roll(points[:, 1], -1) - points[:, 1])
    return bool((rises[on_axis != np.roll(on_axis, -1)] > 0).any())
