"""A ball that rolls on the solid's own faces finds a fillet's way, its turns and its ends."""

import math

import numpy as np
import pytest
from drafting import X, Y, Z, box, cylinder, draw, mesh_of, same_solid, steps_of

from three_view.core.compare.candidate import Candidate, Claim
from three_view.core.compare.lines import Edges
from three_view.core.edits.editing import Editing
from three_view.core.edits.fillets.ball import Ball
from three_view.core.edits.fillets.surface import Surface
from three_view.core.edits.fillets.tracks import fillet_along
from three_view.core.edits.polishing import polish
from three_view.core.geometry.nearest import Triangles
from three_view.core.model.clock import Clock
from three_view.core.model.conventions import Conventions
from three_view.core.part.shapes import Primitive, Stack

GRID = 2.0**-14
BLOCK = box((0, 0, 0), (60, 40, 20))
CORNER = 1 - math.pi / 4  # the area that a fillet of radius 1 takes from a square edge
TOP_AND_FRONT = np.array([(0.0, 0, 1), (0, -1, 0)])


def rolled(part, point, normals, radius, convex=True):
    """The fillet from one point of an edge, and the volume that it takes or adds."""
    stack = Stack(GRID).then(steps_of(part))
    edges = Edges.of(stack.mesh)
    ball = Ball(Surface.of(edges, convex), radius, Clock())
    track = ball.track(ball.placed(np.array(point, float), normals))
    shape = fillet_along(track, radius, edges.chord)
    after = stack.then([Primitive("", "", "difference" if convex else "union", shape)])
    return shape, abs(stack.mesh.volume - after.mesh.volume)


@pytest.mark.parametrize("seed", range(6))
def test_it_runs_from_face_to_face(seed):
    radius, x = np.random.default_rng(seed).uniform((1, 8), (7, 52))
    shape, volume = rolled([BLOCK], (x, 0, 20), TOP_AND_FRONT, radius)
    assert volume == pytest.approx(CORNER * radius**2 * 60, rel=0.06)
    assert np.sort(shape.points[[0, -1], 0]) == pytest.approx((0, 60), abs=0.02)


def test_it_comes_round_a_boss_to_where_it_began():
    part = [BLOCK, cylinder((30, 20, 20), Z, 8, 15)]
    shape, volume = rolled(part, (30, 12, 20), -TOP_AND_FRONT, 3, convex=False)
    assert not len(shape.ends)
    assert volume == pytest.approx(CORNER * 9 * math.tau * (8 + 0.2234 * 3), rel=0.06)


def test_it_ends_at_a_wall():
    _, volume = rolled([BLOCK, box((40, 0, 20), (60, 40, 30))], (20, 0, 20), TOP_AND_FRONT, 3)
    assert volume == pytest.approx(CORNER * 9 * 40, rel=0.06)


def test_it_passes_a_pocket_that_reaches_into_it():
    part = [BLOCK, -box((25, 4.5, 10), (35, 20, 20))]
    shape, _ = rolled(part, (10, 0, 20), TOP_AND_FRONT, 4)
    assert np.ptp(shape.points[:, 0]) == pytest.approx(60, abs=0.1)


def test_it_turns_on_the_spot_in_a_corner_of_its_own_radius():
    corner = [-box((55, 0, 0), (60, 5, 20)), cylinder((55, 5, 0), Z, 5, 20)]
    _, volume = rolled([BLOCK, *corner], (20, 0, 20), TOP_AND_FRONT, 5)
    quarter = math.pi * 125 / 4 - math.pi * 125 / 6
    assert volume == pytest.approx(CORNER * 25 * (55 + 35) + quarter, rel=0.05)


def test_it_finishes_an_edge_that_a_straight_fillet_has_rounded_in_part():
    disc = cylinder((30, 30, 0), Z, 30, 15)
    straight = [-box((0, 0, 11), (60, 4, 15)), cylinder((0, 4, 11), X, 4, 60)]
    steps = steps_of([box((0, 0, 0), (60, 60, 15)), *straight])
    stack = Stack(GRID).then([*steps, Primitive("", "", "intersect", disc.shape)])
    edges = Edges.of(stack.mesh)
    ball = Ball(Surface.of(edges, True), 4, Clock())
    start = ball.placed(np.array([30.0, 60, 15]), np.array([(0.0, 0, 1), (0, 1, 0)]))
    shape = fillet_along(ball.track(start), 4, edges.chord)
    spine = shape.spine[1:-1]
    assert spine[:, 1].min() < 5
    assert np.hypot(*(spine[:, :2] - 30).T) == pytest.approx(26, abs=0.06)
    assert spine[:, 2] == pytest.approx(11, abs=0.06)


def test_a_fillet_that_stops_short_is_carried_on_to_the_end():
    def rounded(length):
        return [-box((0, 0, 16), (length, 4, 20)), cylinder((0, 4, 16), X, 4, length)]

    rest = [BLOCK, -cylinder((15, 30, 8), Y, 3, 10), box((0, 30, 20), (10, 40, 35))]
    drawing = draw([*rest, *rounded(60)])
    stack = Stack(drawing.tolerances.grid).then(steps_of([*rest, *rounded(35)]))
    editing = Editing(
        Candidate.of(stack, drawing, Conventions(), Claim(), Clock()), Clock().renewed(10)
    )
    polish(editing)
    found = editing.candidate
    assert [each.kind for each in found.stack.primitives[len(stack.primitives) :]] == [
        "edge fillet"
    ]
    assert not found.faults and same_solid(found.stack.mesh, mesh_of([*rest, *rounded(60)]))


@pytest.mark.parametrize("seed", range(5))
def test_no_point_of_a_triangle_is_nearer_than_its_nearest(seed):
    random = np.random.default_rng(seed)
    corners, point = random.normal(size=(30, 3, 3)), random.normal(size=3)
    gaps = np.linalg.norm(Triangles.of(corners).offsets(point), axis=1)
    samples = np.einsum("nc,mcx->mnx", random.dirichlet((0.3, 0.3, 0.3), 20_000), corners)
    sampled = np.linalg.norm(samples - point, axis=2).min(1)
    assert (gaps <= sampled + 1e-12).all() and gaps == pytest.approx(sampled, abs=0.03)
