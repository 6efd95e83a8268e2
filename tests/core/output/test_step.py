"""STEP files, read back with OpenCASCADE."""

import math
import sys
from collections import Counter

import numpy as np
import pytest

from three_view.core import ThreeViewError
from three_view.core.compare.lines.edges import Edges
from three_view.core.edits.fillets.chains import chains_of
from three_view.core.output.step import Operand, write_step
from three_view.core.part.shapes import (
    BallCorner,
    Box,
    Cone,
    CutCylinder,
    Cylinder,
    EdgeBlend,
    Extrusion,
    FreeForm,
    Outline,
    Polyhedron,
    Primitive,
    Ring,
    RuledSlab,
    Sphere,
    Spin,
    Torus,
    evaluate,
)

pytest.importorskip("OCP")
from OCP.BRepAdaptor import BRepAdaptor_Surface  # noqa: E402

from three_view.core.output.step import file, topology  # noqa: E402

BLOCK = Box(np.zeros(3), np.array([60.0, 40, 10]))
QUARTERS = [
    np.array(centre) + 8 * np.array([math.cos(angle), math.sin(angle)])
    for turn, centre in enumerate([(52, 32), (8, 32), (8, 8), (52, 8)])
    for angle in np.linspace(turn, turn + 1, 13) * math.pi / 2
]
ROUNDED = Ring(np.array(QUARTERS), np.tile([(-1, 1)] * 12 + [(0, 0)], (4, 1)) * math.pi / 48)
ELL = Ring.straight([(0, 0), (60, 0), (60, 20), (30, 20), (30, 40), (0, 40)])


def spin(*origin, **options):
    return Spin(np.array(origin, float), np.eye(3), **options)


def slab(ring):
    return Extrusion(Outline((ring,)), np.eye(3), 0.0, 10.0)


def written(path, base, *cuts):
    """The file's volume, and how many faces it has of each kind."""
    steps = [Primitive("", "", "union", base), *(Primitive("", "", "difference", c) for c in cuts)]
    write_step(Operand.of(steps), evaluate(steps, 2.0**-14).volume, path / "part.step")
    solid = file.read(path / "part.step")
    kinds = (BRepAdaptor_Surface(face).GetType().name[8:] for face in topology.faces_of(solid))
    return topology.volume_of(solid), Counter(kinds)


@pytest.mark.parametrize(
    ("shape", "volume", "faces"),
    [
        (Cylinder(spin(0, 0, 0), 5, 8), 200 * math.pi, {"Cylinder": 1, "Plane": 2}),
        (Cylinder(spin(0, 0, 0, segments=4), 5, 8), 400, {"Plane": 6}),
        (
            CutCylinder(spin(0, 0, 0, sweep=math.pi), 5, 8),
            100 * math.pi,
            {"Cylinder": 1, "Plane": 3},
        ),
        (Cone(spin(0, 0, 0), 3, 0, 4), 12 * math.pi, {"Cone": 1, "Plane": 1}),
        (Sphere(spin(0, 0, 0), 3), 36 * math.pi, {"Sphere": 1}),
        (Torus(spin(0, 0, 0), 10, 2), 80 * math.pi**2, {"Torus": 1}),
        (Polyhedron(np.vstack([np.zeros(3), 6 * np.eye(3)])), 36, {"Plane": 4}),
        (slab(ROUNDED), 24000 - 640 * (4 - math.pi), {"Cylinder": 4, "Plane": 6}),
    ],
)
def test_each_shape_has_its_true_surfaces(tmp_path, shape, volume, faces):
    assert written(tmp_path, shape) == (pytest.approx(volume), faces)
    assert ".MILLI.,.METRE." in (tmp_path / "part.step").read_text()


@pytest.mark.parametrize(
    ("ring", "size", "rounded", "faces"),
    [
        (ROUNDED, 2, False, {"Plane": 10, "Cylinder": 4, "Cone": 4}),
        (ROUNDED, 2, True, {"Plane": 6, "Cylinder": 8, "Torus": 4}),
        (ROUNDED, 8, True, {"Plane": 6, "Cylinder": 8, "Sphere": 4}),
        (ELL, 2, False, {"Plane": 14}),
        (ELL, 2, True, {"Plane": 8, "Cylinder": 6}),
    ],
)
def test_blends_follow_their_paths(tmp_path, ring, size, rounded, faces):
    blend = EdgeBlend(ring, True, np.eye(3), 10.0, size, rounded)
    assert written(tmp_path, slab(ring), blend)[1] == faces


@pytest.mark.parametrize(
    ("base", "faces"),
    [
        (BLOCK, {"Plane": 6, "Cylinder": 1}),
        (
            Cylinder(spin(0, 0, 0, segments=96), 20, 30),
            {"Plane": 2, "Cylinder": 1, "BSplineSurface": 1},
        ),
    ],
)
def test_a_rolling_fillet_is_one_face(tmp_path, base, faces):
    chain = next(chains_of(Edges.of(evaluate([Primitive("", "", "union", base)], 2.0**-14)), 1))
    assert written(tmp_path, base, chain.fillet(3))[1] == faces


def test_a_rolled_chamfer_is_a_plane_and_a_ball_corner_a_sphere(tmp_path):
    chains = chains_of(Edges.of(evaluate([Primitive("", "", "union", BLOCK)], 2.0**-14)), 1)
    chains = [chain for chain in chains if not chain.points.any(1).all()]
    assert written(tmp_path, BLOCK, chains[0].chamfer(3, False))[1] == {"Plane": 7}
    ball = BallCorner(np.zeros(3), np.ones(3), -np.eye(3)[::-1], 3)
    faces = written(tmp_path, BLOCK, *(chain.fillet(3) for chain in chains), ball)[1]
    assert faces == {"Plane": 6, "Cylinder": 3, "Sphere": 1}


def test_a_ruled_slab_leaves_one_face(tmp_path):
    xs = np.linspace(-2, 62, 25)
    rulings = np.array([[(x, -1, 4 + math.sin(x / 15)), (x, 6, 11)] for x in xs])
    slab = RuledSlab(rulings, False, np.tile([0, -1.0, 1], (25, 2, 1)), 6)
    assert written(tmp_path, BLOCK, slab)[1] == {"Plane": 6, "BSplineSurface": 1}


def test_a_cut_that_misses_a_face_by_rounding_leaves_no_skin(tmp_path):
    pocket = Box(np.array([10, 10, 2e-5]), np.array([20, 20, 10 - 2e-5]))
    assert written(tmp_path, BLOCK, pocket) == (pytest.approx(23000), {"Plane": 10})


def test_a_kink_too_small_to_be_meant_makes_no_face(tmp_path):
    ring = Ring.straight([(0, 0), (30, 1e-3), (60, 0), (60, 40), (0, 40)])
    assert written(tmp_path, slab(ring))[1] == {"Plane": 6}


def test_a_wrong_volume_is_named_and_the_earlier_file_is_kept(tmp_path):
    path = tmp_path / "part.step"
    path.write_text("earlier")
    with pytest.raises(ThreeViewError, match="24000 mm³.*23900 mm³"):
        write_step([Operand("Base", "union", BLOCK)], 23900, path)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]


def test_a_mesh_patch_is_named(tmp_path):
    mesh = BLOCK.mesh(1.0)
    patch = Operand("Patch", "union", FreeForm(mesh.vertices, mesh.triangles, mesh.normals))
    with pytest.raises(ThreeViewError, match="Patch is a mesh patch"):
        write_step([patch], 24000, tmp_path / "part.step")


def test_without_opencascade_the_message_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, file.__name__, None)
    with pytest.raises(ThreeViewError, match="full zip"):
        write_step([Operand("Base", "union", BLOCK)], 24000, tmp_path / "part.step")


def test_a_crack_that_the_mesh_lacks_is_refused_though_it_has_no_volume(tmp_path):
    crack = Box(np.array([30, -1, 2.0]), np.array([30.02, 41, 11]))
    operands = [Operand("Base", "union", BLOCK), Operand("Crack", "difference", crack)]
    write_step(operands[:1], 24000, tmp_path / "whole.step", area=6800)
    try:
        write_step(operands, 24000, tmp_path / "part.step", area=6800)
    except ThreeViewError as error:
        assert "crack" in str(error)
    else:  # a wider tolerance has closed it
        assert len(topology.faces_of(file.read(tmp_path / "part.step"))) == 6


def test_equal_bores_that_meet_in_a_tee_have_kinked_edges(tmp_path):
    along_x = np.array([[0.0, 1, 0], [0, 0, 1], [1, 0, 0]])
    along_y = np.array([[1.0, 0, 0], [0, 0, 1], [0, 1, 0]])
    through = Cylinder(Spin(np.array([30.0, 20, 5]), along_x), 3, 62)
    branch = Cylinder(Spin(np.array([30.0, 9, 5]), along_y), 3, 22)
    volume, faces = written(tmp_path, BLOCK, through, branch)
    assert volume == pytest.approx(24000 - 9 * math.pi * 80 + 72, abs=0.1)
    assert faces == {"Plane": 6, "Cylinder": 2}


def test_a_hemisphere_keeps_its_poles_off_its_rim(tmp_path):
    along_x = np.array([[0.0, 1, 0], [0, 0, 1], [1, 0, 0]])
    dimple = Sphere(Spin(np.array([30.0, 20, 10]), along_x), 6)
    volume, faces = written(tmp_path, BLOCK, dimple)
    assert (volume, faces) == (pytest.approx(24000 - 144 * math.pi), {"Plane": 6, "Sphere": 1})


def test_a_cavity_stays_a_cavity(tmp_path):
    hollow = Box(np.array([10.0, 10, 2]), np.array([20.0, 20, 8]))
    assert written(tmp_path, BLOCK, hollow) == (pytest.approx(23400), {"Plane": 12})


def test_a_coarse_hole_is_written_round(tmp_path):
    hole = Cylinder(spin(30, 20, 5, segments=12), 10, 12)
    volume, faces = written(tmp_path, BLOCK, hole)
    assert (volume, faces) == (pytest.approx(24000 - 1000 * math.pi), {"Plane": 6, "Cylinder": 1})


def test_a_ledge_too_narrow_to_be_meant_makes_no_face(tmp_path):
    grown = Ring((ROUNDED.points - (30, 20)) * (1 + 1e-4) + (30, 20), ROUNDED.bends)
    upper = Extrusion(Outline((grown,)), np.eye(3), 10.0, 15.0)
    steps = [Primitive("", "", "union", shape) for shape in (slab(ROUNDED), upper)]
    write_step(Operand.of(steps), evaluate(steps, 2.0**-14).volume, tmp_path / "part.step")
    assert len(topology.faces_of(file.read(tmp_path / "part.step"))) == 10
