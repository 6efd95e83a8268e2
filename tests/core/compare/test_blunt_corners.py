"""A blunt corner may pass for a fillet, or the reverse, only where a view draws it so."""

import math

import numpy as np
import pytest
from drafting import box, cylinder, draw, drop, edit, mesh_of, ramp

from three_view.core.compare.lines import Fault, check
from three_view.core.compare.lines.blunt_corners import marks_blunt_corner
from three_view.core.compare.lines.edges import Edges
from three_view.core.model.clock import Clock
from three_view.core.model.conventions import Conventions
from three_view.core.model.stroke import Stroke

TURN, CORNER = math.atan(3 / 30), np.array([30.0, 20.0])
PART = [box((0, 0, 0), (60, 40, 20)), -ramp((60, 0, 20), (30, 40, 17), 1)]


def faults(radius):
    """Those of the sharp part, in a drawing that rounds its corner and so has no line along it."""
    drawing = drop(draw(PART), "top", (30, 20))
    if radius:
        centre = CORNER - (radius * math.tan(TURN / 2), radius)
        arc = Stroke.arc(centre, radius, math.pi / 2 - TURN, TURN)
        drawing = edit(drawing, "front", lambda strokes: [*strokes, arc])
    return check(mesh_of(PART), drawing, Conventions(), Clock()).faults


def test_a_fillet_within_the_facets_error_excuses_the_corners_line():
    assert not faults(10)


@pytest.mark.parametrize("radius", [0, 150])
def test_without_a_fillet_or_with_a_thick_one_the_line_is_missing(radius):
    assert ("missing", "top") in [(fault.kind, fault.view) for fault in faults(radius)]


@pytest.mark.parametrize(("turn", "faulty"), [(math.radians(4), False), (0.0, True)])
def test_a_line_is_excused_along_a_drawn_corner_but_not_along_a_tangent_edge(turn, faulty):
    mesh = mesh_of([cylinder((20, 0, 20), 1, 20, 40)])
    x, _, z = min((v for v in mesh.vertices if v[2] > 20), key=lambda v: abs(v[0] - 28))
    angle = math.atan2(z - 20, x - 20)
    onward = np.array([-math.sin(angle + turn), math.cos(angle + turn)])
    drawing = draw([cylinder((20, 0, 20), 1, 20, 40)])
    profile = [Stroke.arc((20, 20), 20, 0, angle), Stroke.line((x, z), (x, z) + 5 * onward)]
    drawing = edit(drawing, "front", lambda _: profile)
    line = Fault("extra", "top", Stroke.line((x, 0), (x, 40)))
    assert marks_blunt_corner(line, Edges.of(mesh), drawing) != faulty
    beside = Fault("extra", "top", Stroke.line((x + 3, 0), (x + 3, 40)))
    assert not marks_blunt_corner(beside, Edges.of(mesh), drawing)
