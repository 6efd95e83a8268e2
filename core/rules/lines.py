"""The rules that tie the solid to the drawing's lines."""

from __future__ import annotations

import bisect
from collections.abc import Iterator

from ..cells import Blank, Cells, Event, Sight
from ..geometry.arrays import Bools
from .problem import FALSE, Problem, StrokeAt
from .sheet_metal import omitted

_DASH = 0.012  # of the grain: exporters often give a shorter stroke the wrong style
_LONG = (0.05, 0.15, 0.4)  # of the grain: a fault is graver past each


def shown_blanks(cells: Cells, solid: Bools) -> list[Blank]:
    """The blanks at which a choice of cells has a line."""
    there = {face for face in cells.faces if solid[face.behind] != solid[face.ahead]}
    return [blank for blank in cells.blanks if any(there.issuperset(p) for p in blank.pairs)]


def _unhidden(problem: Problem, sight: Sight) -> Iterator[tuple[Event, int]]:
    """Each event, with the literal that says that the line of sight touches nothing before it."""
    before = FALSE
    for event in sight.events:
        yield event, -before
        before = problem.either(before, problem.touched(event.edge))


def _explained(problem: Problem, sight: Sight) -> int:
    if sight.blurred:
        return problem.any_of([(problem.touched(e.edge),) for e in sight.events] or [()])
    return problem.any_of([(problem.line(event),) for event in sight.events])


def _gravity(problem: Problem, length: float) -> int:
    """A drafter loses a long line as easily as a short one, but a lost blend costs short ones."""
    if not problem.conventions.by_length:
        return 0
    return bisect.bisect(_LONG, length / problem.cells.drawing.grain)


def _mitre_radius(problem: Problem, blank: Blank) -> float:
    """The radius, if only two blends of one radius would meet in a blank; else 0."""
    blend = problem.cells.finder.arrangement.blend
    radii = {blend[face.surface] for a, b in blank.pairs if a != b for face in (a, b)}
    return radii.pop() if len(radii) == 1 else 0.0


def mitres_are_drawn(problem: Problem) -> None:
    """Charge each size of blend whose mitres are not drawn. Some programs leave them all out."""
    for blank in problem.cells.blanks if problem.conventions.hidden_lines else ():
        if radius := _mitre_radius(problem, blank):
            problem.forbid(problem.meeting(blank.pairs), subject=radius)


def edges_are_drawn(problem: Problem) -> None:
    """Charge each line that the solid would show and the drawing lacks."""
    if problem.conventions.hidden_lines:
        blanks = problem.cells.blanks
        for blank, spared in zip(blanks, omitted(problem), strict=True):
            if not spared and not _mitre_radius(problem, blank):
                line, gravity = (blank.view, blank.line), _gravity(problem, blank.length)
                problem.forbid(problem.meeting(blank.pairs), subject=line, gravity=gravity)
        return
    for sight in problem.cells.blank_sights:
        for event, bare in _unhidden(problem, sight):
            problem.forbid(problem.sure_line(event), bare, subject=(sight.view, sight.line))


def strokes_are_explained(problem: Problem) -> None:
    """Charge each stroke through which some line of sight meets no line."""
    views = problem.cells.drawing.views
    for sight in problem.cells.sights:
        stroke = StrokeAt(sight.view, sight.line)
        gravity = _gravity(problem, views[sight.view].strokes[sight.line].length)
        problem.forbid(-_explained(problem, sight), subject=stroke, gravity=gravity)


def styles_match(problem: Problem) -> None:
    """Charge each stroke that is solid where its line is hidden, or dashed where it is not."""
    if not problem.conventions.line_styles:
        return
    drawing = problem.cells.drawing
    for sight in problem.cells.sights:
        stroke = drawing.views[sight.view].strokes[sight.line]
        if sight.blurred or stroke.length < _DASH * drawing.grain:
            continue
        wrong: list[tuple[int, ...]]
        if stroke.hidden:
            wrong = [(problem.sure_line(event), bare) for event, bare in _unhidden(problem, sight)]
        else:
            explained = _explained(problem, sight)
            wrong = [
                (problem.touched(event.edge), -problem.line(event), bare, explained)
                for event, bare in _unhidden(problem, sight)
                if problem.touched(event.edge) != problem.line(event)
            ]
        problem.forbid(problem.any_of(wrong), subject=StrokeAt(sight.view, sight.line))
