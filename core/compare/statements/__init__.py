"""Check all that a sheet says against a solid, whichever way that solid was found.

Each dimension, callout, count, symmetry sign and note about shape ends as met, broken or not
understood. What is about no shape, such as a finish or a material, is no statement.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...dimensions import Figure
from ...geometry.mesh import Mesh
from ...model.drawing import Drawing, View
from ...model.statements import Statement
from ...notation.tokens import tokens_of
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


def restated(
    statements: Sequence[Statement], figures: Sequence[Figure], mesh: Mesh, drawing: Drawing
) -> tuple[Statement, ...]:
    """The statements of a solid as it is drawn, once some figures have overruled their lines.

    Each is checked as if it gave the drawn size, since a callout may be broken in other ways too.
    """
    texts: dict[str, str] = {}  # as it is checked -> as it is written
    views = []
    for view in drawing.views:
        leaders = list(view.facts.leaders)
        for figure in (each for each in figures if each.view == view.name):
            assert figure.ends is not None
            own = [k for k, each in enumerate(view.facts.leaders) if each.text == figure.text]
            middle = figure.ends.mean(0)[view.across]
            for k in sorted(own, key=lambda k: math.dist(leaders[k].tip, middle))[:1]:
                text = _as_drawn(leaders[k].text, figure, drawing.figure_unit)
                leaders[k], texts[text] = replace(leaders[k], text=text), figure.text
        views.append(replace(view, facts=replace(view.facts, leaders=tuple(leaders))))
    if texts:
        again = statements_of(mesh, replace(drawing, views=tuple(views)))
        hatching = (each for each in statements if each.kind == "hatching")
        statements = [*hatching, *(replace(s, text=texts.get(s.text, s.text)) for s in again)]
    left = Counter((each.text, each.view) for each in figures)
    found = []
    for each in statements:
        settled = (each.kind, each.state) == ("dimension", "broken") and left[each.text, each.view]
        left[each.text, each.view] -= bool(settled)
        found.append(replace(each, state="met", reason="") if settled else each)
    return tuple(found)


def _as_drawn(text: str, figure: Figure, unit: float) -> str:
    """A callout in which one figure has its drawn value. A depth follows an equal diameter."""
    tokens = (each for each in tokens_of(text) if each.kind == "figure")
    for token in tokens:
        if math.isclose(token.value * token.millimetres(unit), figure.written * unit):
            pattern = re.escape(token.text).replace(r"\.", "[.,]")
            for found in list(re.finditer(rf"(?<![\d.]){pattern}(?![\d.xX×])", text))[
                :: -1 if figure.kind == "depth" else 1
            ]:
                return f"{text[: found.start()]}{figure.drawn:.4f}{text[found.end() :]}"
    return text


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
