"""The drafting standards' shorthand gives the part that it stands for."""

import math
from dataclasses import replace

import numpy as np
import pytest
from annotating import Draft, circles, plate
from sheets import (
    add_strokes,
    new_dxf,
    pdf_bytes,
    pdf_commands,
    polygon,
    rectangle,
    saved,
    sheet_of,
)

from three_view.core import Settings, ThreeViewError, reconstruct
from three_view.core.evidence.views import arrange
from three_view.core.model.clock import Clock
from three_view.core.model.sheet import CENTRE
from three_view.core.model.stroke import Stroke
from three_view.core.read import read_sheet


def solved(draft, *centre_lines, later=()):
    sheet = replace(draft.sheet(), marks={CENTRE: centre_lines})
    return reconstruct(arrange([sheet], Settings(), Clock(), [page.sheet() for page in later]))


def assert_good(result, volume):
    assert result.status != "approximate", result.message
    assert result.solution(0).mesh.volume == pytest.approx(volume, rel=2e-3)


def cross(x, y):
    return Stroke.line((x - 5, y), (x + 5, y)), Stroke.line((x, y - 5), (x, y + 5))


def lines(*points):
    return [Stroke.line(a, b) for a, b in zip(points, points[1:])]


HOLE = math.pi * 16 * 10


def test_centre_marks_give_the_holes_that_a_callout_counts():
    draft = plate(*circles(4, (20, 35))).callout((20, 39), (30, 62), "3X ⌀8 THRU")
    assert_good(solved(draft, *cross(20, 35), *cross(60, 35), *cross(45, 12)), 40000 - 3 * HOLE)


def test_words_give_a_bolt_circle_and_a_row():
    draft = plate(*circles(4, (40, 25), (40, 42)))
    draft.callout((40, 46), (50, 62), "5X ⌀8 THRU EQ SP")
    assert solved(draft).status == "approximate"  # its own centre hole is no end of a row
    draft = plate(*circles(6, (40, 25)), *circles(4, (40, 42)))
    draft.callout((40, 46), (50, 62), "5X ⌀8 THRU ON 34 PCD")
    assert_good(solved(draft), 40000 - 5 * HOLE - math.pi * 360)
    draft = plate(*circles(4, (10, 25), (70, 25))).callout((10, 29), (30, 62), "4X ⌀8 THRU EQ SP")
    assert_good(solved(draft), 40000 - 4 * HOLE)


def test_a_callout_at_a_centre_mark_is_a_hole():
    draft = plate().callout((20, 25), (30, 62), "⌀8 THRU")
    assert_good(solved(draft, *cross(20, 25)), 40000 - HOLE)


def half_plate(*more):
    half = [*lines((40, 0), (80, 0), (80, 50), (40, 50)), *circles(4, (65, 25))]
    draft = Draft(*half, *more).dimension((80, 0), (80, 50), -12, "50")
    draft.thin += [Stroke.line((37, y), (43, y)) for y in (-6, -4.5, 54.5, 56)]
    return draft.dimension((65, 0), (80, 0), -12, "15")


def test_a_half_view_is_mirrored():
    result = solved(half_plate().text("t=10", (150, 100)), Stroke.line((40, -8), (40, 58)))
    assert_good(result, 40000 - 2 * HOLE)
    assert "symmetry" in [each.kind for each in result.solution(0).statements]


def test_a_half_view_makes_room_beside_its_neighbour():
    result = solved(half_plate(*rectangle(10, 0, 20, 50)), Stroke.line((40, -8), (40, 58)))
    assert_good(result, 40000 - 2 * HOLE)


@pytest.mark.parametrize(("x", "good"), [("60", True), ("66", False)])
def test_a_hole_table_gives_depths_and_checks_places(x, good):
    draft = plate(*circles(4, (20, 15), (40, 15)), *circles(3, (60, 35)))
    rows = [("A1", "20", "15", "⌀8 THRU"), ("A2", "40", "15", "⌀8 THRU"), ("B1", x, "35", "⌀6 ↧4")]
    for number, (row, centre) in enumerate(zip(rows, [(20, 15), (40, 15), (60, 35)])):
        draft.text(row[0], np.add(centre, 6))
        for column, cell in enumerate(row):
            draft.text(cell, (120 + 22 * column, 60 - 8 * number))
    result = solved(draft)
    blind = math.pi * 9 * (4 + 1 / math.tan(math.radians(59)))
    assert result.solution(0).mesh.volume == pytest.approx(40000 - 2 * HOLE - blind, abs=8)
    assert (result.status == "repaired") == good


def test_an_unhatched_rib_is_material():
    section = [*polygon((0, 0), (60, 0), (60, 10), (10, 10), (10, 40), (0, 40))]
    top = [*rectangle(0, 70, 60, 110), *lines((10, 70), (10, 110))]
    rib = [*lines((10, 35), (50, 10)), *lines((10, 87), (50, 87), (50, 93), (10, 93))]
    draft = Draft(*section, *top, *rib).hatch(0, 0, 60, 10).hatch(0, 10, 10, 40)
    draft.cutting_line("A", (-8, 90), (68, 90)).text("A-A", (30, 48))
    draft.dimension((0, 0), (60, 0), -12, "60").dimension((0, 0), (0, 40), 12, "40")
    assert_good(solved(draft), 40 * 900 + 6 * 500)


def test_holes_that_are_turned_into_the_plane_are_put_back():
    centres = [(40 + 25 * math.cos(a), 90 + 25 * math.sin(a)) for a in np.radians([45, 165, 285])]
    top = [*circles(40, (40, 90)), *circles(4, *centres)]
    section = [*rectangle(0, 0, 80, 10), *(Stroke.line((x, 0), (x, 10)) for x in (11, 19, 61, 69))]
    draft = Draft(*top, *section).hatch(0, 0, 11, 10).hatch(19, 0, 61, 10).hatch(69, 0, 80, 10)
    draft.cutting_line("A", (-8, 90), (88, 90)).text("A-A", (40, 18))
    draft.dimension((0, 0), (80, 0), -12, "80").dimension((0, 0), (0, 10), 12, "10")
    assert_good(solved(draft), math.pi * 16000 - 3 * HOLE)


def test_the_end_of_an_outside_thread_is_no_edge():
    head, shank = rectangle(0, -10, 20, 10), lines((20, -6), (70, -6), (70, 6), (20, 6))
    draft = Draft(*head, *shank, Stroke.line((45, -6), (45, 6)))
    draft.thin += [Stroke.line((45, y), (70, y)) for y in (-5, 5)]
    draft.dimension((0, -10), (70, -10), -12, "70").dimension((0, -10), (0, 10), 12, "⌀20")
    assert_good(solved(draft.callout((60, 6), (70, 25), "M12")), math.pi * (2000 + 36 * 50))


def item(number, height, y=0):
    draft = Draft(*rectangle(0, y, 80, y + height), *circles(4, (20, y + 15)))
    draft.dimension((0, y), (80, y), -8, "80").dimension((0, y), (0, y + height), 12, f"{height}")
    return draft.text(f"ITEM {number}  t=10", (30, y - 16))


def test_the_first_of_several_parts_on_a_sheet_is_built():
    first, second = item(1, 50, 80), item(2, 30)
    for name in ("thick", "thin", "fills"):
        getattr(first, name).extend(getattr(second, name))
    first.labels += second.labels[3:]
    result = solved(first)
    assert_good(result, 40000 - HOLE)
    assert "part 1 of 2" in result.message


def test_a_later_page_with_another_part_is_not_fused():
    result = solved(item(1, 50), later=[item(2, 30)])
    assert_good(result, 40000 - HOLE)
    assert "another part" in result.message


def test_a_cover_page_names_the_first_page_with_views(tmp_path):
    words = (
        b" BT /F 12 Tf 300 300 Td (Drawing package) Tj 0 -20 Td (Rev B) Tj 0 -20 Td (Index) Tj ET"
    )
    views = pdf_commands([*rectangle(0, 0, 80, 50), *rectangle(0, 70, 80, 80)])
    for cover in (words, pdf_commands(rectangle(0, 0, 250, 170)) + words):
        (tmp_path / "package.pdf").write_bytes(pdf_bytes(cover, cover, views))
        with pytest.raises(ThreeViewError, match="first page with views is 3"):
            reconstruct(tmp_path / "package.pdf")


@pytest.mark.parametrize("dimensioned", [True, False])
def test_a_rectangular_plate_is_no_frame(tmp_path, dimensioned):
    document = new_dxf()
    space = document.modelspace()
    add_strokes(space, [*rectangle(0, 0, 80, 50), *circles(4, (20, 25)), *circles(8, (55, 25))])
    if dimensioned:
        space.add_linear_dim((0, -10), (0, 0), (80, 0), override={"dimlfac": 1}).render()
    space.add_text("t=10", height=3).set_placement((0, -20))
    assert_good(reconstruct(saved(document, tmp_path)), 40000 - 5 * HOLE)


def test_a_layout_over_the_model_gives_its_notes_and_fractions(tmp_path):
    document = new_dxf()
    add_strokes(document.modelspace(), [*rectangle(0, 0, 80, 50), *circles(4, (20, 25))])
    layout = document.layout("Layout1")
    layout.add_viewport((140, 100), (200, 150), (40, 25), 150)
    layout.add_mtext(r'1{\H0.7x;\S1#4;}" THK', {"char_height": 3, "insert": (100, 40)})
    assert_good(reconstruct(saved(document, tmp_path)), (4000 - math.pi * 16) * 31.75)


def test_stroked_text_is_read_from_its_comment(tmp_path):
    letters = lines((100, 20), (100, 23), (102, 20), (102, 23))
    box = " ".join(f"{value * 72 / 25.4 + 50}" for value in (100, 20, 112, 23))
    comment = f"<</Subtype /Square /T (AutoCAD SHX Text) /Contents (%%C8 THRU) /Rect [{box}]>>"
    comment += "<</Subtype /Square /T (AutoCAD SHX Text) /Contents (v6x7) /Rect [40 40 300 200]>>"
    content = pdf_commands([*rectangle(0, 0, 80, 50), *letters])
    (tmp_path / "part.pdf").write_bytes(pdf_bytes(content, page_keys=f"/Annots [{comment}]"))
    sheet = read_sheet(tmp_path / "part.pdf", Settings(), Clock())
    assert [label.text for label in sheet.labels] == ["%%C8 THRU"]
    assert max(stroke.bounds[1, 0] for stroke in sheet.strokes) < 90 * 72 / 25.4 + 50


def test_close_steps_of_a_sloppy_shaft_stay_round():
    random = np.random.default_rng(3)
    steps = [(0, 45, 10), (45, 150, 10.25), (150, 300, 10)]
    strokes = [*circles(10, (400, 0)), Stroke.arc((400, 0), 10.25)]
    for y in (0, 100):
        ends = [((a, y + s * r), (b, y + s * r)) for a, b, r in steps for s in (1, -1)]
        ends += [
            ((x, y - r), (x, y + r)) for x, r in ((0, 10), (45, 10.25), (150, 10.25), (300, 10))
        ]
        strokes += [Stroke.line(*(pair + random.uniform(-0.1, 0.1, (2, 2)))) for pair in ends]
    result = reconstruct(arrange([sheet_of(strokes)], Settings(), Clock()))
    assert result.status == "exact"
    assert [each.kind for each in result.solution(0).primitives] == ["revolved profile"]
