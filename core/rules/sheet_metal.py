"""The rules for sheet metal: what its drawings leave out, and what makes up for that."""

from __future__ import annotations

import numpy as np
import shapely

from ..sheet_metal import within_sheet
from .problem import Problem


def omitted(problem: Problem) -> list[bool]:
    """For each blank, whether a drafter may have left its line out.

    All three rows of Tamura's table 1 lie within one thickness of a drawn line.
    """
    blanks, drawing = problem.cells.blanks, problem.cells.drawing
    spared = np.zeros(len(blanks), bool)
    if thickness := problem.conventions.thickness:
        views = np.array([blank.view for blank in blanks], int)
        points = shapely.points(np.reshape([blank.point for blank in blanks], (-1, 2)))
        for index, view in enumerate(drawing.views):
            ink = shapely.MultiLineString([stroke.points for stroke in view.strokes])
            shapely.prepare(ink)
            own = views == index
            spared[own] = shapely.dwithin(ink, points[own], thickness + 3 * drawing.tolerance)
    return spared.tolist()


def one_thickness(problem: Problem) -> None:
    """Forbid solid cells away from the flanges and bends."""
    cells = problem.cells
    if thickness := problem.conventions.thickness:
        away = ~within_sheet(cells.drawing, thickness, cells.witnesses)
        for cell in set(cells.witness_cells[away].tolist()):
            problem.forbid(problem.solid(cell))
