"""Propose blends (chamfers and fillets) along the outer edges of flat faces."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from itertools import permutations

import numpy as np
import shapely

from ...compare.pixels import Mismatch
from ...evidence.tracing import TracedView, Tracing, per_drawing
from ...geometry.arrays import Floats, groups, unit
from ...geometry.profiles import left_of
from ...geometry.regions import as_region, offset, wide_parts
from ...geometry.sweeps import frame_along
from ...part.cutters import Cutter, Proposal
from ...part.forms import circles_along, ring_of
from ...part.shapes import EdgeBlend, Primitive, Ring
from ...part.workpiece import Workpiece
from ...strokes.measures import offsets_to_nearest

RANK = 4
_SIZE_RANGE = (0.002, 0.03)  # of the diagonal: a smaller blend is lost in the lines' width
_UNTRACED_CHAMFER = 0.012  # of the diagonal
_MOST_SIZES = 3  # of each kind
_MOST_FACES = 6  # along each axis, the largest first
_LEAST_DRAWN_SHARE = 0.6  # of a blend's border along an edge
_LEAST_MATERIAL_SHARE = 0.015  # of the cutter: with less, the edge is blended already
_CAUTION = 1.5  # see `Cutter.caution`; a blend that would cross a later cut waits for it
_PRICE = -3  # in pixels: the outlines have accounted for most of a blend's lines already


def blend_sizes(tracing: Tracing, axis: int | None = None) -> list[tuple[float, bool]]:
    """(size, is rounded) of the small corners that are cut at 45° or rounded.

    With an axis, only for edges that may lie in faces perpendicular to it.
    """
    return _sizes(tracing)[axis]


@per_drawing
def _sizes(tracing: Tracing) -> dict[int | None, list[tuple[float, bool]]]:
    views = {None: tracing.views} | {axis: tracing.beside(axis) for axis in range(3)}
    widest = _SIZE_RANGE[1] * tracing.drawing.diagonal
    return {axis: _sizes_in(own, tracing, widest) for axis, own in views.items()}


def _sizes_in(views: list[TracedView], tracing: Tracing, widest: float) -> list[tuple[float, bool]]:
    found, diagonal = [], tracing.drawing.diagonal
    lines = np.vstack([np.empty((0, 2, 2)), *(view.lines() for view in views)])
    legs = np.abs(lines[:, 1] - lines[:, 0])
    quarters = [s.radius for v in views for s in v.arcs if abs(s.sweep - math.pi / 2) < 0.2]
    chamfers = legs[np.ptp(legs, axis=1) < legs.min(1) / 6].mean(1)
    if tracing.drawing.is_traced:
        chamfers = np.r_[chamfers, [width for view in views for width in _doubled_sides(view)]]
    for rounded, sizes in enumerate((chamfers, quarters)):
        own = np.sort([size for size in sizes if _SIZE_RANGE[0] * diagonal < size < widest])
        alike = [own[k] for _, k in groups(np.cumsum(np.diff(np.log(own), prepend=0) > 0.08))]
        alike.sort(key=lambda each: -len(each))
        repeated = (each for each in alike[:_MOST_SIZES] if len(each) > 1)
        found += [(float(np.median(each)), bool(rounded)) for each in repeated]
    return found


def _doubled_sides(view: TracedView) -> Iterator[float]:
    """How far a long line lies inside each side of a view, if it lies close by.

    In a picture, that is all that shows of a chamfer whose slope is too short to trace.
    """
    tracing = view.tracing
    for axis, other in permutations(view.view.across):
        lines, size = view.square_to(axis, hidden=False), tracing.drawing.size
        places = lines[lines[:, 2] - lines[:, 1] > size[other] / 4, 0]
        for insets in (places, size[axis] - places):
            close = (insets > tracing.same) & (
                insets < _UNTRACED_CHAMFER * tracing.drawing.diagonal
            )
            yield from np.sort(insets[close])[:1]


def blends(mismatch: Mismatch, piece: Workpiece) -> Iterator[Proposal]:
    """A blend for each level of flat faces, and each size whose border a side view draws."""
    tracing = mismatch.tracing
    sizes = [_sizes_in(tracing.beside(k), tracing, tracing.tolerances.blend) for k in range(3)]
    for axis, side, level in _flat_faces(piece, tracing) if any(sizes) else ():
        ends = [v.lines()[..., v.view.across.index(axis)].ravel() for v in tracing.beside(axis)]
        drawn = np.sort(np.concatenate([[], *ends]))
        for size, rounded in dict.fromkeys(blend_sizes(tracing, axis) + sizes[axis]):
            if abs(offsets_to_nearest(np.array([level - side * size]), drawn)[0]) < tracing.same:
                cutters = partial(_cutters, tracing, axis, side, level, size, rounded)
                yield Proposal(cutters, (), RANK, demanded=True)


def _flat_faces(piece: Workpiece, tracing: Tracing) -> Iterator[tuple[int, int, float]]:
    """The axis, the side and the level of the faces that are square to an axis."""
    mesh = piece.solid.to_mesh64()
    corners = np.asarray(mesh.vert_properties)[np.asarray(mesh.tri_verts, int), :3]
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    for axis in range(3):
        flat = np.flatnonzero(np.ptp(corners[..., axis], axis=1) < tracing.same / 10)
        levels = np.round(corners[flat, 0, axis] / tracing.same).astype(int)
        keys = 2 * levels + (areas[flat, axis] > 0)
        faces = sorted(groups(keys), key=lambda e: -np.abs(areas[flat[e[1]], axis]).sum())
        for key, own in faces[:_MOST_FACES]:
            largest = flat[own[np.abs(areas[flat[own], axis]).argmax()]]
            yield axis, 2 * (key % 2) - 1, float(corners[largest, 0, axis])


def _cutters(
    tracing: Tracing,
    axis: int,
    side: int,
    level: float,
    size: float,
    rounded: bool,
    piece: Workpiece,
) -> Iterator[Cutter]:
    same = tracing.same
    depths = -same / 2, same / 2, size + same / 2
    above, below, walls = (piece.section(axis, level - side * depth) for depth in depths)
    zone = as_region(offset(wide_parts(below - above, same), size + same) - offset(above, same))
    if zone.is_empty or size <= same:
        return
    shapely.prepare(zone)
    outside = (view for view in tracing.along(axis) if not view.view.cuts)
    views = [view for view in outside if view.view.side == side or view.shows_hidden]
    frame = frame_along(axis) * [[1], [1], [side]]
    found: dict[bool, list[Primitive]] = {True: [], False: []}  # on outer rings, and on holes
    borders: list[Floats] = []
    for ring in walls.simplify(tracing.tolerances.chord / 8).to_polygons():
        outer = shapely.LinearRing(ring).is_ccw
        for path, closed in _paths(ring, zone, views, size, same):
            if shapely.LineString(path).length > 2 * size:
                bends = ring_of(path, circles_along(axis, tracing), tracing).bends
                steps = np.stack([path, np.roll(path, -1, 0)], 1)[: None if closed else -1]
                inward = size * left_of(unit(steps[:, 1] - steps[:, 0]))
                borders += [steps, steps + inward[:, None]]
                shape = EdgeBlend(Ring(path, bends), closed, frame, side * level, size, rounded)
                kind = "fillet" if rounded else "chamfer"
                found[outer].append(Primitive(f"edge {kind}", kind, "difference", shape))
    if not borders:
        return
    edges = np.concatenate(borders)
    shown = [(view, edges) for view in views]
    for other in tracing.beside(axis):
        for depth in (0, size):
            heights = np.full((len(edges), 2, 1), side * level - depth)
            lifted = np.concatenate([edges, heights], 2) @ frame
            shown.append((other, lifted[..., other.view.across]))
    cutter = partial(
        Cutter,
        grid=tracing.tolerances.grid,
        shown=shown,
        caution=_CAUTION,
        least=_LEAST_MATERIAL_SHARE,
    )
    if found[True]:
        yield cutter(tuple(found[True]), price=_PRICE)
    if found[False]:
        price = _PRICE if views else 0
        yield cutter((*found[True], *found[False]), price=price)


def _paths(
    ring: Floats, zone: shapely.Geometry, views: list[TracedView], size: float, same: float
) -> Iterator[tuple[Floats, bool]]:
    """(path, is closed) of each part of a ring in the zone with a line drawn `size` inside it."""
    loop = shapely.linestrings(np.vstack([ring, ring[:1]]))
    if not zone.intersects(loop):
        return
    if not zone.contains(loop):
        crossings = shapely.get_coordinates(loop & zone.boundary)
        along = np.r_[0, np.linalg.norm(np.diff(ring, axis=0), axis=1).cumsum()]
        places = np.r_[along, shapely.line_locate_point(loop, shapely.points(crossings))]
        order = np.argsort(places, kind="stable")
        apart = np.diff(places[order], append=loop.length) > same / 50
        ring = np.vstack([ring, crossings])[order[apart]]
    steps = np.roll(ring, -1, axis=0) - ring
    kept = shapely.contains_xy(zone, *(ring + steps / 2).T)
    if views and len(ring) > 2:
        lengths = np.linalg.norm(steps, axis=1)
        inset = ring + size * left_of(unit(steps))
        probes = inset[:, None] + np.linspace(0.1, 0.9, 5)[:, None] * steps[:, None]
        points, reach = shapely.points(probes.reshape(-1, 2)), min(1.5 * same, size / 3)
        met = np.unique(np.hstack([v.tree.query(points, "dwithin", reach)[0] for v in views]))
        shares = np.bincount(met // 5, minlength=len(ring)) / 5
        if (shares * lengths)[kept].sum() < 0.85 * lengths[kept].sum():
            kept &= shares >= _LEAST_DRAWN_SHARE
    if kept.all() and len(ring) > 2:
        yield ring, True
    elif kept.any():
        start = int(np.argmin(kept))
        ring, kept = np.roll(ring, -start, axis=0), np.roll(kept, -start)
        turns = np.flatnonzero(np.diff(kept, prepend=False, append=False))
        for first, last in turns.reshape(-1, 2):
            yield ring[np.arange(first, last + 1) % len(ring)], False
