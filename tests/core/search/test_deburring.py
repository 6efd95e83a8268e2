"""Dents and burrs that a drawing does not show."""

import pytest
from drafting import Z, box, cylinder, draw, mesh_of

from three_view.core.edits.deburring import deburred
from three_view.core.model.clock import Clock
from three_view.core.part.shapes import Primitive, Stack

BLOCK = box((0, 0, 0), (60, 40, 10))
SLOT = -box((10, 0, 7), (14, 40, 10))
DENT = -box((30, 20, 9.6), (32, 21, 10))


def covered(part, drawing):
    steps = tuple(Primitive("", "", "difference" if p.cut else "union", p.shape) for p in part)
    stack = Stack(drawing.tolerances.grid).then(steps)
    stack = deburred(stack, drawing, Clock())
    return stack.primitives[len(steps) :], stack.mesh


@pytest.mark.parametrize(
    ("blemish", "operation"), [(DENT, "union"), (box((30, 20, 7), (32, 21, 7.4)), "difference")]
)
def test_a_blemish_is_covered(blemish, operation):
    part = [BLOCK, SLOT] + [-box((25, 10, 7), (40, 30, 10))] * (not blemish.cut)
    covers, mesh = covered([*part, blemish], draw(part))
    assert [cover.operation for cover in covers] == [operation]
    assert mesh.volume == pytest.approx(mesh_of(part).volume, abs=0.05)


def test_a_small_pocket_that_is_drawn_stays():
    assert covered([BLOCK, DENT], draw([BLOCK, DENT]))[0] == ()


def test_a_nick_that_rounds_a_piece_of_an_edge_is_filled():
    nick = [-box((0, 0, 4), (0.6, 0.6, 5.5)), cylinder((0.6, 0.6, 4), Z, 0.55, 1.5)]
    covers, mesh = covered([BLOCK, *nick], draw([BLOCK]))
    assert {cover.operation for cover in covers} == {"union"}
    assert mesh.volume == pytest.approx(60 * 40 * 10, abs=0.03)


def test_a_fin_that_stands_in_a_dent_is_cut_off_and_the_dent_filled():
    fin = box((30.9, 20.4, 9.6), (31.1, 20.6, 11.5))
    part = [BLOCK, box((0, 0, 10), (10, 40, 15))]
    covers, mesh = covered([*part, DENT, fin], draw(part))
    assert {cover.operation for cover in covers} == {"union", "difference"}
    assert mesh.vertices[mesh.vertices[:, 0] > 11, 2].max() < 10.1
    assert mesh.volume == pytest.approx(mesh_of(part).volume, abs=0.1)
