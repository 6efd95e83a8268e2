"""Peel a solid into steps, prove them on their mesh, and peel again where they were wrong."""

from __future__ import annotations

import math

from ..clock import Clock
from ..errors import OutOfTime
from ..shapes import Primitive, evaluate
from ..solid import Solid
from .bodies import Step
from .evidence import Evidence
from .families import Catalogue
from .naming import primitives_of
from .oracle import Oracle
from .ordering import ordered, pruned
from .peeling import Peeling
from .proof import flaws_of
from .scale import Scale
from .taste import TASTES

_PROOFS = 8
LOG = lambda *a: None


def recognise(solid: Solid, clock: Clock) -> tuple[Primitive, ...]:
    """The primitives that make a solid, in the order in which a person would model it."""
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
    taken: list[Step] = []
    best: tuple[Primitive, ...] = ()
    least = math.inf
    try:
        taken = _shortest(evidence, clock)
        for _ in range(_PROOFS):
            if not taken:
                break
            steps = ordered(taken, scale.chord)
            primitives = tuple(primitives_of(steps, scale))
            flaws = flaws_of(evaluate(primitives, scale.grid), steps, oracle)
            LOG("proof", len(steps), len(flaws.points), len(flaws.strays), flaws.strays[:2])
            if flaws.weight < least:
                best, least = primitives, flaws.weight
            if not len(flaws.points):
                break
            evidence.correct(flaws.points, flaws.inside, clock)
            peeling = Peeling(evidence, TASTES[0], clock)
            for step in taken:
                peeling.take(step)
            peeling.finish(math.inf)
            taken = pruned(peeling.taken, evidence)
    except OutOfTime:
        if not best:
            raise
    return best


def _shortest(evidence: Evidence, clock: Clock) -> list[Step]:
    best: list[Step] = []
    for taste in TASTES:
        peeling = Peeling(evidence, taste, clock)
        peeling.drill()
        holes = len(peeling.taken)
        done = peeling.finish(len(best) + 1 if best else math.inf)
        found = pruned(peeling.taken, evidence)
        LOG("taste", done, holes, len(peeling.taken), len(found))
        if not best or (done and len(found) < len(best)):
            best = found
        if len(best) <= holes + 1:
            break
    return best
