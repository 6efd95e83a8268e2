"""The planes in which the views show a sheet edge-on, each with the wall that it could hold."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from ...evidence.strips import SHORTEST_FLANGE, WIDEST_BEND, line_error, strips_of
from ...evidence.tracing import TracedView, Tracing, per_drawing
from ...geometry.arrays import Floats, unit
from ...geometry.profiles import left_of
from ...geometry.regions import filled, opened, polygons_in
from ...geometry.sweeps import corners, frame_along
from ...model.drawing import View
from ...strokes.fitting import FEW_POINTS, fit_circle
from ...strokes.maps import inverse, placed
from ...strokes.measures import shapes_of
from .sheet import Wall, mapped

EDGE_ON = 0.02  # the sine of the angle within which a view runs along a plane
NARROWEST = 1.5  # in thicknesses: a narrower wall is only the edge of another
_MOST_PLANES = 24


class _Trace(NamedTuple):
    """A stretch of a view in which a wall may be seen edge-on."""

    view: TracedView
    normal: Floats  # (3,)
    ends: Floats  # (2, 2) on the wall's middle plane
    sure: int  # 2 if both of its faces are drawn, 1 if the one that is runs into an arc

    @property
    def level(self) -> float:
        return float(self.ends.mean(0) @ self.normal[self.view.view.across])


@dataclass(frozen=True, eq=False)
class Plane:
    """A wall at its likely extent, and what else it may be."""

    wall: Wall
    sure: int  # as its surest trace is
    room: shapely.Geometry  # in which it stays within every outline
    front: TracedView  # the view that shows it best
    drawn: list[Floats]  # (n, 2) the strokes of that view, if it faces the wall
    cuts: list[Floats]  # (2, 2) long lines, at which the views along it show it to end


def seen(wall: Wall, view: View, height: float = 0.0) -> Floats:
    """The (2, 3) map from a wall's (u, v), at a height above its middle, into a view."""
    return np.c_[wall.frame[:2].T, (wall.level + height) * wall.frame[2]][view.across]


def facing(wall: Wall, view: View) -> float:
    """The cosine between a wall's normal and the way to the viewer; 0 if it is seen edge-on."""
    return cosine if abs(cosine := float(wall.frame[2] @ view.frame[2])) > EDGE_ON else 0.0


@per_drawing
def _outlines(tracing: Tracing) -> dict[TracedView, shapely.Geometry]:
    """What each view's strokes enclose, with those that enclose nothing as thin strips."""
    found, hair = {}, line_error(tracing.drawing)
    for view in tracing.views:
        lines = shapely.buffer(shapes_of(view.visible), hair, quad_segs=2, cap_style="square")
        found[view] = filled(shapely.union_all([*view.faces, *lines]))
    return found


def planes_of(tracing: Tracing, thickness: float) -> list[Plane]:
    """The planes of the longest traces."""
    error, alike = line_error(tracing.drawing), list[list[_Trace]]()
    traces = (trace for view in tracing.views for trace in _traces(view, thickness, error))
    for trace in sorted(traces, key=lambda each: (-each.sure, -math.dist(*each.ends))):
        for own in alike:
            normal = own[0].normal
            levels = trace.ends @ normal[trace.view.view.across] - own[0].level
            if (
                abs(normal @ trace.normal) > 1 - EDGE_ON**2
                and np.abs(levels).max() < error + thickness / 4
            ):
                own.append(trace)
                break
        else:
            alike.append([trace])
    planes = (_plane(own, tracing, thickness) for own in alike[:_MOST_PLANES])
    wide = [plane for plane in planes if plane.wall.region.area]
    return [_with_holes(plane, wide, thickness) for plane in wide]


def _traces(view: TracedView, thickness: float, error: float) -> Iterator[_Trace]:
    """The strips of one thickness, and the lines of an outline that may hide one."""

    def trace(ends: Floats, sure: int) -> _Trace:
        normal = np.zeros(3)
        normal[view.view.across] = left_of(unit(ends[1] - ends[0]))
        return _Trace(view, frame_along(normal)[2], ends, sure)

    strips = strips_of(view.view.strokes, thickness + error, error, 1.5)
    middles = [
        (offset + width / 2) * normal - np.outer(span, left_of(normal))
        for width, normal, offset, span in zip(*strips, strict=True)
        if width > thickness - error
    ]
    yield from (trace(ends, 2) for ends in middles)
    outline = _outlines(view.tracing)[view]
    bends = [arc for arc in view.arcs if thickness - error < arc.radius < WIDEST_BEND * thickness]
    tips = shapely.multipoints(np.reshape([arc.points[[0, -1]] for arc in bends], (-1, 2)))
    for line in () if view.shows_hidden else view.visible:
        if line.kind == "line" and line.length > SHORTEST_FLANGE * thickness:
            aside = left_of(unit(line.points[1] - line.points[0]))
            probes = line.points.mean(0) + np.outer((1, -1), aside) * 2 * error
            left, right = shapely.contains_xy(outline, *probes.T).tolist()
            if not (left and right):
                sure = left == right or bool(
                    shapely.dwithin(tips, shapely.points(line.points), error).any()
                )
                yield trace(line.points + (left - right) * aside * thickness / 2, sure)


def _plane(traces: Sequence[_Trace], tracing: Tracing, thickness: float) -> Plane:
    frame, size = frame_along(traces[0].normal), tracing.drawing.size
    wall = Wall(frame, traces[0].level, shapely.Polygon(), np.empty((0, 3)))
    box = corners(np.array([np.zeros(3), size])) @ frame[:2].T
    # What the outside views allow, and what sections suggest for a wall that they cut away
    limits = [shapely.box(*box.min(0), *box.max(0))] * 2
    cuts, bands, far = [], [], 2 * tracing.drawing.diagonal
    for view, outline in _outlines(tracing).items():
        if cosine := facing(wall, view.view):
            for height in (-thickness / 2, thickness / 2)[abs(cosine) == 1 :]:
                shown = mapped(outline, inverse(seen(wall, view.view, height)))
                if not (view.view.cuts and _clearness(wall, view.view, size)[1]):
                    limits[bool(view.view.cuts)] &= shown
            continue
        ahead = unit(frame[:2] @ view.view.frame[2])  # the line of sight, in the wall
        line = placed(np.outer((-far, far), left_of(ahead)), to_view := seen(wall, view.view))
        way, origin = unit(line[1] - line[0]), to_view[:, 2]
        within = shapely.get_parts(shapely.LineString(line) & outline)
        inside = [shapely.get_coordinates(each)[[0, -1]] for each in within if each.length]
        own = [trace.ends for trace in traces if trace.view is view]
        spans = [np.sort((np.reshape(each, (-1, 2, 2)) - origin) @ way) for each in (inside, own)]
        back = np.c_[np.array([left_of(ahead), ahead]).T, (0, 0)]
        allowed, band = (shapely.union_all(shapely.box(a.T[0], -far, a.T[1], far)) for a in spans)
        limits[0] &= limits[0] if view.view.cuts else mapped(allowed, back)
        bands.append(mapped(band, back))
        ends = np.vstack([spans[1], spans[0] + np.array([1, -1]) * line_error(tracing.drawing)])
        cuts += [placed(np.array([(at, -far), (at, far)]), back) for at in np.unique(ends)]
    front = max(tracing.views, key=lambda view: _clearness(wall, view.view, size))
    drawn, circles = [], []
    if cosine := facing(wall, front.view):
        back = inverse(seen(wall, front.view, math.copysign(thickness / 2, cosine)))
        drawn = [placed(front.chain(stroke), back) for stroke in front.view.strokes]
        fits = (fit_circle(chain) for chain in drawn if len(chain) > FEW_POINTS)
        circles = [(*centre, r) for centre, r, error in fits if error < tracing.tolerances.chord]
        if abs(cosine) == 1:
            circles = np.c_[placed(front.circles[:, :2], back), front.circles[:, 2]].tolist()
    room = shapely.MultiPolygon(polygons_in(limits[0]))
    region = opened(
        room & limits[1] & max(bands, key=lambda band: band.area), NARROWEST * thickness
    )
    wall = Wall(frame, wall.level, region, np.reshape(circles, (-1, 3)))
    return Plane(wall, traces[0].sure, room, front, drawn, cuts)


def _clearness(wall: Wall, view: View, size: Floats) -> tuple[float, bool, float]:
    """How squarely a view faces a wall, whether it has it at all, and how near it is."""
    cosine, nearest = facing(wall, view), size / 2 * (1 + view.frame[2])
    for cut in view.cuts:
        nearest[view.axis] = cut.level
    ahead = cosine * (wall.frame[2] @ nearest - wall.level)
    return round(abs(cosine), 3), not view.cuts or ahead > 0, -ahead


def _with_holes(plane: Plane, planes: Sequence[Plane], thickness: float) -> Plane:
    """The plane with a hole in each closed loop, unless a wall at an angle to it hides the loop."""
    wall, view, holes = plane.wall, plane.front.view, []
    rings = (ring for face in plane.front.faces for ring in face.interiors)
    askew = [
        each.wall
        for each in planes
        if each.sure and facing(each.wall, view) and abs(each.wall.frame[2] @ wall.frame[2]) < 0.99
    ]
    for loop in map(shapely.Polygon, rings if (cosine := facing(wall, view)) else ()):
        middle = np.array(loop.centroid.coords[0])
        points = [(each, placed(middle, inverse(seen(each, view)))) for each in (wall, *askew)]
        depths = [
            w.lifted(at) @ view.frame[2] for w, at in points if shapely.contains_xy(w.region, *at)
        ]
        if depths and depths[0] == max(depths):
            holes.append(
                mapped(loop, inverse(seen(wall, view, math.copysign(thickness / 2, cosine))))
            )
    return replace(plane, wall=replace(wall, region=wall.region - shapely.union_all(holes)))
