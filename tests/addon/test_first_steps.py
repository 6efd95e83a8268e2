"""The steps of docs/blender.md, from the example sheet to a STEP file."""

import math
from importlib.util import find_spec

import bpy
import pytest
import scenes


@pytest.mark.skipif(not find_spec("OCP"), reason="the small zip has no OpenCASCADE")
def test_a_newcomer_changes_a_dimension_adds_a_hole_and_exports(addon, tmp_path):
    housing = scenes.load(scenes.EXAMPLES / "housing.dxf")
    about, before = housing.three_view, scenes.volume(scenes.part(housing))
    about.active_dimension = about.dimensions.find("12")
    assert scenes.members(housing, "DIMENSION")
    about.dimensions["12"].value = 15
    assert scenes.is_open_at(scenes.part(housing), 11, 11)
    assert scenes.feature(housing, "4X").parameters["counterbore_depth"].value == pytest.approx(5)
    bpy.context.scene.cursor.location = (0.09, 0.045, 0.015)
    bpy.ops.three_view.add_hole(thread="M6")
    assert about.features[about.active_feature].name == "M6 through"
    assert "differs from the sheet" in about.message and scenes.marks(housing)
    bpy.ops.export_scene.three_view(filepath=str(path := tmp_path / "housing.step"))
    solid = addon.module("core.output.step.file").read(path)
    flange = 110 * 70 - 400 + math.pi * (100 - 25**2 - 4 * 3.3**2)
    expected = before + 3 * flange - 15 * math.pi * 2.5**2
    volume = addon.module("core.output.step.topology").volume_of(solid)
    assert volume == pytest.approx(expected, rel=0.002)
    assert "ADVANCED_FACE('M6'" in path.read_text()
