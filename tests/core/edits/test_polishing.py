"""A solid that is nearly right is mended where something is left over, and nowhere else."""

from dataclasses import replace

import numpy as np
import pytest
from drafting import Z, box, cylinder, draw, mesh_of, random_part, same_solid, steps_of

from three_view.core.compare.candidate import Candidate, Claim
from three_view.core.compare.residual import Gauge
from three_view.core.edits.editing import Editing
from three_view.core.edits.polishing import polish
from three_view.core.model.clock import Clock
from three_view.core.model.conventions import Conventions
from three_view.core.part.shapes import Stack
from three_view.core.search.solution import solution_of

BLOCK = box((0, 0, 0), (60, 40, 10))
DENT = -box((30, 20, 9.6), (32, 21, 10))
TOWER = box((0, 0, 10), (8, 12, 25))  # it leaves the block no symmetry


def stack_of(part, drawing):
    return Stack(drawing.tolerances.grid).then(steps_of(part))


def candidate_of(stack, drawing):
    return Candidate.of(stack, drawing, Conventions(), Claim(), Clock())


def polished(part, drawing, donors=(), whole=True):
    """A `whole` part is one primitive, so that no piece of it can just be left out or copied."""
    base, *rest = steps = steps_of(part)
    steps = [replace(base, clips=tuple(rest))] if whole else steps
    stack = Stack(drawing.tolerances.grid).then(steps)
    others = [stack_of(donor, drawing) for donor in donors]
    editing = Editing(candidate_of(stack, drawing), Clock().renewed(10), others)
    polish(editing)
    return editing.candidate


def test_a_primitive_that_no_view_shows_is_left_out():
    part = [BLOCK, TOWER]
    found = polished([*part, cylinder((40, 12, 10), Z, 3, 5)], draw(part), whole=False)
    assert len(found.stack.primitives) == 2 and not found.faults


def test_a_lost_hole_is_copied_from_its_mirror_image():
    holes = [-cylinder((x, 12, 4), Z, 3, 6) for x in (20, 40)]
    part = [BLOCK, -box((0, 30, 6), (60, 34, 10)), *holes]
    found = polished(part[:-1], draw(part), whole=False)
    assert not found.faults and same_solid(found.stack.mesh, mesh_of(part))
    assert [each.shape.dimensions["radius_top"] for each in found.stack.primitives[2:]] == [3, 3]
    assert solution_of(found, aborted=False).status == "repaired"


def test_a_lost_hole_is_copied_round_its_bolt_circle():
    angles = 0.3 + np.arange(3) * 2 * np.pi / 3
    holes = [-cylinder((30 + 20 * np.cos(a), 30 + 20 * np.sin(a), 4), Z, 3, 6) for a in angles]
    part = [cylinder((30, 30, 0), Z, 30, 10), *holes]
    found = polished(part[:-1], draw(part))
    assert not found.faults and same_solid(found.stack.mesh, mesh_of(part))


def test_a_symmetric_solid_is_not_forced_on_a_drawing_that_is_not():
    part = [BLOCK, -cylinder((20, 12, 4), Z, 3, 6)]
    found = polished([*part, DENT], draw(part))
    assert not found.faults and same_solid(found.stack.mesh, mesh_of(part))


def test_each_of_two_solids_gives_what_it_has_right():
    hole, pocket = -cylinder((40, 12, 4), Z, 3, 6), -box((20, 25, 6), (28, 30, 10))
    part = [BLOCK, TOWER, hole, pocket]
    assert polished([BLOCK, TOWER, hole], draw(part)).faults
    found = polished([BLOCK, TOWER, hole], draw(part), donors=[[BLOCK, TOWER, pocket]])
    assert not found.faults and same_solid(found.stack.mesh, mesh_of(part))


def test_a_skin_over_a_hole_costs_though_it_shows_no_line():
    part = [BLOCK, -cylinder((20, 20, 0), Z, 5, 10)]
    drawing, skin = draw(part), box((14, 14, 4), (26, 26, 4.005))
    clean, skinned = (stack_of([*part, DENT, *more], drawing) for more in ([], [skin]))
    assert candidate_of(clean, drawing).comparison.skin_cost == 0
    assert candidate_of(skinned, drawing).comparison.skin_cost > 0.01


@pytest.mark.parametrize("seed", range(8))
def test_the_residual_follows_the_cost_and_lies_where_the_fault_is(seed):
    part = random_part(seed)
    drawing = draw(part)
    gauge, whole = Gauge(drawing, Conventions()), stack_of(part, drawing)
    assert gauge.residual(whole, Clock()).weight < drawing.reach
    lacking = stack_of(part[:-1], drawing)
    residual = gauge.residual(lacking, Clock())
    wrong = sum(fault.stroke.length for fault in candidate_of(lacking, drawing).faults)
    assert wrong / 3 < residual.weight < 2 * wrong
    place = whole.boxes[-1:] + np.array([[-1], [1]])
    assert residual.weight_in(place) == pytest.approx(residual.weight, rel=0.02)
