"""Propose to copy a piece from the solid's own mirror image, or from another start's solid.

Equal features seldom fail alike, and neither do two starts. The solid that gives the piece is the
donor. The piece is the donor's own primitives in a box round a place where the two differ; or,
since a feature is not always a primitive, all of the donor in that box as one mesh.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...compare.residual import Residual
from ...evidence.symmetries import possible_symmetries
from ...geometry.arrays import Bools, Floats, cross, norm, unit
from ...geometry.boxes import bounds_of, in_box, merged, padded
from ...geometry.marks import clusters_of
from ...geometry.sweeps import corners
from ...model.clock import Clock, Work
from ...model.tolerances import Tolerances
from ...part.shapes import Box, FreeForm, Primitive, Stack
from ...part.shapes.posing import posed, posed_mesh
from ...strokes.maps import inverse, placed
from .changes import Change

_SAMPLES, _FIRST_SAMPLES = 3000, 300  # over a solid's area: in all, and to turn a donor down
_MOST_UNLIKE = 0.25  # of a donor's area
_LARGEST_PIECE = 0.5  # of the diagonal
_MOST_LEFT = 0.6  # of the residual at a place: the most that the donor may have there
_MOST_SYMMETRIES, _MOST_PIECES = 8, 10
_SAME = np.eye(3, 4)


class _Probes(NamedTuple):
    """Points on a solid's surface: first some all over its area, then one on each triangle."""

    points: Floats  # (n, 3)
    steps: Floats  # (n, 3) square to the surface

    @staticmethod
    def of(stack: Stack, step: float) -> _Probes:
        triangles, random = stack.mesh.vertices[stack.mesh.triangles], np.random.default_rng(0)
        areas = cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
        sums = norm(areas).cumsum()
        which = np.r_[sums.searchsorted(random.random(_SAMPLES) * sums[-1]), : len(sums)]
        shares = np.vstack([random.dirichlet((1, 1, 1), _SAMPLES), np.full((len(sums), 3), 1 / 3)])
        return _Probes(np.einsum("nc,ncx->nx", shares, triangles[which]), step * unit(areas)[which])

    def resemble(self, other: Stack, pose: Floats) -> bool:
        """Whether most of them lie on another solid, once they are in a (3, 4) pose."""
        return self.share_off(other, pose, _FIRST_SAMPLES) < _MOST_UNLIKE

    def share_off(self, other: Stack, pose: Floats, count: int = _SAMPLES) -> float:
        """The share of the area that does not."""
        return float(_Probes(self.points[:count], self.steps[:count])._are_off(other, pose).mean())

    def off(self, other: Stack, pose: Floats, clock: Clock) -> Floats:
        """(k, 3) those that do not."""
        clock.tick(Work.PROBED, len(self.points))
        return self.points[self._are_off(other, pose)]

    def _are_off(self, other: Stack, pose: Floats) -> Bools:
        behind, ahead = other.holds(placed(self.points + [[[-1]], [[1]]] * self.steps, pose))
        return np.asarray(behind == ahead)


class _Piece(NamedTuple):
    gain: float  # that is hoped for
    box: Floats  # (2, 3) in the solid that gets it
    donor: Stack
    pose: Floats  # (3, 4) from there to its place in the donor


class MirroredPieces:
    """Pieces of the solid itself, under the mirrors and turns that leave most of it as it is."""

    def __init__(self, start: Residual) -> None:
        drawing = start.gauge.drawing
        probes, poses = _Probes.of(start.stack, drawing.reach), possible_symmetries(drawing)
        alike = (pose for pose in poses if probes.resemble(start.stack, pose))
        self._poses = sorted(alike, key=lambda pose: probes.share_off(start.stack, pose))

    def __call__(self, residual: Residual, clock: Clock) -> Iterator[Change]:
        drawing, stack, undrawn = residual.gauge.drawing, residual.stack, residual.undrawn
        probes, pieces = _Probes.of(stack, drawing.reach), []
        for pose in self._poses[:_MOST_SYMMETRIES]:
            back, own = inverse(pose), probes.off(stack, pose, clock)
            its = own if np.allclose(back, pose) else probes.off(stack, back, clock)
            image = undrawn._replace(points=placed(undrawn.points, back))
            for box in _places(np.vstack([own, placed(its, back)]), residual):
                source = bounds_of(placed(corners(box), pose))[None]
                # Strokes that are left over at both places tell nothing of either.
                surplus = residual.leftover_in(box[None]) - residual.leftover_in(source)
                here = undrawn.weight_in(box[None]) + max(surplus, 0)
                there = image.weight_in(box[None]) + max(-surplus, 0)
                apart = not in_box(box.mean(0)[None], source[0])[0]
                if apart and there < _MOST_LEFT * here - drawing.reach:
                    pieces.append(_Piece(here - there, box, stack, pose))
        return _grafts(pieces, drawing.tolerances)


class BorrowedPieces:
    """Pieces of the other solids that the search has seen."""

    def __init__(self, donors: Sequence[Stack]) -> None:
        self._donors = donors
        self._residuals: dict[Stack, Residual] = {}

    def __call__(self, residual: Residual, clock: Clock) -> Iterator[Change]:
        drawing, stack = residual.gauge.drawing, residual.stack
        probes, pieces = _Probes.of(stack, drawing.reach), []
        for donor in (each for each in self._donors if probes.resemble(each, _SAME)):
            its = _Probes.of(donor, drawing.reach).off(stack, _SAME, clock)
            for box in _places(np.vstack([probes.off(donor, _SAME, clock), its]), residual):
                if donor not in self._residuals:
                    self._residuals[donor] = residual.gauge.residual(donor, clock)
                here, there = (r.weight_in(box[None]) for r in (residual, self._residuals[donor]))
                if there < _MOST_LEFT * here:
                    pieces.append(_Piece(here - there, box, donor, _SAME))
        return _grafts(pieces, drawing.tolerances)


def _places(points: Floats, residual: Residual) -> Iterator[Floats]:
    """The (2, 3) box round each cluster of (n, 3) points at which something is left over."""
    tolerances = residual.gauge.drawing.tolerances
    clusters = (points[own] for own in clusters_of(points, tolerances.dash) if len(own) > 1)
    boxes = (padded(bounds_of(cluster), tolerances.dash / 2) for cluster in clusters)
    largest = _LARGEST_PIECE * tolerances.diagonal
    for box in merged((box for box in boxes if math.dist(*box) < largest), largest=largest):
        if residual.weight_in(box[None]) > tolerances.sloppy:
            yield box


def _grafts(pieces: Iterable[_Piece], tolerances: Tolerances) -> Iterator[Change]:
    """The most promising pieces, and at most two for one place."""
    made: list[Change] = []
    for piece in sorted(pieces, key=lambda piece: -piece.gain):
        place = Change(
            tuple(piece.pose.ravel().tolist()), padded(piece.box, tolerances.reach)[None]
        )
        if len(made) < _MOST_PIECES and sum(map(place.clashes, made)) < 2:
            made.append(place)
            if copies := _copies(piece, tolerances):
                yield replace(place, kind=("copy", place.kind), added=copies)
            yield replace(place, added=_patches(piece, tolerances), is_patch=True)


def _copies(piece: _Piece, tolerances: Tolerances) -> tuple[Primitive, ...]:
    """The donor's primitives that lie within a piece, in their new place. None has clips."""
    _, box, donor, pose = piece
    source = padded(bounds_of(placed(corners(box), pose)), 2 * tolerances.overshoot)
    within = in_box(donor.boxes[:, 0], source) & in_box(donor.boxes[:, 1], source)
    own = [each for each in compress(donor.primitives, within) if not each.clips]
    copies = [replace(p, shape=posed(p.shape, inverse(pose), tolerances.grid)) for p in own]
    return () if any(isinstance(each.shape, FreeForm) for each in copies) else tuple(copies)


def _patches(piece: _Piece, tolerances: Tolerances) -> tuple[Primitive, ...]:
    """A box to cut out, and the mesh that takes its place. That passes the walls of the box."""
    _, box, donor, pose = piece
    source = posed(Box(*padded(box, tolerances.hair)), pose, tolerances.grid)
    cropped = donor.then([Primitive("box", "patch", "intersect", source)]).mesh
    mesh = posed_mesh(cropped, inverse(pose))
    cut = Primitive("box", "patch", "difference", Box(*box))
    if mesh.normals is None or not len(mesh.triangles):
        return (cut,)
    shape = FreeForm(mesh.vertices, mesh.triangles, mesh.normals)
    return cut, Primitive("mesh", "patch", "union", shape)
