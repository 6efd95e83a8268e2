import math
from dataclasses import replace

import numpy as np
import pytest
from drafting import (
    X,
    Y,
    Z,
    add,
    box,
    cone,
    cylinder,
    dome,
    draw,
    drop,
    edit,
    mesh_of,
    ramp,
    random_part,
    restyle,
)

from three_view.core.compare.lines import check, project, supporting_strokes
from three_view.core.errors import Cancelled
from three_view.core.geometry.mesh import Mesh
from three_view.core.model.clock import Clock
from three_view.core.model.conventions import Conventions
from three_view.core.model.drawing import View
from three_view.core.model.stroke import Stroke

PLATE = box((0, 0, 0), (60, 40, 10))
HOLED = [PLATE, -cylinder((20, 20, 0), Z, 5, 10)]
SLOTTED = [
    PLATE,
    -cylinder((20, 20, 0), Z, 5, 10),
    -box((20, 15, 0), (40, 25, 10)),
    -cylinder((40, 20, 0), Z, 5, 10),
]
CAPSULE = [PLATE, cylinder((30, 20, 10), Z, 8, 12), dome((30, 20, 22), Z, 8)]
ANGLE = [
    box((0, 0, 0), (60, 40, 30)),
    -box((2, 0, 0), (60, 40, 28)),
    -cylinder((30, 20, 28), Z, 5, 2),
]


def verdict(part, drawing, **conventions):
    return check(mesh_of(part), drawing, Conventions(**conventions), Clock())


def only_fault(part, drawing, **conventions):
    (fault,) = verdict(part, drawing, **conventions).faults
    return fault


def ends(fault):
    return np.array(sorted(fault.points[[0, -1]].round(2).tolist())).tolist()


@pytest.mark.parametrize(
    "part",
    [
        HOLED,
        SLOTTED,
        CAPSULE,
        [PLATE, cone((30, 20, 10), Z, 8, 15)],
        [PLATE, -dome((30, 20, 0), Z, 8)],
        [PLATE, cylinder((10, 20, 10), X, 6, 30)],
        *map(random_part, range(12)),
    ],
)
def test_a_clean_drawing_has_no_faults(part):
    result = verdict(part, draw(part, ("front", "top", "right", "left")))
    assert [fault.message for fault in result.faults] == []
    assert result.agreement == 1
    assert set(result.scores.values()) == {1}


@pytest.mark.parametrize("seed", range(6))
def test_any_dropped_stroke_is_one_fault_that_gives_it_back(seed):
    part = random_part(seed)
    drawing, mesh = draw(part), mesh_of(part)
    view = drawing.views[seed % 3]
    for lost in view.strokes:
        spoilt = edit(drawing, view.name, lambda old, lost=lost: [s for s in old if s is not lost])
        (fault,) = check(mesh, spoilt, Conventions(), Clock()).faults
        assert (fault.kind, fault.view, fault.hidden) == ("missing", view.name, lost.hidden)
        assert fault.stroke.kind == lost.kind
        assert fault.stroke.bounds == pytest.approx(lost.bounds, abs=0.15)


@pytest.mark.parametrize(
    "wrong",
    [
        [PLATE],
        [PLATE, -cylinder((20.2, 20, 0), Z, 5, 10)],
        [PLATE, -cylinder((20, 20, 0), Z, 5.2, 10)],
        [PLATE, -cylinder((20, 20, 0.2), Z, 5, 10)],
        [PLATE, -box((15, 15, 0), (25, 25, 10))],
        [*HOLED, -ramp((60, 0, 10), (59.7, 40, 9.7), Y)],
        [*HOLED, -box((40, 10, 9.8), (50, 20, 10))],
    ],
)
def test_a_solid_that_is_off_by_a_quarter_percent_has_faults(wrong):
    result = verdict(wrong, draw(HOLED))
    assert result.faults
    assert result.agreement < 1


def test_a_missing_circle_is_named_with_its_place():
    fault = only_fault(HOLED, drop(draw(HOLED), "top", (25, 20)))
    assert fault.message == "The top view lacks the visible circle of radius 5 about (X 20, Y 20)."


def test_a_missing_arc_and_its_tangent_line_are_two_whole_faults():
    faults = verdict(SLOTTED, drop(draw(SLOTTED), "top", (45, 20), (30, 25))).faults
    assert {f.stroke.kind: ends(f) for f in faults} == {
        "arc": [[40, 15], [40, 25]],
        "line": [[20, 25], [40, 25]],
    }


def test_a_missing_silhouette_is_found():
    fault = only_fault(CAPSULE, drop(draw(CAPSULE), "front", (30, 30)))
    assert (fault.stroke.radius, fault.stroke.sweep) == pytest.approx((8, math.pi), abs=0.01)


@pytest.mark.parametrize("wall", [9.99, 10 - 1e-4, 10, 10 + 1e-4, 10.01])
def test_a_missing_arc_is_told_once_wherever_it_starts(wall):
    part = [box((0, 0, 0), (60, 40, wall)), cylinder((10, 20, 10), X, 6, 30)]
    fault = only_fault(part, drop(draw(part), "right", (20, 16)))
    assert fault.stroke.sweep == pytest.approx(math.pi, abs=0.01)


def test_a_missing_ellipse_is_one_curve():
    slope = [box((0, 0, 0), (60, 40, 30)), -ramp((60, 0, 30), (0, 40, 5), Y)]
    faults = verdict([*slope, -cylinder((30, 20, 0), Z, 8, 30)], draw(slope)).faults
    (curve,) = (fault for fault in faults if fault.stroke.kind == "curve")
    assert (curve.view, curve.hidden) == ("right", False)
    assert np.ptp(curve.points, axis=0) == pytest.approx([16, 16 * 25 / 60], abs=0.01)


@pytest.mark.parametrize(
    "stray", [Stroke.line((0, 18), (60, 18)), Stroke.arc((30, 35), 5, hidden=True)]
)
def test_an_extra_stroke_is_one_fault_though_it_crosses_or_touches_others(stray):
    assert (fault := only_fault(HOLED, add(draw(HOLED), "top", stray))).kind == "extra"
    assert fault.stroke is stray


def test_only_the_overshoot_of_a_long_line_is_extra():
    drawing = add(drop(draw(CAPSULE), "front", (22, 15)), "front", Stroke.line((22, 0), (22, 22)))
    assert ends(only_fault(CAPSULE, drawing)) == [[22, 0], [22, 10]]


@pytest.mark.parametrize(("point", "hidden"), [((15, 5), True), ((30, 10), False)])
def test_a_wrong_style_is_a_fault_unless_styles_are_ignored(point, hidden):
    drawing = restyle(draw(HOLED), "front", point)
    fault = only_fault(HOLED, drawing)
    assert (fault.kind, fault.hidden) == ("wrong_style", hidden)
    assert not verdict(HOLED, drawing, line_styles=False).faults


def test_a_dashed_line_under_a_solid_one_is_no_fault():
    doubled = add(draw(HOLED), "front", Stroke.line((0, 10), (60, 10), hidden=True))
    assert not verdict(HOLED, doubled).faults


def test_hidden_lines_may_be_left_out_by_convention():
    drawing = drop(draw(HOLED), "front", (15, 5), (25, 5))
    assert len(verdict(HOLED, drawing).faults) == 2
    assert not verdict(HOLED, drawing, hidden_lines=False).faults


def test_a_tangent_edge_explains_a_stroke_only_by_convention():
    drawing = add(draw(CAPSULE), "front", Stroke.line((22, 22), (38, 22)))
    assert only_fault(CAPSULE, drawing).kind == "extra"
    assert not verdict(CAPSULE, drawing, tangent_edges=True).faults
    elsewhere = add(draw(CAPSULE), "front", Stroke.line((30, 10), (30, 22)))
    assert only_fault(CAPSULE, elsewhere, tangent_edges=True).kind == "extra"


def test_the_edge_on_part_of_an_s_bend_may_be_drawn_or_not():
    part = [
        PLATE,
        box((0, 0, 10), (35, 40, 15)),
        -cylinder((35, 0, 15), Y, 5, 40),
        box((0, 0, 15), (30, 40, 18)),
        box((0, 0, 18), (25, 40, 23)),
        cylinder((25, 0, 18), Y, 5, 40),
    ]
    drawing = draw(part)
    assert not verdict(part, drawing).faults
    assert not verdict(part, drop(drawing, "top", (30, 20))).faults


def test_a_stroke_is_allowed_its_slack():
    without = drop(draw(HOLED), "top", (25, 20))
    assert verdict(HOLED, add(without, "top", Stroke.arc((20, 20), 5.2))).faults
    assert not verdict(HOLED, add(without, "top", Stroke.arc((20, 20), 5.2, slack=0.2))).faults


def test_a_hair_thin_ledge_is_no_edge():
    assert not verdict([*HOLED, box((40, 10, 5), (50, 30, 10.02))], draw(HOLED)).faults


def test_a_cones_facets_explain_no_stroke():
    part = [PLATE, cone((30, 20, 10), Z, 8, 15)]
    assert only_fault(part, add(draw(part), "top", Stroke.line((30, 20), (38, 20)))).kind == "extra"


def test_a_kink_no_deeper_than_a_facet_is_no_edge():
    assert not verdict([*HOLED, -ramp((60, 0, 10), (59.5, 40, 9.96), Y)], draw(HOLED)).faults


def test_a_flat_face_with_a_neighbours_normals_keeps_its_edges():
    part = [PLATE, cylinder((10, 20, 10), X, 8, 30), -box((0, 0, 16), (60, 40, 20))]
    mesh, drawing = mesh_of(part), draw(part)
    flat = (mesh.owners == 2)[:, None, None]
    outward = (mesh.vertices[mesh.triangles] - (0, 20, 10)) * (0, 1, 1)
    smeared = replace(mesh, normals=np.where(flat, outward, mesh.normals))
    faults = check(smeared, drawing, Conventions(), Clock()).faults
    assert [fault.message for fault in faults] == []


def test_sheet_metal_omissions_are_told_from_faults():
    drawing = drop(drop(draw(ANGLE), "front", (25, 29), (35, 29)), "top", (2, 20), (35, 20))
    result = verdict(ANGLE, drawing, thickness=2)
    assert [fault.stroke.kind for fault in result.faults] == ["arc"]
    assert sorted(omission.message.split(", which ")[1] for omission in result.omissions) == [
        "lies behind a bend.",
        *["runs across the sheet's thickness."] * 2,
    ]
    assert len(verdict(ANGLE, drawing).faults) == 4


def test_a_score_is_the_drawn_share_of_a_primitives_lines():
    scores = verdict(HOLED, drop(draw(HOLED), "top", (25, 20))).scores
    assert 0.5 < scores[1] < scores[0] < 1


def test_an_empty_solid_explains_nothing():
    drawing, nothing = draw(HOLED), Mesh(np.zeros((0, 3)), np.zeros((0, 3), int))
    result = check(nothing, drawing, Conventions(), Clock())
    assert len(result.faults) == sum(len(view.strokes) for view in drawing.views)
    assert result.agreement == pytest.approx(0)


def test_the_check_can_be_cancelled():
    with pytest.raises(Cancelled):
        check(mesh_of(HOLED), draw(HOLED), Conventions(), Clock(cancelled=lambda: True))


def test_a_blind_hole_is_hidden_from_its_closed_side_only():
    mesh = mesh_of([PLATE, -cylinder((20, 20, 4), Z, 5, 6)])
    for view, hidden in (("top", False), ("bottom", True)):
        lines = project(mesh, View.standard(view, ()).frame)
        rim = np.linalg.norm(lines.ends[:, 0] - (20, 20), axis=1) < 6
        assert set(lines.hidden[rim]) == {hidden}


def test_a_holes_wall_is_supported_by_its_circle_its_sides_and_its_rims():
    mesh, drawing = mesh_of(HOLED), draw(HOLED)
    strokes = {view.name: view.strokes for view in drawing.views}
    support = supporting_strokes(mesh, int(np.flatnonzero(mesh.owners == 1)[0]), drawing)
    found = sorted((view, strokes[view][i].kind, strokes[view][i].hidden) for view, i in support)
    sides = [(view, "line", hidden) for view in ("front", "right") for hidden in (0, 0, 1, 1)]
    assert found == [*sides, ("top", "arc", False)]
