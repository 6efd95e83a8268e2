"""Where a section departs from the true cut on purpose: turned holes, and unhatched ribs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ...geometry.regions import faces_of, grown, opened, polygons_in, region_in, rings_of
from ...model.drawing import Drawing, View
from ...model.facts import Rib
from ...model.stroke import Stroke
from ...strokes.measures import ends_of

THICKEST_RIB = 0.3  # of the part's extent across the rib
LEAST_SIDE_DRAWN = 0.8  # of a rib's length in the section, for its sides in another view
_TURNED = "Holes that the {} section shows turned into its plane were put back."
_RIBBED = "What the {} section leaves unhatched on its plane was taken for a rib."


def with_holes_turned_back(drawing: Drawing) -> Drawing:
    """The drawing with material where a section shows a hole that lies off its plane."""
    for section, faces, others in _sections(drawing):
        gaps = [gap for view in others for gap in _turned_holes(section, view, faces, drawing)]
        if gaps:
            regions = [region_in(section.facts.hatching), *gaps]
            filled = _hatched(section, regions, drawing.tolerances.reach)
            drawing = _with_section(drawing, section, filled, _TURNED)
    return drawing


def with_ribs(drawing: Drawing) -> Drawing:
    """The drawing with the ribs that its sections may have left unhatched; itself if none.

    A slot along the plane looks the same, so both are readings of the sheet.
    """
    for section, faces, others in _sections(drawing):
        by_view = (list(_ribs(section, view, faces, drawing)) for view in others)
        if found := max(by_view, key=len, default=[]):
            drawing = _with_section(drawing, section, replace(section, ribs=tuple(found)), _RIBBED)
    return drawing


def _sections(drawing: Drawing) -> Iterator[tuple[View, list[shapely.Polygon], list[View]]]:
    """Each section on one plane, with its unhatched faces and the views square to it."""
    tolerances = drawing.tolerances
    for section in (v for v in drawing.views if len(v.cuts) == 1 and v.facts.hatching):
        hatched = region_in(section.facts.hatching)
        chains = [stroke.points for stroke in section.strokes if not stroke.hidden]
        faces = faces_of(chains, tolerances.reach / 3, tolerances.sloppy)
        bare = [face for face in faces if (face & hatched).area < face.area / 10]
        yield section, bare, [view for view in drawing.views if view.axis != section.axis]


def _with_section(drawing: Drawing, section: View, changed: View, note: str) -> Drawing:
    views = tuple(changed if view is section else view for view in drawing.views)
    return replace(drawing, views=views, notes=(*drawing.notes, note.format(section.name)))


def _hatched(section: View, regions: Sequence[shapely.Geometry], reach: float) -> View:
    """A section in which some regions are one hatched face, without lines between them."""
    whole = grown(grown(shapely.union_all(regions), reach / 2), -reach / 2)
    added = grown(whole, -reach / 4) & grown(shapely.union_all(regions[1:]), reach)
    strokes = []
    for stroke in section.strokes:
        if stroke.kind != "line":
            strokes += [stroke] * (not shapely.contains_xy(added, *stroke.points[1:-1].T).all())
            continue
        pieces = shapely.get_parts(shapely.LineString(stroke.points) - added)
        if len(pieces) == 1 and pieces[0].length > stroke.length - reach:
            strokes.append(stroke)
            continue
        ends = (shapely.get_coordinates(piece) for piece in pieces if piece.length > reach)
        strokes += [Stroke.line(each[0], each[-1], stroke.hidden) for each in ends]
    facts = replace(section.facts, hatching=tuple(rings_of(whole)))
    return replace(section, strokes=tuple(strokes), facts=facts)


def _coordinates(section: View, other: View) -> tuple[int, int, int]:
    """The index of the shared axis in each view, and that of the section's axis in the other."""
    shared = 3 - section.axis - other.axis
    depth = other.across.index(section.axis)
    return section.across.index(shared), other.across.index(shared), depth


def _turned_holes(
    section: View, end_view: View, faces: Sequence[shapely.Polygon], drawing: Drawing
) -> Iterator[shapely.Geometry]:
    """The gaps at the radius of a bolt circle, where the plane meets none of its holes."""
    own, along, depth = _coordinates(section, end_view)
    reach, level = drawing.tolerances.sloppy, section.cuts[0].level
    rows = [(*s.centre, s.radius) for s in end_view.strokes if s.sweep > math.pi]
    circles = np.reshape(rows, (-1, 3))
    on_plane = np.abs(circles[:, depth] - level) < reach
    spans = np.reshape([face.bounds for face in faces], (-1, 2, 2))[..., own]
    middles, radii = spans.mean(1), np.ptp(spans, axis=1) / 2
    for face, middle, radius in zip(faces, middles, radii):
        if (on_plane & (np.abs(circles[:, along] - middle) < reach)).any():
            continue
        holes = circles[~on_plane & (np.abs(circles[:, 2] - radius) < reach), :2]
        for hub in np.unique(circles[on_plane, :2].round(3), axis=0):
            misses = np.abs(np.linalg.norm(holes - hub, axis=1) - abs(middle - hub[along]))
            if (misses < reach).sum() > 1:
                yield face
                break


def _ribs(
    section: View, other: View, faces: Sequence[shapely.Polygon], drawing: Drawing
) -> Iterator[Rib]:
    """The open faces beside the hatching, whose two sides another view shows about the plane."""
    own, along, depth = _coordinates(section, other)
    reach, hatched = drawing.tolerances.sloppy, region_in(section.facts.hatching)
    ends = ends_of([s for s in other.strokes if s.kind == "line" and not s.hidden])
    ends = ends[np.ptp(ends[..., depth], axis=1) < reach / 3]
    offsets, spans = ends[:, 0, depth] - section.cuts[0].level, np.sort(ends[..., along], axis=1)
    thin = np.abs(offsets) < THICKEST_RIB * drawing.size[section.axis] / 2
    for face in faces:
        low, high = np.reshape(face.bounds, (2, 2))[:, own]
        drawn = np.ptp(spans.clip(low, high), axis=1)
        sides = offsets[thin & (drawn > LEAST_SIDE_DRAWN * (high - low))]
        paired = (np.abs(sides + sides[:, None]) < reach) & (sides > reach)
        held = face.exterior & grown(hatched, reach)
        if paired.any() and _turns_corner(held, reach) and held.length < 0.9 * face.length:
            half = float(sides[paired.any(0)].min())
            # Extend it into the material that it leans on, which may curve from the plane.
            corners = shapely.get_coordinates(face)
            ways = (*np.eye(2), *-np.eye(2))
            swept = (np.vstack([corners, corners + half * way]) for way in ways)
            roots = [shapely.multipoints(each).convex_hull & hatched for each in swept]
            roots = [opened(shapely.union_all(polygons_in(root)), reach / 3) for root in roots]
            whole = grown(grown(shapely.union_all([face, *roots]), reach / 9), -reach / 9)
            level = section.cuts[0].level
            outline = rings_of(max(polygons_in(whole), key=lambda part: part.area))[0]
            yield Rib(rings_of(face)[0], outline, (level - half, level + half))


def _turns_corner(lines: shapely.Geometry, reach: float) -> bool:
    """Whether some lines run both ways, as where a rib stands on a base and leans on a wall."""
    return not lines.is_empty and bool(
        np.ptp(np.reshape(lines.bounds, (2, 2)), axis=0).min() > 4 * reach
    )
