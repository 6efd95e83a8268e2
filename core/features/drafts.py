"""Peel a solid into steps, prove them on their mesh, and peel again where they were wrong."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..clock import Clock
from ..errors import OutOfTime
from ..geometry.mesh import Mesh
from ..shapes import Primitive, evaluate
from .bodies import Step
from .evidence import Evidence
from .naming import primitives_of
from .oracle import Oracle
from .ordering import ordered, pruned
from .peeling import Peeling
from .proof import Flaws, flaws_of
from .taste import TASTES, Taste

_FEW_STEPS, _SHORT = 2.5, 0.15  # holes apart, a list of so many and so many a face is good enough
_SHORTENING = 1000  # effort that may go into a shorter list
_MENDING = 2500  # effort that may go into mending; patches are quicker for a solid that needs more
_SHORTENING_SECONDS, _MENDING_SECONDS = 1.0, 2.0  # for parts whose every step is slow
_SETBACKS = 2  # mendings that may fail to halve the flaws

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Draft:
    """Primitives, and what the proof found in their mesh."""

    steps: list[Step]  # in the order of modelling, without the patches
    primitives: tuple[Primitive, ...]
    mesh: Mesh
    flaws: Flaws

    @staticmethod
    def of(steps: list[Step], primitives: tuple[Primitive, ...], oracle: Oracle) -> Draft:
        """Evaluate and prove the primitives."""
        mesh = evaluate(primitives, oracle.scale.grid)
        flaws = flaws_of(mesh, steps, oracle)
        counts = len(primitives), len(flaws.points), len(flaws.strays)
        _log.debug("%d primitives, %d wrong points, %d strays", *counts)
        return Draft(steps, primitives, mesh, flaws)


def peeled(oracle: Oracle, clock: Clock) -> Draft | None:
    """The draft with the fewest flaws, or None if no list of steps is complete in time."""
    evidence = Evidence(oracle, clock)
    taken, taste = _shortest(evidence, clock)
    if not taken:
        return None
    best = _drafted(taken, evidence)
    with suppress(OutOfTime):
        for draft in _mended(best, taken, taste, evidence, clock.within(_MENDING_SECONDS)):
            best = min(best, draft, key=lambda draft: (draft.flaws.weight, len(draft.primitives)))
    return best


def _shortest(evidence: Evidence, clock: Clock) -> tuple[list[Step], Taste]:
    """Peeled steps, and the taste that found them. More tastes are tried if they may do better."""
    best: list[Step] = []
    least, effort, chosen = math.inf, math.inf, TASTES[0]
    holes = Peeling(evidence, chosen, clock).drill()
    faces = np.count_nonzero(evidence.totals) - len(holes)
    for taste in TASTES:
        peeling = Peeling(evidence, taste, clock, holes)
        with suppress(OutOfTime):
            peeling.finish(least + 1, effort)
        if peeling.is_done:
            if not best:
                clock = clock.within(min(_SHORTENING_SECONDS, clock.left / 2))
                effort = evidence.effort + _SHORTENING
            found = pruned(peeling.taken, evidence)
            if (cost := _cost(found) + peeling.weak + evidence.solid_left) < least:
                best, least, chosen = found, cost, taste
        plain = least <= len(best) + 0.5  # no weak step, and hardly a clip
        if least - len(holes) <= _FEW_STEPS + plain * _SHORT * faces or clock.left < 0:
            break
    return best, chosen


def _cost(steps: Sequence[Step]) -> float:
    return sum(step.cost for step in steps)


def _mended(
    draft: Draft, taken: list[Step], taste: Taste, evidence: Evidence, clock: Clock
) -> Iterator[Draft]:
    """Drafts that know of the points which those before got wrong.

    Each keeps the steps that are still good. After a setback it starts afresh, in another taste.
    """
    effort = evidence.effort + _MENDING + 3 * len(taken)
    least, setbacks, afresh = draft.flaws.weight, 0, False
    while len(draft.flaws.points) and setbacks < (_SETBACKS if len(draft.flaws.strays) else 1):
        evidence.correct(draft.flaws.points, draft.flaws.inside, clock)
        if afresh:
            taste = TASTES[(TASTES.index(taste) + 1) % len(TASTES)]
        peeling = Peeling(evidence, taste, clock, () if afresh else taken)
        peeling.drill()
        peeling.finish(2 * len(taken) + 10, effort)
        if evidence.effort > effort or not (taken := pruned(peeling.taken, evidence)):
            return
        yield (draft := _drafted(taken, evidence))
        afresh = draft.flaws.weight > least / 2 and not afresh
        least, setbacks = min(least, draft.flaws.weight), setbacks + afresh


def _drafted(taken: list[Step], evidence: Evidence) -> Draft:
    steps = ordered(taken, evidence)
    return Draft.of(steps, primitives_of(steps, evidence), evidence.oracle)
