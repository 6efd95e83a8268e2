import cv2
import numpy as np
import pytest
from pictures import BRACKET_VOLUME, Paper, save

from three_view.core import Settings, reconstruct
from three_view.core.evidence.roles import annotate
from three_view.core.model.clock import Clock
from three_view.core.read import read_sheet


def printed(*layers, paper=(255, 255, 255)):
    """Grey pictures, each in an ink of its own colour, on one paper."""
    found = np.array(paper, float)
    for grey, colour in layers:
        found = found * (1 - (1 - grey[..., None] / 255) * (1 - np.array(colour) / 255))
    return found.round().astype(np.uint8)


def bracket_in_colours(paper):
    """All its lines have one pen. A coloured line runs from edge to edge, like an edge."""
    edges, notes = Paper(190, 135), Paper(190, 135)
    edges.line((30, 35), (90, 35), (90, 43), (40, 43), (40, 60), (30, 60), (30, 35), pen=0.25)
    edges.box(30, 80, 60, 30, pen=0.25).line((40, 80), (40, 110), pen=0.25).arc(70, 95, 6, pen=0.25)
    edges.hidden((64, 35), (64, 43)).hidden((76, 35), (76, 43))
    notes.dimension((30, 35), (90, 35), 12, "60").dimension((30, 80), (30, 110), -9, "30")
    notes.dimension((30, 35), (30, 60), -9, "25").line((52, 80), (52, 110), pen=0.25)
    mark = np.full_like(edges.grey(), 255)
    cv2.putText(mark, "DRAFT", (150, 620), cv2.FONT_HERSHEY_SIMPLEX, 9, 0, 45)
    layers = (edges.grey(), (0, 0, 0)), (notes.grey(), (0, 60, 230)), (mark, (255, 232, 232))
    return printed(*layers, paper=paper)


@pytest.mark.parametrize(
    ("paper", "suffix"), [((255, 255, 255), "png"), ((250, 240, 205), "jpg"), ((255,) * 3, "pdf")]
)
def test_coloured_lines_and_a_watermark_are_no_edges_on_any_paper(paper, suffix, tmp_path):
    path = save(bracket_in_colours(paper), tmp_path / f"bracket.{suffix}", quality=90)
    first = reconstruct(path).solution(0)
    assert first.mesh.volume == pytest.approx(BRACKET_VOLUME, rel=0.01)
    assert not first.faults


def test_edges_that_have_the_colour_of_the_dimensions_stay_edges(tmp_path):
    paper = Paper().box(30, 30, 60, 30).dimension((30, 30), (90, 30), 12, "60")
    path = save(printed((paper.grey(), (0, 60, 230))), tmp_path / "blue.png")
    sheet = annotate(read_sheet(path, Settings(), Clock()), Clock(), False).sheet
    assert sum(stroke.length for stroke in sheet.strokes) == pytest.approx(8 * 180, rel=0.01)
