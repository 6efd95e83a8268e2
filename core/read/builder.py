"""Collecting a sheet as a reader walks its file."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import ReadError
from ..geometry.arrays import Floats
from ..model.clock import Clock
from ..model.sheet import HATCHING, Dimension, Label, Leader, Sheet
from ..model.statements import Statement
from ..model.stroke import Stroke
from .display import shown
from .display.items import EDGES, Fill, Hatch, Hint, Item
from .display.regions import Region
from .limits import LARGEST_COORDINATE, LONGEST_TEXT, MOST_PAINTED, MOST_POINTS, check_count
from .styles import Style

STEPS_PER_TURN = 256  # an ellipse's chords then stay within 1e-4 of its major radius
ROUND = 1e-6  # of the radius: an ellipse whose axes differ by less is a circle
GRID_TOLERANCE = 0.01  # of a grid's step: covers the rounding of float32 coordinates
MOST_CHANCE_VALUES = 7  # so few coordinates may lie on a grid by chance


class SheetBuilder:
    """Collects what a file paints, in order. Refuses bad numbers, and files past the limits."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.items: list[Item] = []
        self.set_aside: Counter[str] = Counter()
        self.notes: list[str] = []
        # The state in which the next item is added.
        self.colour = 0
        self.clip: Region | None = None
        self.hint: Hint | None = None
        self.margin = 0.0  # half the pen's width, in the sheet's unit
        self._points = 0

    def add(self, thing: Any, style: Style = "visible", width: float = 0.0) -> None:
        """Add anything that an `Item` can hold."""
        self.clock.tick()
        self.items.append(Item(thing, self.clip, style, width, self.colour, self.hint, self.margin))
        check_count(len(self.items), MOST_PAINTED, "objects")

    def polyline(self, points: Floats, style: Style, width: float = 0.0) -> None:
        """Add a line, or a run of them, through (n, 2) points."""
        check_numbers(points)
        if len(points) > 2:
            points = points[np.r_[True, np.diff(points, axis=0).any(1)]]
        if len(points) > 2:
            self._stroke(Stroke.curve(points), style, width)
        elif len(points) == 2 and points[0].tolist() != points[1].tolist():
            self._stroke(Stroke("line", points), style, width)

    def conic(
        self, frame: Floats, start: float, sweep: float, style: Style, width: float = 0.0
    ) -> None:
        """Add the arc `centre + a cos t + b sin t`, where `frame` is (3, 2): centre, a, b."""
        check_numbers(np.append(frame, (start, sweep)))
        centre, a, b = frame
        radius = math.hypot(*a)
        sense = math.copysign(1.0, a[0] * b[1] - a[1] * b[0])
        if math.hypot(b[0] + sense * a[1], b[1] - sense * a[0]) > ROUND * radius:
            steps = max(24, math.ceil(abs(sweep) / math.tau * STEPS_PER_TURN))
            t = start + np.linspace(0, sweep, steps + 1)[:, None]
            self.polyline(centre + a * np.cos(t) + b * np.sin(t), style, width)
        elif radius and sweep:
            first = math.atan2(a[1], a[0]) + min(sense * start, sense * (start + sweep))
            arc = Stroke.arc(centre, radius, first, min(abs(sweep), math.tau))
            self._stroke(arc, style, width)

    def label(
        self, text: str, point: Floats, height: float, angle: float = 0.0, width: float = 0.0
    ) -> None:
        """Add a piece of text."""
        text = "".join(c if c.isprintable() else " " for c in text[:LONGEST_TEXT]).strip()
        if text and np.isfinite([*point, height, angle, width]).all():
            self.add(Label(text, np.array(point, float), height, angle, width))

    def fill(self, *rings: Floats, even_odd: bool = True, outlined: bool = False) -> None:
        """Add a filled shape, by its (n, 2) rings."""
        for ring in rings:
            check_numbers(ring)
            self._count(ring)
        if rings:
            self.add(Fill(rings, even_odd, outlined))

    def rounding(self, steps: Iterable[float], share: float) -> float:
        """The coarsest grid step on which a `share` of the slanted strokes' ends lie, or 0."""
        strokes = (item.thing for item in self.items if item.is_stroke and item.role in EDGES)
        ends = np.array([stroke.points[[0, -1]] for stroke in strokes]).reshape(-1, 2, 2)
        slanted = np.abs(ends[:, 1] - ends[:, 0]).all(1)
        values = np.unique(ends[slanted] if slanted.any() else ends)
        for step in sorted(steps, reverse=True):
            on_grid = np.abs(values / step - np.round(values / step)) < GRID_TOLERANCE
            if len(values) > MOST_CHANCE_VALUES and on_grid.mean() > share:
                return step
        return 0.0

    def sheet(
        self, unit: str, millimetres: float, to_file: Floats | None = None, rounding: float = 0.0
    ) -> Sheet:
        """The sheet as a viewer would show the items collected so far."""
        set_aside, notes = self.set_aside.copy(), list(self.notes)
        edges: list[Item] = []
        marks: dict[str, list[Stroke]] = {}
        others: dict[type, list[Any]] = defaultdict(list)
        for item in shown(self.items, set_aside, notes, self.clock):
            if not item.is_stroke:
                others[type(item.thing)].append(item.thing)
            elif item.role in EDGES:
                edges.append(item)
            else:
                marks.setdefault(item.role, []).append(item.thing)
                set_aside[item.role] += 1
        check_count(len(edges))
        set_aside.update({"texts": len(others[Label]), HATCHING: len(others[Hatch])})
        return Sheet(
            tuple(replace(e.thing, hidden=True) if e.role == "hidden" else e.thing for e in edges),
            np.array([edge.width for edge in edges], float),
            unit,
            millimetres,
            rounding,
            tuple(others[Label]),
            tuple(others[Dimension]),
            tuple(ring for fill in others[Fill] for ring in fill.rings),
            tuple(hatch.rings for hatch in others[Hatch]),
            {role: tuple(strokes) for role, strokes in marks.items()},
            dict(+set_aside),
            tuple(notes),
            to_file=np.eye(2, 3) if to_file is None else to_file,
            colours=np.array([edge.colour for edge in edges], int),
            leaders=tuple(others[Leader]),
            statements=tuple(others[Statement]),
        )

    def _stroke(self, stroke: Stroke, style: Style, width: float) -> None:
        self._count(stroke.points)
        self.add(stroke, style, width)

    def _count(self, points: Floats) -> None:
        self._points += len(points)
        check_count(self._points, MOST_POINTS, "points on curves")


def check_numbers(values: Floats) -> None:
    """Refuse coordinates that are not numbers, or too large to compute with."""
    if not (np.abs(values) < LARGEST_COORDINATE).all():
        raise ReadError(
            "The drawing has coordinates that are not numbers, or are absurdly large. "
            "Repair it in the program that made it (AUDIT), or export it again."
        )
