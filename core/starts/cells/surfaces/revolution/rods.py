"""Round bosses and holes (rods) whose axis is parallel to no view's plane."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from .....geometry.arrays import Floats, cross
from .....geometry.profiles import Circle, left_of
from .....geometry.sweeps import Extruded, frame_along
from .....model.clock import Work
from .....model.stroke import Stroke
from .....strokes.index import StrokeIndex
from ..candidates import ProposedSurface, ProposerInput
from .tilted import between_parallels

_MOST_LINES = 60  # slanted lines in a view; more are the chords of curves


class _Strip(NamedTuple):
    """Two parallel slanted lines, and the plane midway that their view sees edge-on."""

    lookup: StrokeIndex
    normal: Floats  # (3,)
    offset: float
    radius: float
    lines: list[Stroke]  # all the lines that lie on its two sides


def skew_rods(evidence: ProposerInput) -> Iterator[ProposedSurface]:
    """A cylinder wherever all three views show two slanted lines the same distance apart.

    Where its outlines end level in every view, it has a flat end.
    """
    views = [*{each.view.axis: each for each in evidence.lookups if _may_show_one(each)}.values()]
    if len(views) < 3 or not any(each.vague.any() for each in views):
        return
    strips, reach = [list(_strips(lookup)) for lookup in views], views[0].reach
    for one, other in product(*strips[:2]):
        if abs(one.radius - other.radius) > reach:
            continue
        evidence.clock.tick(Work.PROPOSAL)
        frame = frame_along(cross(one.normal, other.normal))
        normals = np.array([one.normal, other.normal]) @ frame[:2].T
        centre = np.linalg.solve(normals, [one.offset, other.offset])
        ends = (centre @ frame[:2]) + np.outer([0, evidence.drawing.diagonal], frame[2])
        for third in strips[2]:
            off = np.append(ends @ third.normal - third.offset, third.radius - one.radius)
            if np.abs(off).max() < 3 * reach:
                yield from _rod([one, other, third], frame, centre, reach)


def _may_show_one(lookup: StrokeIndex) -> bool:
    slopes = (lookup.runs_along < 0) & (lookup.arcs[:, 2] == 0) & ~lookup.vague
    return bool(1 < slopes.sum() <= _MOST_LINES)


def _strips(lookup: StrokeIndex) -> Iterator[_Strip]:
    slanted = np.flatnonzero((lookup.runs_along < 0) & ~lookup.vague).tolist()
    lines = [lookup.strokes[k] for k in slanted if lookup.strokes[k].kind == "line"]
    known: set[tuple[Stroke, ...]] = set()
    for middle, way, radius in between_parallels(lines, lookup.reach):
        apart = np.abs(np.abs([(line.points - middle) @ left_of(way) for line in lines]) - radius)
        own = tuple(lines[k] for k in np.flatnonzero(apart.max(1) <= lookup.reach).tolist())
        if own not in known:
            known.add(own)
            normal = left_of(way) @ frame_along(lookup.view.axis)[:2]
            yield _Strip(lookup, normal, float(middle @ left_of(way)), radius, list(own))


def _rod(
    strips: list[_Strip], frame: Floats, centre: Floats, reach: float
) -> Iterator[ProposedSurface]:
    radius, foot, way = strips[0].radius, centre @ frame[:2], frame[2]
    ends = []  # for each view, how far along the axis its lines end
    for strip in strips:
        seen = way[strip.lookup.view.across]
        points = np.vstack([line.points for line in strip.lines]) - foot[strip.lookup.view.across]
        ends.append(points @ seen / (seen @ seen))
    rim = radius * np.sqrt(1 - way**2)

    def box(low: float, high: float) -> Floats:
        middles = foot + np.outer([low, high], way)
        return np.array([[middles.min(0) - rim, middles.max(0) + rim]])

    every = np.concatenate(ends)
    whole = box(every.min() - radius, every.max() + radius)
    cylinder = Extruded(Circle(centre, radius), frame)
    for line in (line for strip in strips for line in strip.lines):
        yield ProposedSurface(cylinder, whole, outline=line)
    for normal in frame[:2]:
        yield ProposedSurface(Extruded.plane(normal, float(normal @ foot)), whole, separator=True)
    for level in ends[0].tolist():
        if all(np.abs(own - level).min() < 3 * reach for own in ends[1:]):
            yield ProposedSurface(Extruded.plane(way, level), box(level, level))
