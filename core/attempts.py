"""Try the cheap reading of a drawing first, and widen it only as far as the drawing demands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from . import surfaces
from .cells import Cells, cut
from .cells.model import CellFinder
from .cells.arrangement import Arrangement
from .cells.derived import derived_strokes
from .clock import Clock
from .conventions import Conventions
from .drawing import Drawing
from .geometry.arrays import Bools, Floats, Ints
from .geometry.sweeps import Extruded
from .ink import inks_of
from .rules import Rule, constrain
from .search import Choice, Search
from .settings import Settings
from .solid import Solid
from .errors import *

@dataclass(frozen=True, eq=False)
class Fit:
    search: Search
    choice: Choice
    settled: bool = True
    thickness: float = 0.0
    remarks: tuple[str, ...] = ()

from .chosen import solid_of
def shown_surfaces(evidence):
    vague = frozenset((v, i) for v, ink in enumerate(evidence.inks) for i in np.flatnonzero(ink.vague).tolist())
    evidence = replace(evidence, derived=vague)
    proposed = surfaces.propose(evidence, surfaces.SHOWN)
    if vague:
        arrangement = Arrangement(surfaces.gather(evidence, proposed, False), evidence.drawing.tolerance)
        derived = frozenset(derived_strokes(arrangement, evidence.inks))
        if derived != vague:
            evidence = replace(evidence, derived=derived)
            proposed = surfaces.propose(evidence, surfaces.SHOWN)
    return evidence, proposed

import os
LOG=[]
def fit(drawings: Sequence[Drawing], settings: Settings, rules: Sequence[Rule], clock: Clock) -> Fit | None:
    drawing=drawings[0]
    inks = inks_of(drawing)
    evidence = surfaces.Evidence(drawing, inks, settings, clock)
    with clock.stage("surfaces"):
        evidence, proposed = shown_surfaces(evidence)
    best=None
    for lenient in ((False,) if os.environ.get("STRICT") else (False, True)):
      try:
        with clock.stage("surfaces"):
            found = surfaces.gather(evidence, proposed, lenient)
        with clock.stage("cells"):
            cells = cut(drawing, inks, found, clock, lenient=lenient)
        with clock.stage("constraints"):
            problem = constrain(cells, Conventions(line_styles=not settings.ignore_line_styles), settings, rules, clock)
            search = Search(problem, clock)
        with clock.stage("solutions"):
            choice = search.best(clock)
        LOG.append((len(found.candidates), cells.finder.arrangement.shape, cells.count, len(problem.clauses), choice and choice.cost))
        if choice and (best is None or choice.cost<best.choice.cost): best=Fit(search, choice)
        if best and best.choice.cost==0: break
      except OutOfTime: break
    return best
