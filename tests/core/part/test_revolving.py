"""Which meshes stand for a turned shape."""

import math

import numpy as np
import pytest

from three_view.core.geometry.sweeps import frame_along
from three_view.core.part.shapes import Cylinder, Extrusion, Outline, Ring, Spin
from three_view.core.part.shapes.revolving import turned_shape

FRAME = frame_along(np.array([1.0, 2.0, 3.0]))


def prism(radii):
    angles = np.arange(len(radii)) * math.tau / len(radii)
    ring = Ring.straight(np.c_[np.cos(angles), np.sin(angles)] * np.c_[radii])
    return Extrusion(Outline((ring,)), FRAME, 0, 4).mesh(1e-9)


def test_a_tilted_cylinder_is_found_in_its_facets():
    found = turned_shape(Cylinder(Spin(np.array([5.0, 6, 7]), FRAME, 24), 3, 20).mesh(1e-9), 1e-5)
    assert found.dimensions == pytest.approx({"radius": 3, "depth": 20, "segments": 24})
    assert found.anchor == pytest.approx((5, 6, 7))


@pytest.mark.parametrize("radii", [[10] * 6, [10, 10, 8, 8] * 12], ids=["hexagon", "gear"])
def test_a_prism_or_a_gear_is_no_turned_shape(radii):
    assert turned_shape(prism(radii), 1e-5) is None
