import numpy as np
import pytest

from three_view.core.notation.callouts import parse_callout, read_callout
from three_view.core.notation.lengths import read_length
from three_view.core.notation.notes import demands_of
from three_view.core.notation.tokens import tokens_of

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
        ("M6x12/16", 0, [(5.5, 16, 0)]),
        ("M6×10/⌀5,5×14", 0, [(5.5, 14, 0)]),
        ("M6x0.75x9", 0, [(5.5, 9, 0)]),
        ("⌀5.5 X 3/4 DEEP", 0, [(5.5, 0.75 * 25.4, 0)]),
        ("⌀5.5 ↧7 (3 PL)", 3, [(5.5, 7, 0)]),
        ("3x Ø5,5 t=7", 3, [(5.5, 7, 0)]),
        ("tap M6 to a depth of 7 mm", 0, [(5.5, 7, 0)]),
        ("7 mm deep ⌀5.5 hole", 0, [(5.5, 7, 0)]),
        ("⌀5.5 blind 7", 0, [(5.5, 7, 0)]),
        ("⌀5.5 L=7", 0, [(5.5, 7, 0)]),
        ("⌀5.5 x 7", 0, [(5.5, 7, 0)]),
        ("⌀5.5 THRU x4", 4, THROUGH),
        ("⌀5.52/5.48 THRU 1x45°", 0, THROUGH),
        ("⌀5.5 [.217] ↧7 [.276]", 0, [(5.5, 7, 0)]),
        ("P5,50 -7,00 DEEP", 0, [(5.5, 7, 0)]),
        ("DRILL 5.5 DIA THRU (2 PLCS)\nCBORE 10 DIA 8 DP", 2, BORED),
        ("⌀5.5 THRU, C'BORE 10 X 8 DEEP FOR M5 SHCS", 0, BORED),
        ("⌀5.5 THRU ⌴ ↧8 ⌀10", 0, BORED),
        ("2x Ø5,5 débouchant\nlamage Ø10 prof. 8", 2, BORED),
        ("4 отв. ⌀5,5 гл. 7", 4, [(5.5, 7, 0)]),
        ("2-5.5キリ 10深ザグリ深さ8", 2, BORED),
        ("⌀5.5 THRU CSK 90° TO ⌀10", 0, SUNK),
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
    ("text", "unread"),
    [("⌀5.5 THRU 12", "12"), ("⌀5.5 syvyys 8", "8"), ("⌀5.5 THRU, KEYWAY", "KEYWAY")],
)
def test_a_leftover_figure_is_unread_and_no_depth(text, unread):
    callout = read_callout(text, [5.5])
    assert [token.text for token in callout.unread] == [unread]
    assert not callout.steps[0].depth


@pytest.mark.parametrize(
    ("text", "major"),
    [
        ("1-8 UNC", 25.4),
        ("1-64 UNC", 1.854),
        ("#10-32", 4.826),
        (".250-20 UNC-2B", 6.35),
        ("1 1/4-7 UNC", 31.75),
        ("1/4-18 NPT", 13.72),
        ("1/2 NPT", 21.34),
        ("G1/2", 20.96),
        ("Tr20x4", 20),
        ("M10x1.25-6H LH", 10),
    ],
)
def test_a_thread_has_its_standard_diameter(text, major):
    (token,) = tokens_of(text)
    assert token.thread.major == pytest.approx(major, abs=0.01)


def test_patterns_are_read():
    callout = read_callout("8 HOLES ⌀5.5 EQ SP ON 80 PCD", [5.5])
    assert (callout.count, callout.spaced, callout.pitch_circle) == (8, True, 80)
    assert read_callout("6X ⌀5.5 THRU ON ⌀3 1/2 B.C.", [5.5]).pitch_circle == pytest.approx(88.9)
    assert read_callout("2X ⌀5.5 THRU, 25 PITCH", [5.5]).pitch == 25


def test_decoration_never_changes_a_callout():
    """Any fit, tolerance or finish may follow any figure."""
    random = np.random.default_rng(0)
    fits = ["", " H7", "H11", " js6", " ±0.05", " +0.1/-0.1", " +0.2/0", " +0.1 0", " 0/-0.1"]
    depths = ["↧{}", "x {} DEEP", "{} tief", "prof. {}", "深さ{}", "DEPTH {}", "{} DP"]
    for _ in range(300):
        bore, head, floor = random.choice(fits, 3)
        depth = random.choice(depths).format("8" + floor * ("." in floor))
        text = f"3X ⌀5.5{bore} THRU{random.choice(['', ' Ra1.6'])}\n⌴ ⌀10{head} {depth}"
        callout = read_callout(text, [5.5, 10])
        assert [(s.diameter, s.depth, s.angle) for s in callout.steps] == BORED, text
        assert callout.count == 3 and not callout.unread, text


def test_no_text_breaks_the_grammar():
    random = np.random.default_rng(1)
    pieces = [
        *'⌀↧⌴⌵±+-/xX()[]°"#,. \nMRC0',
        "1",
        "4",
        "45",
        "0.5",
        "1/2",
        "THRU",
        "DEEP",
        "GA",
        "PL",
    ]
    for _ in range(3000):
        text = "".join(random.choice(pieces, random.integers(1, 12)))
        assert all(step.diameter > 0 for step in parse_callout(text, [4, 45]).steps)
        read_length(text), read_length(text, on_dimension=True), demands_of(text, pointing=True)


@pytest.mark.parametrize("text", ["7 deep", "4x holes, depth 7mm", "⌀5 ↧7"])
def test_a_depth_serves_the_circle_that_is_pointed_at(text):
    (step,) = read_callout(text, [5.4], met=5.4).steps
    assert (step.diameter, step.depth) == (5.4, 7)
    assert read_callout(text, [5.4]) is None


def test_the_depth_of_a_slot_is_not_that_of_a_hole():
    assert read_callout("Slot 7 deep", [5.4], met=5.4) is None
