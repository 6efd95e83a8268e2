"""Find arrowheads, and the dimension and extension lines that belong to them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.arrays import Floats, norm, unit
from ...model.sheet import DIMENSION
from ...strokes.chains import near_ends, outward
from ...strokes.fitting import FEW_POINTS
from ...strokes.measures import segments_of
from .state import AnnotationState

SHORTEST_ARROW = 0.35  # letter heights: a smaller triangle is a piece of a dot or a letter
LONGEST_ARROW = 0.04  # of the sheet's diagonal
WIDTH_OVER_LENGTH = (0.12, 0.8)  # the range for an arrowhead
LEAST_SIDE_RATIO = 0.93  # of an arrowhead's two long sides
IN_LINE = 0.999  # the least |cosine| between an arrowhead and its shaft
ALONG_CURVE = 0.97  # the same for a curved shaft, which turns under the arrowhead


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
        # An edge of the part may lie under it too, but does not run into its tip at a slant.
        barbs = [i for i in own if _is_barb(state.strokes[i].points, arrow, state.reach)]
        state.drop(barbs, DIMENSION)
    for members, outline in _barbs(state):
        arrow = _arrow(outline, state) if state.kept[members].all() else None
        if arrow and any(state.lengths[k] > 1.1 * arrow.length for k in shafts_of(arrow, state)):
            state.drop(members, DIMENSION)
            arrows.append(arrow)
    return arrows


def _arrow(outline: Floats, state: AnnotationState) -> Arrow | None:
    size = float(np.ptp(outline, axis=0).max()) if len(outline) > 2 else 0.0
    # A picture's letters are never fills, and its tracing gives only the core of an arrowhead.
    least = 0.0 if state.sheet.traced else SHORTEST_ARROW * state.letter_height
    if not least < size < LONGEST_ARROW * state.diagonal:
        return None
    hull = shapely.multipoints(outline).convex_hull.simplify(size / 40)
    corners = shapely.get_coordinates(hull)[:-1]
    if len(corners) != 3:
        return None
    sides = np.linalg.norm(np.roll(corners, 1, 0) - np.roll(corners, 2, 0), axis=1)
    base, shorter, longer = np.sort(sides)
    narrowest, widest = WIDTH_OVER_LENGTH
    if not narrowest < base / longer < widest or shorter < LEAST_SIDE_RATIO * longer:
        return None
    tip = corners[sides.argmin()]
    axis = 1.5 * (tip - corners.mean(0))
    return Arrow(tip, unit(axis), math.hypot(*axis))


def _within(points: Floats, arrow: Arrow, reach: float) -> bool:
    """Whether the points belong to an arrowhead's own outline."""
    back = (arrow.tip - points) @ arrow.heading
    aside = np.abs((points - arrow.tip) @ (arrow.heading[::-1] * (-1, 1)))
    half_width = back * WIDTH_OVER_LENGTH[1] / 2
    return bool(((back < arrow.length + reach) & (aside < half_width + reach)).all())


def _is_barb(points: Floats, arrow: Arrow, reach: float) -> bool:
    """Whether a stroke is a side or the base of an arrowhead."""
    back = (arrow.tip - points) @ arrow.heading
    return bool(np.minimum(back, arrow.length - back).max() < reach + arrow.length / 20)


def _barbs(state: AnnotationState) -> Iterator[tuple[list[int], Floats]]:
    """Possible arrowheads: two equal barbs that end free or on a base, and short polylines."""
    small = state.kept & state.solid & (state.lengths < 3 * LONGEST_ARROW * state.diagonal)
    plain = np.flatnonzero(small & [len(stroke.points) < FEW_POINTS for stroke in state.strokes])
    strokes = [state.strokes[index] for index in plain]
    points = segments_of(strokes).reshape(-1, 2)
    owners = plain.repeat([2 * len(stroke.points) - 2 for stroke in strokes])
    a, b = near_ends(points, state.reach / 2)
    meeting = {*zip(a.tolist(), b.tolist()), *zip(b.tolist(), a.tolist())}
    one, other = (norm(points[end ^ 1] - points[end]) for end in (a, b))
    width = norm(points[a ^ 1] - points[b ^ 1]) / np.maximum(one, 1e-300)
    pointed = (width > WIDTH_OVER_LENGTH[0]) & (width < WIDTH_OVER_LENGTH[1])
    pointed &= np.minimum(one, other) > LEAST_SIDE_RATIO * np.maximum(one, other)
    # The widest come first, since a barb also makes a point with a line along the axis.
    for left, right in np.c_[a ^ 1, b ^ 1][pointed][np.argsort(-width[pointed])].tolist():
        joined = np.r_[a[b == left], b[a == left]].tolist()
        bases = [end for end in joined if (end ^ 1, right) in meeting]
        if bases or not (joined or (a == right).any() or (b == right).any()):
            yield owners[[left, right, *bases]].tolist(), points[[left, left ^ 1, right]]
    for index in plain[~state.straight[plain]].tolist():
        yield [index], state.strokes[index].points


def shafts_of(arrow: Arrow, state: AnnotationState) -> list[int]:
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


def drop_dimensions(arrows: Sequence[Arrow], state: AnnotationState) -> None:
    """Set aside the arrows' shafts and extension lines."""
    shafts = sorted({index for arrow in arrows for index in shafts_of(arrow, state)})
    state.drop_annotation(shafts, DIMENSION)
    free, extensions = state.free_ends(), []
    for arrow in arrows:
        for index in state.near(arrow.tip, max(state.reach, arrow.length / 10)).tolist():
            beyond = np.linalg.norm(state.ends[index] - arrow.tip, axis=1) < 2 * arrow.length
            if state.straight[index] and (beyond & free[index]).any():
                extensions.append(index)
    state.drop_annotation(extensions, DIMENSION)
    _drop_shoulders(shafts, state)


def _drop_shoulders(shafts: list[int], state: AnnotationState) -> None:
    """Set aside each leader's shoulder: the horizontal line under its text."""
    free = state.free_ends().all(1) & state.straight
    level = np.abs(outward(state.strokes)[::2, 1]) < 1e-3
    for point in state.ends[shafts].reshape(-1, 2):
        near = state.near(point)
        state.drop_annotation(near[(free & level)[near]], DIMENSION)
