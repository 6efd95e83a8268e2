"""Translating primitives."""

from __future__ import annotations

from dataclasses import replace

from ...geometry.arrays import Floats
from .base import Shape
from .flat import Box, Extrusion, Stretched
from .outline import Outline
from .primitive import Primitive
from .turned import Turned


def moved(primitive: Primitive, by: Floats) -> Primitive:
    """A primitive and its clips, moved by a (3,) vector. Blends and ruled slabs cannot be moved."""
    clips = tuple(moved(clip, by) for clip in primitive.clips)
    return replace(primitive, shape=_moved(primitive.shape, by), clips=clips)


def _moved(shape: Shape, by: Floats) -> Shape:
    if isinstance(shape, Box):
        return Box(shape.low + by, shape.high + by)
    if isinstance(shape, Turned):
        return replace(shape, spin=replace(shape.spin, origin=shape.spin.origin + by))
    if isinstance(shape, Extrusion):
        *across, along = (shape.frame @ by).tolist()
        rings = tuple(replace(ring, points=ring.points + across) for ring in shape.outline.rings)
        return Extrusion(Outline(rings), shape.frame, shape.low + along, shape.high + along)
    assert isinstance(shape, Stretched)
    return replace(shape, corners=shape.corners + by)
