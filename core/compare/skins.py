"""Find a solid's skins and cracks: sheets and needles of material or air, too thin to draw."""

from __future__ import annotations

import numpy as np

from ..geometry.arrays import cross, norm, unit
from ..geometry.marks import Marks
from ..geometry.probes import ALL_WAYS
from ..model.tolerances import Tolerances
from ..part.shapes import Stack

_LEAST_CLEAR_SHARE = 0.9  # of the directions round it; a knife-edge has its body on more sides
_LINE_SHARE = 0.25  # of a triangle's size: the length of wrong line that it counts as


def skins_of(stack: Stack, tolerances: Tolerances) -> Marks:
    """The middle of each triangle that has only air round it, or only material."""
    corners = stack.mesh.vertices[stack.mesh.triangles]
    normals = unit(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    middles, step = corners.mean(1), tolerances.hair * normals
    buried = stack.holds(middles + step)
    thin = np.flatnonzero(buried == stack.holds(middles - step))
    around = stack.holds(middles[thin, None] + 2 * tolerances.sliver * ALL_WAYS)
    thin = thin[(around == buried[thin, None]).mean(1) > _LEAST_CLEAR_SHARE]
    return Marks(middles[thin], _LINE_SHARE * norm(np.ptp(corners[thin], axis=1)))
