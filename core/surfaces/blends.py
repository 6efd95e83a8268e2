"""Fillets and chamfers between a wall and a level plane, where no view shows their section.

One is found from a curve in which it ends, or from an arc that shows it on another wall. Then it
is carried along the walls that run on smoothly, as a CAD program carries it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..drawing import Stroke
from ..geometry.arrays import Floats, dot, unit
from ..geometry.profiles import Circle, Line, left_of
from ..geometry.sweeps import Extruded, frame_along
from ..ink import Ink
from ..stroke_index import along
from .candidates import Candidate, Evidence, box_along
from .lifting import STATIONS, lifts
from .revolved import Hub, surface_about

_SMOOTH = 0.02  # radians
_SMALLEST = 2e-3  # of the diagonal: a smaller blend is lost in the slack of its curves
_SPAN = 0.35  # of a blend's width and height, that a curve must cross to give it away
_MOST = 60  # blends; the first found are kept


class Blend(NamedTuple):
    """A blend along one stroke of a plan view."""

    ink: Ink
    stroke: int
    side: int  # +1 if it lies to the left of the stroke
    level: float  # of the plane that it runs into
    rise: int  # +1 if it lies above that plane
    size: float  # its radius, or a chamfer's width
    height: float
    rounded: bool


def blends(evidence: Evidence) -> Iterator[Candidate]:
    """The blends that unexplained strokes lie on, and those that a section elsewhere shows.

    No line confirms that a fillet runs on, so those wait until an attempt has failed.
    """
    seeds = [seed for v, s in sorted(evidence.unexplained) for seed in _through(evidence, evidence.inks[v], s)]
    direct = {_key(seed) for seed in seeds}
    for ink, index in evidence.slanted():
        if ink.strokes[index].kind == "line" or evidence.blanks:
            seeds += _shown_by(evidence, ink, index)
    found: set[tuple[object, ...]] = set()
    given = 0
    while seeds and given < _MOST:
        blend = seeds.pop(0)
        if (key := _key(blend)) not in found:
            found.add(key)
            seeds = [*_neighbours(blend), *seeds]
            if key in direct or not _reaches_a_side(blend.ink, blend.stroke):
                given += 1
                yield from _surfaces(blend)


def _key(blend: Blend) -> tuple[object, ...]:
    lengths = (round(length / blend.ink.reach) for length in (blend.level, blend.size, blend.height))
    return (*blend[:3], blend.rise, blend.rounded, *lengths)


def _levels(evidence: Evidence, axis: int) -> Floats:
    drawn = [ink.lines_across(axis)[:, 0] for ink in evidence.showing(axis)]
    levels = np.sort(np.concatenate([[], *drawn]))
    return levels[np.diff(levels, prepend=-np.inf) > evidence.inks[0].reach]


def _beside(stroke: Stroke, points: Floats) -> tuple[Floats, Floats]:
    """How far (n, 2) points lie to the left of a line or arc, and how far beyond its ends."""
    if stroke.kind == "line":
        way, offsets = unit(stroke.points[1] - stroke.points[0]), points - stroke.points[0]
        return offsets @ left_of(way), np.abs(offsets @ way - stroke.length / 2) - stroke.length / 2
    offsets = points - stroke.centre
    turn = np.arctan2(offsets[:, 1], offsets[:, 0]) - stroke.start - stroke.sweep / 2
    beyond = np.abs((turn + math.pi) % math.tau - math.pi) - stroke.sweep / 2
    return stroke.radius - np.sqrt(dot(offsets, offsets)), beyond * stroke.radius


def _through(evidence: Evidence, ink: Ink, index: int) -> Iterator[Blend]:
    """The blends on which all of a stroke can lie, the closest first."""
    stroke, diagonal = ink.strokes[index], evidence.drawing.diagonal
    if ink.runs_along[index] >= 0:
        return
    evidence.clock.tick()
    station, points = lifts(evidence, ink, index)
    if len(set(station.tolist())) < len(STATIONS) - 1:
        return
    slack = ink.reach + float(ink.slack[index])
    radii = [s.radius for other in evidence.inks for s in other.strokes if 0 < s.sweep < 1.01 * math.pi]
    known = np.unique(np.round(np.array(radii) / ink.reach), return_index=True)[1]
    sizes = np.r_[np.array(radii)[known], np.ptp(stroke.bounds, axis=0)]
    guessed = np.arange(len(sizes)) >= len(known)
    fits = (sizes > _SMALLEST * diagonal) & (sizes < 0.3 * diagonal)
    sizes, guessed = sizes[fits], guessed[fits]
    found = []
    for plan in evidence.inks:
        levels = _levels(evidence, plan.view.axis)
        height = points[:, plan.view.axis] - levels[:, None]
        flat = points[:, plan.view.across]
        near = np.clip(flat[:, None], plan.bounds[:, 0], plan.bounds[:, 1]) - flat[:, None]
        for wall in np.flatnonzero((np.abs(near).max(2).min(0) <= 0.5 * sizes.max(initial=0)) & ~plan.vague):
            aside, beyond = _beside(plan.strokes[wall], flat)
            # (size, level, point), as shares of the size
            d, h = np.abs(aside) / sizes[:, None, None], np.abs(height) / sizes[:, None, None]
            within = (np.maximum(d, h) <= 1.02) & (beyond <= 2 * sizes[:, None, None])
            for rounded in (True, False) if stroke.kind == "line" or plan.strokes[wall].kind == "arc" else (True,):
                off = np.abs(np.hypot(1 - d, 1 - h) - 1) if rounded else np.abs(d + h - 1) / math.sqrt(2)
                off = off * sizes[:, None, None]
                on = within & (off <= slack)
                for size, level in zip(*np.nonzero(on.sum(2) >= len(STATIONS) - 1), strict=True):
                    quadrant = np.sign(aside) + 3 * np.sign(height[level])
                    for sign in np.unique(quadrant[on[size, level]]):
                        own = on[size, level] & (quadrant == sign)
                        crossed = np.ptp(d[size, 0, own]) + np.ptp(h[size, level, own]) > 2 * _SPAN
                        if crossed and len(set(station[own].tolist())) >= len(STATIONS) - 1 and beyond[own].min() < sizes[size]:
                            first = own.argmax()
                            blend = Blend(plan, int(wall), int(np.sign(aside[first])), float(levels[level]), int(np.sign(height[level, first])), float(sizes[size]), float(sizes[size]), rounded)
                            found.append((off[size, level, own].mean() / slack + 0.3 * guessed[size], blend))
    found.sort(key=lambda pair: pair[0])
    for _, blend in found[:4]:
        if blend.size == found[0][1].size and blend.side and blend.rise:
            yield blend


def _shown_by(evidence: Evidence, ink: Ink, index: int) -> Iterator[Blend]:
    """The blends with a line or quarter circle for their section, on walls level with its end."""
    section = ink.strokes[index]
    rounded = section.kind == "arc"
    square = abs(section.sweep - math.pi / 2) < _SMOOTH and abs(math.sin(2 * section.start)) < _SMOOTH
    if not (square if rounded else section.kind == "line"):
        return
    for plan in evidence.inks:
        if plan.view.axis == ink.view.axis:
            continue
        up = ink.view.across.index(plan.view.axis)
        k = plan.view.across.index(ink.view.across[1 - up])
        ends = section.points[[0, -1]]
        if rounded and abs(ends[0, up] - section.centre[up]) > section.radius / 2:
            ends = ends[::-1]
        on_wall, on_level = ends
        step, at = on_level - on_wall, on_wall[1 - up]
        for wall in np.flatnonzero((np.abs(plan.bounds[..., k] - at) <= ink.reach).any(1) & ~plan.vague):
            stroke = plan.strokes[wall]
            if plan.runs_along[wall] == 1 - k:
                left = left_of(stroke.points[1] - stroke.points[0])[k]
            elif stroke.kind == "arc" and abs(abs(stroke.centre[k] - at) - stroke.radius) <= ink.reach:
                left = stroke.centre[k] - at
            else:
                continue
            side, rise = int(np.sign(left * step[1 - up])), int(-np.sign(step[up]))
            size, height = abs(float(step[1 - up])), abs(float(step[up]))
            blend = Blend(plan, int(wall), side, float(on_level[up]), rise, size, height, rounded)
            if _confirmed(blend):
                yield blend


def _reaches_a_side(ink: Ink, index: int) -> bool:
    """Whether a wall runs along an axis, or along both in turn, so that views show its blends' sections."""
    stroke = ink.strokes[index]
    if stroke.kind == "line":
        return bool(ink.runs_along[index] >= 0)
    first, last = (stroke.start + np.array([-_SMOOTH, stroke.sweep + _SMOOTH])) // (math.pi / 2)
    return bool(last - first >= 2)


def _confirmed(blend: Blend) -> bool:
    """Whether a chamfer's second edge is drawn beside its wall. A fillet has none to look for."""
    if blend.rounded:
        return True
    points, tangents = along(blend.ink.strokes[blend.stroke], np.array([0.3, 0.5, 0.7]))
    return bool(blend.ink.drawn(points + blend.side * blend.size * left_of(tangents)).sum() >= 2)


def _neighbours(blend: Blend) -> Iterator[Blend]:
    """The same blend along the strokes that its own runs into; smoothly, if it is a fillet."""
    points, leaving = blend.ink.ends
    for end in (0, 1):
        own = 2 * blend.stroke + end
        joined = np.abs(points - points[own]).max(1) <= 3 * blend.ink.reach
        if blend.rounded:
            joined &= leaving @ leaving[own] < -math.cos(_SMOOTH)
        for other in np.flatnonzero(joined).tolist():
            further = blend._replace(stroke=other // 2, side=blend.side * (1 if other % 2 != end else -1))
            if blend.ink.strokes[other // 2].kind != "curve" and other // 2 != blend.stroke and _confirmed(further):
                yield further


def _surfaces(blend: Blend) -> Iterator[Candidate]:
    """A blend's surface, and separators across it where it runs into the next."""
    ink, size = blend.ink, blend.size
    stroke, axis = ink.strokes[blend.stroke], ink.view.axis
    heights = sorted((blend.level, blend.level + blend.rise * blend.height))
    points, tangents = along(stroke, np.linspace(0, 1, 33))
    sharp = ~ink.smooth[2 * blend.stroke :][:2]
    # At a corner it may run on to a mitre.
    points = np.vstack([points, points[[0, -1]] + 1.5 * size * (sharp * [-1, 1])[:, None] * tangents[[0, -1]]])
    inward = blend.side * left_of(np.vstack([tangents, tangents[[0, -1]]]))
    band = np.vstack([points, points + size * inward])
    box = box_along(axis, np.array([band.min(0), band.max(0)]), *heights)
    stops = tuple((axis, height) for height in heights)
    if stroke.kind == "arc":
        yield from _about_arc(blend, stroke, box)
    else:
        up = np.eye(3)[axis]
        way, aside, foot = np.zeros((3, 3))
        way[ink.view.across], aside[ink.view.across], foot[ink.view.across] = tangents[0], inward[0], points[0]
        foot[axis] = blend.level
        if blend.rounded:
            frame = frame_along(way)
            centre = foot + size * (aside + blend.rise * up)
            surface = Extruded(Circle(frame[:2] @ centre, size), frame)
            ridge = Extruded.plane(aside, float(aside @ centre))
            if ink.runs_along[blend.stroke] < 0:
                yield Candidate(ridge, box, separator=True, stops=stops)
            else:
                stops += ((int(np.abs(aside).argmax()), float(np.abs(aside) @ centre)),)
        else:
            normal = unit(aside * blend.height + blend.rise * up * size)
            surface = Extruded.plane(normal, float(normal @ (foot + size * aside)))
        yield Candidate(surface, box, stops=stops, doubt=1, blend=size * blend.rounded)
    for end in np.flatnonzero(~sharp) * 32:
        if np.abs(tangents[end]).min() > _SMOOTH / 10:
            across = np.array([points[end], points[end] + size * inward[end]])
            joint = box_along(axis, np.sort(across, axis=0), *heights)
            wall = Extruded(Line.through(*across), frame_along(axis))
            yield Candidate(wall, joint, separator=True, stops=stops)


def _about_arc(blend: Blend, stroke: Stroke, box: Floats) -> Iterator[Candidate]:
    size, level, rise = blend.size, blend.level, blend.rise
    inner = stroke.radius - blend.side * size
    if inner < -blend.ink.reach:
        return
    inner = inner if inner > blend.ink.reach else 0.0
    meridian = Stroke.line(np.array([inner, level]), np.array([stroke.radius, level + rise * blend.height]))
    if blend.rounded:
        start = math.atan2(-rise, blend.side) - math.pi / 4
        meridian = Stroke.arc((inner, level + rise * size), size, start, math.pi / 2)
    nothing = np.zeros((0, 4), bool)
    hub = Hub(blend.ink.view.axis, np.array(stroke.centre), np.zeros(0), nothing, nothing)
    for candidate in surface_about(hub, meridian, np.ones(4, bool)):
        yield replace(candidate, boxes=box, doubt=1)
