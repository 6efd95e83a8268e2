"""Go on machining a solid from another start, for the holes and pockets that it lacks."""

from __future__ import annotations

import math
from contextlib import suppress

from ...compare.pixels import Mismatch
from ...errors import OutOfWork
from ...evidence.tracing import Tracing
from ...geometry.mesh import Mesh
from ...model.clock import Clock
from ...model.drawing import Drawing
from ...part.shapes import Primitive
from ...part.workpiece import body_of
from ..editing import Editing
from . import FINISHING_ROUNDS
from .machining import Machining

LEAST_STROKES = 6  # unexplained ones, that may be a hole or a pocket
LEAST_AGREEMENT = 0.75  # of a solid that is worth finishing


def cut_missing_features(editing: Editing) -> None:
    """Cut holes and pockets, if enough lines are left over for one."""
    old, clock = editing.candidate, editing.clock
    if not old.is_doubtful or old.count("extra") < LEAST_STROKES or old.agreement < LEAST_AGREEMENT:
        return
    if old.claim.fault_cost is None and not old.claim.sharp:  # it was machined to the end
        return
    with clock.stage("features"):
        cuts = finishing_cuts(old.stack.mesh, old.drawing, clock)
    if cuts:
        editing.offer(old.stack.then(cuts), old.claim._replace(fault_cost=None))


def finishing_cuts(mesh: Mesh, drawing: Drawing, clock: Clock) -> list[Primitive]:
    """Those that bring a solid's views closer to a drawing, as far as the clock's work goes."""
    mismatch = Mismatch(Tracing(drawing), clock, ragged=True)
    search = Machining(mismatch, body_of(mesh), (), clock, math.inf)
    with suppress(OutOfWork):
        search.run(FINISHING_ROUNDS)
    return search.cuts()
