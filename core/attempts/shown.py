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
from ..surfaces.coarse_arcs import with_arcs_for


def shown_surfaces(
    drawing: Drawing, settings: Settings, clock: Clock
) -> tuple[Evidence, tuple[Candidate, ...]]:
    """The first candidates, and the evidence, whose drawing may have arcs for some curves."""
    evidence, candidates = _from_firm_strokes(drawing, settings, clock)
    mended = with_arcs_for(drawing, _curves(evidence))
    if mended is not drawing:
        evidence, candidates = _from_firm_strokes(mended, settings, clock)
    if evidence.unexplained:
        # Free curves wait for surfaces of their own until blends and tilted axes have failed them.
        derived = evidence.derived - evidence.unexplained | _curves(evidence)
        evidence = replace(evidence, derived=derived)
        candidates = surfaces.propose(evidence)
    return evidence, candidates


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
        known = Arrangement(surfaces.gridded(evidence, candidates, 0), drawing.tolerance, clock)
        evidence = replace(evidence, unexplained=vague.difference(derived_strokes(known, inks)))
    return evidence, candidates
