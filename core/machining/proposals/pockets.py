"""Pockets, slots and steps: a region of one view, cut to a level that another view draws."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ...geometry.arrays import groups
from ...geometry.strokes.regions import filled, grown, opened, polygons_in, rings_of
from ...model.facts import Assumption
from ..forms import extruded
from ..tracing import TracedView, Tracing, per_drawing
from ..workpiece import Cutter, Feature, Workpiece
from .axes import axes_of
from .blends import blend_sizes

RANK = 2
_MOST_LEVELS = 3  # that one region is tried with
_LEAST_EVIDENCE = 0.12  # of a region's width: how much of its floor must be drawn
_MOST_REGIONS = 150  # in one view, the largest first
_FEW = 6  # equal regions, that are also tried one by one
_ALIKE = 0.01  # of their area and their perimeter
_BAND = 1.25  # times a blend's size: the widest face that may be that blend
_THROUGH, _DRAWN, _GUESS = 2, 4, 16  # what each way must gain, in pixels


@dataclass(frozen=True, eq=False)
class _Pocket:
    """Regions of one view that are taken to be cut alike."""

    view: TracedView
    regions: Sequence[shapely.Polygon]
    hidden: bool = False  # they lie behind material
    boss: bool = False  # it is all that lies round them that is cut
    last: bool = False  # nothing else has explained them, so a guess is better than none

    def feature(self) -> Feature:
        rings = [ring for region in self.regions for ring in rings_of(region)]
        edges = np.vstack([np.stack([ring, np.roll(ring, -1, 0)], 1) for ring in rings])
        return Feature(self.cutters, [(self.view, edges)], RANK)

    @cached_property
    def levels(self) -> list[float]:
        """Those at which side views draw a floor, or the end of a wall; the best drawn first."""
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
            (w, level) for w, level in found if same < level < top - same and w > _LEAST_EVIDENCE
        ]
        # The edge of a blend runs all along a part, and is seldom a floor.
        sizes = np.array([np.inf, *(size for size, _ in blend_sizes(tracing))])
        if not self.last:
            inner = [e for e in inner if np.abs(sizes - min(e[1], top - e[1])).min() > same]
        inner.sort(
            key=lambda e: -e[0] / (1 + 2 * (np.abs(sizes - min(e[1], top - e[1])).min() < same))
        )
        return [float(level) for _, level in inner[:_MOST_LEVELS]]

    def cutters(self, piece: Workpiece) -> Iterator[Cutter]:
        tracing, view = self.view.tracing, self.view.view
        beyond = tracing.scale.overshoot
        ends = (-beyond, tracing.drawing.size[view.axis] + beyond)
        far, near = ends[:: view.side]
        plane = self.view.cut_at(shapely.get_coordinates(self.regions[0].point_on_surface())[0])
        spans = [(level, far if self.hidden else near) for level in self.levels]
        if self.hidden or plane is not None:
            spans += [(a, b) for a in self.levels for b in self.levels if a < b]
        if plane is not None:
            spans += [(level, far) for level in self.levels]
        if not self.boss and (self.last or not self._is_banded):
            yield from self._cut(ends, _THROUGH, piece)
        for order, span in enumerate(spans):
            yield from self._cut(span, _DRAWN + order / 2, piece)
        if self.last and not (self.hidden or self.boss) and plane is None and self._is_closed:
            material = piece.material(
                view.axis, shapely.get_coordinates(self.regions[0].point_on_surface())[0]
            )
            for low, high in material[:: -view.side][:1]:
                thick = high - low
                wall = _wall(self.view, self.regions[0])
                depth = thick - wall if 0 < wall < thick / 4 else thick / 2
                floor = high - depth if view.side > 0 else low + depth
                yield from self._cut((floor, near), _GUESS, piece, f"{depth:.3g} deep")

    @cached_property
    def _is_banded(self) -> bool:
        """Whether the first region may well be a top face within its chamfer."""
        rim, same = self.regions[0].exterior, self.view.tracing.same
        probes = shapely.line_interpolate_point(rim, np.linspace(0, 1, 12), normalized=True)
        near = shapely.STRtree(_bands(self.view.tracing)[self.view]).query(
            probes, "dwithin", same / 4
        )
        return len(set(near[0])) > 8 and not _is_band(self.regions[0], self.view.tracing)

    @cached_property
    def _is_closed(self) -> bool:
        """Whether they lie within the outline, and are wide enough to be more than an edge."""
        region, same = self.regions[0], self.view.tracing.same
        return bool(
            region.distance(self.view.outline.boundary) > same / 2
            and 2 * region.area / region.length > 4 * same
        )

    def _cut(
        self, span: tuple[float, float], price: float, piece: Workpiece, guess: str = ""
    ) -> Iterator[Cutter]:
        tracing, view = self.view.tracing, self.view.view
        low, high = sorted(span)
        top = tracing.drawing.size[view.axis]
        through = low < 0 and high > top
        regions = (
            [self.view.outline - shapely.union_all(self.regions)] if self.boss else self.regions
        )
        levels = np.interp((0.02, 0.5, 0.98), (0, 1), (max(low, 0), min(high, top))).tolist()
        widths, areas = [tracing.same / 2, *_band_width(tracing)[self.view]], list[float]()
        for width in widths:
            cleared = shapely.union_all([self._cleared(r, levels, width, piece) for r in regions])
            if areas and abs(cleared.area - areas[0]) < width * cleared.length / 50:
                continue
            areas.append(cleared.area)
            closed = not self.hidden and not self._opens(cleared, levels[1], piece)
            role = "cut" if through or not closed else "pocket"
            found = extruded(cleared, view.axis, (low, high), role, tracing)
            yield Cutter(
                tuple(found),
                tracing.scale.grid,
                price + (width != widths[0]),
                self._assumed(through, guess),
                bool(guess),
                blind_in=self.view if closed and not through and not guess else None,
            )

    def _opens(self, cleared: shapely.Geometry, level: float, piece: Workpiece) -> bool:
        """Whether a cut leaves the part by a side."""
        if self.boss or not self.view.outline.contains(cleared):
            return True
        grew = filled(cleared).area > 1.001 * sum(filled(region).area for region in self.regions)
        return grew and not filled(piece.section(self.view.view.axis, [level])).contains(cleared)

    def _assumed(self, through: bool, guess: str) -> tuple[Assumption, ...]:
        tracing, view, count = self.view.tracing, self.view.view, len(self.regions)
        shown = any(
            other.shows_hidden
            or other.view.cuts
            or other.view.side != view.side
            and other.view.axis == view.axis
            for other in tracing.views
        )
        if not guess and (not through or shown or not self._is_closed or tracing.drawing.form):
            return ()
        width, height = np.ptp(np.reshape(self.regions[0].bounds, (2, 2)), axis=0)
        what = f"{count} pocket{'s' * (count > 1)} {width:.3g} × {height:.3g}"
        places = tuple(region.point_on_surface().coords[0] for region in self.regions)
        return (Assumption(f"{what}: taken as {guess or 'through'}", view.name, places),)

    def _cleared(
        self, region: shapely.Geometry, levels: list[float], width: float, piece: Workpiece
    ) -> shapely.Geometry:
        """A region, led on into the air beside it and through walls narrower than a width."""
        tracing = self.view.tracing
        if (
            self._is_closed
            and width < tracing.same
            and not self.boss
            and not region.interiors
            and self._is_alone
        ):
            return region
        reach = max(tracing.scale.overshoot, 1.5 * width)
        box = np.reshape(region.bounds, (2, 2)) + [[-3 * reach], [3 * reach]]
        rest = opened(piece.section(self.view.view.axis, levels, box) - region, width)
        parts = polygons_in(opened(grown(region, reach) - rest, tracing.same / 20))
        found = shapely.union_all([part for part in parts if (part & region).area > 0])
        islands = polygons_in(filled(found) - found)
        return shapely.union_all(
            [found, *(part for part in islands if not (part & rest).area > tracing.same**2)]
        )

    @cached_property
    def _is_alone(self) -> bool:
        """Whether the first region is a hole in one other face, with nothing else beside it."""
        faces = np.array(self.view.faces, object)
        return bool(shapely.dwithin(faces, self.regions[0], self.view.tracing.same).sum() <= 2)


def _wall(view: TracedView, region: shapely.Polygon) -> float:
    """The thickness of the walls round a region that fills most of its view; else 0."""
    return region.distance(view.outline.boundary) if region.area > view.outline.area / 2 else 0.0


def _is_band(face: shapely.Polygon, tracing: Tracing) -> float:
    """The size of the smallest blend that a face may be, or 0."""
    for size in sorted(size for size, _ in blend_sizes(tracing)):
        if face.area < _BAND * size * face.length / 2 and grown(face, -0.6 * _BAND * size).is_empty:
            return size
    return 0.0


@per_drawing
def _bands(tracing: Tracing) -> dict[TracedView, list[shapely.Polygon]]:
    """For each view, the faces that may be blends."""
    return {
        v: [f for f in v.faces if _is_band(f, tracing) and _wall_like(f, v)] for v in tracing.views
    }


@per_drawing
def _band_width(tracing: Tracing) -> dict[TracedView, list[float]]:
    """For each view, the width of the faces on its outline that may be blends, if there are any."""
    found = {}
    for view in tracing.views:
        rim = [f for f in _bands(tracing)[view] if f.length > view.outline.length / 20]
        sizes = [size for face in rim if (size := _is_band(face, tracing))]
        found[view] = [_BAND * float(np.max(sizes))] if sizes else []
    return found


def _alike(faces: Sequence[shapely.Polygon]) -> list[list[shapely.Polygon]]:
    found: list[list[shapely.Polygon]] = []
    measures = np.empty((0, 2))
    for face in sorted(faces, key=lambda face: -face.area):
        own = np.log([face.area, face.length])
        if len(twins := np.flatnonzero((np.abs(measures - own) < _ALIKE).all(1))):
            found[twins[0]].append(face)
        elif len(found) < _MOST_REGIONS:
            found.append([face])
            measures = np.vstack([measures, own])
    return found


def _is_round(face: shapely.Polygon) -> bool:
    return bool(face.length**2 < 1.012 * 4 * np.pi * face.area)


def _open_faces(view: TracedView) -> list[shapely.Polygon]:
    """Its faces that are not hatched, and are more than specks."""
    faces = [f for f in view.faces if 2 * f.area > view.tracing.same / 2 * f.length]
    return [face for face in faces if not view.hatched.contains(face.point_on_surface())]


def pockets(tracing: Tracing, _: Workpiece) -> Iterator[Feature]:
    """The faces of each view, what lies round them, and the loops of its hidden lines."""
    for view in tracing.views if tracing.drawing.form != "turned" else ():
        if not view.view.cuts:
            yield from _pockets_in(view)


def _pockets_in(view: TracedView, last: bool = False) -> Iterator[Feature]:
    bands = _bands(view.tracing)[view]
    faces = [_without_pins(face, view) for face in _open_faces(view) if face not in bands]
    for alike in _alike(faces):
        if not _is_round(alike[0]) or last:
            yield _Pocket(view, alike, last=last).feature()
        if alike[0].interiors:
            whole = [filled(face) for face in alike]
            if whole[0].area < 0.98 * view.outline.area:
                yield _Pocket(view, whole, last=last).feature()
    for alike in _alike(_hidden_faces(view)) if not last else ():
        if not _is_round(alike[0]):
            yield _Pocket(view, alike, hidden=True).feature()


def _without_pins(face: shapely.Polygon, view: TracedView) -> shapely.Polygon:
    """A face that runs over its small circles, which are holes unless a side view shows a pin."""
    pins = [a.centre for a in axes_of(view.tracing) if a.axis == view.view.axis and a.outer]
    rings = [shapely.Polygon(ring) for ring in face.interiors]
    kept = [
        r
        for r in rings
        if not _is_round(r) or shapely.contains_xy(r, *np.reshape(pins, (-1, 2)).T).any()
    ]
    return shapely.Polygon(face.exterior, [ring.exterior for ring in kept])


def _wall_like(face: shapely.Polygon, view: TracedView) -> bool:
    """Whether a narrow face lies along others, and is no slot in the middle of one."""
    faces = np.array(view.faces, object)
    return bool(
        face.interiors
        or shapely.dwithin(faces, face, view.tracing.same / 4).sum() > 2
        or face.distance(view.outline.boundary) < view.tracing.same
    )


def _hidden_faces(view: TracedView) -> list[shapely.Polygon]:
    if not view.shows_hidden:
        return []
    rim = shapely.get_coordinates(view.outline.exterior)
    found = [*view.faces_between(view.hidden), *view.faces_between(view.hidden, [rim])]
    found += [filled(face) for face in found if face.interiors]
    found = [
        f for f in found if f.area < 0.95 * view.outline.area and not _is_band(f, view.tracing)
    ]
    distinct = {
        (*np.round(np.array(f.bounds) / view.tracing.same), round(np.log(f.area), 2)): f
        for f in found
    }
    return list(distinct.values())


def last_pockets(tracing: Tracing, _: Workpiece) -> Iterator[Feature]:
    """All faces again: also the narrow and round ones, and each alone, and what lies round it."""
    for view in tracing.views if tracing.drawing.form != "turned" else ():
        yield from _pockets_in(view, last=True)
        bands = _bands(tracing)[view]
        for alike in _alike(_open_faces(view)):
            if alike[0] in bands:
                yield _Pocket(view, alike).feature()
                continue
            if 1 < len(alike) <= _FEW:
                yield from (_Pocket(view, [face], last=True).feature() for face in alike)
            yield _Pocket(view, [filled(face) for face in alike], boss=True).feature()
