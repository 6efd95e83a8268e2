"""Collecting a sheet as a reader walks its file."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable

import numpy as np

from ..errors import ReadError
from ..geometry.arrays import Floats
from ..model.clock import Clock
from ..model.drawing import Stroke
from ..model.sheet import Dimension, Label, Leader, Sheet
from .limits import LARGEST_COORDINATE, MOST_POINTS, check_count
from .styles import Style

STEPS_PER_TURN = 256  # an ellipse's chords then stay within 1e-4 of its major radius
ROUND = 1e-6  # of the radius: two axes that agree this closely are a circle's
ON_GRID = 0.01  # of its step: what float32 leaves of a coordinate that lay on a grid
FEW_VALUES = 7  # so few coordinates may lie on a grid by chance


class SheetBuilder:
    """Collects a sheet, and refuses what is not a number or past the limits."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.strokes: list[Stroke] = []
        self.widths: list[float] = []
        self.labels: list[Label] = []
        self.dimensions: list[Dimension] = []
        self.fills: list[Floats] = []
        self.hatches: list[tuple[Floats, ...]] = []
        self.leaders: list[Leader] = []
        self.marks: dict[str, list[Stroke]] = {}
        self.colour = 0  # of the strokes to come
        self.colours: list[int] = []
        self.set_aside: Counter[str] = Counter()
        self.notes: list[str] = []
        self._points = 0

    def polyline(self, points: Floats, style: Style, width: float = 0.0) -> None:
        """Add a line, or a run of them, through (n, 2) points."""
        check_numbers(points)
        if len(points) > 2:
            points = points[np.r_[True, np.diff(points, axis=0).any(1)]]
        if len(points) > 2:
            self._add(Stroke.curve(points, style == "hidden"), style, width)
        elif len(points) == 2 and points[0].tolist() != points[1].tolist():
            self._add(Stroke("line", points, style == "hidden"), style, width)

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
            arc = Stroke.arc(centre, radius, first, min(abs(sweep), math.tau), style == "hidden")
            self._add(arc, style, width)

    def label(
        self, text: str, point: Floats, height: float, angle: float = 0.0, width: float = 0.0
    ) -> None:
        """Add a piece of text."""
        text = "".join(c if c.isprintable() else " " for c in text[:1000]).strip()
        if text and np.isfinite([*point, height, angle, width]).all():
            self.labels.append(Label(text, np.array(point, float), height, angle, width))
            self.set_aside["texts"] += 1

    def fill(self, outline: Floats) -> None:
        """Add a filled shape."""
        check_numbers(outline)
        self.fills.append(outline)
        self._count(outline)

    def rounding(self, steps: Iterable[float], share: float) -> float:
        """The coarsest grid that holds a share of the ends of slanted and curved strokes, or 0."""
        ends = np.array([stroke.points[[0, -1]] for stroke in self.strokes]).reshape(-1, 2, 2)
        slanted = np.abs(ends[:, 1] - ends[:, 0]).all(1)
        values = np.unique(ends[slanted] if slanted.any() else ends)
        for step in sorted(steps, reverse=True):
            on_grid = np.abs(values / step - np.round(values / step)) < ON_GRID
            if len(values) > FEW_VALUES and on_grid.mean() > share:
                return step
        return 0.0

    def sheet(
        self, unit: str, millimetres: float, to_file: Floats | None = None, rounding: float = 0.0
    ) -> Sheet:
        """Everything collected so far."""
        return Sheet(
            tuple(self.strokes),
            np.array(self.widths, float),
            unit,
            millimetres,
            rounding,
            tuple(self.labels),
            tuple(self.dimensions),
            tuple(self.fills),
            tuple(self.hatches),
            {role: tuple(strokes) for role, strokes in self.marks.items()},
            dict(self.set_aside),
            tuple(self.notes),
            to_file=np.eye(2, 3) if to_file is None else to_file,
            colours=np.array(self.colours, int),
            leaders=tuple(self.leaders),
        )

    def _add(self, stroke: Stroke, style: Style, width: float) -> None:
        self.clock.tick()
        self._count(stroke.points)
        if style not in ("visible", "hidden"):
            self.marks.setdefault(style, []).append(stroke)
            self.set_aside[style] += 1
            return
        self.strokes.append(stroke)
        self.widths.append(width)
        self.colours.append(self.colour)
        check_count(len(self.strokes))

    def _count(self, points: Floats) -> None:
        self._points += len(points)
        check_count(self._points, MOST_POINTS, "points on curves")


def check_numbers(values: Floats) -> None:
    """Refuse coordinates that are not numbers, or too large to reckon with."""
    if not (np.abs(values) < LARGEST_COORDINATE).all():
        raise ReadError(
            "The drawing has coordinates that are not numbers, or are absurdly large. "
            "Repair it in the program that made it (AUDIT), or export it again."
        )
