"""A sentence on the lines that a solid leaves over: what they are, and where."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

from .lines import Fault

_VERBS = {
    "extra": "The solid has no edge for {}",
    "missing": "The sheet does not draw {} that the solid has",
    "wrong_style": "The sheet has the other line style for {}",
}


def leftovers(faults: Sequence[Fault]) -> str:
    """The weightiest set of like faults, such as "2 circles ⌀3 in the top view", with its place."""
    sets: dict[tuple[str, str, str, str], list[Fault]] = defaultdict(list)
    for fault in faults:
        sets[fault.kind, fault.view, *_shape(fault)].append(fault)
    # A drawn line that nothing explains says more than one that the solid should not have.
    (kind, view, noun, size), own = max(
        sets.items(),
        key=lambda each: sum(f.stroke.length for f in each[1]) * (1 + (each[0][0] == "extra")),
    )
    longest = max(own, key=lambda fault: fault.stroke.length)
    point = longest.stroke.centre if noun == "circle" else longest.points.mean(0)
    what = f"{len(own)} {noun}{'s' * (len(own) > 1)}{size}"
    where = f"{'the longest ' * (len(own) > 1 and not size)}near {longest.place(point)}"
    return f"{_VERBS[kind].format(what)} in the {view} view, {where}."


def _shape(fault: Fault) -> tuple[str, str]:
    """The noun for a fault's stroke, and its size if it has a radius."""
    stroke = fault.stroke
    if stroke.kind != "arc":
        return stroke.kind, ""
    if stroke.sweep > 1.5 * math.pi:
        return "circle", f" ⌀{2 * stroke.radius:.3g}"
    return "arc", f" R{stroke.radius:.3g}"
