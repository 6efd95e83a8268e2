import math
from dataclasses import replace

import numpy as np
import pytest
from annotating import Draft, circles, plate
from sheets import dashes_of, part_of, polygon, rectangle

from three_view.core.evidence.roles import annotate
from three_view.core.geometry.regions import region_in
from three_view.core.model.clock import Clock
from three_view.core.model.stroke import Stroke


def annotated(draft):
    return annotate(draft.sheet(), Clock(), may_be_framed=True)


def test_dimensions_and_leaders_are_kept_as_data():
    draft = plate(*circles(3, (60, 25))).callout((63, 25), (100, 40), "⌀6 THRU", "⌴ ⌀9 ↧2")
    found = annotated(draft)
    assert sorted(each.stated for each in found.sheet.dimensions) == [50, 80]
    assert [each.text for each in found.sheet.leaders] == ["⌀6 THRU\n⌴ ⌀9 ↧2"]
    assert len(found.sheet.strokes) == 9


def test_the_dimensions_outvote_one_that_disagrees():
    draft = Draft(*rectangle(0, 0, 80, 50), *rectangle(0, 80, 80, 90))
    draft.dimension((0, 0), (80, 0), -12, "160").dimension((0, 0), (0, 50), 12, "100")
    draft.dimension((0, 80), (0, 90), 12, "27")
    assert sorted(draft.drawing().size) == pytest.approx([20, 100, 160])


def test_a_view_does_not_hang_on_the_frame_by_a_dimension():
    draft = plate().dimension((0, 90), (80, 90), 98.5, "80")
    assert sorted(draft.drawing().size) == pytest.approx([10, 50, 80])


def test_an_offset_cutting_line_keeps_its_steps():
    corners = [(-5, 15), (40, 15), (40, 35), (85, 35)]
    (line,) = annotated(plate().cutting_line("A", *corners)).cutting_lines
    assert line.letter == "A" and line.heading.tolist() == [0, 1]
    assert sorted(map(tuple, line.points.round(3))) == sorted(corners)


def test_dashes_in_facets_become_a_hidden_circle():
    draft, circle = plate(), Stroke.arc((40, 25), 12)
    for start in np.arange(12) / 12:
        points = part_of(circle, start, start + 0.055).points[::2]
        draft.thin += [Stroke.line(a, b) for a, b in zip(points, points[1:])]
    (hidden,) = (stroke for stroke in annotated(draft).sheet.strokes if stroke.hidden)
    assert hidden.length == pytest.approx(math.tau * 12, rel=0.02)


def test_a_line_that_was_saved_as_a_curve_is_a_line():
    draft = plate()
    draft.thick[0] = replace(draft.thick[0], kind="curve", points=np.linspace((0, 0), (80, 0), 9))
    assert {stroke.kind for stroke in annotated(draft).sheet.strokes} == {"line"}


def without_arrowheads(draft, redraw):
    """The draft with each filled arrowhead as the thin strokes that `redraw` makes of it."""
    draft.thin += [stroke for corners in draft.fills for stroke in redraw(*corners)]
    draft.fills = []
    return draft


@pytest.mark.parametrize(
    "redraw",
    [
        lambda tip, a, b: [Stroke.line(tip, a), Stroke.line(a, b), Stroke.line(b, tip)],
        lambda tip, a, b: [Stroke.curve([(a + b) / 2, tip, a]), Stroke.line(tip, b)],
        lambda tip, a, b: [Stroke.line(tip - 1, tip + 1)],
    ],
    ids=["three lines", "open, with its axis", "ticks"],
)
def test_dimensions_are_found_whatever_ends_them(redraw):
    found = annotated(without_arrowheads(plate(), redraw)).sheet.dimensions
    assert sorted(each.drawn for each in found) == pytest.approx([50, 80])


def test_the_sizes_of_circles_tell_the_scale():
    draft = Draft(*circles(30, (40, 30)), *circles(6, (40, 30)), *rectangle(10, 80, 70, 90))
    draft.callout((70, 30), (90, 40), "⌀30").callout((40, 24), (60, -20), "⌀6")
    assert sorted(draft.drawing().size) == pytest.approx([5, 30, 30])


def test_a_line_that_joins_the_centres_of_holes_is_no_edge():
    draft = plate(*circles(3, (20, 25), (60, 25)), Stroke.line((20, 25), (60, 25)))
    assert draft.drawing().stroke_count == 10


def test_a_symbol_in_the_corner_of_a_view_is_no_part_of_it():
    outline = polygon((0, 0), (80, 0), (80, 10), (10, 10), (10, 50), (0, 50))
    draft = Draft(*outline, *polygon((60, 40), (66, 40), (63, 45)), *rectangle(0, 80, 80, 90))
    draft.thick += [Stroke.line((20, 20), (24, 20)), Stroke.line((24, 20), (24, 24))]
    assert draft.dimension((0, 0), (80, 0), -12, "80").drawing().stroke_count == 10


def test_a_lone_dash_in_the_pen_of_hidden_lines_is_one():
    long = [Stroke.line((x, 0), (x, 50)) for x in (30, 40)]
    dashes = [dash for line in long for dash in dashes_of(line)] + [Stroke.line((30, 48), (28, 50))]
    sheet = plate().sheet()
    widths = np.r_[sheet.widths, [0.3] * len(dashes)]
    sheet = replace(sheet, strokes=(*sheet.strokes, *dashes), widths=widths)
    assert sum(s.hidden for s in annotate(sheet, Clock(), True).sheet.strokes) == 3


def test_dashed_hatching_is_no_edge():
    draft = plate().hatch(0, 80, 80, 90)
    draft.thin[-40::2] = [replace(line, hidden=True) for line in draft.thin[-40::2]]
    drawing = draft.drawing()
    assert drawing.stroke_count == 8 and sum(bool(view.cuts) for view in drawing.views) == 1


def test_the_lines_of_a_hidden_thread_are_no_edges():
    walls = [Stroke.line((x, 80), (x, 90), hidden=True) for x in (37.5, 42.5)]
    thread = [Stroke.line((x, 84), (x, 90), hidden=True) for x in (37, 43)]
    end = Stroke.line((37, 84), (43, 84), hidden=True)
    assert plate(*circles(2.5, (40, 25)), *walls, *thread, end).drawing().stroke_count == 11


def test_a_dimension_across_a_circle_may_go_on_to_its_depth():
    draft = plate(*circles(5, (40, 25))).dimension((35, 25), (45, 25), 32, "⌀10")
    leader = annotated(draft.text("↧4", (48, 59.5))).sheet.leaders[-1]
    assert leader.text == "⌀10 ↧4" and math.dist(leader.tip, (40, 25)) == pytest.approx(5)


def test_engraved_letters_are_left_out_but_equal_cutouts_are_not():
    def notched(left, depth):
        corners = [(0, 0), (4, 0), (4, 6), (3, 6), (3, 6 - depth), (1, 6 - depth), (1, 6), (0, 6)]
        return polygon(*np.add(corners, (left, 20)))

    lettered = plate(*notched(20, 3), *notched(25, 4), *notched(30, 5)).drawing()
    assert lettered.stroke_count == 8 and "engraving" in lettered.doubts[0]
    assert plate(*notched(20, 4), *notched(25, 4), *notched(30, 4)).drawing().stroke_count == 32


def test_a_drawn_diameter_sign_is_read():
    draft = plate().dimension((0, 90), (80, 90), 12, "80")
    draft.thin += [Stroke.arc((35, 104.5), 1.4), Stroke.line((34, 102.5), (36, 106.5))]
    assert sorted(each.prefix for each in annotated(draft).sheet.dimensions) == ["", "", "⌀"]


def test_sizes_that_stand_together_are_not_one_callout():
    draft = plate(*circles(3, (60, 35)), *circles(4, (60, 15)))
    draft.callout((63, 35), (100, 28), "⌀6").callout((64, 15), (100, 23), "⌀8")
    assert sorted(each.text for each in annotated(draft).sheet.leaders) == ["⌀6", "⌀8"]


def test_hatch_lines_that_poke_into_a_hole_do_not_fill_it():
    draft = plate(*rectangle(30, 15, 50, 35), edge=False).text("t=5", (40, 70))
    for box in ((0, 0, 30.1, 50), (49.9, 0, 80, 50), (30, 0, 50, 15.1), (30, 34.9, 50, 50)):
        draft.hatch(*box)
    assert region_in(draft.drawing().views[0].facts.hatching).area == pytest.approx(3600)
