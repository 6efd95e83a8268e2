"""Parts whose surfaces miss each other, or the axes, by a hair."""

from dataclasses import replace

import numpy as np
from drafting import Y, box, cone, cylinder, draw, mesh_of, same_solid, write_dxf

from three_view.core import reconstruct
from three_view.core.model.stroke import Stroke


def test_two_holes_a_hair_out_of_line_are_both_drilled():
    part = [box((0, 0, 0), (160, 50, 4))]
    for y, way, z in ((0, 1, 2.0), (50, -1, 1.983)):
        part += [
            -cylinder((37, y, z), Y, 1.25, 5 * way),
            -cone((37, y + 5 * way, z), Y, 1.25, 0.75 * way),
        ]
    found = reconstruct(draw(part)).solution(0)
    assert found.status == "exact" and abs(found.mesh.volume - mesh_of(part).volume) < 1


def test_a_model_that_is_a_hair_askew_is_read_as_square(tmp_path):
    part = [box((0, 0, 0), (30, 100, 80)), -box((0, 20, 10), (12, 100, 70))]
    part.append(-cylinder((21, 0, 40), Y, 4, 100))
    drawing = draw(part)
    front = next(view for view in drawing.views if view.name == "front")
    lean = np.array([[1, 0], [8e-5, 1]])
    strokes = (
        Stroke.line(*(s.points @ lean), s.hidden) if s.kind == "line" and s.length > 75 else s
        for s in front.strokes
    )
    views = [replace(v, strokes=tuple(strokes)) if v is front else v for v in drawing.views]
    result = reconstruct(write_dxf(replace(drawing, views=tuple(views)), tmp_path / "askew.dxf"))
    assert result.drawing.tolerance >= 80 * 8e-5 - 1e-6
    assert result.status == "exact" and same_solid(result.solution(0).mesh, mesh_of(part))
