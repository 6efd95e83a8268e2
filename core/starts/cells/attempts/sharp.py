"""Solve for the part before its edges were rounded, which has few surfaces and is found quickly."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ....errors import OutOfWork, TooComplex
from ....model.clock import Clock
from ....model.drawing import Drawing
from ....settings import Settings
from ..decomposition import DecompositionOptions
from ..rules import RULES
from .fit import FEW_BREACHES, Fit
from .trial import CLEARLY, Trial


def sharp_fit(
    drawing: Drawing, settings: Settings, clock: Clock, curves: bool, chamfer: float
) -> Fit | None:
    """The best fit to a sharpened drawing, however many its faults.

    Such a drawing lacks the lines of the edges that were rounded, and may keep the borders of its
    blends. So a long fault costs no more than a short one, and a missing line costs least.
    With `curves`, those that are left over propose their own surfaces. `chamfer` is the width of
    the chamfers that were taken away.
    """
    deciding, trial = [rule for rule in RULES if rule.enabled and not rule.ranks], None
    options = DecompositionOptions(whole_outlines=False)
    settings = replace(settings, weight_missing=1, weight_extra=2)
    with suppress(OutOfWork, TooComplex):
        trial = Trial(drawing, settings, deciding, clock)
        conventions = replace(trial.conventions, chamfer=chamfer, by_length=False)
        trial.solve(trial.cut(options), conventions, settings.weight_extra * drawing.stroke_count)
        if curves and not trial.done and trial.surfaces.learn_from(trial.best, clock):
            trial.solve(trial.cut(options), conventions)
        if trial.resembles_part and trial.cost > FEW_BREACHES:
            cells = trial.cut(replace(options, leniency=1))
            trial.solve(cells, conventions, int(CLEARLY * trial.cost))
    return trial.best if trial else None
