"""The corners of a solid at which chains (runs of edges that one fillet follows) meet."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...geometry.arrays import Floats, norm, unit
from .chains import Chain

_SPIKE_COSINE = 0.8  # a sharper corner is not mitred


class Tip(NamedTuple):
    """One end of an open chain."""

    chain: Chain
    end: int  # 0 or 1

    @property
    def point(self) -> Floats:
        """(3,) the tip's position."""
        return self.chain.points[-self.end]

    @property
    def way(self) -> Floats:
        """(3,) the direction in which the chain arrives."""
        return self.chain.ways[self.end]

    def mitre(self, other: Tip) -> Floats:
        """(3,) the outward normal of the plane in which equal fillets on both would meet."""
        return unit(self.way - other.way)

    def can_mitre(self, other: Tip) -> bool:
        """Whether both are convex or both concave, and they do not meet in a spike."""
        alike = self.chain.convex == other.chain.convex
        return bool(alike and self.way @ other.way < _SPIKE_COSINE)


def tips_of(chain: Chain) -> list[Tip]:
    """A chain's two ends; none if it is closed."""
    return [Tip(chain, end) for end in range(len(chain.ends))]


def junctions_of(chains: Sequence[Chain], reach: float) -> dict[Tip, list[Tip]]:
    """For each tip, the other tips at its place, the straightest continuation first."""
    tips = [tip for chain in chains for tip in tips_of(chain)]
    points = np.reshape([tip.point for tip in tips], (-1, 3))
    found = {}
    for tip in tips:
        near = (tips[k] for k in np.flatnonzero(norm(points - tip.point) < reach).tolist())
        found[tip] = sorted((o for o in near if o != tip), key=lambda o: float(o.way @ tip.way))
    return found
