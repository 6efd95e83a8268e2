"""Cones, spheres, tori and revolved splines: an outline in one view, about an axis in another.

A meridian is that outline in (radius, height). Its pattern is the rims and outlines it shows.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .....geometry.arrays import Bools, following
from .....geometry.probes import FIVE_PLACES
from .....geometry.profiles import Circle
from .....geometry.sweeps import Extruded, Revolved, frame_along
from .....model.clock import Work
from .....model.drawing import ACROSS
from .....model.stroke import Stroke
from .....strokes.buckets import along_each
from .....strokes.index import StrokeIndex
from ..candidates import ProposedSurface, ProposerInput, box_along, profile_of
from .axes import COMPASS, RevolutionAxis, axes_of_revolution, unseen_axes
from .meridians import meridian_of, run_on, turned
from .patterns import OutlinePattern, outlines_drawn, pattern_of

_Patterns = dict[
    tuple[object, ...], OutlinePattern
]  # by meridian: a surface has up to four outlines


def outlines_about_arcs(evidence: ProposerInput) -> Iterator[ProposedSurface]:
    """Revolve each stroke about each axis, where enough of that surface's pattern is drawn."""
    for axis in range(3):
        strokes = [(lookup, s) for lookup, s in evidence.slanted() if lookup.view.axis != axis]
        turning_axes = axes_of_revolution(evidence, axis) if strokes else []
        turning_axes += unseen_axes(evidence, axis, turning_axes) if len(strokes) > 3 else []
        if not turning_axes:
            continue
        known: list[_Patterns] = [{} for _ in turning_axes]
        likelies = _likely(evidence, turning_axes, strokes)
        for (lookup, index), likely in zip(strokes, likelies, strict=True):
            evidence.clock.tick(Work.PROPOSAL)
            for k in np.flatnonzero(likely):
                yield from _revolved(evidence, turning_axes[k], lookup, index, known[k])


def _revolved(
    evidence: ProposerInput,
    turning_axis: RevolutionAxis,
    lookup: StrokeIndex,
    index: int,
    known: _Patterns,
) -> Iterator[ProposedSurface]:
    stroke, ends = lookup.strokes[index], slice(2 * index, 2 * index + 2)
    if (meridian := meridian_of(turning_axis, lookup, stroke)) is None:
        return
    corners = turned(turning_axis, lookup, stroke, lookup.ends[0][ends][~lookup.smooth[ends]])
    radii, points = np.abs(corners[:, 0]), meridian.points
    measures = (*sorted(points[[0, -1]].tolist()), *meridian.bounds.tolist(), sorted(radii))
    key = (meridian.kind, *(round(x / lookup.reach) for row in measures for x in row))
    if (pattern := known.get(key := (*key, round(stroke.length / lookup.reach)))) is None:
        pattern = known[key] = pattern_of(evidence, turning_axis, meridian, radii)
    if (pattern.sound or evidence.repairing) and pattern.passes(evidence.settings):
        whole = run_on(turning_axis, meridian, corners, lookup.reach, bool(evidence.unexplained))
        outline = stroke if pattern.plain else None
        yield from surface_about(turning_axis, whole, pattern.quadrants, outline)


def _likely(
    evidence: ProposerInput,
    turning_axes: list[RevolutionAxis],
    strokes: list[tuple[StrokeIndex, int]],
) -> Iterator[Bools]:
    """For each stroke, the axes on whose radius it ends, or about which it is drawn again."""
    axis = turning_axes[0].axis
    owner = np.repeat(np.arange(len(turning_axes)), [len(each.radii) for each in turning_axes])
    radii = np.concatenate([turning_axis.radii for turning_axis in turning_axes])
    centres = np.array([h.centre for h in turning_axes])
    slacks = np.array([h.slack for h in turning_axes])
    reached = np.array([turning_axis.reaches.any(0) for turning_axis in turning_axes])
    for lookup in evidence.showing(axis):
        own = [index for other, index in strokes if other is lookup]
        up = lookup.view.across.index(axis)
        middles = centres[:, ACROSS[axis].index(lookup.view.across[1 - up])]
        shares = np.full(len(own), FIVE_PLACES[1])
        samples = along_each(lookup.strokes, np.array(own, int), shares)[0][:, None]
        distances = np.abs(samples[..., 1 - up] - middles)
        meridians = np.stack(np.broadcast_arrays(distances, samples[..., up]), -1)
        slack = float(lookup.slack[own].max(initial=0))
        drawn, shown = outlines_drawn(
            evidence, axis, np.tile(centres, (len(own), 1)), meridians.reshape(-1, 1, 2), slack
        )
        due = reached & shown
        again = (drawn.reshape(-1, len(turning_axes), 4) | ~due).all(2) & (due.sum(1) >= 2)
        for index, likely in zip(own, again, strict=True):
            stroke = lookup.strokes[index]
            reach = lookup.reach + stroke.slack + slacks
            rims = np.append(stroke.points[[0, -1], 1 - up], stroke.bounds[:, 1 - up])
            on_rim = np.abs(np.abs(rims[:, None] - middles[owner]) - radii).min(0) <= reach[owner]
            likely[owner[on_rim]] = True
            centred = np.abs(stroke.centre[1 - up] - middles) <= reach
            yield likely | centred & (stroke.kind == "arc")


def surface_about(
    turning_axis: RevolutionAxis, meridian: Stroke, quadrants: Bools, outline: Stroke | None = None
) -> Iterator[ProposedSurface]:
    """A meridian revolved through some quadrants. A torus also gets a cylinder to divide cells."""
    if not quadrants.any():
        return
    slack, frame = max(meridian.slack, turning_axis.slack), frame_along(turning_axis.axis)
    (_, low), (radius, high) = meridian.bounds
    corners = turning_axis.centre + radius * (COMPASS + following(COMPASS))[quadrants]
    axis, centre = turning_axis.axis, turning_axis.centre
    box = np.vstack([box_along(axis, np.sort([centre, c], axis=0), low, high) for c in corners])
    heights = [low, high, *meridian.points[[0, -1], 1]]
    if meridian.kind == "arc" and low < meridian.centre[1] < high:
        heights.append(meridian.centre[1])
    stops = (*zip(ACROSS[axis], centre, strict=True), *((axis, h) for h in heights))
    surface = Revolved(profile_of(meridian), frame, turning_axis.centre)
    doubt, blend = 2 * (meridian.kind == "curve"), meridian.radius
    yield ProposedSurface(
        surface, box, slack, stops=stops, doubt=doubt, blend=blend, outline=outline
    )
    if meridian.kind == "arc" and meridian.centre[0] > 0:
        ridge = Extruded(Circle(turning_axis.centre, meridian.centre[0]), frame)
        yield ProposedSurface(ridge, box, slack, separator=True, stops=stops)
