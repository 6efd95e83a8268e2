"""The ladder of attempts at one reading of a sheet."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from .. import surfaces
from ..cells import Cells, Manner, cut
from ..clock import Clock
from ..conventions import Conventions
from ..descent import descend
from ..drawing import Drawing
from ..errors import OutOfTime
from ..rules import Rule, constrain
from ..rules.lines import shown_blanks
from ..search import Choice, Search
from ..settings import Settings
from ..sheet_metal import leaves_out_cuts, sheet_thickness
from . import signs
from .fit import Fit
from .shown import shown_surfaces

_SOLVING_SHARE = 0.5  # of the time that is left, for any one attempt's search
# Of the time that there was: once a solid is known, wider attempts seldom repay more.
_IMPROVING_SHARE = 0.5
_BRIEF = 0.5  # seconds in which the few faults of a small problem are proved
_CLAUSES = 40_000  # each so many take as long again
_FEW_FAULTS = 12  # as a cost: descent will not do better
_SPECK = 1e-3  # of the grain: a shorter vague stroke never proposes a surface
_FEW_CURVES = 6  # that no surface explains; more are not the work of a lost line or two
_FEW_SURFACES = 45  # with more, guessing at lost lines only swamps the search
_MANY_CELLS = 1500  # likewise
_FEW_CELLS = 60  # a model so small can afford faces that two views have lost
_STROKES_A_SLIP = 25  # an exporter draws about one line in so many in the wrong style
_CHORD = 0.01  # of the grain: a shorter slanted line may be a piece of a coarse curve
_STRAY_LENGTH = 0.02  # of the diagonal: the vague strokes that may stay unexplained


class Trial:
    """Each attempt is a cell model and a set of conventions. The cheapest fit so far is kept."""

    def __init__(
        self, drawing: Drawing, settings: Settings, rules: Sequence[Rule], clock: Clock
    ) -> None:
        self.best: Fit | None = None
        self._settings, self._rules, self._clock = settings, rules, clock
        self._sooner = clock.within(_IMPROVING_SHARE * clock.left)
        self._last_cut: tuple[int, Manner, Cells] | None = None
        with clock.stage("surfaces"):
            self._evidence, self._candidates = shown_surfaces(drawing, settings, clock)
        self._drawing = self._evidence.drawing
        # In such a drawing a fault is likelier a surface that we lack than a line that it lacks.
        self._intricate = (
            len(self._candidates) > _FEW_SURFACES or len(self._evidence.unexplained) > _FEW_CURVES
        )
        self._conventions = Conventions(
            line_styles=not settings.ignore_line_styles, by_length=self._intricate
        )
        self._strokes = [stroke for view in drawing.views for stroke in view.strokes]
        self._dashed = any(stroke.hidden for stroke in self._strokes)

    @property
    def cost(self) -> float:
        """That of the best fit."""
        return self.best.cost if self.best else math.inf

    @property
    def done(self) -> bool:
        """Whether a wider attempt is pointless, since only an exporter's slips are left."""
        if self.best is None:
            return False
        inks = self._evidence.inks
        firm = [
            breach.rule.name
            for breach in self.best.faults
            if not (breach.stroke and self._is_slight(*breach.stroke))
        ]
        stray = sum(inks[view].lengths[stroke] for view, stroke in self.best.breaching("explained"))
        return (
            set(firm) <= {"styled", "mitred"}
            and len(firm) <= max(1, len(self._strokes) // _STROKES_A_SLIP)
            and stray < _STRAY_LENGTH * self._drawing.diagonal
        )

    def _is_slight(self, view: int, stroke: int) -> bool:
        ink = self._evidence.inks[view]
        chord = ink.runs_along[stroke] < 0 and ink.lengths[stroke] < _CHORD * self._drawing.grain
        return bool(ink.vague[stroke] or chord)

    def as_drawn(self) -> None:
        """Take every line to be there, and try the ways in which programs draw them."""
        cells = self._cut()
        if signs.has_leaked(cells):
            return
        self._solve_with_seams(cells, self._conventions)
        if self.best and self.best.breaching("styled") and not self._dashed:
            self._solve(cells, replace(self._conventions, line_styles=False))

    def widen(self) -> None:
        """Allow for lost surfaces, then for lines left out by convention, then for lost lines."""
        repairable = len(self._candidates) <= _FEW_SURFACES
        if not self.done and self._propose_more() and not signs.has_leaked(cells := self._cut()):
            self._solve_with_seams(cells, self._conventions)
        if not self.done:
            self._by_convention()
        if not self.done:
            self._with_lost_lines(repairable)

    def _by_convention(self) -> None:
        """Solve it as sheet metal, and as a drawing without hidden lines, if it may be one."""
        thickness = sheet_thickness(self._drawing, self._settings)
        sheet = bool(thickness) and leaves_out_cuts(self._drawing, thickness)
        if self._dashed and not sheet:
            return
        if not self._dashed:
            self._propose(
                replace(self._evidence, blanks=(), unexplained=frozenset()), surfaces.FOR_HIDDEN
            )
        cells = self._cut(1, look_at_blanks=not self._dashed)
        if sheet and signs.lies_in_sheet(cells, thickness):
            one_slip = self._settings.weight_extra
            self._solve(cells, replace(self._conventions, thickness=thickness), one_slip)
        # With no hidden lines to gainsay it, a hollow can pass for a tangent edge. So try both.
        for seams in (False, True):
            if not self._dashed and not self.done:
                self._solve(
                    cells, replace(self._conventions, hidden_lines=False, tangent_edges=seams)
                )

    def _with_lost_lines(self, repairable: bool) -> None:
        """Solve it with the faces and, if `repairable`, the surfaces that lost lines would hide."""
        if repairable:
            afresh = replace(self._evidence, unexplained=frozenset(), blanks=(), repairing=True)
            self._propose(afresh, surfaces.FOR_EVIDENT_LOSS)
        whole = not (repairable and any(ink.loose.any() for ink in self._evidence.inks))
        cells = self._cut(1, whole)
        self._solve(cells, self._conventions)
        if self.done or self.best is None:
            return
        leniency = 2 if cells.count < _FEW_CELLS else 1
        if self._propose_more(repairable and cells.count < _MANY_CELLS) or leniency > 1:
            self._solve(self._cut(leniency, whole), self._conventions)

    def _propose_more(self, repairing: bool = False) -> bool:
        """Feed what the best fit leaves over back to the proposers. True if they find more."""
        evidence = self._evidence
        if self.best and not self.best.hopeless:
            blanks = shown_blanks(self.best.cells, self.best.choice.solid)
            evidence = replace(
                evidence,
                unexplained=self.best.breaching("explained"),
                blanks=tuple((blank.view, *blank.point) for blank in blanks),
            )
        speck = _SPECK * self._drawing.grain
        derived = evidence.derived - {
            (v, s) for v, s in evidence.unexplained if evidence.inks[v].lengths[s] > speck
        }
        evidence = replace(
            evidence,
            derived=derived,
            tried=self._intricate or self.best is not None,
            repairing=repairing,
        )
        return self._propose(evidence, surfaces.FOR_REPAIR if repairing else ())

    def _propose(self, evidence: surfaces.Evidence, guessers: Sequence[surfaces.Guesser]) -> bool:
        """Add to the candidates. True if one is new, or reaches farther than it did."""
        before = self._boxes()
        with self._clock.stage("surfaces"):
            self._evidence = surfaces.with_guesses(replace(evidence, clock=self._clock), guessers)
            self._candidates = surfaces.propose(self._evidence, self._candidates)
        return self._boxes() > before

    def _boxes(self) -> int:
        return sum(len(candidate.boxes) for candidate in self._candidates)

    def _cut(self, leniency: int = 0, whole: bool = True, look_at_blanks: bool = False) -> Cells:
        manner = Manner(leniency, whole, look_at_blanks, rough=self._intricate)
        if self._last_cut is None or self._last_cut[:2] != (self._boxes(), manner):
            clock, evidence = self._clock, self._evidence
            with clock.stage("surfaces"):
                grid = surfaces.gridded(evidence, self._candidates, leniency)
            with clock.stage("cells"):
                cells = cut(self._drawing, evidence.inks, grid, manner, clock)
            self._last_cut = self._boxes(), manner, cells
        return self._last_cut[2]

    def _solve_with_seams(self, cells: Cells, conventions: Conventions) -> None:
        """Solve; and again with tangent edges drawn, if those explain most of what is left."""
        self._solve(cells, conventions)
        before = self.best
        if before is None or self.done or conventions.tangent_edges:
            return
        unexplained = before.breaching("explained")
        if len(unexplained & signs.on_seams(cells)) >= max(2, 0.7 * len(unexplained)):
            self._solve(cells, replace(conventions, tangent_edges=True), before.choice.cost // 3)
            if self.best is not before:
                self._conventions = replace(self._conventions, tangent_edges=True)

    def _solve(self, cells: Cells, conventions: Conventions, most_cost: int | None = None) -> None:
        clock = self._clock
        with clock.stage("constraints"):
            search = Search(
                constrain(cells, conventions, self._settings, self._rules, clock), clock
            )
        if self.best and most_cost is None:
            most_cost = int(self.best.cost)
        with clock.stage("solutions"):
            for choice in self._choices(search, most_cost):
                if choice and Fit(search, choice).cost < self.cost:
                    self.best = Fit(search, choice)
        if self.best and not self.best.hopeless:
            self._clock = self._sooner

    def _choices(self, search: Search, most_cost: int | None) -> Iterator[Choice | None]:
        """The best choice within a cost. If that is slow to prove, also one found by descent."""
        clock, choice = self._clock, None
        seconds = _SOLVING_SHARE * clock.left
        brief = _BRIEF * (1 + len(search.problem.clauses) / _CLAUSES)
        repairing = self._evidence.repairing and not self._intricate
        with suppress(OutOfTime):
            proving = clock.within(seconds if repairing else min(seconds, brief))
            yield (choice := search.best(proving, (), most_cost))
            if choice is None or choice.proven:
                return
        if self.cost > _FEW_FAULTS and (self._intricate or repairing):
            with suppress(OutOfTime):
                yield descend(search.problem, clock.within(1.5 * brief))
