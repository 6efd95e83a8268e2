"""Holes that a callout counts, but of which a view draws only some (ISO 128-3, ISO 15786).

The others are drawn in, where centre marks, a pitch circle or equal spacing put them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ...geometry.arrays import Bools, Floats
from ...model.drawing import View
from ...model.facts import Leader
from ...model.stroke import Stroke
from ...notation.callouts import CORE, Callout, parse_callout, read_callout
from ...notation.lengths import read_length
from ...strokes.fitting import FEW_POINTS, fit_circle
from ...strokes.maps import moved
from ...strokes.measures import box_around, boxes_of, inside, shapes_of

MOST_MARKS = 2000  # centre lines that are crossed with one another


@dataclass(frozen=True, eq=False)
class Marked:
    """A view with its centre lines and other thin lines, in the same coordinates."""

    view: View
    marks: Sequence[Stroke]
    reach: float  # within which two points are one
    unit: float  # mm in one unit of the figures

    @cached_property
    def circles(self) -> list[Stroke]:
        """The arcs that are more than half of a circle."""
        return [stroke for stroke in self.view.strokes if stroke.sweep > 1.1 * math.pi]

    @cached_property
    def box(self) -> Floats:
        """(2, 2) around the view."""
        return box_around(boxes_of(self.view.strokes))

    @cached_property
    def crossings(self) -> tuple[Floats, Bools]:
        """(n, 2) where thin lines cross within the view, and which of those are centre marks."""
        shapes = shapes_of(self.marks[:MOST_MARKS])
        a, b = shapely.STRtree(shapes).query(shapes, "crosses") if len(shapes) else ([], [])
        crossed = shapely.intersection(shapes[a], shapes[b])
        points, pair = shapely.get_coordinates(crossed, return_index=True)
        middles = shapely.line_interpolate_point(shapes, 0.5, normalized=True)
        centred = shapely.dwithin(middles[a][pair], shapely.points(points), self.reach)
        centred &= shapely.dwithin(middles[b][pair], shapely.points(points), self.reach)
        within = inside(points, self.box)
        return points[within], centred[within]

    def about(self, centre: Floats) -> list[Stroke]:
        """The circles about a point."""
        return [each for each in self.circles if math.dist(each.centre, centre) < self.reach]


def with_counted_holes(marked: Sequence[Marked]) -> tuple[list[View], int]:
    """The views with the holes that their callouts count, and how many holes were added."""
    views, added = [each.view for each in marked], 0
    for number, each in enumerate(marked):
        for leader in each.view.facts.leaders:
            each = replace(each, view=views[number])
            if circles := _called_circles(each, leader):
                views[number] = replace(each.view, strokes=(*each.view.strokes, *circles))
                each, added = replace(each, view=views[number]), added + 1
            if found := _missing(each, leader, views):
                views = [_with_copies(view, each, *found) for view in views]
                added += len(found[1])
    return views, added


def _called_circles(marked: Marked, leader: Leader) -> list[Stroke]:
    """The circles of a hole that is shown only as a centre mark, to which its callout points."""
    steps = parse_callout(leader.text, (), marked.unit).steps
    if not steps or not (steps[0].depth or steps[0].through):
        return []
    points, centred = marked.crossings
    marks = points[centred & (np.linalg.norm(points - leader.tip, axis=1) < marked.reach)]
    gaps = (np.linalg.norm(s.points - leader.tip, axis=1).min() for s in marked.view.strokes)
    if not len(marks) or marked.about(marks[0]) or min(gaps) < steps[-1].diameter / 2:
        return []
    return [Stroke.arc(marks[0], step.diameter / 2) for step in steps]


def _missing(
    marked: Marked, leader: Leader, views: Sequence[View]
) -> tuple[list[Stroke], Floats] | None:
    """The circles of the hole that a leader points at, and the (n, 2) centres of undrawn ones."""
    reach = marked.reach
    gaps = [abs(math.dist(each.centre, leader.tip) - each.radius) for each in marked.circles]
    if not gaps:
        return None
    pointed = marked.circles[int(np.argmin(gaps))]
    centre, circles = np.array(pointed.centre), marked.about(np.array(pointed.centre))
    callout = read_callout(leader.text, [2 * each.radius for each in circles], marked.unit)
    if not callout or math.dist(centre, leader.tip) > pointed.radius / CORE[0] + reach:
        return None
    bore = min(each.radius for each in circles)

    def centres(view: View) -> Floats:
        alike = (s for s in view.strokes if s.sweep > math.pi and abs(s.radius - bore) < reach / 2)
        return _distinct(np.reshape([stroke.centre for stroke in alike], (-1, 2)), reach)

    shown = {view.axis: len(centres(view)) for view in sorted(views, key=lambda v: len(centres(v)))}
    on_both_sides = callout.both and callout.count <= 2 * shown[marked.view.axis]
    if callout.count <= sum(shown.values()) or on_both_sides:
        return None
    drawn = centres(marked.view)
    for places, said in _arrangements(marked, callout, centre, drawn):
        new = places[~_among(places, drawn, reach)]
        vacant = not any(marked.about(place) for place in new) and inside(new, marked.box).all()
        shown_by_marks = _among(new, marked.crossings[0], 2 * reach).all()
        if vacant and len(new) + len(drawn) == callout.count and (said or shown_by_marks):
            widest = callout.steps[-1].diameter / 2 + reach
            return [each for each in circles if each.radius < max(widest, 1.4 * bore)], new
    return None


def _arrangements(
    marked: Marked, callout: Callout, first: Floats, drawn: Floats
) -> Iterator[tuple[Floats, bool]]:
    """Each possible set of (n, 2) hole centres, with whether the text states that pattern."""
    count, reach = callout.count, marked.reach
    arcs = [fit_circle(s.points) for s in marked.marks if len(s.points) > FEW_POINTS]
    middles = [
        middle for middle, radius, _ in arcs if abs(math.dist(middle, first) - radius) < reach
    ]
    stated = callout.pitch_circle / 2
    on_stated = (c for c in marked.circles if abs(math.dist(c.centre, first) - stated) < reach)
    middles += [np.array(each.centre) for each in on_stated if stated]
    turns = np.exp(1j * math.tau * np.arange(count) / count)
    for middle in middles:
        # The centre of the part's own circles is surer than that of a short dash.
        middle = next((np.array(each.centre) for each in marked.about(middle)), middle)
        spokes = complex(*(first - middle)) * turns
        yield middle + np.c_[spokes.real, spokes.imag], callout.spaced or bool(stated)
    if len(drawn) > 1:
        start, end = drawn[np.lexsort(drawn.round(3).T)][[0, -1]]
        pitch = math.dist(start, end) / (count - 1)
        lengths = (read_length(each.text, True) for each in marked.view.facts.dimensions)
        pitches = [callout.pitch, *(each.pitch * marked.unit for each in lengths if each)]
        said = callout.spaced or any(abs(each - pitch) < reach for each in pitches)
        yield np.linspace(start, end, count), said
    if callout.pitch:
        steps = callout.pitch * np.arange(count)[:, None]
        rows = [first + steps * way for way in (*np.eye(2), *-np.eye(2))]
        rows = [row for row in rows if inside(row, marked.box).all()]
        yield from ((row, len(rows) == 1) for row in rows)
    points, centred = marked.crossings
    vacant = [point for point in _distinct(points[centred], reach) if not marked.about(point)]
    yield np.reshape(vacant, (-1, 2)), False


def _among(points: Floats, others: Floats, reach: float) -> Bools:
    """Which of the (n, 2) points are near any of the (m, 2) others."""
    return (np.linalg.norm(points[:, None] - others, axis=2) < reach).any(1)


def _distinct(points: Floats, reach: float) -> Floats:
    near = np.linalg.norm(points[:, None] - points, axis=2) < reach
    return points[~np.tril(near, -1).any(1)]


def _with_copies(view: View, marked: Marked, circles: list[Stroke], centres: Floats) -> View:
    """A view with the lines that it has of one hole repeated at other centres."""
    source, reach = marked.view, marked.reach
    centre, radius = np.array(circles[0].centre), max(each.radius for each in circles)
    if view.axis == source.axis:
        own, shifts = replace(marked, view=view).about(centre), centres - centre
        own = [each for each in own if each.radius < radius + reach]
    else:
        shared = 3 - view.axis - source.axis
        k, across = view.across.index(shared), source.across.index(shared)
        radii = np.array([0.0, *(each.radius for each in circles)])
        hidden = (stroke for stroke in view.strokes if stroke.hidden and stroke.kind == "line")
        offsets = ((s, np.abs(s.points[:, k, None] - centre[across])) for s in hidden)
        own = [s for s, offset in offsets if (np.abs(offset - radii).min(1) < reach).all()]
        shifts = _distinct(np.outer(centres[:, across] - centre[across], np.eye(2)[k]), reach)
    copies = (moved(stroke, np.c_[np.eye(2), shift]) for shift in shifts for stroke in own)
    return replace(view, strokes=(*view.strokes, *copies))
