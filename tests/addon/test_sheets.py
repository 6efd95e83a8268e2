"""Sheets that were drawn for a person: sections, assumptions and chamfers."""

import math

import bpy
import pytest
import scenes
from scenes import curves, is_open_at, members, part, volume

ops = bpy.ops.three_view
FLANGE = pytest.approx(60 * 40 * 20 - math.pi * (25 * 14 + 100 * 6), rel=1e-3)


@pytest.fixture
def flange(tmp_path):
    return scenes.load(scenes.write_flange(tmp_path / "flange.dxf"))


def test_a_section_stands_on_its_cutting_plane(flange):
    assert volume(part(flange)) == FLANGE
    section = curves(flange, "front")
    assert section.name == "Front Section"
    assert section.location.y == pytest.approx(0.015)


def test_a_section_is_solved_again_without_its_file_and_after_an_edit(addon, flange, tmp_path):
    (tmp_path / "flange.dxf").unlink()
    addon.module("addon.child").stop()
    ops.reconstruct()
    assert volume(part(flange)) == FLANGE
    top = curves(flange, "top")
    top.data.splines.remove(next(each for each in top.data.splines if each.type == "POLY"))
    scenes.add_polyline(top, (0, 0), (60, 0), (60, 40), (0, 40), cyclic=True)
    ops.reconstruct()
    assert volume(part(flange)) == FLANGE
    assert flange.three_view.status in ("exact", "repaired")


def test_one_click_takes_an_assumptions_alternative(tmp_path):
    block = scenes.load(scenes.write_block(tmp_path / "block.dxf"))
    assert is_open_at(part(block), 20, 15)
    (number,) = (
        n for n, a in enumerate(block.three_view.assumptions, 1) if "Deep" in a.alternative
    )
    ops.take_alternative(number=number)
    assert not is_open_at(part(block), 20, 15)
    assert block.three_view.settings.blind_holes.startswith("10x")
    with pytest.raises(RuntimeError, match="no alternative"):
        ops.take_alternative(number=9)


def test_an_edge_chamfers_width_can_be_edited(tmp_path):
    block = scenes.load(scenes.write_block(tmp_path / "block.dxf", chamfer=1.5))
    before = volume(part(block))
    (chamfer,) = (obj for obj in members(block, "PRIMITIVE") if "Chamfer" in obj.name)
    chamfer.three_view.dimensions["width"].length = 0.003
    taken = [w**2 / 2 * (136 + math.tau * (8 - w / 3)) for w in (1.5, 3)]
    assert before - volume(part(block)) == pytest.approx(taken[1] - taken[0], rel=0.01)
