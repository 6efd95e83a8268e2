"""The lines that drafters leave out of sheet-metal parts (Tamura's table 1)."""

from __future__ import annotations

import math

import numpy as np

from ...evidence.roles.threads import DEPTH
from ...geometry.arrays import Floats, unit
from ...model.clock import Clock
from ...model.drawing import View
from ...model.stroke import Stroke
from .contact import Contact
from .projection import Projection


def convention_for(stroke: Stroke, lines: Projection, thickness: float, reach: float) -> str:
    """The reason why a missing stroke may be left out, or "" if there is none."""
    if not thickness or stroke.kind != "line":
        return ""
    if stroke.length <= thickness + reach:
        return "which runs across the sheet's thickness"
    if stroke.hidden:
        # An inside corner, or one of the two faces of a flange that is seen edge-on
        aside = thickness * unit(stroke.points[1] - stroke.points[0])[::-1] * (-1, 1)
        # An inside corner, or one face of a flange that is seen edge-on, with the other beside it.
        if (
            _lies_on(stroke.points, lines.ends[lines.concave], reach)
            or _lies_on(stroke.points + aside, lines.ends, reach)
            or _lies_on(stroke.points - aside, lines.ends, reach)
        ):
            return "which lies behind a bend"
    return ""


def _lies_on(ends: Floats, others: Floats, reach: float) -> bool:
    """Whether other segments run along most of one."""
    reaches = np.array([reach]), np.zeros(len(others))
    return Contact.between(ends[None], others, *reaches, Clock()).along().lengths.sum() > 0.5


def is_thread_chamfer(stroke: Stroke, view: View, reach: float) -> bool:
    """Whether a circle is that of a thread's chamfer, which ISO 6410 leaves out of an end view."""
    if not any(math.dist(stroke.centre, centre) < 3 * reach for centre in view.facts.threads):
        return False
    radii = (s.radius for s in view.strokes if math.dist(s.centre, stroke.centre) < 3 * reach)
    return any(radius / DEPTH < stroke.radius < radius * DEPTH for radius in radii)
