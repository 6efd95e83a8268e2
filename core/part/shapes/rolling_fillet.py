"""The strip that a fillet or a chamfer takes from the edge between any two faces."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...geometry.arrays import Floats, cross, dot, norm, unit
from ...geometry.mesh import Mesh
from ...geometry.polylines import without_loops
from .base import Shape
from .edge_blend import OVERSHOOT
from .outline import Outline, Ring

CHORDS = 8  # across a fillet
# How far a fillet passes its end face, in radii: where passing it changes the part, and where not
FLUSH, CLEAR = OVERSHOOT / 5, 2 * OVERSHOOT


@dataclass(frozen=True, eq=False)
class RollingFillet(Shape):
    """The fillet left by a ball that rolls along an edge, touching both faces from behind.

    To fill a hollow edge, give the faces as they look from within the material.
    """

    points: Floats  # (n, 3) along the edge
    normals: Floats  # (n, 2, 3) of the faces; their vector product points along the edge
    curvatures: Floats  # (n, 2) of the faces across the edge, positive where they fall away
    ends: Floats  # (2, 3) the outward normals of the faces in which it ends; none if it is closed
    bends: Floats  # (2, 3, 3) how those normals change with the place
    overruns: Floats  # (2,) radii by which it passes those faces
    radius: float

    @property
    def anchor(self) -> Floats:
        return self.points[len(self.points) // 2]

    @property
    def dimensions(self) -> dict[str, float]:
        return {"radius": self.radius}

    def _resized(self, dimensions: dict[str, float]) -> Shape:
        return replace(self, radius=dimensions["radius"])

    @property
    def _radii(self) -> Floats:
        """The (n, 1) radius of the ball at each point of the edge."""
        return np.full((len(self.points), 1), self.radius)

    @cached_property
    def _along(self) -> Floats:
        return unit(cross(self.normals[:, 0], self.normals[:, 1]))

    @cached_property
    def face(self) -> tuple[Floats, Floats]:
        """The (n, k, 3) points across the fillet, from the first face on, and their normals."""
        return self._arcs()

    def _arcs(self) -> tuple[Floats, Floats]:
        shares, along = np.linspace(0, 1, CHORDS + 1)[:, None], self._along[:, None]
        offsets = self._centres()[:, None]
        first, last = np.hsplit(unit(self.normals + self.curvatures[..., None] * offsets), 2)
        angles = np.arccos(np.clip(dot(first, last), -1, 1))[..., None] * shares
        spokes = np.cos(angles) * first + np.sin(angles) * cross(along, first)
        return self._fanned(
            self.points[:, None] + offsets + self._radii[..., None] * spokes
        ), spokes

    def _fanned(self, points: Floats) -> Floats:
        """The (n, k, 3) sections, sheared where a bend tighter than the ball would make them cross.

        There they fan out from the corner of the ball's track on that face.
        """
        for side in (0, -1):
            track = points[:, side]
            shifts = without_loops(track, self._along, not len(self.ends)) - track
            if shifts.any():
                way = cross(self._along, self.normals[:, side])
                setbacks = dot(points - points[:, [-1 - side]], way[:, None])
                shares = np.clip(setbacks / (setbacks[:, [side]] + 1e-300), 0, 1)
                points = points + shares[..., None] * shifts[:, None]
        return points

    @property
    def spine(self) -> Floats:
        """The (n, 3) path of the ball's centre."""
        return self.points + self._centres()

    @property
    def setbacks(self) -> Floats:
        """The (n, 2) distances from the edge at which the fillet meets each face."""
        return norm(self.face[0][:, [0, -1]] - self.points[:, None])

    @property
    def depth(self) -> float:
        """The greatest distance from the edge to the middle of the fillet."""
        return float(norm(self.face[0][:, CHORDS // 2] - self.points).max())

    def _centres(self) -> Floats:
        """The (n, 3) vectors from the edge to the ball's centre, taking each face as an arc."""
        bend, radius = self.curvatures, self._radii
        cosines = dot(self.normals[:, :1], self.normals[:, 1:])[..., None]
        duals = ((self.normals - cosines * self.normals[:, ::-1]) / (1 - cosines**2)).swapaxes(1, 2)
        # The vector is a + q * b, where q is its own squared length.
        a, b = (dot(duals, h[:, None]) for h in (bend * radius**2 / 2 - radius, -bend / 2))
        least = norm(a) * norm(b)
        half = np.maximum(0.5 - dot(a, b), least + 1e-9)
        return a + (dot(a, a) / (half + np.sqrt(half**2 - least**2)))[:, None] * b

    def at_ends(self, sections: Floats) -> Floats:
        """The first and last of some (n, k, 3) sections, moved on to the fillet's end faces."""
        if not len(self.ends):
            return sections[:0]
        tips, along = self.points[[0, -1], None], self._along[[0, -1], None]
        offsets, normals = sections[[0, -1]] - tips, self.ends[:, None]
        step = along / dot(along, normals)[..., None]
        offsets = offsets - dot(offsets, normals)[..., None] * step
        sags = np.clip(dot(offsets @ self.bends, offsets) / 2, -self.radius / 2, self.radius / 2)
        return tips + offsets - sags[..., None] * step

    def mitred(self, end: int, normal: Floats) -> RollingFillet:
        """The fillet with one end (0 or 1) cut off by a plane that has this outward normal."""
        ends, bends, overruns = self.ends.copy(), self.bends.copy(), self.overruns.copy()
        ends[end], bends[end], overruns[end] = normal, 0, FLUSH
        return replace(self, ends=ends, bends=bends, overruns=overruns)

    def _cutting_face(self) -> tuple[Floats, Floats]:
        return self.face

    def _mesh(self) -> Mesh:
        (points, spokes), along, air = self._cutting_face(), self._along, OVERSHOOT * self.radius
        # The cutter leaves each face at a slant, so that the face's facets make no ledge.
        before, after = (
            points[:, k] + air * (spokes[:, k] + 3 * way * cross(along, spokes[:, k]))
            for k, way in ((0, -1), (-1, 1))
        )
        bulge = np.maximum(self.setbacks**2 * self.curvatures, 0).max(1) / 4
        outward = self.normals.sum(1) / (1 + dot(self.normals[:, 0], self.normals[:, 1]))[:, None]
        tip = self.points + (3 * air + bulge)[:, None] * outward
        rings = np.hstack([points[:, ::-1], np.stack([before, tip, after], axis=1)])
        flat = unit(cross(np.roll(rings, -1, axis=1) - rings, along[:, None]))
        normals = np.stack([flat, flat], axis=2)
        normals[:, :CHORDS] = -np.stack([spokes[:, :0:-1], spokes[:, -2::-1]], axis=2)
        if len(self.ends):
            ways = along[[0, -1]] / dot(along[[0, -1]], self.ends)[:, None]
            beyond = self.radius * self.overruns[:, None] * ways
            rings[[0, -1]] = self.at_ends(rings) + beyond[:, None]
        index = np.arange(rings.size // 3).reshape(len(rings), -1)
        return _section().sweep(rings, normals, index, closed=not len(self.ends))


@dataclass(frozen=True, eq=False)
class RollingChamfer(RollingFillet):
    """A chamfer between the two lines on which a rolling ball touches. `radius` is its width.

    CAD programs measure the width as the ball's radius, or along the faces. On a square edge the
    two are equal.
    """

    along_faces: bool = False

    @property
    def dimensions(self) -> dict[str, float]:
        return {"width": self.radius}

    def _resized(self, dimensions: dict[str, float]) -> Shape:
        return replace(self, radius=dimensions["width"])

    @cached_property
    def _radii(self) -> Floats:
        if not self.along_faces:
            return super()._radii
        # On a curved face the ball touches where the normal has turned a little farther.
        angles = np.arccos(np.clip(dot(self.normals[:, 0], self.normals[:, 1]), -1, 1))
        angles = np.clip(angles + self.radius * self.curvatures.sum(1) / 2, 0.1, 3)
        return self.radius / np.tan(angles / 2)[:, None]

    @cached_property
    def face(self) -> tuple[Floats, Floats]:
        points, spokes = self._arcs()
        flat = np.linspace(points[:, 0], points[:, -1], CHORDS + 1, axis=1)
        return flat, spokes[:, [CHORDS // 2] * (CHORDS + 1)]

    def _cutting_face(self) -> tuple[Floats, Floats]:
        """The chamfer's face, extended a little through both of the part's faces."""
        points, normals = self.face
        return points + OVERSHOOT * (points - points.mean(1)[:, None]), normals


def _section() -> Outline:
    """The cross-section of a square edge's fillet. Its triangulation serves every fillet."""
    angles, beyond = np.linspace(math.pi / 2, 0, CHORDS + 1), 1 + OVERSHOOT
    rest = [(beyond, -OVERSHOOT), (beyond, beyond), (-OVERSHOOT, beyond)]
    return Outline((Ring.straight(np.vstack([np.c_[np.cos(angles), np.sin(angles)], rest])),))
