"""Gather the unexplained pieces of strokes into whole lines."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...geometry.arrays import groups, norm
from ...model.drawing import View
from ...model.stroke import Stroke
from .faults import Fault, Part
from .segments import Segments
from .spans import Spans, lengths_of


def whole_parts(pieces: Segments, wrong: Spans, suspect: Spans, reach: float) -> list[Part]:
    """The runs of `suspect` pieces that contain a surely `wrong` one."""
    if not len(wrong):
        return []
    lengths = lengths_of(pieces.ends)
    after = np.cumsum(lengths)
    places = np.stack([after - lengths, after], axis=1)[..., None]  # along all the strokes
    suspect = suspect | wrong
    found = []
    for owner, members in groups(pieces.owners[wrong.segments]):
        first, last = np.searchsorted(pieces.owners, [owner, owner + 1])
        start, length = places[first, 0, 0], after[last - 1] - places[first, 0, 0]
        seeds, runs = (
            Spans.union(*(spans.cut(places)[..., 0].T - start))
            for spans in (wrong[members], suspect[pieces.owners[suspect.segments] == owner])
        )
        stroke = pieces.strokes[owner]
        runs = runs.bridged(reach).touching(seeds)
        shares = [
            (0.0 if low < reach else low / length, 1.0 if length - high < reach else high / length)
            for low, high in runs
        ]
        closed = stroke.kind == "arc" and math.isclose(stroke.sweep, math.tau)
        if closed and len(shares) > 1 and shares[0][0] == 0 and shares[-1][1] == 1:
            shares = [*shares[1:-1], (shares[-1][0], 1 + shares[0][1])]
        found += [Part(owner, low, high) for low, high in shares]
    return found


def sound_strokes(view: View, faults: Iterable[Fault]) -> list[Stroke]:
    """A view's strokes without the parts that are extra or in the wrong style."""
    cuts: dict[int, list[tuple[float, float]]] = {}
    for fault in faults:
        if fault.view == view.name and fault.part:
            index, low, high = fault.part
            cuts.setdefault(index, []).extend([(low, high), (low - 1, high - 1)])
    found = [stroke for index, stroke in enumerate(view.strokes) if index not in cuts]
    for index, shares in cuts.items():
        left = Spans.whole(np.arange(1)) - Spans.union(*np.transpose(shares))
        found += [part_of(view.strokes[index], low, high) for low, high in left]
    return found


def part_of(stroke: Stroke, low: float, high: float) -> Stroke:
    """The part of a stroke between two shares of its length."""
    if (low, high) == (0, 1):
        return stroke
    if stroke.kind == "arc":
        start, sweep = stroke.start + low * stroke.sweep, (high - low) * stroke.sweep
        return Stroke.arc(stroke.centre, stroke.radius, start, sweep, stroke.hidden, stroke.slack)
    along = np.r_[0, np.cumsum(norm(np.diff(stroke.points, axis=0)))]
    along /= along[-1]
    stops = np.r_[low, along[(along > low) & (along < high)], high]
    points = np.stack([np.interp(stops, along, x) for x in stroke.points.T], 1)
    return replace(stroke, points=points)
