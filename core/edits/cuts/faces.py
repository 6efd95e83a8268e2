"""Sort the faces of the views (regions between their lines) into pocket floors and bands.

A band is a narrow face that may be a chamfer or a fillet.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ...evidence.axes import axes_of
from ...evidence.tracing import TracedView, Tracing, per_drawing
from ...geometry.regions import filled, grown, opened, polygons_in
from .blends import blend_sizes

_MOST_REGIONS = 150  # in one view, the largest first
_SAME_MEASURE = 0.01  # relative difference in area and perimeter
_FRAMED_SHARE = 0.8  # of its border
_WIDEST_BAND = 1.25  # in blend sizes


def band_size(face: shapely.Polygon, tracing: Tracing) -> float:
    """The size of the smallest blend that a face may be, or 0."""
    if face not in tracing.memo:
        tracing.memo[face] = _band_size(face, tracing)
    return tracing.memo[face]


def _band_size(face: shapely.Polygon, tracing: Tracing) -> float:
    for size in sorted(size for size, _ in blend_sizes(tracing)):
        width = _WIDEST_BAND * size
        if face.area < width * face.length / 2 and grown(face, -0.6 * _WIDEST_BAND * size).is_empty:
            return size
    return 0.0


@per_drawing
def bands_of(tracing: Tracing) -> dict[TracedView, list[shapely.Polygon]]:
    """For each view, the faces that may be blends."""
    return {
        v: [f for f in v.faces if band_size(f, tracing) and is_wall_like(f, v)]
        for v in tracing.views
    }


def band_width(face: shapely.Polygon, view: TracedView) -> float:
    """A little over the width of the longest bands beside a face; 0 if there are none."""
    bands, same = np.array(bands_of(view.tracing)[view], object), view.tracing.same
    bands = bands[shapely.dwithin(bands, face, same / 4)] if len(bands) else bands
    lengths: dict[float, float] = {}
    for band in bands:
        size = band_size(band, view.tracing)
        lengths[size] = lengths.get(size, 0.0) + band.length
    return _WIDEST_BAND * max(lengths, key=lengths.__getitem__, default=0.0)


def equal_faces(faces: Sequence[shapely.Polygon]) -> list[list[shapely.Polygon]]:
    """The faces, grouped by equal area and perimeter."""
    found: list[list[shapely.Polygon]] = []
    measures = np.empty((0, 2))
    for face in sorted(faces, key=lambda face: -face.area):
        own = np.log([face.area, face.length])
        if len(twins := np.flatnonzero((np.abs(measures - own) < _SAME_MEASURE).all(1))):
            found[twins[0]].append(face)
        elif len(found) < _MOST_REGIONS:
            found.append([face])
            measures = np.vstack([measures, own])
    return found


def is_round(face: shapely.Polygon) -> bool:
    """Whether a face is a disc."""
    return bool(face.length**2 < 1.012 * 4 * np.pi * face.area)


def open_faces(view: TracedView) -> list[shapely.Polygon]:
    """A view's faces that may be cut: not hatched, no specks, and not all of it but a foil."""
    tracing = view.tracing
    narrowest = max(tracing.same / 2, tracing.drawing.blot)
    faces = [f for f in view.faces if 2 * f.area > narrowest * f.length and not _is_framed(f, view)]
    return [face for face in faces if not view.hatched.contains(face.point_on_surface())]


def _is_framed(face: shapely.Polygon, view: TracedView) -> bool:
    """Whether a line runs close inside the outline all round a face, and nothing shows a wall."""
    tracing = view.tracing
    shown = any(v.shows_hidden or v.view.cuts for v in tracing.beside(view.view.axis))
    if shown or tracing.drawing.wall or 2 * filled(face).area < view.outline.area:
        return False
    probes = shapely.line_interpolate_point(face.exterior, np.arange(40) / 40, normalized=True)
    gaps = shapely.distance(probes, view.outline.exterior)
    return bool(
        np.mean((gaps > tracing.same / 4) & (gaps < tracing.tolerances.dash)) > _FRAMED_SHARE
    )


def mirrored_voids(view: TracedView) -> list[shapely.Polygon]:
    """What a half section shows to be hollow, with its mirror image in the half that is not cut."""
    if view.halved is None or view.hatched.is_empty:
        return []
    size, flipped = view.tracing.drawing.size[view.view.across], np.arange(2) == view.halved
    image = shapely.transform(view.hatched, lambda p: np.where(flipped, size - p, p))
    material = view.hatched | image
    return polygons_in(opened(material.convex_hull - material, 2 * view.tracing.same))


def without_pins(face: shapely.Polygon, view: TracedView) -> shapely.Polygon:
    """A face with its circles filled in: they are holes, unless a side view shows a pin."""
    pins = [a.centre for a in axes_of(view.tracing) if a.axis == view.view.axis and a.outer]
    rings = [shapely.Polygon(ring) for ring in face.interiors]
    points = np.reshape(pins, (-1, 2)).T
    kept = [r for r in rings if not is_round(r) or shapely.contains_xy(r, *points).any()]
    return shapely.Polygon(face.exterior, [ring.exterior for ring in kept])


def is_wall_like(face: shapely.Polygon, view: TracedView) -> bool:
    """Whether a narrow face borders several others or the outline, unlike a slot within one."""
    faces = np.array(view.faces, object)
    return bool(
        face.interiors
        or shapely.dwithin(faces, face, view.tracing.same / 4).sum() > 2
        or face.distance(view.outline.boundary) < view.tracing.same
    )


def hidden_faces(view: TracedView) -> list[shapely.Polygon]:
    """The regions between a view's dashed lines, and between those and its outline."""
    if not view.shows_hidden:
        return []
    rim = shapely.get_coordinates(view.outline.exterior)
    found = [*view.faces_between(view.hidden), *view.faces_between(view.hidden, [rim])]
    found += [filled(face) for face in found if face.interiors]
    found = [
        f for f in found if f.area < 0.95 * view.outline.area and not band_size(f, view.tracing)
    ]
    found = [face for face in found if not is_round(filled(face))]  # those are turned or drilled
    distinct = {
        (*np.round(np.array(f.bounds) / view.tracing.same), round(np.log(f.area), 2)): f
        for f in found
    }
    return list(distinct.values())
