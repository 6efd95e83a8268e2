"""Primitives on a plate of 100 x 80 x 20 mm, and ways to compare the parts that they make."""

from dataclasses import replace

import numpy as np

from three_view.core.model.drawing import Drawing
from three_view.core.part.part import Part
from three_view.core.part.shapes import (
    Box,
    Cylinder,
    Outline,
    Primitive,
    Revolution,
    Ring,
    Spin,
    evaluate,
)
from three_view.core.part.workpiece import body_of

DRAWING = Drawing((), np.array([100.0, 80, 20]), 0.001)
PLATE = Primitive("box", "base", "union", Box(np.zeros(3), DRAWING.size))
TOP = np.eye(3)


def cut(kind, role, shape):
    return Primitive(kind, role, "difference", shape)


def cylinder(x, y, radius, low, high):
    spin = Spin(np.array([x, y, (low + high) / 2]), TOP)
    return cut("cylinder", "hole", Cylinder(spin, radius, high - low))


def turned(x, y, profile):
    shape = Revolution(Spin(np.array([x, y, 0.0]), TOP), Outline((Ring.straight(profile),)))
    return cut("revolved profile", "hole", shape)


def descriptions(part):
    """Of all the features but the base."""
    return [feature.describe() for feature in part.features[1:]]


def rebuilt(part):
    """The part from its parameters alone, without the primitives that it was recognised in."""
    return Part(tuple(replace(feature) for feature in part.features))


def solid(part):
    return body_of(evaluate(part.primitives, DRAWING.tolerances.grid))


def assert_same_solid(part, other):
    a, b = solid(part), solid(other)
    assert a.volume() > 0 and (a - b).volume() + (b - a).volume() < 0.5
