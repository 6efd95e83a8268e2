"""How many faults a repair may have."""

from dataclasses import replace

import numpy as np
from drafting import box, draw

from three_view.core.compare.candidate import Candidate, Claim
from three_view.core.compare.lines import Fault, Verdict
from three_view.core.compare.lines.faults import Part
from three_view.core.compare.status import too_faulty
from three_view.core.model.clock import Clock
from three_view.core.model.conventions import Conventions
from three_view.core.model.drawing import Drawing, View
from three_view.core.model.stroke import Stroke
from three_view.core.part.shapes import Primitive, Stack
from three_view.core.search.solution import solution_of


def test_a_dimensioned_sheet_is_allowed_fewer_slips_than_bare_views():
    lines = tuple(Stroke.line((x, 0), (x, 10)) for x in range(50))
    bare = Drawing(
        (View.standard("front", lines), View.standard("top", lines)), np.array([50.0, 10, 10]), 1e-3
    )
    sheet = replace(bare, dimensioned=True)
    few, many = (
        Verdict(tuple(Fault("extra", "front", line) for line in lines[:count]), (), {}, 0.995)
        for count in (3, 20)
    )
    assert not too_faulty(many, bare, 40) and not too_faulty(few, sheet, 6)
    assert too_faulty(many, sheet, 40)


def test_the_tip_of_a_curve_may_be_a_slip_but_a_whole_curve_is_not():
    lines = tuple(Stroke.line((x, 0), (x, 10)) for x in range(50))
    drawing = Drawing(
        (View.standard("front", lines), View.standard("top", lines)), np.array([50.0, 10, 10]), 1e-3
    )
    tip = Stroke("curve", np.array([[1, 1], [1.05, 1.01], [1.1, 1.03]]))
    for part, faulty in ((Part(0, 0.0, 0.1), False), (Part(0, 0.0, 1.0), True)):
        verdict = Verdict((Fault("extra", "front", tip, part=part),), (), {}, 0.999)
        assert too_faulty(verdict, drawing, 2) == faulty


def test_a_missing_free_curve_among_several_faults_is_the_solids_own():
    lines = tuple(Stroke.line((x, 0), (x, 10)) for x in range(50))
    drawing = Drawing(
        (View.standard("front", lines), View.standard("top", lines)), np.array([50.0, 10, 10]), 1e-3
    )
    curve = Stroke("curve", np.array([[1, 1], [2, 1.2], [3, 2]]))

    def lacking(*strokes):
        return Verdict(tuple(Fault("missing", "front", each) for each in strokes), (), {}, 0.99)

    assert too_faulty(lacking(curve, *lines[:4]), drawing, 10)
    assert not too_faulty(lacking(*lines[:5]), drawing, 10)
    assert not too_faulty(lacking(curve), drawing, 2)


def test_an_intricate_drawing_is_allowed_fewer_faults_and_specks_are_not_counted():
    lines = tuple(Stroke.line((x, 0), (x, 10)) for x in range(50))
    drawing = Drawing(
        (View.standard("front", lines), View.standard("top", lines)), np.array([50.0, 10, 10]), 1e-3
    )

    def lacking(count, length):
        strokes = (Stroke.line((x + 0.5, 0), (x + 0.5, length)) for x in range(count))
        return Verdict(tuple(Fault("missing", "front", each) for each in strokes), (), {}, 0.995)

    assert not too_faulty(lacking(20, 5), drawing, 40)
    assert too_faulty(lacking(20, 5), drawing, 40, intricate=True)
    assert not too_faulty(lacking(7, 0.1), drawing, 0) and too_faulty(lacking(7, 1), drawing, 0)


def test_several_stray_lines_in_an_intricate_drawing_are_a_missed_feature():
    lines = tuple(Stroke.line((x, 0), (x, 10)) for x in range(50))
    drawing = Drawing(
        (View.standard("front", lines), View.standard("top", lines)), np.array([50.0, 10, 10]), 1e-3
    )
    verdict = Verdict(tuple(Fault("extra", "front", line) for line in lines[:6]), (), {}, 0.97)
    assert too_faulty(verdict, drawing, 18, intricate=True) and not too_faulty(verdict, drawing, 18)


def test_a_stray_line_on_a_sheet_does_not_spoil_a_machined_solid():
    line, circle = Stroke.line((0, 0), (0, 10)), Stroke.arc((5, 5), 2)
    views = (View.standard("front", (line,)), View.standard("top", (circle,)))
    sheet = Drawing(views, np.array([50.0, 10, 10]), 1e-3, dimensioned=True)

    def spoils(*faults, agreement=0.995):
        found = tuple(Fault(kind, "front", stroke) for kind, stroke in faults)
        return too_faulty(Verdict(found, (), {}, agreement), sheet, None)

    assert not spoils(("extra", line))
    assert spoils(("extra", line), agreement=0.95)
    assert spoils(("extra", circle)) and spoils(("missing", line))
    assert spoils(*[("extra", line)] * 4)


def test_two_stray_arcs_of_one_radius_are_a_fillet_that_was_not_found():
    arcs = [Stroke.arc((x, 5), 2, 0, 1.5) for x in (5, 25)]
    views = (View.standard("front", arcs), View.standard("top", arcs))
    bare = Drawing(views, np.array([50.0, 10, 10]), 1e-3)
    one, two = (
        Verdict(tuple(Fault("extra", "front", a) for a in arcs[:n]), (), {}, 0.99) for n in (1, 2)
    )
    assert not too_faulty(one, bare, 10) and too_faulty(two, bare, 10)


def test_a_dimensioned_sheet_does_not_lose_much_of_its_length_to_slips():
    line = Stroke.line((0, 0), (0, 10))
    views = (View.standard("front", (line,)), View.standard("top", (line,)))
    bare = Drawing(views, np.array([50.0, 10, 10]), 1e-3)
    verdict = Verdict((Fault("extra", "front", line),), (), {}, 0.95)
    assert not too_faulty(verdict, bare, 10)
    assert too_faulty(verdict, replace(bare, dimensioned=True), 10)


def test_a_line_that_a_dimensioned_sheet_lacks_is_the_solids_own():
    lines = tuple(Stroke.line((x, 0), (x, 10)) for x in range(50))
    bare = Drawing(
        (View.standard("front", lines), View.standard("top", lines)), np.array([50.0, 10, 10]), 1e-3
    )
    verdict = Verdict((Fault("missing", "front", lines[0]),), (), {}, 0.995)
    assert not too_faulty(verdict, bare, 2)
    assert too_faulty(verdict, replace(bare, dimensioned=True), 2)


def test_a_stray_line_is_no_slip_where_a_patch_may_stand_in_for_a_face():
    part = [box((0, 0, 0), (60, 40, 10))]
    drawing = draw(part)
    front, *others = drawing.views
    front = replace(front, strokes=(*front.strokes, Stroke.line((20, 0), (20, 10))))
    drawing = replace(drawing, views=(front, *others))

    def status(role):
        stack = Stack(drawing.tolerances.grid).then(
            [Primitive("box", role, "union", part[0].shape)]
        )
        candidate = Candidate.of(stack, drawing, Conventions(), Claim(fault_cost=3), Clock())
        return solution_of(candidate, aborted=False).status

    assert (status("base"), status("patch")) == ("repaired", "approximate")
