"""Sample positions and directions that avoid the round values at which designs put lines."""

from __future__ import annotations

import numpy as np

from .arrays import unit

MIDDLE = 0.4713  # near the middle of an interval, as a fraction of it
THREE_PLACES = np.array([0.17, 0.47, 0.81])  # fractions of a line's length
FIVE_PLACES = np.array([0.13, 0.31, 0.52, 0.69, 0.87])
GENERIC_DIRECTION = np.array([0.5377, 0.3719, 0.7567])  # lies in no surface of a designed part
ALL_WAYS = unit(  # roughly towards the faces, edges and corners of a cube
    np.array([d for d in np.ndindex(3, 3, 3) if d != (1, 1, 1)]) - 1.0 + (0.031, 0.017, 0.023)
)
