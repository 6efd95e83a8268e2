"""Views are found, named, sized and registered, whatever else is on the sheet."""

import math
from dataclasses import replace

import numpy as np
import pytest
from drafting import Z, box, cylinder, draw, drop, mesh_of, random_part, same_solid
from sheets import (
    THIRD,
    assert_same,
    bracket,
    dashes_of,
    laid_out,
    part_of,
    plain_dxf,
    polygon,
    read,
    readings,
    rectangle,
    sheet_of,
)

from three_view.core import reconstruct
from three_view.core.errors import LayoutError, SettingsError
from three_view.core.model.sheet import Label
from three_view.core.model.stroke import Stroke
from three_view.core.strokes.maps import moved

FRONT = {"front": THIRD["front"]}
FIRST = {**FRONT, "top": [[1, 0, 0], [0, 1, -65]], "left": [[-1, 0, 125], [0, 1, 0]]}
LAYOUTS = {
    "third": THIRD,
    "first": FIRST,
    "left view": {**FRONT, "top": THIRD["top"], "left": [[-1, 0, -20], [0, 1, 0]]},
    "side beside top": {**FRONT, "top": THIRD["top"], "right": [[0, -1, 120], [1, 0, 60]]},
    "out of line": {**FRONT, "top": [[1, 0, 3.3], [0, 1, 60]], "right": [[1, 0, 85], [0, 1, -2]]},
    "stacked": {**FRONT, "top": THIRD["top"]},
    "stacked first": {**FRONT, "top": FIRST["top"]},
    "side by side": {**FRONT, "right": THIRD["right"]},
    "six": {
        **THIRD,
        "left": [[-1, 0, -20], [0, 1, 0]],
        "bottom": [[1, 0, 0], [0, -1, -20]],
        "back": [[-1, 0, 210], [0, 1, 0]],
    },
}
FRAME = rectangle(-40, -70, 230, 125) + rectangle(130, -70, 230, -45)


def label(text, x, y):
    return Label(text, np.array([x, y], float), 3.0)


def arrow(tip, heading):
    tip, heading = np.array(tip, float), np.array(heading, float)
    aside = heading[::-1] * (-0.5, 0.5)
    return np.array([tip, tip - 3 * heading + aside, tip - 3 * heading - aside])


def transformed(strokes, scale=1.0, shift=(0, 0)):
    return [moved(stroke, np.c_[scale * np.eye(2), shift]) for stroke in strokes]


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    places = LAYOUTS[name]
    drawing = read(laid_out(places))
    assert_same(drawing, bracket(*places))
    assert drawing.angle == ("first" if "first" in name else "third")
    for view in drawing.views:
        assert view.to_file == pytest.approx(np.array(places[view.name]))


def test_a_layout_that_the_lines_cannot_decide_gives_both_readings_and_says_so():
    tube = draw([cylinder((9, 9, 0), Z, 9, 30), -cylinder((9, 9, 0), Z, 4, 30)], ("front", "top"))
    strokes = laid_out(THIRD, tube)
    third, first = readings(strokes)
    assert (third.angle, first.angle) == ("third", "first")
    assert "allows the other" in third.notes[0]
    assert [d.angle for d in readings(strokes, angle="first")] == ["first"]
    noted = sheet_of(strokes, labels=(label("FIRST ANGLE PROJECTION", 50, -20),))
    assert [d.angle for d in readings(noted)] == ["first", "third"]


@pytest.mark.parametrize(("x", "angle"), [(152, "first"), (133, "third")])
def test_the_projection_symbol(x, angle):
    symbol = polygon((140, -56), (146, -57.5), (146, -51.5), (140, -53))
    symbol += [Stroke.arc((x, -54.5), radius) for radius in (1.5, 3)]
    cube = laid_out(THIRD, draw([box((0, 0, 0), (30, 20, 25))], ("front", "top")))
    labels = tuple(label(word, 200, -60) for word in ("Title", "Date", "Steel"))
    assert read(sheet_of(cube + FRAME + symbol, labels=labels)).angle == angle


def test_the_user_names_views_that_do_not_line_up():
    places = {**FRONT, "right": [[1, 0, 90], [0, 1, 200]], "top": [[1, 0, 170], [0, 1, -90]]}
    with pytest.raises(LayoutError, match="do not line up"):
        read(laid_out(places))
    assert_same(read(laid_out(places), views="right, front, top"))
    with pytest.raises(LayoutError, match="differ in size"):
        read(laid_out(places), views="front, right, top")
    with pytest.raises(SettingsError, match="views must be"):
        read(laid_out(places), views="front, above")


@pytest.mark.parametrize("stems", [("a", "b", "c"), ("part-top", "part_Seitenansicht", "正面図")])
def test_one_file_per_view(tmp_path, stems):
    views = {view.name: list(view.strokes) for view in bracket().views}
    paths = [
        plain_dxf(tmp_path, transformed(views[name], shift=(17 * n, -5)), f"{stem}.dxf")
        for n, (name, stem) in enumerate(zip(("top", "right", "front"), stems))
    ]
    assert_same(read(*paths))


def test_the_holes_of_one_view_are_not_views():
    plate = rectangle(0, 0, 90, 40) + [Stroke.arc((x, 20), 6) for x in (20, 70)]
    with pytest.raises(LayoutError, match="only one view"):
        read(plate)


@pytest.mark.parametrize(
    ("view", "points"),
    [
        ("right", [(0, 5)]),
        ("front", [(60, 5), (52, 10), (55, 0)]),
        ("right", [(25, 0), (32, 34), (40, 31)]),
        ("top", [(0, 25), (30, 0), (60, 20)]),
    ],
)
def test_a_view_that_has_lost_some_outline_is_still_registered(view, points):
    damaged = drop(bracket(), view, *points)
    assert_same(read(laid_out(THIRD, damaged)), damaged)


def test_a_view_that_has_fallen_into_pieces():
    slab = drop(draw([box((0, 0, 0), (60, 40, 10))]), "top", (0, 20), (60, 20))
    assert_same(read(laid_out(THIRD, slab)), slab)


def test_ends_that_nearly_meet_a_face_do_not_shift_their_view():
    slab = draw([box((0, 0, 0), (60, 40, 10))])
    ticks = [Stroke.line((x, 0.03 + x / 1000), (x, 5)) for x in range(5, 50, 3)]
    front, _, right = read(laid_out(THIRD, slab) + ticks).views
    assert front.to_file[1, 2] == pytest.approx(right.to_file[1, 2])


def test_one_line_is_enough_of_a_third_view():
    slab = drop(draw([box((0, 0, 0), (60, 40, 10))]), "right", (20, 0), (20, 10), (40, 5))
    assert_same(read(laid_out(THIRD, slab)), slab)


def test_an_edge_that_fades_out_is_kept_on_a_framed_sheet():
    strokes = [*laid_out(), Stroke.line((15, 64), (15, 68))]
    assert_same(read(strokes + FRAME), read(strokes))


def test_a_full_sheet_at_half_size_with_exploded_dimensions():
    lines = [((0, -1), (0, -12)), ((30, -1), (30, -12)), ((0, -10), (30, -10))]
    lines += [((-1, 0), (-12, 0)), ((-1, 17), (-12, 17)), ((-10, 0), (-10, 17))]
    lines += [((25.5, 37), (45, 37)), ((22.5, 32), (22.5, 42))]  # a leader and a centre line
    arrows = [((0, -10), (-1, 0)), ((30, -10), (1, 0)), ((-10, 0), (0, -1)), ((-10, 17), (0, 1))]
    pictorial = polygon((150, 60), (170, 50), (190, 60), (190, 80), (170, 90), (150, 80))
    strokes = transformed(laid_out(), 0.5) + [Stroke.line(*ends) for ends in lines]
    sheet = sheet_of(
        strokes + FRAME + pictorial,
        fills=tuple(arrow(*a) for a in [*arrows, ((25.5, 37), (-1, 0))]),
        labels=(label("60", 15, -8), label("34", -12, 8), label("SCALE 1:1", 150, -60)),
    )
    drawing = read(sheet)
    assert_same(drawing)
    assert (drawing.scale, drawing.doubts) == (0.5, ())
    assert drawing.set_aside == {
        "frame lines": 8,
        "dimension lines": 7,
        "centre lines": 1,
        "pictorial views": 1,
    }
    assert read(sheet, scale=2.0, unit="cm").size[0] == pytest.approx(150)


def test_thin_lines_and_threads_are_not_edges():
    thread = [Stroke.arc((45, 74), 7, 0.2, 1.5 * math.pi)]
    thread += [Stroke.line((x, 0), (x, 10), hidden=True) for x in (38, 52)]
    strokes = [*laid_out(), *FRAME, *thread, Stroke.line((0, 20), (44, 20))]
    widths = np.r_[np.full(len(strokes) - 4, 0.5), [0.25] * 4]
    labels = tuple(label(word, 200, -60) for word in ("Title", "Date", "Steel"))
    assert_same(read(sheet_of(strokes, widths=widths, labels=labels)))


def test_a_view_that_is_left_over_raises_a_doubt():
    drawing = read(laid_out() + rectangle(170, 120, 215, 171))
    assert_same(drawing)
    assert "does not line up" in drawing.doubts[0]


def test_exploded_dashes_are_hidden_lines_and_long_and_short_ones_centre_lines():
    strokes = [p for s in laid_out() for p in (dashes_of(s) * 2 if s.hidden else [s])]
    drawing = read(strokes + dashes_of(Stroke.line((33, 54), (33, 106)), (5, 1, 1, 1)))
    assert_same(drawing)
    assert drawing.set_aside == {"centre lines": 1}


def test_dashes_that_stop_short_are_carried_to_the_outline():
    def short(stroke):
        cut = 0.7 / stroke.length * (stroke.kind == "line" and stroke.length == 10)
        return dashes_of(part_of(stroke, 0, 1 - cut))

    assert_same(read([p for s in laid_out() for p in (short(s) if s.hidden else [s])]))


def test_small_lettering_gives_away_a_sheet_in_inches():
    labels = tuple(replace(label("Note", n, -1), height=0.1) for n in range(5))
    assert_same(read(sheet_of(transformed(laid_out(), 1 / 25.4), unit="", labels=labels)))


@pytest.mark.parametrize("seed", range(6))
def test_moving_reordering_splitting_and_units_leave_the_solid_unchanged(tmp_path, seed):
    random, part = np.random.default_rng(seed), random_part(seed)
    drawing = draw(part)
    whole = laid_out({view.name: view.to_file for view in drawing.views}, drawing)
    cuts = random.uniform(0.2, 0.8, len(whole))
    pieces = [part_of(s, *span) for s, c in zip(whole, cuts) for span in ((0, c), (c - 0.1, 1))]
    units, millimetres = [(1, 25.4), (5, 10), (6, 1000)][seed % 3]
    pieces = transformed(random.permutation(pieces), 1 / millimetres, random.uniform(-1e4, 1e4, 2))
    path = plain_dxf(tmp_path, pieces, units=units)
    assert_same(read(path), drawing)
    assert same_solid(reconstruct(path).solution(0).mesh, mesh_of(part))
