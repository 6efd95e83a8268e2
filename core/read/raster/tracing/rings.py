"""Small circles, which centre marks and arrowheads cut into pieces that are too short to fit."""

from __future__ import annotations

import math

import cv2
import numpy as np

from ....geometry.arrays import Bools, Floats, Ints
from ....strokes.fitting import fit_circle
from ..layers import EDGE, LIKELY, Layers
from .carriers import SMALLEST_RADIUS, Carrier
from .sections import darkness, sections

# These were tuned on sample drawings.
LARGEST_RADIUS = 11  # pen widths: a larger circle is traced like any other line
LEAST_ROUNDNESS = 0.72  # of the circle around it, that the paper within a ring covers
DRAWN_SHARE = 0.85  # of a ring, that a line follows
RING_SCATTER = 0.08  # pen widths by which that line may stray from it
_ANGLES = np.linspace(0, math.tau, 48, endpoint=False)
_SPOKES = np.c_[np.cos(_ANGLES), np.sin(_ANGLES)]


def find_rings(lines: Ints, layers: Layers, pen: float) -> list[Carrier]:
    """The small whole circles. Each encloses a round patch of paper, in one cell or a few."""
    found: list[Carrier] = []
    masks = (
        layers.lines[..., EDGE] > LIKELY,
        cv2.transform(layers.lines, np.ones((1, 4))) > LIKELY,
    )
    for centre, reach in (each for mask in masks for each in _patches(mask, pen / layers.zoom)):
        centre, reach = layers.traced(centre), reach * layers.zoom
        radii = np.arange(SMALLEST_RADIUS * pen, reach + 1.5 * pen, 0.5)
        if len(radii) < 3:
            continue
        around = np.quantile(darkness(lines, centre + radii[:, None, None] * _SPOKES), 0.3, axis=1)
        peaks = (around[1:-1] >= around[:-2]) & (around[1:-1] > around[2:]) & (around[1:-1] > 0.3)
        for radius in radii[1:-1][peaks]:
            ring = _ring(lines, centre, radius, pen)
            if ring and not any(_lies_on(ring.points, other, pen).mean() > 0.7 for other in found):
                found.append(ring)
    return found


def off_rings(
    pieces: list[tuple[Floats, bool]], rings: list[Carrier], pen: float
) -> list[tuple[Floats, bool]]:
    """The pieces of paths, without those that are part of a ring."""
    circles = np.reshape([(*ring.origin, ring.radius) for ring in rings], (-1, 3))
    kept = []
    for points, curved in pieces:
        near = np.hypot(*(circles[:, :2] - points[len(points) // 2]).T) < circles[:, 2] + pen
        if np.any([_lies_on(points, rings[k], pen) for k in np.flatnonzero(near)], 0).mean() < 0.7:
            kept.append((points, curved))
    return kept


def _lies_on(points: Floats, ring: Carrier, pen: float) -> Bools:
    """Which of (n, 2) points lie in the ink of a ring."""
    return np.abs(ring.offsets(points)) < 0.45 * pen


def _patches(mask: Bools, pen: float) -> list[tuple[Floats, float]]:
    """The centre and radius of each round group of small cells between the lines of a mask."""
    outlines, tree = cv2.findContours(mask.view(np.uint8), cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    holes = [each for k, each in enumerate(outlines) if tree[0, k, 3] >= 0]
    cells = [each for each in holes if max(cv2.boundingRect(each)[2:]) < 2 * LARGEST_RADIUS * pen]
    filled = np.zeros(mask.shape, np.uint8)
    for cell in cells:
        cv2.fillPoly(filled, [cell], [1])
    closed = cv2.morphologyEx(filled, cv2.MORPH_CLOSE, np.ones((3, 3), np.uint8))
    found = {}
    for patch in (*cv2.findContours(closed, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0], *cells):
        centre, radius = cv2.minEnclosingCircle(patch)
        round_one = cv2.contourArea(cv2.convexHull(patch)) > LEAST_ROUNDNESS * math.pi * radius**2
        if round_one and radius < LARGEST_RADIUS * pen:
            found[centre] = (np.array(centre), radius)
    return list(found.values())


def _ring(lines: Ints, centre: Floats, radius: float, pen: float) -> Carrier | None:
    """The circle of the line that runs close to a given one, if it does so nearly all round."""
    for _ in range(2):
        cuts = sections(lines, centre + radius * _SPOKES, _SPOKES, pen)
        clear = cuts.closed & (cuts.breadth < 1.5 * pen)
        if clear.mean() < 0.4:
            return None
        points = (centre + (radius + cuts.middle[:, None]) * _SPOKES)[clear]
        centre, radius, _ = fit_circle(points)
        if not SMALLEST_RADIUS * pen < radius < (LARGEST_RADIUS + 1) * pen:
            return None
    angles = np.arange(0, math.tau, 1 / radius)
    ring = Carrier(
        centre, _SPOKES[0], radius, centre + radius * np.c_[np.cos(angles), np.sin(angles)]
    )
    drawn = (darkness(lines, ring.points[:, None]) > 0.3).mean() > DRAWN_SHARE
    return ring if drawn and np.abs(ring.offsets(points)).mean() < RING_SCATTER * pen else None
