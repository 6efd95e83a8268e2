"""Holes and turned steps that the views show only in part."""

import math
from dataclasses import replace

import drafting
import numpy as np
import pytest
from annotating import circles, plate
from drafting import X, Z, box, cone, cylinder
from sheets import polygon, rectangle

from three_view.core import Settings
from three_view.core.edits.cuts.turning import _necks_as_axes
from three_view.core.evidence.tracing import Tracing
from three_view.core.model.clock import Clock
from three_view.core.model.drawing import Drawing, View
from three_view.core.model.facts import Cut, Dimension, Facts
from three_view.core.model.stroke import Stroke
from three_view.core.part.shapes import evaluate, snap_grid
from three_view.core.search.machining import machine

EVERYWHERE = np.array([[-np.inf] * 2, [np.inf] * 2])


def drawing_of(size, **views):
    views = tuple(View.standard(name, strokes) for name, strokes in views.items())
    return Drawing(views, np.array(size, float), 0.001)


def machined(*readings):
    found = machine(readings, Settings(), Clock())
    return evaluate(found.primitives, snap_grid(readings[0].size)), found


def visible(part, views=drafting.THREE_VIEWS):
    drawing = drafting.draw(part, views)
    plain = (replace(v, strokes=tuple(s for s in v.strokes if not s.hidden)) for v in drawing.views)
    return replace(drawing, views=tuple(plain))


@pytest.mark.parametrize("degrees", [20, 45])
def test_a_section_gives_a_hole_on_a_tilted_axis(degrees):
    sine, cosine = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
    floor = np.array([30, 20]) - 12 * np.array([sine, cosine])
    aside = 3 * np.array([cosine, -sine])
    ring = [(0, 0), (60, 0), (60, 20), (30 + 3 / cosine, 20), floor + aside, floor - aside]
    ring += [(30 - 3 / cosine, 20), (0, 20)]
    strokes = [*polygon(*ring), Stroke.line(ring[3], ring[6])]
    drawing = drawing_of((60, 16, 20), front=strokes, bottom=rectangle(0, 0, 60, 16))
    facts, cuts = Facts(hatching=(np.array(ring, float),)), (Cut(EVERYWHERE, 8),)
    section = replace(drawing.views[0], facts=facts, cuts=cuts)
    mesh, _ = machined(replace(drawing, views=(section, drawing.views[1])))
    assert 60 * 16 * 20 - mesh.volume == pytest.approx(math.pi * 9 * 12, rel=0.02)


def test_dashed_walls_in_two_views_give_a_hole_without_a_circle():
    part = [box((0, 0, 0), (60, 40, 30)), -cylinder((0, 15, 20), X, 4, 25)]
    mesh, _ = machined(drafting.draw(part, ("front", "top")))
    assert drafting.same_solid(mesh, drafting.mesh_of(part))


def test_a_boss_that_is_equally_wide_in_two_views_is_round():
    part = [box((0, 0, 8), (60, 40, 14)), cylinder((25, 20, 0), Z, 12, 8)]
    mesh, found = machined(visible(part))
    assert drafting.same_solid(mesh, drafting.mesh_of(part))
    assert [each.message for each in found.assumptions] == ["A boss 24 wide: taken as round"]


def test_a_boss_of_two_widths_stays_square():
    part = [box((0, 0, 8), (60, 40, 14)), box((10, 8, 0), (40, 32, 8))]
    assert drafting.same_solid(machined(visible(part))[0], drafting.mesh_of(part))


def test_turning_one_boss_spares_the_next():
    part = [box((0, 0, 0), (40, 60, 6))]
    for y in (15, 45):
        part += [cylinder((20, y, 6), Z, 8, 6), cone((20, y, 12), Z, 8, 2, 6)]
    assert drafting.same_solid(machined(visible(part, ("front", "top")))[0], drafting.mesh_of(part))


def test_flats_on_a_shaft_are_no_groove():
    flats = [-box((20, 0, low), (30, 20, low + 3)) for low in (0, 17)]
    part = [cylinder((0, 10, 10), X, 10, 50), *flats]
    assert drafting.same_solid(machined(visible(part))[0], drafting.mesh_of(part))


def test_a_called_depth_holds_for_a_hole_with_a_chamfer():
    draft = plate(*circles(3, (40, 25)), *circles(3.8, (40, 25)))
    mesh = draft.callout((43, 25), (100, 40), "⌀6 ↧4").solved().solution(0).mesh
    assert 80 * 50 * 10 - mesh.volume < math.pi * 9 * 6


def test_a_countersink_that_the_outline_clips_is_cut():
    top = [*rectangle(0, 0, 80, 60), *circles(2, (3, 3))]
    angle = math.acos(3 / 4.5)
    top.append(Stroke.arc((3, 3), 4.5, angle - math.pi / 2, 3 * math.pi / 2 - 2 * angle))
    _, found = machined(drawing_of((80, 60, 5), top=top, back=rectangle(0, 0, 80, 5)))
    assert "countersunk" in found.assumptions[0].message


def test_a_reading_that_needs_no_invented_hole_wins():
    part = [box((0, 26, 0), (20, 30, 20)), cylinder((10, 2, 10), drafting.Y, 10, 24)]
    part.append(cone((10, 2, 10), drafting.Y, 10, -2, 8))
    true = visible(part, ("front", "right"))
    front, right = true.views
    mirrored = [Stroke.line(*(s.points * (-1, 1) + (30, 0))) for s in right.strokes]
    wrong = replace(true, views=(front, View.standard("left", mirrored)))
    assert machined(wrong, true)[1].drawing is true


def test_a_called_depth_holds_for_a_hole_that_is_drawn_off_its_figure():
    draft = plate(*circles(3, (40, 25))).callout((43, 25), (100, 40), "⌀6.6 ↧4")
    assert 80 * 50 * 10 - machined(draft.drawing())[0].volume < math.pi * 9 * 5


@pytest.mark.parametrize("across_corners", [True, False])
def test_a_bolt_keeps_its_hexagon_and_has_a_round_shank(across_corners):
    angles = np.radians(np.arange(6) * 60 + 30 * across_corners)
    corners = 10 * np.c_[np.cos(angles), np.sin(angles)]
    corners -= corners.min(0)
    width, height = corners.max(0)
    side = [*rectangle(0, 0, 8, height), *rectangle(8, height / 2 - 5, 40, height / 2 + 5)]
    side += [Stroke.line((0, z), (8, z)) for z in np.unique(corners[:, 1].round(6))[1:-1]]
    drawing = drawing_of((40, width, height), front=side, left=polygon(*corners))
    ends = np.array([(20, height / 2 - 5), (20, height / 2 + 5)])
    front = replace(drawing.views[0], facts=Facts(dimensions=(Dimension(10, 10, ends, "M"),)))
    mesh, _ = machined(replace(drawing, views=(front, drawing.views[1])))
    assert mesh.volume == pytest.approx(150 * math.sqrt(3) * 8 + math.pi * 25 * 32, rel=0.005)


def test_a_neck_with_a_diameter_is_not_also_turned_about_the_holes_beside_its_axis():
    steps = [(0, 20, 18), (20, 40, 7), (40, 60, 18)]
    side = [line for low, high, r in steps for line in rectangle(low, 18 - r, high, 18 + r)]
    end = [*circles(18, (18, 18)), *circles(2, (8, 18), (28, 18))]
    drawing = drawing_of((60, 36, 36), front=side, left=end)
    ends = np.array([(30.0, 11), (30, 25)])
    front = replace(drawing.views[0], facts=Facts(dimensions=(Dimension(14, 14, ends, "⌀"),)))
    tracing = Tracing(replace(drawing, views=(front, drawing.views[1])))
    (centre,) = [axis.centre for axis, likely in _necks_as_axes(tracing) if likely]
    assert centre == pytest.approx((18, 18))
