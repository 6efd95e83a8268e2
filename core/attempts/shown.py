"""The surfaces that a sound drawing shows, less those that its intersection curves only suggest."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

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
from ..surfaces.tilted import tilted_rounds
from ..surfaces.vague import shows_a_face


def shown_surfaces(
    drawing: Drawing, settings: Settings, clock: Clock
) -> tuple[Evidence, tuple[Candidate, ...]]:
    """The first candidates, and the evidence, whose drawing may have arcs for some curves."""
    drawing = without_echoes(drawing)
    evidence, candidates = _from_firm_strokes(drawing, settings, clock)
    mended = with_arcs_for(drawing, _curves(evidence))
    if mended is not drawing:
        evidence, candidates = _from_firm_strokes(mended, settings, clock)
    if not evidence.unexplained:
        return evidence, candidates
    # The rest wait for surfaces of their own until blends and tilted axes have failed them.
    inks = evidence.inks
    faces = {(v, s) for v, s in evidence.unexplained if shows_a_face(evidence, inks[v], s)}
    evidence = replace(evidence, derived=evidence.derived - faces)
    if tilted := list(tilted_rounds(evidence)):
        evidence = _sifted(evidence, distinct([*candidates, *tilted], drawing))
    return evidence, surfaces.propose(evidence, tilted)


def _curves(evidence: Evidence) -> frozenset[tuple[int, int]]:
    inks = evidence.inks
    return frozenset((v, s) for v, s in evidence.unexplained if inks[v].strokes[s].kind == "curve")


def _from_firm_strokes(
    drawing: Drawing, settings: Settings, clock: Clock
) -> tuple[Evidence, tuple[Candidate, ...]]:
    """Candidates without the vague strokes. Those that these cannot explain are `unexplained`."""
    inks = inks_of(drawing)
    vague = frozenset((v, int(s)) for v, ink in enumerate(inks) for s in np.flatnonzero(ink.vague))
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
