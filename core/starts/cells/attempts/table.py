"""The attempts: when each applies, what it changes, and what it may spend."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ....compare.status import MOST_FAULTS
from .. import surfaces
from ..decomposition import MANY_CELLS, Cells, DecompositionOptions
from ..surfaces.sheet_metal import omits_thickness_lines, sheet_thickness
from . import diagnosis
from .trial import Trial

_LEAST_SHEET_SHARE = 0.9  # of a solid
_FEW_CELLS = 60  # a model so small can afford faces that two views have lost


class Attempt(NamedTuple):
    """One way to solve. It runs only if those before it left more than an exporter's errors."""

    name: str
    applies: Callable[[Trial], bool]
    run: Callable[[Trial], None]
    # Its limit once a fit resembles the part, in shares of the effort: fixed, and per unit of cost
    shares: tuple[float, float] = (1.0, 0.0)


def _has_no_styles(trial: Trial) -> bool:
    return not trial.dashed and bool(trial.best and trial.best.breaching("styled"))


def _without_styles(trial: Trial) -> None:
    trial.solve(trial.cut(DecompositionOptions()), replace(trial.conventions, line_styles=False))


def _suggests_surfaces(trial: Trial) -> bool:
    return trial.surfaces.learn_from(trial.best, trial.clock)


def _runs_surfaces_on(trial: Trial) -> bool:
    return trial.best is not None and trial.resembles_part and trial.surfaces.run_on(trial.best)


def _lenient_cells(trial: Trial) -> Cells:
    """The cell model shared by the attempts for sheet metal and without hidden lines."""
    if not trial.dashed:
        trial.surfaces.guess(surfaces.FOR_HIDDEN, trial.clock)
    return trial.cut(DecompositionOptions(leniency=1, undrawn_rays=not trial.dashed))


def _is_abbreviated_sheet(trial: Trial) -> bool:
    thickness = sheet_thickness(trial.surfaces.drawing, trial.settings)
    if not thickness or not omits_thickness_lines(trial.surfaces.drawing, thickness):
        return False
    known, strokes = trial.best, trial.surfaces.drawing.stroke_count
    # A thick solid with more faults than a repair may have does not rule out a thin one.
    if known is None or len(known.faults) > MOST_FAULTS * strokes:
        return True
    thin = diagnosis.share_in_sheet(known, thickness) > _LEAST_SHEET_SHARE
    return thin and not diagnosis.is_thicker(known, thickness)


def _as_sheet_metal(trial: Trial) -> None:
    thickness = sheet_thickness(trial.surfaces.drawing, trial.settings)
    if diagnosis.lies_in_sheet(cells := _lenient_cells(trial), thickness):
        one_slip = trial.settings.weight_extra
        trial.solve(cells, replace(trial.conventions, thickness=thickness), one_slip)


def _without_hidden_lines(trial: Trial) -> None:
    cells = _lenient_cells(trial)
    # Without hidden lines to contradict it, a hollow can pass for a tangent edge. So try both.
    for seams in (False, True):
        if not trial.done:
            trial.solve(cells, replace(trial.conventions, hidden_lines=False, tangent_edges=seams))


def _with_lost_lines(trial: Trial) -> None:
    """Keep the faces that lost lines hide; and in a plain drawing, guess at their surfaces."""
    proposed, plain = trial.surfaces, not trial.surfaces.intricate
    if plain:
        proposed.guess(surfaces.FOR_EVIDENT_LOSS, trial.clock, repairing=True)
    broken = plain and any(lookup.loose.any() for lookup in proposed.lookups)
    cells = trial.cut(options := DecompositionOptions(leniency=1, whole_outlines=not broken))
    trial.solve(cells, trial.conventions, patient=plain)
    if trial.done or trial.best is None or not _may_have_lost_lines(trial):
        return
    grown = proposed.learn_from(trial.best, trial.clock, plain and cells.count < MANY_CELLS)
    if small := cells.count < _FEW_CELLS:
        options = replace(options, leniency=2)
    if grown or small:
        trial.solve(trial.cut(options), trial.conventions, patient=plain)


def _may_have_lost_lines(trial: Trial) -> bool:
    """In an intricate drawing, a fault is likelier a surface that was not found."""
    if trial.cost <= trial.settings.weight_missing:  # one lost line would cost as much
        return False
    return not (trial.surfaces.intricate and trial.resembles_part)


# These run for every reading of the layout.
FIRST = (
    Attempt("as drawn", lambda trial: True, Trial.solve_as_drawn),
    Attempt("without line styles", _has_no_styles, _without_styles),
)
# And these for the readings that fit best.
WIDER = (
    Attempt("with the surfaces that the faults suggest", _suggests_surfaces, Trial.solve_as_drawn),
    Attempt("with surfaces run on", _runs_surfaces_on, Trial.solve_as_drawn),
    Attempt("as abbreviated sheet metal", _is_abbreviated_sheet, _as_sheet_metal),
    Attempt("without hidden lines", lambda trial: not trial.dashed, _without_hidden_lines),
    Attempt("with lost lines", _may_have_lost_lines, _with_lost_lines, (0.1, 0.01)),
)
