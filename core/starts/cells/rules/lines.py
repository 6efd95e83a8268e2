"""The rules that tie the solid to the drawing's lines.

To charge is to add the rule's weight to the cost. A ray is a line of sight, and its events are the
possible edges that it meets. It is blurred if it passes thin cells that were merged away.
"""

from __future__ import annotations

import bisect
from collections import defaultdict
from collections.abc import Iterator

from ....geometry.arrays import Bools
from ..decomposition import Cells, Event, Ray, UndrawnEdge
from .chamfers import chamfer_partners
from .problem import FALSE, TRUE, Problem, StrokeAt
from .sheet_metal import omitted

_LENGTH_CLASSES = (0.015, 0.05, 0.15)  # of `Tolerances.grain`: a fault costs more past each


def shown_undrawn_edges(cells: Cells, solid: Bools) -> list[UndrawnEdge]:
    """The undrawn edges at which a choice of cells has a line."""
    there = {face for face in cells.faces if solid[face.behind] != solid[face.ahead]}
    return [edge for edge in cells.undrawn_edges if any(map(there.issuperset, edge.pairs))]


def _unhidden(problem: Problem, ray: Ray) -> Iterator[tuple[Event, int]]:
    """Each event, with the literal that says that the line of sight touches nothing before it."""
    before = FALSE
    for event in ray.events:
        yield event, -before
        before = problem.some((before, problem.touched(event.edge)))


def _explained(problem: Problem, ray: Ray) -> int:
    if ray.blurred:
        return problem.some([problem.touched(event.edge) for event in ray.events] or [TRUE])
    return problem.some(map(problem.line, ray.events))


def _gravity(problem: Problem, length: float) -> int:
    """A fault's `gravity`. Any line is lost as easily, but a missed blend leaves short ones."""
    if not problem.conventions.by_length:
        return 0
    return bisect.bisect(_LENGTH_CLASSES, length / problem.cells.drawing.tolerances.grain)


def _mitre_radius(problem: Problem, undrawn_edge: UndrawnEdge) -> float:
    """The radius, if only two blends of one radius would meet in an undrawn edge; else 0."""
    blend = problem.cells.finder.arrangement.blend
    radii = {blend[face.surface] for a, b in undrawn_edge.pairs if a != b for face in (a, b)}
    return radii.pop() if len(radii) == 1 else 0.0


def mitres_are_drawn(problem: Problem) -> None:
    """Charge each size of blend whose mitres are not drawn. Some programs leave them all out."""
    for undrawn_edge in problem.cells.undrawn_edges if problem.conventions.hidden_lines else ():
        if radius := _mitre_radius(problem, undrawn_edge):
            problem.forbid(problem.meeting(undrawn_edge.pairs), subject=radius)


def edges_are_drawn(problem: Problem) -> None:
    """Charge each line that the solid would show and the drawing lacks."""
    if problem.conventions.hidden_lines:
        undrawn_edges = problem.cells.undrawn_edges
        for undrawn_edge, spared in zip(undrawn_edges, omitted(problem), strict=True):
            if not spared and not _mitre_radius(problem, undrawn_edge):
                line = (undrawn_edge.view, undrawn_edge.line)
                gravity = _gravity(problem, undrawn_edge.length)
                problem.forbid(problem.meeting(undrawn_edge.pairs), subject=line, gravity=gravity)
        return
    for ray in problem.cells.undrawn_rays:
        for event, visible in _unhidden(problem, ray):
            problem.forbid(problem.sure_line(event), visible, subject=(ray.view, ray.line))


def strokes_are_explained(problem: Problem) -> None:
    """Charge each stroke through which some ray meets no line.

    A blurred ray need only touch a face, but if all are blurred, one must still meet a line. The
    border of an omitted chamfer is excused if the line of its sharp edge is there.
    """
    views, by_stroke = problem.cells.drawing.views, defaultdict[StrokeAt, list[Ray]](list)
    for ray in problem.cells.rays:
        by_stroke[StrokeAt(ray.view, ray.line)].append(ray)
    partners = chamfer_partners(problem)
    for stroke, rays in by_stroke.items():
        gravity = _gravity(problem, views[rays[0].view].strokes[rays[0].line].length)
        beside = (ray for other in partners.get(stroke, ()) for ray in by_stroke.get(other, ()))
        alone = [-_explained(problem, ray) for ray in beside if not ray.blurred]
        for ray in rays:
            problem.forbid(-_explained(problem, ray), *alone, subject=stroke, gravity=gravity)
        if all(ray.blurred for ray in rays):
            lines = [problem.line(event) for ray in rays for event in ray.events]
            problem.forbid(-problem.some(lines), *alone, subject=stroke, gravity=gravity)


def styles_match(problem: Problem) -> None:
    """Charge each stroke that is solid where its line is hidden, or dashed where it is not."""
    if not problem.conventions.line_styles:
        return
    drawing = problem.cells.drawing
    for ray in problem.cells.rays:
        stroke = drawing.views[ray.view].strokes[ray.line]
        if ray.blurred or stroke.length < drawing.tolerances.dash:
            continue
        wrong: list[tuple[int, ...]]
        if stroke.hidden:
            wrong = [(problem.sure_line(event), seen) for event, seen in _unhidden(problem, ray)]
        else:
            explained = _explained(problem, ray)
            wrong = [
                (problem.touched(event.edge), -problem.line(event), visible, explained)
                for event, visible in _unhidden(problem, ray)
                if problem.touched(event.edge) != problem.line(event)
            ]
        problem.forbid(problem.any_of(wrong), subject=StrokeAt(ray.view, ray.line))
