"""The boundaries of a DWG's hatches.

A clockwise arc is stored with its angles negated. ezdwg takes them as they stand, so that its
points start and end at the mirror images of the true ends, and go the other way round.
"""

from __future__ import annotations

import math

import numpy as np

from ...geometry.arrays import Floats

ROUNDING = 1e-6  # of a chord or radius: covers the decoder's arithmetic
JOINT_GAP = 0.01  # of its radius, from an arc's end to the next edge's start; tuned
CHORD_ANGLE = math.tau / 64  # radians that each chord of a redrawn arc spans


def mended(ring: Floats) -> Floats:
    """(n, 2) points of a boundary, with its mirrored clockwise arcs corrected."""
    points = ring @ (1, 1j)
    points = points[np.r_[True, np.diff(points) != 0]]
    if len(points) < 4:
        return ring
    steps = np.diff(points)
    turns = steps[1:] / steps[:-1]
    bends = (np.abs(np.abs(turns) - 1) < ROUNDING) & (turns.imag < -ROUNDING)
    spans = np.flatnonzero(np.diff(np.r_[False, bends, False])).reshape(-1, 2) + (0, 1)
    centres = (points[:-2] + steps[:-1] / np.where(bends, 1 - turns, 1))[spans[:, 0]]
    true = points.copy()  # where each point belongs, if the arcs are indeed mirrored
    true[spans] = centres[:, None] + np.conj(points[spans] - centres[:, None])
    pieces, done = [], 0
    for (first, last), centre in zip(spans.tolist(), centres, strict=True):
        start, end = true[[first, last]]
        # The ring's last point repeats its first, so the neighbours wrap round past it.
        before, after = first - 1 if first else -2, last + 1 if last + 1 < len(points) else 1
        misses = (
            np.abs(np.r_[points[[first, before]], true[before]] - start).min(),
            np.abs(np.r_[points[[last, after]], true[after]] - end).min(),
        )
        sweep = -np.angle((end - centre) / (start - centre)) % math.tau
        if max(misses) < JOINT_GAP * abs(start - centre) and ROUNDING < sweep < math.tau - ROUNDING:
            angles = np.linspace(0, -sweep, math.ceil(sweep / CHORD_ANGLE) + 1)
            pieces += [points[done:first], centre + (start - centre) * np.exp(1j * angles)]
            done = last + 1
    starts_anew = bool(pieces) and not len(pieces[0])
    points = np.concatenate([*pieces, points[done : len(points) - starts_anew]])
    return np.c_[points.real, points.imag]
