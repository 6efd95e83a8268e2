"""The first surfaces of a drawing, without any for curves that are only their intersections."""

from __future__ import annotations

from dataclasses import replace

from ....model.clock import Clock
from ....model.drawing import Drawing
from ....settings import Settings
from ....strokes.index import indexes_of
from .. import surfaces
from ..decomposition.arrangement import Arrangement
from ..decomposition.derived import derived_strokes
from ..surfaces import ProposedSurface, ProposerInput
from ..surfaces.candidates import distinct
from ..surfaces.coarse_arcs import with_arcs_for, with_arcs_snapped
from ..surfaces.vague import shows_a_face, vague_strokes, with_chord_slack


def shown_surfaces(
    drawing: Drawing, settings: Settings, clock: Clock
) -> tuple[ProposerInput, tuple[ProposedSurface, ...]]:
    """The proposers' input, with coarse strokes mended, and the first surfaces."""
    evidence, candidates = _sure_surfaces(with_arcs_snapped(drawing), settings, clock)
    curves = {
        (v, s) for v, s in evidence.unexplained if evidence.lookups[v].strokes[s].kind == "curve"
    }
    if (mended := with_arcs_for(evidence.drawing, curves)) is not evidence.drawing:
        evidence, candidates = _sure_surfaces(mended, settings, clock)
    if evidence.unexplained:
        # The rest wait for surfaces of their own until an attempt has failed.
        faces = {(v, s) for v, s in evidence.unexplained if shows_a_face(evidence.lookups, v, s)}
        evidence = replace(evidence, derived=evidence.derived - faces)
        candidates = surfaces.propose(evidence, candidates)
    return evidence, candidates


def _sure_surfaces(
    drawing: Drawing, settings: Settings, clock: Clock
) -> tuple[ProposerInput, tuple[ProposedSurface, ...]]:
    """The surfaces of exact strokes, and those that fit curves closely.

    Other vague strokes (free curves, and short flat ones) are left `unexplained`.
    """
    lookups = indexes_of(drawing)
    if (loosened := with_chord_slack(drawing, lookups)) is not drawing:
        drawing, lookups = loosened, indexes_of(loosened)
    evidence = ProposerInput(drawing, lookups, settings, clock, derived=vague_strokes(lookups))
    if len({lookup.view.axis for lookup in lookups}) < 3:
        evidence = surfaces.with_guesses(evidence, surfaces.FOR_UNSEEN_VIEW)
    candidates = surfaces.propose(evidence)
    if evidence.derived:
        evidence = _sifted(replace(evidence, unexplained=evidence.derived), candidates)
        tried = evidence.unexplained
        for proposer in surfaces.UNDER_CURVES:
            if fitted := list(proposer(evidence)):
                candidates = distinct([*candidates, *fitted], drawing)
                evidence = _sifted(evidence, candidates)
        evidence = replace(evidence, fitted=tried)
    return evidence, candidates


def _sifted(evidence: ProposerInput, candidates: tuple[ProposedSurface, ...]) -> ProposerInput:
    """The input, without the unexplained strokes that are intersections of these surfaces."""
    grid = surfaces.gridded(evidence, candidates, 0)
    known = Arrangement(grid, evidence.drawing.tolerance, evidence.clock)
    found = frozenset(derived_strokes(known, evidence.lookups, evidence.unexplained))
    return replace(evidence, unexplained=evidence.unexplained - found)
