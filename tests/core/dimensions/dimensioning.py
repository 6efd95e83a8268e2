"""Parts of given primitives, with dimensions and callouts but without any lines."""

import math
from dataclasses import replace

import numpy as np

from three_view.core.dimensions import Design
from three_view.core.model.drawing import Drawing, View
from three_view.core.model.facts import Dimension, Facts, Leader
from three_view.core.notation.lengths import read_length
from three_view.core.part.shapes import (
    Box,
    Cylinder,
    Extrusion,
    Outline,
    Primitive,
    Revolution,
    Ring,
    Spin,
    evaluate,
)
from three_view.core.part.workpiece import Workpiece, body_of

TOP, SIDE = np.eye(3), np.eye(3)[[1, 2, 0]]


def block(*high, low=(0, 0, 0), operation="union"):
    return Primitive("box", "base", operation, Box(np.array(low, float), np.array(high, float)))


def hole(x, y, radius, low, high, frame=TOP):
    spin = Spin(np.array([x, y, (low + high) / 2]) @ frame, frame)
    return Primitive("cylinder", "hole", "difference", Cylinder(spin, radius, high - low))


def turned(x, y, profile, operation="union"):
    shape = Revolution(Spin(np.array([x, y, 0.0]), TOP), Outline((Ring.straight(profile),)))
    return Primitive(
        "revolved profile", "base" if operation == "union" else "hole", operation, shape
    )


def arcs(*arcs):
    """A ring of (x, y, radius, first angle, last angle) arcs, and the lines between them."""
    pieces = [
        Ring.with_arc(np.array([x, y]), r, np.radians(np.linspace(a, b, 13)), np.zeros((0, 2)))
        for x, y, r, a, b in arcs
    ]
    return Ring(np.vstack([p.points for p in pieces]), np.vstack([p.bends for p in pieces]))


def rounded(left, bottom, right, top, r):
    corners = [
        (right - r, top - r),
        (left + r, top - r),
        (left + r, bottom + r),
        (right - r, bottom + r),
    ]
    return arcs(*((x, y, r, 90 * k, 90 * k + 90) for k, (x, y) in enumerate(corners)))


def extruded(ring, low, high, operation="union"):
    role = "base" if operation == "union" else "pocket"
    return Primitive(
        "extruded profile", role, operation, Extrusion(Outline((ring,)), TOP, low, high)
    )


def dimension(text, a, b):
    length = read_length(text, on_dimension=True)
    ends = np.array([a, b], float)
    return Dimension(math.dist(a, b), length.figure.value, ends, length.prefix, text, True)


def leader(text, *tip):
    return Leader(np.array(tip, float), text)


def design(primitives, top=(), front=(), **fields):
    """The part that the figures in two views make of some primitives."""
    views = []
    for name, said in (("top", top), ("front", front)):
        leaders, dimensions = (tuple(e for e in said if type(e) is k) for k in (Leader, Dimension))
        views.append(replace(View.standard(name, ()), facts=Facts(leaders, dimensions)))
    size = np.ptp(evaluate(primitives, 2.0**-14).vertices, axis=0)
    drawing = Drawing(tuple(views), size, 0.001, **fields)
    return Design.driven(primitives, drawing, evaluate(primitives, drawing.tolerances.grid))


def size(made):
    return np.ptp(made.mesh.vertices, axis=0).round(3).tolist()


def material(made, x, y):
    """The stretches of material along z, at a point."""
    piece = Workpiece(body_of(made.mesh), np.full(3, 1000.0))
    return piece.material(2, np.array([x, y])).round(3).tolist()


def described(made):
    return [feature.describe() for feature in made.part.features]


def states(made):
    return {each.spelled(each.written): each.state for each in made.figures if each.state != "met"}


def bracket(**texts):
    """A plate with a through hole from the left, and a counterbored one from the right."""
    said = {"length": "100", "left": "20", "bore": "⌀6 THRU ⌴ ⌀10 ↧4"} | texts
    bore = [(0, -1), (3, -1), (3, 8), (5, 8), (5, 13), (0, 13)]
    primitives = [block(100, 50, 12), hole(20, 22, 4, -1, 13), turned(85, 22, bore, "difference")]
    top = [
        dimension(said["length"], (0, -10), (100, -10)),
        dimension("50", (-20, 0), (-20, 50)),
        dimension(said["left"], (0, 60), (20, 60)),
        dimension("15", (85, 60), (100, 60)),
        dimension("22", (-10, 0), (-10, 22)),
        dimension("28", (110, 22), (110, 50)),
        leader("⌀8 THRU", 24, 22),
        leader(said["bore"], 90, 22),
    ]
    return design(primitives, top, [dimension("12", (-10, 0), (-10, 12))])
