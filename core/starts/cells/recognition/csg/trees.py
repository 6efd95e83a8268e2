"""Decompose a solid into steps, check their mesh, and start again where they were wrong.

A step adds or cuts a body, and a tree is a list of them. A witness is a point known to be solid or
empty. A stray is a point of the mesh that is far from every face of the solid.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from .....errors import OutOfWork
from .....model.clock import Clock, Work
from .....part.shapes import Primitive, Stack
from ..candidates.bodies import Step
from ..naming import primitives_of
from ..oracle import Oracle
from .decomposition import Decomposition
from .ordering import ordered, pruned
from .proof import Flaws, flaws_of
from .weights import WEIGHTINGS, Weights
from .witnesses import Witnesses

_FEW_STEPS, _STEPS_PER_FACE = 2.5, 0.15  # a list this short, holes apart, ends the search
_FEW_FACES = 10  # holes apart; for a part with more, other weights seldom give a shorter list
_SHORTENING_EFFORT = 0.15  # that may go into finding a shorter list
_MENDING_EFFORT = 0.8  # patches are quicker for a solid that needs more
_MOST_SETBACKS = 2  # mendings that may fail to halve the flaws

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class CandidateTree:
    """Primitives, and the flaws of their mesh."""

    steps: list[Step]  # in the order of modelling, without the patches
    stack: Stack
    flaws: Flaws

    @staticmethod
    def of(
        steps: list[Step], stack: Stack, more: Sequence[Primitive], oracle: Oracle
    ) -> CandidateTree:
        """Put more primitives on a stack, and check its mesh."""
        stack = stack.then(more)
        oracle.spend(Work.TRIANGLE, len(stack.mesh.triangles) * math.sqrt(len(more)))
        flaws = flaws_of(stack.mesh, steps, oracle)
        counts = len(stack.primitives), len(flaws.points), len(flaws.strays)
        _log.debug("%d primitives, %d wrong points, %d strays", *counts)
        return CandidateTree(steps, stack, flaws)


def decomposed(oracle: Oracle, clock: Clock, variant: int = 0) -> list[CandidateTree]:
    """Trees, the least flawed first; none, if no list of steps is complete within the budget."""
    witnessed = Witnesses(oracle, clock)
    taken, weights = _shortest(witnessed, WEIGHTINGS[variant:] + WEIGHTINGS[:variant], clock)
    if not taken:
        return []
    trees = [_built(taken, witnessed)]
    with suppress(OutOfWork):
        for tree in _mended(trees[0], taken, weights, witnessed, clock.within(_MENDING_EFFORT)):
            trees.append(tree)
    return sorted(trees, key=lambda tree: (tree.flaws.weight, len(tree.steps)))


def _shortest(
    witnessed: Witnesses, weightings: Sequence[Weights], clock: Clock
) -> tuple[list[Step], Weights]:
    """Decomposed steps, and the weights that found them. Others are tried if they may do better."""
    best: list[Step] = []
    least, chosen = math.inf, weightings[0]
    holes = Decomposition(witnessed, chosen, clock).drill()
    faces = np.count_nonzero(witnessed.totals) - len(holes)
    for weights in weightings:
        decomposition = Decomposition(witnessed, weights, clock, holes)
        with suppress(OutOfWork):
            decomposition.finish(least + 1)
        if decomposition.is_done:
            if not best:
                clock = clock.within(min(_SHORTENING_EFFORT, clock.left / 2))
            found = pruned(decomposition.taken, witnessed)
            if (cost := _cost(found) + decomposition.weak + witnessed.solid_left) < least:
                best, least, chosen = found, cost, weights
        plain = least <= len(best) + 0.5  # no weak step, and hardly a clip
        short = least - len(holes) <= _FEW_STEPS + plain * _STEPS_PER_FACE * faces
        if short or (best and faces > _FEW_FACES) or clock.left < 0:
            break
    return best, chosen


def _cost(steps: Sequence[Step]) -> float:
    return sum(step.cost for step in steps)


def _mended(
    tree: CandidateTree, taken: list[Step], weights: Weights, witnessed: Witnesses, clock: Clock
) -> Iterator[CandidateTree]:
    """New trees, each made with the points that the last got wrong as further witnesses.

    Each keeps the steps that are still good. After a setback it starts afresh, with other weights.
    """
    least, setbacks, afresh = tree.flaws.weight, 0, False
    while len(tree.flaws.points) and setbacks < (_MOST_SETBACKS if len(tree.flaws.strays) else 1):
        witnessed.correct(tree.flaws.points, tree.flaws.inside, clock)
        if afresh:
            weights = WEIGHTINGS[(WEIGHTINGS.index(weights) + 1) % len(WEIGHTINGS)]
        decomposition = Decomposition(witnessed, weights, clock, () if afresh else taken)
        decomposition.drill()
        decomposition.finish(2 * len(taken) + 10)
        if not (taken := pruned(decomposition.taken, witnessed)):
            return
        yield (tree := _built(taken, witnessed))
        afresh = tree.flaws.weight > least / 2 and not afresh
        least, setbacks = min(least, tree.flaws.weight), setbacks + afresh


def _built(taken: list[Step], witnessed: Witnesses) -> CandidateTree:
    steps, oracle = ordered(taken, witnessed), witnessed.oracle
    empty = Stack(oracle.tolerances.grid)
    return CandidateTree.of(steps, empty, primitives_of(steps, witnessed), oracle)
