"""Each kind of surface, on a small part of its own.

The drawings in tests/drawings were projected by OpenCASCADE from parts modelled for these tests.
The volumes are those of the models.
"""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from drafting import X, Z, add, box, cone, cylinder, draw, drop, mesh_of, ramp, same_solid

from three_view.core import Settings, reconstruct
from three_view.core.model.clock import Clock
from three_view.core.model.drawing import Drawing, View
from three_view.core.model.stroke import Stroke
from three_view.core.starts.cells.attempts.shown import shown_surfaces
from three_view.core.starts.cells.attempts.thinning import affordable
from three_view.core.starts.cells.rules import RULES
from three_view.core.starts.cells.surfaces import ProposerInput, propose
from three_view.core.starts.cells.surfaces.coarse_arcs import with_arcs_for, with_arcs_snapped
from three_view.core.starts.cells.surfaces.revolution.cones import cones_with_one_outline
from three_view.core.starts.cells.surfaces.vague import with_chord_slack
from three_view.core.strokes.index import indexes_of

DRAWINGS = Path(__file__).parents[2] / "drawings"
VOLUMES = {
    "fillet-round-slanted-outline": 22815.6,
    "chamfer-round-slanted-outline": 22804.0,
    "fillet-on-one-slanted-edge": 23306.6,
    "mitred-fillets": 24634.0,
    "tilted-hole": 34186.2,
    "tilted-countersink": 35001.1,
    "extruded-spline": 11087.3,
    "revolved-spline": 22911.2,
    "drafted-walls": 23630.6,
    "tangent-link": 24883.1,
    "s-bend": 22800.0,
    "oblique-corner-with-hole": 54544.0,
    "shallow-ramp": 17426.0,
    "chamfered-nut": 1654.9,
    "chamfer-cut-by-a-slot": 13550.7,
    "chamfer-without-an-outline": 15123.0,
    "small-fillet-in-a-drafted-pocket": 75794.6,
    "ring-of-radial-holes": 5622.4,
    "fillet-between-slanted-walls": 42247.6,
    "hole-tilted-twice": 48784.2,
    "chamfered-hexagon-pockets": 24479.5,
}
PLATE = box((0, 0, 0), (60, 50, 10))


def kinds(drawing, **settings):
    evidence = ProposerInput(drawing, indexes_of(drawing), Settings(**settings), Clock())
    return sorted(candidate.surface.kind for candidate in propose(evidence))


@pytest.mark.parametrize(("name", "volume"), VOLUMES.items())
def test_a_modelled_part_comes_back_exactly(name, volume):
    best = reconstruct(DRAWINGS / f"{name}.dxf").solution(0)
    assert best.status == "exact"
    assert best.mesh.volume == pytest.approx(volume, rel=1.5e-3)


@pytest.mark.parametrize(
    ("name", "volume", "primitives"),
    [
        ("bent-tube", 12442.3, {"cylinder": 6, "torus sector": 4}),
        ("drafted-pin-without-a-circle", 22339.8, {"box": 1, "revolved profile": 1}),
        ("bored-boss-tilted-twice", 64462.6, {"box": 1, "cylinder": 2}),
    ],
)
def test_a_round_feature_that_no_view_looks_along_has_its_own_primitives(name, volume, primitives):
    best = reconstruct(DRAWINGS / f"{name}.dxf").solution(0)
    assert best.status == "exact" and best.mesh.volume == pytest.approx(volume, rel=3e-3)
    assert Counter(each.kind for each in best.primitives) == primitives


def test_a_whole_cone_proposes_no_planes_along_its_outlines():
    assert kinds(draw([PLATE, cone((30, 25, 10), Z, 10, 16)])) == ["cone", "cylinder"]


def test_the_cone_threshold_decides_whether_part_of_a_pattern_is_enough():
    part = [PLATE, cone((30, 25, 10), Z, 10, 16)]
    drawing = drop(draw(part), "right", (20, 18), (30, 18))
    assert same_solid(reconstruct(drawing).solution(0).mesh, mesh_of(part))
    strict = reconstruct(drawing, Settings(threshold_cone=0.9))
    assert "cone" not in [primitive.kind for primitive in strict.solution(0).primitives]


def test_the_cylinder_threshold_decides_whether_a_lost_circle_is_guessed():
    drawing = drop(draw([PLATE, cylinder((34, 22, 10), Z, 10, 16)]), "top", (44, 22))
    for threshold, kind in ((0.5, "cylinder"), (0.9, "box")):
        best = reconstruct(drawing, Settings(threshold_cylinder=threshold)).solution(0)
        assert best.primitives[-1].kind == kind


def test_a_lost_circle_lowers_its_primitive_s_score():
    part = [PLATE, cylinder((34, 22, 10), Z, 10, 16)]
    assert reconstruct(draw(part)).solution(0).scores == (1, 1)
    assert 0.3 < reconstruct(drop(draw(part), "top", (44, 22))).solution(0).scores[1] < 0.9


def test_a_lost_slanted_line_is_found_from_the_other_views():
    part = [PLATE, box((0, 0, 10), (60, 8, 40)), ramp((26, 8, 10), (34, 50, 32), X)]
    best = reconstruct(drop(draw(part), "right", (29, 21))).solution(0)
    assert same_solid(best.mesh, mesh_of(part))
    assert [fault.kind for fault in best.faults] == ["missing"]


def test_a_coarse_curve_becomes_an_arc_only_if_it_is_one():
    angles = np.linspace(0, np.pi / 2, 9)
    quarter = np.c_[np.cos(angles), np.sin(angles)]
    curves = [Stroke.curve(quarter * size, slack=0.05) for size in ((5, 5), (5, 8))]
    drawing = Drawing((View.standard("front", tuple(curves)),), np.array([10.0, 10, 10]), 1e-4)
    arc, ellipse = with_arcs_for(drawing, frozenset({(0, 0), (0, 1)})).views[0].strokes
    assert (arc.kind, ellipse.kind) == ("arc", "curve")
    assert (*arc.centre, arc.radius) == pytest.approx((0, 0, 5))


def test_a_short_arc_a_hair_off_a_circle_is_moved_onto_it():
    drawing = draw([PLATE, -cylinder((30, 25, 0), Z, 10, 10)])
    echo, other = Stroke.arc((29.98, 25), 10.02, -0.2, 0.4), Stroke.arc((29, 25), 10.3, 2, 0.4)
    top = next(
        v for v in with_arcs_snapped(add(drawing, "top", echo, other)).views if v.name == "top"
    )
    assert (*top.strokes[-2].centre, top.strokes[-2].radius) == pytest.approx((30, 25, 10))
    assert top.strokes[-1] is other


def test_a_speck_proposes_no_surface():
    drawing = add(draw([PLATE]), "top", Stroke.line((60, 50), (59.99, 49.98)))
    assert shown_surfaces(drawing, Settings(), Clock())[1] == ()


@pytest.mark.parametrize("edge_behind", [False, True])
def test_short_lines_are_chords_of_a_curve_unless_an_edge_lies_behind_their_corner(edge_behind):
    sides = Stroke.line((20, 20), (21, 20.5)), Stroke.line((21, 20.5), (21.8, 21.4))
    drawing = add(draw([PLATE]), "top", *sides)
    if edge_behind:
        drawing = add(drawing, "front", Stroke.line((21, 0), (21, 10)))
        drawing = add(drawing, "right", Stroke.line((20.5, 0), (20.5, 10)))
    top = next(v for v in with_chord_slack(drawing, indexes_of(drawing)).views if v.name == "top")
    assert [stroke.slack > 0 for stroke in top.strokes[-2:]] == [not edge_behind] * 2


def test_a_fillet_of_an_unknown_kind_costs_only_its_own_place():
    drawing = DRAWINGS / "fillet-round-a-slanted-cut.dxf"
    own_rules = [replace(rule) for rule in RULES]  # so that only cells are used
    best = reconstruct(drawing, rules=own_rules).solution(0)
    assert best.status == "approximate"
    assert best.mesh.volume == pytest.approx(18070.4, rel=5e-3)


def test_a_shallow_arc_that_rounds_a_corner_proposes_its_cylinder():
    drawing = reconstruct(DRAWINGS / "chamfer-round-a-shallow-corner.dxf").drawing
    walls = [c.source for c in shown_surfaces(drawing, Settings(), Clock())[1] if c.source]
    assert sorted(wall.radius for wall in walls if wall.radius) == pytest.approx([5.5, 6], abs=1e-2)


def test_the_smallest_surfaces_are_left_out_when_time_is_short():
    notches = [-cylinder((x, 0, 0), Z, r, 10) for x, r in ((10, 6), (25, 1), (35, 2), (50, 8))]
    evidence, candidates = shown_surfaces(draw([PLATE, *notches]), Settings(), Clock())

    def radii(seconds):
        return {c.source.radius for c in affordable(evidence, candidates, 0, seconds).candidates}

    assert radii(1) == {1, 2, 6, 8}
    assert set() < radii(0.002) <= {6, 8}
    assert radii(-1) == set()


def test_a_line_that_points_at_a_rim_gives_a_cone_once_it_is_left_over():
    drawing = draw([PLATE, -cylinder((30, 25, 6), Z, 5, 4)])
    drawing = add(drawing, "front", Stroke.line((31, 3.6), (34.5, 5.7), True))
    front = next(k for k, view in enumerate(drawing.views) if view.name == "front")
    left = frozenset({(front, len(drawing.views[front].strokes) - 1)})
    evidence = ProposerInput(drawing, indexes_of(drawing), Settings(), Clock(), unexplained=left)
    assert not list(cones_with_one_outline(evidence))
    (found,) = cones_with_one_outline(replace(evidence, tried=True))
    assert found.surface.distance(np.array([[30, 25, 3], [30, 30, 6.0]])) == pytest.approx(0)


def test_a_curve_is_a_wall_at_once_if_the_other_views_draw_its_outlines():
    angles = np.linspace(0, 2 * np.pi, 181)
    oval = Stroke.curve(np.c_[30 + 15 * np.cos(angles), 25 + 8 * np.sin(angles)], slack=0.02)
    drawing = alone = add(draw([PLATE]), "top", oval)
    for view, places in (("front", (15, 45)), ("right", (17, 33))):
        drawing = add(drawing, view, *(Stroke.line((u, 0), (u, 10), True) for u in places))
    assert not shown_surfaces(alone, Settings(), Clock())[1]
    assert len(shown_surfaces(drawing, Settings(), Clock())[1]) == 1
    found = reconstruct(drawing).solution(0)
    assert found.status == "exact" and len(found.primitives) <= 2
    assert found.mesh.volume == pytest.approx(30000 - np.pi * 15 * 8 * 10, rel=1e-3)


def test_four_outlines_make_a_cone_whose_sharp_rim_is_not_drawn():
    part = [cylinder((20, 20, 0), Z, 20, 10), cone((20, 20, 10), Z, 20, 40, 15)]
    assert "cone" in kinds(drop(draw(part), "top", (35, 20)))
