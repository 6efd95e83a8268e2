"""A DWG gives the sheet that its DXF would, and a bad one a reason."""

import math

import ezdwg
import numpy as np
import pytest
import shapely
from saving import boxes, opened, written

from three_view.core.errors import Cancelled, ReadError
from three_view.core.model.clock import Clock
from three_view.core.read import SUFFIXES, dwg, read_sheet
from three_view.core.read.dwg.boundaries import mended
from three_view.core.settings import Settings


@pytest.fixture
def path(tmp_path):
    drawing = ezdwg.new()
    space = drawing.modelspace()
    space.add_line((10, 20), (50, 20))
    space.add_arc((0, 0), 5, 0, 90)
    space.add_ellipse((0, 50), (8, 0, 0), 0.5)
    space.add_lwpolyline([(60, 0), (70, 0), (70, 10)], closed=True)
    space.add_spline([(80 + n, n, 0) for n in range(4)])
    drawing.blocks.new("HOLE", base_point=(1, 1, 0)).add_circle((1, 1), 2)
    space.add_blockref("HOLE", (30, 40), xscale=2, yscale=2)
    space.add_text("SCALE 1:2", (0, -20), height=3)
    space.add_linear_dim((10, 10), (10, 20), (50, 20))
    space.add_hatch([[(0, 0), (9, 0), (9, 9)]], pattern="ANSI31")
    drawing.save(str(tmp_path / "a.dwg"))
    return tmp_path / "a.dwg"


def test_lines_blocks_words_and_dimensions(path):
    sheet = opened(path)
    assert boxes(sheet) == [
        (-8, 46, 8, 54),
        (0, 0, 5, 5),
        (10, 20, 50, 20),
        (26, 36, 34, 44),
        (60, 0, 70, 10),
        (80, 0, 83, 3),
    ]
    assert [label.text for label in sheet.labels] == ["SCALE 1:2"]
    assert [(each.drawn, each.stated) for each in sheet.dimensions] == [(40, 40)]
    assert len(sheet.hatches) == 1 and not sheet.notes and ".dwg" in SUFFIXES


def test_a_layout_with_viewports(tmp_path):
    drawing = ezdwg.new()
    drawing.set_paper(297, 210)
    for x, place in (0, (50, 50)), (500, (120, 50)):
        corners = [(x, 0), (x + 40, 0), (x + 40, 20), (x, 20)]
        drawing.modelspace().add_lwpolyline(corners, closed=True)
        drawing.paperspace().add_viewport(place, 30, 30, view_center=(x + 20, 10), view_height=60)
    drawing.save(str(tmp_path / "a.dwg"))
    assert boxes(opened(tmp_path / "a.dwg")) == [(40, 45, 60, 55), (110, 45, 130, 55)]


def test_old_cut_off_and_altered_files(path, tmp_path):
    with pytest.raises(ReadError, match="version AC1009.*Save it as"):
        opened(written(tmp_path, "b.dwg", b"AC1009" + bytes(99)))
    with pytest.raises(ReadError, match="damaged.*RECOVER"):
        opened(written(tmp_path, "b.dwg", path.read_bytes()[:600]))
    data = bytearray(path.read_bytes())
    line = next(h for h in ezdwg.raw.list_object_headers_with_type(str(path)) if h[4] == "LINE")
    data[line[1] + 20] ^= 1
    with pytest.raises(ReadError, match="checksum"):
        opened(written(tmp_path, "b.dwg", bytes(data)))


@pytest.mark.parametrize(
    ("program", "cause"),
    [("import os; os._exit(134)", "crashed"), ("import time; time.sleep(60)", "does not end")],
)
def test_a_decoder_that_dies_or_hangs(path, tmp_path, monkeypatch, program, cause):
    monkeypatch.setattr(dwg, "DECODER", written(tmp_path, "decoder.py", program))
    monkeypatch.setattr(dwg, "MOST_SECONDS", 0.2 if "sleep" in program else 60)
    with pytest.raises(ReadError, match=cause):
        opened(path)
    with pytest.raises(Cancelled):
        read_sheet(path, Settings(), Clock(cancelled=lambda: True))


def test_a_clockwise_arc_in_a_hatch_is_put_right():
    def ring(start, end):
        angles = np.linspace(start, end, 40)
        arc = 2 * np.c_[np.cos(angles), np.sin(angles)]
        return np.array([(5, 5), (0, 5), (0, 2), *arc, (2, 0), (5, 0), (5, 5)]).round(12)

    for given in ring(3 * math.pi / 2, 0), ring(math.pi / 2, 0):
        assert shapely.Polygon(mended(given)).area == pytest.approx(25 - math.pi, abs=0.01)
