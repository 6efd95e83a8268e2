"""Shaded views and outlined letters on a vector PDF."""

import cv2
import numpy as np
import pypdfium2
import pytest
from pictures import Paper
from PIL import Image
from pypdfium2 import raw

from three_view.core import Settings, reconstruct
from three_view.core.model.clock import Clock
from three_view.core.read import read_sheet


class Page:
    """A PDF page in points."""

    def __init__(self):
        self.document = pypdfium2.PdfDocument.new()
        self.page = self.document.new_page(600, 450)

    def path(self, *rings, filled=False):
        path = raw.FPDFPageObj_CreateNewPath(*rings[0][0])
        for ring in rings:
            raw.FPDFPath_MoveTo(path, *ring[0])
            for point in (*ring[1:], ring[0]):
                raw.FPDFPath_LineTo(path, *point)
        raw.FPDFPageObj_SetFillColor(path, 0, 0, 0, 255)
        raw.FPDFPath_SetDrawMode(path, raw.FPDF_FILLMODE_ALTERNATE * filled, not filled)
        raw.FPDFPage_InsertObject(self.page, path)

    def box(self, x, y, width, height):
        self.path([(x, y), (x + width, y), (x + width, y + height), (x, y + height)])

    def image(self, grey, x, y):
        """At three pixels to the point."""
        image = pypdfium2.PdfImage.new(self.document)
        image.set_bitmap(pypdfium2.PdfBitmap.from_pil(Image.fromarray(grey).convert("RGB")))
        image.set_matrix(pypdfium2.PdfMatrix(grey.shape[1] / 3, 0, 0, grey.shape[0] / 3, x, y))
        self.page.insert_obj(image)

    def save(self, path):
        self.page.gen_content()
        self.document.save(path)
        return path


def washer():
    face, side = np.full((330, 330), 255, np.uint8), np.full((330, 90), 255, np.uint8)
    cv2.circle(cv2.circle(face, (165, 165), 150, 120, -1), (165, 165), 60, 255, -1)
    side[15:316, 15:75] = np.linspace(60, 200, 301)[:, None]
    return face, side


def test_shaded_views_give_their_silhouettes(tmp_path):
    page, (face, side) = Page(), washer()
    page.box(10, 10, 580, 430)
    page.image(face, 100, 150)
    page.image(side, 300, 150)
    page.image(face[::2, ::2].copy(), 500, 370)  # a logo
    found = reconstruct(page.save(tmp_path / "a.pdf"), Settings(length=100))
    assert found.solution(0).mesh.volume == pytest.approx(np.pi * (50**2 - 20**2) * 20, rel=0.03)
    assert found.status == "approximate" and "shaded" in found.message


def test_a_lone_picture_beside_the_views_is_left_alone(tmp_path):
    page = Page()
    page.box(50, 50, 200, 100)
    page.box(300, 50, 40, 100)
    page.image(washer()[0], 400, 300)
    sheet = read_sheet(page.save(tmp_path / "a.pdf"), Settings(), Clock())
    assert not sheet.traced and not sheet.doubts


def test_outlined_letters_are_read(tmp_path):
    page = Page()
    page.box(50, 150, 200, 100)
    ink = Paper(60, 10, 20).text("SCALE 2:1 25.40", 30, 5).grey()[::-1] < 128
    rings, family = cv2.findContours(ink.astype("u1"), cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    points = [(ring[:, 0] / 7 + (60, 60)).tolist() for ring in rings]
    for number in np.flatnonzero(family[0, :, 3] < 0):
        holes = np.flatnonzero(family[0, :, 3] == number)
        page.path(points[number], *(points[hole] for hole in holes), filled=True)
    sheet = read_sheet(page.save(tmp_path / "a.pdf"), Settings(), Clock())
    assert "".join(label.text for label in sheet.labels).replace(" ", "") == "SCALE2:125.40"
    assert not sheet.fills


def test_two_shaded_pictorials_in_line_are_no_views(tmp_path):
    cube = np.full((300, 300), 255, np.uint8)
    corners = [(150, 20), (260, 85), (260, 215), (150, 280), (40, 215), (40, 85)]
    cv2.fillPoly(cube, [np.array(corners)], 120)
    page = Page()
    page.box(50, 50, 200, 100)
    page.box(300, 50, 40, 100)
    page.image(cube, 100, 300)
    page.image(cube, 300, 300)
    sheet = read_sheet(page.save(tmp_path / "a.pdf"), Settings(), Clock())
    assert not sheet.traced and not sheet.shaded
