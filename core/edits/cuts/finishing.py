"""Go on machining a solid that cells have given, for the holes and pockets that it lacks."""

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
from . import FINISHING_ROUNDS
from .machining import Search


def finishing_cuts(mesh: Mesh, drawing: Drawing, clock: Clock) -> list[Primitive]:
    """Those that bring a solid's views closer to a drawing, as far as the clock's work goes."""
    mismatch = Mismatch(Tracing(drawing), clock, ragged=True)
    search = Search(mismatch, body_of(mesh), (), clock, math.inf)
    with suppress(OutOfWork):
        search.run(FINISHING_ROUNDS)
    return search.cuts()
