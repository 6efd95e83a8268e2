"""The views as the regions, circles and straight lines that cutters are made from."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, wraps
from itertools import compress
from typing import Any, TypeVar

import numpy as np
import shapely

from ..geometry.arrays import Floats
from ..geometry.regions import (
    as_region,
    as_section,
    edges_of,
    faces_of,
    filled,
    grown,
    offset,
    polygons_in,
    region_in,
)
from ..geometry.sweeps import stations
from ..model.drawing import Drawing, View
from ..model.stroke import Stroke
from ..model.tolerances import Tolerances
from ..strokes.fitting import FEW_POINTS, arc_over, fit_circle
from ..strokes.measures import lengths_of, segments_of, shapes_of
from .roles.threads import ROUND

_T = TypeVar("_T")

_LEAST_DASHED_RATIO = 0.06  # dashed over solid length, for a view to have hidden lines
_LOST_PIECE = 0.15  # of the diagonal: the longest that is bridged in a traced outline
_KEPT_TRACINGS = 4  # as many as a sheet has readings


@dataclass(frozen=True, eq=False)
class Tracing:
    """A drawing with its traced views, and a cache of what is derived from them."""

    drawing: Drawing
    blind: dict[float, float] = field(default_factory=dict)  # the depths of holes, by diameter
    memo: dict[Any, Any] = field(default_factory=dict)

    @cached_property
    def tolerances(self) -> Tolerances:
        """The tolerances for meshes, which ignore the drawing's own error."""
        return Tolerances.of(self.drawing.size)

    @cached_property
    def same(self) -> float:
        """The distance within which two drawn coordinates are equal."""
        drawing = self.drawing
        return min(drawing.tolerances.reach, drawing.size.min() / 20 + drawing.tolerance)

    @cached_property
    def views(self) -> list[TracedView]:
        """The traced views, in the drawing's order."""
        return [TracedView(view, self) for view in self.drawing.views]

    def along(self, axis: int) -> list[TracedView]:
        """The views that look along an axis."""
        return [each for each in self.views if each.view.axis == axis]

    def beside(self, axis: int) -> list[TracedView]:
        """The views that show an axis."""
        return [each for each in self.views if each.view.axis != axis]


@lru_cache(_KEPT_TRACINGS)
def tracing_of(drawing: Drawing) -> Tracing:
    """A drawing's tracing, which its starts and its comparisons share."""
    return Tracing(drawing)


def per_drawing(find: Callable[[Tracing], _T]) -> Callable[[Tracing], _T]:
    """Cache a function's result for each tracing."""

    @wraps(find)
    def remembered(tracing: Tracing) -> _T:
        if find not in tracing.memo:
            tracing.memo[find] = find(tracing)
        return tracing.memo[find]

    return remembered


@dataclass(frozen=True, eq=False)
class TracedView:
    """One view, with its faces, outline, arcs and lines."""

    view: View
    tracing: Tracing

    @cached_property
    def visible(self) -> list[Stroke]:
        """Its solid strokes."""
        return [stroke for stroke in self.view.strokes if not stroke.hidden]

    @cached_property
    def hidden(self) -> list[Stroke]:
        """Its dashed strokes."""
        return [stroke for stroke in self.view.strokes if stroke.hidden]

    @cached_property
    def shows_hidden(self) -> bool:
        """Whether it was drawn with hidden lines."""
        hidden, blot = self.hidden, self.tracing.drawing.blot
        if blot and hidden:  # a blurred edge may be traced a second time, as dashes
            ink = shapely.geometrycollections(shapes_of(self.visible))
            middles = shapely.line_interpolate_point(shapes_of(hidden), 0.5, normalized=True)
            hidden = [*compress(hidden, ~shapely.dwithin(ink, middles, blot))]
        dashed, solid = lengths_of(hidden).sum(), lengths_of(self.visible).sum()
        return bool(dashed > _LEAST_DASHED_RATIO * solid)

    @cached_property
    def arcs(self) -> list[Stroke]:
        """Its arcs, and its curves that are nearly arcs."""
        found = [stroke for stroke in self.view.strokes if stroke.kind == "arc"]
        for stroke in self.view.strokes:
            if stroke.kind == "curve" and len(stroke.points) > FEW_POINTS:
                centre, radius, error = fit_circle(stroke.points)
                if error < min(ROUND * radius, self.tracing.same) and stroke.length > radius:
                    found.append(arc_over(stroke.points, centre, radius, stroke.hidden, error))
        return found

    @cached_property
    def circles(self) -> Floats:
        """(n, 3) the centre and radius of each true arc."""
        rows = [(*s.centre, s.radius) for s in self.view.strokes if s.kind == "arc"]
        return np.unique(np.reshape(rows, (-1, 3)), axis=0)

    def lines(self, hidden: bool | None = None) -> Floats:
        """(n, 2, 2) the straight pieces of its strokes, or of those in one style."""
        return np.concatenate([self._lines[k] for k in ((0, 1) if hidden is None else (hidden,))])

    @cached_property
    def _lines(self) -> list[Floats]:
        styles = ([s for s in each if s.kind != "arc"] for each in (self.visible, self.hidden))
        return [segments_of(strokes, self.tracing.same / 10) for strokes in styles]

    @cached_property
    def segments(self) -> list[Floats]:
        """(n, 2, 2) the straight pieces and the chords of short arcs: solid ones, and dashed."""
        arcs = [s for s in self.view.strokes if s.kind == "arc" and s.sweep < 2]
        chord = self.tracing.tolerances.chord
        chords = (segments_of([s for s in arcs if s.hidden == k], chord) for k in (False, True))
        return [np.vstack(both) for both in zip(self._lines, chords)]

    @cached_property
    def tree(self) -> shapely.STRtree:
        """The segments of all its strokes, for finding those near a point."""
        return shapely.STRtree(shapely.linestrings(segments_of(self.view.strokes)))

    def square_to(self, axis: int, hidden: bool | None = None) -> Floats:
        """(n, 3) place, start and end of the lines that stand square to one of the part's axes."""
        k, lines = self.view.across.index(axis), self.lines(hidden)
        spans = np.abs(lines[:, 1] - lines[:, 0])
        lines = lines[(spans[:, k] < self.tracing.same / 2) & (spans[:, k] < spans[:, 1 - k] / 20)]
        return np.c_[lines[..., k].mean(1), np.sort(lines[..., 1 - k], axis=1)]

    def chain(self, stroke: Stroke) -> Floats:
        """(n, 2) a stroke's polyline. An arc gets the vertices of a cylinder on its circle."""
        if stroke.kind != "arc":
            return stroke.points
        count = self.tracing.tolerances.segments(stroke.radius)
        angles = stations(count, stroke.start, stroke.sweep)
        if stroke.sweep > math.tau - 1e-9:
            angles = stations(count, 0, math.tau)
        return stroke.centre + stroke.radius * np.c_[np.cos(angles), np.sin(angles)]

    def faces_between(
        self, strokes: Sequence[Stroke], more: Sequence[Floats] = ()
    ) -> list[shapely.Polygon]:
        """The regions between some strokes and further (n, 2) polylines."""
        tolerances, chains = self.tracing.tolerances, [*map(self.chain, strokes), *more]
        touch = min(self.tracing.drawing.tolerances.rough / 1.5, self.tracing.same / 2)
        return faces_of(chains, touch, tolerances.dash)

    @cached_property
    def faces(self) -> list[shapely.Polygon]:
        """The regions between its solid strokes."""
        return self.faces_between(self.visible)

    @cached_property
    def outline(self) -> shapely.Polygon:
        """What its strokes enclose, with gaps closed; failing that, their convex hull."""
        drawn = shapely.MultiLineString([stroke.points for stroke in self.view.strokes])
        lines = shapely.get_parts(drawn)
        middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
        for region, gap in self._enclosed(lines):
            if parts := polygons_in(region):
                found = max(parts, key=lambda part: part.area)
                loose = lines[~shapely.dwithin(found, middles, self.tracing.same + gap)]
                if shapely.length(loose).sum() < 0.08 * drawn.length:
                    return found
        hull = drawn.convex_hull
        size = self.tracing.drawing.size[self.view.across]
        return hull if hull.area else shapely.box(0, 0, *size)

    def _enclosed(self, lines: Floats) -> Iterator[tuple[shapely.Geometry, float]]:
        """What its `lines` enclose, ever more loosely, each time with how far they were moved."""
        diagonal = self.tracing.drawing.diagonal

        def blotted(gap: float) -> tuple[shapely.Geometry, float]:
            blot = shapely.buffer(lines, gap, cap_style="square", join_style="mitre")
            return grown(grown(filled(shapely.union_all(blot)), -1.5 * gap), gap / 2), gap

        yield filled(shapely.union_all(self.faces)), 0.0
        yield blotted(2e-3 * diagonal)
        if self.tracing.drawing.is_traced:  # a piece may be lost, or taken for a hidden line
            chains, touch = [*map(self.chain, self.view.strokes)], self.tracing.same / 2
            yield filled(shapely.union_all(faces_of(chains, touch, _LOST_PIECE * diagonal))), 0.0
        yield blotted(2e-2 * diagonal)

    @cached_property
    def rim(self) -> Floats:
        """(n, 2, 2) the edges of its outline."""
        return edges_of(self.outline)

    @cached_property
    def margin(self) -> shapely.Geometry:
        """A strip inside its outline, up to the next line. That is surely no window."""
        width, faces = self.tracing.tolerances.detail, self.faces
        rim = self.outline.boundary.buffer(self.tracing.same / 4, 1)
        shared = shapely.length(shapely.intersection(shapely.boundary(faces), rim))
        along = as_section(shapely.MultiPolygon([*compress(faces, shared > width)]))
        return as_region(along - offset(as_section(self.outline), -width))

    @cached_property
    def hatched(self) -> shapely.Geometry:
        """The hatched region of a section."""
        return region_in(self.view.facts.hatching)

    @cached_property
    def hatch_walls(self) -> Floats:
        """(n, 2, 2) the edges of the hatched region, which lies on their left."""
        return edges_of(self.hatched.simplify(self.tracing.tolerances.chord))

    @cached_property
    def halved(self) -> int | None:
        """For a half section, which of its two coordinates is cut at the middle."""
        cuts, middle = self.view.cuts, self.tracing.drawing.size[self.view.across] / 2
        if len(cuts) != 1 or np.isfinite(cuts[0].window).sum() != 1:
            return None
        at_middle = (np.abs(cuts[0].window - middle) < self.tracing.same).any(0)
        return int(at_middle.argmax()) if at_middle.any() else None

    def cut_at(self, point: Floats) -> float | None:
        """The level at which a section cuts a (2,) point of its view; None if it does not."""
        within = (
            c for c in self.view.cuts if ((c.window[0] <= point) & (point <= c.window[1])).all()
        )
        return next((cut.level for cut in within), None)
