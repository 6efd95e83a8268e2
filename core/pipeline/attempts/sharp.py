"""The part before its edges were rounded, which has few surfaces and is quickly found."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ...cells import DecompositionOptions
from ...errors import OutOfWork, TooComplex
from ...model.clock import Clock
from ...model.drawing import Drawing
from ...rules import RULES
from ...settings import Settings
from .fit import FEW_BREACHES, Fit
from .trial import CLEARLY, Trial


def sharp_fit(drawing: Drawing, settings: Settings, clock: Clock, curves: bool) -> Fit | None:
    """The best fit to a sharpened drawing, if that is a likeness of it.

    Such a drawing lacks the lines of the edges that were rounded, so some faults are no surprise.
    With `curves`, those that are left over propose their own surfaces.
    """
    deciding, trial = [rule for rule in RULES if rule.enabled and not rule.ranks], None
    options = DecompositionOptions(whole_outlines=False)
    with suppress(OutOfWork, TooComplex):
        trial = Trial(drawing, settings, deciding, clock)
        trial.solve(trial.cut(options), trial.conventions, drawing.stroke_count)
        if curves and not trial.done and trial.surfaces.learn_from(trial.best, clock):
            trial.solve(trial.cut(options), trial.conventions)
        if trial.has_likeness and trial.cost > FEW_BREACHES:
            cells = trial.cut(replace(options, leniency=1))
            trial.solve(cells, trial.conventions, int(CLEARLY * trial.cost))
    return trial.best if trial and trial.has_likeness else None
