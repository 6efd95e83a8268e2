"""Check all that a sheet says against a solid, whichever way that solid was found.

Each dimension, callout, count, symmetry sign and note about shape ends as met, broken or not
understood. What is about no shape, such as a finish or a material, is no statement.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ...geometry.mesh import Mesh
from ...model.drawing import Drawing, View
from ...model.statements import Statement
from .dimensions import checked_dimension
from .holes import checked_callout
from .inspection import Inspection
from .notes import checked_words


def statements_of(mesh: Mesh, drawing: Drawing) -> tuple[Statement, ...]:
    """The drawing's statements, each with its view, and with the state that a solid gives it."""
    part = Inspection(mesh, drawing)
    found = [replace(s, view=view.name) for view in drawing.views for s in _of_view(view, part)]
    # Both arrowheads of a dimension may have led to its words, of which one check is enough.
    known = {statement.text for statement in found if statement.state != "not understood"}
    kept = (s for s in found if s.state != "not understood" or not s.text or s.text not in known)
    return tuple({(s.kind, s.text, s.view, s.state, s.reason): s for s in kept}.values())


def _of_view(view: View, part: Inspection) -> Iterator[Statement]:
    facts = view.facts
    called = {leader.text for leader in facts.leaders}
    for dimension in facts.dimensions:
        yield checked_dimension(dimension, view, part, dimension.text in called)
    for leader in facts.leaders:
        statement = Statement("callout", leader.text, leader.tip[None])
        yield from checked_callout(statement, view, part) or checked_words(statement, view, part)
    for statement in facts.statements:
        yield from [statement] if statement.state else checked_words(statement, view, part)
