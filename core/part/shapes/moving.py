"""Translating primitives."""

from __future__ import annotations

from dataclasses import replace

from ...geometry.arrays import Floats
from .ball_corner import BallCorner
from .base import Shape
from .edge_blend import EdgeBlend
from .flat import Box, Extrusion, Stretched
from .outline import Outline
from .primitive import Primitive
from .rolling_fillet import RollingFillet
from .ruled_slab import RuledSlab
from .turned import Turned


def moved(primitive: Primitive, by: Floats) -> Primitive:
    """A primitive and its clips, moved by a (3,) vector."""
    clips = tuple(moved(clip, by) for clip in primitive.clips)
    return replace(primitive, shape=moved_shape(primitive.shape, by), clips=clips)


def moved_shape(shape: Shape, by: Floats) -> Shape:
    """A shape, moved by a (3,) vector."""
    if isinstance(shape, Box):
        return Box(shape.low + by, shape.high + by)
    if isinstance(shape, Turned):
        return replace(shape, spin=replace(shape.spin, origin=shape.spin.origin + by))
    if isinstance(shape, Extrusion):
        *across, along = (shape.frame @ by).tolist()
        rings = tuple(replace(ring, points=ring.points + across) for ring in shape.outline.rings)
        return Extrusion(Outline(rings), shape.frame, shape.low + along, shape.high + along)
    if isinstance(shape, EdgeBlend):
        *across, along = (shape.frame @ by).tolist()
        path = replace(shape.path, points=shape.path.points + across)
        return replace(shape, path=path, level=shape.level + along)
    if isinstance(shape, RollingFillet):
        return replace(shape, points=shape.points + by)
    if isinstance(shape, BallCorner):
        return replace(shape, point=shape.point + by)
    if isinstance(shape, RuledSlab):
        return replace(shape, rulings=shape.rulings + by)
    assert isinstance(shape, Stretched)
    return replace(shape, corners=shape.corners + by)
