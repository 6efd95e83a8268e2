"""The lines that stand for a thread beside the wall of a hole or shaft, and are no edges."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...geometry.arrays import Bools, Floats, norm
from ...model.drawing import Drawing, View
from ...model.stroke import Stroke
from ...notation.tokens import tokens_of
from ...strokes.measures import ends_of, offsets_to_nearest, stations
from ..roles.threads import DEPTH, ROUND, THREAD_SWEEP

MOST_HOLES = 300  # of one view, that are searched for threads
BESIDE_WALL = 0.8  # of a thread's line or circle runs beside the wall's


def without_thread_symbols(drawing: Drawing, texts: Iterable[str]) -> Drawing:
    """The drawing without the dashed circles of threads, their side lines and their end lines.

    The sheet's `texts` name the threads, or three quarters of a circle show their size.
    No edge doubles a round wall so closely, unless a view along its axis has a circle for it.
    """
    reach = drawing.tolerances.reach / 2
    named = [token.thread.major / 2 for text in texts for token in tokens_of(text)]
    dashed = (stroke for view in drawing.views for stroke in view.strokes if stroke.hidden)
    drawn = [s.radius for s in dashed if THREAD_SWEEP[0] < s.sweep < THREAD_SWEEP[1]]
    majors = np.unique(named + drawn)
    views = [_without_thread_circles(view, majors, reach) for view in drawing.views]
    for axis in range(3):
        end_on = [stroke for view in views if view.axis == axis for stroke in view.strokes]
        rows = [(*s.centre, s.radius) for s in end_on if s.sweep > THREAD_SWEEP[1]]
        circles = np.unique(np.reshape(rows, (-1, 3)).round(4), axis=0)[:MOST_HOLES]
        for number, view in enumerate(views if len(circles) else ()):
            if view.axis != axis:
                along = view.across.index(axis)
                shared = int(view.across[1 - along] > view.axis)
                edges = stations(end_on)[shared]
                for place, radius in np.unique(circles[:, [shared, 2]], axis=0):
                    view = _without_side_lines(view, along, place, radius, edges, reach)
                views[number] = view
    removed = drawing.stroke_count - sum(len(view.strokes) for view in views)
    counted = {"thread lines": removed} if removed > 0 else {}
    return replace(drawing, views=tuple(views), set_aside=counted)


def _without_thread_circles(view: View, majors: Floats, reach: float) -> View:
    """A view without the dashed or broken circles round its holes that have a thread's radius."""
    rows = [(*s.centre, s.radius) for s in view.strokes if s.sweep > math.pi][:MOST_HOLES]
    circles = np.reshape(rows, (-1, 3))
    hole, major = np.nonzero(_is_thread(majors / circles[:, 2:], both=False))
    centres, radii = circles[hole, None, :2], majors[major, None]
    room = np.minimum(reach + 2 * ROUND * radii, (radii - circles[hole, 2:]) / 2)

    def is_symbol(stroke: Stroke) -> bool:
        if not stroke.hidden and (stroke.kind == "line" or stroke.sweep == math.tau):
            return False
        on = np.abs(norm(stroke.points - centres) - radii) < room
        return bool((on.mean(1) > BESIDE_WALL).any()) and (stroke.hidden or stroke.sweep > math.pi)

    kept = (stroke for stroke in view.strokes if not is_symbol(stroke))
    return replace(view, strokes=tuple(kept)) if len(hole) else view


def _is_thread(ratios: Floats, both: bool) -> Bools:
    """Which radii, over a wall's, may be a thread's: outside it, or for `both` inside too."""
    logs = np.log(np.maximum(ratios, 1e-9))
    logs = np.abs(logs) if both else logs
    return (logs > ROUND) & (logs < math.log(DEPTH))


def _without_side_lines(
    view: View, along: int, place: float, radius: float, edges: Floats, reach: float
) -> View:
    """A side view without the thread of one wall. Other views have `edges` across its axis."""
    lines = [stroke for stroke in view.strokes if stroke.kind == "line"]
    ends, dashed = ends_of(lines), np.array([line.hidden for line in lines], bool)
    offsets, spans = np.sort(ends[..., 1 - along] - place), np.sort(ends[..., along])
    parallel = np.ptp(offsets, axis=1) < reach
    walls = np.flatnonzero(parallel & (np.abs(np.abs(offsets[:, 0]) - radius) < 2 * reach))
    if not len(walls):
        return view
    beside = np.ptp(spans[:, None].clip(spans[walls, :1], spans[walls, 1:]), axis=2)
    beside = beside * (offsets[:, :1] * offsets[walls, 0] > 0)
    doubling = (
        parallel
        & dashed
        & ~np.isin(np.arange(len(lines)), walls)
        & (beside.sum(1) > BESIDE_WALL * np.ptp(spans, axis=1))
    )
    doubling &= _is_thread(np.abs(offsets[:, 0]) / radius, both=not dashed[walls].any())
    twins = offsets_to_nearest(-offsets[:, 0], np.sort(offsets[doubling, 0]))
    mirrored = np.abs(twins) < 2 * reach
    unexplained = np.abs(offsets_to_nearest(offsets + place, edges)) > reach / 4
    # One of a pair may be in line with some edge by chance.
    unpaired = np.sort(np.abs(offsets[doubling & unexplained.all(1), 0]))
    gone = (
        doubling
        & mirrored
        & (np.abs(offsets_to_nearest(np.abs(offsets[:, 0]), unpaired)) < 2 * reach)
    )
    # The line that ends a thread overhangs the wall on both sides, and meets no edge there.
    ending = (np.ptp(spans, axis=1) < reach) & (np.abs(offsets.sum(1)) < reach) & unexplained.any(1)
    ending &= _is_thread(offsets[:, 1] / radius, both=False)
    changed: dict[Stroke, Stroke | None] = {lines[k]: None for k in np.flatnonzero(gone)}
    for k in np.flatnonzero(ending):
        low, high = (spans[walls] - spans[k, 0]).T
        others = ends[~gone & (np.arange(len(ends)) != k)].reshape(-1, 1, 2)
        if (np.abs(others - ends[k]).max(2) < reach / 2).any():
            continue
        if ((low < -reach) & (high > reach)).any():
            changed[lines[k]] = None
        elif ((low < reach) & (high > -reach)).any():  # it is the hole's floor too
            floor = np.c_[spans[k], (place - radius, place + radius)][:, :: 1 - 2 * along]
            changed[lines[k]] = Stroke.line(floor[0], floor[1], lines[k].hidden)
    kept = filter(None, (changed.get(stroke, stroke) for stroke in view.strokes))
    return replace(view, strokes=tuple(kept)) if changed else view
