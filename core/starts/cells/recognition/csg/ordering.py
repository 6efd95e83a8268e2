"""Put the steps (added or cut bodies) in the order of modelling, and drop the needless ones."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .....geometry.arrays import Bools
from ..candidates.bodies import Step
from .witnesses import Witnesses


def pruned(taken: Sequence[Step], witnessed: Witnesses) -> list[Step]:
    """The steps, less those without which every witness (test point) keeps its state."""
    members = [witnessed.held(step) for step in taken]
    members = [held[witnessed.sure[held]] for held in members]
    first = np.full(len(witnessed.points), len(taken))  # the step that decides each witness
    for index in reversed(range(len(taken))):
        first[members[index]] = index
    state: Bools = np.zeros(len(witnessed.points), bool)  # after the kept steps before this one
    kept = []
    for index in reversed(range(len(taken))):
        step, held = taken[index], members[index]
        if (state[held[first[held] == index]] != step.adds).any():
            state[held] = step.adds
            kept.append(step)
    return kept[::-1]


def ordered(taken: Sequence[Step], witnessed: Witnesses) -> list[Step]:
    """The steps from first to last, in few runs of like operations, the larger first in each.

    A join and a cut may change places unless a witness lies in both.
    """
    steps = taken[::-1]
    runs = np.zeros(len(steps), int)  # joins are in the even ones
    latest = np.zeros(len(witnessed.points), int)  # the last run that holds each witness
    for index, step in enumerate(steps):
        held = witnessed.held(step)
        after = latest[held].max(initial=0)
        latest[held] = runs[index] = after + (after % 2 == step.adds)
    sizes = np.ptp([step.bounds for step in steps], axis=1).prod(1)
    return [steps[index] for index in np.lexsort((-np.round(sizes / sizes.max(), 9), runs))]
