"""Fillets and chamfers (blends) between a wall and a level plane, whose section no view shows.

A wall is a stroke of a plan view, extruded. A blend is found from a curve in which it ends, or from
its section on another wall. It then follows tangent walls, as in a CAD program.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import compress

import numpy as np

from .....geometry.arrays import any_of, max_of
from .....geometry.profiles import left_of
from .....model.tolerances import SMOOTH
from .....strokes.buckets import along_each
from .....strokes.index import StrokeIndex
from ..candidates import ProposedSurface, ProposerInput
from ..lifting import unexplained_curves
from .ends import blends_under
from .shapes import Blend, surfaces_of

_MOST_BLENDS = 60  # the first found are kept


def blends(evidence: ProposerInput) -> Iterator[ProposedSurface]:
    """The blends that unexplained strokes lie on, and those that a section elsewhere shows.

    No line confirms that a fillet continues, so those wait until an attempt has failed.
    """
    curves = unexplained_curves(evidence, again=True)
    seeds = [seed for curve in curves for seed in blends_under(evidence, curve)]
    direct = {_key(seed) for seed in seeds}
    shown = {
        _key(blend): blend
        for lookup, index in evidence.slanted()
        if lookup.strokes[index].kind == "line" or evidence.tried
        for blend in _shown_by(evidence, lookup, index)
    }
    seeds += _confirmed(list(shown.values()))
    found: set[tuple[object, ...]] = set()
    given = 0
    while seeds and given < _MOST_BLENDS:
        blend = seeds.pop(0)
        if (key := _key(blend)) not in found:
            found.add(key)
            seeds = [*_neighbours(blend), *seeds]
            if key in direct or not _reaches_a_side(blend.lookup, blend.stroke):
                given += 1
                yield from surfaces_of(blend)


def _key(blend: Blend) -> tuple[object, ...]:
    lengths = (round(x / blend.lookup.reach) for x in (blend.level, blend.size, blend.height))
    return (*blend[:3], blend.rise, blend.rounded, *lengths)


def _shown_by(evidence: ProposerInput, lookup: StrokeIndex, index: int) -> Iterator[Blend]:
    """The blends with a line or quarter circle for their section, on walls level with its end."""
    section = lookup.strokes[index]
    rounded = section.kind == "arc"
    square = abs(section.sweep - math.pi / 2) < SMOOTH and abs(math.sin(2 * section.start)) < SMOOTH
    if not (square if rounded else section.kind == "line"):
        return
    for plan in evidence.lookups:
        if plan.view.axis == lookup.view.axis:
            continue
        up = lookup.view.across.index(plan.view.axis)
        k = plan.view.across.index(lookup.view.across[1 - up])
        ends = section.points[[0, -1]]
        if rounded and abs(ends[0, up] - section.centre[up]) > section.radius / 2:
            ends = ends[::-1]
        on_wall, on_level = ends
        step, at = on_level - on_wall, on_wall[1 - up]
        level = any_of(np.abs(plan.bounds[..., k] - at) <= lookup.reach) & ~plan.vague
        for wall in np.flatnonzero(level & ((plan.runs_along == 1 - k) | (plan.arcs[:, 2] > 0))):
            stroke = plan.strokes[wall]
            if plan.runs_along[wall] == 1 - k:
                left = left_of(stroke.points[1] - stroke.points[0])[k]
            elif (
                stroke.kind == "arc"
                and abs(abs(stroke.centre[k] - at) - stroke.radius) <= lookup.reach
            ):
                left = stroke.centre[k] - at
            else:
                continue
            side, rise = int(np.sign(left * step[1 - up])), int(-np.sign(step[up]))
            size, height = abs(float(step[1 - up])), abs(float(step[up]))
            yield Blend(plan, int(wall), side, float(on_level[up]), rise, size, height, rounded)


def _reaches_a_side(lookup: StrokeIndex, index: int) -> bool:
    """Whether a wall runs along an axis, or both in turn, so that views show its sections."""
    stroke = lookup.strokes[index]
    if stroke.kind == "line":
        return bool(lookup.runs_along[index] >= 0)
    first, last = (stroke.start + np.array([-SMOOTH, stroke.sweep + SMOOTH])) // (math.pi / 2)
    return bool(last - first >= 2)


def _confirmed(found: list[Blend]) -> list[Blend]:
    """The fillets, and the chamfers whose second edge is drawn."""
    denied: set[Blend] = set()
    for lookup in {blend.lookup for blend in found if not blend.rounded}:
        own = [blend for blend in found if blend.lookup is lookup and not blend.rounded]
        walls = [lookup.strokes[blend.stroke] for blend in own]
        owners = np.arange(len(own)).repeat(3)
        points, tangents = along_each(walls, owners, np.tile([0.3, 0.5, 0.7], len(own)))
        offsets = np.array([blend.side * blend.size for blend in own])[owners, None]
        drawn = np.bincount(owners, lookup.drawn(points + offsets * left_of(tangents)))
        denied.update(compress(own, drawn < 2))
    return [blend for blend in found if blend not in denied]


def _neighbours(blend: Blend) -> list[Blend]:
    """The same blend along the adjoining strokes; only the tangent ones, if it is a fillet."""
    (points, leaving), found = blend.lookup.ends, []
    for end in (0, 1):
        own = 2 * blend.stroke + end
        joined = max_of(np.abs(points - points[own])) <= 3 * blend.lookup.reach
        if blend.rounded:
            joined &= leaving @ leaving[own] < -math.cos(SMOOTH)
        for other in np.flatnonzero(joined).tolist():
            side = blend.side * (1 if other % 2 != end else -1)
            if blend.lookup.strokes[other // 2].kind != "curve" and other // 2 != blend.stroke:
                found.append(blend._replace(stroke=other // 2, side=side))
    return _confirmed(found)
