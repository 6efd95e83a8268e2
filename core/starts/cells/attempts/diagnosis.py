"""Quick tests, on a cell model or a fit, of whether an attempt is worth the time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from ....geometry.probes import ALL_WAYS
from ....model.drawing import Drawing
from ....strokes.buckets import StrokeBuckets
from ....strokes.index import StrokeIndex
from ..decomposition import Cells
from ..rules import Breach
from ..surfaces.inferred.completion import completions
from ..surfaces.sheet_metal import sheet_thickness, within_sheet
from .fit import Fit

_PROBE_COUNT, _BALL_RADIUS = 500, 0.7  # in thicknesses; a sharp bend has room for 0.59
_LEAKED_SHARE = 0.2  # of the strokes
SLIPS = 3  # strokes that may be stray in any drawing
_STROKES_PER_SLIP = 25  # exporters draw about one of so many in the wrong style


def _firm_faults(fit: Fit, lookups: Sequence[StrokeIndex]) -> list[Breach]:
    """A fit's faults, but for those about vague strokes, chords and specks."""
    tolerances, lengths = fit.cells.drawing.tolerances, defaultdict[Hashable, float](float)
    for edge in fit.undrawn_edges if fit.faults else ():
        lengths[edge.view, edge.line] += edge.length

    def is_slight(fault: Breach) -> bool:
        if fault.stroke is None:
            return fault.rule.name == "drawn" and lengths[fault.subject] < tolerances.dash
        lookup, stroke = lookups[fault.stroke[0]], fault.stroke[1]
        chord = lookup.runs_along[stroke] < 0 and lookup.lengths[stroke] < tolerances.dash
        return bool(lookup.vague[stroke] or chord)

    return [fault for fault in fit.faults if not is_slight(fault)]


def only_slips_left(fit: Fit, lookups: Sequence[StrokeIndex]) -> bool:
    """Whether a fit's faults are no more than any exporter makes."""
    drawing = fit.cells.drawing
    firm = [fault.rule.name for fault in _firm_faults(fit, lookups)]
    stray = sum(lookups[view].lengths[stroke] for view, stroke in fit.breaching("explained"))
    return (
        set(firm) <= {"styled", "mitred"}
        and len(firm) <= max(1, drawing.stroke_count // _STROKES_PER_SLIP)
        and stray < 2 * drawing.tolerances.overshoot
    )


def completed(fit: Fit, lookups: Sequence[StrokeIndex]) -> Drawing | None:
    """The drawing with the strokes that it has evidently lost, after each view's own.

    None if they are only lines that the fit's solid has anyway, in one view.
    """
    drawing, shown = fit.cells.drawing, fit.undrawn_edges
    lost = [completions(lookup, drawing) for lookup in lookups]
    lacking = sum(map(bool, lost)) > 1  # two views may have lost a face, which no cell then has
    for index, (lookup, own) in enumerate(zip(lookups, lost, strict=True)):
        points = np.reshape([edge.point for edge in shown if edge.view == index], (-1, 2))
        buckets = StrokeBuckets(own, drawing.size[lookup.view.across], lookup.reach)
        known = {k for k in buckets.find(points)[1].tolist() if own[k].kind == "line"}
        lacking |= len(known) < len(own)
    views = (replace(v, strokes=(*v.strokes, *own)) for v, own in zip(drawing.views, lost))
    return replace(drawing, views=tuple(views)) if lacking else None


def has_leaked(cells: Cells) -> bool:
    """Whether so many strokes have no possible edge that the part has merged with the outside."""
    hopeless = {
        ray[:2]
        for ray in cells.rays
        if not ray.blurred
        and not any(
            e.grazed or (e.aligned and (e.edge.creases or e.edge.seams)) for e in ray.events
        )
    }
    return len(hopeless) > max(SLIPS, _LEAKED_SHARE * cells.drawing.stroke_count)


def on_seams(cells: Cells) -> set[tuple[int, int]]:
    """(view, stroke) of the strokes that an edge between tangent faces could explain."""
    return {s[:2] for s in cells.rays if any(e.aligned and e.edge.seams for e in s.events)}


def lies_in_sheet(cells: Cells, thickness: float) -> bool:
    """Whether nearly every stroke has a flange or a bend of this thickness behind it."""
    away = ~within_sheet(cells.drawing, thickness, cells.witnesses)
    empty = {0, *cells.witness_cells[away].tolist()}
    bare = {
        ray[:2]
        for ray in cells.rays
        if all(empty.issuperset(face[:2]) for event in ray.events for face in event.edge.faces)
    }
    return len(bare) < SLIPS


def thickness_of(fit: Fit) -> float:
    """The thickness of a fit's solid, if it has just one; else 0."""
    if fit.conventions.thickness:
        return fit.conventions.thickness
    thickness = sheet_thickness(fit.cells.drawing, fit.search.problem.settings)
    return thickness if thickness and share_in_sheet(fit, thickness) == 1 else 0.0


def is_thicker(fit: Fit, thickness: float) -> bool:
    """Whether a fit's solid has room, in many places, for a ball too large for such a sheet."""
    cells, solid = fit.cells, np.append(fit.choice.solid, False)
    points = np.random.default_rng(0).random((_PROBE_COUNT, 3)) * cells.drawing.size
    points = points[solid[cells.finder.of_points(points)]]
    probes = points[:, None] + _BALL_RADIUS * thickness * ALL_WAYS
    held = solid[cells.finder.of_points(probes.reshape(-1, 3))].reshape(-1, len(ALL_WAYS))
    return bool(held.all(1).sum() > len(points) / 20)


def share_in_sheet(fit: Fit, thickness: float) -> float:
    """How much of a fit's solid lies in flanges and bends of a thickness."""
    cells = fit.cells
    inside = cells.witnesses[fit.choice.solid[cells.witness_cells]]
    return float(within_sheet(cells.drawing, thickness, inside).mean()) if len(inside) else 0.0
