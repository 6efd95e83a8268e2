"""Parts from sheets whose lines do not tell all."""

import math
from dataclasses import replace
from pathlib import Path

import drafting
import numpy as np
import pytest
from annotating import Draft, circles, plate
from sheets import polygon, rectangle

from three_view.core import Settings, reconstruct
from three_view.core.errors import SettingsError
from three_view.core.model.clock import Clock
from three_view.core.model.stroke import Stroke
from three_view.core.output import write_preview
from three_view.core.part.shapes import evaluate, primitive_from_dict, primitive_to_dict, snap_grid
from three_view.core.search.machining import machine

HOUSING = Path(__file__).resolve().parents[3] / "examples" / "housing.dxf"
BLOCK = 80 * 50 * 10
POINT = math.pi / 3 / math.tan(math.radians(59))  # a drill point's volume, over its radius cubed
ROW = ((20, 25), (40, 25), (60, 25))


def removed(result):
    return BLOCK - result.solution(0).mesh.volume


def assumed(result):
    return [each["message"] for each in result.report()["assumptions"] if each["view"]]


def test_the_example_has_its_bore_from_the_section_and_its_holes_from_the_callouts(tmp_path):
    result = reconstruct(HOUSING)
    solution = result.solution(0)
    flange = (110 * 70 - 100 * (4 - math.pi)) * 12
    boss = math.pi * (25**2 * 22 + 2 * (25**2 + 25 * 23 + 23**2) / 3)
    bore = math.pi * (15**2 * 22 + 17**2 * 4 + 19**2 * 10)
    holes = 4 * math.pi * (3.3**2 * 7 + 5.5**2 * 5) + 2 * (math.pi * 2.1**2 * 8 + POINT * 2.1**3)
    assert solution.mesh.volume == pytest.approx(flange + boss - bore - holes, rel=1e-3)
    assert (result.status, solution.assumptions, len(solution.primitives)) == ("repaired", (), 9)
    write_preview(result.drawing, solution.mesh, (), (), tmp_path / "housing.png")
    assert (tmp_path / "housing.png").stat().st_size > 20_000


def test_one_callout_serves_all_its_holes():
    result = plate(*circles(3, *ROW)).callout((63, 25), (100, 40), "3X ⌀6 ↧4").solved()
    assert removed(result) == pytest.approx(3 * (math.pi * 9 * 4 + POINT * 27), rel=0.02)
    assert result.status == "repaired" and not assumed(result)


def test_plain_circles_go_through_unless_the_user_says_otherwise():
    draft = plate(*circles(3, *ROW))
    result = draft.solved()
    assert removed(result) == pytest.approx(3 * math.pi * 9 * 10, rel=0.02)
    (said,) = (each for each in result.report()["assumptions"] if each["view"])
    assert said["message"] == "3 holes ⌀6: taken as through"
    assert np.sort(said["points"], axis=0) == pytest.approx(np.array(ROW))
    assert said["alternative"] == {"blind_holes": "6x5"}
    blind = draft.solved(blind_holes="6x5")
    assert removed(blind) == pytest.approx(3 * (math.pi * 9 * 5 + POINT * 27), rel=0.02)


@pytest.mark.parametrize("text", ["6", "6x", "6x-1", "six x 2"])
def test_blind_holes_must_be_diameters_and_depths(text):
    with pytest.raises(SettingsError, match="blind_holes"):
        Settings(blind_holes=text)


def test_a_hole_that_the_far_side_denies_is_a_guess():
    result = plate(*circles(2, (20, 10)), *rectangle(0, 120, 80, 170)).solved()
    assert result.status == "approximate" and assumed(result) == ["1 hole ⌀4: taken as 5 deep"]


def sectioned(*inner, depth):
    """The plate, with a section along y = 25 that has a void from x = 30 to 50."""
    void = rectangle(30, 90 - depth, 50, 90)
    draft = plate(*inner, *void).hatch(0, 80, 30, 90).hatch(50, 80, 80, 90)
    draft.hatch(30, 80, 50, 90 - depth)
    return draft.cutting_line("A", (-5, 25), (85, 25)).text("A-A", (40, 97))


def test_a_section_gives_a_pocket_its_depth_and_the_plan_its_shape():
    result = sectioned(*rectangle(30, 10, 50, 40), depth=4).solved()
    assert result.status == "repaired" and removed(result) == pytest.approx(20 * 30 * 4)
    assert [each.kind for each in result.solution(0).primitives] == ["box", "box"]


def test_a_callout_that_the_section_contradicts_is_named():
    draft = sectioned(*circles(10, (40, 25)), depth=4)
    result = draft.callout((46, 33), (100, 45), "⌀20 THRU").solved()
    assert result.status == "approximate" and "⌀20 THRU" in result.message
    assert removed(result) == pytest.approx(math.pi * 100 * 4, rel=0.01)


def test_an_overall_dimension_that_disagrees_is_followed_and_named():
    result = plate().dimension((0, 80), (0, 90), 12, "14").solved()
    assert "it is drawn 10" in result.message
    assert result.solution(0).mesh.volume == pytest.approx(80 * 50 * 14)


def test_a_chamfer_round_a_plate_is_no_pocket():
    corners = [(0, 80), (80, 80), (80, 89), (79, 90), (1, 90), (0, 89)]
    draft = plate(*rectangle(1, 1, 79, 49), edge=False)
    draft.thick += [*polygon(*corners), Stroke.line((0, 89), (80, 89))]
    draft.thick += [Stroke.line((x, y), (abs(x - 1), abs(y - 1))) for x in (0, 80) for y in (0, 50)]
    solution = draft.solved(angle="first").solution(0)
    assert BLOCK - solution.mesh.volume == pytest.approx(260 / 2 - 4 / 3, rel=0.01)
    (chamfer,) = (each for each in solution.primitives if each.kind == "edge chamfer")
    stored = primitive_from_dict(primitive_to_dict(chamfer))
    wider = replace(stored, shape=stored.shape.resized(width=2))
    mesh = evaluate([solution.primitives[0], wider], snap_grid(80))
    assert BLOCK - mesh.volume == pytest.approx(260 * 2 - 32 / 3, rel=0.01)


def test_a_half_section_of_a_turned_part():
    half = polygon((0, 0), (20, 0), (20, 30), (-20, 30), (-20, 0))
    draft = Draft(*half, Stroke.line((8, 0), (8, 30)), *circles(20, (0, 80)), *circles(8, (0, 80)))
    draft.hatch(8, 0, 20, 30).dimension((-20, 0), (20, 0), -12, "40")
    result = draft.dimension((-20, 0), (-20, 30), 12, "30").solved()
    assert result.status == "repaired"
    assert result.solution(0).mesh.volume == pytest.approx(math.pi * (400 - 64) * 30, rel=0.005)


@pytest.mark.parametrize(
    "others",
    [
        [-drafting.cylinder((0, 20, 15), drafting.X, 6, 25)],  # blind, from the unseen side
        [
            -drafting.box((10, 10, 8), (50, 30, 30)),
            -drafting.cylinder((20, 20, 0), drafting.Z, 3, 8),
        ],
        [drafting.cylinder((20, 20, 0), drafting.Z, 5, 45)],
    ],
)
def test_hidden_lines_give_holes_pockets_and_bosses(others):
    part = [drafting.box((0, 0, 0), (60, 40, 30)), *others]
    found = machine([drafting.draw(part)], Settings(), Clock())
    assert drafting.same_solid(evaluate(found.primitives, snap_grid(60)), drafting.mesh_of(part))


def test_an_outline_with_a_gap_is_still_extruded():
    corners = [(0.3, 0), (20, 0), (20, 10), (10, 10), (10, 20), (0, 20), (0, 0)]
    ell = [Stroke.line(a, b) for a, b in zip(corners, corners[1:])]
    result = Draft(*ell).solved(thickness=5)
    assert result.solution(0).mesh.volume == pytest.approx(300 * 5, rel=0.01)
    assert result.thickness == pytest.approx(5)


def test_a_lone_section_is_revolved_with_the_groove_in_its_face():
    half = [(5, 0), (30, 0), (30, 12), (22, 12), (22, 6), (14, 6), (14, 12), (5, 12)]
    draft = Draft(*polygon(*half), *polygon(*[(-x, y) for x, y in half]))
    across = [(-5, 5, 0), (-5, 5, 12), (14, 22, 12), (-22, -14, 12)]
    draft.thick += [Stroke.line((a, y), (b, y)) for a, b, y in across]
    for left, right, top in ((5, 14, 12), (14, 22, 6), (22, 30, 12)):
        draft.hatch(left, 0, right, top).hatch(-right, 0, -left, top)
    draft.dimension((-30, 0), (30, 0), -12, "⌀60").dimension((-30, 0), (-30, 12), 12, "12")
    volume = math.pi * ((900 - 25) * 12 - (22**2 - 14**2) * 6)
    assert draft.solved().solution(0).mesh.volume == pytest.approx(volume, rel=0.005)


def test_a_count_of_twice_the_circles_drills_both_ends():
    result = plate(*circles(2, (60, 25))).callout((62, 25), (100, 40), "2X ⌀4 ↧3").solved()
    assert removed(result) == pytest.approx(2 * (math.pi * 4 * 3 + POINT * 8), rel=0.02)


def test_a_callout_that_counts_holes_that_are_not_there_is_named():
    result = plate(*circles(3, *ROW)).callout((63, 25), (100, 40), "5X ⌀6 THRU").solved()
    assert result.status == "approximate" and "5X ⌀6 THRU" in result.message


@pytest.mark.parametrize("mouth", ["⌀20 ↧4", "G1/2 ↧4"])
def test_two_callouts_at_one_hole_are_its_two_steps(mouth):
    draft = plate(*circles(10, (40, 25)), *circles(6, (40, 25)))
    draft.callout((46, 25), (100, 10), "⌀12 THRU").callout((46, 33), (100, 60), mouth)
    assert removed(draft.solved()) == pytest.approx(math.pi * (36 * 6 + 100 * 4), rel=0.02)


def test_a_window_in_one_flange_stops_short_of_the_other():
    channel = [(0, 0), (50, 0), (50, 30), (48, 30), (48, 2), (2, 2), (2, 30), (0, 30)]
    views = [*rectangle(0, 0, 80, 30), *rectangle(20, 10, 35, 20), *rectangle(170, 0, 250, 30)]
    draft = Draft(*views, *polygon(*((100 + y, z) for y, z in channel)))
    result = draft.dimension((0, 0), (80, 0), -12, "80").solved(views="front,right,back")
    assert result.solution(0).mesh.volume == pytest.approx(80 * 2 * 106 - 15 * 10 * 2, rel=1e-3)


def test_a_cover_of_a_stated_thickness_is_hollow_from_its_unseen_side():
    flat = [*rectangle(120, 0, 220, 70), Stroke.line((130, 0), (130, 70))]
    draft = plate(*flat).text("FLAT PATTERN", (170, -8)).text("Sheet 1.0 steel", (40, -30))
    result = draft.solved()
    assert removed(result) == pytest.approx(78 * 48 * 9, rel=1e-3)
    assert result.status == "approximate" and "open at the" in str(result.report()["assumptions"])
    assert removed(draft.solved(sheet_metal=False)) == pytest.approx(0, abs=1)
