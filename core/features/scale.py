"""Every length that the recognition of features compares with, from the part's diagonal."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..model.solid import Solid
from ..shapes import snap_grid

PARALLEL = 1e-4  # radians between directions that count as one; less than a chord over the part
_SEGMENTS = (32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024)  # few, so that radii share them


@dataclass(frozen=True)
class Scale:
    """Lengths in mm."""

    diagonal: float
    grid: float  # of the meshes' vertices
    same: float  # coordinates this close are one

    @staticmethod
    def of(solid: Solid) -> Scale:
        """The scale of a solid. Its surfaces are snapped, however sloppy the drawing was."""
        diagonal, grid = float(np.linalg.norm(solid.size)), snap_grid(solid.size)
        return Scale(diagonal, grid, min(max(solid.tolerance, 4 * grid), 4e-5 * diagonal))

    @property
    def chord(self) -> float:
        """How far a facet may lie from its curved surface: too little to see in a drawing."""
        return 2.5e-4 * self.diagonal

    @property
    def overshoot(self) -> float:
        """How far a cutter reaches into the air: enough to see, and to survive small edits."""
        return 0.01 * self.diagonal

    @property
    def overlap(self) -> float:
        """The least by which one slanted wall surely passes another, both snapped to the grid."""
        return 4 * self.grid

    @property
    def stray(self) -> float:
        """A facet this far from every face is a skin or a crack, and no error of a chord."""
        return 6 * self.chord

    def segments(self, radius: float) -> int:
        """The number of chords in a whole circle."""
        return next((n for n in _SEGMENTS if sag(radius, n) <= self.chord), _SEGMENTS[-1])


def sag(radius: float, segments: int) -> float:
    """How far a chord lies from its circle, where a mark has lengthened it by an eighth."""
    return radius * (1 - math.cos(1.125 * math.pi / segments))
