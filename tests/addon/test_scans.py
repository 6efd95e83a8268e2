"""The example scan in Blender, with the full zip and with the small one."""

import os
import subprocess
import sys

import bpy
import numpy as np
import pytest
import scenes
from mathutils import Vector

SCAN = scenes.EXAMPLES / "scan.jpg"
SMALL = not os.environ.get("THREE_VIEW_ZIP", "-full.zip").endswith("-full.zip")
needs_libraries = pytest.mark.skipif(SMALL, reason="the small zip lacks the libraries")


def brightness(obj, point):
    """Of a picture, at a point of its view in mm."""
    image = obj.data
    size = np.array(image.size) / max(image.size) * obj.empty_display_size
    column, row = (np.array(point) / 1000 / size - obj.empty_image_offset) * image.size
    return image.pixels[4 * (int(row) * image.size[0] + int(column))]


@needs_libraries
def test_the_scan_lies_behind_its_curves_and_is_saved_with_them(tmp_path):
    scenes.load(SCAN)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    drawing = bpy.data.collections["scan"]
    assert drawing.three_view.status in ("exact", "repaired")
    assert list(scenes.part(drawing).dimensions) == pytest.approx([0.06, 0.03, 0.025], abs=1e-6)
    pictures = {obj.three_view.view: obj for obj in scenes.members(drawing, "PICTURE")}
    assert set(pictures) == {"front", "top", "right"}
    assert all(obj.data.packed_file for obj in pictures.values())
    front = pictures["front"]
    assert brightness(front, (10, 18)) > 2 * brightness(front, (50, 18))
    behind = front.location - scenes.curves(drawing, "front").location
    assert behind.normalized() == Vector((0, 1, 0))


@needs_libraries
def test_a_known_length_on_the_flat_sheet_sizes_a_picture():
    drawing = scenes.load(SCAN)
    bpy.ops.three_view.show_sheet()
    edges, picked = scenes.members(drawing, "SHEET")[0], []

    def first_of_60_mm(points):
        if not picked and len(points) == 2 and abs(np.ptp(points[:, 0]) - 60) < 1:
            picked.append(points)
            return True

    scenes.pick(edges, first_of_60_mm)
    bpy.ops.three_view.set_length(length=120)
    bpy.ops.three_view.reconstruct()
    bpy.context.view_layer.update()
    assert scenes.part(drawing).dimensions.x == pytest.approx(0.12, rel=0.02)


@needs_libraries
def test_reading_the_picture_again_replaces_it():
    drawing = scenes.load(SCAN)
    drawing.three_view.settings.length = 120
    assert bpy.ops.three_view.reconstruct() == {"FINISHED"}
    bpy.context.view_layer.update()
    assert scenes.part(drawing).dimensions.x == pytest.approx(0.12, abs=1e-4)
    assert len(bpy.data.images) == len(scenes.members(drawing, "PICTURE")) == 3


@pytest.mark.skipif(not SMALL, reason="the libraries are there")
def test_the_small_zip_says_what_a_picture_needs():
    with pytest.raises(RuntimeError, match="-full"):
        scenes.load(SCAN)


@pytest.mark.skipif("THREE_VIEW_ZIP" in os.environ, reason="the package is not installed")
def test_enabling_loads_no_picture_library():
    code = (
        "import sys, bpy, three_view; three_view.register(); three_view.unregister();"
        "print({'cv2', 'onnxruntime', 'rapidocr', 'PIL'} & set(sys.modules))"
    )
    assert "set()" in subprocess.check_output([sys.executable, "-c", code], text=True)
