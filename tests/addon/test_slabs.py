"""Slabs and lofts in the scene."""

from pathlib import Path

import bpy
import pytest
import scenes
from scenes import members, part, volume

DRAWINGS = Path(__file__).parents[1] / "drawings"


@pytest.mark.parametrize(
    ("name", "label"),
    [("chamfer-round-a-sloping-top", "Ruled Face Cut"), ("tilted-oval-hole", "Pocket Loft")],
)
def test_a_ruled_face_is_named_and_stays_when_its_primitive_grows(addon, name, label):
    scenes.load(DRAWINGS / f"{name}.dxf")
    drawing = bpy.data.collections[name]
    last = members(drawing, "PRIMITIVE")[-1]
    assert drawing.three_view.status == "repaired" and last.name.startswith(label)
    before, own = volume(part(drawing)), volume(last)
    last.three_view.dimensions["depth"].length *= 1.5
    assert volume(last) > 1.001 * own
    assert volume(part(drawing)) == pytest.approx(before, rel=1e-4)
