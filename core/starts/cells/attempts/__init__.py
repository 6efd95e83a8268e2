"""Solve a drawing as drawn first, and relax the assumptions only as far as it demands.

A reading is one interpretation of the sheet's layout. A fit is the best solid of one attempt.
"""

from __future__ import annotations

import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ....errors import OutOfWork, TooComplex
from ....model.clock import Clock
from ....model.drawing import Drawing
from ....settings import Settings
from ..rules import Rule
from .diagnosis import completed, thickness_of
from .fit import Fit, simplest_choice
from .sharp import sharp_fit
from .table import FIRST, WIDER, Attempt
from .trial import Trial

__all__ = ["Fit", "best_fit", "sharp_fit", "simplest_choice", "thickness_of"]

_OUT_OF_EFFORT = "The search used up its effort; raise Effort."
_IMPROVING_SHARE = 0.7  # of the work: once a solid is known, wider attempts seldom repay more
_RANKING_WORK = 0.7  # for finding the simplest of the solids that fit
_COST_MARGIN = 2  # a reading within twice the least cost, plus this, gets wider attempts too

_log = logging.getLogger(__name__)


def best_fit(
    readings: Sequence[Drawing], settings: Settings, rules: Sequence[Rule], clock: Clock
) -> Fit | None:
    """The best fit to any reading of a sheet's layout, or None if the budget gives none."""
    deciding = [rule for rule in rules if rule.enabled and not rule.ranks]
    trials: list[Trial] = []
    unsettled, improving = "", clock.within(_IMPROVING_SHARE * clock.left)

    def run(trial: Trial, attempts: Sequence[Attempt]) -> None:
        for attempt in attempts:
            if not trial.done and attempt.applies(trial):
                _log.debug("attempt %s", attempt.name)
                share = attempt.shares[0] + attempt.shares[1] * trial.cost
                if trial.resembles_part:
                    trial.clock = improving.within(share * settings.effort)
                attempt.run(trial)

    try:
        for drawing in readings:
            trials.append(Trial(drawing, settings, deciding, clock))
            run(trials[-1], FIRST)
            if trials[-1].cost == 0:
                break
        least = min(trial.cost for trial in trials)
        for trial in sorted(trials, key=lambda trial: trial.cost):
            beaten = any(other.done and other.cost < trial.cost for other in trials)
            if trial.cost <= 2 * least + _COST_MARGIN and not beaten:
                run(trial, WIDER)
    except OutOfWork:
        unsettled = _OUT_OF_EFFORT
    except TooComplex as error:
        unsettled = str(error)
    first = min(trials, key=lambda trial: trial.cost, default=None)
    if first is None or (best := first.best) is None:
        return None
    if first.is_mended and (whole := completed(best, first.surfaces.lookups)):
        second = None
        with suppress(OutOfWork, TooComplex):
            run(second := Trial(whole, settings, deciding, clock), FIRST + WIDER)
        if second and second.best:
            fuller = replace(second.best, given=best.drawing)
            best = min(fuller, best, key=lambda fit: fit.cost)
    choice = simplest_choice(best, rules, clock.renewed(_RANKING_WORK))
    if not choice.proven or any(trial.surfaces.thinned for trial in trials):
        unsettled = unsettled or _OUT_OF_EFFORT
    return replace(best, choice=choice, unsettled=unsettled)
