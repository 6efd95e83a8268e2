"""A setting takes effect, or the message says why not."""

from pathlib import Path

import ezdxf
import numpy as np
import pytest

from three_view.core import Settings, reconstruct

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def sheet(path, *rectangles, dimensioned=False):
    document = ezdxf.new("R2010", units=4)
    space = document.modelspace()
    for x, y, width, height in rectangles:
        corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
        space.add_lwpolyline(corners, close=True)
    if dimensioned:
        space.add_circle((20, 45), 3)
        space.add_linear_dim(base=(0, -10), p1=(0, 0), p2=(60, 0)).render()
        space.add_linear_dim(base=(-10, 30), p1=(0, 30), p2=(0, 70), angle=90).render()
    document.saveas(path)
    return path


@pytest.fixture
def block(tmp_path):
    """60 x 40 x 10 mm, with a hole of ⌀6 whose depth nothing gives."""
    views = (0, 0, 60, 10), (0, 30, 60, 40), (80, 0, 40, 10)
    return sheet(tmp_path / "block.dxf", *views, dimensioned=True)


@pytest.mark.parametrize(
    ("settings", "label"),
    [
        ({"thickness": 7}, "Thickness"),
        ({"thickness": 10, "sheet_metal": False}, "Thickness"),
        ({"blind_holes": "9x4"}, "Blind Holes"),
        ({"scale": 3, "length": 60}, "Scale"),
        ({"unit": "in", "length": 60}, "Unit"),
        ({"angle": "first", "views": "top,front,right"}, "Projection"),
        ({"page": 2}, "Page"),
        ({"weight_extra": 9}, "Extra Line"),
    ],
)
def test_a_setting_without_effect_is_named(block, settings, label):
    assert f"The {label} setting had no effect" in reconstruct(block, Settings(**settings)).message


@pytest.mark.parametrize(
    "settings",
    [
        {"thickness": 10, "angle": "third", "unit": "mm", "scale": 1},
        {"blind_holes": "6x4", "views": "top,front,right"},
        {"length": 120, "tolerance": 0.1},
    ],
)
def test_settings_that_take_effect_are_not(block, settings):
    assert " setting " not in reconstruct(block, Settings(**settings)).message


def test_the_thickness_of_bent_sheet_metal_is_recognised():
    path = EXAMPLES / "sheet-metal.dxf"
    assert (
        " setting "
        not in reconstruct(path, Settings(thickness=reconstruct(path).thickness)).message
    )


def test_the_report_says_it_also_where_several_solids_fit():
    report = reconstruct(EXAMPLES / "ambiguous.dxf", Settings(thickness=1)).report()
    assert report["solutions"] > 1 and "Thickness setting had no effect" in report["message"]


def test_the_length_holds_under_a_tolerance_too_wide_for_it():
    found = reconstruct(EXAMPLES / "machined.dxf", Settings(length=8, tolerance=1, effort=1))
    size = np.ptp(found.solution(0).mesh.vertices, axis=0)
    assert (size[0], size) == (pytest.approx(8, rel=1e-5), pytest.approx([8, 6.1, 5.4], abs=0.1))
    assert "Tolerance setting was lowered" in found.message


def test_the_length_is_the_parts_where_each_view_has_a_file(tmp_path):
    views = {"front": (60, 10), "top": (60, 40), "right": (40, 10)}
    files = [sheet(tmp_path / f"{name}.dxf", (0, 0, *size)) for name, size in views.items()]
    assert reconstruct(files, Settings(length=120)).drawing.size == pytest.approx([120, 80, 20])
