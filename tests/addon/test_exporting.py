"""File > Export > Three-View Part."""

import math
from importlib.util import find_spec

import bmesh
import bpy
import numpy as np
import pytest
import scenes
from scenes import hole, part


@pytest.fixture
def export(addon, tmp_path):
    """Exports, and gives the file's volume and its number of faces."""
    if not find_spec("OCP"):
        pytest.skip("the small zip has no OpenCASCADE")

    def exported():
        path = tmp_path / "part.step"
        assert bpy.ops.export_scene.three_view(filepath=str(path)) == {"FINISHED"}
        topology = addon.module("core.output.step.topology")
        solid = addon.module("core.output.step.file").read(path)
        return topology.volume_of(solid), len(topology.faces_of(solid))

    return exported


def plate_with(*radii):
    volume = scenes.BLOCK - 10 * math.pi * sum(radius**2 for radius in radii)
    return pytest.approx(volume, rel=1e-6), 6 + len(radii)


def test_the_file_has_the_part_as_it_stands(plate, export):
    assert export() == plate_with(5)
    part(plate).location.x, part(plate).rotation_euler.z = 0.3, 1
    first = hole(plate)
    first.three_view.dimensions["radius"].length = 0.003
    second = first.copy()
    first.users_collection[0].objects.link(second)
    second.location.x += 0.02
    second.scale = 2, 2, 3
    assert export() == plate_with(3, 6)
    first.three_view.enabled = False
    assert export() == plate_with(6)


def test_a_part_with_clips_and_a_chamfer(tmp_path, export):
    for path in (scenes.EXAMPLES / "machined.dxf", scenes.write_block(tmp_path / "b.dxf", 1.5)):
        drawing = scenes.load(path)
        assert export()[0] == pytest.approx(scenes.volume(part(drawing)), rel=3e-3)


CUTTERS = {  # the options that give each, and the volume and the faces that it takes and leaves
    "cube": ({"size": 0.004, "rotation": (0, 0, 0.5)}, 32, 5),
    "cylinder": ({"radius": 0.003, "depth": 0.04}, 90 * math.pi, 1),
    "cone": ({"radius1": 0, "radius2": 0.006, "depth": 0.012}, 18 * math.pi, 1),
    "uv_sphere": ({"radius": 0.003}, 18 * math.pi, 1),
    "torus": ({"major_radius": 0.005, "minor_radius": 0.001}, 5 * math.pi**2, 2),
}


@pytest.mark.parametrize("shape", CUTTERS)
def test_a_cutter_of_the_users_is_written_with_true_surfaces(plate, export, shape):
    options, taken, faces = CUTTERS[shape]
    part(plate).location.x = 0.1
    scenes.add_cutter(plate, shape, location=(0.145, 0.02, 0.01), **options)
    volume = scenes.BLOCK - 250 * math.pi - taken
    assert export() == (pytest.approx(volume, rel=1e-6), 7 + faces)


def test_flat_faces_from_edit_mode_are_written_and_round_ones_stay_true(addon, tmp_path, export):
    drawing = scenes.load(scenes.write_block(tmp_path / "block.dxf"))
    volume, faces = export()
    base = scenes.members(drawing, "PRIMITIVE")[0]
    with addon.module("addon.scene.meshes").edited(base.data) as mesh:
        side = min(mesh.faces, key=lambda face: face.normal.y)
        bmesh.ops.inset_individual(mesh, faces=[side], thickness=0.01, use_even_offset=True)
        bmesh.ops.inset_individual(mesh, faces=[side], depth=0.002)
    assert export() == (pytest.approx(volume + 24 * 10 * 2, rel=1e-5), faces + 5)
    bpy.ops.three_view.set_feature(feature=scenes.feature(drawing, "⌀10").id, values="diameter=8")
    assert export()[0] == pytest.approx(volume + 480 + 9 * 30 * math.pi, rel=1e-5)


def test_a_thread_names_its_faces(tmp_path, export):
    drawing = scenes.load(scenes.EXAMPLES / "housing.dxf")
    scenes.feature(drawing, "counterbore ⌀").parameters["thread"].text = "M8×1"
    export()
    text = (tmp_path / "part.step").read_text()
    assert [text.count(f"ADVANCED_FACE('{name}'") for name in ("M5", "M8x1")] == [2, 4]


@pytest.mark.parametrize("origin, centre", [("CORNER", (20, 15, 5)), ("CENTRE", (-10, -5, 0))])
def test_the_origin_can_be_chosen(addon, plate, export, tmp_path, origin, centre):
    plate.three_view.origin = origin
    assert export() == plate_with(5)
    assert hole_centre(addon, tmp_path) == pytest.approx(centre, abs=0.01)


def test_what_has_no_true_surfaces_is_named(plate, tmp_path):
    path = str(tmp_path / "part.step")
    part(plate).modifiers.new("Soft", "BEVEL")
    with pytest.raises(RuntimeError, match='modifier "Soft"'):
        bpy.ops.export_scene.three_view(filepath=path)
    part(plate).modifiers["Soft"].show_viewport = False
    hole(plate).data.vertices[5].co.x += 0.02
    with pytest.raises(RuntimeError, match="Hole.* was changed in Edit Mode"):
        bpy.ops.export_scene.three_view(filepath=path)
    assert not list(tmp_path.glob("*.step"))


@pytest.mark.parametrize("scale", [(-1, 1, 1), (2, 2, 2), (1, -1, 3), (2, 1, 1)])
def test_a_mirrored_or_scaled_part_is_written_so(addon, plate, export, tmp_path, scale):
    part(plate).scale, part(plate).rotation_euler.z = scale, 1
    volume = abs(math.prod(scale)) * (scenes.BLOCK - 250 * math.pi)
    assert export() == (pytest.approx(volume, rel=1e-3), 7)
    assert hole_centre(addon, tmp_path) == pytest.approx(np.multiply((20, 15, 5), scale), abs=0.01)


def test_a_part_that_its_parent_mirrors_is_written_so(addon, plate, export, tmp_path):
    part(plate).parent = bpy.data.objects.new("Other Hand", None)
    part(plate).parent.scale.x = -1
    assert export() == plate_with(5)
    assert hole_centre(addon, tmp_path) == pytest.approx((-20, 15, 5), abs=0.01)


def hole_centre(addon, folder):
    """Of the one curved face in the exported file."""
    solid = addon.module("core.output.step.file").read(folder / "part.step")
    faces = addon.module("core.output.step.topology").triangles_of(solid, 0.002)
    corners = next(face for face in faces if np.ptp(face, axis=(0, 1)).min() > 1).reshape(-1, 3)
    return (corners.min(0) + corners.max(0)) / 2


def test_a_change_that_keeps_a_primitives_box_and_volume_is_named(plate, tmp_path):
    vertices = hole(plate).data.vertices
    top = max(vertex.co.z for vertex in vertices)
    up, down = [vertex for vertex in vertices if vertex.co.z == top and vertex.co.x * vertex.co.y][
        :2
    ]
    up.co.xy, down.co.xy = up.co.xy * 1.01, down.co.xy * 0.99
    with pytest.raises(RuntimeError, match="was changed in Edit Mode"):
        bpy.ops.export_scene.three_view(filepath=str(tmp_path / "part.step"))
