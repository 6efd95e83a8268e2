"""Peel a solid into steps, prove them on their mesh, and peel again where they were wrong."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..clock import Clock
from ..errors import OutOfTime
from ..geometry.mesh import Mesh
from ..shapes import Primitive, evaluate
from ..solid import Solid
from .bodies import Step
from .evidence import Evidence
from .families import Catalogue
from .naming import primitives_of
from .oracle import Oracle
from .ordering import ordered, pruned
from .peeling import Peeling
from .patches import patches
from .proof import Flaws, flaws_of
from .scale import Scale
from .taste import TASTES

_SHORT = 0.2  # steps for each face, holes apart, below which a list is good enough
_PROOFS = 8
_PATCHINGS = 4
LOG = lambda *a: None


def recognise(solid: Solid, clock: Clock) -> tuple[Primitive, ...]:
    """The primitives that make a solid, in the order in which a person would model it.

    If the clock runs out, the best list so far is given; `OutOfTime` is raised if there is none.
    """
    if not len(solid.face_points):
        return ()
    best: _Draft | None = None
    try:
        for draft in _drafts(solid, clock):
            if best is None or draft.flaws.weight < best.flaws.weight:
                best = draft
    except OutOfTime:
        if best is None:
            raise
    return best.primitives if best else ()


@dataclass(frozen=True, eq=False)
class _Draft:
    steps: list[Step]  # in the order of modelling, without the patches
    primitives: tuple[Primitive, ...]
    mesh: Mesh
    flaws: Flaws


def _drafts(solid: Solid, clock: Clock) -> Iterator[_Draft]:
    """Lists of primitives, each made to mend the flaws of those before."""
    scale = Scale.of(solid)
    oracle = Oracle(Catalogue(solid, scale, clock))
    evidence = Evidence(oracle, clock)
    LOG(
        "witnesses",
        len(evidence.points),
        len(solid.witnesses),
        len(solid.face_points),
        [l.shape for l in evidence.ledgers][:8],
    )

    def proven(steps: list[Step], primitives: tuple[Primitive, ...]) -> _Draft:
        mesh = evaluate(primitives, scale.grid)
        flaws = flaws_of(mesh, steps, oracle)
        LOG(
            "proof",
            len(primitives),
            len(flaws.points),
            flaws.points[:1],
            len(flaws.strays),
            flaws.strays[:1],
            flaws.buried.sum(),
        )
        return _Draft(steps, primitives, mesh, flaws)

    taken, drafts = _shortest(evidence, clock), []
    while taken:
        steps = ordered(taken, scale.chord)
        drafts.append(draft := proven(steps, tuple(primitives_of(steps, scale))))
        yield draft
        if not len(draft.flaws.points) or len(drafts) >= (_PROOFS if len(draft.flaws.strays) else 3):
            break
        evidence.correct(draft.flaws.points, draft.flaws.inside, clock)
        peeling = Peeling(evidence, TASTES[0], clock)
        for step in taken:
            peeling.take(step)
        peeling.finish(math.inf)
        taken = pruned(peeling.taken, evidence)
    if drafts:
        draft = min(drafts, key=lambda draft: draft.flaws.weight)
        for _ in range(_PATCHINGS):
            if not (more := tuple(patches(draft.mesh, draft.flaws, oracle, clock))):
                break
            yield (draft := proven(draft.steps, draft.primitives + more))


def _shortest(evidence: Evidence, clock: Clock) -> list[Step]:
    """The peeled steps. Further tastes are tried only if they may well do better."""
    peeling = Peeling(evidence, TASTES[0], clock)
    peeling.drill()
    holes, start = list(peeling.taken), clock.left
    peeling.finish(math.inf)
    best, clumsy, spent = pruned(peeling.taken, evidence), peeling.clumsy, start - clock.left
    LOG("taste", len(holes), len(peeling.taken), len(best), clumsy)
    for taste in TASTES[1:]:
        steps, faces = _cost(best) - len(holes), np.count_nonzero(evidence.totals) - len(holes)
        if steps <= 2 or (steps < _SHORT * faces and not clumsy) or clock.left < 6 * spent:
            break
        peeling = Peeling(evidence, taste, clock)
        for step in holes:
            peeling.take(step)
        if peeling.finish(_cost(best) + 1) and _cost(found := pruned(peeling.taken, evidence)) < _cost(best):
            best, clumsy = found, peeling.clumsy
        LOG("taste", len(peeling.taken), len(best), clumsy)
    return best


def _cost(steps: list[Step]) -> float:
    return sum(step.cost for step in steps)
