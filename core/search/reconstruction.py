"""The whole way from a file to its solids, and the questions that can be asked afterwards."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..compare.candidate import Candidate
from ..compare.lines import supporting_strokes
from ..compare.status import Status
from ..errors import OutOfWork, SettingsError, ThreeViewError
from ..geometry.arrays import Floats
from ..geometry.mesh import Mesh
from ..model.clock import Clock
from ..settings import Settings
from ..starts.cells import recognition
from ..starts.cells.attempts import Fit, best_fit, thickness_of
from ..starts.cells.candidates import without_sections
from ..starts.cells.rules import RULES, Rule
from ..starts.cells.rules.text import problem_text
from ..starts.cells.solve.chosen import doubtful_regions, solid_of
from ..starts.cells.solve.search import Choice, Enumeration
from ..starts.cells.surfaces.sheet_metal import sheet_thickness
from .contents import Entry
from .loop import Search
from .reading import Source, readings_of
from .report import report_of
from .solution import Solution, solution_of
from .starts import STARTS, chosen
from .unused_settings import unused_settings, with_reasons

_COUNTING_SHARE = 0.2  # of the effort, for counting the further solutions


class Pin(NamedTuple):
    """The wish that the region at a point be solid, or empty."""

    point: Floats  # (3,) in the part's mm
    solid: bool


class Conflict(NamedTuple):
    """Pins and strokes that no solid satisfies together, though it does without any one."""

    pins: tuple[Pin, ...]
    strokes: tuple[tuple[str, int], ...]  # (view's name, stroke's index)


@dataclass(frozen=True, eq=False)
class Region:
    """A piece of space that is solid in some solutions and empty in others."""

    index: int
    point: Floats  # (3,) well inside it
    _build: Callable[[], Mesh] = field(repr=False)

    @cached_property
    def mesh(self) -> Mesh:
        """Its shape."""
        return self._build()


def reconstruct(
    source: Source,
    settings: Settings | None = None,
    *,
    rules: Sequence[Rule] = RULES,
    progress: Callable[[str], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Reconstruction:
    """Find the solid that a drawing shows. `source` is a file, one file a view, or a Drawing.

    It may also be an `Entry` of a file's `contents`.

    Several Drawings are the `readings` of one sheet, as an earlier reconstruction has them.
    Returns once the first solution is built. Raises ThreeViewError for bad input.
    """
    settings = settings or Settings()
    settings = source.applied(settings) if isinstance(source, Entry) else settings
    clock = Clock(progress=progress, cancelled=cancelled).restarted(settings.time_limit)
    readings = readings_of(source, settings, clock)
    if readings[0].sheet and readings[0].sheet.picture:  # tracing has an allowance of its own
        clock = clock.restarted(settings.time_limit)
    search = Search(readings, settings, rules, clock)
    search.run(STARTS)
    return Reconstruction(search)


class Reconstruction:
    """Every solution of one drawing. Those after the first are found when they are asked for."""

    def __init__(self, search: Search, pins: Sequence[Pin] = ()) -> None:
        best, fit = search.best, search.fit
        self.readings, self.settings = tuple(search.readings), search.settings
        self.pins = tuple(pins)
        self.drawing = best.drawing if best else fit.drawing if fit else self.readings[0]
        self.conflict: Conflict | None = None
        self._fit, self._clock, self._rules = fit, search.clock, search.rules
        self._is_plate = best is not None and best.claim.plate
        self._solutions: dict[int, Solution | None] = {} if pins else {0: self._solution(best)}
        self._listed: Enumeration | None = None  # None unless the solid is that of the cells
        self._cut_short = False
        self._seconds = [] if best is None or best.claim.listed else search.close_seconds
        if fit and (best is None or best.claim.listed):
            self._listed = Enumeration(fit.search, fit.choice.cost, self._assumed(fit))
            if not pins:
                self._listed.add(fit.choice)
            elif not self._choices(1) and not self._cut_short:
                self.conflict = self._conflict(fit)

    @property
    def status(self) -> Status:
        """That of the first solution, or "failed" if there is none."""
        first = self.solution(0)
        return first.status if first else "failed"

    @property
    def message(self) -> str:
        """For a person: what was found, or why nothing was."""
        if first := self.solution(0):
            return first.message
        if self.conflict:
            pins, strokes = map(len, self.conflict)
            against = f"{strokes} of its strokes" if strokes else "its blank spaces"
            return f"No solid fits both the drawing and the pins: {pins} conflict with {against}."
        return "No solid fits these views. Check that they show one part, at one scale."

    @cached_property
    def thickness(self) -> float:
        """The thickness in mm if the part is sheet metal, else 0."""
        drawn, first = self._drawn_thickness(), self.solution(0)
        unit, room = self.drawing.figure_unit, self.drawing.tolerances.chord
        figures = (each for each in first.design.figures if each.kind == "length") if first else ()
        stated = (each.value * unit for each in figures if abs(each.drawn * unit - drawn) < room)
        return next(stated, drawn) if drawn else 0.0

    def _drawn_thickness(self) -> float:
        if (first := self.solution(0)) and any(each.role == "bend" for each in first.primitives):
            return self.drawing.wall
        if self.drawing.form == "plate":
            return float(self.drawing.size[self.drawing.views[0].axis])
        if self._is_plate:
            thickness = sheet_thickness(self.drawing, self.settings)
            return thickness * math.isclose(thickness, self.drawing.size.min(), rel_tol=0.01)
        return thickness_of(self._fit) if self._fit else 0.0

    def solution(self, index: int = 0) -> Solution | None:
        """A solution by its place; None past the last.

        Those of the cells come simplest first. After any other come its close seconds.
        """
        if index not in self._solutions and 0 < index <= len(self._seconds):
            self._solutions[index] = self._solution(self._seconds[index - 1], is_first=False)
        if index not in self._solutions:
            if self._fit is None or not 0 <= index < len(choices := self._choices(index + 1)):
                return None
            search = Search(self.readings, self.settings, self._rules, self._afresh())
            found = search.run([chosen(self._fit, choices[index])])
            self._solutions[index] = self._solution(found, is_first=not index)
        return self._solutions[index]

    def count(self) -> tuple[int, bool]:
        """How many solutions there are, up to `max_solutions`, and whether that is all."""
        most = self.settings.max_solutions
        found = len(self._choices(most + 1)) or (self.solution(0) is not None) + len(self._seconds)
        complete = self._listed.complete if self._listed else self._is_plate
        return min(found, most), complete and found <= most

    def regions(self) -> tuple[Region, ...]:
        """The regions in which the counted solutions differ."""
        count, _ = self.count()
        if self._fit is None or self._listed is None or count < 2:
            return ()
        cells = self._fit.cells

        def builder(held: Floats) -> Callable[[], Mesh]:
            def build() -> Mesh:
                models = recognition.models_of(solid_of(cells, held), self._afresh())
                return next(models).stack.mesh

            return build

        found = doubtful_regions(cells, [choice.solid for choice in self._choices(count)])
        return tuple(
            Region(i, cells.witnesses[np.argmax(held[cells.witness_cells])], builder(held))
            for i, held in enumerate(found)
        )

    def pinned(self, pins: Sequence[Pin]) -> Reconstruction:
        """The solutions that remain under these pins, which replace any earlier ones."""
        fit = self._solved()
        search = Search([fit.drawing], self.settings, self._rules, self._afresh(), fit)
        return Reconstruction(search, pins)

    def support(self, triangle: int, index: int = 0) -> list[tuple[str, int]]:
        """(view's name, stroke's index) of the strokes that show a solution's face.

        The face is given by any one of its triangles in the solution's mesh.
        """
        solution = self.solution(index)
        if solution is None:
            raise ThreeViewError(f"There is no solution number {index}.")
        return supporting_strokes(solution.mesh, triangle, self.drawing)

    def write_problem(self, path: str | os.PathLike[str]) -> None:
        """Write the constraint problem, with the pins, as a program that plain clingo solves."""
        found = self._solved()
        text = problem_text(found.search.problem, self._assumed(found))
        Path(path).write_text(text, "utf-8")

    def report(self) -> dict[str, Any]:
        """What the command writes as JSON."""
        count = self.count()
        problem = self._fit.search.problem if self._fit else None
        report = report_of(
            self.drawing,
            self.solution(0),
            self.message,
            count,
            self.thickness,
            problem,
            self._clock,
        )
        return report | {
            "message": with_reasons(report["message"], self._remarks(self.solution(0)))
        }

    def _remarks(self, solution: Solution | None) -> list[str]:
        """The sentences on further parts, and on settings that have had no effect."""
        if solution is None:
            return []
        unused = unused_settings(self.settings, self.drawing, solution, self._fit is not None)
        return [*self.drawing.remarks, *unused]

    def _solution(self, candidate: Candidate | None, is_first: bool = True) -> Solution | None:
        """A candidate as the user gets it. Only the first must be able to take the changes."""
        if candidate is None:
            return None
        with self._clock.stage("features"):
            aborted = self._clock.account.aborted
            try:
                solution = solution_of(candidate, aborted, self.settings.changes)
            except SettingsError as error:
                if is_first:
                    raise
                message = f"This solid is as it is drawn. {error}"
                solution = solution_of(candidate, aborted)
                solution = replace(solution, status="approximate", message=message)
        return replace(solution, message=with_reasons(solution.message, self._remarks(solution)))

    def _afresh(self, share: float = 1.0) -> Clock:
        """Each later question has the whole time limit, and its own share of the effort."""
        return self._clock.restarted(self.settings.time_limit).renewed(share * self.settings.effort)

    def _solved(self) -> Fit:
        if self._fit is None and not self.drawing.form:
            clock = self._afresh()
            self._fit = best_fit(
                [without_sections(self.drawing)], self.settings, self._rules, clock
            )
        if self._fit is None:
            raise ThreeViewError("The drawing was not cut into cells, so there is no model to use.")
        return self._fit

    def _assumed(self, found: Fit) -> list[int]:
        problem, literals = found.search.problem, []
        for pin in self.pins:
            cell = problem.cells.cell_at(pin.point)
            if cell < 0:
                raise ThreeViewError("A pin lies in a sliver too thin to choose. Move it a little.")
            literals.append(problem.solid(cell) * (1 if pin.solid else -1))
        return literals

    def _choices(self, wanted: int) -> list[Choice]:
        """The first choices: as many as wanted, or as there are, or as the effort allows."""
        if self._listed is None:
            return []
        if len(self._listed.choices) < wanted and not self._cut_short:
            clock = self._afresh(_COUNTING_SHARE)
            try:
                with clock.stage("solutions"):
                    self._listed.extend(wanted, clock)
            except OutOfWork:
                self._cut_short = True
        return self._listed.choices[:wanted]

    def _conflict(self, found: Fit) -> Conflict:
        problem, assumed = found.search.problem, self._assumed(found)
        kept = {
            -atom: breach
            for breach, atom in problem.faults.items()
            if breach not in found.choice.breaches
        }
        strokes = {literal: b.stroke for literal, b in kept.items() if b.stroke}
        held = [literal for literal in kept if literal not in strokes]
        core = found.search.conflict(self._afresh(math.inf), held, [*strokes, *assumed])
        views = self.drawing.views
        named = {strokes[literal] for literal in core if literal in strokes}
        named = {(view, index) for view, index in named if index < len(views[view].strokes)}
        return Conflict(
            tuple(pin for pin, literal in zip(self.pins, assumed, strict=True) if literal in core),
            tuple((views[view].name, index) for view, index in sorted(named)),
        )
