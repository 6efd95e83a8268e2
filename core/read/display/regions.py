"""Areas of the sheet, and strokes trimmed to them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from ...geometry.arrays import Floats
from ...model.stroke import Stroke

Region = Any  # a shapely area, which may be empty
FLOAT32_ERROR = 1e-6  # of the largest coordinate: covers single-precision rounding
# Of a piece's length, at which it is tested against a region
_PROBE_SHARES = np.array([0.25, 0.5, 0.75])


def areas_of(rings: Sequence[Floats], even_odd: bool = True) -> list[Region]:
    """The polygons that (n, 2) rings fill: each outer ring with the holes in it."""
    rings = [ring for ring in rings if len(ring) > 2]
    if len(rings) < 2:
        return [shapely.polygons(ring) for ring in rings]
    whole = np.array([shapely.polygons(ring) for ring in rings])
    valid, turn = shapely.make_valid(whole), shapely.is_ccw(shapely.get_exterior_ring(whole))
    sizes = shapely.area(valid)
    parent: dict[int, int] = {}
    for outer, inner in shapely.STRtree(valid).query(valid, "covers").T.tolist():
        if sizes[inner] < sizes[outer] <= sizes[parent.get(inner, outer)]:
            parent[inner] = outer
    holes: dict[int, list[Floats]] = {}
    for index in np.argsort(-sizes).tolist():
        around = parent.get(index, -1)
        if around in holes and (even_odd or turn[around] != turn[index]):
            holes[around].append(rings[index])
        else:
            holes[index] = []
    return [shapely.Polygon(rings[index], holes[index]) for index in sorted(holes)]


def region_of(rings: Sequence[Floats], even_odd: bool = True) -> Region:
    """The area that (n, 2) rings fill."""
    areas = np.array(areas_of(rings, even_odd), object)
    if len(areas) == 1 and areas[0].is_valid:
        return areas[0]
    return shapely.union_all(shapely.buffer(shapely.make_valid(areas), 0))


def box_region(left: float, low: float, right: float, high: float, matrix: Floats) -> Region:
    """A rectangle, placed by the first two rows of an affine matrix."""
    corners = np.array([(left, low, 1), (right, low, 1), (right, high, 1), (left, high, 1)], float)
    return region_of([corners @ matrix[:2].T])


def intersected(first: Region | None, second: Region | None) -> Region | None:
    """The intersection of two clips. None stands for no clip."""
    if first is None or second is None:
        return second if first is None else first
    return first if second.covers(first) else shapely.buffer(first.intersection(second), 0)


def trimmed(stroke: Stroke, region: Region, inside: bool, margin: float) -> list[Stroke]:
    """The pieces of a stroke inside a region, or outside it, or within `margin` of its edge."""
    if region.is_empty:
        return [] if inside else [stroke]
    line, edge = shapely.linestrings(stroke.points), region.boundary
    precision = FLOAT32_ERROR * max(map(abs, region.bounds))
    crossings = shapely.points(shapely.get_coordinates(line.intersection(edge)))
    stops = np.sort(shapely.line_locate_point(line, crossings))
    stops = stops[(np.diff(stops, prepend=0) > precision) & (stops < line.length - precision)]
    stops = np.r_[0, stops, line.length]
    probes = shapely.line_interpolate_point(
        line, stops[:-1, None] + np.diff(stops)[:, None] * _PROBE_SHARES
    )
    kept = shapely.intersects(region, probes[:, 1]) == inside
    kept |= shapely.dwithin(edge, probes, margin + precision).all(1)
    if kept.all():
        return [stroke]
    changes = np.flatnonzero(np.diff(np.r_[False, kept, False]))
    spans = (stops[changes] / line.length).reshape(-1, 2)
    if stroke.sweep == math.tau and kept[0] and kept[-1]:  # join the pieces at a circle's start
        spans = np.vstack([(spans[-1, 0], 1 + spans[0, 1]), spans[1:-1]])
    return [_piece(stroke, *span) for span in spans]


def _piece(stroke: Stroke, start: float, end: float) -> Stroke:
    """The piece of a stroke between two fractions of its length."""
    if stroke.kind == "arc":
        first, sweep = stroke.start + start * stroke.sweep, (end - start) * stroke.sweep
        return Stroke.arc(stroke.centre, stroke.radius, first, sweep, stroke.hidden)
    along = np.r_[0, np.linalg.norm(np.diff(stroke.points, axis=0), axis=1).cumsum()]
    along /= along[-1]
    stops = np.r_[
        start, along[(along > start + FLOAT32_ERROR) & (along < end - FLOAT32_ERROR)], end
    ]
    points = np.column_stack([np.interp(stops, along, values) for values in stroke.points.T])
    return Stroke("line" if len(points) == 2 else "curve", points, stroke.hidden)
