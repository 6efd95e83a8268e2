"""Views that are sections, stand alone, are broken, or stand out of line."""

import math

import numpy as np
import pytest
from annotating import Draft, circles, plate
from sheets import assert_same, bracket, laid_out, polygon, rectangle

from three_view.core.errors import LayoutError
from three_view.core.model.stroke import Stroke

STEP = [(0, 0), (80, 0), (80, 30), (50, 30), (50, 50), (0, 50)]


def shifted(corners, x, y, flip=1):
    return polygon(*[(x + flip * u, y + v) for u, v in corners])


def stepped(*more):
    draft = Draft(*polygon(*STEP), *more)
    return draft.dimension((0, 0), (80, 0), -12, "80").dimension((0, 0), (0, 50), 12, "50")


def test_a_section_out_of_line_is_placed_by_its_arrows():
    draft = plate(*rectangle(130, 110, 210, 120), edge=False).hatch(130, 110, 210, 120)
    drawing = draft.cutting_line("A", (-5, 20), (85, 20)).text("A-A", (170, 127)).drawing()
    front, top = drawing.views
    assert (front.name, top.name, drawing.doubts) == ("front", "top", ())
    assert [cut.level for cut in front.cuts] == pytest.approx([20])


def test_a_section_at_another_scale_follows_its_caption():
    draft = plate(*rectangle(95, 110, 255, 130), edge=False).hatch(95, 110, 255, 130)
    draft.cutting_line("A", (-5, 20), (85, 20)).text("A-A (2:1)", (170, 137))
    assert draft.drawing().size == pytest.approx([80, 50, 10])


def test_a_pictorial_that_lines_up_is_no_view():
    hexagon = [
        (150 + 25 * math.sin(k * math.tau / 6), 25 + 25 * math.cos(k * math.tau / 6))
        for k in range(6)
    ]
    cube = polygon(*hexagon) + [Stroke.line((150, 25), corner) for corner in hexagon[1::2]]
    drawing = plate(*cube).drawing()
    assert len(drawing.views) == 2 and not drawing.doubts


def test_two_sides_of_a_plate_are_not_front_and_right():
    draft = stepped(*shifted(STEP, 190, 0, flip=-1), *circles(4, (170, 20))).text("t=3", (40, 70))
    drawing = draft.drawing()
    assert [view.name for view in drawing.views] == ["top", "bottom"]
    assert drawing.size == pytest.approx([80, 50, 3])


def test_a_view_on_a_later_page_is_found():
    later = Draft(*rectangle(100, 100, 180, 106), Stroke.line((150, 100), (150, 106)))
    later.dimension((100, 100), (180, 100), -12, "80").dimension((100, 100), (100, 106), 12, "6")
    assert sorted(stepped().drawing(later=[later]).size) == pytest.approx([6, 50, 80])


def test_one_view_asks_for_a_thickness_and_then_takes_it():
    with pytest.raises(LayoutError, match="thickness"):
        stepped().drawing()
    drawing = stepped().drawing(thickness=4)
    assert drawing.form == "plate" and drawing.size == pytest.approx([80, 50, 4])


def test_a_flat_pattern_gives_the_blank_and_says_so():
    drawing = stepped().text("FLAT PATTERN", (40, 60)).text("2 THK", (200, 0)).drawing()
    assert drawing.size[2] == pytest.approx(2) and "flat blank" in drawing.notes[0]


def test_a_flat_pattern_beside_the_views_is_no_view():
    drawing = plate(*rectangle(120, 0, 240, 50)).text("FLAT PATTERN", (180, 57)).drawing()
    assert drawing.set_aside["flat patterns"] == 1 and len(drawing.views) == 2


def test_a_broken_shaft_gets_its_stated_length():
    lines = [Stroke.line((a, y), (b, y)) for a, b in ((0, 45), (50, 80)) for y in (-10, 10)]
    draft = Draft(*lines, Stroke.line((0, -10), (0, 10)), Stroke.line((80, -10), (80, 10)))
    draft.thick += polygon((80, -6), (100, -6), (100, 6), (80, 6))[:3]
    draft.dimension((20, -10), (20, 10), 0, "⌀20").dimension((80, 10), (100, 10), 12, "20")
    drawing = draft.dimension((0, -10), (100, -10), -12, "400").drawing()
    assert drawing.form == "turned" and np.sort(drawing.size) == pytest.approx([20, 20, 400])


def test_a_partial_view_does_not_pass_for_the_whole_end():
    draft = Draft(*rectangle(0, -30, 20, 30), *rectangle(20, -15, 60, 15), *circles(8, (100, 0)))
    drawing = (
        draft.dimension((10, -30), (10, 30), 0, "⌀60")
        .dimension((0, -30), (60, -30), -12, "60")
        .drawing()
    )
    assert drawing.form == "turned" and drawing.size == pytest.approx([60, 60, 60])


def test_a_hatched_view_is_a_section_though_another_is_marked_on_it():
    draft = plate().hatch(0, 0, 80, 50).cutting_line("A", (-5, 20), (85, 20))
    assert [bool(view.cuts) for view in draft.drawing().views].count(True) == 1


def test_a_diameter_gives_the_scale_where_the_only_length_is_broken():
    lines = [Stroke.line((a, y), (b, y)) for a, b in ((0, 45), (50, 100)) for y in (-10, 10)]
    ends = [Stroke.line((x, -10), (x, 10)) for x in (0, 100)]
    draft = Draft(*lines, *ends, *circles(10, (140, 0))).callout((146, 8), (165, 30), "⌀10")
    drawing = draft.dimension((0, -10), (100, -10), -12, "400").drawing()
    assert np.sort(drawing.size) == pytest.approx([10, 10, 400])


def test_the_thickness_is_the_entry_beside_its_word_in_the_title_block():
    draft = stepped().text("THIKCNESS :", (150, -70)).text("5 mm", (195, -70))
    assert draft.drawing().size[2] == pytest.approx(5)


def test_a_revision_beside_the_word_sheet_is_no_thickness():
    with pytest.raises(LayoutError):
        stepped().text("Sheet", (150, -70)).text("1.6", (160, -70)).drawing()


def test_two_faces_of_a_rectangular_plate_are_not_those_of_a_block():
    draft = plate(*rectangle(110, 0, 190, 50), *circles(4, (20, 20), (170, 20)), edge=False)
    assert draft.text("t=3", (40, 70)).drawing().size == pytest.approx([80, 50, 3])


@pytest.mark.parametrize("name", ["top", "right"])
@pytest.mark.parametrize("scale", [1, 2])
def test_a_view_out_of_line_and_at_any_scale_gets_the_side_that_its_lines_allow(name, scale):
    places = {"front": np.eye(2, 3), name: [[scale, 0, 130], [0, scale, 90]]}
    draft = Draft(*laid_out(places)).dimension((0, 0), (60, 0), -12, "60")
    part = draft.dimension((0, 0), (0, 34), 12, "34").drawing()
    assert_same(part, bracket("front", name))


def test_a_pictorial_in_a_box_raises_no_doubt_and_is_kept():
    slanted = polygon((150, 0), (190, 20), (170, 45), (130, 25))
    drawing = plate(*slanted, *rectangle(120, -10, 200, 60)).drawing()
    assert not drawing.doubts and [len(strokes) for strokes in drawing.pictorials] == [4]
