"""Faults that may lie only in the reading of a sheet."""

from dataclasses import replace

import drafting
import numpy as np
import pytest
from drafting import box
from PIL import Image, ImageDraw
from sheets import sheet_of

from three_view.core.compare.lines import Edges, check
from three_view.core.compare.lines.blunt_corners import with_fillets
from three_view.core.model.clock import Clock
from three_view.core.model.conventions import Conventions
from three_view.core.model.sheet import Picture
from three_view.core.model.stroke import Stroke

BLOCK = [box((0, 0, 0), (60, 40, 20))]
STRAY = Stroke.line((25, 0), (25, 40))


def faults_with_stray(inked, likelihood, usual):
    drawing = drafting.draw(BLOCK, ("top", "front"))
    top, front = drawing.views
    image = Image.new("L", (400, 400), 255)
    for stroke in (*top.strokes, *[STRAY] * inked):
        ImageDraw.Draw(image).line([(x, 400 - y) for x, y in 4 * (stroke.points + 10)], 0, 2)
    edges = np.full((100, 100, 2), (usual, 0), np.uint8)
    edges[:, 30:40, 0] = likelihood
    picture = Picture(np.array(image), np.array([(-10.0, -10), (90, 90)]), edges)
    top = replace(top, strokes=(*top.strokes, STRAY), to_file=np.eye(2, 3))
    page = sheet_of([], picture=picture, traced=True)
    spoiled = replace(drawing, views=(top, front), pages=(page,), noise=0.2)
    return check(drafting.mesh_of(BLOCK), spoiled, Conventions(), Clock()).faults


@pytest.mark.parametrize(
    ("inked", "likelihood", "usual", "doubtful"),
    [
        (True, 240, 240, False),
        (False, 240, 240, True),
        (True, 40, 240, True),
        (True, 40, 40, False),
    ],
)
def test_a_stray_line_is_sure_only_on_ink_that_looks_like_an_edge(
    inked, likelihood, usual, doubtful
):
    (fault,) = faults_with_stray(inked, likelihood, usual)
    assert (fault.kind, fault.doubtful) == ("extra", doubtful)


@pytest.mark.parametrize(("step", "doubtful"), [(0.18, True), (2, False)])
def test_a_missing_line_is_in_doubt_only_if_a_pen_would_merge_it(step, doubtful):
    drawing = replace(drafting.draw(BLOCK, ("top", "front")), dimensioned=True)
    stepped = drafting.mesh_of([*BLOCK, -box((0, 0, 20 - step), (step, 40, 20))])
    faults = check(stepped, drawing, Conventions(), Clock()).faults
    assert {fault.doubtful for fault in faults if fault.kind == "missing"} == {doubtful}


@pytest.mark.parametrize("traced", [True, False])
def test_an_arc_that_misses_its_tangent_makes_no_edge_in_a_picture(traced):
    boss = [box((0, 0.1, 0), (40, 19.9, 10)), drafting.cylinder((40, 10, 0), drafting.Z, 10, 10)]
    page = sheet_of([], traced=traced)
    drawing = replace(drafting.draw(BLOCK, ("top", "front")), pages=(page,))
    edges = with_fillets(Edges.of(drafting.mesh_of(boss)), drawing)
    upright = np.ptp(edges.ends[..., 2], axis=1) > 9
    assert (edges.sharp & upright & (edges.ends[:, 0, 0] > 30)).any() != traced
