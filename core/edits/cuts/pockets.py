"""Propose pockets, slots and steps: a region of one view, cut to a level that another draws.

A band is a narrow face that may be a chamfer or a fillet.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, product

import numpy as np
import shapely
from manifold3d import CrossSection, OpType

from ...compare.pixels import PIXELS, Mismatch
from ...evidence.tracing import TracedView
from ...geometry.arrays import Floats, groups
from ...geometry.profiles import left_of
from ...geometry.regions import (
    as_region,
    as_section,
    edges_of,
    filled,
    offset,
    polygons_in,
    wide_parts,
)
from ...model.facts import Assumption
from ...part.cutters import Cutter, Proposal
from ...part.forms import extruded
from ...part.workpiece import Workpiece
from .blends import blend_sizes
from .faces import (
    band_size,
    band_width,
    bands_of,
    equal_faces,
    hidden_faces,
    is_round,
    is_wall_like,
    mirrored_voids,
    open_faces,
    without_pins,
)

RANK = 2
_MOST_LEVELS = 3  # that one region is tried with
_LEAST_FLOOR_DRAWN = 0.12  # of a region's width
_MOST_TRIED_SINGLY = 6  # of a set of equal regions
_LEAST_UNEXPLAINED = (0.03, 0.2)  # of a region's border: usually, and if hidden or a last resort
_ENOUGH_UNEXPLAINED = 30  # pixels, however long the border: a keyway is little of its bore
_LARGE_AREA = 0.02  # of the outline's: such neighbours with one floor are also tried as one
_THICKEST_PLATE = 0.2  # of its width
_LEAST_ISLAND_GIRTH = 0.3  # of its height
_DOUBTFUL_CAUTION = 2.5  # `Cutter.caution` if hidden or a last resort
_THROUGH, _DRAWN, _SEEN, _GUESS, _LAST_RESORT = 2, 4, 6, 16, 15  # values of `Cutter.price`


@dataclass(frozen=True, eq=False)
class Pocket:
    """Regions of one view that are taken to be cut alike."""

    mismatch: Mismatch
    view: TracedView
    regions: Sequence[shapely.Polygon]
    hidden: bool = False  # they lie behind material
    boss: bool = False  # the cut takes everything around them
    last: bool = False  # nothing else has explained them, so a guess is better than none
    mirrored: bool = False  # a half section shows one half of them

    floor: float | None = None  # the level, if the solid has it in part of the region already
    by_walls: bool = False  # their border may be explained, but not their walls in the side views

    def feature(self) -> Proposal:
        if self.by_walls:
            return Proposal(self.cutters, list(self._walls_in_side_views()), RANK)
        regions, diagonal = shapely.MultiPolygon(self.regions), self.view.tracing.drawing.diagonal
        least = _LEAST_UNEXPLAINED[self.last or self.hidden] * regions.length / diagonal * PIXELS
        shown = [(self.view, edges_of(regions))]
        return Proposal(self.cutters, shown, RANK, least=min(least, _ENOUGH_UNEXPLAINED))

    def _walls_in_side_views(self) -> Iterator[tuple[TracedView, Floats]]:
        """The lines on which side views would have the first region's outermost walls."""
        view, tracing = self.view.view, self.view.tracing
        for side in tracing.beside(view.axis):
            k = side.view.across.index(view.axis)
            ends = np.empty((2, 2, 2))
            places = self.regions[0].bounds[view.across.index(side.view.across[1 - k]) :: 2]
            ends[..., k], ends[..., 1 - k] = (0, tracing.drawing.size[view.axis]), np.c_[places,]
            yield side, ends

    @cached_property
    def levels(self) -> list[float]:
        """The levels at which side views draw a floor or a wall's end, the best drawn first."""
        tracing, view = self.view.tracing, self.view.view
        same, rows = tracing.same, [(0.0, 0.0)]
        for side in tracing.beside(view.axis):
            shared = 3 - view.axis - side.view.axis
            floors, walls = side.square_to(view.axis), side.square_to(shared)
            spans = shapely.bounds(self.regions[:8])[:, view.across.index(shared) :: 2]
            for low, high in spans:
                covered = np.ptp(floors[:, 1:].clip(low, high), axis=1) / (high - low)
                fitting = (np.abs(floors[:, 1:] - (low, high)) < 2 * same).sum(1)
                rows += zip(floors[:, 0], (covered + fitting / 2) / len(spans))
                own = walls[(np.abs(walls[:, :1] - (low, high)) < same).any(1), 1:]
                rows += [(end, 0.2 / len(spans)) for end in own.ravel()]
        levels, weights = np.array(sorted(row for row in rows if row[1] > 0) or rows).T
        found = [
            (weights[own].sum(), levels[own[weights[own].argmax()]])
            for _, own in groups(np.cumsum(np.diff(levels, prepend=0) > same / 2))
        ]
        top = tracing.drawing.size[view.axis]
        inner = [
            (w, level) for w, level in found if same < level < top - same and w > _LEAST_FLOOR_DRAWN
        ]
        # The edge of a blend runs all along a part, and is seldom a floor.
        sizes = np.array([np.inf, *(size for size, _ in blend_sizes(tracing, view.axis))])
        if not self.last:
            inner = [e for e in inner if np.abs(sizes - min(e[1], top - e[1])).min() > same]
        inner.sort(
            key=lambda e: -e[0] / (1 + 2 * (np.abs(sizes - min(e[1], top - e[1])).min() < same))
        )
        best = [float(level) for _, level in inner[:_MOST_LEVELS]]
        cut = self._sectioned_floor()
        return cut + [level for level in best if all(abs(level - c) > same / 2 for c in cut)]

    def _sectioned_floor(self) -> list[float]:
        """The level, if any, at which another section cuts most of a floor of a region."""
        tracing, view = self.view.tracing, self.view.view
        boxes, same = shapely.bounds(self.regions).reshape(-1, 2, 2), tracing.same
        rows: list[tuple[float, float]] = []
        for side, box in product(tracing.beside(view.axis), boxes):
            depth, k = side.view.across.index(view.axis), view.across.index(side.view.axis)
            if any(box[0, k] < cut.level < box[1, k] for cut in side.view.cuts):
                edges = side.hatch_walls
                outward = -left_of(edges[:, 1] - edges[:, 0])[:, depth] * view.side
                flat = np.ptp(edges[..., depth], axis=1) < same / 2
                edges = edges[flat & (self.hidden | (outward > 0))]  # a floor faces its viewer
                covered = np.ptp(edges[..., 1 - depth].clip(*box[:, 1 - k]), axis=1)
                rows += zip(covered.tolist(), edges[:, 0, depth].tolist())
        top = tracing.drawing.size[view.axis]
        inner = [row for row in rows if row[0] > same and same < row[1] < top - same]
        return [max(inner)[1]] if inner else []

    def cutters(self, piece: Workpiece) -> Iterator[Cutter]:
        tracing, view = self.view.tracing, self.view.view
        beyond = tracing.tolerances.overshoot
        ends = (-beyond, tracing.drawing.size[view.axis] + beyond)
        far, near = ends[:: view.side]
        if self.floor is not None:
            yield from self._cut((np.clip(self.floor, *ends), near), _DRAWN, piece)
            return
        inner = self._inner
        plane = view.cuts[0].level if self.mirrored else self.view.cut_at(inner)
        spans = [(level, far if self.hidden else near) for level in self.levels]
        if self.hidden or plane is not None:
            least = tracing.tolerances.dash
            spans += [(a, b) for a in self.levels for b in self.levels if a + least < b]
        if plane is not None:
            spans += [(level, far) for level in self.levels]
        band = self.regions[0] in bands_of(tracing)[self.view]
        if not self.boss and not band and not (self.by_walls and is_round(self.regions[0])):
            yield from self._cut(ends, _THROUGH + _GUESS * self._is_relief, piece)
            if not self.hidden and self._is_closed and (walls := self._walls(piece)):
                assumed = self._assumed(False, "through the first wall")
                for cutter in self._cut((walls[0], near), _DRAWN + _THROUGH, piece):
                    yield replace(cutter, assumptions=assumed, blind_in=None)
        for order, span in enumerate(spans):
            yield from self._cut(span, _DRAWN + order / 2, piece)
        if self.hidden or self.boss or plane is not None:
            return
        for low, high in piece.material(view.axis, inner)[:: -view.side][:1]:
            thick, top = high - low, high if view.side > 0 else low
            for depth in self.mismatch.floors(self.view, self._edges, top, thick):
                yield from self._cut((top - view.side * depth, near), _SEEN, piece)
            if self.last and self._is_closed:
                wall = _wall(self.view, self.regions[0])
                depth = thick - wall if 0 < wall < thick / 4 else thick / 3
                drawn = [abs(top - level) for level in self.levels if low < level < high]
                depth = drawn[0] if drawn and not wall else depth
                yield from self._cut(
                    (top - view.side * depth, near), _GUESS, piece, f"{depth:.3g} deep"
                )

    def _walls(self, piece: Workpiece) -> list[float]:
        """A level just behind each wall under the first region, except the last wall."""
        view = self.view.view
        ends = piece.material(view.axis, self._inner).ravel()[:: -view.side]
        beyond = self.view.tracing.tolerances.overshoot
        gaps = ends[1:-1].reshape(-1, 2)
        return [back - view.side * min(beyond, abs(front - back) / 2) for back, front in gaps]

    @cached_property
    def _inner(self) -> Floats:
        """(2,) a point within the first region."""
        return shapely.get_coordinates(self.regions[0].point_on_surface())[0]

    @cached_property
    def _is_relief(self) -> bool:
        """Whether the regions lie among several inner faces, and so seldom go through."""
        if self.hidden or not self._is_closed or self._is_alone or self.view.tracing.drawing.form:
            return False
        faces = np.array(self.view.faces, object)
        beside = faces[shapely.dwithin(faces, self.regions[0], self.view.tracing.same)]
        bands = bands_of(self.view.tracing)[self.view]
        return sum(face not in bands for face in beside) > 2

    @cached_property
    def _is_unconfirmed(self) -> bool:
        """Whether the regions are traced dashes, of which no other view could show the walls."""
        tracing, own = self.view.tracing, self.view.view
        others = (each for each in tracing.views if each is not self.view)
        shown = any(v.shows_hidden or v.view.cuts or v.view.axis == own.axis for v in others)
        return self.hidden and tracing.drawing.is_traced and not shown

    @cached_property
    def _band(self) -> float:
        return band_width(self.regions[0], self.view)

    @cached_property
    def _deepest(self) -> float:
        """The greatest depth. A narrow face along others is a ledge, not a deep slit."""
        region = self.regions[0]
        width = 2 * region.area / region.length
        narrow = width < self.view.tracing.tolerances.dash and not self.boss
        return 4 * width if narrow and is_wall_like(region, self.view) else np.inf

    @cached_property
    def _is_banded(self) -> bool:
        """Whether the first region may well be a top face within its chamfer."""
        rim, same = self.regions[0].exterior, self.view.tracing.same
        probes = shapely.line_interpolate_point(rim, np.linspace(0, 1, 12), normalized=True)
        bands = shapely.STRtree(bands_of(self.view.tracing)[self.view])
        near = bands.query(probes, "dwithin", same / 4)
        return len(set(near[0])) > 8 and not band_size(self.regions[0], self.view.tracing)

    @cached_property
    def _is_closed(self) -> bool:
        """Whether the first region is clear of the outline, and wider than an edge."""
        region, same = self.regions[0], self.view.tracing.same
        clear = region.distance(self.view.outline.boundary) > same / 2
        return bool(clear and 2 * region.area / region.length > 4 * same)

    def _cut(
        self, span: tuple[float, float], price: float, piece: Workpiece, guess: str = ""
    ) -> Iterator[Cutter]:
        tracing, view = self.view.tracing, self.view.view
        low, high = sorted(span)
        top = tracing.drawing.size[view.axis]
        through = low < 0 and high > top
        if min(high, top) - max(low, 0) > self._deepest or not len(self._edges):
            return
        doubtful = self.last or self.hidden or self.by_walls or self.floor is not None
        caution = _DOUBTFUL_CAUTION if doubtful else 1.0
        mended, harm = self.mismatch.forecast(self.view, self._edges, (low, high))
        if mended < caution * harm + price:
            return
        levels = np.linspace(max(low, 0) + tracing.same, min(high, top) - tracing.same, 3).tolist()
        # The band of a chamfer goes with the face that it borders, but a wall stays.
        bands = [self._band] if self._band and not through and not self.hidden else []
        last = 0.0
        for width in [*bands, tracing.same / 2]:
            cleared, closed = self._cleared(levels, width, piece)
            cleared = _without_rods(cleared, min(high, top) - max(low, 0))
            if abs(cleared.area - last) < tracing.same * cleared.length / 20:
                continue
            last, role = cleared.area, "pocket" if closed and not through else "cut"
            assumed = self._assumed(through, guess)
            size = tracing.drawing.size  # a window is likely only in a plate
            walls = np.ptp(piece.material(view.axis, self._inner), axis=1) if assumed else 0
            thick = np.max(walls, initial=0) > _THICKEST_PLATE * size[view.across].min()
            needs_other_view = closed
            if through:
                needs_other_view = not self.last and (self._is_relief or self._is_banded)
            unsure = not guess and self.floor is None
            yield Cutter(
                tuple(extruded(cleared, view.axis, (low, high), role, tracing)),
                tracing.tolerances.grid,
                (price + _LAST_RESORT * self.last) * len(self.regions) ** 0.5,
                assumed,
                bool(guess or (assumed and thick) or self._is_unconfirmed),
                blind_in=self.view if unsure and (self.hidden or needs_other_view) else None,
                caution=caution,
            )

    def _assumed(self, through: bool, guess: str) -> tuple[Assumption, ...]:
        tracing, view, count = self.view.tracing, self.view.view, len(self.regions)
        shown = any(
            v.shows_hidden or v.view.cuts or (v.view.axis, v.view.side) == (view.axis, -view.side)
            for v in tracing.views
        )
        if not guess and (not through or shown or not self._is_closed or tracing.drawing.form):
            return ()
        width, height = np.ptp(np.reshape(self.regions[0].bounds, (2, 2)), axis=0)
        what = f"{count} pocket{'s' * (count > 1)} {width:.3g} × {height:.3g}"
        places = tuple(region.point_on_surface().coords[0] for region in self.regions)
        return (Assumption(f"{what}: taken as {guess or 'through'}", view.name, places),)

    @cached_property
    def _section(self) -> CrossSection:
        own = CrossSection.batch_boolean(list(map(as_section, self.regions)), OpType.Add)
        return as_section(self.view.outline) - own if self.boss else own

    @cached_property
    def _edges(self) -> Floats:
        return edges_of(as_region(self._section))

    def _cleared(
        self, levels: list[float], width: float, piece: Workpiece
    ) -> tuple[shapely.Geometry, bool]:
        """The area to cut, and whether it is closed in.

        That is the regions, extended into the air beside them and through walls thinner than
        `width`.
        """
        tracing, axis, own = self.view.tracing, self.view.view.axis, self._section
        if self._is_closed and not self.boss and not self.regions[0].interiors and self._is_alone:
            return shapely.MultiPolygon(self.regions), True
        reach = max(tracing.tolerances.overshoot, 1.5 * width)
        around = np.reshape(own.bounds(), (2, 2)) + np.array([[-3], [3]]) * reach
        near = CrossSection.square(np.ptp(around, axis=0)).translate(around[0])
        rest = wide_parts((piece.section(axis, *levels) ^ near) - own, width)
        parts = wide_parts(offset(own, reach) - rest, tracing.same / 2).decompose()
        found = CrossSection.batch_boolean([p for p in parts if (p ^ own).area()], OpType.Add)
        holes = (_filled(found) - found).decompose()
        islands = [hole for hole in holes if (hole ^ rest).area() < tracing.same**2]
        beyond = found - _filled(piece.section(axis, *levels))
        found = CrossSection.batch_boolean([found, *islands], OpType.Add)
        return as_region(found), beyond.area() < tracing.same**2

    @cached_property
    def _is_alone(self) -> bool:
        """Whether the first region is a hole in one other face, with nothing else beside it."""
        faces = np.array(self.view.faces, object)
        return bool(shapely.dwithin(faces, self.regions[0], self.view.tracing.same).sum() <= 2)


def _without_rods(region: shapely.Geometry, depth: float) -> shapely.Geometry:
    """A pocket without the islands that would be too slender: they are holes in its floor."""
    parts = []
    for part in polygons_in(region):
        stout = [ring for ring in part.interiors if ring.length > _LEAST_ISLAND_GIRTH * depth]
        parts.append(shapely.Polygon(part.exterior, stout))
    return shapely.union_all(parts)


def _filled(section: CrossSection) -> CrossSection:
    rings = [part.to_polygons()[0] for part in section.decompose() if not part.is_empty()]
    return CrossSection(rings) if rings else CrossSection()


def _wall(view: TracedView, region: shapely.Polygon) -> float:
    """The thickness of the walls round a region that fills most of its view; else 0."""
    return region.distance(view.outline.boundary) if region.area > view.outline.area / 2 else 0.0


def pockets(mismatch: Mismatch, _: Workpiece) -> Iterator[Proposal]:
    """Propose the faces of each view, and the loops of its hidden lines."""
    tracing = mismatch.tracing
    for view in tracing.views if tracing.drawing.form != "turned" else ():
        if not view.view.cuts:
            yield from _pockets_in(mismatch, view)


def cavities(mismatch: Mismatch, _: Workpiece) -> Iterator[Proposal]:
    """Propose what half sections show to be hollow."""
    tracing = mismatch.tracing
    for view in tracing.views if tracing.drawing.form != "turned" else ():
        for alike in equal_faces(mirrored_voids(view)):
            yield Pocket(mismatch, view, alike, mirrored=True).feature()


def _pockets_in(mismatch: Mismatch, view: TracedView, last: bool = False) -> Iterator[Proposal]:
    bands = bands_of(view.tracing)[view]
    faces = [without_pins(face, view) for face in open_faces(view) if face not in bands]
    for alike in equal_faces(faces):
        if not is_round(alike[0]) or last:
            yield Pocket(mismatch, view, alike, last=last).feature()
        if alike[0].interiors:
            whole = [filled(face) for face in alike]
            if whole[0].area < 0.98 * view.outline.area:
                yield Pocket(mismatch, view, whole, last=last).feature()
    large = [f for f in faces if f.area > _LARGE_AREA * view.outline.area and not is_round(f)]
    paired = [] if last else large[:_MOST_TRIED_SINGLY]
    floors = [(face, Pocket(mismatch, view, [face]).levels[:1]) for face in paired]
    for (one, level), (other, its) in combinations(floors, 2):
        if level and level == its and (both := one | other).geom_type == "Polygon":
            yield Pocket(mismatch, view, [both]).feature()
    for alike in equal_faces(hidden_faces(view)) if not last else ():
        yield Pocket(mismatch, view, alike, hidden=True).feature()


def last_pockets(mismatch: Mismatch, _: Workpiece) -> Iterator[Proposal]:
    """Propose all faces again: narrow and round ones too, singly, and as bosses."""
    tracing = mismatch.tracing
    for view in tracing.views if tracing.drawing.form != "turned" else ():
        yield from _pockets_in(mismatch, view, last=True)
        bands = bands_of(tracing)[view]
        for alike in equal_faces(open_faces(view)):
            if alike[0] in bands:
                yield Pocket(mismatch, view, alike, last=True).feature()
                continue
            if 1 < len(alike) <= _MOST_TRIED_SINGLY:
                yield from (Pocket(mismatch, view, [face], last=True).feature() for face in alike)
            yield Pocket(
                mismatch, view, [filled(face) for face in alike], boss=True, last=True
            ).feature()
