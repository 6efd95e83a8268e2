"""What drafters leave out on purpose: sheet metal's short lines, hidden lines, a view."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from drafting import X, Y, Z, add, box, cylinder, draw, edit, mesh_of, same_solid

from three_view.core import Settings, reconstruct
from three_view.core.model.clock import Clock
from three_view.core.model.stroke import Stroke
from three_view.core.starts.cells.attempts import diagnosis, table
from three_view.core.starts.cells.attempts.trial import Trial
from three_view.core.starts.cells.rules import RULES
from three_view.core.starts.cells.surfaces.sheet_metal import sheet_thickness

ANGLE = [
    box((0, 0, 0), (50, 40, 2)),
    box((0, 0, 0), (2, 40, 30)),
    -cylinder((30, 15, 0), Z, 4, 2),
    -box((0, 20, 12), (2, 30, 20)),
    -box((36, 32, 0), (44, 40, 2)),
]
CHANNEL = [
    box((0, 0, 0), (50, 40, 2)),
    box((0, 0, 0), (2, 40, 30)),
    box((48, 0, 0), (50, 40, 30)),
    -cylinder((0, 20, 16), X, 4, 2),
]
BLOCK = [
    box((0, 0, 0), (60, 40, 15)),
    box((0, 0, 15), (20, 40, 35)),
    -cylinder((40, 20, 0), Z, 6, 15),
    -cylinder((10, 0, 25), Y, 4, 40),
]


def changed(drawing, change):
    for view in drawing.views:
        drawing = edit(drawing, view.name, change)
    return drawing


def without_cuts(part):
    return changed(
        draw(part), lambda strokes: [s for s in strokes if s.length > 2.01 or _at_end(s)]
    )


def _at_end(stroke):
    """The short lines that close a flange's profile are drawn."""
    return (
        not stroke.hidden and (stroke.points.min(0) >= 30).any() and stroke.points.max() in (30, 50)
    )


def visible_only(drawing):
    return changed(drawing, lambda strokes: [s for s in strokes if not s.hidden])


def test_a_fully_drawn_sheet_is_exact_and_reports_its_thickness():
    result = reconstruct(draw(ANGLE))
    assert (result.status, result.thickness) == ("exact", pytest.approx(2))
    assert reconstruct(draw(BLOCK)).thickness == 0


@pytest.mark.parametrize("drawing", [without_cuts(ANGLE), visible_only(without_cuts(ANGLE))])
def test_omitted_lines_are_restored_and_are_no_faults(drawing):
    result = reconstruct(drawing)
    best = result.solution(0)
    assert same_solid(best.mesh, mesh_of(ANGLE))
    assert (result.status, result.thickness, best.faults) == ("repaired", pytest.approx(2), ())
    assert len(best.omissions) >= 8


def test_sheet_metal_can_be_switched_off_or_given_its_thickness():
    off = reconstruct(without_cuts(ANGLE), Settings(sheet_metal=False))
    assert (off.thickness, off.solution(0).omissions) == (0, ())
    assert "sheet metal" not in off.message
    assert reconstruct(without_cuts(ANGLE), Settings(thickness=2)).solution(0).omissions


def test_a_hole_in_facing_flanges_is_offered_in_each_that_can_have_it():
    both = [*CHANNEL, -cylinder((48, 20, 16), X, 4, 2)]
    result = reconstruct(without_cuts(both))
    near = [*CHANNEL[:3], both[-1]]
    meshes = [result.solution(index).mesh for index in range(result.count()[0])]
    assert all(any(same_solid(mesh, mesh_of(part)) for mesh in meshes) for part in (both, near))


def test_without_hidden_lines_holes_go_through_and_the_message_says_so():
    result = reconstruct(visible_only(draw(BLOCK)))
    assert same_solid(result.solution(0).mesh, mesh_of(BLOCK))
    assert result.status == "repaired"
    assert "no hidden lines" in result.message


def test_hidden_lines_that_are_drawn_solid_still_give_the_part():
    drawing = changed(draw(BLOCK), lambda strokes: [replace(s, hidden=False) for s in strokes])
    result = reconstruct(drawing)
    assert same_solid(result.solution(0).mesh, mesh_of(BLOCK))
    assert "solid lines" in result.message


def test_tangent_edges_may_be_drawn():
    part = [box((0, 0, 0), (40, 20, 10)), cylinder((40, 10, 0), Z, 10, 10)]
    part += [box((0, 0, 10), (8, 20, 30)), cylinder((0, 10, 30), X, 10, 8)]
    drawing = add(
        draw(part), "front", Stroke.line((40, 0), (40, 10)), Stroke.line((0, 30), (8, 30))
    )
    result = reconstruct(drawing)
    assert same_solid(result.solution(0).mesh, mesh_of(part))
    assert result.status == "exact"


def test_two_views_give_a_round_hole_that_only_the_third_would_show():
    part = [*BLOCK[:3], -cylinder((0, 20, 25), X, 5, 20)]
    assert same_solid(reconstruct(draw(part, ("front", "top"))).solution(0).mesh, mesh_of(part))


def test_a_tube_is_not_sheet_metal():
    tube = [cylinder((2.5, 2.5, 0), Z, 2.5, 80), -cylinder((2.5, 2.5, 0), Z, 1, 80)]
    assert sheet_thickness(draw(tube), Settings()) == 0


@pytest.mark.parametrize(("share", "tried"), [(0.1, False), (0.3, True)])
def test_only_a_thick_solid_with_few_faults_rules_out_sheet_metal(monkeypatch, share, tried):
    drawing = without_cuts(ANGLE)
    monkeypatch.setattr(table.diagnosis, "share_in_sheet", lambda *_: 0.5)
    trial = Trial(drawing, Settings(), (), Clock())
    trial.best = SimpleNamespace(faults=[None] * int(share * drawing.stroke_count))
    attempt = next(each for each in table.WIDER if "sheet metal" in each.name)
    assert attempt.applies(trial) == tried


@pytest.mark.parametrize(("part", "thicker"), [(ANGLE, False), (CHANNEL, False), (BLOCK, True)])
def test_a_solid_with_room_for_a_ball_is_no_sheet(part, thicker):
    trial = Trial(draw(part), Settings(), [rule for rule in RULES if not rule.ranks], Clock())
    trial.solve_as_drawn()
    assert diagnosis.is_thicker(trial.best, 2) == thicker
