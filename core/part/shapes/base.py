"""What every shape offers, and the grid that keeps coplanar faces exactly coplanar."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from ...errors import SettingsError
from ...geometry.arrays import Floats
from ...geometry.mesh import Mesh

_OFF_TIES = 1e-3  # a coordinate midway between grid points must round alike in every shape
_MAY_BE_ZERO = ("radius_bottom", "radius_top")  # a cone's tip
_SEGMENTS = (3, 1024)


class Shape(ABC):
    """A closed body in part coordinates, in mm."""

    @property
    @abstractmethod
    def anchor(self) -> Floats:
        """(3,) a natural origin for the shape's object. Resizing leaves it in place."""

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
        return replace(mesh, vertices=np.round(mesh.vertices / grid + _OFF_TIES) * grid)

    def resized(self, **dimensions: float) -> Shape:
        """The same shape with some dimensions changed."""
        known = self.dimensions
        for name, value in dimensions.items():
            if name not in known:
                raise SettingsError(f"This shape has no {name}. It has {', '.join(known)}.")
            if name == "segments" and not _SEGMENTS[0] <= value <= _SEGMENTS[1]:
                raise SettingsError("The segments must number from {} to {}.".format(*_SEGMENTS))
            if not (0 < value < math.inf or (value == 0 and name in _MAY_BE_ZERO)):
                raise SettingsError(f"The {name.replace('_', ' ')} must be greater than 0.")
        return self._resized(known | dimensions)
