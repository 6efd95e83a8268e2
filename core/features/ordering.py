"""Put peeled steps in the order of modelling, without the needless ones."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..geometry.arrays import Bools
from .bodies import Step, overlapping
from .evidence import Evidence


def pruned(taken: Sequence[Step], evidence: Evidence) -> list[Step]:
    """The peeled steps, less those without which every witness keeps its state."""
    members = [evidence.cloud.inside(step) for step in taken]
    members = [held[evidence.sure[held]] for held in members]
    first = np.full(len(evidence.points), len(taken))  # the step that decides each witness
    for index in reversed(range(len(taken))):
        first[members[index]] = index
    state: Bools = np.zeros(len(evidence.points), bool)  # after the kept steps before this one
    kept = []
    for index in reversed(range(len(taken))):
        step, held = taken[index], members[index]
        if (state[held[first[held] == index]] != step.adds).any():
            state[held] = step.adds
            kept.append(step)
    return kept[::-1]


def ordered(taken: Sequence[Step], gap: float) -> list[Step]:
    """The steps from first to last, in few runs of like operations, the larger first in each."""
    steps = taken[::-1]
    boxes = np.array([step.bounds for step in steps])
    runs = np.zeros(len(steps), int)  # joins are in the even ones
    for index, step in enumerate(steps):
        after = runs[:index][overlapping(boxes[:index], step.bounds, gap)].max(initial=0)
        runs[index] = after + (after % 2 == step.adds)
    sizes = np.ptp(boxes, axis=1).prod(1)
    return [steps[index] for index in np.lexsort((-np.round(sizes / sizes.max(), 9), runs))]
