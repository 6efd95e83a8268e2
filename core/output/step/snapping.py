"""Merging measures that differ only by rounding, so that faces which should coincide do."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from ...geometry.arrays import Floats
from ...model.tolerances import CHORD

_RADIUS_KEY = 3  # under which radii are kept; 0 to 2 are the axes
FIT_TOLERANCE = 1e-6  # of the diagonal, for edges on their faces and for rounding to 0.01 mm


class Snapper:
    """Gives for each coordinate or radius the first one that it has seen within its reach."""

    def __init__(self, diagonal: float, share: float) -> None:
        self.diagonal, self.reach, self.chord = diagonal, share * diagonal, CHORD * diagonal
        self._seen: dict[int, list[float]] = defaultdict(list, {_RADIUS_KEY: [0.0]})

    def radius(self, value: float) -> float:
        """The snapped distance from a centre or an axis."""
        return self._snapped(_RADIUS_KEY, value)

    def along(self, direction: Floats, value: float) -> float:
        """The snapped coordinate along a unit vector. Along a slanted one it is unchanged."""
        axis = int(np.abs(direction).argmax())
        if np.abs(np.delete(direction, axis)).max() > 1e-9:
            return value
        sign = float(np.sign(direction[axis]))
        return sign * self._snapped(axis, sign * value)

    def point(self, point: Floats, frame: Floats) -> Floats:
        """The snapped coordinates of a point, along the first rows of a frame."""
        return np.array([self.along(row, value) for row, value in zip(frame, point.tolist())])

    def _snapped(self, key: int, value: float) -> float:
        seen = self._seen[key]
        nearest = min(seen, key=lambda each: abs(each - value), default=np.inf)
        if abs(nearest - value) <= self.reach:
            return nearest
        short = round(value, 2)
        seen.append(short if abs(short - value) < FIT_TOLERANCE * self.diagonal else value)
        return seen[-1]
