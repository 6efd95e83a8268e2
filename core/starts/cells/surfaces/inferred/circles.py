"""Guess the circles that a view has lost, from the outlines that the other two still show."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .....geometry.arrays import binned
from .....model.clock import Work
from .....model.drawing import ACROSS
from .....model.stroke import Stroke
from ..candidates import Guess, ProposerInput
from ..revolution.axes import axes_of_revolution

_MOST_CIRCLES = 24  # for one axis; the best supported are kept


class _OutlineEnd(NamedTuple):
    """The end of a stroke that may outline a round surface."""

    at: float  # its coordinate across the axis
    far: float  # how far the stroke runs along the axis from there
    lean: float  # how far it runs across the axis
    centre: float | None  # of an arc
    span: tuple[float, float]  # of the whole stroke along the axis
    suspect: bool  # nothing else seems to account for it


def lost_circles(evidence: ProposerInput) -> Iterator[Guess]:
    """Circles whose outlines are drawn on enough sides to reach their primitive's threshold."""
    axes = {lookup.view.axis for lookup in evidence.lookups}
    if len(axes) < 3 and evidence.only_lines:
        return  # two views without any arc are taken to show a polyhedron
    reach = evidence.lookups[0].reach
    for axis in range(3):
        plans = [lookup for lookup in evidence.lookups if lookup.view.axis == axis]
        seen = {_key(arc[:3], reach) for lookup in plans for arc in lookup.arcs.tolist()}
        size = evidence.drawing.size[list(ACROSS[axis])]
        found: dict[tuple[int, ...], tuple[float, Guess]] = {}
        for centre, radius, mark, sides, concentric in _circles(evidence, axis):
            outlines = [m for m in sides if m]
            suspects = sum(m.suspect for m in outlines)
            score, threshold = _possibility(evidence, mark, sides, concentric)
            wanted = suspects >= (1 if all(sides) or concentric else 2) and (plans or all(sides))
            if score < threshold or not wanted:
                continue
            inside = (np.abs(np.array(centre) - size / 2) < size / 2 + reach).all()
            if inside and (key := _key([*centre, radius], reach)) not in seen:
                spans = [m.span for m in outlines]
                depth = float(np.min(spans)), float(np.max(spans))
                # Only a cylinder's own outlines tell how far it goes.
                limited = depth if mark.centre is None and abs(mark.lean) <= reach else None
                guess = Guess(axis, Stroke.arc(centre, radius), tuple(map(bool, sides)), limited)
                found[*key, *_key(list(depth), reach)] = score + suspects / 4, guess
        best = sorted(found.values(), key=lambda f: -f[0])[:_MOST_CIRCLES]
        yield from (guess for _, guess in best)


def _circles(
    evidence: ProposerInput, axis: int
) -> Iterator[tuple[tuple[float, float], float, _OutlineEnd, list[_OutlineEnd | None], bool]]:
    """(centre, radius, an outline end, those on its four sides, whether it is on a known axis).

    One view gives a width. A matching outline in the other view, or an axis, places it.
    """
    reach = evidence.lookups[0].reach
    rows = [_marks(evidence, axis, across) for across in ACROSS[axis]]
    centres = [each.centre.tolist() for each in axes_of_revolution(evidence, axis)]
    for k in (0, 1):
        for level, marks in rows[k].items():
            evidence.clock.tick(Work.PROPOSAL)
            both = [row.get(level, []) for row in rows]
            for middle, radius, mark in _widths(marks, reach):
                alike = [m.at for m in both[1 - k] if _congruent(m, mark, reach)]
                known = [own[1 - k] for own in centres if abs(own[k] - middle) <= reach]
                for other in (*known, *(at + side * radius for at in alike for side in (-1, 1))):
                    centre = (other, middle) if k else (middle, other)
                    on_axis = any(abs(other - at) <= reach for at in known)
                    yield centre, radius, mark, _sides(both, centre, radius, mark, reach), on_axis


def _possibility(
    evidence: ProposerInput, mark: _OutlineEnd, sides: list[_OutlineEnd | None], concentric: bool
) -> tuple[float, float]:
    """Chao's possibility score, the share of the pattern that is drawn; and its threshold."""
    settings, outlines = evidence.settings, sum(map(bool, sides))
    if mark.centre is not None:
        return (any(sides[::2]) + any(sides[1::2]) + concentric) / 3, settings.threshold_sphere
    if abs(mark.lean) > evidence.lookups[0].reach:
        return (outlines + 2 * concentric) / 6, settings.threshold_cone
    # Each of a cylinder's outlines brings an end line with it.
    threshold = settings.threshold_cut_cylinder if outlines % 2 else settings.threshold_cylinder
    return (2 * outlines + concentric) / 10, threshold


def _key(values: list[float], reach: float) -> tuple[int, ...]:
    return tuple(binned(np.array(values), 4 * reach).tolist())


def _marks(
    evidence: ProposerInput, axis: int, across: int
) -> dict[tuple[int, ...], list[_OutlineEnd]]:
    """The outline ends in the view that shows `axis` against `across`, by their height."""
    plans = [lookup for lookup in evidence.lookups if lookup.view.axis == axis]
    k = ACROSS[axis].index(across)
    used = np.concatenate([[], *(np.r_[i.ends[0][:, k], i.bounds[..., k].ravel()] for i in plans)])
    rows = defaultdict(list)
    for v, lookup in enumerate(evidence.lookups):
        if lookup.view.axis in (axis, across):
            continue
        up = lookup.view.across.index(axis)
        for index in np.flatnonzero((lookup.runs_along != 1 - up) & ~lookup.vague).tolist():
            stroke = lookup.strokes[index]
            ends, centre = stroke.points[[0, -1]], None
            if stroke.kind == "arc":
                centre = stroke.centre[1 - up]
                turns = np.tile(stroke.centre, (2, 1))
                turns[:, 1 - up] += (-stroke.radius, stroke.radius)
                widest = np.abs(turns - stroke.bounds)[:, 1 - up] <= lookup.reach
                ends = turns[widest] if widest.any() else ends
            for end, other in zip(ends, ends[::-1], strict=True):
                at, step = end[1 - up], other - end
                orphan = not (np.abs(used - at) <= lookup.reach).any()
                far, lean = (step[up], step[1 - up]) if centre is None else (stroke.radius, 0.0)
                suspect = orphan or (v, index) in evidence.unexplained
                span = tuple(stroke.bounds[:, up].tolist())
                mark = _OutlineEnd(float(at), float(far), float(lean), centre, span, suspect)
                rows[_key([end[up]], lookup.reach)].append(mark)
    return rows


def _congruent(a: _OutlineEnd, b: _OutlineEnd, reach: float) -> bool:
    """Whether two outline ends may belong to one surface."""
    if (a.centre is None) != (b.centre is None):
        return False
    if a.centre is None and max(abs(a.lean), abs(b.lean)) <= reach:
        return a.far * b.far > 0
    return abs(a.far - b.far) <= reach and abs(abs(a.lean) - abs(b.lean)) <= reach


def _widths(marks: list[_OutlineEnd], reach: float) -> Iterator[tuple[float, float, _OutlineEnd]]:
    """(middle, radius, one end) of the mirrored pairs at one height, and of the arcs."""
    for a in marks:
        if a.centre is not None and abs(a.at - a.centre) > reach:
            yield a.centre, abs(a.at - a.centre), a
        for b in marks:
            mirrored = abs(a.far - b.far) <= reach and abs(a.lean + b.lean) <= reach
            if mirrored and b.at > a.at + reach and a.centre is None and b.centre is None:
                yield (a.at + b.at) / 2, (b.at - a.at) / 2, a


def _sides(
    rows: list[list[_OutlineEnd]],
    centre: tuple[float, float],
    radius: float,
    like: _OutlineEnd,
    reach: float,
) -> list[_OutlineEnd | None]:
    """The outline ends to the east, north, west and south of a circle."""
    inward = like.lean * (1 if like.at > centre[0 if like in rows[0] else 1] else -1)

    def at(k: int, side: int) -> _OutlineEnd | None:
        for mark in rows[k]:
            if abs(mark.at - centre[k] - side * radius) > reach:
                continue
            about = mark.centre is None or abs(mark.centre - centre[k]) <= reach
            if about and _congruent(mark, like, reach) and abs(side * mark.lean - inward) <= reach:
                return mark
        return None

    return [at(0, 1), at(1, 1), at(0, -1), at(1, -1)]
