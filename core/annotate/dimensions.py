"""Dimensions and leaders that were saved as loose lines and arrowheads."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ..geometry.arrays import Floats, dot, unit
from ..geometry.strokes.chains import near_ends, outward
from ..geometry.strokes.fitting import FEW_POINTS
from ..model.sheet import Dimension, Label
from ..read.figures import stated_length
from .state import AnnotationState

LONGEST_ARROW = 0.04  # of the sheet's diagonal
SLENDER = (0.12, 0.8)  # an arrowhead's width over its length
EVEN_BARBS = 0.93  # the least ratio of an arrowhead's two long sides
IN_LINE = 0.999  # the cosine between an arrowhead and its shaft, or its opposite
ALONG_CURVE = 0.97  # the same for a curved shaft, which turns under the arrowhead
MOST_ARROWS = 1000  # that are paired up to measure the scale


@dataclass(frozen=True, eq=False)
class Arrow:
    """An arrowhead."""

    tip: Floats  # (2,)
    heading: Floats  # (2,) unit vector towards the tip
    length: float


def take_arrows(state: AnnotationState) -> list[Arrow]:
    """The filled, outlined and open arrowheads. Their strokes are set aside."""
    arrows = [arrow for fill in state.sheet.fills if (arrow := _arrow(fill, state))]
    for arrow in arrows:
        near = state.near(arrow.tip - arrow.heading * arrow.length / 2, arrow.length / 2)
        own = [i for i in near if _within(state.strokes[i].points, arrow, state.reach)]
        state.drop(own, "dimension lines")
    for members, outline in _barbs(state):
        arrow = _arrow(outline, state) if state.kept[members].all() else None
        if arrow and set(_shafts(arrow, state)) - set(members):
            state.drop(members, "dimension lines")
            arrows.append(arrow)
    return arrows


def _arrow(outline: Floats, state: AnnotationState) -> Arrow | None:
    size = float(np.ptp(outline, axis=0).max()) if len(outline) > 2 else 0.0
    if not 0 < size < LONGEST_ARROW * state.diagonal:
        return None
    hull = shapely.multipoints(outline).convex_hull.simplify(size / 40)
    corners = shapely.get_coordinates(hull)[:-1]
    if len(corners) != 3:
        return None
    sides = np.linalg.norm(np.roll(corners, 1, 0) - np.roll(corners, 2, 0), axis=1)
    base, shorter, longer = np.sort(sides)
    if not SLENDER[0] < base / longer < SLENDER[1] or shorter < EVEN_BARBS * longer:
        return None
    tip = corners[sides.argmin()]
    axis = 1.5 * (tip - corners.mean(0))
    return Arrow(tip, unit(axis), math.hypot(*axis))


def _within(points: Floats, arrow: Arrow, reach: float) -> bool:
    """Whether the points belong to an arrowhead's own outline."""
    back = (arrow.tip - points) @ arrow.heading
    aside = np.abs((points - arrow.tip) @ (arrow.heading[::-1] * (-1, 1)))
    return bool(((back < arrow.length + reach) & (aside < back * SLENDER[1] / 2 + reach)).all())


def _barbs(state: AnnotationState) -> Iterator[tuple[list[int], Floats]]:
    """Short polylines, and pairs of short lines that meet and end in open space."""
    small = state.kept & state.solid & (state.lengths < 3 * LONGEST_ARROW * state.diagonal)
    for index in np.flatnonzero(small & ~state.straight).tolist():
        if len(state.strokes[index].points) < FEW_POINTS:
            yield [index], state.strokes[index].points
    points = state.ends.reshape(-1, 2)
    a, b = near_ends(points, state.reach)
    usable = (state.free_ends() & (small & state.straight)[:, None]).ravel()
    for one, other in np.c_[a, b][usable[a ^ 1] & usable[b ^ 1]].tolist():
        yield [one // 2, other // 2], points[[one ^ 1, one, other ^ 1]]


def _shafts(arrow: Arrow, state: AnnotationState) -> list[int]:
    """The strokes that run along an arrowhead's axis, into or through it."""
    found = []
    for back in (arrow.length, -arrow.length / 4):
        point = arrow.tip - back * arrow.heading
        for index in state.near(point, max(state.reach, arrow.length / 10)).tolist():
            points = state.strokes[index].points
            segments = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
            k = int(shapely.distance(segments, shapely.Point(point)).argmin())
            least = IN_LINE if state.straight[index] else ALONG_CURVE
            if abs(unit(points[k + 1] - points[k]) @ arrow.heading) > least:
                found.append(index)
    return found


def drop_dimensions(arrows: Sequence[Arrow], state: AnnotationState) -> list[int]:
    """Set aside the arrows' shafts and extension lines. Gives the shafts' indices."""
    shafts = sorted({index for arrow in arrows for index in _shafts(arrow, state)})
    state.drop(shafts, "dimension lines")
    free, extensions = state.free_ends(), []
    for arrow in arrows:
        for index in state.near(arrow.tip, max(state.reach, arrow.length / 10)).tolist():
            beyond = np.linalg.norm(state.ends[index] - arrow.tip, axis=1) < 2 * arrow.length
            if state.straight[index] and (beyond & free[index]).any():
                extensions.append(index)
    state.drop(extensions, "dimension lines")
    _drop_shoulders(shafts, state)
    return shafts


def _drop_shoulders(shafts: list[int], state: AnnotationState) -> None:
    """Set aside the line that runs on from a leader's tail, under its text."""
    free = state.free_ends().all(1) & state.straight
    level = np.abs(outward(state.strokes)[::2, 1]) < 1e-3
    for point in state.ends[shafts].reshape(-1, 2):
        near = state.near(point)
        state.drop(near[(free & level)[near]], "dimension lines")


def measured_dimensions(arrows: Sequence[Arrow], labels: Sequence[Label]) -> list[Dimension]:
    """For each figure that stands by two opposed arrowheads, the distance between their tips."""
    arrows = arrows[:MOST_ARROWS]
    figures = [(label, length) for label in labels if (length := stated_length(label.text))]
    if len(arrows) < 2 or not figures:
        return []
    tips, headings = np.array([a.tip for a in arrows]), np.array([a.heading for a in arrows])
    size = float(np.median([arrow.length for arrow in arrows]))
    a, b = np.nonzero(np.triu(headings @ headings.T < -IN_LINE))
    steps = tips[b] - tips[a]
    spans = np.linalg.norm(steps, axis=1)
    in_line = (spans > size / 10) & (np.abs(dot(unit(steps), headings[a])) > IN_LINE)
    a, b, spans = a[in_line], b[in_line], spans[in_line]
    found = []
    for label, stated in figures[:MOST_ARROWS] if len(a) else ():
        offsets = label.point - (tips[a] + tips[b]) / 2
        along = np.abs(dot(offsets, headings[a]))
        aside = np.abs(dot(offsets, headings[a, ::-1] * (-1, 1)))
        close = (aside < 2 * max(label.height, size)) & (along < spans / 2 + 8 * size)
        if close.any():
            nearest = np.where(close, 3 * aside + along, np.inf).argmin()
            found.append(Dimension(float(spans[nearest]), stated))
    return found
