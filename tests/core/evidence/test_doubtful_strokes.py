"""Strokes whose role only their surroundings, or the ink of a picture, can tell."""

import math
from dataclasses import replace

import drafting
import numpy as np
import pytest
from annotating import circles
from drafting import Z, box, cylinder
from PIL import Image, ImageDraw
from sheets import dashes_of, polygon, rectangle, sheet_of

from three_view.core.compare.lines import check
from three_view.core.evidence.roles.dashes import with_dashes_joined
from three_view.core.evidence.roles.gaps import with_gaps_closed
from three_view.core.evidence.roles.loose_lines import drop_loose_lines
from three_view.core.evidence.roles.state import AnnotationState
from three_view.core.evidence.tracing import Tracing
from three_view.core.evidence.views.centre_lines import without_centre_lines
from three_view.core.model.clock import Clock
from three_view.core.model.conventions import Conventions
from three_view.core.model.drawing import Drawing, View
from three_view.core.model.sheet import THIN_LINES, Picture
from three_view.core.model.stroke import Stroke


def picture_of(strokes, side=400):
    image = Image.new("L", (side, side), 255)
    for stroke in strokes:
        ImageDraw.Draw(image).line([(x, side - y) for x, y in stroke.points], 0, 2)
    return Picture(np.array(image), np.array([(0, 0), (side, side)], float))


def test_a_row_of_dashes_may_run_from_a_line_into_an_arc():
    line, arc = Stroke.line((0, 0), (29, 0)), Stroke.arc((30, 10), 10, -math.pi / 2, math.pi)
    dashes = [*dashes_of(line), *(Stroke.curve(dash.points) for dash in dashes_of(arc))]
    widths = np.r_[[0.5] * 4, [0.2] * len(dashes)]
    sheet = with_dashes_joined(sheet_of([*rectangle(-50, -50, 150, 100), *dashes], widths=widths))
    hidden = {stroke.kind: stroke for stroke in sheet.strokes if stroke.hidden}
    assert set(hidden) == {"line", "arc"} and hidden["arc"].radius == pytest.approx(10, abs=0.05)


@pytest.mark.parametrize(("place", "kept"), [(20, False), (14, True), (45, True)])
def test_a_dashed_line_is_a_centre_line_only_on_an_axis(place, kept):
    dashed = Stroke.line((place, 0), (place, 10), hidden=True)
    front = View.standard("front", [*rectangle(0, 0, 60, 10), dashed])
    top = View.standard("top", [*rectangle(0, 0, 60, 40), *circles(6, (20, 20))])
    found = without_centre_lines(Drawing((front, top), np.array([60.0, 40, 10]), 0.001))
    assert (dashed in found.views[0].strokes) == kept


def test_a_dashed_centre_line_in_several_pieces_is_set_aside_whole():
    pieces = [Stroke.line((20, z), (20, z + 10), hidden=True) for z in (0, 10, 20)]
    front = View.standard("front", [*rectangle(0, 0, 60, 30), *pieces])
    top = View.standard("top", [*rectangle(0, 0, 60, 40), *circles(6, (20, 20))])
    found = without_centre_lines(Drawing((front, top), np.array([60.0, 40, 30]), 0.001))
    assert len(found.views[0].strokes) == 4


def test_a_hidden_edge_on_an_axis_stays_if_another_view_has_it():
    part = [box((0, 0, 0), (60, 40, 20)), -box((0, 20, 0), (30, 40, 10))]
    drawing = drafting.draw(part)
    assert without_centre_lines(drawing).stroke_count == drawing.stroke_count


@pytest.mark.parametrize("inked", [True, False])
def test_a_gap_in_a_traced_contour_is_closed_only_along_ink(inked):
    traced = [*rectangle(20, 20, 380, 380), Stroke.line((100, 100), (200, 100))]
    traced += [Stroke.line((215, 115), (215, 250))]
    corner = Stroke.arc((200, 115), 15, -math.pi / 2, math.pi / 2)
    sheet = sheet_of(traced, picture=picture_of(traced + [corner] * inked), traced=True)
    added = with_gaps_closed(sheet, 1.0).strokes[len(traced) :]
    assert [stroke.radius for stroke in added] == [pytest.approx(15)] * inked


@pytest.mark.parametrize("unbroken", [True, False])
def test_a_piece_of_an_outline_that_passed_for_hidden_is_an_edge_if_its_ink_has_no_gap(unbroken):
    *sides, last = rectangle(20, 20, 380, 380)
    ink = [last] if unbroken else dashes_of(last, (20, 10))
    sheet = sheet_of([*sides, replace(last, hidden=True)], picture=picture_of(sides + ink))
    assert with_gaps_closed(sheet, 1.0).strokes[3].hidden != unbroken


def traced_view(strokes, size):
    drawing = Drawing((View.standard("top", strokes),), np.array(size, float), 0.001, noise=0.2)
    return Tracing(replace(drawing, pages=(sheet_of([], traced=True),))).views[0]


def test_a_lost_piece_of_a_traced_outline_is_bridged_and_its_notch_is_kept():
    sides = polygon((0, 0), (100, 0), (100, 20), (20, 20), (20, 80), (0, 80))
    sides[:1] = [Stroke.line((0, 0), (40, 0)), Stroke.line((52, 0), (100, 0))]
    assert traced_view(sides, (100, 80, 10)).outline.area == pytest.approx(3200)


@pytest.mark.parametrize(("place", "dashed"), [(0.3, False), (5, True)])
def test_dashes_in_the_ink_of_an_edge_do_not_make_hidden_lines_due(place, dashed):
    strokes = [*rectangle(0, 0, 100, 10), Stroke.line((0, place), (100, place), hidden=True)]
    assert traced_view(strokes, (100, 10, 10)).shows_hidden == dashed


def test_a_traced_edge_that_runs_on_as_an_extension_line_is_cut_back():
    edge = Stroke.line((-30, 60), (50, 60))
    step = [Stroke.line((50, 60), (50, 0)), edge]
    state = AnnotationState(sheet_of([*rectangle(0, 0, 200, 100), *step], traced=True))
    drop_loose_lines(state)
    assert state.remaining()[-1].points.tolist() == [[0, 60], [50, 60]]


def test_a_hidden_line_that_passed_for_annotation_is_not_missing():
    part = [box((0, 0, 0), (60, 40, 5)), -cylinder((20, 20, 0), Z, 5, 5)]
    drawing = drafting.draw(part, ("front", "top"))
    front, top = drawing.views
    lost = next(stroke for stroke in front.strokes if stroke.hidden)
    front = replace(front, strokes=tuple(s for s in front.strokes if s is not lost))

    def faults(*marks):
        page = sheet_of([], marks={THIN_LINES: marks})
        spoiled = replace(drawing, views=(front, top), pages=(page,))
        return len(check(drafting.mesh_of(part), spoiled, Conventions(), Clock()).faults)

    assert (faults(), faults(replace(lost, hidden=False))) == (1, 0)


@pytest.mark.parametrize("inked", [True, False])
def test_a_line_that_tracing_lost_is_missing_only_if_the_picture_lacks_it(inked):
    part = [box((0, 0, 0), (60, 40, 20)), -box((0, 0, 10), (25, 40, 20))]
    drawing = drafting.draw(part, ("top", "front"))
    top, front = drawing.views
    lost = next(s for s in top.strokes if np.allclose(s.points[:, 0], 25))
    ink = Stroke.line(*(lost.points + top.to_file[:, 2]))
    page = sheet_of([], picture=picture_of([ink] * inked), traced=True)
    top = replace(top, strokes=tuple(s for s in top.strokes if s is not lost))
    spoiled = replace(drawing, views=(top, front), pages=(page,))
    assert bool(check(drafting.mesh_of(part), spoiled, Conventions(), Clock()).faults) != inked
