"""What is done when Blender's Booleans do not give the solid that was found."""

import bpy
import numpy as np
import pytest
from scenes import EXAMPLES, hole, members, part, volume


def corners(drawing):
    return np.array([vertex.co for vertex in hole(drawing).data.vertices])


def test_other_roundings_are_tried_and_keep_flush_faces_flush(addon, plate, monkeypatch):
    meshes, before, plain = addon.module("addon.scene.meshes"), volume(part(plate)), corners(plate)
    agrees, verdicts = meshes.agrees, []

    def agrees_at_the_third_try(solid, expected):
        verdicts.append(agrees(solid, expected))
        return len(verdicts) > 2 and verdicts[-1]

    monkeypatch.setattr(meshes, "agrees", agrees_at_the_third_try)
    bpy.ops.three_view.reconstruct()
    assert verdicts == [True] * 3 and plate.three_view.status == "exact"
    assert 0 < np.abs(corners(plate) - plain).max() < 1e-6
    assert volume(part(plate)) == pytest.approx(before, rel=1e-5)
    assert hole(plate).three_view.dimensions["radius"].length == pytest.approx(0.005)


def test_a_part_that_never_agrees_is_kept_and_called_approximate(addon, plate, monkeypatch):
    before, count = volume(part(plate)), len(members(plate, "PRIMITIVE"))
    monkeypatch.setattr(addon.module("addon.scene.meshes"), "agrees", lambda *_: False)
    bpy.ops.three_view.reconstruct()
    assert plate.three_view.status == "approximate" and "skin" in plate.three_view.message
    assert len(members(plate, "PRIMITIVE")) == count
    assert volume(part(plate)) == pytest.approx(before, rel=1e-5)


@pytest.mark.parametrize(("flawed", "status"), [(0, "approximate"), (1, "exact")])
def test_the_commands_status_is_that_of_the_first_solid(
    addon, tmp_path, monkeypatch, flawed, status
):
    stack, verdicts = addon.module("addon.scene.stack"), iter([flawed != 0, flawed != 1])
    build = stack.build
    monkeypatch.setattr(stack, "build", lambda *given: (build(*given)[0], next(verdicts)))
    flags = [str(EXAMPLES / "ambiguous.dxf"), "--out", str(tmp_path), "--solutions", "2"]
    (job,) = addon.module("addon.command.arguments").parse(flags).jobs
    report = addon.module("addon.command.results").produce(job, lambda _: None)
    assert report["status"] == status
    said = report["notes"][0] if flawed else report["message"]
    assert said.startswith("ambiguous" + report["files"][flawed])


def test_a_needle_that_only_blender_leaves_is_a_disagreement(addon):
    meshes, shapes = addon.module("addon.scene.meshes"), addon.module("core.part.shapes")
    block = shapes.Primitive("", "", "union", shapes.Box(np.zeros(3), np.full(3, 40.0)))
    cube = shapes.evaluate([block], shapes.snap_grid(100.0))
    faces = np.array([(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)]) + len(cube.vertices)

    def with_needle(way):
        needle = (20, 20, 40) + np.array([(0, 0, 0), (1e-5, 0, 0), (0, 1e-5, 0), way])
        return type(cube)(np.vstack([cube.vertices, needle]), np.vstack([cube.triangles, faces]))

    assert meshes.agrees(with_needle((3, 0, 1e-5)), cube)
    assert not meshes.agrees(with_needle((0, 0, 3)), cube)
