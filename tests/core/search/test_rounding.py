"""Fillets between any two faces: the sharp part first, and then edge by edge."""

import math
from dataclasses import replace

import numpy as np
import pytest
from drafting import X, Z, box, cylinder, draw, mesh_of, same_solid, steps_of

from three_view.core import reconstruct
from three_view.core.compare.lines import check
from three_view.core.compare.lines.edges import Edges
from three_view.core.compare.lines.projection import project
from three_view.core.edits.deburring import without_crumbs
from three_view.core.edits.fillets.chains import chains_of
from three_view.core.edits.fillets.rounding import BOLD, rounded
from three_view.core.model.clock import Clock
from three_view.core.model.conventions import Conventions
from three_view.core.model.drawing import Drawing, View
from three_view.core.model.stroke import Stroke
from three_view.core.model.tolerances import Tolerances
from three_view.core.part.shapes import (
    Cylinder,
    Extrusion,
    Outline,
    Primitive,
    Ring,
    Spin,
    Stack,
    evaluate,
    moved,
    primitive_from_dict,
    primitive_to_dict,
)
from three_view.core.starts.cells.surfaces.blends.sharpening import (
    BlendSize,
    blend_sizes,
    sharpened,
)

GRID = 2.0**-14
BLOCK = box((0, 0, 0), (60, 40, 10))
BOSS = cylinder((30, 20, 10), Z, 8, 20)
TEE = [cylinder((0, 20, 20), X, 20, 90), cylinder((40, 20, 20), Z, 11, 45)]
CORNER = 1 - math.pi / 4  # the area that a fillet of radius 1 takes from a square edge


def hollow_edge(part):
    (chain,) = (each for each in chains_of(Edges.of(mesh_of(part)), 1) if not each.convex)
    return chain


def drawing_of_tee(radius):
    """The views of TEE with a fillet round its branch, which leaves no line between the two."""
    chain, sharp = hollow_edge(TEE), draw([TEE[0]])
    height = math.sqrt((20 + radius) ** 2 - (11 + radius) ** 2)
    slope = math.atan2(height, 11 + radius)
    front, side = [Stroke.line((0, 0), (90, 0))], []
    front += [Stroke.line((x, 0), (x, 40)) for x in (0, 90)] + [Stroke.line((29, 65), (51, 65))]
    for way, end, start in ((-1, 0, -math.pi / 2), (1, 90, math.pi)):
        x, y = 40 + way * 11, 20 + way * 11
        front += [
            Stroke.line((end, 40), (x + way * radius, 40)),
            Stroke.arc((x + way * radius, 40 + radius), radius, start, math.pi / 2),
            Stroke.line((x, 40 + radius), (x, 65)),
        ]
        side += [
            Stroke.arc(
                (y + way * radius, 20 + height), radius, math.pi if way > 0 else -slope, slope
            ),
            Stroke.line((y, 20 + height), (y, 65)),
        ]
    side += [Stroke.arc((20, 20), 20), Stroke.line((9, 65), (31, 65))]
    top = next(view for view in sharp.views if view.name == "top")
    top = replace(top, strokes=(*top.strokes, Stroke.arc((40, 20), 11)))
    views = View.standard("front", tuple(front)), top, View.standard("right", tuple(side))
    fillet = Primitive("", "", "union", chain.fillet(radius))
    return Drawing(views, np.array([90.0, 40, 65]), 2e-3), evaluate([*steps_of(TEE), fillet], GRID)


def test_a_fillet_round_a_boss_has_the_volume_of_its_section_turned():
    fillet = Primitive("edge fillet", "fillet", "union", hollow_edge([BLOCK, BOSS]).fillet(2))
    stored = primitive_from_dict(primitive_to_dict(fillet))
    for radius in (2, 3):
        sized = replace(stored, shape=stored.shape.resized(radius=radius))
        added = evaluate([*steps_of([BLOCK, BOSS]), sized], GRID).volume
        added -= mesh_of([BLOCK, BOSS]).volume
        assert added == pytest.approx(
            CORNER * radius**2 * math.tau * (8 + 0.2234 * radius), rel=0.04
        )


def test_a_fillet_on_a_straight_edge_runs_from_face_to_face():
    chains = list(chains_of(Edges.of(mesh_of([BLOCK])), 1))
    assert sorted(round(chain.length) for chain in chains) == [10] * 4 + [40] * 4 + [60] * 4
    cut = Primitive("", "", "difference", max(chains, key=lambda chain: chain.length).fillet(3))
    volume = evaluate([*steps_of([BLOCK]), cut], GRID).volume
    assert 24000 - volume == pytest.approx(CORNER * 9 * 60, rel=0.03)


def test_sharpening_runs_the_lines_on_to_their_corners():
    drawing, _ = drawing_of_tee(4)
    assert blend_sizes(drawing) == [BlendSize(4)]
    sharp, origin = sharpened(drawing, BlendSize(4))
    front = sharp.views[0].strokes
    assert not origin.any() and {stroke.kind for stroke in front} == {"line"}
    assert sum(stroke.length for stroke in front) == pytest.approx(90 + 80 + 22 + 68 + 50)


def test_a_tee_is_two_cylinders_and_one_fillet():
    drawing, truth = drawing_of_tee(4)
    found = reconstruct(drawing).solution(0)
    assert [each.kind for each in found.primitives] == ["cylinder", "cylinder", "edge fillet"]
    assert found.primitives[-1].shape.dimensions == {"radius": 4}
    assert found.status == "repaired" and not found.faults and same_solid(found.mesh, truth)


def test_an_edge_that_is_drawn_stays_sharp():
    part = [BLOCK, BOSS, -box((0, 0, 0), (3, 3, 10)), cylinder((3, 3, 0), Z, 3, 10)]
    drawing, stack = draw(part), Stack(GRID).then(steps_of(part))
    faults = check(stack.mesh, drawing, Conventions(), Clock()).faults
    assert blend_sizes(drawing) == [BlendSize(3)]
    assert rounded(stack, drawing, faults, BOLD, Clock()) is stack


def outline(width, height, size, flat):
    """A rectangle whose corners are rounded; or chamfered, with the lines that this leaves."""
    strokes = []
    for turn in range(4):
        c, s = round(math.cos(turn * math.pi / 2)), round(math.sin(turn * math.pi / 2))
        a, b = (width / 2, height / 2)[:: (-1) ** turn]
        points = [(a, size - b), (a, b - size), (a - size, b), (a - size, b - size)]
        p, q, r, centre = np.array(points) @ [[c, s], [-s, c]] + (width / 2, height / 2)
        corner = (
            Stroke.line(q, r) if flat else Stroke.arc(centre, size, turn * math.pi / 2, math.pi / 2)
        )
        strokes += [Stroke.line(p, q), corner]
    return tuple(strokes)


def rounded_block(drawing):
    stack = Stack(GRID).then(steps_of([box((0, 0, 0), drawing.size)]))
    faults = check(stack.mesh, drawing, Conventions(), Clock()).faults
    stack = rounded(stack, drawing, faults, BOLD, Clock())
    assert not check(stack.mesh, drawing, Conventions(), Clock()).faults
    return stack


def test_three_fillets_whose_mitres_are_not_drawn_meet_in_a_ball():
    sides = {"front": (60, 30), "top": (60, 40), "right": (40, 30)}
    views = tuple(View.standard(name, outline(*size, 5, False)) for name, size in sides.items())
    stack = rounded_block(Drawing(views, np.array([60.0, 40, 30]), 2e-3))
    shapes = [primitive_from_dict(primitive_to_dict(p)).shape for p in stack.primitives[1:]]
    assert [each.dimensions for each in shapes] == [{"radius": 5}] * (12 + 8)
    faces, edges = 2 * 5 * (50 * 30 + 50 * 20 + 30 * 20), math.pi * 25 * (50 + 30 + 20)
    volume = 50 * 30 * 20 + faces + edges + 4 / 3 * math.pi * 125
    assert stack.mesh.volume == pytest.approx(volume, rel=1.5e-3)


def test_an_edge_is_chamfered_where_both_its_lines_are_drawn():
    def sides(width):
        rim = [(0, 0), (width, 0), (width, 30), (0, 30), (0, 0)]
        lines = [Stroke.line((x, 0), (x, 30)) for x in (3, width - 3)]
        return (*lines, *map(Stroke.line, rim, rim[1:]))

    views = (
        View.standard("front", sides(60)),
        View.standard("top", outline(60, 40, 3, True)),
        View.standard("right", sides(40)),
    )
    stack = rounded_block(Drawing(views, np.array([60.0, 40, 30]), 2e-3))
    chamfers = [primitive_from_dict(primitive_to_dict(p)) for p in stack.primitives[1:]]
    assert [(p.kind, p.shape.dimensions) for p in chamfers] == [("edge chamfer", {"width": 3})] * 4
    assert stack.mesh.volume == pytest.approx((2400 - 18) * 30, rel=1e-4)


def test_a_chamfer_on_a_blunt_edge_is_measured_either_way():
    blunt = Primitive("", "", "union", Cylinder(Spin(np.zeros(3), np.eye(3), 6), 20, 30))
    mesh = replace(evaluate([blunt], GRID), normals=None)
    chain = next(c for c in chains_of(Edges.of(mesh), 1) if np.ptp(c.points[:, 2]) > 1)
    assert chain.chamfer(3, along_faces=True).setbacks == pytest.approx(3, rel=1e-3)
    assert chain.chamfer(3, along_faces=False).setbacks == pytest.approx(3**0.5, rel=1e-3)


def test_fillets_go_on_round_a_bend_and_meet_in_mitres():
    corners = [(0, 0), (50, 0), (80, 20), (80, 40), (0, 40)]
    plan = Outline((Ring.straight(corners),))
    stack = Stack(GRID).then([Primitive("", "", "union", Extrusion(plan, np.eye(3), 0.0, 20.0))])
    chains = [c for c in chains_of(Edges.of(stack.mesh), 1) if (c.points[:, 1:] <= 20).all()]
    chains = [c for c in chains if (c.points[:, 2] == 20).all()]
    truth = stack.then([Primitive("", "", "difference", c.fillet(4)) for c in chains]).mesh

    def view(name):
        lines = project(truth, View.standard(name, ()).frame)
        lines = lines[lines.needed]
        return View.standard(
            name, tuple(Stroke.line(*e, h) for e, h in zip(lines.ends, lines.hidden))
        )

    front, top, right = map(view, ("front", "top", "right"))
    section = Stroke.arc((4, 16), 4, math.pi / 2, math.pi / 2)
    right = replace(right, strokes=(*right.strokes, section))
    drawing = Drawing((front, top, right), np.array([80.0, 40, 20]), 2e-3)
    faults = check(stack.mesh, drawing, Conventions(), Clock()).faults
    found = rounded(stack, drawing, faults, BOLD, Clock())
    assert len(chains) == len(found.primitives) - 1 == 2 and same_solid(found.mesh, truth)


def test_a_speck_beside_the_part_is_cut_away_and_a_second_body_is_not():
    others = [box((70, 0, 0), (70.2, 0.2, 0.2)), box((80, 0, 0), (85, 5, 5))]
    stack = Stack(GRID).then(steps_of([BLOCK, *others]))
    cleaned = without_crumbs(stack, Tolerances.of(np.array([85.0, 40, 10])))
    assert cleaned.mesh.volume == pytest.approx(24125, abs=1e-3)


def test_a_moved_tree_makes_the_same_solid_elsewhere():
    part = [BLOCK, BOSS, -box((5, 5, 6), (12, 30, 10)), -box((12, 5, 6), (18, 12, 10))]
    found, by = reconstruct(draw(part)).solution(0), np.array([-3.0, 2, 0.5])
    there = evaluate([moved(each, by) for each in found.primitives], GRID)
    assert same_solid(replace(there, vertices=there.vertices - by), found.mesh)


def test_a_fillet_fans_out_round_a_bend_that_is_tighter_than_its_radius():
    angles = np.linspace(0, math.pi / 2, 9)
    ring = Ring.with_arc(np.array([38.0, 28]), 2, angles, np.array([(0, 30), (0, 0), (40, 0)]))
    plate = Primitive("", "", "union", Extrusion(Outline((ring,)), np.eye(3), 0, 10))
    chains = chains_of(Edges.of(evaluate([plate], GRID)), 1)
    (chain,) = (c for c in chains if c.length > 60 and c.points[0, 2] > 9)
    points, _ = chain.fillet(5).face
    track = points[:, int(points[0, -1, 2] > points[0, 0, 2]) * -1]
    assert track[:, :2].max(0) == pytest.approx((35, 25), abs=0.02)
    assert np.abs(track[1:-1] - (35, 25, 10)).max() < 0.02


def path(*points, hidden=False):
    return [Stroke.line(a, b, hidden) for a, b in zip(points, points[1:])]


def test_a_fillet_that_is_wider_than_its_ledge_is_cut_off_at_the_rim():
    top = 14 - math.sqrt(15)  # of the fillet, at the rim
    turn = math.acos(1 / 4)
    side = path((3, 14), (3, 30), (40, 30), (40, 0), (0, 0), (0, top))
    side.append(Stroke.arc((-1, 14), 4, -turn, turn))
    front = path((0, 0), (60, 0), (60, 30), (0, 30), (0, 0)) + path((0, top), (60, top))
    plan = path((0, 0), (60, 0), (60, 40), (0, 40), (0, 0)) + path((0, 3), (60, 3))
    views = (
        View.standard("front", tuple(front)),
        View.standard("top", tuple(plan)),
        View.standard("right", tuple(side)),
    )
    drawing = Drawing(views, np.array([60.0, 40, 30]), 2e-3)
    stack = Stack(GRID).then(steps_of([BLOCK, box((0, 3, 0), (60, 40, 30))]))
    faults = check(stack.mesh, drawing, Conventions(), Clock()).faults
    found = rounded(stack, drawing, faults, BOLD, Clock())
    (fillet,) = found.primitives[2:]
    assert fillet.shape.dimensions == {"radius": 4} and len(fillet.clips) == 1
    assert found.mesh.vertices[:, 1].min() == pytest.approx(0, abs=1e-3)
    assert found.mesh.volume - stack.mesh.volume == pytest.approx(60 * (16 * CORNER - 0.042), 0.03)
    assert not check(found.mesh, drawing, Conventions(), Clock()).faults


def sharp_lengths(strokes, size):
    drawing = Drawing((View.standard("top", tuple(strokes)),), np.array([60.0, 40, 30]), 2e-3)
    return sorted(round(s.length, 2) for s in sharpened(drawing, size)[0].views[0].strokes)


def test_sharpening_drops_a_mitre_but_not_a_short_wall():
    rim = path((20, 10), (40, 10), (40, 30), (20, 30), (20, 10))
    mitre, wall = path((20, 10), (17, 7)), path((30, 30), (30, 33))
    assert sharp_lengths(rim + mitre + wall, BlendSize(3)) == [3, 20, 20, 20, 20]


def test_sharpening_runs_an_edge_on_from_where_two_fillets_met_it():
    fillet = Stroke.arc((13, 22), 3, math.pi, math.pi / 4)
    x, y = fillet.points[-1]
    lines = path((10, 0), (10, 40)) + path((x, y), (50, y))
    assert sharp_lengths([*lines, fillet], BlendSize(3)) == [40, 40]


def test_sharpening_keeps_the_wall_of_a_chamfered_hole_in_a_tube():
    bulge = np.linspace(0, math.pi, 9)
    rim = np.c_[30 - 10 * np.cos(bulge), 29 - 0.5 * np.sin(bulge) ** 3]
    wall, chamfer = path((20, 29), (20, 10)), path((20, 29), (19, 30))
    beside = path(tuple(rim[-1]), (50, 29.1))
    strokes = [*wall, *chamfer, *beside, *path((40, 29), (40, 10)), *path((40, 29), (41, 30))]
    strokes.append(Stroke("curve", rim, slack=0.05))
    assert sharp_lengths(strokes, BlendSize(1, True))[-2:] == [19, 19]


def test_a_round_edge_may_be_wider_than_the_wall_that_it_tops():
    turn = math.asin(1 / 4)
    top = 26 + math.sqrt(15)  # of the wall, where the fillet runs off it
    side = path((0, 26), (0, 0), (40, 0), (40, 10), (3, 10), (3, top))
    side.append(Stroke.arc((4, 26), 4, math.pi / 2 + turn, math.pi / 2 - turn))
    front = path((0, 0), (60, 0), (60, top), (0, top), (0, 0)) + path(
        (0, 10), (60, 10), hidden=True
    )
    plan = path((0, 0), (60, 0), (60, 40), (0, 40), (0, 0)) + path((0, 3), (60, 3))
    views = map(View.standard, ("front", "top", "right"), (front, plan, side))
    drawing = Drawing(tuple(views), np.array([60.0, 40, 30]), 2e-3)
    stack = Stack(GRID).then(steps_of([BLOCK, box((0, 0, 0), (60, 3, 30))]))
    faults = check(stack.mesh, drawing, Conventions(), Clock()).faults
    found = rounded(stack, drawing, faults, BOLD, Clock())
    assert [each.shape.dimensions for each in found.primitives[2:]] == [{"radius": 4}]
    assert not check(found.mesh, drawing, Conventions(), Clock()).faults
