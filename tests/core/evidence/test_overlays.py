"""Lines that are drawn over a view in the pen of its edges, and figures that are rounded."""

from dataclasses import replace

import numpy as np
import pytest
from annotating import Draft, circles, plate
from sheets import rectangle

from three_view.core.evidence.roles import annotate
from three_view.core.model.clock import Clock
from three_view.core.model.sheet import CUTTING, OVERLAID, Picture
from three_view.core.model.stroke import Stroke

BLANK = Picture(np.full((9, 9), 255, np.uint8), np.array([(-100.0, -100), (300, 300)]))


def annotated(draft, **fields):
    return annotate(replace(draft.sheet(), **fields), Clock(), True)


def test_a_detail_circle_across_the_outline_is_no_edge():
    draft = plate(*circles(9, (78, 47)), *circles(9, (30, 25)))
    sheet = annotated(draft).sheet
    assert [stroke.centre for stroke in sheet.marks[OVERLAID]] == [(78, 47)]
    assert draft.drawing().size.tolist() == pytest.approx([80, 10, 50])


def test_a_boss_that_overhangs_the_outline_is_an_edge():
    body = [
        Stroke.line(a, b) for a, b in [((0, 0), (80, 0)), ((0, 50), (80, 50)), ((0, 0), (0, 50))]
    ]
    body += [Stroke.line((80, 0), (80, 15)), Stroke.line((80, 35), (80, 50))]
    chords = [Stroke.line((80, y), (80, 25 + (y - 25) / 2)) for y in (15, 35)]
    draft = Draft(*body, *chords, *circles(10, (80, 25))).dimension((0, 0), (80, 0), -12, "80")
    assert OVERLAID not in annotated(draft).sheet.marks


def test_a_slanted_cutting_line_is_set_aside():
    ends, ahead = np.array([(10.0, -8), (76, 58)]), np.array([-5.0, 5])
    draft = plate(Stroke.line(*ends), *(Stroke.line(end, end + ahead) for end in ends))
    for end in ends:
        draft.arrow(end + ahead, end)
        draft.text("B", end + 1.6 * ahead)
    found = annotated(draft)
    assert len(found.sheet.marks[CUTTING]) == 3 and not found.cutting_lines


@pytest.mark.parametrize(("picture", "count"), [(BLANK, 1), (None, 0)])
def test_one_letter_names_a_cutting_line_only_in_a_picture(picture, count):
    draft = plate().cutting_line("A", (-8, 25), (88, 25))
    draft.labels.pop()
    assert len(annotated(draft, picture=picture).cutting_lines) == count


def test_figures_that_are_rounded_unevenly_give_the_standard_scale():
    draft = Draft(*rectangle(0, 0, 21.62, 69.76), *rectangle(50, 0, 63.58, 69.76))
    draft.dimension((0, 0), (21.62, 0), -12, "11").dimension((50, 0), (63.58, 0), -12, "7")
    assert draft.dimension((0, 0), (0, 69.76), 12, "35").drawing().scale == 2


def test_a_diameter_on_a_leader_confirms_the_only_dimension_of_a_picture():
    draft = Draft(*rectangle(0, 0, 40, 50), *circles(20, (20, 100)))
    draft.dimension((0, 0), (0, 50), 12, "50").callout((36, 112), (48, 121), "⌀40")
    assert annotated(draft, picture=BLANK).ratio.witnesses == 2
