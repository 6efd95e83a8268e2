import pytest

from three_view.core.notation.callouts import read_callout
from three_view.core.notation.thickness import stated_thickness

THROUGH = [(5.5, 0, 0)]
BORED, SUNK = [(5.5, 0, 0), (10, 8, 0)], [(5.5, 0, 0), (10, 0, 90)]


@pytest.mark.parametrize(
    ("text", "count", "steps"),
    [
        ("4X ⌀5.5 THRU", 4, THROUGH),
        ("Ø5.5 THRU, 4 HOLES", 4, THROUGH),
        ("O5.5 Thru (x2)", 2, THROUGH),
        ("4-5.5キリ", 4, THROUGH),
        ("2 x 5.50 贯穿", 2, THROUGH),
        ("3X ⌀5.5 THRU\n⌴ ⌀10 ↧8", 3, BORED),
        ("3x 5.5 THRU\n10 8", 3, BORED),  # its signs were drawn, not written
        ("3XØ5.5 10.0 8.0", 3, BORED),
        ("M6x12", 0, [(5.5, 12, 0)]),
        ("3x Ø5,5 durch\nSenkung Ø10, 8 tief", 3, BORED),
        ("⌀5.5 THRU\n⌵ ⌀10 X 90°", 0, SUNK),
        ("5.5 THRU ALL\n10 X 90°", 0, SUNK),
        ("O5.5 Thru,\nCsk to suit M5 Screw", 0, SUNK),
        ("Ø5.5 x 7 DEEP, 4 PLACES", 4, [(5.5, 7, 0)]),
        ("2X M6x1 - 6H ↧9\n⌀5.5 ↧12", 2, [(5.5, 12, 0)]),
        ("M6 x 14 DEEP", 0, [(5.5, 14, 0)]),
        ("1/4-20 UNC ↧9", 0, [(5.5, 9, 0)]),
    ],
)
def test_a_callout_is_read_in_any_spelling(text, count, steps):
    callout = read_callout(text, [5.5, 10])
    assert callout.count == count
    assert [(step.diameter, step.depth, step.angle) for step in callout.steps] == steps


def test_figures_in_inches_are_matched_to_the_circles():
    (step,) = read_callout("⌀.250 ↧.500", [6.35], unit=25.4).steps
    assert (step.diameter, step.depth) == pytest.approx((6.35, 12.7))


@pytest.mark.parametrize("text", ["R5", "0.5 Chamfer", "⌀20 THRU", "Polish this face", ""])
def test_words_that_fit_no_circle_are_no_callout(text):
    assert read_callout(text, [5.5]) is None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("t=6", (6, "")),
        ("4.5 THK", (4.5, "")),
        ("Blechdicke 1,5 mm", (1.5, "mm")),
        ("板厚 3", (3, "")),
        ("MATERIAL: 6mm ALUMINIUM 5083", (6, "mm")),
        ('1/8" THICK', (0.125, "in")),
        ("PART 6586", None),
        ("MATERIAL: AL 6061-T6", None),
    ],
)
def test_thickness_notes(text, expected):
    assert stated_thickness(text) == expected
