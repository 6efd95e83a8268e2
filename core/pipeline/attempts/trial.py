"""The ladder of attempts at one reading of a sheet."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from ... import surfaces
from ...cells import Cells, DecompositionOptions
from ...errors import OutOfTime
from ...model.clock import Clock
from ...model.conventions import Conventions
from ...model.drawing import Drawing
from ...rules import Rule, constrain
from ...settings import Settings
from ...solve.neighbourhoods import search_neighbourhoods
from ...solve.search import Choice, Search
from ...surfaces.sheet_metal import leaves_out_cuts, sheet_thickness
from . import diagnosis
from .candidate_surfaces import CandidateSurfaces
from .fit import Fit

_SOLVING_SHARE = 0.5  # of the time that is left, for any one attempt's search
# Of the time that there was: once a solid is known, wider attempts seldom repay more.
_IMPROVING_SHARE = 0.45
_BRIEF = 0.5  # seconds in which the few faults of a small problem are proved
_CLAUSES = 40_000  # each so many take as long again
_NEIGHBOURHOODS = 1.5  # times as long as the proof was given
_FEW_FAULTS = 12  # as a cost: neighbourhood search will not do better
_MANY_CELLS = 1500  # with more, guessing at lost lines only swamps the search
_FEW_CELLS = 60  # a model so small can afford faces that two views have lost
_ON_SEAMS = 0.7  # of the unexplained strokes, for tangent edges to be worth an attempt
_CLEAR_GAIN = 3  # how many times cheaper an attempt with far more freedom must come out


class Trial:
    """Each attempt is a cell model and a set of conventions. The cheapest fit so far is kept."""

    def __init__(
        self, drawing: Drawing, settings: Settings, rules: Sequence[Rule], clock: Clock
    ) -> None:
        self.best: Fit | None = None
        self._settings, self._rules, self._clock = settings, rules, clock
        self._sooner = clock.within(_IMPROVING_SHARE * clock.left)
        self._surfaces = CandidateSurfaces(drawing, settings, clock)
        self._conventions = Conventions(
            line_styles=not settings.ignore_line_styles, by_length=self._surfaces.intricate
        )
        self._dashed = any(stroke.hidden for view in drawing.views for stroke in view.strokes)

    @property
    def cost(self) -> float:
        """That of the best fit."""
        return self.best.cost if self.best else math.inf

    @property
    def thinned(self) -> bool:
        """Whether surfaces were left out for want of time."""
        return self._surfaces.thinned

    @property
    def done(self) -> bool:
        """Whether a wider attempt is pointless."""
        return self.best is not None and diagnosis.only_slips_left(
            self.best, self._surfaces.lookups
        )

    def as_drawn(self) -> None:
        """Take every line to be there, and try the ways in which programs draw them."""
        cells = self._cut(DecompositionOptions())
        if diagnosis.has_leaked(cells):
            return
        self._solve_with_seams(cells)
        if self.best and self.best.breaching("styled") and not self._dashed:
            self._solve(cells, replace(self._conventions, line_styles=False))

    def widen(self) -> None:
        """Allow for lost surfaces, then for lines left out by convention, then for lost lines."""
        for attempt in (self._with_lost_surfaces, self._by_convention, self._with_lost_lines):
            if not self.done:
                attempt()

    def _with_lost_surfaces(self) -> None:
        """Solve it with the surfaces that the first attempt's faults suggest."""
        if self._surfaces.learn_from(self.best, self._clock):
            cells = self._cut(DecompositionOptions())
            if not diagnosis.has_leaked(cells):
                self._solve_with_seams(cells)

    def _by_convention(self) -> None:
        """Solve it as sheet metal, and as a drawing without hidden lines, if it may be one."""
        drawing = self._surfaces.drawing
        thickness = sheet_thickness(drawing, self._settings)
        sheet = bool(thickness) and leaves_out_cuts(drawing, thickness)
        if self._dashed and not sheet:
            return
        if not self._dashed:
            self._surfaces.guess(surfaces.FOR_HIDDEN, self._clock)
        cells = self._cut(DecompositionOptions(leniency=1, undrawn_rays=not self._dashed))
        if sheet and diagnosis.lies_in_sheet(cells, thickness):
            one_slip = self._settings.weight_extra
            self._solve(cells, replace(self._conventions, thickness=thickness), one_slip)
        # With no hidden lines to gainsay it, a hollow can pass for a tangent edge. So try both.
        for seams in (False, True):
            if not self._dashed and not self.done:
                unhidden = replace(self._conventions, hidden_lines=False, tangent_edges=seams)
                self._solve(cells, unhidden)

    def _with_lost_lines(self) -> None:
        """Solve it with the faces and, in a plain drawing, the surfaces that lost lines hide."""
        proposed = self._surfaces
        plain = not proposed.intricate
        if plain:
            proposed.guess(surfaces.FOR_EVIDENT_LOSS, self._clock, repairing=True)
        broken = plain and any(lookup.loose.any() for lookup in proposed.lookups)
        cells = self._cut(options := DecompositionOptions(leniency=1, whole_outlines=not broken))
        self._solve(cells, self._conventions, self._repair_bound(), patient=plain)
        if self.done or self.best is None:
            return
        grown = proposed.learn_from(self.best, self._clock, plain and cells.count < _MANY_CELLS)
        if small := cells.count < _FEW_CELLS:
            options = replace(options, leniency=2)
        if grown or small:
            self._solve(self._cut(options), self._conventions, self._repair_bound(), patient=plain)

    def _repair_bound(self) -> int | None:
        """In an intricate drawing, the most that a repair may cost to be believed.

        With so many faces to choose from, one can always be found that costs a little less.
        """
        if self._surfaces.intricate and self.best and not self.best.hopeless:
            return self.best.choice.cost // _CLEAR_GAIN
        return None

    def _cut(self, options: DecompositionOptions) -> Cells:
        return self._surfaces.cut(options, self._clock)

    def _solve_with_seams(self, cells: Cells) -> None:
        """Solve; and again with tangent edges drawn, if those explain most of what is left."""
        self._solve(cells, self._conventions)
        before = self.best
        if before is None or self.done or self._conventions.tangent_edges:
            return
        unexplained = before.breaching("explained")
        if len(unexplained & diagnosis.on_seams(cells)) >= max(2, _ON_SEAMS * len(unexplained)):
            seamed = replace(self._conventions, tangent_edges=True)
            self._solve(cells, seamed, before.choice.cost // _CLEAR_GAIN)
            if self.best is not before:
                self._conventions = seamed

    def _solve(
        self,
        cells: Cells,
        conventions: Conventions,
        most_cost: int | None = None,
        patient: bool = False,
    ) -> None:
        """Keep a fit within a cost, if it is the cheapest. Only a `patient` search takes long."""
        clock = self._clock
        with clock.stage("constraints"):
            problem = constrain(cells, conventions, self._settings, self._rules, clock)
            search = Search(problem, clock)
        with clock.stage("solutions"):
            for choice in self._choices(search, most_cost, patient):
                if choice and (fit := Fit(search, choice)).cost < self.cost:
                    self.best = fit
        if self.best and not self.best.hopeless:
            self._clock = self._sooner

    def _choices(
        self, search: Search, most_cost: int | None, patient: bool
    ) -> Iterator[Choice | None]:
        """The best choice within a cost. If that is slow to prove, also an unproved one."""
        clock, share = self._clock, _SOLVING_SHARE * self._clock.left
        brief = _BRIEF * (1 + len(search.problem.clauses) / _CLAUSES)
        bound = int(self.cost) if most_cost is None and self.best else most_cost
        with suppress(OutOfTime):
            choice = search.best(clock.within(share if patient else min(share, brief)), (), bound)
            yield choice
            if choice is None or choice.proven:
                return
        # In a plain drawing a wider attempt does better, as long as one is still to come.
        if most_cost is None and self.cost > _FEW_FAULTS and (patient or self._surfaces.intricate):
            with suppress(OutOfTime):
                yield search_neighbourhoods(search.problem, clock.within(_NEIGHBOURHOODS * brief))
