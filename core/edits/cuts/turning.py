"""Propose turned steps, which remove all outside a drawn profile along part of an axis."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import shapely

from ...evidence.axes import Axis, Piece, axes_of
from ...evidence.tracing import Tracing
from ...geometry.regions import opened, region_in
from ...geometry.sweeps import corners
from ...model.drawing import ACROSS
from ...part.cutters import Cutter, Proposal
from ...part.forms import revolved
from ...part.workpiece import Workpiece

RANK = 1
_MOST_STEPS = 12  # that are also tried one by one


def turned_steps(tracing: Tracing, _: Workpiece) -> Iterator[Proposal]:
    """About each axis: all the steps that are on a side view's outline, and each alone."""
    for axis in axes_of(tracing):
        for pieces in axis.outer:
            side = pieces[0].view
            ribs = region_in([rib.face for rib in side.view.ribs])
            body = opened(side.outline - ribs, tracing.same) if ribs.area else side.outline
            rim = body.boundary

            def on_rim(piece: Piece, a: Axis = axis, rim: shapely.Geometry = rim) -> bool:
                middles = shapely.points(a.in_view(piece.view, piece.ends[None]).mean(1))
                return bool(shapely.dwithin(rim, middles, tracing.same).all())

            pieces = list(filter(on_rim, pieces))
            singles = [[piece] for piece in pieces] if 1 < len(pieces) <= _MOST_STEPS else []
            for own in [pieces, *singles] if pieces else ():
                radii = np.concatenate([piece.ends[:, 0] for piece in own])
                near = [np.abs(radii - c.radius).min() < tracing.same for c in axis.circles]
                shown = [each for each, on in zip(axis.shown([]), near) if on]
                yield Proposal(partial(_cutters, axis, own), shown, RANK)


def _cutters(axis: Axis, pieces: Sequence[Piece], workpiece: Workpiece) -> list[Cutter]:
    tracing = axis.tracing
    size, beyond = tracing.drawing.size, tracing.tolerances.overshoot
    spokes = corners(np.array([0 * size, size]))[:, ACROSS[axis.axis]] - axis.centre
    far = 1.02 * np.linalg.norm(spokes, axis=1).max() + beyond
    parts = []
    for (r0, z0), (r1, z1) in (piece.ends for piece in pieces):
        parts.append(shapely.Polygon([(r0, z0), (far, z0), (far, z1), (r1, z1)]))
        if z0 < tracing.same:
            parts.append(shapely.box(r0, -beyond, far, z0))
        if z1 > size[axis.axis] - tracing.same:
            parts.append(shapely.box(r1, z1, far, size[axis.axis] + beyond))
    # Two views never agree exactly on a face. A step that ended short of it would leave a skin.
    ends = np.vstack([piece.ends for piece in pieces])
    for way in (-1, 1):
        radius, level = ends[(way * ends[:, 1]).argmax()]
        face = workpiece.face_beyond(axis.axis, level, way * tracing.same)
        if face is not None:
            parts.append(shapely.box(radius, min(level, face), far, max(level, face)))
    found = revolved(shapely.union_all(parts), axis.axis, axis.centre, "step", tracing)
    return [Cutter(tuple(found), tracing.tolerances.grid)]
