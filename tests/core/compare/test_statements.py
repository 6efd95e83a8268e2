"""A solid that fits its lines is still checked against all that the sheet says."""

import math

import numpy as np
import pytest
from annotating import Draft, circles, plate
from sheets import add_strokes, new_dxf, rectangle, saved

from three_view.core import reconstruct
from three_view.core.model.stroke import Stroke


def unmet(result):
    return [(each["kind"], each["state"]) for each in result.report()["statements"]]


def drilled(*words):
    return plate(*circles(4, (20, 25))).callout((20, 29), (30, 62), *words)


def test_a_sheet_whose_statements_hold_lists_none():
    result = drilled("⌀8 H7 ↧6").text("BLACK ANODIZE, Ra 1.6", (150, 100)).solved()
    assert (result.status, unmet(result)) == ("repaired", [])
    assert result.report()["statements_met"] >= 3


def test_a_figure_that_the_part_cannot_take_is_broken_and_has_its_place():
    result = drilled("⌀8 THRU").dimension((0, 0), (20, 0), -25, "79").solved()
    (statement,) = result.report()["statements"]
    assert (result.status, statement["state"], statement["text"]) == ("approximate", "broken", "79")
    assert np.allclose(sorted(statement["points"]), [(0, -25), (20, -25)], atol=0.01)
    assert '"79"' in result.message and "measures 20" in result.message


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("6X ⌀8 THRU", ("count", "broken")),
        ("2X ⌀8 THRU", ("count", "broken")),
        ("⌀60 THRU", ("callout", "broken")),
        ("2X ⌀9 THRU", ("count", "broken")),
        ("⌀8 THRU ⌴ ⌀14 ↧3", ("callout", "broken")),
        ("⌀50", ("callout", "broken")),  # though the plate is 50 wide
        ("⌀8 BLIND", ("callout", "not understood")),
        ("⌀8 syvyys 10", ("callout", "not understood")),
        ("⌀8 syvyys 7", ("callout", "not understood")),
        ("KEYWAY 3 x 1.4", ("callout", "not understood")),
    ],
)
def test_a_callout_that_the_part_does_not_follow_bars_the_status(words, expected):
    result = drilled(words).solved()
    assert (result.status, unmet(result)) == ("approximate", [expected])


@pytest.mark.parametrize(
    ("note", "state"),
    [
        ("ALL FILLETS R3", "broken"),
        ("CHAMFER ALL EDGES 1 x 45°", "broken"),
        ("DEBURR, ALL FILLETS R3", "broken"),
        ("HOLES 10 DEEP", "broken"),
        ("COUNTERSINK ALL HOLES", "not understood"),
        ("MAKE RH AS WELL", "not understood"),
        ("4 HOLES ⌀3 THRU", "broken"),
    ],
)
def test_a_note_about_shape_bars_the_status(note, state):
    result = drilled("⌀8 THRU").text(note, (150, 100)).solved()
    assert (result.status, unmet(result)) == ("approximate", [("note", state)])


def test_a_note_on_fillets_that_are_drawn_is_met():
    outline = [Stroke.line(a, b) for a, b in [((0, 0), (80, 0)), ((80, 0), (80, 47))]]
    outline += [Stroke.line(a, b) for a, b in [((77, 50), (0, 50)), ((0, 50), (0, 0))]]
    draft = Draft(*outline, Stroke.arc((77, 47), 3, 0, math.pi / 2))
    draft.dimension((0, 0), (80, 0), -12, "80").dimension((0, 0), (0, 50), 12, "50")
    result = draft.text("t=4", (150, 110)).text("ALL FILLETS R3", (150, 100)).solved()
    assert (result.status, unmet(result)) == ("repaired", [])


def test_a_note_without_a_leader_is_the_callout_of_its_circles():
    result = plate(*circles(4, (20, 25))).text("ALL HOLES ⌀8 x 5 DEEP", (150, 100)).solved()
    hole = math.pi * 16 * (5 + 4 / 3 / math.tan(math.radians(59)))
    assert result.solution(0).mesh.volume == pytest.approx(40000 - hole, abs=3)
    assert result.status == "repaired"


@pytest.mark.parametrize(("text", "states"), [("<>", []), ("40°", ["broken"])])
def test_an_angle_in_a_dxf_is_checked(tmp_path, text, states):
    document = new_dxf()
    space = document.modelspace()
    corners = [(0, 0), (80, 0), (50, 30), (0, 30)]
    add_strokes(space, [Stroke.line(a, b) for a, b in zip(corners, np.roll(corners, -1, 0))])
    space.add_angular_dim_3p((60, 5), (80, 0), (50, 30), (0, 0), text=text).render()
    space.add_linear_dim((0, -10), (0, 0), (80, 0), override={"dimlfac": 1}).render()
    space.add_text("t=3", height=3).set_placement((0, 40))
    report = reconstruct(saved(document, tmp_path)).report()
    assert [each["state"] for each in report["statements"]] == states


def test_a_dimension_without_a_figure_is_not_understood(tmp_path):
    document = new_dxf()
    space = document.modelspace()
    add_strokes(space, rectangle(0, 0, 80, 50))
    space.add_linear_dim((0, -10), (0, 0), (80, 0), text="SEE TABLE").render()
    space.add_linear_dim((-10, 0), (0, 0), (0, 50), angle=90, override={"dimlfac": 1}).render()
    space.add_text("t=3", height=3).set_placement((0, 60))
    result = reconstruct(saved(document, tmp_path))
    assert (result.status, unmet(result)) == ("approximate", [("dimension", "not understood")])
