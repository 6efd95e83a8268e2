"""Try the cheap reading of a drawing first, and widen it only as far as the drawing demands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...errors import OutOfTime, TooComplex
from ...model.clock import Clock
from ...model.drawing import Drawing
from ...rules import Rule
from ...settings import Settings
from ...surfaces.sheet_metal import sheet_thickness, within_sheet
from .fit import Fit
from .trial import Trial

__all__ = ["OUT_OF_TIME", "Fit", "best_fit"]

OUT_OF_TIME = "The time ran out; raise the time limit."
_RANKING = 1.0  # seconds for finding the simplest of the solids that fit
_CLOSE = 2  # a reading of the layout that costs this much more than the best is widened too


def best_fit(
    readings: Sequence[Drawing], settings: Settings, rules: Sequence[Rule], clock: Clock
) -> Fit | None:
    """The best fit to any reading of a sheet's layout, or None if none is found in time."""
    deciding = [rule for rule in rules if rule.enabled and not rule.ranks]
    trials: list[Trial] = []
    unsettled = ""
    try:
        for drawing in readings:
            trials.append(Trial(drawing, settings, deciding, clock))
            trials[-1].as_drawn()
            if trials[-1].cost == 0:
                break
        least = min(trial.cost for trial in trials)
        for trial in sorted(trials, key=lambda trial: trial.cost):
            if trial.cost <= 2 * least + _CLOSE and not any(
                t.done and t.cost < trial.cost for t in trials
            ):
                trial.widen()
    except OutOfTime:
        unsettled = OUT_OF_TIME
    except TooComplex as error:
        unsettled = str(error)
    best = min(trials, key=lambda trial: trial.cost).best if trials else None
    if best is None:
        return None
    with clock.stage("solutions"):
        ranking = [rule for rule in rules if rule.enabled and rule.ranks]
        choice = best.search.simplest(best.choice, ranking, clock.renewed(_RANKING))
    unsettled = unsettled or OUT_OF_TIME * any(trial.thinned for trial in trials)
    best = replace(best, choice=choice, unsettled=unsettled)
    return replace(best, thickness=best.conventions.thickness or _thickness(best, settings))


def _thickness(fit: Fit, settings: Settings) -> float:
    """The solid's thickness, if it is sheet metal that was drawn in full."""
    cells = fit.cells
    thickness = sheet_thickness(cells.drawing, settings)
    inside = cells.witnesses[fit.choice.solid[cells.witness_cells]]
    return thickness if thickness and within_sheet(cells.drawing, thickness, inside).all() else 0.0
