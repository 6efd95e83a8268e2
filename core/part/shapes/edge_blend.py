"""The strip that a chamfer or a fillet takes from the edges of a flat face."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...geometry.arrays import Floats, components, dot, following, preceding, unit
from ...geometry.mesh import Mesh
from ...geometry.profiles import left_of
from .base import Shape
from .outline import Outline, Ring

OVERSHOOT = 0.05  # of a blend's size: how far its cutter reaches into the air
_FILLET_CHORDS = 6
_LEAST_MITRE_DIVISOR = 0.1  # 1 + cos(turn): mitres at turns of over 154° are shortened


@dataclass(frozen=True, eq=False)
class EdgeBlend(Shape):
    """A chamfer or a fillet along a path on a flat face.

    The path is in the frame's (u, v), with the material on its left. The face's normal is w.
    """

    path: Ring
    closed: bool  # else the ring's last edge is no part of the path
    frame: Floats  # (3, 3) rows u, v, w
    level: float  # of the face
    size: float  # a chamfer's width, or a fillet's radius
    rounded: bool = False

    @property
    def anchor(self) -> Floats:
        points = self.path.points
        return np.r_[(points.min(0) + points.max(0)) / 2, self.level] @ self.frame

    @property
    def dimensions(self) -> dict[str, float]:
        return {"radius" if self.rounded else "width": self.size}

    def _resized(self, dimensions: dict[str, float]) -> Shape:
        return replace(self, size=next(iter(dimensions.values())))

    def _section(self) -> Outline:
        """The cutter's cross-section, in (distance into the material, height over the face)."""
        size, air = self.size, OVERSHOOT * self.size
        if not self.rounded:
            return Outline((Ring.straight([(size + air, air), (-air, air), (-air, -size - air)]),))
        angles = np.linspace(math.pi, math.pi / 2, _FILLET_CHORDS + 1)
        rest = np.array([(size, air), (-air, air), (-air, -size)])
        return Outline((Ring.with_arc(np.array([size, -size]), size, angles, rest),))

    def _mesh(self) -> Mesh:
        section, points = self._section(), self.path.points
        count = len(points) - (not self.closed)
        # Each edge has a station at either end, so that a corner can have two normals.
        at = (np.arange(count)[:, None] + (0, 1)).ravel() % len(points)
        offsets = np.stack([self._offset(by) for by in section.points[:, 0]], axis=1)[at]
        heights = np.broadcast_to(self.level + section.points[:, 1:], (*offsets.shape[:2], 1))
        inward = -self.path.normals[:count].reshape(-1, 2) @ self.frame[:2]
        planes = np.stack([inward, np.broadcast_to(self.frame[2], inward.shape)], axis=1)
        index = at[:, None] * len(section.points) + np.arange(len(section.points))
        positions = np.zeros((max(len(at), len(points)), len(section.points), 3))
        positions[at] = np.concatenate([offsets, heights], axis=2) @ self.frame
        return section.sweep(positions, section.normals @ planes[:, None], index, self.closed)

    def _offset(self, by: float) -> Floats:
        """The (n, 2) path, offset to its left. Edges that would reverse shrink to a point."""
        points = self.path.points
        steps = following(points) - points
        after = left_of(unit(steps))
        before = preceding(after)
        if not self.closed:
            after[-1], before[0], steps[-1] = before[-1], after[0], 0
        mitres = (before + after) / np.maximum(1 + dot(before, after), _LEAST_MITRE_DIVISOR)[
            :, None
        ]
        moved, lost = points + by * mitres, np.zeros(len(points), bool)
        while (turned := dot(following(moved) - moved, steps) < 0).any():
            lost |= turned
            edges = np.flatnonzero(lost)
            group = components(len(points), edges, (edges + 1) % len(points))
            sums = np.stack([np.bincount(group, x) for x in moved.T], axis=1)
            moved = sums[group] / np.bincount(group)[group, None]
        return moved
