"""The rules that tie the solid to the drawing's lines."""

from __future__ import annotations

from collections.abc import Iterator

from ..cells import Blank, Face, Sight
from .problem import FALSE, Problem, StrokeAt
from .sheet_metal import omitted


def _shows(problem: Problem, blank: Blank) -> int:
    if isinstance(blank.what, Face):
        return problem.present(blank.what)
    return problem.meeting(blank.what.corners)


def _first_touches(problem: Problem, sight: Sight, seams: bool) -> Iterator[tuple[int, int]]:
    """For each event: that it shows as a line, and that it is the first thing touched."""
    before = FALSE
    for event in sight.events:
        touched = problem.touched(event.edge)
        yield problem.line(event, seams), problem.any_of([(touched, -before)])
        before = problem.any_of([(before,), (touched,)])


def edges_are_drawn(problem: Problem) -> None:
    """Charge each line that the solid would show and the drawing lacks."""
    if problem.conventions.hidden_lines:
        blanks = problem.cells.blanks
        for blank, spared in zip(blanks, omitted(problem), strict=True):
            if not spared:
                problem.forbid(_shows(problem, blank), subject=(blank.view, blank.line))
        return
    for sight in problem.cells.blank_sights:
        for line, first in _first_touches(problem, sight, seams=False):
            problem.forbid(line, first, subject=(sight.view, sight.line))


def strokes_are_explained(problem: Problem) -> None:
    """Charge each stroke through which some line of sight meets no line."""
    seams = problem.conventions.tangent_edges
    for sight in problem.cells.sights:
        lines = problem.any_of([(problem.line(event, seams),) for event in sight.events])
        problem.forbid(-lines, subject=StrokeAt(sight.view, sight.line))


def styles_match(problem: Problem) -> None:
    """Charge each stroke that is solid where its line is hidden, or dashed where it is not."""
    if not problem.conventions.line_styles:
        return
    seams = problem.conventions.tangent_edges
    for sight in problem.cells.sights:
        subject = StrokeAt(sight.view, sight.line)
        if problem.cells.drawing.views[sight.view].strokes[sight.line].hidden:
            visible = problem.any_of(_first_touches(problem, sight, seams=False))
            problem.forbid(visible, subject=subject)
        else:
            visible = problem.any_of(_first_touches(problem, sight, seams))
            lines = problem.any_of([(problem.line(event, seams),) for event in sight.events])
            problem.forbid(lines, -visible, subject=subject)
