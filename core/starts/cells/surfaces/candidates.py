"""What a proposer of surfaces reads (`ProposerInput`) and what it gives (`ProposedSurface`)."""

from __future__ import annotations

import bisect
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ....geometry.arrays import Floats
from ....geometry.profiles import Circle, Line, Profile, Spline
from ....geometry.sweeps import Surface
from ....model.clock import Clock
from ....model.drawing import ACROSS, Drawing
from ....model.stroke import Stroke
from ....model.tolerances import APART
from ....settings import Settings
from ....strokes.buckets import along
from ....strokes.index import StrokeIndex

# Points in general position, in a cube about the part. Two surfaces are one if each of these lies
# equally far from both. Within a thin part they could not tell one side of it from the other.
_LANDMARKS = np.array([[13, 29, 91], [83, 7, 37], [41, 97, 19], [67, 61, 79], [3, 53, 1]]) / 100
_SPLINE_POINTS = 48


@dataclass(frozen=True, eq=False)
class ProposedSurface:
    """A surface that may carry faces of the part, and where."""

    surface: Surface
    boxes: Floats  # (k, 2, 3) lowest and highest corners
    slack: float = 0.0  # how far it may lie from the true surface
    separator: bool = False  # never a face: it only divides cells
    # (axis, coordinate) of the axis planes that must divide the cells around it
    stops: tuple[tuple[int, float], ...] = ()
    lone: bool = False  # it is the cylinder of a circle that touches nothing, and needs no stops
    doubt: int = 0  # 0 if the drawing shows it; higher, the more it is guessed
    blend: float = 0.0  # its radius, if it may round an edge
    source: Stroke | None = None  # the stroke that shows it edge-on
    outline: Stroke | None = None  # a stroke that is clearly its silhouette, and no other face

    @property
    def bounds(self) -> Floats:
        """(2, 3) lowest and highest corner of all its boxes."""
        return np.array([self.boxes[:, 0].min(0), self.boxes[:, 1].max(0)])

    @property
    def width(self) -> float:
        """The median side of its first box. The longest side may just span the part."""
        return float(np.median(np.ptp(self.boxes[0], axis=0)))


@dataclass(frozen=True, eq=False)
class Guess:
    """A stroke that a view along an axis may have lost, or would show if it were there."""

    axis: int
    stroke: Stroke
    # For a circle, whether the other views show it reaching east, north, west and south.
    reaches: tuple[bool, ...] | None = None
    depth: tuple[float, float] | None = None  # if its surface is known to stay within a range
    doubt: int = 1


@dataclass(frozen=True, eq=False)
class ProposerInput:
    """All that a proposer may look at."""

    drawing: Drawing
    lookups: tuple[StrokeIndex, ...]  # one for each view
    settings: Settings
    clock: Clock
    # These three hold (view, stroke).
    derived: frozenset[tuple[int, int]] = frozenset()  # edges of other surfaces, proposing none
    unexplained: frozenset[tuple[int, int]] = frozenset()  # by an earlier attempt
    fitted: frozenset[tuple[int, int]] = frozenset()  # a close fit to these was already tried
    # (view, u, v) of the edges that the earlier attempt's solid has and the drawing lacks
    undrawn_edges: tuple[tuple[int, float, float], ...] = ()
    tried: bool = False  # an attempt has failed, so surfaces that no line confirms are proposed too
    repairing: bool = False  # lines may be missing, so that part of a pattern is enough
    guesses: tuple[Guess, ...] = ()

    def showing(self, axis: int) -> list[StrokeIndex]:
        """The views that show an axis in their plane."""
        return [lookup for lookup in self.lookups if lookup.view.axis != axis]

    @property
    def only_lines(self) -> bool:
        """Whether no view has an arc or a curve."""
        return all(lookup.straight.all() for lookup in self.lookups)

    def undrawn_in(self, view: int) -> Floats:
        """(n, 2) the places of the `undrawn_edges` in one view."""
        return np.reshape([edge[1:] for edge in self.undrawn_edges if edge[0] == view], (-1, 2))

    def levels(self, axis: int) -> Floats:
        """The distinct coordinates on an axis at which lines are drawn, ascending."""
        drawn = [lookup.lines_across(axis)[:, 0] for lookup in self.showing(axis)]
        levels = np.sort(np.concatenate([[], *drawn]))
        return levels[np.diff(levels, prepend=-np.inf) > self.lookups[0].reach]

    def slanted(self) -> Iterator[tuple[StrokeIndex, int]]:
        """Each stroke that is neither derived nor parallel to an axis, as (its view, its index)."""
        for v, lookup in enumerate(self.lookups):
            for s in np.flatnonzero(lookup.runs_along < 0).tolist():
                if (v, s) not in self.derived:
                    yield lookup, s

    def share_drawn(self, points: Floats, slack: float = 0.0) -> Floats:
        """For (..., n, 3) points along edges, the share drawn in each view: (..., views)."""
        shares = [i.drawn(points[..., i.view.across], slack).mean(-1) for i in self.lookups]
        return np.stack(shares, axis=-1)


def box_along(axis: int, bounds: Floats, low: float, high: float) -> Floats:
    """(1, 2, 3) box from a view's (2, 2) rectangle and a range of depth."""
    box = np.empty((2, 3))
    box[:, ACROSS[axis]] = bounds
    box[:, axis] = low, high
    return box[None]


def profile_of(stroke: Stroke) -> Profile:
    """The unbounded curve that a stroke lies on."""
    if stroke.kind == "line":
        return Line.through(*stroke.points)
    if stroke.kind == "arc":
        return Circle(np.array(stroke.centre), stroke.radius)
    return Spline(along(stroke, np.linspace(0, 1, _SPLINE_POINTS))[0])


def distinct(
    candidates: Iterable[ProposedSurface], drawing: Drawing
) -> tuple[ProposedSurface, ...]:
    """One candidate for each geometric surface, with the boxes and stops of all its proposals."""
    landmarks = drawing.size / 2 + (_LANDMARKS - 0.5) * drawing.size.max()
    kept: list[ProposedSurface] = []
    known: list[tuple[float, int, Floats]] = []  # sorted by the first distance
    for new in sorted(candidates, key=lambda c: (c.slack, c.separator, c.doubt)):
        distances = np.abs(new.surface.distance(landmarks))
        reach = APART * drawing.tolerance + new.slack
        first = bisect.bisect_left(known, (distances[0] - reach,))
        last = bisect.bisect_left(known, (distances[0] + reach,))
        twins = [i for _, i, other in known[first:last] if np.abs(other - distances).max() <= reach]
        if not twins:
            bisect.insort(known, (float(distances[0]), len(kept), distances))
            kept.append(new)
            continue
        old = kept[twins[0]]
        inside = (new.boxes[:, None] - old.boxes) * [[1], [-1]] >= -drawing.tolerance
        kept[twins[0]] = replace(
            old,
            boxes=np.vstack([old.boxes, new.boxes[~inside.all((2, 3)).any(1)]]),
            separator=old.separator and new.separator,
            stops=tuple(dict.fromkeys(old.stops + new.stops)),
            lone=old.lone and new.lone,
            blend=max(old.blend, new.blend),
            doubt=new.doubt if old.separator else old.doubt,
        )
    return tuple(kept)
