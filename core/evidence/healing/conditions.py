"""Geometric constraints between strokes that meet. Each function gives a residual distance."""

from __future__ import annotations

import numpy as np

from ...geometry.arrays import Floats
from .relax import Condition


def _radius_apart(arguments: Floats) -> Floats:
    low, high, radius = arguments
    return high - low - radius


def _on_circle(arguments: Floats) -> Floats:
    u, v, centre_u, centre_v, radius = arguments
    return np.hypot(u - centre_u, v - centre_v) - radius


def _on_line(arguments: Floats) -> Floats:
    u, v, au, av, bu, bv = arguments
    return ((u - au) * (bv - av) - (v - av) * (bu - au)) / (np.hypot(bu - au, bv - av) + 1e-30)


def _at_foot(arguments: Floats) -> Floats:
    """The radius to the point is square to the line from a to b."""
    u, v, centre_u, centre_v, au, av, bu, bv = arguments
    along = (u - centre_u) * (bu - au) + (v - centre_v) * (bv - av)
    return along / (np.hypot(bu - au, bv - av) + 1e-30)


def _at_slope(arguments: Floats) -> Floats:
    au, av, bu, bv, slope = arguments
    return np.abs(bv - av) * np.cos(slope) - np.abs(bu - au) * np.sin(slope)


EXTREME = Condition(_radius_apart)  # an arc reaches one radius from its centre
ON_CIRCLE = Condition(_on_circle)  # an end lies on another stroke's circle
OWN_CIRCLE = Condition(_on_circle, firm=True)  # a point of an arc lies on that arc's circle
ON_LINE = Condition(_on_line)  # an end lies on a line, or in line with two centres
TANGENT = Condition(_at_foot)  # a line leaves an arc at a tangent
SLOPE = Condition(_at_slope)  # a line has a slope that others share
