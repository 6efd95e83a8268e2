"""Cutting lines: two arrows that point the same way, each with the section's letter."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, compress

import numpy as np
import shapely

from ...geometry.arrays import Floats, dot, unit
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
MOST_ARROWS = 24  # that are tried in pairs for one letter
MOST_STEPS = 6  # of an offset section


def take_cutting_lines(arrows: Sequence[Arrow], state: AnnotationState) -> list[CuttingLine]:
    """The cutting lines, whose strokes are set aside."""
    letters = [label for label in state.sheet.labels if re.fullmatch("[A-Z]", label.text)]
    lettered: dict[str, list[tuple[float, Arrow]]] = {}
    for label in letters[:200]:
        for arrow in arrows:
            gap = math.dist(arrow.tip, label.point)
            if gap < LETTER_REACH * max(arrow.length, label.height):
                lettered.setdefault(label.text, []).append((gap / arrow.length**2, arrow))
    if not lettered:
        return []
    marks = (s for role in (CENTRE, CUTTING) for s in state.sheet.marks.get(role, ()))
    strokes = [*state.strokes, *marks]
    segments = segments_of([stroke for stroke in strokes if stroke.kind != "arc"])
    # In a picture, one of the two letters may not have been read.
    found, single = [], _single(arrows, state.reach) if state.sheet.picture else []
    for letter, near in lettered.items():
        if any(arrow in single for _, arrow in near):
            near = [*near[:6], *((math.inf, arrow) for arrow in single)]
        pairs = sorted(
            combinations(near[:MOST_ARROWS], 2), key=lambda pair: pair[0][0] + pair[1][0]
        )
        for (first, one), (_, other) in pairs:
            apart = abs(left_of(one.heading) @ (one.tip - other.tip))
            alike = abs(one.length - other.length) < one.length / 10 and apart > 2 * one.length
            if math.isinf(first) or not alike or one.heading @ other.heading <= IN_LINE:
                continue
            if np.abs(one.heading).min() >= AXIS_SLOPE:
                if _drop_slanted(one, other, segments, state):
                    break
            elif (path := _path(one, other, segments, state.reach)) is not None:
                found.append(CuttingLine(letter, path, np.round(one.heading)))
                _drop(path, (one, other), state)
                break
    return found


def _single(arrows: Sequence[Arrow], reach: float) -> list[Arrow]:
    """The arrows that are on no dimension line, since none points the other way along theirs."""
    tips, headings = np.array([(each.tip, each.heading) for each in arrows]).transpose(1, 0, 2)
    aside = np.abs(dot(tips - tips[:, None], left_of(headings)[:, None]))
    paired = ((headings @ headings.T < -IN_LINE) & (aside < 3 * reach)).any(1)
    return [*compress(arrows, ~paired)]


def _drop_slanted(one: Arrow, other: Arrow, segments: Floats, state: AnnotationState) -> bool:
    """Set aside a straight cutting line that is slanted, and say if there is one.

    Its section is no view along an axis, so the line is of no further use.
    """
    along = unit(other.tip - one.tip)
    if abs(along @ one.heading) > AXIS_SLOPE:
        return False
    ahead = left_of(along) * np.sign(left_of(along) @ one.heading)
    local = np.sort((segments - one.tip) @ np.array([along, ahead]).T, axis=1)
    steps = np.ptp(local, axis=1)
    flat = steps[:, 1] < AXIS_SLOPE * steps[:, 0]
    level = _level(0, 0, one.length, local[flat], local[~flat], 3 * state.reach)
    if level is not None:
        arrows = [replace(each, heading=ahead) for each in (one, other)]
        _drop(np.array([one.tip, other.tip]) + level * ahead, arrows, state)
    return level is not None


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
    for level, x in ((start, right), (end, left)):  # a scrap of an arrow may have misled the other
        if _reaches(flats, np.array([x, level]), reach):
            return np.array([(left, level), (right, level)]) @ frame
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
