"""From a picture of a sheet to its part, at the size that it states."""

import base64
import re
import subprocess
import sys

import numpy as np
import pytest
from pictures import BRACKET_VOLUME, Paper, bracket, save, scanned
from PIL import Image

from three_view.core import Settings, reconstruct
from three_view.core.errors import MissingLibrary, ReadError
from three_view.core.model.clock import Clock
from three_view.core.read import read_sheet

SIZE = (60, 30, 25)


@pytest.fixture(scope="module")
def drawn():
    return bracket()


@pytest.fixture(scope="module")
def bare():
    return bracket(figures=())


def solved(path, **options):
    return reconstruct(path, Settings(**options))


def assert_bracket(found, within=1e-6):
    assert found.status in ("exact", "repaired")
    assert found.drawing.size == pytest.approx(SIZE, abs=within)
    assert found.solution(0).mesh.volume == pytest.approx(BRACKET_VOLUME, rel=0.015)


def speckled(grey):
    flipped = np.random.default_rng(1).random(grey.shape) < 3e-4
    return (scanned(grey, -2) > 135) ^ flipped


KINDS = {
    "screenshot.png": lambda grey: grey,
    "bilevel.tif": speckled,
    "blueprint.jpg": lambda grey: np.dstack([255 - scanned(grey)] * 3) | np.uint8([0, 0, 128]),
    "photo.jpg": lambda grey: scanned(grey, 3, slant=0.12),
    "sideways.png": np.rot90,
    "scan.pdf": scanned,
}


@pytest.mark.parametrize("name", KINDS)
def test_the_dimensions_give_the_size_to_the_digit(name, drawn, tmp_path):
    assert_bracket(solved(save(KINDS[name](drawn), tmp_path / name)))


def test_a_picture_in_an_svg(drawn, tmp_path):
    data = base64.b64encode(save(drawn, tmp_path / "a.png").read_bytes()).decode()
    image = '<image width="300" height="300" href="{}"/>'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="300" height="300">{image}</svg>'
    (tmp_path / "a.svg").write_text(svg.format(f"data:image/png;base64,{data}"))
    assert_bracket(solved(tmp_path / "a.svg"))
    (tmp_path / "a.svg").write_text(svg.format("a.png"))
    with pytest.raises(ReadError, match="only links"):
        solved(tmp_path / "a.svg")


def test_a_figure_that_disagrees_is_outvoted_and_reported(tmp_path):
    found = solved(save(bracket(("60", "80", "25")), tmp_path / "a.png"))
    assert_bracket(found, within=0.1)
    assert any('"80" was outvoted' in note for note in found.drawing.notes)


def test_a_lost_decimal_point_is_put_back_and_listed_as_an_assumption(tmp_path):
    found = solved(save(bracket(("60", "300", "25")), tmp_path / "a.png"))
    assert_bracket(found)
    [assumption] = found.solution(0).assumptions
    assert 'taken as "30.0"' in assumption.message


def test_a_decimal_point_is_no_speck(tmp_path):
    sheet = read_sheet(
        save(bracket(("6.00", "3.00", "2.50")), tmp_path / "a.png"), Settings(), Clock()
    )
    assert {label.text for label in sheet.labels} == {"6.00", "3.00", "2.50", "ANGLE BRACKET"}


@pytest.mark.parametrize("degrees", [0, 90, 30, -20])
def test_a_figure_is_read_at_any_angle_and_with_its_sign_if_it_is_square(degrees, tmp_path):
    drawn = Paper(90, 60).box(5, 5, 80, 50).text("12,5", 45, 30, turned=degrees / 90)
    along, up = (np.array([np.cos(a), np.sin(a)]) for a in np.radians([degrees, degrees + 90]))
    sign, slash = (45, 30) - 7.2 * along + 0.3 * up, along + 2.2 * up
    drawn.arc(*sign, 1.6, pen=0.3).line(sign - slash, sign + slash, pen=0.3)
    [label] = read_sheet(save(drawn.grey(), tmp_path / "a.png"), Settings(), Clock()).labels
    assert label.text == "⌀12,5" or (degrees % 90 and label.text == "12,5")
    assert np.degrees(label.angle) == pytest.approx(degrees, abs=4)


def test_a_coarse_picture_names_the_resolution_that_would_do(tmp_path):
    drawn = Paper(190, 135, 4).box(5, 5, 180, 125)
    for row in range(4):
        drawn.text("GENERAL TOLERANCES APPLY", 90, 30 + 10 * row, height=1.4)
    path = save(drawn.grey(), tmp_path / "a.png", dpi=(101.6, 101.6))
    [doubt] = read_sheet(path, Settings(), Clock()).doubts
    assert re.search(r"too coarse.* (250|300) dpi", doubt)


def test_without_dimensions_the_resolution_gives_the_size(bare, tmp_path):
    assert_bracket(solved(save(bare, tmp_path / "a.png", dpi=(203.2, 203.2))), within=0.1)


def test_without_either_the_user_is_asked_for_a_length(bare, tmp_path):
    path = save(bare, tmp_path / "a.png", dpi=(72, 72))
    found = solved(path)
    assert found.status == "approximate" and "size is unknown" in found.message
    assert_bracket(solved(path, length=60), within=0.1)


@pytest.mark.parametrize(
    "grey, cause",
    [
        (np.full((400, 400), 200, np.uint8), "no lines"),
        (np.random.default_rng(0).integers(0, 256, (400, 400), np.uint8), "not a line drawing"),
        (Paper(60, 40).text("Only words", 30, 20).grey(), "too few straight lines"),
        (np.array(Image.fromarray(Paper().box(9, 9, 50, 50).grey()).reduce(8)), "too coarse"),
    ],
)
def test_refusals_name_their_cause(grey, cause, tmp_path):
    with pytest.raises(ReadError, match=cause):
        solved(save(grey, tmp_path / "a.png"))


def test_a_picture_that_is_cut_off(drawn, tmp_path):
    path = save(drawn, tmp_path / "a.png")
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(ReadError, match="picture is damaged"):
        solved(path)


def test_a_missing_library_is_named_with_its_cure(drawn, tmp_path, monkeypatch):
    path = save(drawn, tmp_path / "a.png")
    monkeypatch.delitem(sys.modules, "three_view.core.read.raster.page", raising=False)
    monkeypatch.delitem(sys.modules, "three_view.core.read.raster.levels", raising=False)
    monkeypatch.setitem(sys.modules, "cv2", None)
    with pytest.raises(MissingLibrary, match=r"cv2.*-full.*three-view\[all\]"):
        solved(path)


def test_the_readers_load_no_large_library_unasked():
    code = (
        "import sys; from three_view.core.read import pdf, raster, svg;"
        "print({'cv2', 'onnxruntime', 'rapidocr'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
