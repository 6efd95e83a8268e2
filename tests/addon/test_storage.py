"""What is stored of a drawing gives the import's solid again."""

import dataclasses
import os
import sys

import bpy
import numpy as np
import pytest
import scenes
from scenes import part, volume


def assert_same(stored, read):
    if dataclasses.is_dataclass(read):
        assert type(stored) is type(read)
        for name in {field.name for field in dataclasses.fields(read)} - {"sheet", "pages"}:
            assert_same(getattr(stored, name), getattr(read, name))
    elif isinstance(read, tuple):
        assert type(stored) is type(read)
        for pair in zip(stored, read, strict=True):
            assert_same(*pair)
    else:
        np.testing.assert_equal(stored, read)


@pytest.mark.parametrize("name", ["housing.dxf", "faulty.dxf"])
def test_every_field_of_every_reading_is_stored(addon, name):
    storage = addon.module("addon.storage")
    found = addon.module("core").reconstruct(scenes.EXAMPLES / name)
    source = storage.Source(found.drawing, found.settings, found.readings)
    assert_same(storage.decode(storage.encode(source)), source)


@pytest.mark.parametrize("settings", [{}, {"tolerance": 0.05, "length": 91.2345}])
def test_a_reopened_file_gives_the_same_solid_without_its_drawing(addon, tmp_path, settings):
    path, saved = scenes.write_flange(tmp_path / "flange.dxf"), str(tmp_path / "saved.blend")

    def state():
        drawing = bpy.data.collections["flange"]
        return drawing.three_view.message, volume(part(drawing))

    scenes.load(path, **settings)
    before = state()
    bpy.ops.wm.save_as_mainfile(filepath=saved)
    path.unlink()
    addon.module("addon.child").stop()
    bpy.ops.wm.open_mainfile(filepath=saved)
    bpy.ops.three_view.reconstruct()
    assert state() == before


def test_sheets_with_the_same_lines_keep_their_own_notes(tmp_path):
    import ezdxf

    drawings = {}
    for thickness in (3, 5):
        document = ezdxf.readfile(scenes.write_plate(tmp_path / "plate.dxf", views=["top"]))
        space = document.modelspace()
        space.add_linear_dim(
            base=(0, 20), p1=(0, 30), p2=(60, 30), override={"dimlfac": 1}
        ).render()
        space.add_text(f"THICKNESS {thickness} mm", height=3).set_placement((0, 5))
        document.save()
        drawings[thickness] = scenes.load(tmp_path / "plate.dxf")
    for thickness, drawing in drawings.items():
        bpy.ops.three_view.reconstruct(drawing=drawing.name)
        assert part(drawing).dimensions.z == pytest.approx(thickness / 1000, abs=1e-7)


def test_a_lower_tolerance_parts_what_a_higher_one_has_joined(addon, plate_file):
    drawing = scenes.load(plate_file, tolerance=0.3)
    drawing.three_view.settings.tolerance = 0
    bpy.ops.three_view.reconstruct()
    assert addon.module("addon.storage").decode(drawing.three_view.source).drawing.noise == 0


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have no such names")
def test_a_name_that_is_not_utf_8_is_found_again(tmp_path):
    drawing = scenes.load(scenes.write_plate(tmp_path / os.fsdecode(b"caf\xe9.dxf")))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "saved.blend"))
    assert (drawing.name, bpy.ops.three_view.reload()) == ("caf?", {"FINISHED"})
