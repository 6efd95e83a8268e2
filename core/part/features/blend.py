"""The base of fillets and chamfers: one size, along any number of edges."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

import numpy as np
import shapely

from ...geometry.arrays import Floats, groups
from ...geometry.sweeps import radius_and_height
from ..faces import Face, Survey
from ..shapes import EdgeBlend, Extrusion, Primitive, Revolution
from .base import Builder, Feature, clusters


class Edge(NamedTuple):
    """The primitive that blends one edge, or one chain of edges."""

    primitive: Primitive
    size: float
    faces: tuple[Face, ...] = ()  # that an edge blend lies on, or that a profile runs between
    corner: Floats | None = None  # (2,) the sharp corner, if the primitive is a swept profile


@dataclass(frozen=True, eq=False, kw_only=True)
class Blend(Feature):
    """A blend. Its one size has the name of its primitives' dimension."""

    section_share: ClassVar[float]  # of the square on its size: what it takes from a square edge

    edges: tuple[Edge, ...]

    @classmethod
    def recognise(cls, run: Sequence[int], survey: Survey) -> Iterator[Feature]:
        own = (index for index in run if survey.primitives[index].role == cls.kind)
        found = [(index, edge) for index in own if (edge := cls._edge(index, survey))]
        sizes = np.array([[edge.size] for _, edge in found])
        for _, members in groups(clusters(sizes, survey.tolerance)):
            sources, edges = zip(*(found[k] for k in members))
            yield cls(edges=edges, **{cls.sizes[0]: edges[0].size}).found_in(sources, survey)

    @classmethod
    def _edge(cls, index: int, survey: Survey) -> Edge | None:
        primitive = survey.primitives[index]
        shape = primitive.shape
        if isinstance(shape, EdgeBlend):
            face, _ = survey.end([index], shape.frame[2], shape.level + shape.size)
            return Edge(primitive, shape.size, (face,))
        if primitive.kind == f"edge {cls.kind}":
            return Edge(primitive, shape.dimensions[cls.sizes[0]])
        if primitive.clips or not len(points := survey.points(index)):
            return None
        faces: tuple[Face, ...] = ()
        if isinstance(shape, Extrusion):
            flat, w = points @ shape.frame[:2].T, shape.frame[2]
            faces = survey.end([index], -w, -shape.low)[0], survey.end([index], w, shape.high)[0]
        elif isinstance(shape, Revolution):
            flat = radius_and_height(points - shape.anchor, shape.spin.frame, np.zeros(2))
        else:
            return None
        # A profile blends a square edge if its face spans a square, and it fills enough of that.
        box = np.array([flat.min(0), flat.max(0)])
        size, other = sorted(np.ptp(box, axis=0).tolist())
        if size < survey.tolerance or other - size > survey.tolerance:
            return None
        profile = shapely.make_valid(shapely.polygons(shape.outline.rings[0].points))
        taken = profile & shapely.box(*box.ravel())
        misfit = abs(taken.area - cls.section_share * size**2)
        if taken.is_empty or misfit > 2 * size * survey.tolerance:
            return None
        corner = np.where(shapely.get_coordinates(taken.centroid)[0] < box.mean(0), box[0], box[1])
        return Edge(primitive, size, faces, corner)

    @property
    def faces(self) -> tuple[Face, ...]:
        return tuple(face for edge in self.edges for face in edge.faces)

    def build(self, builder: Builder) -> tuple[Primitive, ...]:
        size, built = getattr(self, self.sizes[0]), []
        for edge in self.edges:
            shape, shifts = edge.primitive.shape, [builder.shift(face) for face in edge.faces]
            if isinstance(shape, Extrusion | Revolution) and edge.corner is not None:
                outline = shape.outline.scaled(np.full(2, size / edge.size), edge.corner)
                shape = replace(shape, outline=outline)
            else:
                shape = shape.resized(**{self.sizes[0]: size})
            if isinstance(shape, Extrusion):
                shape = replace(shape, low=shape.low - shifts[0], high=shape.high + shifts[1])
            elif isinstance(shape, EdgeBlend):
                shape = replace(shape, level=shape.level + shifts[0])
            built.append(replace(edge.primitive, shape=shape))
        return tuple(built)
