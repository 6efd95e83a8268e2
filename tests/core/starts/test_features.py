from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from implicit import (
    below,
    blend,
    box,
    cone,
    cylinder,
    every,
    rounded_box,
    slab,
    solid_of,
    some,
    sphere,
    strays,
    torus,
    under_curve,
    volume_of,
)

from three_view.core.errors import Cancelled
from three_view.core.geometry.arrays import dot, unit
from three_view.core.model.clock import Clock
from three_view.core.part.shapes import Box, Primitive, Stack, evaluate, snap_grid
from three_view.core.starts.cells.recognition import models as recognition
from three_view.core.starts.cells.recognition import models_of
from three_view.core.starts.cells.recognition.candidates.catalogue import Catalogue
from three_view.core.starts.cells.recognition.csg import witnesses
from three_view.core.starts.cells.recognition.csg.decomposition import Decomposition
from three_view.core.starts.cells.recognition.csg.proof import flaws_of
from three_view.core.starts.cells.recognition.csg.trees import CandidateTree, decomposed
from three_view.core.starts.cells.recognition.fallback.mesh_patches import with_mesh_patches
from three_view.core.starts.cells.recognition.oracle import Oracle

SIZE = (60, 40, 30)
BLOCK, PLATE = box((0, 0, 0), SIZE), box((0, 0, 0), (60, 40, 10))
TOP = np.array([30, 20, 30])  # the middle of the block's top
LEFT, FRONT = below((1, 0, 0), TOP), below((0, 1, 0), TOP)
BORE = cylinder(2, TOP, 10) & slab(2, 20, 99)
FUNNEL, BALL = cone(2, (30, 20, 15), 0.8), sphere(TOP, 12)
DISH, MOST = sphere((30, 20, 36), 14), below((1, 0, 0), (35, 0, 0))
RODS = [cylinder(axis, (30, 20, 15), 6) for axis in range(3)]


def model_of(solid, clock):
    return next(models_of(solid, clock))


def modelled(region, size=SIZE):
    """The region's primitives, after a check that they make it."""
    model = model_of(solid_of(region, size), Clock())
    assert model.proven
    assert not len(strays(model.stack.mesh, region, size))
    assert model.stack.mesh.volume == pytest.approx(
        volume_of(region, size), abs=0.006 * np.prod(size)
    )
    return model.stack.primitives


CAVITIES = {
    "cylinder": BORE,
    "half cylinder": BORE & LEFT,
    "quarter cylinder": BORE & LEFT & FRONT,
    "cut cylinder": BORE & MOST,
    "cone": FUNNEL,
    "half cone": FUNNEL & LEFT,
    "quarter cone": FUNNEL & LEFT & FRONT,
    "cut cone": FUNNEL & MOST,
    "frustum": FUNNEL & slab(2, 20, 99),
    "hemisphere": BALL,
    "quarter sphere": BALL & LEFT,
    "eighth sphere": BALL & LEFT & FRONT,
    "spherical cap": DISH,
    "cut cap": DISH & MOST,
    "half torus": torus(2, TOP, 12, 4),
    "crossing of two cylinders": some(RODS[:2]),
    "crossing of three cylinders": some(RODS),
    "box": box((10, 10, 20), (40, 30, 99)),
}


@pytest.mark.parametrize("kind", CAVITIES)
def test_a_cavity_is_one_named_cutter(kind):
    found = [(each.kind, each.operation) for each in modelled(BLOCK - CAVITIES[kind])]
    assert found == [("box", "union"), (kind, "difference")]


@pytest.mark.parametrize(
    ("kind", "region", "size"),
    [
        ("sphere", sphere((9, 9, 9), 9), (18, 18, 18)),
        ("torus", torus(2, (12, 12, 3), 9, 3), (24, 24, 6)),
        ("polyhedron", BLOCK & below((1, 2, 3), (50, 30, 20)), SIZE),
        ("extruded profile", BLOCK - box((9, -1, 9), (99, 99, 99)), SIZE),
        (
            "revolved profile",
            cylinder(2, (9, 9, 0), 9) & cone(2, (9, 9, 0), 1) & slab(2, 0, 20),
            (18, 18, 20),
        ),
        (
            "intersection of two cylinders",
            cylinder(0, (9, 9, 9), 9) & cylinder(1, (9, 9, 9), 9),
            (18, 18, 18),
        ),
    ],
)
def test_a_simple_body_is_one_primitive(kind, region, size):
    assert [(each.kind, each.role) for each in modelled(region, size)] == [(kind, "base")]


def test_each_hole_in_a_plate_is_a_cylinder_that_overshoots():
    drills = [cylinder(2, (x, y, 0), 3) for x in (10, 30, 50) for y in (10, 30)]
    base, *holes = modelled(PLATE - some(drills), (60, 40, 10))
    assert base.shape.dimensions == pytest.approx({"size_x": 60, "size_y": 40, "size_z": 10})
    assert [hole.role for hole in holes] == ["hole"] * 6
    assert all(hole.shape.radius == 3 and hole.shape.depth > 10 for hole in holes)


def test_roles_are_a_drafters():
    boss = cylinder(2, (15, 20, 0), 8) & slab(2, 0, 30)
    bore = cylinder(2, (45, 12, 0), 2) | cylinder(2, (45, 12, 0), 4) & slab(2, 6, 99)
    pocket = box((35, 24, 5), (55, 34, 99))
    roles = Counter(each.role for each in modelled((PLATE | boss) - bore - pocket))
    assert roles == Counter(["base", "boss", "counterbore", "pocket"])


def drafted_block():
    walls = {(-1, 0, 0.2): (0, 0, 0), (0, -1, 0.2): (0, 0, 0), (1, 0, 0.2): (60, 0, 0)}
    block = BLOCK & every(below(normal, point) for normal, point in walls.items())
    first, second, third = walls
    return block - blend(first, second, (0, 0, 0), 4) - blend(second, third, (60, 0, 0), 4)


def boss_with_cut_fillet():
    foot = (cylinder(2, (30, 11, 0), 13) & slab(2, 0, 13)) - torus(2, (30, 11, 13), 13, 3)
    return (PLATE | cylinder(2, (30, 11, 0), 10) & slab(2, 0, 30) | foot) & slab(1, 0, 40)


def wavy_block():
    across = np.linspace(0, 60, 80)
    return BLOCK & under_curve(1, np.c_[across, 25 + 5 * np.sin(across / 7)])


def tilted_counterbore():
    axis, middle = (1, 0.3, 2), (30, 20, 15)
    return (
        BLOCK - cylinder(axis, middle, 5) - (cylinder(axis, middle, 8) - below(axis, (33, 21, 22)))
    )


def faces_on_both_sides_of_one_cylinder():
    post = cylinder(2, (15, 20, 0), 15)
    return (
        post & slab(2, 0, 10) | box((20, 0, 10), (60, 40, 30)) - post | box((20, 0, 0), (60, 40, 3))
    )


@pytest.mark.parametrize(
    ("make", "most"),
    [
        (lambda: rounded_box((0, 0, 0), SIZE, 4), 14),
        (lambda: rounded_box((0, 0, -9), SIZE, 4, (0, 1)) & slab(2, 0, 99), 5),
        (lambda: BLOCK - rounded_box((5, 5, 5), (55, 35, 50), 4), 10),
        (lambda: box((0, 0, 0), (30, 20, 30)) | box((30, 20, 0), SIZE), 2),
        (drafted_block, 4),
        (boss_with_cut_fillet, 4),
        (wavy_block, 1),
        (tilted_counterbore, 2),
        (faces_on_both_sides_of_one_cylinder, 5),
    ],
)
def test_an_awkward_part_has_no_skin_no_patch_and_few_primitives(make, most):
    primitives = modelled(make())
    assert len(primitives) <= most
    assert "patch" not in {each.role for each in primitives}


def test_a_flat_that_touches_a_circle_keeps_its_own_normal():
    shaft = cylinder(0, (0, 20, 20), 20) & slab(0, 0, 40) & slab(2, 0, 30)
    part = shaft | cylinder(0, (0, 20, 20), 10) & slab(0, 0, 60)
    mesh = evaluate(modelled(part), snap_grid(60))
    a, b, c = mesh.vertices[mesh.triangles].transpose(1, 0, 2)
    facets = np.cross(b - a, c - a)
    assert dot(mesh.normals, unit(facets)[:, None])[dot(facets, facets) > 1].min() > 0.99


@pytest.mark.parametrize("make", [drafted_block, boss_with_cut_fillet, tilted_counterbore])
def test_without_time_to_peel_the_solid_is_one_close_mesh(make):
    region = make()
    model = model_of(solid_of(region, SIZE), Clock(limit=-1))
    assert [(each.kind, each.role) for each in model.stack.primitives] == [("mesh", "base")]
    assert not model.proven
    assert not len(strays(model.stack.mesh, region, SIZE, reach=0.002))
    assert model.stack.mesh.volume == pytest.approx(volume_of(region, SIZE), rel=0.02)


def test_a_mesh_keeps_a_thin_wall_and_sharp_corners(monkeypatch):
    monkeypatch.setattr(Decomposition, "finish", lambda *_: None)
    mesh = model_of(solid_of(PLATE | box((30, 0, 0), (30.05, 40, 30)), SIZE), Clock()).stack.mesh
    assert mesh.volume == pytest.approx(60 * 40 * 10 + 0.05 * 40 * 20, rel=1e-5)
    assert len(mesh.triangles) < 100


def test_a_small_place_that_the_steps_get_wrong_is_inlaid(monkeypatch):
    region = BLOCK - BORE - sphere((8, 8, 30), 3)
    solid = solid_of(region, SIZE)

    def without_the_dent(*arguments):
        tree, oracle = decomposed(*arguments)[0], arguments[0]
        kept = tuple(each for each in tree.stack.primitives if each.kind != "hemisphere")
        return [CandidateTree.of(tree.steps, Stack(tree.stack.grid), kept, oracle)]

    monkeypatch.setattr(recognition, "decomposed", without_the_dent)
    monkeypatch.setattr(recognition, "covered", lambda tree, *_: tree)
    model = model_of(solid, Clock())
    assert [each.role for each in model.stack.primitives[:2]] == ["base", "hole"]
    assert model.stack.primitives[-1].kind == "mesh"
    assert model.proven
    assert not len(strays(model.stack.mesh, region, SIZE))


def test_a_few_strays_keep_the_primitives_but_leave_them_unproven(monkeypatch):
    def with_strays(tree, *_):
        flaws = replace(tree.flaws, strays=np.zeros((count, 3)), has_skins=True)
        return replace(tree, flaws=flaws)

    monkeypatch.setattr(recognition, "with_mesh_patches", with_strays)
    for count, kind in ((3, "box"), (400, "box"), (401, "mesh")):
        model = model_of(solid_of(BLOCK - BORE, SIZE), Clock())
        assert (model.stack.primitives[0].kind, model.proven) == (kind, False), count


def test_a_narrow_face_gets_more_witnesses_than_one_round_gives(monkeypatch):
    solid = solid_of(BLOCK - box((0, 0, 29.8), (20, 40, 30)), SIZE)

    def fewest_on_a_face():
        oracle = Oracle(Catalogue(solid, solid.tolerances, Clock()), Clock())
        totals = witnesses.Witnesses(oracle, Clock()).totals
        return totals[totals > 0].min()

    monkeypatch.setattr(witnesses, "_FEW_PAIRS", 100)
    twice = fewest_on_a_face()
    monkeypatch.setattr(witnesses, "_DENSITIES", (1,))
    assert twice > 2 * fewest_on_a_face()


def test_a_crumb_that_no_face_bounds_does_not_cost_the_primitives():
    crumb = np.array([33.0, 22, 27])  # in the bore
    solid = solid_of(BLOCK - BORE, SIZE)

    def classify(points):
        return solid.classify(points) | (np.abs(points - crumb).max(1) < 1e-3)

    witnesses, inside = np.vstack([solid.witnesses, crumb]), np.append(solid.inside, True)
    spoilt = replace(solid, classify=classify, witnesses=witnesses, inside=inside)
    assert model_of(spoilt, Clock()).proven


def test_a_pocket_that_no_face_bounds_is_not_modelled():
    solid = solid_of(BLOCK - BORE, SIZE)
    with_lump = solid_of(BLOCK - (BORE - sphere((36, 20, 25), 4)), SIZE)
    model = model_of(replace(solid, classify=with_lump.classify), Clock())
    assert [each.role for each in model.stack.primitives] == ["base", "hole"]


def test_cancelling_stops_it():
    with pytest.raises(Cancelled):
        model_of(solid_of(BLOCK, SIZE), Clock(cancelled=lambda: True))


def test_an_empty_solid_has_no_primitives():
    empty = replace(solid_of(BLOCK, SIZE), face_points=np.zeros((0, 3)))
    assert model_of(empty, Clock()).stack.primitives == ()


def test_the_primitives_stay_when_their_patches_run_out_of_work():
    solid = solid_of(BLOCK - BORE - sphere((8, 8, 30), 3), SIZE)
    oracle = Oracle(Catalogue(solid, solid.tolerances, Clock()), Clock())
    tree = decomposed(oracle, Clock())[0]
    kept = [each for each in tree.stack.primitives if each.kind != "hemisphere"]
    flawed = CandidateTree.of(tree.steps, Stack(tree.stack.grid), kept, oracle)
    assert len(flawed.flaws.strays)
    assert with_mesh_patches(flawed, oracle, Clock(limit=-1)) is flawed


def test_a_face_that_the_solid_lacks_is_no_skin():
    plain, dented = (solid_of(each, SIZE) for each in (BLOCK, BLOCK - sphere((8, 8, 30), 3)))
    oracles = [Oracle(Catalogue(s, s.tolerances, Clock()), Clock()) for s in (plain, dented)]
    tree = decomposed(oracles[0], Clock())[0]
    flaws = flaws_of(tree.stack.mesh, tree.steps, oracles[1])
    assert len(flaws.strays)
    assert not flaws.has_skins


def test_a_wall_thinner_than_the_facets_error_is_a_skin():
    solid = solid_of(PLATE, SIZE)
    oracle = Oracle(Catalogue(solid, solid.tolerances, Clock()), Clock())
    tree = decomposed(oracle, Clock())[0]
    fin = Primitive("box", "rib", "union", Box(np.array([30, 0, 5]), np.array([30.001, 40, 30])))
    assert flaws_of(tree.stack.then([fin]).mesh, tree.steps, oracle).has_skins


def test_further_models_are_made_only_when_asked_for(monkeypatch):
    variants = []

    def noting(oracle, clock, variant):
        variants.append(variant)
        return decomposed(oracle, clock, variant)

    monkeypatch.setattr(recognition, "decomposed", noting)
    models = models_of(solid_of(BLOCK - BORE, SIZE), Clock())
    first = next(models)
    assert variants == [0]
    assert next(models).stack.mesh.volume == pytest.approx(first.stack.mesh.volume)
    assert variants == [0, 1]
