"""Every solution, in order; pins and conflicts; the rule base."""

import itertools
import time
from dataclasses import replace
from pathlib import Path

import clingo
import numpy as np
import pytest
from drafting import Z, add, box, cylinder, draw, drop

from three_view.core import RULES, Pin, Rule, Settings, ThreeViewError, reconstruct
from three_view.core.model.clock import Clock
from three_view.core.model.conventions import Conventions
from three_view.core.model.drawing import Drawing, View
from three_view.core.model.stroke import Stroke
from three_view.core.starts.cells.attempts import best_fit
from three_view.core.starts.cells.rules import constrain
from three_view.core.starts.cells.solve.neighbourhoods import search_neighbourhoods
from three_view.core.starts.cells.solve.search import Enumeration, Search

ROOT = Path(__file__).parents[3]
AMBIGUOUS = ROOT / "examples" / "ambiguous.dxf"
TOUCHING = Settings(allow_touching=True, max_solutions=100)


def same_views(*chains, names=("front", "top", "right")):
    lines = tuple(Stroke.line(a, b) for chain in chains for a, b in itertools.pairwise(chain))
    return Drawing(tuple(View.standard(name, lines) for name in names), np.full(3, 20.0), 5e-4)


SQUARE = [(0, 0), (20, 0), (20, 20), (0, 20), (0, 0)]
TWO_SQUARES = same_views(SQUARE, names=("front", "top"))
FOUR_BLOCKS = same_views(SQUARE, [(10, 0), (10, 20)], [(0, 10), (20, 10)])
# Both are Wesley and Markowsky's, Fleshing Out Projections, 1981.
OCTAHEDRON = same_views(
    [(10, 0), (20, 10), (10, 20), (0, 10), (10, 0)], [(10, 0), (10, 20)], [(0, 10), (20, 10)]
)
THREE_XS = same_views(SQUARE, [(0, 0), (20, 20)], [(0, 20), (20, 0)])


@pytest.fixture(scope="module")
def ambiguous():
    return reconstruct(AMBIGUOUS)


@pytest.mark.parametrize(("drawing", "count"), [(TWO_SQUARES, 5), (OCTAHEDRON, 35), (THREE_XS, 10)])
def test_the_published_counts(drawing, count):
    assert reconstruct(drawing, TOUCHING).count() == (count, True)


def test_two_squares_are_a_cube_first_and_then_four_wedges():
    result = reconstruct(TWO_SQUARES)
    volumes = [result.solution(index).mesh.volume for index in range(5)]
    assert volumes == pytest.approx([8000, 4000, 4000, 4000, 4000], rel=1e-4)
    assert result.solution(5) is None


def test_bodies_that_only_touch_do_not_count_by_default():
    assert reconstruct(OCTAHEDRON, Settings(max_solutions=100)).count()[0] < 35


def test_a_count_that_was_cut_says_at_least():
    result = reconstruct(OCTAHEDRON, replace(TOUCHING, max_solutions=7))
    assert result.count() == (7, False)
    assert "At least 7" in result.report()["message"]


def brute_force_cost(cells, solid):
    """How many lines a choice of cells gets wrong, read straight off the cell model."""

    def there(*faces):
        return all(solid[face.behind] != solid[face.ahead] for face in faces)

    def shows(event, faces, pairs):
        return any(map(there, faces)) or (event.aligned and any(there(*pair) for pair in pairs))

    wrong = sum(
        any(there(*pair) for pair in undrawn_edge.pairs) for undrawn_edge in cells.undrawn_edges
    )
    for ray in cells.rays:
        touched = [event for event in ray.events if any(map(there, event.edge.faces))]
        if not any(shows(event, event.grazed, event.edge.creases) for event in touched):
            wrong += 1
        elif cells.drawing.views[ray.view].strokes[ray.line].hidden:
            wrong += shows(touched[0], touched[0].edge_on, touched[0].edge.corners)
        else:
            wrong += not shows(touched[0], touched[0].grazed, touched[0].edge.creases)
    return wrong


@pytest.mark.parametrize(
    "drawing",
    [TWO_SQUARES, FOUR_BLOCKS, draw([box((0, 0, 0), (30, 30, 9)), -cylinder((9, 9, 4), Z, 4, 5)])],
)
def test_the_solver_lists_what_brute_force_finds(drawing):
    fit = best_fit([drawing], TOUCHING, RULES, Clock())
    assert fit.cells.count <= 13
    every = [
        (False, *bits) for bits in itertools.product((False, True), repeat=fit.cells.count - 1)
    ]
    expected = {solid for solid in every if not brute_force_cost(fit.cells, solid)}
    listed = Enumeration(fit.search, 0)
    listed.extend(1000, Clock())
    assert sorted(tuple(choice.solid.tolist()) for choice in listed.choices) == sorted(expected)
    assert [c.rank for c in listed.choices] == sorted(c.rank for c in listed.choices)


def test_a_pin_and_its_opposite_share_out_the_solutions(ambiguous):
    point = ambiguous.regions()[0].point
    solid, empty = (ambiguous.pinned([Pin(point, wish)]).count()[0] for wish in (True, False))
    assert min(solid, empty) > 0
    assert solid + empty == ambiguous.count()[0]


def test_regions_have_a_shape_and_an_unambiguous_drawing_has_none(ambiguous):
    assert all(region.mesh.volume > 0 for region in ambiguous.regions())
    assert reconstruct(draw([box((0, 0, 0), (30, 20, 10))])).regions() == ()


def test_a_conflict_names_only_pins_and_strokes_that_matter():
    result = reconstruct(draw([box((0, 0, 0), (60, 40, 10)), -cylinder((20, 20, 0), Z, 5, 10)]))
    harmless, filled = Pin(np.array([50, 30, 5]), True), Pin(np.array([20, 20, 5]), True)
    pinned = result.pinned([harmless, filled])
    assert pinned.status == "failed"
    assert any(pin is filled for pin in pinned.conflict.pins)
    views = {view.name: view for view in result.drawing.views}
    strokes = [views[name].strokes[index] for name, index in pinned.conflict.strokes]
    assert len(pinned.conflict.pins) + len(strokes) <= 3
    assert any(stroke.hidden or stroke.radius == 5 for stroke in strokes)
    assert result.pinned([harmless]).status == "exact"


def test_a_face_names_the_strokes_that_support_it():
    result = reconstruct(draw([box((0, 0, 0), (60, 40, 10)), -cylinder((20, 20, 0), Z, 5, 10)]))
    triangle = int(np.argmax(result.solution(0).mesh.owners == 1))
    views = {view.name: view for view in result.drawing.views}
    assert any(views[name].strokes[i].radius == 5 for name, i in result.support(triangle))


def test_a_script_s_own_rule_narrows_the_solutions():
    def corner_is_empty(problem):
        problem.forbid(problem.solid(problem.cells.cell_at((10, 1, 2))))

    rule = Rule("open_corner", "The lower front edge is cut away.", corner_is_empty)
    assert reconstruct(TWO_SQUARES, rules=[*RULES, rule]).count() == (2, True)


def test_a_rule_can_be_switched_off_or_weighed_differently():
    part = [box((0, 0, 0), (50, 30, 20)), -cylinder((40, 22, 8), Z, 3, 12)]
    drawing = add(draw(part), "top", Stroke.arc((15, 10), 4))

    def with_rule(name, **changes):
        rules = [replace(rule, **changes) if rule.name == name else rule for rule in RULES]
        return reconstruct(drawing, rules=rules).solution(0)

    assert [fault.kind for fault in with_rule("explained").faults] == ["extra"]
    assert {fault.kind for fault in with_rule("explained", weight=50).faults} == {"missing"}
    rules = [replace(rule, enabled=rule.name not in ("manifold", "one_body")) for rule in RULES]
    assert reconstruct(OCTAHEDRON, Settings(max_solutions=100), rules=rules).count()[0] == 35


def test_plain_clingo_solves_the_written_problem(tmp_path):
    reconstruct(OCTAHEDRON, TOUCHING).write_problem(tmp_path / "problem.lp")
    control = clingo.Control(["--models=0", "--opt-mode=ignore"])
    control.load(str(tmp_path / "problem.lp"))
    control.add("base", [], ":- broken(_,_,_).")
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        assert len({frozenset(map(str, model.symbols(shown=True))) for model in models}) == 35


def test_the_docs_list_every_rule():
    page = (ROOT / "docs" / "rules.md").read_text("utf-8")
    assert all(f"| `{rule.name}` | {rule.sentence} |" in page for rule in RULES)


def test_the_report_counts_and_times_each_stage(ambiguous):
    stages = ambiguous.report()["stages"]
    for name in ("surfaces", "cells", "constraints", "solutions"):
        assert stages[name]["count"] > 0
        assert stages[name]["seconds"] > 0


def test_cancelling_stops_the_work():
    stages = []
    with pytest.raises(ThreeViewError, match="cancelled"):
        reconstruct(AMBIGUOUS, progress=stages.append, cancelled=lambda: "cells" in stages)
    assert "features" not in stages


def test_when_the_time_runs_out_a_machined_solid_stands_in():
    def dawdle(stage):
        if stage == "cells":
            time.sleep(0.2)

    part = [box((0, 0, 0), (60, 40, 10)), -cylinder((20, 20, 4), Z, 5, 6)]
    result = reconstruct(draw(part), Settings(time_limit=0.1), progress=dawdle)
    assert result.status != "exact"
    assert result.solution(0).mesh.volume == pytest.approx(24000 - 150 * 3.14, rel=0.01)
    assert not result.solution(0).faults
    assert result.count() == (1, False)
    assert result.report()["aborted"]
    assert "time limit" in result.message


def test_neighbourhood_search_reaches_the_cost_that_the_search_proves():
    part = [box((0, 0, 0), (60, 40, 10)), box((0, 0, 10), (20, 40, 30))]
    part += [-cylinder((40, y, 0), Z, 4, 10) for y in (10, 30)]
    drawing = add(drop(draw(part), "top", (20, 20)), "front", Stroke.line((5, 15), (15, 15)))
    fit = best_fit([drawing], Settings(), [rule for rule in RULES if not rule.ranks], Clock())
    found = search_neighbourhoods(
        constrain(fit.cells, fit.conventions, Settings(), RULES[:6], Clock()), Clock()
    )
    assert found.cost == fit.choice.cost > 0
    assert not found.proven


@pytest.mark.parametrize(
    ("end", "by_length", "cost"), [(55, False, 3), (55, True, 21), (7, True, 6), (6, True, 3)]
)
def test_a_long_fault_weighs_more_only_by_convention(end, by_length, cost):
    drawing = add(draw([box((0, 0, 0), (60, 40, 10))]), "top", Stroke.line((5, 20), (end, 20)))
    cells = best_fit([drawing], Settings(), RULES, Clock()).cells
    deciding = [rule for rule in RULES if not rule.ranks]
    problem = constrain(cells, Conventions(by_length=by_length), Settings(), deciding, Clock())
    assert Search(problem, Clock()).best(Clock()).cost == cost


@pytest.mark.parametrize("solid", list(itertools.product((False, True), repeat=2)))
def test_one_clause_says_that_some_literal_holds(solid):
    cells = best_fit([FOUR_BLOCKS], TOUCHING, RULES, Clock()).cells

    def generate(problem):
        literals = [problem.solid(1), problem.solid(2)]
        for literal, wanted in zip(literals, solid, strict=True):
            problem.forbid(-literal if wanted else literal)
        problem.forbid(problem.some(literals))

    problem = constrain(cells, Conventions(), TOUCHING, [Rule("none", "", generate)], Clock())
    assert (Search(problem, Clock()).best(Clock()) is None) == any(solid)
