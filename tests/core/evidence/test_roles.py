import math
from dataclasses import replace

import numpy as np
import pytest
from annotating import Draft, circles, plate
from sheets import part_of, rectangle

from three_view.core.evidence.roles import annotate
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
