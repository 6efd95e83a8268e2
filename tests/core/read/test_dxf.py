"""A DXF is read as a CAD program shows it."""

import math
import re
import struct

import numpy as np
import pytest
from ezdxf.xclip import XClip
from saving import assert_same_ink, boxes, opened, written
from sheets import add_strokes, laid_out, new_dxf, plain_dxf, saved

from three_view.core.strokes.maps import moved

BOX = (10, 20, 50, 20)


@pytest.fixture
def space():
    return new_dxf().modelspace()


@pytest.fixture
def sheet(tmp_path, space):
    return lambda: opened(saved(space.doc, tmp_path))


def test_debris_is_skipped_and_counted(space, sheet):
    space.add_line((10, 20), (50, 20))
    space.add_spline()
    space.add_arc((0, 0), 5, 30, 30)
    space.add_point((0, 0))
    space.add_shape("X")
    assert boxes(sheet()) == [BOX]
    assert sheet().set_aside == {"empty or damaged entities": 2, "points": 1, "SHAPE entities": 1}


@pytest.mark.parametrize("end", [6.2831855, 6.2832, 6.28])
def test_a_rounded_turn_is_whole(space, sheet, end):
    space.add_ellipse((0, 0), (5, 0), 1, 0, end)
    assert sheet().strokes[0].sweep == math.tau


def test_a_wipeout_hides_what_is_painted_before_it(space, sheet):
    space.add_line((10, 20), (90, 20))
    wipeout = space.add_wipeout([(50, 0), (99, 99)])
    later = space.add_line((60, 30), (70, 30))
    assert boxes(sheet()) == [BOX, (60, 30, 70, 30)]
    space.set_redraw_order({wipeout.dxf.handle: "FFFF", later.dxf.handle: "1"})
    assert boxes(sheet()) == [BOX]


def test_what_is_not_plotted(space, sheet):
    space.doc.layers.add("L", plot=False)
    space.add_line((10, 20), (50, 20))
    space.add_line((0, 0), (9, 9), {"layer": "L"})
    space.add_line((0, 0), (9, 9)).transparency = 1.0
    assert boxes(sheet()) == [BOX]


@pytest.mark.parametrize("inverted", [False, True])
def test_a_clipped_block(space, sheet, inverted):
    space.doc.blocks.new("B", base_point=(1, 0)).add_line((1, 0), (41, 0))
    clip = XClip(space.add_blockref("B", (10, 20), {"xscale": 2, "yscale": 2}))
    clip.set_block_clipping_path([(21, -5), (45, 5)] if inverted else [(0, -5), (21, 5)])
    if inverted:
        clip.invert_clipping_path([(-50, -50), (99, 50)], ignore_acad_compatibility=True)
    assert boxes(sheet()) == [BOX]


def test_multilines_and_proxy_graphics(space, tmp_path):
    space.add_mline([(10, 20), (50, 20)], dxfattribs={"scale_factor": 4})
    circle = struct.pack("<2i7d", 64, 2, 0, 0, 0, 5, 0, 0, 1)
    picture = (struct.pack("<2i", 72, 1) + circle).hex()
    tags = "0\nACAD_PROXY_ENTITY\n100\nAcDbEntity\n8\n0\n100\nAcDbProxyEntity\n160\n72\n310\n"
    text = saved(space.doc, tmp_path).read_text()
    text = text.replace("ENTITIES\n", f"ENTITIES\n{tags}{picture}\n")
    found = opened(written(tmp_path, "a.dxf", text))
    assert boxes(found) == [(-5, -5, 5, 5), (10, 16, 50, 16), BOX]


def test_viewports_place_scale_and_clip_the_model(space, sheet):
    strokes, paper = laid_out(), space.doc.paperspace()
    right = [stroke for stroke in strokes if stroke.points[0, 0] > 80]
    add_strokes(space, [stroke for stroke in strokes if stroke not in right])
    add_strokes(space, [moved(stroke, np.array([[0, 1.0, 500], [-1, 0, 0]])) for stroke in right])
    space.doc.layers.add("L")
    space.add_circle((30, 80), 2, {"layer": "L"})
    space.add_circle((200, 200), 2)
    paper.add_viewport((15, 25), (35, 55), (30, 50), 110).frozen_layers = ["L"]
    paper.add_viewport((52.5, 10), (25, 25), (105, 520), 50).dxf.view_twist_angle = 90
    found = sheet()
    assert_same_ink(found.strokes, [moved(stroke, np.eye(2, 3) / 2) for stroke in strokes])
    assert found.viewport_scale == 0.5


def test_a_layout_that_nobody_set_up_is_passed_over(space, sheet):
    add_strokes(space, laid_out())
    space.doc.paperspace().add_viewport((15, 25), (35, 55), (30, 50), 110)
    assert_same_ink(sheet().strokes, laid_out())


def test_a_dot_in_model_space_does_not_hide_the_layout(space, sheet):
    space.add_circle((0, 0), 0.01)
    add_strokes(space.doc.paperspace(), laid_out())
    assert_same_ink(sheet().strokes, laid_out())


def test_a_file_without_a_header_has_no_unit(tmp_path):
    text = plain_dxf(tmp_path).read_text()
    bare = "0\nSECTION\n2\n" + text[text.index("ENTITIES") :].partition("ENDSEC")[0]
    assert opened(written(tmp_path, "a.dxf", bare + "ENDSEC\n0\nEOF\n")).unit == ""


def test_decimal_commas_in_coordinates_but_not_in_text(space, tmp_path):
    space.add_line((10.5, 20.25), (50.5, 20.25))
    space.add_text("2,5")
    text = re.sub(r"(?m)^(-?\d+)\.(\d+)$", r"\1,\2", saved(space.doc, tmp_path).read_text())
    found = opened(written(tmp_path, "a.dxf", text))
    assert boxes(found) == [(10.5, 20.25, 50.5, 20.25)]
    assert found.labels[0].text == "2,5"


def test_a_callout_in_pieces(space, sheet):
    space.add_circle((0, 0), 2)
    picture = (
        space.add_radius_dim((0, 0), radius=2, angle=0).render().dimension.get_geometry_block()
    )
    picture.delete_all_entities()
    for text, place in ("2x", (9, 9)), ("%%c4", (14, 9)), (r"{\fGDT;x} 5", (9, 4)):
        picture.add_mtext(text, {"insert": place, "char_height": 3})
    (leader,) = sheet().leaders
    assert leader.text == "2x Ø4\n↧ 5"
    assert sheet().dimensions[0].drawn == pytest.approx(4)


def test_stacked_tolerances_stand_apart_from_their_figure(space, sheet):
    space.add_line((0, 0), (75, 0))
    space.add_linear_dim((0, 9), (0, 0), (75, 0), text=r"75\S0^ -0.05;").render()
    assert [(each.stated, each.text) for each in sheet().dimensions] == [(75, "75 0/-0.05")]
