"""Peel a solid into steps, prove them on their mesh, and peel again where they were wrong."""

from __future__ import annotations

import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..clock import Clock
from ..errors import OutOfTime
from ..geometry.mesh import Mesh
from ..shapes import Primitive, evaluate
from ..solid import Solid
from .bodies import Step
from .catalogue import Catalogue
from .evidence import Evidence
from .naming import primitives_of
from .oracle import Oracle
from .ordering import ordered, pruned
from .patches import patches
from .peeling import Peeling
from .proof import Flaws, flaws_of
from .scale import Scale
from .taste import TASTES, Taste

_SHORT = 0.2  # steps for each face, holes apart, below which a list is good enough
_SHORTENING = 1500  # effort that may go into a shorter list
_MENDING = 4000  # effort that may go into mending; a solid that needs more is seldom the right one
_MENDING_SECONDS = (3.5, 5.0)  # least and most, for parts whose every step is slow
_EXTRA_SECONDS = 2.0  # likewise for shortening, and for patching
_SETBACKS = 3  # mendings that may fail to halve the flaws
_PATCHINGS = 4

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class _Draft:
    steps: list[Step]  # in the order of modelling, without the patches
    primitives: tuple[Primitive, ...]
    mesh: Mesh
    flaws: Flaws


@dataclass(frozen=True, eq=False)
class Model:
    """Primitives, and the mesh that they make."""

    primitives: tuple[Primitive, ...]
    mesh: Mesh
    sound: bool = True  # whether no skin or crack was found in it


def recognise(solid: Solid, clock: Clock) -> tuple[Primitive, ...]:
    """The primitives that make a solid, in the order in which a person would model it."""
    return model_of(solid, clock).primitives


def model_of(solid: Solid, clock: Clock) -> Model:
    """A solid's primitives with their mesh; none, if it is empty.

    When the clock runs short the best list so far is given. `OutOfTime` is raised only if the
    time ends before the first step.
    """
    started, scale = time.monotonic(), Scale.of(solid)
    if not len(solid.face_points):
        return Model((), evaluate((), scale.grid))
    evidence = Evidence(Oracle(Catalogue(solid, scale, clock)), clock)
    taken, taste = _shortest(evidence, clock.within(0.8 * clock.left))
    if not taken:
        return Model((), evaluate((), scale.grid))
    best = _drafted(taken, evidence)
    patience = np.clip(2 * (time.monotonic() - started), *_MENDING_SECONDS)
    with suppress(OutOfTime):
        mending = clock.within(min(patience, 0.6 * clock.left))
        for draft in _mended(best, taken, taste, evidence, mending):
            best = min(best, draft, key=lambda draft: (draft.flaws.weight, len(draft.primitives)))
    with suppress(OutOfTime):
        for draft in _patched(best, evidence.oracle, clock.within(_EXTRA_SECONDS)):
            best = draft
    return Model(best.primitives, best.mesh, sound=not len(best.flaws.strays))


def _shortest(evidence: Evidence, clock: Clock) -> tuple[list[Step], Taste]:
    """Peeled steps, and the taste that found them. More tastes are tried if they may do better."""
    peeling, chosen = Peeling(evidence, TASTES[0], clock), TASTES[0]
    holes: list[Step] = []
    with suppress(OutOfTime):
        holes = peeling.drill()
        peeling.finish()
    peeling.close()
    best = pruned(peeling.taken, evidence)
    least = _cost(best) + peeling.weak
    clock, effort = clock.within(min(_EXTRA_SECONDS, clock.left / 3)), evidence.effort + _SHORTENING
    with suppress(OutOfTime):
        for taste in TASTES[1:]:
            faces = np.count_nonzero(evidence.totals) - len(holes)
            plain = least <= len(best) + 0.5
            if least - len(holes) <= max(2, _SHORT * faces * plain):
                break
            peeling = Peeling(evidence, taste, clock, holes)
            if peeling.finish(least + 1, effort):
                found = pruned(peeling.taken, evidence)
                if (cost := _cost(found) + peeling.weak) < least:
                    best, least, chosen = found, cost, taste
    return best, chosen


def _cost(steps: Sequence[Step]) -> float:
    return sum(step.cost for step in steps)


def _mended(
    draft: _Draft, taken: list[Step], taste: Taste, evidence: Evidence, clock: Clock
) -> Iterator[_Draft]:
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
        setback = draft.flaws.weight > least / 2
        least, setbacks = min(least, draft.flaws.weight), setbacks + (setback and not afresh)
        afresh = setback and not afresh


def _patched(draft: _Draft, oracle: Oracle, clock: Clock) -> Iterator[_Draft]:
    """Drafts with ever more patches, while there are skins or cracks that they can cover."""
    for _ in range(_PATCHINGS):
        if not (more := tuple(patches(draft.mesh, draft.flaws, oracle, clock))):
            return
        strays, draft = (
            len(draft.flaws.strays),
            _proven(draft.steps, draft.primitives + more, oracle),
        )
        if len(draft.flaws.strays) > 0.7 * strays:
            return
        yield draft


def _drafted(taken: list[Step], evidence: Evidence) -> _Draft:
    steps = ordered(taken, evidence)
    return _proven(steps, primitives_of(steps, evidence), evidence.oracle)


def _proven(steps: list[Step], primitives: tuple[Primitive, ...], oracle: Oracle) -> _Draft:
    mesh = evaluate(primitives, oracle.scale.grid)
    flaws = flaws_of(mesh, steps, oracle)
    _log.debug(
        "%d primitives, %d wrong points, %d strays",
        len(primitives),
        len(flaws.points),
        len(flaws.strays),
    )
    return _Draft(steps, primitives, mesh, flaws)
