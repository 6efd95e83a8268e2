"""Cones, spheres, tori and revolved splines: an outline in one view, about an axis in another."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..drawing import ACROSS, Stroke
from ..geometry.arrays import Bools
from ..geometry.profiles import Circle
from ..geometry.sweeps import Extruded, Revolved, frame_along
from ..ink import Ink
from ..stroke_index import along
from .candidates import Candidate, Evidence, box_along, profile_of
from .hubs import COMPASS, Hub, hubs_of
from .meridians import meridian_of, run_on, turned
from .patterns import SHARES, outlines_drawn, pattern_of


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
    pattern = pattern_of(evidence, hub, meridian, np.abs(corners[:, 0]))
    if (pattern.sound or evidence.repairing) and pattern.passes(evidence.settings):
        whole = run_on(hub, meridian, corners, ink.reach, freely=bool(evidence.unexplained))
        yield from surface_about(hub, whole, pattern.quadrants, stroke if pattern.plain else None)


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
        samples = np.reshape([along(ink.strokes[s], SHARES[1:2])[0] for s in own], (-1, 1, 2))
        meridians = np.stack(
            np.broadcast_arrays(np.abs(samples[..., 1 - up] - middles), samples[..., up]), -1
        )
        slack = float(ink.slack[own].max(initial=0))
        drawn, shown = outlines_drawn(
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


def surface_about(
    hub: Hub, meridian: Stroke, quadrants: Bools, outline: Stroke | None = None
) -> Iterator[Candidate]:
    """A stroke in (radius, height) revolved through some quadrants, and its separator."""
    if not quadrants.any():
        return
    slack, frame = max(meridian.slack, hub.slack), frame_along(hub.axis)
    (_, low), (radius, high) = meridian.bounds
    corners = hub.centre + radius * (COMPASS + np.roll(COMPASS, -1, axis=0))[quadrants]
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
