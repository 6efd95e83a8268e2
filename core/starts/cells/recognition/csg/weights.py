"""Rank the candidate steps (added or cut bodies) by the faces that they explain."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .....geometry.arrays import Bools, Floats, Ints

_NAMED_FACTOR = 3.0  # how many times more a cylinder, cone or sphere is worth than a profile
_FINISH_BONUS = 1000.0  # the worth of a step that leaves no solid undecided


@dataclass(frozen=True, eq=False)
class Gains:
    """What each of n candidates would do for the faces."""

    worth: Floats  # (n,) about 1 for each face that it explains
    special: Floats  # (n,) the part of that from faces that no extrusion along an axis has
    splits: Floats  # (n,) faces of which it leaves a part to another step
    one_round: Bools  # (n,) whether it has just one curved face, and the whole of it
    completed: Ints  # the faces of which some candidate leaves nothing


@dataclass(frozen=True)
class Weights:
    """One way of modelling. Several are tried, and the shortest list wins."""

    split: float  # the cost of splitting a face
    cut: float  # the worth of a cutter beside that of a join
    special: float  # the further worth of a face that needs a step of its own in any case

    def merit(self, adds: bool, gains: Gains, bulk: Floats, named: bool) -> Floats:
        """Each step's score, from its share of the undecided solid and if its form has a name."""
        worth = gains.worth + self.special * gains.special
        # A lone face of an extrusion is a fillet, however round it is.
        whole = gains.one_round & (gains.splits < 0.5) & ((gains.worth > 1.9) | (gains.special > 0))
        worth = worth * np.where(named & whole, _NAMED_FACTOR, 1)
        gain = worth + 0.05 * bulk + _FINISH_BONUS * (bulk > 1 - 1e-9) if adds else self.cut * worth
        return gain / (1 + self.split * gains.splits)


WEIGHTINGS = (Weights(0.5, 0.8, 4.0), Weights(0.0, 0.5, 0.0), Weights(2.0, 1.5, 1.0))
