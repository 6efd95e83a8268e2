"""Faces of no thickness in a closed mesh."""

import numpy as np
import pytest
from drafting import box, mesh_of

from three_view.core.geometry.mesh import Mesh
from three_view.core.geometry.skins import skin_area

BLOCK = mesh_of([box((0, 0, 0), (30, 20, 10))])


def block_with(points, triangles):
    own = np.array(triangles) + len(BLOCK.vertices)
    return Mesh(np.vstack([BLOCK.vertices, points]), np.vstack([BLOCK.triangles, own]))


def test_a_block_has_no_skin():
    assert skin_area(BLOCK) == 0


def test_two_triangles_back_to_back_are_a_skin():
    fin = block_with([(0, 0, 10), (9, 0, 10), (0, 0, 15)], [(0, 1, 2), (1, 0, 2)])
    assert skin_area(fin) == 45


@pytest.mark.parametrize(("side", "area"), [(2, 8), (0.01, 0)])
def test_a_loose_flat_body_is_a_skin_if_it_is_long_enough(side, area):
    square = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]) * side + (5, 5, 12)
    assert skin_area(block_with(square, [(0, 1, 2), (0, 2, 3), (1, 0, 3), (1, 3, 2)])) == area
