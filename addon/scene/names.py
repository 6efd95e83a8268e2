"""The primitives' names. The size comes first, since the sidebar cuts long names short."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ...core.part.shapes import (
    BallCorner,
    Box,
    EdgeBlend,
    Primitive,
    Revolution,
    RollingFillet,
    Torus,
)
from ...core.part.shapes.turned import Turned

HOLES = ("hole", "bore", "counterbore", "countersink")  # roles that need no word for their kind


def label(step: Primitive) -> str:
    """Such as "⌀6 Hole", "R2 Fillet" and "60×40×10 Base"."""
    shape, role = step.shape, step.role.title()
    words = " ".join(dict.fromkeys((step.role, step.kind))).title().strip()
    if isinstance(shape, EdgeBlend | RollingFillet | BallCorner):
        ((name, size),) = shape.dimensions.items()
        return f"{'R' * (name == 'radius')}{_figure(size)} {role}"
    if isinstance(shape, Box):
        return f"{'×'.join(map(_figure, shape.dimensions.values()))} {role}"
    if step.role == "face":
        return f"Ruled Face {'Fill' if step.operation == 'union' else 'Cut'}"
    profile = isinstance(shape, Torus | Revolution) and step.role not in HOLES
    if profile or not isinstance(shape, Turned):
        return words
    radius = max(value for name, value in shape.dimensions.items() if "radius" in name)
    measure = f"⌀{_figure(2 * radius)}" if shape.spin.whole else f"R{_figure(radius)}"
    return f"{measure} {role if step.kind == 'cylinder' or step.role in HOLES else words}"


def numbered(steps: Sequence[Primitive]) -> list[str]:
    """The labels, with a number after those that are alike."""
    labels = list(map(label, steps))
    totals, seen = Counter(labels), Counter[str]()
    names = []
    for each in labels:
        seen[each] += 1
        names.append(f"{each} {seen[each]}" if totals[each] > 1 else each)
    return names


def _figure(millimetres: float) -> str:
    return f"{round(millimetres, 2) or millimetres:g}"
