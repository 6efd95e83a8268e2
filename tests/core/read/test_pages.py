"""Files of several pages."""

import numpy as np
import pytest
from PIL import Image
from saving import written
from sheets import add_strokes, new_dxf, pdf_bytes, pdf_commands, rectangle, saved

from three_view.core import read
from three_view.core.errors import ReadError
from three_view.core.model.clock import Clock
from three_view.core.settings import Settings


def page(path, number):
    return read.read_page(path, Settings(page=number), Clock())


def add_sheet(space, left, title):
    views = [*rectangle(left + 20, 30, left + 80, 60), *rectangle(left + 20, 70, left + 80, 80)]
    add_strokes(space, [*rectangle(left, 0, left + 150, 100), *views])
    for row, words in enumerate((title, "Steel", "Scale 1:1")):
        space.add_text(words, height=3).set_placement((left + 110, 5 + 5 * row))


def test_the_limit_of_size_is_that_of_a_page(tmp_path, monkeypatch):
    content = pdf_commands(rectangle(0, 0, 80, 50))
    path = written(tmp_path, "package.pdf", pdf_bytes(*[content] * 9, b""))
    monkeypatch.setattr(read, "MOST_BYTES", path.stat().st_size // 5)
    assert read.count_pages(path, Clock()) == 10
    assert [len(page(path, number).strokes) for number in (9, 10)] == [4, 0]


def test_the_pages_of_a_tiff_are_counted(tmp_path):
    blank = Image.fromarray(np.full((20, 20), 255, np.uint8))
    blank.save(tmp_path / "scans.tif", save_all=True, append_images=[blank, blank])
    assert read.count_pages(tmp_path / "scans.tif", Clock()) == 3
    assert read.count_pages(written(tmp_path, "cut.pdf", b"%PDF-1.4"), Clock()) == 1


@pytest.mark.parametrize("in_layouts", [True, False])
def test_layouts_and_bordered_sheets_are_pages(tmp_path, in_layouts):
    document, titles = new_dxf(), ["Base", "Lever", "Cover"]
    for number, title in enumerate(titles):
        space = document.layouts.new(title) if in_layouts else document.modelspace()
        add_sheet(space, 200 * number, title)
    path = saved(document, tmp_path)
    sheets = [page(path, number) for number in (1, 2, 3)]
    found = [(sheet.labels[0].text, len(sheet.strokes), sheet.pages) for sheet in sheets]
    assert found == [(title, 12, 3) for title in titles]
    with pytest.raises(ReadError, match="no page 4"):
        page(path, 4)


def test_layouts_that_each_show_one_plate_of_the_model_are_pages(tmp_path):
    document = new_dxf()
    for number, width in enumerate((60, 70)):
        left = 200 * number
        add_strokes(document.modelspace(), rectangle(left, 0, left + width, 40))
        layout = document.layouts.new(f"Plate {width}")
        layout.add_viewport((100, 100), (120, 80), (left + 35, 20), 80)
        layout.add_text("t=3", height=3).set_placement((100, 40))
    sheets = [page(saved(document, tmp_path), number) for number in (1, 2)]
    assert [max(stroke.length for stroke in each.strokes) for each in sheets] == [60, 70]
