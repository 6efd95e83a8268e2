"""The rule base: what is known about drawings and solids, apart from any solver.

Space is cut into cells, and a solid is a choice of cells. See docs/rules.md.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from ....model.clock import Clock
from ....model.conventions import Conventions
from ....settings import Settings
from ..decomposition import Cells
from . import body, lines, sheet_metal
from .problem import Breach, Problem, Rule

__all__ = ["RULES", "Breach", "Problem", "Rule", "constrain"]

_DEFAULTS = Settings()
RULES = (
    Rule(
        "drawn",
        "A sharp edge, a silhouette and a face seen edge-on are drawn in every view.",
        lines.edges_are_drawn,
        _DEFAULTS.weight_missing,
    ),
    Rule(
        "explained",
        "Behind every point of a stroke lies an edge, a silhouette or a face seen edge-on.",
        lines.strokes_are_explained,
        _DEFAULTS.weight_extra,
    ),
    Rule(
        "styled",
        "A stroke is solid where nothing hides its edge, and dashed where something does.",
        lines.styles_match,
        _DEFAULTS.weight_style,
    ),
    Rule("mitred", "The mitre of two blends is drawn.", lines.mitres_are_drawn, 1),
    Rule("not_empty", "The part is not empty.", body.something_is_solid),
    Rule(
        "one_thickness", "Sheet metal is nowhere thicker than its sheet.", sheet_metal.one_thickness
    ),
    Rule("manifold", "No more than two faces meet at an edge.", body.two_faces_at_an_edge, 5),
    Rule("one_body", "The part is one body.", body.one_body, 7),
    Rule("no_films", "No wall or gap is too thin to see.", body.no_films, 6),
    Rule(
        "unpatched", "No patch stands in for a surface that was not found.", body.necks_are_open, 4
    ),
    Rule("few_faces", "Fewer faces are simpler.", body.few_faces, 2, ranks=True),
    Rule("few_slivers", "A sliver goes with its neighbours.", body.few_slivers, 1, ranks=True),
    Rule("few_edges", "Fewer sharp edges are simpler.", body.few_edges, 1, ranks=True),
    Rule(
        "through",
        "Where no hidden lines are drawn, holes go through.",
        body.holes_go_through,
        4,
        ranks=True,
    ),
    Rule("alike", "Round features of one size are alike.", body.like_features, 3, ranks=True),
    Rule("mirrored", "Symmetry is simpler.", body.mirrored, 3, ranks=True),
    Rule(
        "shown",
        "A drawn surface is likelier than a guessed one.",
        body.shown_surfaces,
        4,
        ranks=True,
    ),
)
# Rules whose weight is a setting, unless the caller has given them another.
_WEIGHED_BY = {"drawn": "weight_missing", "explained": "weight_extra", "styled": "weight_style"}


def constrain(
    cells: Cells, conventions: Conventions, settings: Settings, rules: Iterable[Rule], clock: Clock
) -> Problem:
    """The problem that some rules state about a cell model."""
    problem = Problem(cells, conventions, settings)
    for rule in rules:
        clock.tick()
        setting = _WEIGHED_BY.get(rule.name)
        if setting and rule.weight == getattr(_DEFAULTS, setting):
            rule = replace(rule, weight=getattr(settings, setting))
        problem.apply(rule, clock)
    return problem
