"""Cones, spheres, tori and revolved splines: an outline in one view, about an axis in another."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..drawing import ACROSS, Stroke
from ..geometry.arrays import Bools, Floats
from ..geometry.profiles import Circle
from ..geometry.sweeps import Extruded, Revolved, frame_along
from ..ink import Ink
from ..stroke_index import along
from .candidates import Candidate, Evidence, Guess, box_along, profile_of

_SHARES = np.array([0.13, 0.31, 0.52, 0.69, 0.87])  # where an outline is looked for
_BRUSH = 0.01  # radians by which an arc may fall short of a direction and still reach it
_RUN_ON = 3  # of its own lengths, that a cone's outline may be run on to reach a rim
_COMPASS = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])


@dataclass(frozen=True, eq=False)
class Hub:
    """An axis of revolution, with the concentric arcs that show it."""

    axis: int
    centre: Floats  # (2,) across the axis
    radii: Floats  # (n,)
    reaches: Bools  # (n, 4) whether each arc reaches east, north, west and south
    covers: Bools  # (n, 4) whether it enters the quadrant anticlockwise from each of those
    slack: float = 0.0


def hubs_of(evidence: Evidence, axis: int) -> list[Hub]:
    """The centres of the drawn and the guessed arcs that a view along an axis shows."""
    drawn = [Guess(axis, ink.strokes[s]) for ink, s in evidence.slanted() if ink.view.axis == axis]
    arcs = [g for g in (*drawn, *evidence.guesses) if g.axis == axis and g.stroke.kind == "arc"]
    arcs.sort(key=lambda arc: arc.stroke.slack)
    rows = [(*s.centre, s.radius, s.start, s.sweep, s.slack) for s in (a.stroke for a in arcs)]
    data = np.reshape(rows, (-1, 6))
    turn = (np.arange(4) * math.pi / 2 - data[:, 3:4] + _BRUSH) % math.tau
    covers = (turn < data[:, 4:5]) | (turn > math.tau * 0.75 + 2 * _BRUSH)
    reaches = turn <= data[:, 4:5] + 2 * _BRUSH
    for row, arc in enumerate(arcs):
        reaches[row] = arc.reaches or reaches[row]
    hubs, left = [], np.arange(len(arcs))
    while len(left):
        first = data[left[0]]
        same = np.abs(data[left, :2] - first[:2]).max(1) <= evidence.inks[0].reach + data[left, 5]
        own, left = left[same], left[~same]
        hubs.append(Hub(axis, first[:2], data[own, 2], reaches[own], covers[own], first[5]))
    return hubs


def outlines_about_arcs(evidence: Evidence) -> Iterator[Candidate]:
    """Revolve each stroke about each hub, where enough of that surface's pattern is drawn."""
    for axis in range(3):
        strokes = [(ink, s) for ink, s in evidence.slanted() if ink.view.axis != axis]
        hubs = hubs_of(evidence, axis) if strokes else []
        if not hubs:
            continue
        for (ink, index), likely in zip(strokes, _likely(evidence, hubs, strokes), strict=True):
            evidence.clock.tick()
            for hub in np.flatnonzero(likely):
                meridian = _meridian(hubs[hub], ink, ink.strokes[index])
                if meridian is None:
                    continue
                sharp = ~ink.smooth[2 * index : 2 * index + 2]
                rims = _turned(hubs[hub], ink, ink.strokes[index], ink.ends[0][2 * index :][:2])
                quadrants, plain = _accepted(evidence, hubs[hub], meridian, np.abs(rims[sharp, 0]))
                if quadrants.any():
                    outline = ink.strokes[index] if plain else None
                    yield from surface_about(
                        hubs[hub],
                        _whole(
                            hubs[hub], meridian, rims[sharp], ink.reach, bool(evidence.unexplained)
                        ),
                        quadrants,
                        outline,
                    )


def _whole(hub: Hub, meridian: Stroke, corners: Floats, reach: float, freely: bool) -> Stroke:
    """An outline run on past the (n, 2) ends at which another feature merely cuts it short.

    A line runs on to the next rim, or if `freely` for as far again as it is long.
    """
    reach += meridian.slack + hub.slack
    radii = np.r_[0, hub.radii]
    cut = [end for end in corners if np.abs(abs(end[0]) - radii).min() > reach]
    ends = meridian.points[[0, -1]]
    short = [any(np.abs(end - other).max() <= reach for other in cut) for end in ends]
    if meridian.kind == "line" and any(short):
        step = ends[1] - ends[0]
        shares = (radii - ends[0, 0]) / step[0]
        first = (
            shares[(shares < 0) & (shares > -_RUN_ON)].max(initial=-_RUN_ON - 1) if short[0] else 0
        )
        last = (
            shares[(shares > 1) & (shares < 1 + _RUN_ON)].min(initial=2 + _RUN_ON)
            if short[1]
            else 1
        )
        shares = np.array(
            [
                first if first >= -_RUN_ON else -1.5 * freely,
                last if last <= 1 + _RUN_ON else 1 + 1.5 * freely,
            ]
        )
        shares = np.clip(
            shares,
            *((-ends[0, 0] / step[0], np.inf) if step[0] > 0 else (-np.inf, -ends[0, 0] / step[0])),
        )
        return replace(meridian, points=ends[0] + shares[:, None] * step)
    if meridian.kind == "arc" and any(short) and meridian.centre[0] > 0:
        first, last = (np.array([0, meridian.sweep]) + meridian.start) / (math.pi / 2)
        first = math.floor(first + _BRUSH) if short[0] else first
        last = math.ceil(last - _BRUSH) if short[1] else last
        if meridian.sweep > math.pi / 8:
            sweep = (last - first) * math.pi / 2
            return Stroke.arc(
                meridian.centre, meridian.radius, first * math.pi / 2, sweep, slack=meridian.slack
            )
    return meridian


def _likely(evidence: Evidence, hubs: list[Hub], strokes: list[tuple[Ink, int]]) -> Iterator[Bools]:
    """For each stroke, the hubs on whose radius it ends, or about which it is drawn again."""
    axis = hubs[0].axis
    owner = np.concatenate([np.full(len(hub.radii), i) for i, hub in enumerate(hubs)])
    radii = np.concatenate([hub.radii for hub in hubs])
    centres, slacks = np.array([h.centre for h in hubs]), np.array([h.slack for h in hubs])
    reached = np.array([hub.reaches.any(0) for hub in hubs])
    for ink in evidence.showing(axis):
        own = [index for other, index in strokes if other is ink]
        up = ink.view.across.index(axis)
        middles = centres[:, ACROSS[axis].index(ink.view.across[1 - up])]
        samples = np.reshape([along(ink.strokes[s], _SHARES[1:2])[0] for s in own], (-1, 1, 2))
        meridians = np.stack(
            np.broadcast_arrays(np.abs(samples[..., 1 - up] - middles), samples[..., up]), -1
        )
        slack = float(ink.slack[own].max(initial=0))
        drawn, shown = _outlines_drawn(
            evidence, axis, np.tile(centres, (len(own), 1)), meridians.reshape(-1, 1, 2), slack
        )
        due = reached & shown
        again = (drawn.reshape(-1, len(hubs), 4) | ~due).all(2) & (due.sum(1) >= 2)
        for index, likely in zip(own, again, strict=True):
            stroke = ink.strokes[index]
            reach = ink.reach + stroke.slack + slacks
            rims = np.r_[stroke.points[[0, -1], 1 - up], stroke.bounds[:, 1 - up]]
            on_rim = np.abs(np.abs(rims[:, None] - middles[owner]) - radii).min(0) <= reach[owner]
            likely[owner[on_rim]] = True
            yield likely | (np.abs(stroke.centre[1 - up] - middles) <= reach) & (
                stroke.kind == "arc"
            )


def _outlines_drawn(
    evidence: Evidence, axis: int, centres: Floats, meridians: Floats, slack: float
) -> tuple[Bools, Bools]:
    """Whether (n, points, 2) meridians are drawn on each side of their centres, (n, 4).

    Also which of the four sides the views show at all.
    """
    outlines = np.empty((len(centres), 4, meridians.shape[1], 3))
    outlines[..., ACROSS[axis]] = (
        centres[:, None, None] + _COMPASS[:, None] * meridians[:, None, :, :1]
    )
    outlines[..., axis] = meridians[:, None, :, 1]
    drawn, shown = np.zeros((len(centres), 4), bool), np.zeros(4, bool)
    for ink in evidence.showing(axis):
        pair = [1, 3] if ink.view.axis == ACROSS[axis][0] else [0, 2]
        shown[pair] = True
        drawn[:, pair] |= ink.drawn(outlines[:, pair][..., ink.view.across], slack).mean(2) > 0.5
    return drawn, shown


def surface_about(
    hub: Hub, meridian: Stroke, quadrants: Bools, outline: Stroke | None = None
) -> Iterator[Candidate]:
    """A stroke in (radius, height) revolved through some quadrants, and its separator."""
    slack, frame = max(meridian.slack, hub.slack), frame_along(hub.axis)
    (_, low), (radius, high) = meridian.bounds
    corners = hub.centre + radius * (_COMPASS + np.roll(_COMPASS, -1, axis=0))[quadrants]
    box = np.vstack(
        [box_along(hub.axis, np.sort([hub.centre, c], axis=0), low, high) for c in corners]
    )
    heights = [low, high, *meridian.points[[0, -1], 1]]
    if meridian.kind == "arc" and low < meridian.centre[1] < high:
        heights.append(meridian.centre[1])
    stops = (*zip(ACROSS[hub.axis], hub.centre, strict=True), *((hub.axis, h) for h in heights))
    surface = Revolved(profile_of(meridian), frame, hub.centre)
    yield Candidate(
        surface,
        box,
        slack,
        stops=stops,
        doubt=2 * (meridian.kind == "curve"),
        blend=meridian.radius,
        outline=outline,
    )
    if meridian.kind == "arc" and meridian.centre[0] > 0:
        ridge = Extruded(Circle(hub.centre, meridian.centre[0]), frame)
        yield Candidate(ridge, box, slack, separator=True, stops=stops)


def _middle(hub: Hub, ink: Ink) -> tuple[int, float]:
    """Which of a view's coordinates runs along a hub's axis, and where the other has that axis."""
    up = ink.view.across.index(hub.axis)
    return up, hub.centre[ACROSS[hub.axis].index(ink.view.across[1 - up])]


def _turned(hub: Hub, ink: Ink, stroke: Stroke, points: Floats) -> Floats:
    """A view's points in (distance from the axis towards the stroke, height)."""
    up, middle = _middle(hub, ink)
    side = 1 if stroke.bounds[:, 1 - up].mean() > middle else -1
    return np.stack([side * (points[..., 1 - up] - middle), points[..., up]], axis=-1)


def _meridian(hub: Hub, ink: Ink, stroke: Stroke) -> Stroke | None:
    """A stroke in (distance from the axis, height), or None if it cannot be an outline."""
    up, middle = _middle(hub, ink)
    reach = ink.reach + stroke.slack + hub.slack
    low, high = stroke.bounds[:, 1 - up] - middle
    points, crosses = _turned(hub, ink, stroke, stroke.points), low < -reach and high > reach
    if stroke.kind != "arc":
        if crosses:
            points = points[points[:, 0] >= 0]
        return replace(stroke, points=points) if len(points) > 1 + crosses else None
    centre = _turned(hub, ink, stroke, np.array(stroke.centre))
    if abs(centre[0]) <= reach:
        heights = (stroke.bounds[:, up] - centre[1]) / stroke.radius
        first, last = np.arcsin(np.clip(heights, -1, 1))
        return Stroke.arc((0.0, centre[1]), stroke.radius, first, last - first, slack=stroke.slack)
    if crosses:
        return None
    start = points[0 if (high > -low) == (up == 1) else -1] - centre
    angle = math.atan2(start[1], start[0])
    return Stroke.arc(centre, stroke.radius, angle, stroke.sweep, slack=stroke.slack)


def _accepted(
    evidence: Evidence, hub: Hub, meridian: Stroke, corners: Floats
) -> tuple[Bools, bool]:
    """The quadrants that a surface fills, or none if its score is under its threshold; and whether
    it is plainly a whole cone or torus.

    The score is the share of its pattern that is drawn. As in Chao's thesis the rim counts two
    points and each outline one, but a sphere has one point in each view. `corners` are the radii
    at which the outline ends sharply, which must be drawn as arcs.
    """
    slack = meridian.slack + hub.slack
    reach = evidence.inks[0].reach + slack
    points = along(meridian, _SHARES)[0]
    (drawn,), shown = _outlines_drawn(evidence, hub.axis, hub.centre[None], points[None], slack)
    extremes = np.r_[meridian.points[[0, -1], 0], meridian.bounds[:, 0]]
    own = (np.abs(extremes[:, None] - hub.radii) <= reach).any(0)
    rims = corners[corners > reach]
    if meridian.kind == "arc":  # where it turns back, it is a silhouette in the hub's view too
        turns = meridian.centre[0] + np.array([-1, 1]) * meridian.radius
        rims = np.r_[rims, turns[np.abs(turns - meridian.bounds[:, 0]) <= reach]]
    found = (np.abs(rims[:, None] - hub.radii) <= reach).any(1)
    arcs = own if own.any() else np.ones(len(own), bool)
    reached, quadrants = hub.reaches[arcs].any(0), hub.covers[arcs].any(0)
    expected, whole = (reached | ~reached.any()) & shown, bool(reached.all())
    outlines = (drawn & expected).sum()
    rim = found.mean() if len(found) else max(own.any(), 0.5 * (outlines == expected.sum()))
    score = (2 * rim + outlines) / (2 + expected.sum())
    settings = evidence.settings
    if meridian.kind == "line":
        threshold = settings.threshold_cone if whole else settings.threshold_cut_cone
    elif meridian.kind == "arc" and meridian.centre[0] == 0:
        equator = abs(meridian.bounds[1, 0] - meridian.radius) <= reach
        threshold = settings.threshold_sphere if equator else settings.threshold_cap
        score = ((rim > 0) + (drawn & expected).reshape(2, 2).any(0).sum()) / (1 + shown.sum() // 2)
        if not own.any():
            quadrants = np.ones(4, bool)
    else:
        threshold = settings.threshold_torus
    # While the drawing is taken to be sound, a pattern that lacks its rim or a view is chance.
    both_views = (
        (drawn | ~expected).reshape(2, 2).any(0).all() if whole else outlines == expected.sum()
    )
    sound = evidence.repairing or (rim > 0 and both_views)
    enough = outlines > (meridian.kind == "curve") * (1 + whole)
    plain = (
        whole
        and rim > 0
        and outlines == expected.sum()
        and (meridian.kind == "line" or meridian.centre[0] > 0)
    )
    return quadrants & (sound and enough and score >= threshold), bool(plain)
