"""Cutting lines: two arrows that point the same way, each with the section's letter."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import shapely

from ...geometry.arrays import Floats
from ...geometry.profiles import left_of
from ...model.facts import CuttingLine
from ...model.sheet import CENTRE, CUTTING
from ...strokes.measures import segments_of
from .arrows import IN_LINE, Arrow
from .state import AnnotationState

LETTER_REACH = 5  # from arrow to letter, in arrowhead lengths or letter heights
LONGEST_SHAFT = 6  # in arrowhead lengths, from the tip to the cutting line
THICK_END = 5  # in arrowhead lengths, from the tip to where the thick end of the line stops
AXIS_SLOPE = 0.04  # the slope within which a small arrowhead points along x or y
MOST_STEPS = 6  # of an offset section


def take_cutting_lines(arrows: Sequence[Arrow], state: AnnotationState) -> list[CuttingLine]:
    """The cutting lines, whose strokes are set aside."""
    letters = [label for label in state.sheet.labels if re.fullmatch("[A-Z]", label.text)]
    lettered: dict[str, list[tuple[float, Arrow]]] = {}
    for label in letters[:200]:
        for arrow in (each for each in arrows if np.abs(each.heading).min() < AXIS_SLOPE):
            gap = math.dist(arrow.tip, label.point)
            if gap < LETTER_REACH * max(arrow.length, label.height):
                lettered.setdefault(label.text, []).append((gap / arrow.length**2, arrow))
    if not lettered:
        return []
    marks = (s for role in (CENTRE, CUTTING) for s in state.sheet.marks.get(role, ()))
    strokes = [*state.strokes, *marks]
    segments = segments_of([stroke for stroke in strokes if stroke.kind != "arc"])
    found = []
    for letter, near in lettered.items():
        pairs = sorted(combinations(near[:12], 2), key=lambda pair: pair[0][0] + pair[1][0])
        for (_, one), (_, other) in pairs:
            apart = abs(left_of(one.heading) @ (one.tip - other.tip))
            alike = abs(one.length - other.length) < one.length / 10 and apart > 2 * one.length
            if alike and one.heading @ other.heading > IN_LINE:
                path = _path(one, other, segments, state.reach)
                if path is not None:
                    found.append(CuttingLine(letter, path, np.round(one.heading)))
                    _drop(path, (one, other), state)
                    break
    return found


def _path(one: Arrow, other: Arrow, segments: Floats, reach: float) -> Floats | None:
    """(n, 2) the cutting line's corners, from one arrow to the other."""
    frame = np.round([left_of(one.heading), one.heading])
    local = np.sort(segments @ frame.T, axis=1)  # (n, low and high, along and ahead)
    flat, steep = (np.ptp(local[..., k], axis=1) < reach for k in (1, 0))
    tips = sorted((frame @ arrow.tip).tolist() for arrow in (one, other))
    flats, steeps = local[flat & ~steep], local[steep & ~flat]
    start, end = (_level(x, y, one.length, flats, steeps, reach) for x, y in tips)
    (left, _), (right, _) = tips
    if start is not None and end is not None:
        jogs = steeps[(steeps[:, 0, 0] > left + reach) & (steeps[:, 0, 0] < right - reach)]
        if (drawn := _jog_corners(left, start, end, jogs, reach, MOST_STEPS)) is not None:
            return np.array([(left, start), *drawn, (right, end)]) @ frame
    # The line of a half section turns a corner, and its second arrow stands on that leg.
    for (x, _), level, (leg, y) in ((tips[0], start, tips[1]), (tips[1], end, tips[0])):
        if level is not None and level > y + one.length:
            corner = np.array([leg, level])
            if _reaches(flats, corner, reach) and _reaches(steeps, corner, reach):
                return np.array([(x, level), corner, (leg, y)]) @ frame
    if start is None or end is None:
        return None
    middle = (left + right) / 2
    return np.array([(left, start), (middle, start), (middle, end), (right, end)]) @ frame


def _level(
    x: float, y: float, head: float, flats: Floats, steeps: Floats, reach: float
) -> float | None:
    """The cutting line's y at the arrow with tip (x, y): at the tip, or at the shaft's end."""
    levels = flats[(flats[:, 0, 0] < x + reach) & (flats[:, 1, 0] > x - reach), 0, 1]
    levels = levels[(levels < y + head / 2) & (levels > y - LONGEST_SHAFT * head)]
    shafts = steeps[np.abs(steeps[:, 0, 0] - x) < reach, :, 1]
    tail = shafts[(shafts[:, 1] > y - 1.2 * head) & (shafts[:, 0] < y), 0].min(initial=y)
    misses = np.minimum(np.abs(levels - y), np.abs(levels - tail))
    return float(levels[misses.argmin()]) if len(levels) else None


def _reaches(lines: Floats, point: Floats, reach: float) -> bool:
    """Whether a point lies on any of (n, low and high, 2) lines along x or y."""
    return bool(((lines[:, 0] - reach < point) & (point < lines[:, 1] + reach)).all(1).any())


def _jog_corners(
    x: float, level: float, goal: float, jogs: Floats, reach: float, most: int
) -> list[tuple[float, float]] | None:
    """The corners of the drawn jogs that lead from one level to another, or None."""
    if abs(level - goal) < reach:
        return []
    for low, high in jogs[jogs[:, 0, 0] > x + reach] if most else ():
        for start, end in ((low[1], high[1]), (high[1], low[1])):
            if abs(start - level) < reach:
                later = most - 1 if len(jogs) < 100 else min(most - 1, 1)
                rest = _jog_corners(low[0], end, goal, jogs, reach, later)
                if rest is not None:
                    return [(low[0], level), (low[0], end), *rest]
    return None


def _drop(path: Floats, arrows: Sequence[Arrow], state: AnnotationState) -> None:
    """Set aside the strokes on a cutting line and its arrows. Edges have no free ends, and stay."""
    stems = [
        shapely.LineString([a.tip, a.tip - LONGEST_SHAFT * a.length * a.heading]) for a in arrows
    ]
    way = (path[-1] - path[0]) @ left_of(arrows[0].heading) * left_of(arrows[0].heading)
    beyond = way / np.linalg.norm(way) * LONGEST_SHAFT * arrows[0].length
    line = shapely.LineString([path[0] - beyond, *path, path[-1] + beyond])
    zone = shapely.union_all([line, *stems]).buffer(2 * state.reach)
    on = np.zeros_like(state.kept)
    on[state.tree.query(zone, "contains")] = True
    if state.outline.any():
        state.drop(on & ~state.outline, CUTTING)
    state.drop(
        state.tree.query(shapely.union_all(stems).buffer(2 * state.reach), "contains"), CUTTING
    )
    if state.sheet.picture:  # the thick ends may be traced as the two sides of a band
        ends = shapely.multipoints([a.tip for a in arrows]).buffer(THICK_END * arrows[0].length)
        band = line.buffer(arrows[0].length / 3) & ends
        state.drop(state.tree.query(band, "contains"), CUTTING)
    for _ in range(2):
        state.drop(on & (state.free_ends().any(1) | ~state.solid), CUTTING)
