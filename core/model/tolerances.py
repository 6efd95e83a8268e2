"""The tolerances, nearly all derived from the size of the part."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..geometry.arrays import Floats

PARALLEL = 1e-4  # radians between directions that count as one; less than a chord over the part
CHORD = 2.5e-4  # of the diagonal: the greatest error of a facet
EXACT = 1.5e-5  # of the diagonal: what six decimals and a CAD kernel's own tolerance leave
SAME = 4e-5  # of the diagonal: the most by which two equal sizes of a solid differ
ROUGH = 6e-4  # of the diagonal: how far CAD programs let a spline stray from its edge
SLOPPY = 3e-3  # of the diagonal: the widest gap that is a slip of the hand, and not a feature
APART = 3  # in drawing tolerances: one for a sample's error, one for a stroke's, one spare
SPECK = 1e-5  # of a solid's volume: a smaller body is no part of it
SMOOTH = 0.02  # radians by which strokes may differ in direction and still run into each other
WIDEST_FACET = math.radians(20)  # no curved face is cut more coarsely
SAME_FACE = 0.9  # the least cosine between the normals of adjacent facets of one face
_SEGMENTS = (32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024)  # few, so that radii share them
_GRID_BITS = 20  # of float32's 24, which leaves room to move an object and to overshoot


def snap_grid(size: Floats | float) -> float:
    """The power of two whose multiples float32 holds exactly all over a part of this extent."""
    return 2.0 ** (math.ceil(math.log2(max(float(np.max(size)), 1e-9))) - _GRID_BITS)


@dataclass(frozen=True)
class Tolerances:
    """Lengths in mm."""

    diagonal: float
    grain: float  # the size that small tolerances scale with: the diagonal, less if slender
    grid: float  # of the meshes' vertices
    same: float  # coordinates of a solid that are this close are one

    # For modelling

    chord: float  # how far a facet may lie from its curved surface: too little to see in a drawing
    overlap: float  # the least overlap of two slanted walls that survives snapping to the grid
    stray: float  # a facet this far from every face is a skin or a crack, not a chord's error
    overshoot: float  # how far a cutter reaches into the air: enough to survive small edits

    # For reading a drawing

    vague: float  # how far a fitted or a short, flat stroke may be off, whatever the file says
    hair: float  # a cell with less clearance than this changes no shape
    sliver: float  # the width of the widest such cell, and the length of a speck
    dash: float  # exporters give a shorter stroke the wrong style, or make it a curve's chord
    detail: float  # the longest dent, or chord of a coarse curve; the narrowest wall worth keeping
    sloppy: float  # the widest gap that is a slip of the hand
    rough: float  # how far the facets of any mesh, or a program's spline, may lie from the truth
    reach: float  # how far a solid's line may lie from its stroke, or one view's from another's
    blend: float  # a wider round or slope is a face of its own, not a fillet or chamfer

    @staticmethod
    def of(size: Floats, drawn: float = 0.0) -> Tolerances:
        """The tolerances of a part of a (3,) size, whose coordinates agree within `drawn`."""
        diagonal, grid = float(np.linalg.norm(size)), snap_grid(size)
        least, middling, _ = sorted(map(float, size))
        grain = min(diagonal, 40 * middling, 150 * least)
        chord, rough = CHORD * diagonal, ROUGH * diagonal
        return Tolerances(
            diagonal,
            grain,
            grid,
            same=min(max(drawn, 4 * grid), SAME * diagonal),  # however sloppy the drawing was
            chord=chord,
            overlap=4 * grid,
            stray=6 * chord,
            overshoot=0.01 * diagonal,
            vague=2e-4 * grain,
            hair=4e-4 * grain,
            sliver=1e-3 * grain,
            dash=0.012 * grain,
            detail=0.03 * grain,
            sloppy=SLOPPY * diagonal,
            rough=rough,
            reach=2 * rough + drawn,
            blend=0.1 * diagonal,
        )

    def segments(self, radius: float) -> int:
        """The number of chords in a whole circle."""
        return next((n for n in _SEGMENTS if sag(radius, n) <= self.chord), _SEGMENTS[-1])


def sag(radius: float, segments: int) -> float:
    """How far a chord lies from its circle, where a mark has lengthened it by an eighth."""
    return radius * (1 - math.cos(1.125 * math.pi / segments))
