"""Everyday turned and milled parts, which a first greedy choice would get wrong."""

import math
from dataclasses import replace

import drafting
import numpy as np
import pytest
from annotating import Draft, circles, plate
from drafting import X, Y, Z, box, cylinder
from sheets import polygon, rectangle
from test_round_cuts import EVERYWHERE, drawing_of, machined, visible

from three_view.core.compare.pixels import Mismatch
from three_view.core.edits.cuts.pockets import Pocket
from three_view.core.evidence.tracing import Tracing
from three_view.core.model.clock import Clock
from three_view.core.model.facts import Cut, Facts
from three_view.core.model.stroke import Stroke


def assert_machined(part, drawing):
    mesh, found = machined(drawing)
    assert drafting.same_solid(mesh, drafting.mesh_of(part))
    return found


def hexagon(centre, flats):
    turns = np.radians(np.arange(30, 390, 60))
    return polygon(*(centre + flats / math.sqrt(3) * np.c_[np.cos(turns), np.sin(turns)]))


def test_a_hexagon_on_a_turned_part_keeps_its_flats():
    high = 30 / math.sqrt(3) * 2
    head = [*rectangle(0, 0, 10, high)]
    head += [Stroke.line((0, z), (10, z)) for z in (high / 4, 3 * high / 4)]
    low, top = high / 2 - 8, high / 2 + 8
    shank = [Stroke.line(*ends) for ends in (((10, low), (50, low)), ((10, top), (50, top)))]
    shank += [Stroke.line((50, low), (50, top))]
    end = [*hexagon(np.array([15, high / 2]), 30), *circles(8, (15, high / 2))]
    mesh, found = machined(drawing_of((50, 30, high), front=head + shank, right=end))
    assert found.cost == 0
    assert mesh.volume == pytest.approx(math.sqrt(3) / 2 * 900 * 10 + math.pi * 64 * 40, rel=0.003)


def test_a_square_end_on_a_shaft_stays_square():
    part = [cylinder((0, 10, 10), X, 10, 40), box((40, 4, 4), (55, 16, 16))]
    assert_machined(part, visible(part))


def test_two_side_views_of_a_stepped_shaft_are_at_right_angles():
    def side(y):
        return [*rectangle(0, y, 10, y + 30), *rectangle(10, y + 5, 80, y + 25)]

    draft = Draft(*side(0), *side(60), *circles(3, (50, 75)))
    drawing = draft.dimension((0, 0), (80, 0), -12, "80").drawing()
    assert [view.name for view in drawing.views] == ["front", "top"]


def test_a_section_across_a_thinner_step_is_centred_on_the_shaft():
    draft = Draft(*rectangle(0, 0, 40, 40), *rectangle(40, 8, 90, 32), *circles(20, (140, 20)))
    draft.thick += [*circles(12, (140, 20)), *circles(12, (60, 120))]
    draft.dimension((0, 0), (90, 0), -12, "90").text("A-A", (60, 140))
    draft.thin.append(Stroke.line((70, -4), (70, 44)))
    for y in (-4, 44):
        draft.thin.append(Stroke.line((70, y), (78, y)))
        draft.arrow((78, y), (70, y))
        draft.text("A", (82, y))
    section = next(view for view in draft.drawing().views if view.cuts)
    assert section.strokes[0].centre == pytest.approx((20, 20), abs=0.01)


def test_a_pad_between_standoffs_is_no_window():
    part = [box((0, 0, 0), (90, 60, 3)), box((35, 22, 3), (55, 38, 6))]
    part += [cylinder((x, y, 3), Z, 4, 7) for x in (9, 81) for y in (8, 52)]
    assert_machined(part, visible(part, ("front", "top")))


def test_a_step_within_a_step_is_cut_from_above():
    part = [box((0, 0, 0), (60, 40, 20)), -box((20, 0, 12), (60, 25, 20))]
    part += [-box((35, 0, 6), (60, 14, 12))]
    assert_machined(part, visible(part, ("front", "top")))


def test_a_groove_in_an_end_face_is_no_counterbore():
    part = [cylinder((0, 30, 30), X, 30, 14), -cylinder((11, 30, 30), X, 21, 3)]
    part += [cylinder((11, 30, 30), X, 17, 3), -cylinder((0, 30, 30), X, 10, 14)]
    assert_machined(part, drafting.draw(part, ("front", "right")))


def test_dashed_walls_in_one_view_give_a_hole_midway():
    part = [box((0, 0, 0), (60, 20, 30)), -cylinder((0, 10, 12), X, 4, 25)]
    part += [-cylinder((45, 0, 20), Y, 3, 20)]
    drawing = drafting.draw(part, ("front", "top"))
    drawing = replace(drawing, views=(drawing.views[0], visible(part, ("top",)).views[0]))
    found = assert_machined(part, drawing)
    assert "Dashed lines 8 apart: taken as a hole midway" in [a.message for a in found.assumptions]


def test_an_ellipse_on_a_slope_is_a_hole_square_to_it():
    turns = np.linspace(0, math.tau, 73)
    ellipse = Stroke.curve(np.c_[20 + 4 * math.sqrt(0.5) * np.cos(turns), 15 + 4 * np.sin(turns)])
    top = [*rectangle(0, 0, 40, 30), ellipse]
    _, found = machined(drawing_of((40, 30, 40), front=polygon((0, 0), (40, 0), (0, 40)), top=top))
    axis = found.primitives[-1].shape.spin.frame[2]
    assert np.abs(axis) == pytest.approx(np.sqrt([0.5, 0, 0.5]), abs=0.01)


def test_a_sectioned_bore_runs_on_past_a_cross_hole():
    rings = [[(0, 0), (60, 0), (60, 7), (0, 7)], [(0, 13), (28, 13), (28, 20), (0, 20)]]
    rings += [[(32, 13), (60, 13), (60, 20), (32, 20)]]
    cut = [stroke for ring in rings for stroke in polygon(*ring)] + rectangle(0, 0, 60, 20)
    end = [*rectangle(0, 0, 20, 20), *circles(3, (10, 10))]
    top = [*rectangle(0, 0, 60, 20), *circles(2, (30, 10))]
    drawing = drawing_of((60, 20, 20), front=cut, top=top, right=end)
    facts = Facts(hatching=tuple(np.array(ring, float) for ring in rings))
    section = replace(drawing.views[0], facts=facts, cuts=(Cut(EVERYWHERE, 10),))
    mesh, _ = machined(replace(drawing, views=(section, *drawing.views[1:])))
    assert 24000 - mesh.volume == pytest.approx(math.pi * (9 * 60 + 4 * 7.2), rel=0.02)


def test_dashed_lines_give_a_bore_at_the_end_that_no_view_shows():
    part = [cylinder((0, 12, 12), X, 12, 6), cylinder((6, 12, 12), X, 10, 14)]
    part += [-cylinder((0, 12, 12), X, 7, 8)]
    front = drafting.draw(part, ("front", "right"))
    views = (front.views[0], visible(part, ("right",)).views[0])
    assert_machined(part, replace(front, views=views))


def test_a_conical_boss_leaves_no_corners_on_its_plate():
    part = [box((0, 0, 0), (60, 40, 5)), drafting.cone((38, 20, 5), Z, 14, 15, 9)]
    assert assert_machined(part, visible(part, ("front", "top"))).cost == 0


def test_a_floor_that_a_section_cuts_faces_the_viewer_and_is_no_ceiling_below_it():
    walls = [(0, 80), (5, 80), (5, 84), (75, 84), (75, 80), (80, 80), (80, 90), (40, 90), (40, 87)]
    draft = plate(*rectangle(20, 15, 40, 35), edge=False).cutting_line("A", (-8, 25), (88, 25))
    draft.thick += polygon(*walls, (20, 87), (20, 90), (0, 90))
    draft.hatch(0, 80, 5, 84).hatch(75, 80, 80, 84).hatch(0, 84, 80, 87).hatch(0, 87, 20, 90)
    tracing = Tracing(draft.hatch(40, 87, 80, 90).text("A-A", (40, 97)).drawing())
    plan = next(view for view in tracing.views if not view.view.cuts)
    recess = min(plan.faces, key=lambda face: face.area)
    floor = Pocket(Mismatch(tracing, Clock()), plan, [recess]).levels[0]
    assert abs(floor - 10 * (plan.view.side > 0)) == pytest.approx(3, abs=0.01)


@pytest.mark.parametrize("traced", [True, False])
def test_a_pocket_that_only_the_dashes_of_one_traced_view_show_is_a_guess(traced):
    dashes = [replace(side, hidden=True) for side in rectangle(20, 15, 40, 35)]
    drawing = plate(*dashes).drawing()
    tracing = Tracing(replace(drawing, pages=(replace(drawing.sheet, traced=traced),)))
    plan = next(view for view in tracing.views if view.hidden)
    pocket = Pocket(Mismatch(tracing, Clock()), plan, plan.faces_between(plan.hidden), hidden=True)
    assert pocket._is_unconfirmed == traced
