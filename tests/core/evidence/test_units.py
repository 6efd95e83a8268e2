"""The unit is weighed from the header, the dimensions, the notes and the lettering."""

import numpy as np
import pytest
from sheets import add_strokes, assert_same, laid_out, new_dxf, read, saved

from three_view.core.strokes.maps import moved

NONE, INCH, MM, METRE = 0, 1, 4, 6
IN_MM, IN_INCHES = "ALL DIMENSIONS IN MM", "DIMENSIONS ARE IN INCHES"


@pytest.mark.parametrize(
    ("header", "unit", "figure", "note", "told"),
    [
        (INCH, 1, "60", IN_MM, "though the file's header says in"),
        (INCH, 1, "", IN_MM, "though the file's header says in"),
        (METRE, 1, "", "", "though the file's header says m"),
        (NONE, 25.4, '2.3622"', "", "is in (from the dimensions)"),
        (MM, 25.4, '2.3622"', "", "though the file's header says mm"),
        (NONE, 25.4, "", IN_INCHES, "is in (from a note"),
        (MM, 1, "60", IN_INCHES, "though a note says in"),
        (INCH, 25.4, "60 mm", IN_MM, "is in (from the file)"),
        (METRE, 1000, "60", IN_MM, "is m (from the file)"),
    ],
)
def test_the_evidence_is_weighed_and_a_conflict_told(tmp_path, header, unit, figure, note, told):
    document = new_dxf(units=header)
    space = document.modelspace()
    add_strokes(space, [moved(stroke, np.eye(2, 3) / unit) for stroke in laid_out()])
    if figure:
        space.add_linear_dim((0, -9 / unit), (0, 0), (60 / unit, 0), text=figure).render()
    space.add_text(note, height=3 / unit).set_placement((0, -30 / unit))
    drawing = read(saved(document, tmp_path))
    assert_same(drawing)
    assert told in " ".join(drawing.notes)


def test_viewports_give_the_scale(tmp_path):
    document = new_dxf()
    add_strokes(document.modelspace(), laid_out())
    document.paperspace().add_viewport((15, 25), (35, 55), (30, 50), 110)
    document.paperspace().add_viewport((52.5, 10), (25, 25), (105, 20), 50)
    drawing = read(saved(document, tmp_path))
    assert_same(drawing)
    assert drawing.scale == 0.5
