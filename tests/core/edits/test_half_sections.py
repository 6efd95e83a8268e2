"""Half sections: one half shows the inside of a symmetric part, and the other its outside."""

import math

import numpy as np
import pytest
from annotating import Draft
from manifold3d import Manifold
from sheets import rectangle

from three_view.core.evidence.axes import axes_of
from three_view.core.evidence.tracing import Tracing
from three_view.core.model.stroke import Stroke
from three_view.core.part.workpiece import Workpiece


def chain(*corners):
    return [Stroke.line(a, b) for a, b in zip(corners, corners[1:])]


def lid(*more):
    """80 by 50 by 20, with walls and a floor 5 thick. No edge runs down the middle of its plan."""
    draft = Draft(*rectangle(0, 0, 80, 50), *chain((40, 5), (5, 5), (5, 45), (40, 45)), *more)
    draft.hatch(0, 0, 40, 5).hatch(0, 5, 5, 45).hatch(0, 45, 40, 50).text("A-A", (40, 57))
    draft.thick += [*rectangle(0, -50, 80, -30), *rectangle(110, 0, 130, 50)]
    draft.thick += chain((130, 5), (115, 5), (115, 45), (130, 45))
    draft.hatch(110, 0, 130, 5).hatch(110, 5, 115, 45).hatch(110, 45, 130, 50)
    draft.thin += [*chain((-8, -30), (-8, -38), (40, -38), (40, -66))]
    for x, y in ((-8, -30), (40, -55)):
        draft.arrow((x, y), (x, y - 8))
        draft.text("A", (x - 4, y))
    return draft.dimension((0, 0), (0, 50), 12, "50")


def plan_of(drawing):
    return next(view for view in Tracing(drawing).views if view.view.facts.letter == "A")


def test_a_cutting_line_that_turns_a_corner_cuts_one_half():
    plan = plan_of(lid().drawing(angle="first"))
    (cut,) = plan.view.cuts
    assert cut.window[:, 0] == pytest.approx([-np.inf, 40])
    assert min(cut.level, 20 - cut.level) == pytest.approx(8)


def test_hatching_may_end_at_the_middle_without_an_edge():
    assert plan_of(lid().drawing(angle="first")).hatched.area == pytest.approx(600, rel=0.01)


def test_the_cavity_goes_on_in_the_half_that_is_not_cut():
    mesh = lid().solved(angle="first").solution(0).mesh
    assert mesh.volume == pytest.approx(80 * 50 * 20 - 70 * 40 * 15, rel=1e-3)


def test_half_a_circle_about_the_middle_stands_for_the_whole():
    half = Stroke.arc((40, 25), 10, -math.pi / 2, math.pi)
    axes = axes_of(Tracing(lid(half).drawing(angle="first")))
    assert [circle.radius for axis in axes for circle in axis.circles] == pytest.approx([10])


@pytest.mark.parametrize(
    ("level", "step", "face"),
    [(9.97, 0.1, 10), (0.03, -0.1, 0), (9.5, 0.1, None), (10.03, -0.1, None)],
)
def test_a_turned_step_runs_on_to_a_face_just_beyond_its_end(level, step, face):
    piece = Workpiece(Manifold.cube((20, 20, 10)), np.array([20.0, 20, 10]))
    assert piece.face_beyond(2, level, step) == pytest.approx(face)
