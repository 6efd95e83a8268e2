"""Seeded random parts, drawn and saved, give the same solid back."""

import pytest
from drafting import Z, cylinder, draw, mesh_of, random_part, same_solid, write_dxf

from three_view.core import reconstruct


@pytest.mark.parametrize("seed", range(24))
def test_a_drawn_part_comes_back(seed, tmp_path):
    part = random_part(seed)
    result = reconstruct(write_dxf(draw(part), tmp_path / "part.dxf"))
    assert result.status == "exact"
    assert not result.solution(0).faults
    solutions = (result.solution(index) for index in range(result.count()[0]))
    assert any(same_solid(solution.mesh, mesh_of(part)) for solution in solutions)


def test_the_comparison_of_solids_sees_a_small_hole():
    block = random_part(0)[:1]
    assert not same_solid(mesh_of([*block, -cylinder((9, 9, 0), Z, 1, 1)]), mesh_of(block))
