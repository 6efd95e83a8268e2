"""Dimensions and leaders that were saved as loose lines and arrowheads."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ..geometry.arrays import Floats, dot, unit
from ..read.figures import stated_length
from ..read.sheet import Dimension, Label
from .chains import near_ends, outward
from .desk import Desk
from .fitting import FEW_POINTS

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


def take_arrows(desk: Desk) -> list[Arrow]:
    """The filled, outlined and open arrowheads. Their strokes are set aside."""
    arrows = [arrow for fill in desk.sheet.fills if (arrow := _arrow(fill, desk))]
    for arrow in arrows:
        near = desk.near(arrow.tip - arrow.heading * arrow.length / 2, arrow.length / 2)
        own = [i for i in near if _within(desk.strokes[i].points, arrow, desk.reach)]
        desk.drop(own, "dimension lines")
    for members, outline in _barbs(desk):
        arrow = _arrow(outline, desk) if desk.kept[members].all() else None
        if arrow and set(_shafts(arrow, desk)) - set(members):
            desk.drop(members, "dimension lines")
            arrows.append(arrow)
    return arrows


def _arrow(outline: Floats, desk: Desk) -> Arrow | None:
    size = float(np.ptp(outline, axis=0).max()) if len(outline) > 2 else 0.0
    if not 0 < size < LONGEST_ARROW * desk.diagonal:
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


def _barbs(desk: Desk) -> Iterator[tuple[list[int], Floats]]:
    """Short polylines, and pairs of short lines that meet and end in open space."""
    small = desk.kept & desk.solid & (desk.lengths < 3 * LONGEST_ARROW * desk.diagonal)
    for index in np.flatnonzero(small & ~desk.straight).tolist():
        if len(desk.strokes[index].points) < FEW_POINTS:
            yield [index], desk.strokes[index].points
    points = desk.ends.reshape(-1, 2)
    a, b = near_ends(points, desk.reach)
    usable = (desk.free_ends() & (small & desk.straight)[:, None]).ravel()
    for one, other in np.c_[a, b][usable[a ^ 1] & usable[b ^ 1]].tolist():
        yield [one // 2, other // 2], points[[one ^ 1, one, other ^ 1]]


def _shafts(arrow: Arrow, desk: Desk) -> list[int]:
    """The strokes that run along an arrowhead's axis, into or through it."""
    found = []
    for back in (arrow.length, -arrow.length / 4):
        point = arrow.tip - back * arrow.heading
        for index in desk.near(point, max(desk.reach, arrow.length / 10)).tolist():
            points = desk.strokes[index].points
            segments = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
            k = int(shapely.distance(segments, shapely.Point(point)).argmin())
            least = IN_LINE if desk.straight[index] else ALONG_CURVE
            if abs(unit(points[k + 1] - points[k]) @ arrow.heading) > least:
                found.append(index)
    return found


def drop_dimensions(arrows: Sequence[Arrow], desk: Desk) -> list[int]:
    """Set aside the arrows' shafts and extension lines. Gives the shafts' indices."""
    shafts = sorted({index for arrow in arrows for index in _shafts(arrow, desk)})
    desk.drop(shafts, "dimension lines")
    free, extensions = desk.free_ends(), []
    for arrow in arrows:
        for index in desk.near(arrow.tip, max(desk.reach, arrow.length / 10)).tolist():
            beyond = np.linalg.norm(desk.ends[index] - arrow.tip, axis=1) < 2 * arrow.length
            if desk.straight[index] and (beyond & free[index]).any():
                extensions.append(index)
    desk.drop(extensions, "dimension lines")
    _drop_shoulders(shafts, desk)
    return shafts


def _drop_shoulders(shafts: list[int], desk: Desk) -> None:
    """Set aside the line that runs on from a leader's tail, under its text."""
    free = desk.free_ends().all(1) & desk.straight
    level = np.abs(outward(desk.strokes)[::2, 1]) < 1e-3
    for point in desk.ends[shafts].reshape(-1, 2):
        near = desk.near(point)
        desk.drop(near[(free & level)[near]], "dimension lines")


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
