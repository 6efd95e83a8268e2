"""Quick signs, read off a cell model, of whether solving it is worth the time."""

from __future__ import annotations

from ..cells import Cells
from ..sheet_metal import within_sheet

_LEAKED = 0.2  # of the strokes
_SLIPS = 3  # strokes that may be stray in any drawing


def has_leaked(cells: Cells) -> bool:
    """Whether so many strokes are beyond explaining that the part has merged with the outside."""
    hopeless = {
        sight[:2]
        for sight in cells.sights
        if not sight.blurred
        and not any(
            e.grazed or (e.aligned and (e.edge.creases or e.edge.seams)) for e in sight.events
        )
    }
    strokes = sum(len(view.strokes) for view in cells.drawing.views)
    return len(hopeless) > max(_SLIPS, _LEAKED * strokes)


def on_seams(cells: Cells) -> set[tuple[int, int]]:
    """(view, stroke) of the strokes that an edge between tangent faces could explain."""
    return {s[:2] for s in cells.sights if any(e.aligned and e.edge.seams for e in s.events)}


def lies_in_sheet(cells: Cells, thickness: float) -> bool:
    """Whether nearly every stroke has a flange or a bend of this thickness behind it."""
    away = ~within_sheet(cells.drawing, thickness, cells.witnesses)
    empty = {0, *cells.witness_cells[away].tolist()}
    bare = {
        sight[:2]
        for sight in cells.sights
        if all(empty.issuperset(face[:2]) for event in sight.events for face in event.edge.faces)
    }
    return len(bare) < _SLIPS
