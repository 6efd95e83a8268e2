"""The surfaces proposed for one drawing so far, and the cell models that are cut from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....errors import OutOfWork
from ....model.clock import Clock
from ....model.drawing import Drawing
from ....settings import Settings
from ....strokes.measures import inside
from .. import surfaces
from ..decomposition import Cells, DecompositionOptions, cut
from .fit import Fit
from .shown import shown_surfaces
from .thinning import affordable, work_of

_FEW_SURFACES = 45  # with more, guessing at lost lines only swamps the search
_FEW_CURVES = 6  # that no surface explains; more are not the work of a lost line or two
_CUTTING_SHARE = 0.5  # of the work, for any one cell model


class CandidateSurfaces:
    """A growing set of surfaces. Each method that adds to it returns whether it grew."""

    def __init__(self, drawing: Drawing, settings: Settings, clock: Clock) -> None:
        with clock.stage("surfaces"):
            self._evidence, self.candidates = shown_surfaces(drawing, settings, clock)
        self.drawing, self.lookups = self._evidence.drawing, self._evidence.lookups
        # In an intricate drawing, a fault is likelier a missed surface than a lost line.
        many_curves = len(self._evidence.unexplained) > _FEW_CURVES
        self.intricate = len(self.candidates) > _FEW_SURFACES or many_curves
        self.thinned = False  # whether some model was cut without all the surfaces
        self._cutting = _CUTTING_SHARE * clock.left
        self._has_cut = False
        self._cuts: dict[DecompositionOptions, Cells] = {}

    def cut(self, options: DecompositionOptions, clock: Clock, margin: float) -> Cells:
        """The cell model of the present surfaces.

        After the first, none is begun unless `margin` times its work is left.
        """
        if options not in self._cuts:
            with clock.stage("surfaces"):
                asked = self._evidence, self.candidates, options.leniency
                if self.intricate:
                    grid = affordable(*asked, self._cutting)
                else:
                    grid = surfaces.gridded(*asked)
                self.thinned |= len(grid.candidates) < len(self.candidates)
            if self._has_cut and margin * work_of(grid) > clock.left:
                raise OutOfWork("The effort would not do.")
            with clock.stage("cells"):
                self._has_cut = True
                rough = replace(options, rough=self.intricate)
                self._cuts = {options: cut(self.drawing, self.lookups, grid, rough, clock)}
        return self._cuts[options]

    def guess(
        self, guessers: Sequence[surfaces.Guesser], clock: Clock, repairing: bool = False
    ) -> bool:
        """Add the surfaces of guessed strokes, whatever any attempt has left over."""
        afresh = replace(
            self._evidence, unexplained=frozenset(), undrawn_edges=(), repairing=repairing
        )
        return self._add(afresh, guessers, clock)

    def learn_from(self, fit: Fit | None, clock: Clock, repairing: bool = False) -> bool:
        """Give a fit's faults to the proposers, unless the fit is hopeless."""
        evidence = self._evidence
        if fit and not fit.hopeless:
            undrawn_edges = tuple((b.view, *b.point) for b in fit.undrawn_edges)
            evidence = replace(
                evidence, unexplained=fit.breaching("explained"), undrawn_edges=undrawn_edges
            )
        speck = self.drawing.tolerances.sliver * self.intricate
        freed = {(v, s) for v, s in evidence.unexplained if self.lookups[v].lengths[s] > speck}
        derived, tried = evidence.derived - freed, self.intricate or fit is not None
        evidence = replace(evidence, derived=derived, tried=tried, repairing=repairing)
        return self._add(evidence, surfaces.FOR_REPAIR if repairing else (), clock)

    def run_on(self, fit: Fit) -> bool:
        """Extend the surfaces near which a fit has an undrawn edge in two views."""
        drawing, grown = self.drawing, []
        reach = 2 * drawing.tolerances.overshoot
        edges = fit.undrawn_edges
        places = [
            np.reshape([e.point for e in edges if e.view == v], (-1, 2))
            for v in range(len(drawing.views))
        ]
        for candidate in self.candidates:
            box = np.clip(candidate.bounds + [[-reach], [reach]], 0, drawing.size)
            views = sum(
                inside(own, box[:, view.across]).any()
                for view, own in zip(drawing.views, places, strict=True)
            )
            if views >= 2 and not candidate.lone:
                more = np.clip(candidate.boxes + [[-reach], [reach]], 0, drawing.size)
                candidate = replace(candidate, boxes=np.vstack([candidate.boxes, more]))
            grown.append(candidate)
        return self._adopt(tuple(grown))

    def _add(
        self, evidence: surfaces.ProposerInput, guessers: Sequence[surfaces.Guesser], clock: Clock
    ) -> bool:
        with clock.stage("surfaces"):
            self._evidence = surfaces.with_guesses(replace(evidence, clock=clock), guessers)
            return self._adopt(surfaces.propose(self._evidence, self.candidates))

    def _adopt(self, candidates: tuple[surfaces.ProposedSurface, ...]) -> bool:
        """Replace the candidates. If they have grown, drop the cell models and return True."""
        before, self.candidates = self._boxes(), candidates
        if grown := self._boxes() > before:
            self._cuts = {}
        return grown

    def _boxes(self) -> int:
        """A count that rises when a surface is new, or reaches farther than it did."""
        return sum(len(candidate.boxes) for candidate in self.candidates)
