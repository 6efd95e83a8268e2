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
from ...notation.lengths import read_length
from ...notation.tokens import kinds_of
from .inspection import Inspection

INSIDE, OUTSIDE = 0.9, 1.06  # of a hole's radius: where it is probed for air and for material
NEAREST_AXES = 4  # at which a leader may point: its tip may lie nearer to the centre of another
MOST_PROBED = 60  # equal holes; any more are counted by their circles


def checked_callout(statement: Statement, view: View, part: Inspection) -> list[Statement]:
    """A leader's callout and its count; nothing if it points at no hole that its figures fit."""
    tip = statement.points[0]
    axes = [axis for axis in part.axes if axis.axis == view.axis]
    nearest = sorted(axes, key=lambda axis: math.dist(axis.centre, tip))[:NEAREST_AXES]
    for axis in nearest:
        if callout := callout_at(axis, tip, statement.text):
            return _checked(statement, callout, [axis], part)
    length = read_length(statement.text)
    if length and length.prefix == "⌀" and not part.has_diameter(*part.millimetres(length.figure)):
        for centre, radius in ((each.centre, r) for each in nearest for r in each.radii):
            if abs(math.dist(centre, tip) - radius) < part.ink:
                return [statement.broken(f"the circle is drawn ⌀{part.in_figures(2 * radius)}")]
    return []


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
    # A figure that is a size of the part is a neighbouring dimension, unless an unknown word may
    # make it a depth that the callout lacks.
    whole = all(step.through or step.depth or step.angle for step in callout.steps)
    plain = whole or "word" not in kinds_of(statement.text)
    neighbours = [each for each in callout.unread if plain and each.kind == "figure"]
    sized = [each for each in neighbours if part.has_size(*part.millimetres(each))]
    unread = [each for each in callout.unread if each not in sized]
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
    probes = _probes(step, axis, part)
    proud = (np.ptp(inner, axis=1).sum() - np.ptp(outer, axis=1).sum() for inner, outer in probes)
    return max(proud) > part.ink or is_outer(axis, step.diameter / 2)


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
    faces = np.concatenate([*around, [(0, part.drawing.size[axis.axis])]]).round(3)
    mouths = {(level, way) for stretch in faces for level, way in zip(stretch, (1, -1))}
    spans = np.array([(0, depth - room), (0, depth), (depth, depth + 2 * room)])
    for inner, outer in _probes(step, axis, part):
        for mouth, way in mouths:
            bore, wall, floor = np.sort(mouth + way * spans)
            if _length_within(inner, *bore) > room / 4 or not _length_within(outer, *wall):
                continue
            # A tap drill goes deeper than its thread, and a hole may end in the open.
            if thread_only or _length_within(inner, *floor) or _length_within(outer, *floor) < room:
                return True
    return _is_boss(step, axis, part)


def _count(callout: Callout, part: Inspection) -> int:
    """How many holes or bosses of the solid meet a callout."""

    def axes_with(step: Step) -> list[Axis]:
        gaps = (np.abs(np.subtract(axis.radii, step.diameter / 2)) for axis in part.axes)
        return [axis for axis, gap in zip(part.axes, gaps) if (gap < part.tracing.same).any()]

    step = next(filter(axes_with, callout.steps), callout.steps[0])
    axes = axes_with(step)
    alike = (axis for axis in axes[:MOST_PROBED] if not _fault(callout, axis, part))
    made = sum(_walls(step, axis, part) or _is_boss(step, axis, part) for axis in alike)
    made += len(axes[MOST_PROBED:])
    # A tapped hole may be counted once for each end.
    return made * 2 if callout.both or (step.tapped and callout.count == 2 * made) else made
