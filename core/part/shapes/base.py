"""What every shape offers, and the grid that keeps coplanar faces exactly coplanar."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from ...errors import SettingsError
from ...geometry.arrays import Floats
from ...geometry.mesh import Mesh

_ROUNDING_BIAS = 1e-3  # grid steps: so that a coordinate midway rounds alike in every shape
_MAY_BE_ZERO = ("radius_bottom", "radius_top")  # a cone's tip
_SEGMENT_RANGE = (3, 1024)  # chords in a whole circle


class Shape(ABC):
    """A closed body in part coordinates, in mm."""

    @property
    @abstractmethod
    def anchor(self) -> Floats:
        """The (3,) origin of the shape's Blender object. Resizing leaves it in place."""

    @property
    @abstractmethod
    def dimensions(self) -> dict[str, float]:
        """The editable measures: lengths in mm, and the whole number `segments`."""

    @abstractmethod
    def _mesh(self) -> Mesh:
        """The mesh before snapping."""

    @abstractmethod
    def _resized(self, dimensions: dict[str, float]) -> Shape:
        """The shape with a full and valid set of dimensions."""

    def mesh(self, grid: float) -> Mesh:
        """A closed mesh with true corner normals, whose coordinates are multiples of `grid`."""
        mesh = self._mesh()
        return replace(mesh, vertices=np.round(mesh.vertices / grid + _ROUNDING_BIAS) * grid)

    def resized(self, **dimensions: float) -> Shape:
        """The same shape with some dimensions changed."""
        known = self.dimensions
        for name, value in dimensions.items():
            if name not in known:
                raise SettingsError(f"This shape has no {name}. It has {', '.join(known)}.")
            if name == "segments" and not _SEGMENT_RANGE[0] <= value <= _SEGMENT_RANGE[1]:
                least, most = _SEGMENT_RANGE
                raise SettingsError(f"The segments must number from {least} to {most}.")
            if not (0 < value < math.inf or (value == 0 and name in _MAY_BE_ZERO)):
                raise SettingsError(f"The {name.replace('_', ' ')} must be greater than 0.")
        return self._resized(known | dimensions)
