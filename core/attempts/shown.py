"""The surfaces that a sound drawing shows, less those that its intersection curves only suggest."""

from __future__ import annotations

from dataclasses import replace

from .. import surfaces
from ..cells.arrangement import Arrangement
from ..cells.derived import derived_strokes
from ..clock import Clock
from ..drawing import Drawing
from ..ink import inks_of
from ..settings import Settings
from ..surfaces import Candidate, Evidence
from ..surfaces.candidates import distinct
from ..surfaces.coarse_arcs import with_arcs_for, without_echoes
from ..surfaces.cones import cones_under_curves
from ..surfaces.tilted import tilted_rounds
from ..surfaces.vague import shows_a_face, vague_strokes, with_loose_chords


def shown_surfaces(
    drawing: Drawing, settings: Settings, clock: Clock
) -> tuple[Evidence, tuple[Candidate, ...]]:
    """The first candidates, and the evidence, whose drawing may have arcs for some curves."""
    drawing = without_echoes(drawing)
    evidence, candidates = _from_firm_strokes(drawing, settings, clock)
    mended = with_arcs_for(evidence.drawing, _curves(evidence))
    if mended is not evidence.drawing:
        evidence, candidates = _from_firm_strokes(mended, settings, clock)
    if not evidence.unexplained:
        return evidence, candidates
    # The rest wait for surfaces of their own until blends and tilted axes have failed them.
    inks = evidence.inks
    faces = {(v, s) for v, s in evidence.unexplained if shows_a_face(inks, inks[v], s)}
    evidence = replace(evidence, derived=evidence.derived - faces)
    if rounds := [*tilted_rounds(evidence), *cones_under_curves(evidence)]:
        evidence = _sifted(evidence, distinct([*candidates, *rounds], drawing))
    return evidence, surfaces.propose(evidence, rounds)


def _curves(evidence: Evidence) -> frozenset[tuple[int, int]]:
    inks = evidence.inks
    return frozenset((v, s) for v, s in evidence.unexplained if inks[v].strokes[s].kind == "curve")


def _from_firm_strokes(
    drawing: Drawing, settings: Settings, clock: Clock
) -> tuple[Evidence, tuple[Candidate, ...]]:
    """Candidates without the vague strokes. Those that these cannot explain are `unexplained`."""
    inks = inks_of(drawing)
    if (loosened := with_loose_chords(drawing, inks)) is not drawing:
        drawing, inks = loosened, inks_of(loosened)
    vague = vague_strokes(inks)
    evidence = Evidence(drawing, inks, settings, clock, derived=vague)
    if len({ink.view.axis for ink in inks}) < 3:
        evidence = surfaces.with_guesses(evidence, surfaces.FOR_UNSEEN_VIEW)
    candidates = surfaces.propose(evidence)
    if vague:
        evidence = _sifted(replace(evidence, unexplained=vague), candidates)
    return evidence, candidates


def _sifted(evidence: Evidence, candidates: tuple[Candidate, ...]) -> Evidence:
    """The evidence, with the unexplained strokes in which these surfaces meet made derived."""
    grid = surfaces.gridded(evidence, candidates, 0)
    known = Arrangement(grid, evidence.drawing.tolerance, evidence.clock)
    found = frozenset(derived_strokes(known, evidence.inks, evidence.unexplained))
    return replace(
        evidence, derived=evidence.derived | found, unexplained=evidence.unexplained - found
    )
