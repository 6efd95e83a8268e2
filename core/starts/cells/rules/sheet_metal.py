"""The rules for sheet metal: which lines its drawings may omit, and its constant thickness."""

from __future__ import annotations

import numpy as np
import shapely

from ....model.tolerances import APART
from ..surfaces.sheet_metal import within_sheet
from .problem import Problem


def omitted(problem: Problem) -> list[bool]:
    """For each undrawn edge, whether a drafter may have left its line out.

    All three rows of Tamura's table 1 lie within one thickness of a drawn line.
    """
    undrawn_edges, drawing = problem.cells.undrawn_edges, problem.cells.drawing
    spared = np.zeros(len(undrawn_edges), bool)
    if thickness := problem.conventions.thickness:
        reach = thickness + APART * drawing.tolerance
        views = np.array([undrawn_edge.view for undrawn_edge in undrawn_edges], int)
        points = shapely.points(np.reshape([edge.point for edge in undrawn_edges], (-1, 2)))
        for index, view in enumerate(drawing.views):
            drawn = shapely.MultiLineString([stroke.points for stroke in view.strokes])
            shapely.prepare(drawn)
            own = views == index
            spared[own] = shapely.dwithin(drawn, points[own], reach)
    return spared.tolist()


def one_thickness(problem: Problem) -> None:
    """Forbid solid cells away from the flanges and bends."""
    cells = problem.cells
    if thickness := problem.conventions.thickness:
        away = ~within_sheet(cells.drawing, thickness, cells.witnesses)
        for cell in set(cells.witness_cells[away].tolist()):
            problem.forbid(problem.solid(cell))
