"""What an edit of some primitives means for the variables of the part as it was."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from ..geometry.arrays import groups
from ..part.features.base import clusters
from .elements import Level, Size
from .equations import Expression
from .skeleton import Skeleton

Measure = Level | Size


def matched(before: Sequence[int], after: Sequence[int]) -> Iterator[tuple[list[int], list[int]]]:
    """The primitives that stand for each other, given the id of the feature that builds each."""
    for id in dict.fromkeys(before):
        old, new = ([k for k, each in enumerate(own) if each == id] for own in (before, after))
        if len(old) == len(new):
            yield from (([a], [b]) for a, b in zip(old, new))
        elif new:
            yield old, new


def _expression(each: Measure) -> Expression:
    return each.place if isinstance(each, Level) else each.length


def _measures(skeleton: Skeleton) -> dict[int, list[Measure]]:
    found = defaultdict(list)
    own: list[Measure] = [*skeleton.levels, *skeleton.sizes]
    for each in own:
        if each.kind not in ("extreme", "pitch circle"):
            found[skeleton.makers[each.side[0]]].append(each)
    return found


def pins(
    old: Skeleton, new: Skeleton, pairs: Sequence[tuple[list[int], list[int]]]
) -> Iterator[Expression]:
    """The equations that take the levels and sizes of some primitives to those of their edits.

    Of each sort, they correspond in order, if there are as many as before.
    """
    measures = _measures(old), _measures(new)
    for pair in pairs:
        sorts: dict[tuple[int, bool], tuple[list[Measure], ...]] = defaultdict(lambda: ([], []))
        for k, indices in enumerate(pair):
            for each in (each for index in indices for each in measures[k][index]):
                is_level = isinstance(each, Level)
                sort = each.axis if is_level else 3 + ("circle", "arc", "chamfer").index(each.kind)
                sorts[sort, each.kind in ("axis", "centre")][k].append(each)
        for both in sorts.values():
            for hidden in (False, True):
                before, after = (_distinct(own, hidden, old.near) for own in both)
                if len(before) == len(after) and before:
                    for equals, (moved, *_) in zip(before, after):
                        shift = moved.value - equals[0].value
                        yield from (_expression(each) - each.value - shift for each in equals)
                    break


def _distinct(measures: list[Measure], hidden: bool, near: float) -> list[list[Measure]]:
    own = [each for each in measures if hidden or each.shown is not None]
    labels = clusters(np.array([[each.value] for each in own]), near)
    return [[own[k] for k in members] for _, members in groups(labels)]


def kept(skeleton: Skeleton, indices: Collection[int]) -> Iterator[Expression]:
    """The equations that keep the faces of some primitives where they are."""
    measures = _measures(skeleton)
    own = (each for index in indices for each in measures[index] if each.shown is not None)
    return (_expression(each) - each.value for each in own)
