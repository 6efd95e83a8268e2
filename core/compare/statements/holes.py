"""Whether the solid has the holes that a callout asks for. It is probed along each hole."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...evidence.axes import Axis, callout_at, is_outer
from ...geometry.arrays import Floats
from ...model.drawing import View
from ...model.statements import Statement
from ...notation.callouts import DRILL_POINT, Callout, Step, read_callout
from .inspection import Inspection

INSIDE, OUTSIDE = 0.9, 1.06  # of a hole's radius: where it is probed for air and for material
MOST_PROBED = 60  # equal holes; any more are counted by their circles


def checked_callout(statement: Statement, view: View, part: Inspection) -> list[Statement]:
    """A leader's callout and its count; nothing if it points at no hole that its figures fit."""
    tip = statement.points[0]
    axes = sorted(
        (a for a in part.axes if a.axis == view.axis), key=lambda a: math.dist(a.centre, tip)
    )
    called = ((axis, callout_at(axis, tip, statement.text)) for axis in axes[:4])
    axis, callout = next((each for each in called if each[1]), (None, None))
    return _checked(statement, callout, [axis], part) if axis and callout else []


def checked_anywhere(statement: Statement, part: Inspection) -> list[Statement]:
    """A callout that points at no circle, for whichever holes its figures fit; or nothing."""
    unit, options = part.drawing.figure_unit, []
    for radii in dict.fromkeys(tuple(np.round(axis.radii, 3)) for axis in part.axes):
        if callout := read_callout(statement.text, [2 * radius for radius in radii], unit):
            axes = [axis for axis in part.axes if tuple(np.round(axis.radii, 3)) == radii]
            options.append(_checked(statement, callout, axes[:MOST_PROBED], part))
    return min(options, key=lambda found: sum(s.state != "met" for s in found), default=[])


def _checked(
    statement: Statement, callout: Callout, axes: Sequence[Axis], part: Inspection
) -> list[Statement]:
    """A callout that any of some axes may meet, and its count."""
    unread = [
        each
        for each in callout.unread
        if each.kind != "figure" or not part.has_size(*part.millimetres(each))
    ]
    faults = [_fault(callout, axis, part) for axis in axes]
    if all(faults):
        found = [statement.broken(faults[0])]
    elif unread:
        found = [statement.not_understood(f'"{unread[0].text}" has no known meaning there')]
    else:
        found = [statement.met()]
    if callout.count > 1 and not all(faults):
        count, made = replace(statement, kind="count"), _count(callout, part)
        reason = f"the part has {made} such hole{'s' * (made != 1)}"
        found.append(count.met() if made >= callout.count else count.broken(reason))
    return found


def _fault(callout: Callout, axis: Axis, part: Inspection) -> str:
    """How the solid fails a callout at an axis; empty if it does not."""
    for number, step in enumerate(callout.steps):
        name, size = "step" if number else "hole", f"⌀{part.in_figures(step.diameter)}"
        if step.figure:
            stated, room = part.millimetres(step.figure)
            if abs(stated - step.diameter) > room:
                return f"the hole is drawn {size}"
        if not _walls(step, axis, part) and not _is_boss(step, axis, part):
            return f"the part has no {name} {size} there"
        if step.through and not _is_through(step, axis, part):
            return f"the hole {size} does not go through"
        if step.depth and not step.angle and not _has_depth(step, callout, axis, part):
            return f"the {name} {size} is not {part.in_figures(step.depth)} deep"
    return ""


def _probes(step: Step, axis: Axis, part: Inspection) -> list[tuple[Floats, Floats]]:
    """Round a step, the (n, 2) stretches of material just inside it and just outside it."""
    radius = step.diameter / 2
    narrower = max((r for r in axis.radii if r < radius - part.tracing.same), default=0.0)
    inner = max(INSIDE * radius, (radius + narrower) / 2)
    rings = (
        part.piece.material_around(axis, each) for each in (inner, OUTSIDE * radius + part.ink / 2)
    )
    return list(zip(*rings, strict=True))


def _length_within(stretches: Floats, low: float, high: float) -> float:
    return float(np.ptp(stretches.clip(low, high), axis=1).sum())


def _walls(step: Step, axis: Axis, part: Inspection) -> int:
    """How many mouths or walls the solid has of a step: two if it is made from either end."""
    counts, least = [], part.ink / 20
    for inner, outer in _probes(step, axis, part):
        count = 0
        for low, high in outer:
            held = inner[(inner[:, 1] > low + least) & (inner[:, 0] < high - least)]
            count += (
                int(held.min() > low + least) + int(held.max() < high - least) if len(held) else 1
            )
        counts.append(count)
    return sorted(counts)[-2]  # a hole may break out of the part on most sides


def _is_boss(step: Step, axis: Axis, part: Inspection) -> bool:
    """Whether the diameter is that of a shaft or a boss."""
    lengths = (
        (np.ptp(inner, axis=1).sum(), np.ptp(outer, axis=1).sum())
        for inner, outer in _probes(step, axis, part)
    )
    return any(inner > outer + part.ink for inner, outer in lengths) or is_outer(
        axis, step.diameter / 2
    )


def _is_through(step: Step, axis: Axis, part: Inspection) -> bool:
    """Whether a hole passes one whole wall at least."""
    middle = part.piece.material(axis.axis, axis.centre)
    outer = (stretch for _, around in _probes(step, axis, part) for stretch in around)
    return any(_length_within(middle, low, high) < part.ink / 2 for low, high in outer)


def _has_depth(step: Step, callout: Callout, axis: Axis, part: Inspection) -> bool:
    """Whether a step is open to its depth from some face, and has its floor there."""
    radius, depth = step.diameter / 2, step.depth
    room = 2 * part.ink + 0.01 * depth + (1 - INSIDE) * DRILL_POINT * radius
    thread_only = step.tapped and not step.figure
    around = [outer for each in callout.steps for _, outer in _probes(each, axis, part)]
    faces = np.unique(
        np.concatenate([*around, [(0, part.drawing.size[axis.axis])]]).round(3), axis=0
    )
    mouths = {(level, way) for stretch in faces for level, way in zip(stretch, (1, -1))}
    for inner, outer in _probes(step, axis, part):
        for mouth, way in mouths:
            bore, floor = (
                sorted(mouth + way * np.array(span))
                for span in ((0, depth - room), (depth, depth + 2 * room))
            )
            if _length_within(inner, *bore) > room / 4 or not _length_within(
                outer, *sorted((mouth, mouth + way * depth))
            ):
                continue
            # A tap drill goes deeper than its thread, and a hole may end in the open.
            if thread_only or _length_within(inner, *floor) or _length_within(outer, *floor) < room:
                return True
    return _is_boss(step, axis, part)


def _count(callout: Callout, part: Inspection) -> int:
    """How many holes or bosses of the solid meet a callout."""
    same = part.tracing.same
    fitting = (
        (
            step,
            [a for a in part.axes if any(abs(2 * r - step.diameter) < 2 * same for r in a.radii)],
        )
        for step in callout.steps
    )
    step, axes = next(((step, axes) for step, axes in fitting if axes), (callout.steps[0], []))
    alike = (axis for axis in axes[:MOST_PROBED] if not _fault(callout, axis, part))
    made = sum(_walls(step, axis, part) or _is_boss(step, axis, part) for axis in alike)
    made += len(axes[MOST_PROBED:])
    # A tapped hole may be counted once for each end.
    return made * 2 if callout.both or (step.tapped and callout.count == 2 * made) else made
