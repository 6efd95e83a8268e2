"""The ways from a drawing to its solid, other than cells alone."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from drafting import Z, box, cylinder, draw, mesh_of, same_solid, steps_of
from sheets import rectangle

from three_view.core import RULES, Settings, reconstruct
from three_view.core.compare.candidate import Candidate, Claim
from three_view.core.compare.leftovers import leftovers
from three_view.core.compare.pixels import Mismatch
from three_view.core.evidence.healing import heal
from three_view.core.evidence.tracing import Tracing
from three_view.core.model.clock import Clock
from three_view.core.model.conventions import Conventions
from three_view.core.model.drawing import Drawing, View
from three_view.core.model.stroke import Stroke
from three_view.core.part.shapes import Stack
from three_view.core.part.workpiece import body_of
from three_view.core.search.loop import Search

PLATE = box((0, 0, 0), (60, 40, 10))
HOLE = -cylinder((20, 20, 0), Z, 5, 10)


def mismatch_of(mesh, drawing):
    mismatch = Mismatch(Tracing(drawing), Clock())
    mismatch.accept(mismatch.change(body_of(mesh)))
    return mismatch.cost / mismatch.drawn


def test_the_quick_cost_follows_the_full_one():
    random = np.random.default_rng(0)
    holes = [-cylinder((x, 20, 0), Z, r, 10) for x, r in zip((10, 23, 37, 50), (2, 3, 4, 5))]
    drawing = draw([PLATE, *holes])
    for _ in range(6):
        part = [PLATE, *(hole for hole in holes if random.random() < 0.5)]
        full = candidate(part, drawing).comparison.line_cost
        assert mismatch_of(mesh_of(part), drawing) == pytest.approx(full, rel=0.3, abs=0.003)


def candidate(part, drawing, **claim):
    stack = Stack(drawing.tolerances.grid).then(steps_of(part))
    return Candidate.of(stack, drawing, Conventions(), Claim(**claim), Clock())


def test_the_cost_ranks_solids_by_what_they_leave_over():
    second = -cylinder((45, 20, 0), Z, 3, 10)
    drawing = draw([PLATE, HOLE, second])
    parts = [PLATE, HOLE, second], [PLATE, HOLE], [PLATE]
    costs = [candidate(part, drawing).cost for part in parts]
    assert costs == sorted(set(costs))
    assert candidate(parts[0], drawing, fault_cost=0).cost == 0 < costs[0]


def test_the_search_keeps_the_cheapest_start_and_stops_when_nothing_is_left_over():
    drawing, asked = draw([PLATE, HOLE]), []

    def start_of(part):
        def start(search):
            asked.append(part)
            yield candidate(part, drawing, fault_cost=0)

        return start

    starts = [start_of(part) for part in ([PLATE], [PLATE, HOLE], [PLATE, HOLE, HOLE])]
    search = Search([drawing], Settings(), RULES, Clock())
    assert search.run(starts).cost == 0 and search.winner is starts[1] and len(asked) == 2


def test_a_nearly_right_hole_costs_less_than_none_and_more_the_farther_it_is_off():
    drawing = draw([PLATE, HOLE])
    holes = [-cylinder((20, 20, 0), Z, radius, 10) for radius in (5, 5.12, 5.2, 7)]
    right, close, farther, wrong = (candidate([PLATE, hole], drawing).cost for hole in holes)
    assert right < close < farther < candidate([PLATE], drawing).cost < wrong


def test_a_copy_of_the_default_rules_is_not_the_users_own():
    def has_own(rules):
        return Search([], Settings(), rules, Clock()).has_own_rules

    assert not has_own(list(RULES)) and has_own(RULES[1:])


def test_the_message_says_what_is_left_over_and_where():
    holes = [-cylinder((x, 20, 0), Z, 6, 10) for x in (15, 45)]
    faults = candidate([PLATE], draw([PLATE, *holes])).faults
    assert leftovers(faults).startswith("The solid has no edge for 2 circles ⌀12 in the top view")
    assert "(X 15, Y 20)" in leftovers(faults) or "(X 45, Y 20)" in leftovers(faults)


@pytest.mark.parametrize("seed", range(3))
def test_a_block_with_many_pockets_and_a_boss_needs_no_cells(seed):
    """The last block has its pockets underneath."""
    random, below = np.random.default_rng(seed), seed == 2
    part = [box((0, 0, 0), (100, 100, 20))]
    views = {"top": rectangle(0, 0, 100, 100), "front": rectangle(0, 0, 100, 20)}
    views["right"] = rectangle(0, 0, 100, 20)
    if not below:
        part.append(cylinder((90, 90, 20), Z, 6, 6))
        views["top"].append(Stroke.arc((90, 90), 6))
        for name in ("front", "right"):
            views[name] += rectangle(84, 20, 96, 26)[1:]
    for corner in list(product(range(0, 96, 16), repeat=2))[:-1]:
        low = corner + random.uniform(1, 4, 2)
        high, depth = low + random.uniform(6, 11, 2), random.integers(2, 18)
        floor, roof = (0, depth) if below else (20 - depth, 20)
        part.append(-box((*low, floor), (*high, roof)))
        views["top"] += [replace(each, hidden=below) for each in rectangle(*low, *high)]
        for k, name in enumerate(("front", "right")):
            lines = rectangle(low[k], floor, high[k], roof)
            del lines[0 if below else 2]
            views[name] += [replace(each, hidden=True) for each in lines]
    result = reconstruct(heal([View.standard(*each) for each in views.items()], Settings()))
    assert result.status == "exact" and result.report()["stages"]["cells"]["count"] == 0
    assert result.count() == (1, False)  # no search has ruled out other solids
    assert same_solid(result.solution(0).mesh, mesh_of(part))


def test_a_perforated_plate_is_exact_without_cells():
    part = [PLATE, *(-cylinder((x, y, 0), Z, 2, 10) for x in (8, 19, 31, 47) for y in (9, 22, 33))]
    result = reconstruct(draw(part))
    assert (result.status, result.count()) == ("exact", (1, True))
    assert result.report()["stages"]["cells"]["count"] == 0
    assert same_solid(result.solution(0).mesh, mesh_of(part))


def test_a_plain_plate_needs_no_cells_but_a_half_cylinder_keeps_its_name():
    result = reconstruct(draw([PLATE, HOLE]))
    assert [each.kind for each in result.solution(0).primitives] == ["box", "cylinder"]
    assert result.status == "exact" and result.report()["stages"]["cells"]["count"] == 0
    half = [cylinder((20, 20, 0), Z, 20, 10), -box((0, 20, 0), (40, 40, 10))]
    drawing = replace(draw(half), size=np.array([40.0, 20, 10]))
    assert [each.kind for each in reconstruct(drawing).solution(0).primitives] == ["half cylinder"]


def test_holes_follow_the_pockets_in_the_list():
    large, small = -cylinder((20, 20, 0), Z, 12, 10), -box((45, 15, 7), (52, 22, 10))
    primitives = reconstruct(draw([PLATE, large, small])).solution(0).primitives
    assert [each.role for each in primitives] == ["base", "pocket", "hole"]


def test_an_oblique_face_is_found_though_its_traced_edges_are_not_quite_in_one_plane():
    views = (
        View.standard("front", [*rectangle(0, 0, 60, 30), Stroke.line((0, 10), (20, 30))]),
        View.standard("top", [*rectangle(0, 0, 60, 40), Stroke.line((0, 15.07), (19.93, 0))]),
        View.standard("right", [*rectangle(0, 0, 40, 30), Stroke.line((0, 10.07), (15, 30), True)]),
    )
    traced = Drawing(views, np.array([60.0, 40, 30]), 0.001, noise=0.3, dimensioned=True)
    first = reconstruct(traced).solution(0)
    assert not first.faults and first.mesh.volume == pytest.approx(71_000, abs=10)
