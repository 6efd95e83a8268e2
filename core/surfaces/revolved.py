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
from ..ink import Ink, along
from .candidates import Candidate, Evidence, box_along, profile_of

_SHARES = np.array([0.13, 0.31, 0.52, 0.69, 0.87])  # where an outline is looked for
_COMPASS = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])


@dataclass(frozen=True, eq=False)
class Hub:
    """An axis of revolution, with the concentric arcs that show it."""

    axis: int
    centre: Floats  # (2,) across the axis
    radii: Floats  # (n,)
    reaches: Bools  # (n, 4) whether each arc reaches east, north, west and south
    slack: float = 0.0


def hubs_of(evidence: Evidence) -> list[Hub]:
    """The centres of the drawing's arcs."""
    hubs = []
    for axis in range(3):
        arcs = [s for ink, s, _ in evidence.slanted() if ink.view.axis == axis and s.kind == "arc"]
        arcs.sort(key=lambda s: s.slack)
        data = np.array([(*s.centre, s.radius, s.start, s.sweep, s.slack) for s in arcs])
        while len(data):
            same = np.abs(data[:, :2] - data[0, :2]).max(1) <= evidence.inks[0].reach + data[:, 5]
            own, data = data[same], data[~same]
            turn = (np.arange(4) * math.pi / 2 - own[:, 3:4] + 0.01) % math.tau
            hubs.append(Hub(axis, own[0, :2], own[:, 2], turn <= own[:, 4:5] + 0.02, own[0, 5]))
    return hubs


def outlines_about_arcs(evidence: Evidence) -> Iterator[Candidate]:
    """Revolve each outline that ends on the radius of an arc, or is centred on its axis."""
    hubs = hubs_of(evidence)
    for axis in range(3):
        own = [hub for hub in hubs if hub.axis == axis]
        if not own:
            continue
        owner = np.concatenate([np.full(len(hub.radii), i) for i, hub in enumerate(own)])
        centres = np.array([hub.centre for hub in own])[owner]
        radii = np.concatenate([hub.radii for hub in own])
        slacks = np.array([hub.slack for hub in own])[owner]
        for ink, stroke, _ in evidence.slanted():
            if ink.view.axis == axis:
                continue
            evidence.clock.tick()
            across = 1 - ink.view.across.index(axis)
            middle = centres[:, ACROSS[axis].index(ink.view.across[across])]
            reach = ink.reach + stroke.slack + slacks
            rims = np.r_[stroke.points[[0, -1], across], stroke.bounds[:, across]]
            fits = np.abs(np.abs(rims[:, None] - middle) - radii).min(0) <= reach
            if stroke.kind == "arc":
                fits |= np.abs(stroke.centre[across] - middle) <= reach
            for index in np.unique(owner[fits]):
                yield from revolve(evidence, own[index], ink, stroke)


def revolve(
    evidence: Evidence, hub: Hub, ink: Ink, stroke: Stroke, doubt: int = 0
) -> Iterator[Candidate]:
    """The surface that a stroke outlines about a hub, if enough of its pattern is drawn."""
    meridian = _meridian(hub, ink, stroke)
    if meridian is None:
        return
    score, threshold, sides = _possibility(evidence, hub, meridian, ink.reach)
    if score >= threshold:
        yield from surface_about(hub, meridian, sides, doubt)


def surface_about(hub: Hub, meridian: Stroke, sides: Bools, doubt: int = 0) -> Iterator[Candidate]:
    """A stroke in (radius, height) revolved towards `sides`, and its separator."""
    slack, frame = max(meridian.slack, hub.slack), frame_along(hub.axis)
    (_, low), (radius, high) = meridian.bounds
    bounds = hub.centre + radius * np.array([[-1], [1]]) * sides.reshape(2, 2)[::-1]
    box = box_along(hub.axis, bounds, low, high)
    heights = [low, high, *meridian.points[[0, -1], 1]]
    if meridian.kind == "arc" and low < meridian.centre[1] < high:
        heights.append(meridian.centre[1])
    stops = (*zip(ACROSS[hub.axis], hub.centre, strict=True), *((hub.axis, h) for h in heights))
    surface = Revolved(profile_of(meridian), frame, hub.centre)
    yield Candidate(surface, box, slack, stops=stops, doubt=doubt + 2 * (meridian.kind == "curve"))
    if meridian.kind == "arc" and meridian.centre[0] > 0:
        ridge = Extruded(Circle(hub.centre, meridian.centre[0]), frame)
        yield Candidate(ridge, box, slack, separator=True, stops=stops)


def _meridian(hub: Hub, ink: Ink, stroke: Stroke) -> Stroke | None:
    """A stroke in (distance from the axis, height), or None if it cannot be an outline."""
    up = ink.view.across.index(hub.axis)
    middle = hub.centre[ACROSS[hub.axis].index(ink.view.across[1 - up])]
    reach = ink.reach + stroke.slack + hub.slack
    low, high = stroke.bounds[:, 1 - up] - middle
    side = 1 if high > -low else -1

    def turned(points: Floats) -> Floats:
        return np.stack([side * (points[..., 1 - up] - middle), points[..., up]], axis=-1)

    points, crosses = turned(stroke.points), low < -reach and high > reach
    if stroke.kind != "arc":
        if crosses:
            points = points[points[:, 0] >= 0]
        return replace(stroke, points=points) if len(points) > 1 + crosses else None
    centre = turned(np.array(stroke.centre))
    if abs(centre[0]) <= reach:
        heights = (stroke.bounds[:, up] - centre[1]) / stroke.radius
        first, last = np.arcsin(np.clip(heights, -1, 1))
        return Stroke.arc((0.0, centre[1]), stroke.radius, first, last - first, slack=stroke.slack)
    if crosses:
        return None
    start = points[0 if (side > 0) == (up == 1) else -1] - centre
    angle = math.atan2(start[1], start[0])
    return Stroke.arc(centre, stroke.radius, angle, stroke.sweep, slack=stroke.slack)


def _possibility(
    evidence: Evidence, hub: Hub, meridian: Stroke, reach: float
) -> tuple[float, float, Bools]:
    """The share of a pattern that is drawn, the share needed, and the sides that it reaches.

    As in Chao's thesis, the rim counts two points and each outline one.
    """
    slack = meridian.slack + hub.slack
    ends, tangents = along(meridian, np.array([0.0, 1.0]))
    rims = np.r_[ends[:, 0], meridian.bounds[:, 0]]
    matches = np.abs(rims[:, None] - hub.radii) <= reach + slack
    reached = hub.reaches[matches.any(0)].any(0)
    points = along(meridian, _SHARES)[0]
    outlines = np.empty((4, len(_SHARES), 3))
    outlines[..., ACROSS[hub.axis]] = hub.centre + _COMPASS[:, None] * points[:, :1]
    outlines[..., hub.axis] = points[:, 1]
    drawn, shown = np.zeros(4, bool), np.zeros(4, bool)
    for ink in evidence.showing(hub.axis):
        pair = [1, 3] if ink.view.axis == ACROSS[hub.axis][0] else [0, 2]
        shown[pair] = True
        drawn[pair] |= ink.drawn(outlines[pair][..., ink.view.across], slack).mean(1) > 0.5
    expected = (reached if reached.any() else np.ones(4, bool)) & shown
    # A straight outline ends on two rims. An arc may run smoothly into its neighbours.
    needed = (ends[:, 0] > reach + slack) & (meridian.kind == "line")
    rim = matches[:2].any(1)[needed].mean() if needed.any() else float(matches.any())
    score = (2 * rim + (drawn & expected).sum()) / (2 + expected.sum())
    if not (drawn & expected).any():
        score = 0.0
    settings, whole = evidence.settings, bool(reached.all())
    if meridian.kind == "line":
        threshold = settings.threshold_cone if whole else settings.threshold_cut_cone
    elif meridian.kind == "arc" and meridian.centre[0] == 0:
        equator = abs(meridian.bounds[1, 0] - meridian.radius) <= reach + slack
        threshold = settings.threshold_sphere if equator else settings.threshold_cap
    else:
        threshold = settings.threshold_torus
    return score, threshold, np.ones(4, bool)
