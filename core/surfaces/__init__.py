"""Propose the surfaces on which the part's faces may lie."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from .candidates import Candidate, Evidence, distinct
from .extruded import walls
from .oblique import oblique_planes
from .planes import Planes, axis_planes
from .revolved import outlines_about_arcs

Proposer = Callable[[Evidence], Iterable[Candidate]]

# What the drawing shows outright.
SHOWN: tuple[Proposer, ...] = (walls, outlines_about_arcs, oblique_planes)
# What may explain the strokes that those leave over.
GUESSED: tuple[Proposer, ...] = ()


@dataclass(frozen=True, eq=False)
class Surfaces:
    """The grid of axis planes, and every other surface."""

    planes: tuple[Planes, ...]  # one for each axis
    candidates: tuple[Candidate, ...]


def propose(evidence: Evidence, proposers: Sequence[Proposer]) -> list[Candidate]:
    """What each proposer finds."""
    return [candidate for proposer in proposers for candidate in proposer(evidence)]


def gather(evidence: Evidence, proposed: Iterable[Candidate], lenient: bool) -> Surfaces:
    """The distinct surfaces and their grid. If `lenient`, one view is enough for a plane."""
    candidates = distinct(proposed, evidence.drawing)
    planes = tuple(axis_planes(evidence, candidates, axis, lenient) for axis in range(3))
    return Surfaces(planes, candidates)
