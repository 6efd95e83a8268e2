"""Propose the surfaces on which the part's faces may lie.

A proposer reads a `ProposerInput` and gives each `ProposedSurface`. A guesser gives strokes that a
view may have lost. To add either, write a function and name it below.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from .blends.level import blends
from .blends.skew import skew_fillets
from .candidates import Guess, ProposedSurface, ProposerInput, distinct
from .extruded import walls
from .inferred import strokes as lost_strokes
from .inferred.circles import lost_circles
from .inferred.ramps import ramps
from .oblique import oblique_planes, sparse_planes, unseen_planes
from .planes import Planes, axis_planes
from .revolution.cones import cones_under_curves, cones_with_one_outline
from .revolution.revolved import outlines_about_arcs
from .revolution.rods import skew_rods
from .revolution.tilted import tilted_rounds
from .revolution.tubes import bent_tubes

Proposer = Callable[[ProposerInput], Iterable[ProposedSurface]]
Guesser = Callable[[ProposerInput], Iterable[Guess]]

# Each fits a surface closely to unexplained curves. Curves that none fits are tried as blends.
UNDER_CURVES: tuple[Proposer, ...] = (tilted_rounds, cones_under_curves, skew_fillets)
# Some give more surfaces once an attempt has left strokes unexplained.
PROPOSERS: tuple[Proposer, ...] = (
    walls,
    outlines_about_arcs,
    cones_with_one_outline,
    bent_tubes,
    skew_rods,
    oblique_planes,
    unseen_planes,
    sparse_planes,
    blends,
    *UNDER_CURVES,
)
# The guessers for each situation. The proposers take their strokes as if they were drawn.
FOR_UNSEEN_VIEW: tuple[Guesser, ...] = (lost_circles, lost_strokes.unseen_ribs)
FOR_HIDDEN: tuple[Guesser, ...] = (lost_circles,)
FOR_EVIDENT_LOSS: tuple[Guesser, ...] = (
    lost_circles,
    lost_strokes.between_loose_ends,
    lost_strokes.common_tangents,
)
FOR_REPAIR: tuple[Guesser, ...] = (
    lost_circles,
    lost_strokes.mirror_images,
    lost_strokes.continuations,
    ramps,
)


@dataclass(frozen=True, eq=False)
class Surfaces:
    """The grid of axis planes, and every other surface."""

    planes: tuple[Planes, ...]  # one for each axis
    candidates: tuple[ProposedSurface, ...]


def with_guesses(evidence: ProposerInput, guessers: Sequence[Guesser]) -> ProposerInput:
    """The evidence, and the strokes that the guessers add to it."""
    guesses = [guess for guesser in guessers for guess in guesser(evidence)]
    if evidence.unexplained or evidence.undrawn_edges:
        guesses = [guess for guess in guesses if lost_strokes.would_help(evidence, guess)]
    return replace(evidence, guesses=(*evidence.guesses, *guesses))


def propose(
    evidence: ProposerInput, known: Sequence[ProposedSurface] = ()
) -> tuple[ProposedSurface, ...]:
    """The distinct surfaces that the proposers find, beside those that are known."""
    found = [candidate for proposer in PROPOSERS for candidate in proposer(evidence)]
    doubted = {evidence.lookups[view].strokes[index] for view, index in evidence.unexplained}
    outlines = {candidate.outline for candidate in found if candidate.outline} - doubted
    return distinct([*known, *(c for c in found if c.source not in outlines)], evidence.drawing)


def gridded(
    evidence: ProposerInput, candidates: tuple[ProposedSurface, ...], leniency: int
) -> Surfaces:
    """The candidates in their grid. With any `leniency`, one view is enough for an axis plane."""
    planes = tuple(axis_planes(evidence, candidates, axis, leniency) for axis in range(3))
    return Surfaces(planes, candidates)
