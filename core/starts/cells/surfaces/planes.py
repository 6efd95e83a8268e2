"""The planes perpendicular to X, Y and Z, which cut space into a grid.

A separator is a plane that only divides cells, and never carries a face.
"""

from __future__ import annotations

import bisect
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....geometry.arrays import Floats, Ints
from ....model.tolerances import APART
from .candidates import ProposedSurface, ProposerInput

_MOST_PER_SLAB = 6  # lone holes or bosses between two planes, before separators are added


@dataclass(frozen=True, eq=False)
class Planes:
    """The planes across one axis."""

    at: Floats  # (n,) ascending, from 0 to the part's size
    # (n,) in how many of the two directions of view it is not drawn; 2 makes it a separator
    unseen: Ints


def axis_planes(
    evidence: ProposerInput, candidates: Sequence[ProposedSurface], axis: int, leniency: int
) -> Planes:
    """The planes drawn in every view that can show them, but for `leniency` of them."""
    drawing = evidence.drawing
    apart = APART * drawing.tolerance  # so that no sample lies on two parallel planes
    lines: dict[int, list[float]] = {}
    for lookup in evidence.showing(axis):
        lines.setdefault(lookup.view.axis, []).extend(lookup.lines_across(axis)[:, 0])
    seen = [np.sort(found) for found in lines.values()]
    drawn = np.concatenate([[], *seen])
    unseen = sum((~_near(drawn, found, apart) for found in seen), np.zeros(len(drawn), int))
    if leniency:
        visible = [i.lines_across(axis, solid=True)[:, 0] for i in evidence.showing(axis)]
        dashed = ~_near(drawn, np.sort(np.concatenate(visible)), apart)
        unseen[_is_outline(drawn, candidates, axis, apart) & dashed & (unseen > 0)] = 2
    else:
        unseen[unseen > 0] = 2
    size = float(drawing.size[axis])
    at, marks = [0.0, size], [1, 1] if leniency > 1 else [2, 2]

    def add(coordinate: float, mark: int, reach: float) -> None:
        place = bisect.bisect(at, coordinate)
        for k in (place - 1, place):
            if 0 <= k < len(at) and abs(at[k] - coordinate) <= reach:
                marks[k] = min(marks[k], mark)
                return
        if 0 < coordinate < size:
            at.insert(place, coordinate)
            marks.insert(place, mark)

    for mark, coordinate in sorted(set(zip(unseen.tolist(), drawn.tolist(), strict=True))):
        if mark < 2:
            add(coordinate, mark, apart)
    for candidate in sorted(candidates, key=lambda c: c.slack):
        for k, coordinate in candidate.stops:
            if k == axis:
                add(coordinate, 2, apart + candidate.slack)
    for coordinate in _slab_separators(np.array(at), candidates, axis):
        add(coordinate, 2, 10 * apart)
    return Planes(np.array(at), np.array(marks))


def _near(values: Floats, others: Floats, reach: float) -> Floats:
    """Whether each value has one of the sorted others within reach."""
    return np.searchsorted(others, values - reach) < np.searchsorted(others, values + reach)


def _is_outline(
    drawn: Floats, candidates: Sequence[ProposedSurface], axis: int, reach: float
) -> Floats:
    """Whether each coordinate is the outline of a round hole or boss that touches nothing."""
    lone = [c.boxes[0, :, axis] for c in candidates if c.lone and c.surface.axis != axis]
    return _near(drawn, np.sort(np.ravel(lone)), reach)


def _slab_separators(at: Floats, candidates: Sequence[ProposedSurface], axis: int) -> Floats:
    """Separators for slabs with many surfaces, since the work grows with their number squared."""
    boxes = np.array([c.boxes[0, :, axis] for c in candidates if c.lone]).reshape(-1, 2)
    slab = np.searchsorted(at, boxes.mean(1))
    small = boxes[:, 1] - boxes[:, 0] < np.diff(at, prepend=0, append=at[-1])[slab] / 4
    found = [np.zeros(0)]
    for index in np.flatnonzero(np.bincount(slab[small]) > _MOST_PER_SLAB):
        middles = np.sort(boxes[small & (slab == index)].mean(1))
        found.append(middles[:: int(np.sqrt(len(middles))) + 1])
    return np.concatenate(found)
