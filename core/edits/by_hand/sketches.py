"""The outline of a new hole, pocket or boss: from a view's strokes, a face, or typed sizes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...compare.lines.edges import FLAT, Edges
from ...errors import SettingsError
from ...geometry.arrays import Floats, components, cross, dot, following, norm, unit
from ...geometry.mesh import Mesh
from ...geometry.profiles import left_of
from ...geometry.regions import faces_of, filled, polygons_in
from ...geometry.sweeps import frame_along, stations
from ...model.drawing import View
from ...model.stroke import Stroke
from ...model.tolerances import WIDEST_FACET, Tolerances
from ...part.shapes import Outline, Ring

_PICK_REACH = 0.02  # of the diagonal: how far from a face or an edge a point may be given
_NO_CURVES = np.zeros((0, 2, 2, 2))


@dataclass(frozen=True, eq=False)
class Sketch:
    """One region in a frame's (u, v). The feature is made on the side that w points to."""

    frame: Floats  # (3, 3)
    region: shapely.Polygon
    level: float = math.inf  # along w: it starts on the first material at or below this
    # (n, 2, 2, 2) for each chord of a curve: its two ends, and the true normals there
    curves: Floats | None = None
    circle: Stroke | None = None  # if that is all of it
    view: View | None = None  # in which it is drawn

    def outline(self, region: shapely.Polygon, reach: float) -> Outline:
        """A region as an outline. Its edges that lie on the sketch's curves are curved too."""
        straight = Outline.of(region)
        if self.curves is None or not len(self.curves):
            return straight
        chords, rings = shapely.STRtree(shapely.linestrings(self.curves[:, 0])), []
        for ring in straight.rings:
            ends = np.stack([ring.points, following(ring.points)], axis=1)
            edge, chord = chords.query_nearest(
                shapely.points(ends.mean(1)), reach, all_matches=False
            )
            (start, end), (first, last) = np.moveaxis(self.curves[chord], 0, 2)[..., None, :]
            shares = dot(ends[edge] - start, end - start) / dot(end - start, end - start)
            normals = first + shares[..., None] * (last - first)
            along = unit(ends[edge, 1] - ends[edge, 0])[:, None]
            bends = np.zeros((len(ends), 2))
            bends[edge] = np.arctan(-dot(normals, along) / (dot(normals, left_of(along)) + 1e-300))
            rings.append(Ring(ring.points, bends * (np.abs(bends).max(1) < WIDEST_FACET)[:, None]))
        return Outline(tuple(rings))


def is_circle(stroke: Stroke) -> bool:
    """Whether a stroke is a circle, or most of one."""
    return stroke.kind == "arc" and stroke.sweep > 1.5 * math.pi


def of_circles(
    strokes: Sequence[Stroke], view: View, tolerances: Tolerances, diameter: float = 0.0
) -> list[Sketch]:
    """A round sketch for each circle on which some arcs lie: as drawn, or of a diameter."""
    found: list[Stroke] = []
    for arc in (each for each in strokes if each.kind == "arc"):
        apart = (math.dist((*arc.centre, arc.radius), (*o.centre, o.radius)) for o in found)
        found += [arc] * (min(apart, default=math.inf) > tolerances.rough)
    return [
        _round(
            *_side(view, [arc], np.array(arc.centre)),
            arc.centre,
            diameter / 2 or arc.radius,
            tolerances,
            view,
        )
        for arc in found
    ]


def of_strokes(
    strokes: Sequence[Stroke], view: View, shadow: shapely.Geometry, tolerances: Tolerances
) -> list[Sketch]:
    """The regions that some strokes enclose: alone, or else with the outline of the part's shadow.

    A region within another is an island in it.
    """
    chords = [_chords(stroke, tolerances) for stroke in strokes]
    chains = [np.vstack([each[:, 0, 0], each[-1:, 0, 1]]) for each in chords]
    faces = faces_of(chains, tolerances.rough, tolerances.dash)
    if not faces:
        rims = [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygons_in(shadow))]
        drawn = shapely.MultiLineString(chains).buffer(tolerances.rough)
        faces = faces_of([*chains, *rims], tolerances.rough, tolerances.dash)
        faces = [face for face in faces if (face.boundary & drawn).length > tolerances.dash / 2]
        faces = sorted(faces, key=lambda face: face.area)[
            :-1
        ]  # the largest is the rest of the part
    outer = [filled(face) for face in faces]
    faces = [f for f in faces if sum(o.contains(f.representative_point()) for o in outer) % 2]
    curves = np.concatenate([_NO_CURVES, *(c for c, s in zip(chords, strokes) if s.kind != "line")])
    circles = of_circles(list(filter(is_circle, strokes)), view, tolerances)
    found = []
    for region in polygons_in(shapely.union_all(faces)):
        same = (c for c in circles if c.region.hausdorff_distance(region) < tolerances.reach)
        frame, level = _side(view, strokes, shapely.get_coordinates(region.centroid)[0])
        found.append(next(same, None) or Sketch(frame, region, level, curves, view=view))
    return found


def on_face(
    mesh: Mesh,
    point: Floats,
    size: tuple[float, float, float],
    centred: bool,
    tolerances: Tolerances,
) -> Sketch:
    """A rectangle on the face at a (3,) point: round that, or `centred` on the face if it is flat.

    Its `size` is a width along u, a length along v and its corners' radius. With no length it is
    a circle, and with no width the face's own outline.
    """
    width, length, radius = size
    edges = Edges.of(mesh)
    triangle, foot, normal = _nearest_face(edges, point, tolerances)
    frame = frame_along(normal)
    frame[2] = np.copysign(1, frame[2] @ normal) * frame[2]
    u, v, level = (frame @ foot).tolist()
    if not width:
        return _whole_face(edges, triangle, frame, level, tolerances)
    if centred and edges.bends[triangle] < FLAT:
        whole = filled(_whole_face(edges, triangle, frame, level, tolerances).region)
        u, v = shapely.get_coordinates(whole.centroid)[0].tolist()
    if not length:
        return _round(frame, level, (u, v), width / 2, tolerances)
    if radius > min(width, length) / 2:
        raise SettingsError("The corners' radius can be at most half the width and the length.")
    corners = (u, v) + (np.array([width, length]) / 2 - radius) * [
        (1, 1),
        (-1, 1),
        (-1, -1),
        (1, -1),
    ]
    if not radius:
        return Sketch(frame, shapely.Polygon(corners), level)
    arcs = (
        Stroke.arc(each, radius, k * math.pi / 2, math.pi / 2) for k, each in enumerate(corners)
    )
    chords = np.concatenate([_chords(arc, tolerances) for arc in arcs])
    region = shapely.Polygon(chords[:, 0].reshape(-1, 2)).simplify(tolerances.grid / 2)
    return Sketch(frame, region, level, chords)


def require_near(distance: float, what: str, tolerances: Tolerances) -> None:
    """Raise SettingsError if a given point is too far from the part to mean a face or an edge."""
    if not distance <= _PICK_REACH * tolerances.diagonal:
        raise SettingsError(f"The part has no {what} at that place. Choose one, or select lines.")


def _side(view: View, strokes: Sequence[Stroke], point: Floats) -> tuple[Floats, float]:
    """The frame and the level from which strokes are seen. Dashed ones lie on the far side."""
    if all(stroke.hidden for stroke in strokes):
        return view.frame * [[1], [1], [-1]], math.inf
    cuts = (c for c in view.cuts if (c.window[0] <= point).all() and (point <= c.window[1]).all())
    return view.frame, next((view.side * cut.level for cut in cuts), math.inf)


def _round(
    frame: Floats,
    level: float,
    centre: tuple[float, float],
    radius: float,
    tolerances: Tolerances,
    view: View | None = None,
) -> Sketch:
    chords = _chords(circle := Stroke.arc(centre, radius), tolerances)
    return Sketch(frame, shapely.Polygon(chords[:, 0, 0]), level, chords, circle, view)


def _chords(stroke: Stroke, tolerances: Tolerances) -> Floats:
    """A stroke's pieces, as in `Sketch.curves`."""
    if stroke.kind == "arc":
        angles = stations(tolerances.segments(stroke.radius), stroke.start, stroke.sweep)
        normals = np.c_[np.cos(angles), np.sin(angles)]
        rows = np.stack([stroke.centre + stroke.radius * normals, normals], axis=1)
    else:
        rows = np.stack([stroke.points, left_of(unit(np.gradient(stroke.points, axis=0)))], axis=1)
    return np.stack([rows[:-1], rows[1:]], axis=2)


def _nearest_face(
    edges: Edges, point: Floats, tolerances: Tolerances
) -> tuple[int, Floats, Floats]:
    """The triangle over which a point lies nearest, the foot on it, and the true normal there."""
    corners = edges.mesh.vertices[edges.mesh.triangles] - point
    spans = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals = unit(spans)
    opposite = cross(np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1))
    shares = dot(opposite, normals[:, None]) / np.maximum(norm(spans), 1e-300)[:, None]
    heights = dot(corners[:, 0], normals)
    over = (shares.min(1) > -FLAT) & (norm(spans) > tolerances.chord**2)
    apart = np.where(over, np.abs(heights), np.inf)
    require_near(float(apart.min(initial=np.inf)), "face", tolerances)
    best = int(apart.argmin())
    normal = unit(shares[best] @ edges.corner_normals[best])
    normal = normal.round() if norm(normal - normal.round()) < FLAT else normal
    return best, point + heights[best] * normals[best], normal


def _whole_face(
    edges: Edges, triangle: int, frame: Floats, level: float, tolerances: Tolerances
) -> Sketch:
    corners = edges.mesh.vertices[edges.mesh.triangles] @ frame.T
    level_with = np.abs(corners[..., 2] - level).max(1) < tolerances.overlap
    if not level_with[triangle] or edges.bends[triangle] > FLAT:
        raise SettingsError("That face is curved. Give a width, or choose a flat face.")
    joined = level_with[edges.sides].all(1)
    group = components(len(corners), *edges.sides[joined].T)
    own = group == group[triangle]
    pieces = shapely.polygons(corners[own, :, :2])
    region = shapely.union_all(pieces[shapely.area(pieces) > 0]).simplify(tolerances.grid)
    rim, inner = np.nonzero(own[edges.sides] & ~joined[:, None])
    walls = unit(edges.normals[rim, 1 - inner] @ frame[:2].T)
    curves = np.stack([edges.ends[rim] @ frame[:2].T, walls], axis=1)
    curved = (norm(walls[:, 0] - walls[:, 1]) > FLAT) & np.ptp(curves[:, 0], axis=1).any(1)
    return Sketch(frame, max(polygons_in(region), key=lambda p: p.area), level, curves[curved])
