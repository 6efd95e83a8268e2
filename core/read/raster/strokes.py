"""A tracing as the strokes of a sheet."""

from __future__ import annotations

import math

import numpy as np

from ...geometry.arrays import Floats
from ...model.sheet import CENTRE, PIXEL, Sheet
from ...model.stroke import Stroke
from ...strokes.maps import moved, placed
from .curves import with_conics
from .layers import CHAIN, HIDDEN, THIN
from .tracing import Tracing
from .tracing.runs import Run

TRACING_ERROR = 0.6  # pixels that a traced line may lie from its true place; tuned
TRACING_ERROR_IN_PENS = 0.2  # the same in pen widths; the larger of the two applies


def traced_sheet(tracing: Tracing, to_sheet: Floats) -> Sheet:
    """The runs and arrowheads under a (2, 3) map that keeps shapes, in the picture's pixels."""
    scale, pens = math.hypot(*to_sheet[:, 0]), tracing.pens
    edges = [run for run in tracing.runs if run.style != CHAIN]
    chains = [run for run in tracing.runs if run.style == CHAIN]
    widths = [pens.thin if run.style in (THIN, HIDDEN) else pens.thick for run in edges]
    strokes, widths = with_conics([_stroke(run) for run in edges], widths)
    return Sheet(
        tuple(moved(stroke, to_sheet) for stroke in strokes),
        scale * np.array(widths),
        PIXEL,
        rounding=max(TRACING_ERROR, TRACING_ERROR_IN_PENS * scale * pens.thick),
        traced=True,
        fills=tuple(placed(head.outline, to_sheet) for head in tracing.heads),
        marks={CENTRE: tuple(moved(_stroke(run), to_sheet) for run in chains)},
        set_aside={CENTRE: len(chains)} if chains else {},
    )


def _stroke(run: Run) -> Stroke:
    carrier, hidden = run.carrier, run.style == HIDDEN
    if not (radius := carrier.radius):
        return Stroke.line(carrier.at(run.ends[0]), carrier.at(run.ends[1]), hidden)
    sweep = math.tau if run.closed else run.length / radius
    return Stroke.arc(carrier.origin, radius, run.ends[0] / radius, sweep, hidden)
