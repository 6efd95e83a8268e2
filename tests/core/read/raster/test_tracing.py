"""Ink becomes the lines, arcs, dashes and arrowheads that were drawn."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from pictures import Paper

from three_view.core.model.clock import Clock
from three_view.core.model.sheet import CENTRE
from three_view.core.read.raster.layers import layers_of
from three_view.core.read.raster.strokes import traced_sheet
from three_view.core.read.raster.tracing import trace

DENSITY = 9


def paper():
    return Paper(70, 50, DENSITY)


def traced(drawn):
    ink = 255 - drawn.grey()
    to_sheet = np.array([[1, 0, 0.5], [0, -1, len(ink) - 0.5]]) / DENSITY
    layers = layers_of(cv2.resize(ink, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA), Clock())
    return traced_sheet(trace(ink, replace(layers, zoom=2), 4.5, Clock()), to_sheet)


def has(sheet, a, b, hidden=False, kind="line", reach=0.12):
    ends = [s.points[[0, -1]] for s in sheet.strokes if (s.kind, s.hidden) == (kind, hidden)]
    return any(min(np.abs(each - way).max() for way in ([a, b], [b, a])) < reach for each in ends)


def arcs(sheet):
    return [stroke for stroke in sheet.strokes if stroke.kind == "arc"]


def test_lines_end_at_their_corners():
    corners = [(10, 10), (60, 10), (60, 25), (35, 40), (10, 40), (10, 10)]
    sheet = traced(paper().line(*corners).line((25, 10), (25, 40)))
    assert len(sheet.strokes) == 6
    assert all(has(sheet, a, b) for a, b in zip(corners, corners[1:]))


def test_a_slot_ends_at_its_points_of_tangency():
    drawn = paper().line((20, 17), (50, 17)).line((20, 33), (50, 33))
    sheet = traced(drawn.arc(20, 25, 8, 90, 270).arc(50, 25, 8, -90, 90))
    assert len(sheet.strokes) == 4
    assert has(sheet, (20, 17), (50, 17)) and has(sheet, (50, 17), (50, 33), kind="arc")


def test_a_small_fillet_is_told_from_a_chamfer():
    drawn = paper().line((58.7, 40), (10, 40), (10, 11.3), (11.3, 10), (60, 10), (60, 38.7))
    sheet = traced(drawn.arc(58.7, 38.7, 1.3, 0, 90))
    assert [arc.radius for arc in arcs(sheet)] == pytest.approx([1.3], abs=0.25)
    assert has(sheet, (10, 11.3), (11.3, 10), reach=0.25)


@pytest.mark.parametrize("style", [(0.25, (2.5, 1)), (0.5, (2, 1.5)), (0.4, (0.05, 0.9))])
def test_dashes_and_dots_are_hidden_lines_from_edge_to_edge(style):
    style = dict(zip(("pen", "dashes"), style))
    drawn = paper().box(10, 10, 50, 30).line((20, 10), (20, 40), **style).arc(42, 25, 10, **style)
    sheet = traced(drawn)
    assert has(sheet, (20, 10), (20, 40), hidden=True)
    [circle] = arcs(sheet)
    assert circle.hidden and circle.sweep == 2 * np.pi
    assert (*circle.centre, circle.radius) == pytest.approx((42, 25, 10), abs=0.1)


def test_an_edge_goes_on_as_a_hidden_one():
    drawn = paper().box(10, 10, 50, 30).line((30, 10), (30, 40)).line((10, 25), (30, 25))
    sheet = traced(drawn.hidden((30, 25), (60, 25)))
    assert has(sheet, (10, 25), (30, 25)) and has(sheet, (30, 25), (60, 25), hidden=True)


def test_a_centre_line_is_no_edge():
    sheet = traced(paper().arc(35, 25, 15).line((12, 25), (58, 25), pen=0.25, dashes=(9, 1, 1, 1)))
    assert (sheet.widths == sheet.widths.max()).sum() == 1 and sheet.marks[CENTRE]
    assert not any(stroke.hidden for stroke in sheet.strokes)


@pytest.mark.parametrize("head", [2.5, 4.0])
def test_arrowheads_point_at_their_extension_lines(head):
    sheet = traced(paper().box(10, 25, 50, 15).dimension((10, 25), (60, 25), 12, ".", head))
    tips = sorted(fill[0].tolist() for fill in sheet.fills)
    assert np.allclose(tips, [(10, 13), (60, 13)], atol=0.1)
    assert (sheet.widths > sheet.widths.min()).sum() == 4


@pytest.mark.parametrize("thickness", [0.5, 0.9])
def test_a_thin_plate_has_two_sides_and_two_ends(thickness):
    sheet = traced(paper().box(10, 5, 50, 25).box(10, 40, 50, thickness))
    assert len(sheet.strokes) == 8
    assert all(has(sheet, (10, y), (60, y), reach=0.25) for y in (40, 40 + thickness))


def test_an_ellipse_is_one_curve():
    angles = np.linspace(0, 2 * np.pi, 121)
    sheet = traced(paper().line(*np.c_[35 + 25 * np.cos(angles), 25 + 14 * np.sin(angles)]))
    assert [stroke.kind for stroke in sheet.strokes] == ["curve"]


def test_small_holes_are_whole_circles_under_their_centre_marks():
    drawn = paper().box(10, 10, 50, 30)
    for x, radius in ((20, 1.5), (35, 2), (50, 2), (50, 3.5)):
        drawn.arc(x, 25, radius).line((x, 20), (x, 30), pen=0.25)
    found = arcs(traced(drawn.line((12, 25), (58, 25), pen=0.25)))
    assert all(each.sweep == 2 * np.pi for each in found)
    assert sorted(each.radius for each in found) == pytest.approx([1.5, 2, 2, 3.5], abs=0.1)


def test_open_arrowheads_are_found_and_leave_no_strokes():
    drawn = paper().box(10, 25, 50, 15).line((10, 13), (60, 13), pen=0.25)
    for x, back in ((10, 3.5), (60, -3.5)):
        drawn.line((x, 24), (x, 11), pen=0.25)
        drawn.line((x + back, 13.7), (x, 13), (x + back, 12.3), pen=0.25)
    sheet = traced(drawn)
    assert np.allclose(sorted(f[0].tolist() for f in sheet.fills), [(10, 13), (60, 13)], atol=0.1)
    assert len(sheet.strokes) == 7


def test_an_edge_is_cut_from_the_extension_line_that_continues_it():
    drawn = paper().box(10, 25, 50, 15).dimension((10, 25), (60, 25), 12, ".")
    sheet = traced(drawn.line((10, 25), (10, 11)))
    assert has(sheet, (10, 25), (10, 40))
