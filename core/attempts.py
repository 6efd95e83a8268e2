"""Try the cheap reading of a drawing first, and widen it only as far as the drawing demands."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from . import surfaces
from .cells import Cells, cut
from .cells.arrangement import Arrangement
from .cells.derived import derived_strokes
from .clock import Clock
from .conventions import Conventions
from .drawing import Drawing
from .errors import OutOfTime, TooComplex
from .ink import inks_of
from .rules import Rule, constrain
from .rules.lines import shown_blanks
from .search import Choice, Search
from .settings import Settings
from .sheet_metal import leaves_out_cuts, sheet_thickness, within_sheet
from .surfaces.coarse_arcs import with_arcs_for

LOG = []
_SOLVING_SHARE = 0.4  # of the time that is left, for any one attempt's search
_RANKING = 1.0  # seconds that finding the simplest solid may always take
_COLLAPSED = 0.2  # of the strokes: with more beyond explaining, the part has leaked away
_REPAIRABLE = 45  # surfaces. With more, guessing lost lines only swamps the search
_MANY_CELLS = 1500  # likewise
_FEW_CELLS = 60  # in a model that can afford faces that two views have lost
_SHEET_SLIPS = 2  # faults that a reading as sheet metal may need, if it is not ruled out


@dataclass(frozen=True, eq=False)
class Fit:
    """One attempt's problem, and its best choice of cells."""

    search: Search
    choice: Choice
    settled: bool = True  # no attempt that might have done better ran out of time
    thickness: float = 0.0
    remarks: tuple[str, ...] = ()

    @property
    def cost(self) -> float:
        """The cost of its faults, and a little for each convention that it has to assume."""
        conventions = self.search.problem.conventions
        slight = conventions.tangent_edges + (not conventions.line_styles)
        strong = bool(conventions.thickness) + 1.2 * (not conventions.hidden_lines)
        return self.choice.cost + 0.5 * slight + 2.5 * strong

    def breaching(self, name: str) -> frozenset[tuple[int, int]]:
        """(view, stroke) of the strokes about which it breaks a rule."""
        return frozenset(b.stroke for b in self.choice.breaches if b.stroke and b.rule.name == name)


def fit(
    readings: Sequence[Drawing], settings: Settings, rules: Sequence[Rule], clock: Clock
) -> Fit | None:
    """The best fit to any reading of a sheet's layout, or None if none is found in time."""
    trials: list[_Trial] = []
    settled = True
    try:
        for drawing in readings:
            trials.append(_Trial(drawing, settings, [r for r in rules if r.enabled and not r.ranks], clock))
            trials[-1].as_drawn()
            if trials[-1].done:
                break
        trials.sort(key=lambda trial: trial.cost)
        for trial in trials:
            if not trials[0].done and trial.cost <= trials[0].cost + _SHEET_SLIPS:
                trial.widen()
    except (OutOfTime, TooComplex):
        settled = False
    best = min(trials, key=lambda trial: trial.cost).best if trials else None
    if best is None:
        return None
    ranking = [rule for rule in rules if rule.enabled and rule.ranks]
    with clock.stage("solutions"):
        patience = min(max(0.3 * sum(clock.seconds.values()), _RANKING), max(clock.left, _RANKING))
        best = replace(best, choice=best.search.simplest(best.choice, ranking, clock.renewed(patience)))
    return replace(best, settled=settled, thickness=_thickness(best, settings))


def _thickness(found: Fit, settings: Settings) -> float:
    """The part's thickness, if it has just one."""
    problem = found.search.problem
    if problem.conventions.thickness:
        return problem.conventions.thickness
    cells = problem.cells
    thickness = sheet_thickness(cells.drawing, settings)
    inside = cells.witnesses[found.choice.solid[cells.witness_cells]]
    return thickness if thickness and within_sheet(cells.drawing, thickness, inside).all() else 0.0


def _lies_in_sheet(cells: Cells, thickness: float) -> bool:
    """Whether nearly every stroke has a flange or a bend behind it."""
    away = ~within_sheet(cells.drawing, thickness, cells.witnesses)
    empty = {0, *cells.witness_cells[away].tolist()}
    bare = {
        sight[:2]
        for sight in cells.sights
        if all(empty.issuperset(face[:2]) for event in sight.events for face in event.edge.faces)
    }
    return len(bare) <= _SHEET_SLIPS


class _Trial:
    """The attempts at one reading of the layout, and the best fit so far."""

    def __init__(self, drawing: Drawing, settings: Settings, rules: Sequence[Rule], clock: Clock) -> None:
        self.drawing, self.settings, self.rules, self.clock = drawing, settings, rules, clock
        self.best: Fit | None = None
        self.conventions = Conventions(line_styles=not settings.ignore_line_styles)
        self.strokes = sum(len(view.strokes) for view in drawing.views)
        self.dashed = any(stroke.hidden for view in drawing.views for stroke in view.strokes)
        with clock.stage("surfaces"):
            self._propose_what_is_shown()
            self.drawing = with_arcs_for(drawing, self.evidence.derived & self.evidence.unexplained)
            if self.drawing is not drawing:
                self._propose_what_is_shown()

    @property
    def cost(self) -> float:
        return self.best.cost if self.best else np.inf

    @property
    def done(self) -> bool:
        """Whether a wider attempt is pointless: all that is left are slips of an exporter."""
        if self.best is None:
            return False
        inks, breaches = self.evidence.inks, self.best.choice.breaches
        firm = [b.rule.name for b in breaches if not (b.stroke and inks[b.stroke[0]].vague[b.stroke[1]])]
        slight = sum(self.drawing.views[v].strokes[s].length for v, s in self.best.breaching("explained"))
        return set(firm) <= {"styled", "mitred"} and len(firm) <= max(1, self.strokes // 25) and slight < 0.02 * self.drawing.diagonal

    def _propose_what_is_shown(self) -> None:
        inks = inks_of(self.drawing)
        evidence = surfaces.Evidence(self.drawing, inks, self.settings, self.clock)
        vague = {(v, s) for v, ink in enumerate(inks) for s in np.flatnonzero(ink.vague).tolist()}
        evidence = replace(evidence, derived=frozenset(vague))
        if len({ink.view.axis for ink in inks}) < 3:
            evidence = surfaces.with_guesses(evidence, surfaces.FOR_UNSEEN_VIEW)
        self.candidates = surfaces.propose(evidence)
        if vague:
            known = surfaces.gridded(evidence, self.candidates, 0)
            own = vague.difference(derived_strokes(Arrangement(known, self.drawing.tolerance), inks))
            if own:  # free curves wait for their own surfaces until blends have failed them
                curves = {(v, s) for v, s in own if inks[v].strokes[s].kind == "curve"}
                evidence = replace(evidence, derived=frozenset(vague - own | curves), unexplained=frozenset(own))
                self.candidates = surfaces.propose(evidence)
        self.evidence = evidence

    def as_drawn(self) -> None:
        """Take every line to be there, and try the ways in which programs draw them."""
        cells = self._cut()
        self._solve_unless_collapsed(cells, self.conventions)
        if not self.done and not self.dashed and self.conventions.line_styles:
            self._solve_unless_collapsed(cells, replace(self.conventions, line_styles=False))

    def widen(self) -> None:
        """Allow for lost surfaces, then for lines left out by convention, then for lost lines."""
        repairable = len(self.candidates) <= _REPAIRABLE
        if self.best and self._propose_more():
            self._solve_unless_collapsed(self._cut(), self.conventions)
        if not self.done:
            self._by_convention()
        if not self.done:
            self._with_lost_lines(repairable)

    def _by_convention(self) -> None:
        """Solve it as sheet metal, and as a drawing without hidden lines, if it may be one."""
        thickness = sheet_thickness(self.drawing, self.settings)
        if thickness and not leaves_out_cuts(self.drawing, thickness):
            thickness = 0.0
        if self.dashed and not thickness:
            return
        cells = self._cut(1, look_at_blanks=not self.dashed)
        if thickness and _lies_in_sheet(cells, thickness):
            self._solve(cells, replace(self.conventions, thickness=thickness), self.settings.weight_extra)
        if not self.dashed and not self.done:
            self._solve_with_seams(cells, replace(self.conventions, hidden_lines=False))

    def _with_lost_lines(self, repairable: bool) -> None:
        """Solve it with the faces and, if `repairable`, the surfaces that lost lines would hide."""
        if repairable:
            fresh = replace(self.evidence, unexplained=frozenset(), blanks=(), repairing=True)
            self._propose(fresh, surfaces.FOR_EVIDENT_LOSS)
        whole = not (repairable and any(ink.loose.any() for ink in self.evidence.inks))
        cells = self._cut(1, whole_outlines=whole)
        self._solve(cells, self.conventions)
        if self.done or self.best is None:
            return
        leniency = 2 if cells.count < _FEW_CELLS else 1
        if self._propose_more(repairable and cells.count < _MANY_CELLS) or leniency > 1:
            self._solve(self._cut(leniency, whole_outlines=whole), self.conventions)

    def _propose_more(self, repairing: bool = False) -> bool:
        """Feed what the best fit leaves over back to the proposers. True if they find more."""
        assert self.best is not None
        unexplained = self.best.breaching("explained")
        blanks = shown_blanks(self.best.search.problem.cells, self.best.choice.solid)
        evidence = replace(
            self.evidence,
            derived=self.evidence.derived - unexplained,
            unexplained=unexplained,
            blanks=tuple((blank.view, *blank.point) for blank in blanks),
            repairing=repairing,
        )
        return self._propose(evidence, surfaces.FOR_REPAIR if repairing else ())

    def _propose(self, evidence: surfaces.Evidence, guessers: Sequence[surfaces.Guesser]) -> bool:
        """Add to the candidates. True if one is new, or reaches farther than it did."""
        known = self.candidates
        with self.clock.stage("surfaces"):
            self.evidence = surfaces.with_guesses(evidence, guessers)
            self.candidates = surfaces.propose(self.evidence, known)
        return sum(len(c.boxes) for c in self.candidates) > sum(len(c.boxes) for c in known)

    def _cut(self, leniency: int = 0, **options: bool) -> Cells:
        with self.clock.stage("surfaces"):
            found = surfaces.gridded(self.evidence, self.candidates, leniency)
        with self.clock.stage("cells"):
            return cut(self.drawing, self.evidence.inks, found, self.clock, leniency=leniency, **options)

    def _solve_unless_collapsed(self, cells: Cells, conventions: Conventions) -> None:
        hopeless, tangent = set(), set()
        for sight in cells.sights:
            if not any(e.grazed or (e.aligned and e.edge.creases) for e in sight.events):
                seam = any(e.aligned and e.edge.seams for e in sight.events)
                (tangent if seam else hopeless).add(sight[:2])
        if len(hopeless) > max(3, _COLLAPSED * self.strokes):
            LOG.append(f"collapsed{len(hopeless)}")
            return
        self._solve_with_seams(cells, conventions)

    def _solve_with_seams(self, cells: Cells, conventions: Conventions) -> None:
        """Solve; and again with tangent edges drawn, if those would explain what is left."""
        self._solve(cells, conventions)
        if self.best and not self.done and not conventions.tangent_edges:
            unexplained = self.best.breaching("explained")
            seams = {s[:2] for s in cells.sights if any(e.aligned and e.edge.seams for e in s.events)}
            if len(unexplained & seams) >= max(2, 0.7 * len(unexplained)):
                before = self.best
                self._solve(cells, replace(conventions, tangent_edges=True))
                if self.best.cost < before.cost / 3:
                    self.conventions = replace(self.conventions, tangent_edges=True)
                else:
                    self.best = before

    def _solve(self, cells: Cells, conventions: Conventions, most_cost: int | None = None) -> None:
        with self.clock.stage("constraints"):
            problem = constrain(cells, conventions, self.settings, self.rules, self.clock)
            search = Search(problem, self.clock)
        if self.best and most_cost is None:
            most_cost = int(self.best.cost)
        choice = None
        with self.clock.stage("solutions"), suppress(OutOfTime):
            choice = search.best(self.clock.within(_SOLVING_SHARE * self.clock.left), (), most_cost)
        LOG.append(f"{len(self.candidates)}s/{cells.count}c" + "T" * conventions.tangent_edges + "M" * bool(conventions.thickness) + "V" * (not conventions.hidden_lines) + f"={choice and choice.cost}" + "?" * bool(choice and not choice.proven))
        if choice is not None:
            found = Fit(search, choice)
            if found.cost < self.cost:
                self.best = found
