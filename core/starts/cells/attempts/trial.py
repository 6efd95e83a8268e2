"""The attempts at one reading of a sheet, and the cheapest fit that they have given."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from ....errors import OutOfWork
from ....model.clock import Clock
from ....model.conventions import Conventions
from ....model.drawing import Drawing
from ....settings import Settings
from ..decomposition import Cells, DecompositionOptions
from ..rules import Rule, constrain
from ..solve.neighbourhoods import search_neighbourhoods
from ..solve.search import Choice, Search
from . import diagnosis
from .candidate_surfaces import CandidateSurfaces
from .fit import FEW_BREACHES, Fit

_TANGENT_COST_DIVISOR = 3  # a fit that allows tangent edges must be so many times cheaper
CLEARLY = 0.8  # times a fit's cost: what a less trusted one must reach
_PROOF_WORK = 0.5  # enough to prove the few faults of a small problem
_CLAUSES_PER_PROOF_WORK = 25_000  # each so many clauses add that work again
_NEIGHBOURHOOD_WORK_RATIO = 1.5  # to the work that the proof was given
_LENIENT_WORK_RATIO = 3  # the least work to solve a lenient model, over that to cut it
_LEAST_SEAM_SHARE = 0.7  # of the unexplained strokes, for tangent edges to be worth an attempt

_log = logging.getLogger(__name__)


class Trial:
    """What the attempts share: the surfaces, the last cell model and the conventions."""

    def __init__(
        self, drawing: Drawing, settings: Settings, rules: Sequence[Rule], clock: Clock
    ) -> None:
        self.best: Fit | None = None
        self.settings, self.clock, self._rules = settings, clock, rules
        self.surfaces = CandidateSurfaces(drawing, settings, clock)
        self.conventions = Conventions(
            line_styles=not settings.ignore_line_styles, by_length=self.surfaces.intricate
        )
        self.dashed = any(stroke.hidden for view in drawing.views for stroke in view.strokes)

    @property
    def cost(self) -> float:
        """The cost of the best fit."""
        return self.best.cost if self.best else math.inf

    @property
    def done(self) -> bool:
        """Whether a wider attempt is pointless."""
        return self.best is not None and diagnosis.only_slips_left(self.best, self.surfaces.lookups)

    @property
    def resembles_part(self) -> bool:
        """Whether the best fit looks like the part."""
        return self.best is not None and not self.best.hopeless

    @property
    def is_mended(self) -> bool:
        """Whether the drawing is not intricate, yet has several missing or extra lines."""
        if self.best is None or self.done or self.surfaces.intricate:
            return False
        return sum(fault.rule.name in ("drawn", "explained") for fault in self.best.faults) > 1

    def cut(self, options: DecompositionOptions) -> Cells:
        """The cell model of the surfaces so far."""
        margin = _LENIENT_WORK_RATIO if options.leniency and self.resembles_part else 1
        return self.surfaces.cut(options, self.clock, margin)

    def solve_as_drawn(self) -> None:
        """Assume that no line is lost. Allow tangent edges, if they explain what is left."""
        cells = self.cut(DecompositionOptions())
        if diagnosis.has_leaked(cells):
            return
        self.solve(cells, self.conventions)
        before = self.best
        if before is None or self.done or self.conventions.tangent_edges:
            return
        unexplained = before.breaching("explained")
        least = max(2, _LEAST_SEAM_SHARE * len(unexplained))
        if len(unexplained & diagnosis.on_seams(cells)) >= least:
            seamed = replace(self.conventions, tangent_edges=True)
            self.solve(cells, seamed, before.choice.cost // _TANGENT_COST_DIVISOR)
            if self.best is not before:
                self.conventions = seamed

    def solve(
        self,
        cells: Cells,
        conventions: Conventions,
        most_cost: int | None = None,
        patient: bool = False,
    ) -> None:
        """Keep a fit within a cost, if it is the cheapest. Only a `patient` search takes long."""
        with self.clock.stage("constraints"):
            problem = constrain(cells, conventions, self.settings, self._rules, self.clock)
            search = Search(problem, self.clock, hard=patient and self.cost > FEW_BREACHES)
        with self.clock.stage("solutions"):
            for choice in self._choices(search, most_cost, patient):
                cost = choice.cost if choice else None
                _log.debug("%d cells, %d clauses: %s", cells.count, len(problem.clauses), cost)
                if choice and (fit := Fit(search, choice)).cost < self._to_beat(fit):
                    self.best = fit

    def _to_beat(self, fit: Fit) -> float:
        """The cost to beat. Among many faults a few less are chance, so unproved fits need more."""
        proved = self.best is not None and self.best.choice.proven and self.surfaces.intricate
        return self.cost * (CLEARLY if proved and not fit.choice.proven else 1)

    def _choices(
        self, search: Search, most_cost: int | None, patient: bool
    ) -> Iterator[Choice | None]:
        """The best choice within a cost. If that is slow to prove, also an unproved one."""
        clock, half = self.clock, self.clock.left / 2
        brief = _PROOF_WORK * (1 + len(search.problem.clauses) / _CLAUSES_PER_PROOF_WORK)
        bound = int(self.cost) if most_cost is None and self.best else most_cost
        work = half if patient else min(half, brief)
        for way in (search.best, search.gravest_first)[: 1 + self.surfaces.intricate]:
            with suppress(OutOfWork):
                yield (choice := way(clock.within(work), most_cost=bound))
                if choice is None or choice.proven:
                    return
        # In a plain drawing a wider attempt does better, as long as one is still to come.
        if most_cost is None and self.cost > FEW_BREACHES and (patient or self.surfaces.intricate):
            with suppress(OutOfWork):
                limited = clock.within(_NEIGHBOURHOOD_WORK_RATIO * brief)
                yield search_neighbourhoods(search.problem, limited)
