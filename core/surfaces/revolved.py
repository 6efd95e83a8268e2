"""Cones, spheres, tori and revolved splines: an outline in one view, about an axis in another."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..drawing import ACROSS, Stroke
from ..geometry.arrays import Bools, Floats
from ..geometry.profiles import Circle
from ..geometry.sweeps import Extruded, Revolved, frame_along
from ..ink import Ink
from ..stroke_index import along
from .candidates import Candidate, Evidence, box_along, profile_of
from .hubs import Hub, hubs_of
from .meridians import meridian_of, run_on, turned

_SHARES = np.array([0.13, 0.31, 0.52, 0.69, 0.87])  # where an outline is looked for
_COMPASS = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])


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
                yield from _revolved(evidence, hubs[hub], ink, index)


def _revolved(evidence: Evidence, hub: Hub, ink: Ink, index: int) -> Iterator[Candidate]:
    stroke, ends = ink.strokes[index], slice(2 * index, 2 * index + 2)
    if (meridian := meridian_of(hub, ink, stroke)) is None:
        return
    corners = turned(hub, ink, stroke, ink.ends[0][ends][~ink.smooth[ends]])
    quadrants, plain = _accepted(evidence, hub, meridian, np.abs(corners[:, 0]))
    if quadrants.any():
        whole = run_on(hub, meridian, corners, ink.reach, freely=bool(evidence.unexplained))
        yield from surface_about(hub, whole, quadrants, stroke if plain else None)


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
    if whole and meridian.kind == "line" and evidence.unexplained:
        # Flats cut a nut's chamfer into curves, and across them no outline can be drawn.
        middle = hub.centre + _COMPASS * points[2, 0]
        size = evidence.drawing.size[list(ACROSS[hub.axis])]
        expected &= (np.abs(middle - size / 2) <= size / 2 + reach).all(1) | drawn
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
