"""A fillet between two free faces, in the scene."""

from pathlib import Path

import bpy
import pytest
import scenes
from scenes import members, part, volume

DRAWING = Path(__file__).parents[1] / "drawings" / "fillet-round-a-slanted-cut.dxf"


def test_a_rolled_fillet_is_one_primitive_whose_radius_can_be_changed(addon):
    scenes.load(DRAWING)
    drawing = bpy.data.collections[DRAWING.stem]
    *others, fillet = members(drawing, "PRIMITIVE")
    assert (drawing.three_view.status, len(others), fillet.name) == ("repaired", 3, "R1.2 Fillet")
    before = volume(part(drawing))
    fillet.three_view.dimensions["radius"].length = 0.003
    assert fillet.name == "R3 Fillet"
    assert 1 - volume(part(drawing)) / before == pytest.approx(0.009, abs=0.003)
