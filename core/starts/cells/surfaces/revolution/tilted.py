"""Cylinders and cones whose axis is tilted, but parallel to one view's plane."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .....geometry.arrays import Floats, unit
from .....geometry.profiles import Circle, Line, left_of
from .....geometry.sweeps import Extruded, Revolved, frame_along
from .....model.clock import Work
from .....model.stroke import Stroke
from .....strokes.buckets import along
from .....strokes.index import StrokeIndex
from ..candidates import ProposedSurface, ProposerInput, box_along
from ..lifting import Lifts, unexplained_curves
from ..oblique import FLAT

_MAX_RADIUS = 0.15  # of the diagonal
_MIN_SPAN = 0.6  # radii that a curve must span around a cylinder to identify it


def tilted_rounds(evidence: ProposerInput) -> Iterator[ProposedSurface]:
    """A cylinder between two parallel slanted lines, if an unexplained curve lies on it.

    Other lines that mirror each other about its axis give cylinders and cones on that axis.
    """
    lifted = [curve for curve in unexplained_curves(evidence) if curve.stroke.kind != "line"]
    for lookup in evidence.lookups if lifted else ():
        lines = [i.strokes[s] for i, s in evidence.slanted() if i is lookup and i.straight[s]]
        known: list[Floats] = []
        for middle, way, radius in between_parallels(lines, lookup.reach):
            evidence.clock.tick(Work.PROPOSAL)
            if radius > _MAX_RADIUS * evidence.drawing.diagonal:
                continue
            for curve in (c for c in lifted if c.stroke.length > _MIN_SPAN * radius):
                depth, slack = _depth(lookup, middle, way, radius, curve), curve.slack
                if depth is None:
                    continue
                foot = middle - (middle - evidence.drawing.size[lookup.view.across] / 3) @ way * way
                name = np.r_[foot, depth, way.prod() * evidence.drawing.diagonal]
                if all(np.abs(name - other).max() > 3 * slack for other in known):
                    known.append(name)
                    depth = _snapped(evidence, lookup, depth, radius, slack)
                    yield from about_tilted_axis(lookup, lines, middle, way, depth)


def between_parallels(lines: list[Stroke], reach: float) -> Iterator[tuple[Floats, Floats, float]]:
    """(a point midway, the direction, half the distance) of lines that run side by side."""
    ends = np.reshape([line.points for line in lines], (-1, 2, 2))
    ways = unit(ends[:, 1] - ends[:, 0])
    for a, b in zip(*np.nonzero(np.triu(np.abs(ways @ left_of(ways).T) < FLAT, 1)), strict=True):
        apart = float((ends[b, 0] - ends[a, 0]) @ left_of(ways[a]))
        run = (ends[b] - ends[a, 0]) @ ways[a]
        overlap = run.max() > -abs(apart) and run.min() < lines[a].length + abs(apart)
        if abs(apart) > 10 * reach and overlap:
            yield ends[a, 0] + apart / 2 * left_of(ways[a]), ways[a], abs(apart) / 2


def _depth(
    lookup: StrokeIndex, middle: Floats, way: Floats, radius: float, curve: Lifts
) -> float | None:
    """How deep in the view a cylinder's axis must lie for a curve's 3D points to be on it."""
    points, slack = curve.points, curve.slack
    aside = (points[:, lookup.view.across] - middle) @ left_of(way)
    within = np.abs(aside) <= radius + slack
    if not curve.covered(within):
        return None
    depths = points[:, lookup.view.axis]
    half = np.sqrt(np.maximum(radius**2 - aside**2, 0))
    tried = np.r_[depths - half, depths + half]
    off = np.abs(np.hypot(aside, depths - tried[:, None]) - radius)
    on = off <= slack
    errors = np.where(curve.covered(on), (off * on).sum(1) / np.maximum(on.sum(1), 1), np.inf)
    best = int(errors.argmin())
    if np.isinf(errors[best]):
        return None
    spans = np.ptp(aside[on[best]]), np.ptp(depths[on[best]])
    wide = max(spans) > _MIN_SPAN * radius and min(spans) > 4 * slack
    return float(tried[best]) if wide else None


def _snapped(
    evidence: ProposerInput, lookup: StrokeIndex, depth: float, radius: float, slack: float
) -> float:
    """The depth that puts the cylinder's outline on a drawn line, if one is near."""
    drawn = [i.lines_across(lookup.view.axis)[:, 0] for i in evidence.showing(lookup.view.axis)]
    exact = np.concatenate([[depth + 2 * slack], *(d + s * radius for d in drawn for s in (-1, 1))])
    nearest = float(exact[np.abs(exact - depth).argmin()])
    return nearest if abs(nearest - depth) < 1.9 * slack else depth


def about_tilted_axis(
    lookup: StrokeIndex, lines: list[Stroke], middle: Floats, way: Floats, depth: float
) -> Iterator[ProposedSurface]:
    """The surfaces that mirrored lines outline about an axis."""
    origin, direction, aside = np.zeros((3, 3))
    origin[lookup.view.across], origin[lookup.view.axis] = middle, depth
    direction[lookup.view.across], aside[lookup.view.across] = way, left_of(way)
    frame = frame_along(direction)
    apart = np.abs([(line.points - middle) @ left_of(way) for line in lines])
    walls = apart[np.ptp(apart, axis=1) <= lookup.reach, 0]
    for line in lines:
        offsets = (line.points - middle) @ left_of(way)
        heights = (line.points - middle) @ way
        inner = along(line, np.array([0.3, 0.7]))[0]
        image = inner - 2 * np.outer((inner - middle) @ left_of(way), left_of(way))
        radii = np.abs(offsets)
        one_side = offsets.prod() > -lookup.reach * radii.max() and radii.max() > lookup.reach
        if not one_side or np.ptp(heights) <= lookup.reach or not lookup.drawn(image).any():
            continue
        straight = np.ptp(radii) <= lookup.reach
        # The outlines of other holes in a ring mirror each other too, but meet none of this one's.
        if not straight and np.abs(radii[:, None] - walls).min(initial=np.inf) > lookup.reach:
            continue
        reach = np.sort(heights) + np.array([-1, 1]) * radii.max() * straight
        sideways = np.outer([-1, 1], left_of(way)) * radii.max()
        corners = (middle + np.outer(reach, way))[:, None] + sideways
        bounds = np.array([corners.min((0, 1)), corners.max((0, 1))])
        box = box_along(lookup.view.axis, bounds, depth - radii.max(), depth + radii.max())
        meridian = np.c_[radii, heights + origin @ frame[2]]
        if direction @ frame[2] < 0:
            meridian[:, 1] = origin @ frame[2] - heights
        centre = frame[:2] @ origin
        cylinder = Extruded(Circle(centre, float(radii.mean())), frame)
        surface = cylinder if straight else Revolved(Line.through(*meridian), frame, centre)
        stops = ((lookup.view.axis, depth),)
        yield ProposedSurface(surface, box, stops=stops, doubt=1)
        middle_plane = Extruded.plane(aside, float(aside @ origin))
        yield ProposedSurface(middle_plane, box, separator=True, stops=stops)
