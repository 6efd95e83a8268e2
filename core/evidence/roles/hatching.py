"""Find hatching that was saved as loose lines."""

from __future__ import annotations

import math

import numpy as np
import shapely

from ...geometry.arrays import components, groups
from ...model.sheet import HATCHING
from ...strokes.chains import near_ends
from .state import AnnotationState

LEAST_LINES = 6  # in one hatched patch
OFF_DIAGONAL = 31  # degrees from 45: hatching is drawn at 15 to 75
SAME_SLANT = 5  # degrees
EVEN = 0.1  # of the pitch: how far one spacing may differ from it
LEAST_EVEN_SHARE = 0.6  # of the spacings; the uneven ones lie between patches
PATCH_GAP = 1.6  # in pitches: lines this close are in one patch


def drop_hatching(state: AnnotationState) -> None:
    """Set aside evenly spaced slanted lines, solid or dashed, that end in the middle of others."""
    steps = state.ends[:, 1] - state.ends[:, 0]
    degrees = np.degrees(np.arctan2(steps[:, 1], steps[:, 0])) % 180
    slanted = state.kept & state.straight & (np.abs(degrees % 90 - 45) < OFF_DIAGONAL)
    slanted &= ~state.outline
    if slanted.sum() < LEAST_LINES:
        return
    a, b = near_ends(state.ends.reshape(-1, 2), state.reach / 3)
    slanted &= ~np.isin(np.arange(2 * len(steps)), np.r_[a, b]).reshape(-1, 2).all(1)
    if state.outline.any():  # then any slanted line from outline to outline is hatching
        tips = shapely.points(state.ends.reshape(-1, 2))
        end, stroke = state.tree.query(tips, "dwithin", 2 * state.reach)
        on_outline = np.isin(np.arange(len(tips)), end[state.outline[stroke]])
        spanning = slanted & state.solid & on_outline.reshape(-1, 2).all(1)
        slants = np.round(degrees / SAME_SLANT).astype(int)
        common = np.bincount(slants[spanning], minlength=slants.max() + 1) >= LEAST_LINES - 2
        state.drop(spanning & common[slants], HATCHING)
    candidates = np.flatnonzero(slanted)
    for _, family in groups(np.round(degrees[candidates] / SAME_SLANT).astype(int)):
        lines = candidates[family]
        angle = math.radians(np.median(degrees[lines]))
        offsets = state.ends[lines].mean(1) @ (-math.sin(angle), math.cos(angle))
        spacings = np.diff(np.sort(offsets))
        spacings = spacings[spacings > 2 * state.reach]
        if len(spacings) < LEAST_LINES - 1:
            continue
        pitch = float(np.median(spacings))
        if np.mean(np.abs(spacings - pitch) < EVEN * pitch) < LEAST_EVEN_SHARE:
            continue
        shapes = state.shapes[lines]
        a, b = shapely.STRtree(shapes).query(shapes, "dwithin", PATCH_GAP * pitch)
        patches = [lines[members] for _, members in groups(components(len(lines), a, b))]
        if max(map(len, patches)) >= LEAST_LINES:
            state.drop(np.concatenate([patch for patch in patches if len(patch) > 1]), HATCHING)
