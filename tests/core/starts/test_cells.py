"""The cell model, and the ways in which a part can leak out of it."""

import numpy as np
import pytest
from drafting import X, Z, add, box, cylinder, draw, drop, edit, mesh_of, ramp, same_solid

from three_view.core import Settings, reconstruct
from three_view.core.model.clock import Clock
from three_view.core.model.stroke import Stroke
from three_view.core.starts.cells.attempts.shown import shown_surfaces
from three_view.core.starts.cells.decomposition import DecompositionOptions, cut
from three_view.core.starts.cells.surfaces import gridded

PLATE = box((0, 0, 0), (60, 40, 10))


def cells_of(drawing, leniency=0, rough=False):
    evidence, candidates = shown_surfaces(drawing, Settings(), Clock())
    grid = gridded(evidence, candidates, leniency)
    return cut(
        drawing, evidence.lookups, grid, DecompositionOptions(leniency, rough=rough), Clock()
    )


def test_a_plate_with_a_hole_has_three_cells():
    cells = cells_of(draw([PLATE, -cylinder((20, 20, 0), Z, 5, 10)]))
    outside, plate, far, hole = map(
        cells.cell_at, [(-1, 5, 5), (5, 5, 5), (55, 35, 5), (20, 20, 5)]
    )
    assert cells.count == 3
    assert plate == far
    assert (outside, {plate, hole}) == (0, {1, 2})


def test_every_witness_lies_in_its_own_cell():
    cells = cells_of(
        draw([PLATE, cylinder((20, 20, 10), Z, 8, 9), box((40, 0, 10), (60, 9, 30))]), 1
    )
    assert np.array_equal(cells.finder.of_points(cells.witnesses), cells.witness_cells)
    assert set(cells.witness_cells) == set(range(cells.count))


@pytest.mark.parametrize("offset", [0, 0.001, 0.003, 0.006, 0.02])
def test_a_round_face_that_nearly_touches_a_plane_of_the_grid_stays_closed(offset):
    part = [PLATE, cylinder((20, 20, 10), Z, 8, 9), box((40, 12 + offset, 10), (60, 20, 14))]
    assert same_solid(reconstruct(draw(part)).solution(0).mesh, mesh_of(part))


def test_a_small_gap_at_a_tangent_joint_is_closed():
    part = [box((0, 0, 0), (40, 20, 10)), cylinder((40, 10, 0), Z, 10, 10)]

    def shrunk(strokes):
        return [Stroke.arc(s.centre, 9.994, s.start, s.sweep) if s.radius else s for s in strokes]

    drawing = edit(draw(part), "top", shrunk)
    assert cells_of(drawing).cell_at((20, 10, 5)) > 0
    assert same_solid(reconstruct(drawing).solution(0).mesh, mesh_of(part))


def test_a_slender_part_is_not_taken_for_a_sliver():
    part = [cylinder((0, 2, 2), X, 2, 30), cylinder((30, 2, 2), X, 1, 1200)]
    assert reconstruct(draw(part)).solution(0).mesh.volume == pytest.approx(1320 * np.pi, rel=0.15)


def test_the_part_does_not_leak_away_where_a_small_surface_is_lost():
    part = [PLATE, -ramp((60, 40, 0), (58, 38, 10), Z)]
    cells = cells_of(drop(draw(part), "top", (59, 39)))
    assert cells.cell_at((20, 20, 5)) > 0
    assert cells.necks


def test_a_rough_model_gives_its_slivers_away_and_keeps_the_rest(monkeypatch):
    monkeypatch.setattr("three_view.core.starts.cells.decomposition.MANY_CELLS", 0)
    part = [PLATE, -cylinder((20, 20, 0), Z, 5, 10)]
    drawing = add(draw(part), "top", Stroke.arc((20, 20), 5.02))
    fine, rough = cells_of(drawing), cells_of(drawing, rough=True)
    assert (fine.count, rough.count) == (4, 3)
    assert {rough.cell_at((5, 5, 5)), rough.cell_at((20, 20, 5))} == {1, 2}
    assert any(ray.blurred for ray in rough.rays)
