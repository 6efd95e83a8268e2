"""What kind of step each face calls for.

A face is one side of a surface. Its number is twice the surface's, plus 1 if the solid lies behind
the surface's normal, as it does in a convex round.
"""

from __future__ import annotations

import math

import numpy as np

from .....geometry.arrays import Bools, Floats
from .....geometry.profiles import Circle
from .....geometry.sweeps import Revolved
from ..candidates.catalogue import Catalogue

_WIDEST_BLEND = 2.4  # radians of its circle that a fillet spans at most


class Faces:
    """Flags by face. The last entry stands for the witnesses that were added as corrections."""

    def __init__(self, catalogue: Catalogue):
        surfaces = catalogue.solid.surfaces
        self.count = 2 * len(surfaces) + 1

        def by_face(flags: list[bool]) -> Bools:
            return np.append(np.repeat(flags, 2), False)

        convex = np.arange(self.count) % 2 == 1
        turned = by_face([isinstance(surface, Revolved) for surface in surfaces])
        blend = by_face([_is_blend(catalogue, index) for index in range(len(surfaces))])
        special = turned | by_face([surface.axis is None for surface in surfaces])
        self.curved = by_face([surface.kind != "plane" for surface in surfaces])
        # A cylinder, cone or sphere can make these on its own; of cylinders, only hollow ones.
        self.round = ~blend & (turned | by_face([s.kind == "cylinder" for s in surfaces]) & ~convex)
        # (cutter, join) No extrusion along an axis has these, so they may as well go first. A
        # blend made the other way round would leave its corner open, in the way of the base.
        self.urgent = (special & ~(blend & ~convex), special & ~(blend & convex))


def _is_blend(catalogue: Catalogue, index: int) -> bool:
    """Whether a surface is a fillet that runs on into others: a bend, a ball or a slanted one."""
    surface, rim = catalogue.solid.surfaces[index], catalogue.rims[index]
    if not isinstance(surface.profile, Circle) or len(rim) < 3:
        return False
    if surface.kind == "sphere":
        return sum(len(axis.surfaces) > 1 for axis in catalogue.axes[index]) > 1
    family, curve = catalogue.homes[index][0]
    assert isinstance(curve.profile, Circle)
    across, up = (curve.rim - curve.profile.centre).T
    if span(np.arctan2(up, across)) > _WIDEST_BLEND:
        return False
    return span(family.level(rim)) < 1.7 * math.pi if family.axis else surface.axis is None


def span(angles: Floats) -> float:
    """The shortest arc that holds all of some angles."""
    ordered = np.sort(angles)
    return math.tau - np.diff(ordered, append=ordered[0] + math.tau).max()
