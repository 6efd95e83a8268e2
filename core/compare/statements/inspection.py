"""Measuring a solid and its drawing, as an inspector would."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from ...evidence.axes import Axis, axes_of
from ...evidence.tracing import Tracing, tracing_of
from ...geometry.arrays import Floats, cross, unit
from ...geometry.mesh import Mesh
from ...model.drawing import Drawing
from ...model.tolerances import PARALLEL
from ...notation.tokens import Token
from ...part.workpiece import Workpiece, body_of
from ...strokes.measures import offsets_to_nearest, stations

ASYMMETRY = 0.003  # of its volume: how far a symmetric solid may differ from its mirror image


@dataclass(frozen=True, eq=False)
class Inspection:
    """A solid beside its drawing.

    Sizes are taken from the drawn lines, since the solid is compared with those separately.
    """

    mesh: Mesh
    drawing: Drawing

    @cached_property
    def tracing(self) -> Tracing:
        """The drawing's circles and lines."""
        return tracing_of(self.drawing)

    @cached_property
    def piece(self) -> Workpiece:
        """The solid, for probing."""
        return Workpiece(body_of(self.mesh), self.drawing.size)

    @property
    def axes(self) -> list[Axis]:
        """The lines about which the views draw circles."""
        return axes_of(self.tracing)

    @cached_property
    def ink(self) -> float:
        """How far in mm a drawn length may be from the true one."""
        return self.drawing.tolerances.reach + self.drawing.noise

    def millimetres(self, figure: Token) -> tuple[float, float]:
        """A figure's length in mm, and how far from that a size may be and still meet it."""
        factor = figure.millimetres(self.drawing.figure_unit)
        return figure.value * factor, (figure.rounding + figure.tolerance) * factor + self.ink

    def in_figures(self, length: float) -> str:
        """A length in mm as the sheet would write it."""
        return f"{length / self.drawing.figure_unit:.4g}"

    @cached_property
    def radii(self) -> Floats:
        """The sorted radii of all arcs."""
        return np.unique([arc.radius for view in self.tracing.views for arc in view.arcs])

    @cached_property
    def slants(self) -> Floats:
        """(n, 2) the run and rise of each slanted line."""
        ends = np.concatenate([view.lines() for view in self.tracing.views])
        steps = np.abs(ends[:, 1] - ends[:, 0])
        return steps[steps.min(1) > steps.max(1) / 50]

    @cached_property
    def _levels(self) -> list[Floats]:
        """Along each axis, the sorted places of ends, extremes and centres."""
        found: list[list[Floats]] = [[np.array([0, size])] for size in self.drawing.size]
        for traced in self.tracing.views:
            centres = np.reshape([arc.centre for arc in traced.arcs], (-1, 2))
            for k, places in enumerate(stations(traced.view.strokes)):
                found[traced.view.across[k]] += [places, centres[:, k]]
        return [np.unique(np.concatenate(each)) for each in found]

    @cached_property
    def _other_sizes(self) -> Floats:
        """The sorted radii, diameters, slanted lengths and distances between holes."""
        return np.unique(np.r_[self.radii, np.hypot(*self.slants.T), self._diameters])

    @cached_property
    def _diameters(self) -> Floats:
        """The sorted diameters of the arcs, and those that a pitch circle may have."""
        spans = [2 * self.radii]
        for axis in range(3):
            centres = np.reshape([a.centre for a in self.axes if a.axis == axis][:200], (-1, 2))
            apart = np.linalg.norm(centres - centres[:, None], axis=2).ravel()
            spans += [apart, 2 * apart]
        return np.unique(np.concatenate(spans))

    def has_size(self, length: float, room: float) -> bool:
        """Whether a length in mm occurs anywhere in the part."""
        misses = [offsets_to_nearest(levels + length, levels) for levels in self._levels]
        misses.append(offsets_to_nearest(np.array([length]), self._other_sizes))
        return bool(np.abs(np.concatenate(misses)).min() <= room)

    def has_diameter(self, length: float, room: float) -> bool:
        """Whether a circle, or a pitch circle of holes, has a diameter in mm."""
        return bool(abs(offsets_to_nearest(np.array([length]), self._diameters)[0]) <= room)

    def has_depth(self, length: float, room: float) -> bool:
        """Whether the solid has a floor at a depth in mm below a face parallel to it."""
        corners = self.mesh.vertices[self.mesh.triangles]
        normals = unit(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
        for axis, way in product(range(3), (1, -1)):
            levels = np.unique(corners[way * normals[:, axis] > 1 - PARALLEL, 0, axis])
            if (np.abs(offsets_to_nearest(levels + length, levels)) <= room).any():
                return True
        return False

    def is_symmetric(self, axis: int, place: float | None = None) -> bool:
        """Whether the solid is its own mirror image about a plane, by default its middle one."""
        normal, solid = np.eye(3)[axis], self.piece.solid
        place = float(self.drawing.size[axis]) / 2 if place is None else place
        mirrored = solid.mirror(normal).translate(2 * place * normal)
        room = ASYMMETRY * solid.volume() + self.drawing.tolerances.chord * solid.surface_area() / 8
        return math.fabs((solid - mirrored).volume()) < room
