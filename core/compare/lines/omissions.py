"""The lines that a drawing may lack. For sheet metal they are those of Tamura's table 1."""

from __future__ import annotations

import math
from functools import lru_cache, partial

import numpy as np
import shapely

from ...evidence.roles.threads import DEPTH
from ...geometry.arrays import Floats, unit
from ...model.clock import Clock
from ...model.drawing import Drawing, View
from ...model.sheet import DIMENSION, LOOSE, THIN, THIN_LINES, Sheet
from ...model.stroke import Stroke
from ...strokes.maps import composed, inverse, placed
from ...strokes.measures import shapes_of
from .contact import Contact
from .doubts import probes_on
from .projection import Projection

_THIN_ROLES = (THIN_LINES, THIN, DIMENSION, LOOSE)
_LEAST_INKED = 0.9, 0.5  # of the probes: on a solid line, and on a dashed one


def convention_for(stroke: Stroke, lines: Projection, thickness: float, reach: float) -> str:
    """The reason why a missing stroke may be left out, or "" if there is none."""
    if not thickness or stroke.kind != "line":
        return ""
    if stroke.length <= thickness + reach:
        return "which runs across the sheet's thickness"
    if stroke.hidden:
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


def is_inked(stroke: Stroke, view: View, drawing: Drawing) -> bool:
    """Whether a missing line is on the sheet after all, though it was not read as an edge.

    A picture may have lost any line. Elsewhere, one or two dashes may pass for annotation.
    """
    sheet = drawing.pages[view.page] if drawing.pages else None
    if not sheet or not (stroke.hidden or sheet.picture):
        return False
    probes = probes_on(stroke.points)
    least = _LEAST_INKED[stroke.hidden] * len(probes)
    if sheet.picture:
        return bool(sheet.picture.is_dark(placed(probes, view.to_file)).sum() > least)
    near = _thin_lines(view, sheet).query(shapely.points(probes), "dwithin", drawing.reach)
    return len(set(near[0])) > least


@lru_cache(1)  # the faults come view by view
def _thin_lines(view: View, sheet: Sheet) -> shapely.STRtree:
    """A sheet's thin annotation and a view's centre lines, in the coordinates of that view."""
    marks = shapes_of([mark for role in _THIN_ROLES for mark in sheet.marks.get(role, ())])
    to_view = partial(placed, affine=composed(inverse(view.to_file), sheet.to_file))
    centres = shapely.linestrings(np.reshape(view.facts.centre_lines, (-1, 2, 2)))
    return shapely.STRtree([*shapely.transform(marks, to_view), *centres])


def is_thread_chamfer(stroke: Stroke, view: View, reach: float) -> bool:
    """Whether a circle is that of a thread's chamfer, which ISO 6410 leaves out of an end view."""
    if not any(math.dist(stroke.centre, centre) < 3 * reach for centre in view.facts.threads):
        return False
    radii = (s.radius for s in view.strokes if math.dist(s.centre, stroke.centre) < 3 * reach)
    return any(radius / DEPTH < stroke.radius < radius * DEPTH for radius in radii)
