"""Turn steps (added or cut bodies) into primitives, each with its kind and its role."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from ....geometry.arrays import components, groups
from ....geometry.boxes import overlapping
from ....model.tolerances import PARALLEL
from ....part.shapes import Cylinder, Operation, Primitive
from .candidates.bodies import Step
from .csg.witnesses import Witnesses
from .forms import shape_of
from .roles import role_of
from .walls import Growth, growths

_CUT_KINDS = {
    "cylinder": "cut cylinder",
    "cone": "cut cone",
    "frustum": "cut cone",
    "sphere": "cut cap",
    "cap": "cut cap",
}
_ROLE_ORDER = {"counterbore": 1, "countersink": 1, "hole": 1, "chamfer": 2, "fillet": 2}
_NUMBERS = {2: "two", 3: "three"}


def primitives_of(steps: Sequence[Step], witnessed: Witnesses) -> tuple[Primitive, ...]:
    """The primitives of steps that are in the order of modelling."""
    pairs = zip(steps, growths(steps, witnessed), strict=True)
    found = [_primitive(step, growth, witnessed) for step, growth in pairs]
    found[0] = replace(found[0], role="base")
    found = _crossings_joined(found, steps, witnessed.oracle.tolerances.same)
    runs = (run for _, run in groupby(found, lambda each: each.operation))
    return tuple(each for run in runs for each in sorted(run, key=_place))


def _place(primitive: Primitive) -> int:
    """Within a run of like operations: bosses or pockets, then holes, then blends."""
    return _ROLE_ORDER.get(primitive.role, 0)


def _primitive(step: Step, growth: list[Growth], witnessed: Witnesses) -> Primitive:
    kind, shape = shape_of(step.body, growth[0])
    role, clips = role_of(step, kind, witnessed), []
    for (body, kept), amounts in zip(step.clips, growth[1:], strict=True):
        clip_kind, clip = shape_of(body, amounts)
        clips.append(Primitive(clip_kind, "clip", "intersect" if kept else "difference", clip))
    if step.is_cut:
        kind = next((cut for word, cut in _CUT_KINDS.items() if word in kind), kind)
    elif clips and all(c.kind == kind == "cylinder" and c.operation == "intersect" for c in clips):
        kind = f"intersection of {_NUMBERS.get(len(clips) + 1, 'several')} cylinders"
    operation: Operation = "union" if step.adds else "difference"
    return Primitive(kind, role, operation, shape, tuple(clips))


def _crossings_joined(
    primitives: list[Primitive], steps: Sequence[Step], same: float
) -> list[Primitive]:
    """Two or three equal cylinders of one run, whose axes meet squarely, become one primitive."""
    runs = np.cumsum([0, *(a.adds != b.adds for a, b in zip(steps, steps[1:], strict=False))])
    shapes = {
        index: each.shape
        for index, each in enumerate(primitives)
        if each.kind == "cylinder" and not each.clips and isinstance(each.shape, Cylinder)
    }
    boxes, links = np.array([step.bounds for step in steps]), []
    for a, first in shapes.items():
        for b in np.flatnonzero(overlapping(boxes[:a], boxes[a]) & (runs[:a] == runs[a])):
            if b in shapes and _cross(first, shapes[b], same):
                links.append((a, b))
    found = dict(enumerate(primitives))
    labels = components(len(steps), *np.reshape(links, (-1, 2)).T.astype(int))
    for first_index, members in groups(labels):
        pairs = sum(a in members for a, _ in links)
        if len(members) in _NUMBERS and pairs == len(members) * (len(members) - 1) // 2:
            others = map(found.pop, members[1:])
            clips = tuple(replace(each, role="clip", operation="union") for each in others)
            kind = f"crossing of {_NUMBERS[len(members)]} cylinders"
            found[first_index] = replace(found[first_index], kind=kind, clips=clips)
    return list(found.values())


def _cross(a: Cylinder, b: Cylinder, same: float) -> bool:
    first, second, apart = a.spin.frame[2], b.spin.frame[2], b.anchor - a.anchor
    return bool(
        abs(a.radius - b.radius) < 2 * same
        and abs(first @ second) < PARALLEL
        and abs(apart @ np.cross(first, second)) < same
        and abs(apart @ first) < a.depth / 2 + same
        and abs(apart @ second) < b.depth / 2 + same
    )
