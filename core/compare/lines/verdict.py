"""Compare each view's strokes with the solid's projection, both ways."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...geometry.arrays import Bools, Floats, max_of
from ...geometry.mesh import Mesh
from ...model.clock import Clock
from ...model.conventions import Conventions
from ...model.drawing import Drawing, View
from ...model.stroke import Stroke
from .blunt_corners import marks_blunt_corner, with_fillets
from .contact import PARALLEL, Contact
from .doubts import is_doubtful
from .edges import FLAT, Edges
from .faults import Fault, Part, Verdict, agreement_of
from .omissions import convention_for, is_inked, is_thread_chamfer
from .projection import Projection, project
from .segments import Segments
from .spans import Spans, lengths_of
from .stray import part_of, whole_parts
from .undrawn import whole_lines

_MOST_FAULTS_TO_EXCUSE = 50  # with more, excusing one or two changes nothing


def check(
    mesh: Mesh,
    drawing: Drawing,
    conventions: Conventions,
    clock: Clock,
    cuts: Mapping[str, Mesh] | None = None,
) -> Verdict:
    """Every line in which the drawing differs from the mesh's own views.

    A line is at fault if some point of it is out of reach of every counterpart. `cuts` has the
    sectioned mesh for each section, by the view's name.
    """
    edges = with_fillets(Edges.of(mesh), drawing)
    owners = np.zeros(len(mesh.triangles), int) if mesh.owners is None else mesh.owners
    primitives, owners = np.unique(owners, return_inverse=True)
    due, undrawn = np.zeros((2, len(primitives)))
    found: list[Fault] = []
    shown_in: dict[str, tuple[View, Floats]] = {}
    speck = drawing.reach + drawing.blot
    for view in drawing.views:
        clock.tick()
        cut = (cuts or {}).get(view.name)
        if cut and not len(cut.triangles):
            cut = None
        shown = Edges.of(cut) if cut else edges
        lines = project(shown, view.frame, conventions.tangent_edges, clock)
        kept, twin = lines.distinct(FLAT * edges.chord)
        shown_in[view.name] = view, lines.ends[kept]
        sheet = _Comparison(view, lines[kept], conventions, drawing.reach, clock)
        faults = (*sheet.missing(), *sheet.extra(), *sheet.restyled())
        found += [fault for fault in faults if fault.stroke.length > speck]
        for total, spans in () if cut else ((due, Spans.whole(sheet.due)), (undrawn, sheet.bare)):
            shares = np.bincount(spans.segments, spans.lengths, len(kept))[twin]
            for side in lines.triangles.T:
                total += np.bincount(owners[side], shares * lengths_of(lines.ends), len(total))
    if len(found) <= _MOST_FAULTS_TO_EXCUSE:
        found = [fault for fault in found if not _is_excused(fault, edges, drawing)]
        found = [replace(f, doubtful=is_doubtful(f, *shown_in[f.view], drawing)) for f in found]
    scores = 1 - undrawn / np.maximum(due, 1e-300)
    faults = tuple(fault for fault in found if not fault.convention)
    omissions = tuple(fault for fault in found if fault.convention)
    by_primitive = dict(zip(primitives.tolist(), scores.tolist(), strict=True))
    return Verdict(faults, omissions, by_primitive, agreement_of(faults, drawing))


def are_due(lines: Projection, view: View, conventions: Conventions, reach: float) -> Bools:
    """Which of a solid's lines its view must draw."""
    plain = not conventions.hidden_lines or view.name in conventions.plain_views
    excused = lines.hidden & plain | view.facts.shaded
    for cut in view.cuts:  # no line is drawn where a section's plane ends
        excused |= (np.abs(lines.ends[:, :, None] - cut.window) < reach).all(1).any((1, 2))
    return lines.needed & ~excused


def _is_excused(fault: Fault, edges: Edges, drawing: Drawing) -> bool:
    if fault.kind != "missing":
        return marks_blunt_corner(fault, edges, drawing)
    view = next(view for view in drawing.views if view.name == fault.view)
    return is_inked(fault.stroke, view, drawing)


@dataclass(frozen=True, eq=False)
class _Comparison:
    """One view's strokes beside the lines that the solid shows in it."""

    view: View
    lines: Projection
    conventions: Conventions
    reach: float
    clock: Clock

    @property
    def axes(self) -> str:
        return "".join("XYZ"[axis] for axis in self.view.across)

    @cached_property
    def pieces(self) -> Segments:
        return Segments.of(self.view.strokes)

    def _contact(self, lines: Projection) -> Contact:
        reach = self.reach + self.pieces.slack
        return Contact.between(self.pieces.ends, lines.ends, reach, lines.slack, self.clock)

    @cached_property
    def contact(self) -> Contact:
        """The pairs of a drawn segment and a line of the solid that are within reach."""
        return self._contact(self.lines)

    @cached_property
    def aligned(self) -> Contact:
        """The contact without the lines that merely touch a stroke, or cross it at a slant."""
        contact, strokes = self.contact, self.view.strokes
        stroke, centres = self.pieces.owners[contact.own], self.lines.centres.take(contact.other, 0)
        line, arc = (
            np.array([s.kind == k for s in strokes], bool)[stroke] for k in ("line", "arc")
        )
        own = np.reshape([s.centre for s in strokes], (-1, 2)).take(stroke, 0)
        concentric = max_of(np.abs(centres - own)) < 4 * contact.reach
        return contact.where(np.where(line, contact.sines() < PARALLEL, concentric | ~arc))

    @cached_property
    def due(self) -> Floats:
        """The segments that must be drawn."""
        return np.flatnonzero(are_due(self.lines, self.view, self.conventions, self.reach))

    @cached_property
    def bare(self) -> Spans:
        """The parts of the due segments that no stroke is near."""
        return Spans.whole(self.due) - self.contact.reversed.near()

    @cached_property
    def stray(self) -> Spans:
        """The parts of strokes that no line is near."""
        return Spans.whole(np.arange(len(self.pieces.ends))) - self.contact.near()

    def missing(self) -> Iterator[Fault]:
        if not len(self.bare):
            return
        bare, due = self.lines.parts(self.bare), self.lines[self.due]
        for stroke in whole_lines(bare, due, self.pieces, self.reach, self.clock):
            if is_thread_chamfer(stroke, self.view, self.reach):
                continue
            reason = convention_for(stroke, self.lines, self.conventions.thickness, self.reach)
            yield Fault("missing", self.view.name, stroke, reason, axes=self.axes)

    def extra(self) -> Iterator[Fault]:
        if not len(self.stray):
            return
        suspect = Spans.whole(np.arange(len(self.pieces.ends))) - self.aligned.along()
        for part in whole_parts(self.pieces, self.stray, suspect, self.reach):
            yield Fault("extra", self.view.name, self._stroke(part), part=part, axes=self.axes)

    def restyled(self) -> Iterator[Fault]:
        if not self.conventions.line_styles:
            return
        for wrong, suspect in (*self._solid_for_dashed(), *self._dashed_for_solid()):
            for part in whole_parts(self.pieces, wrong, suspect, self.reach):
                stroke = self._stroke(part)
                restyled = replace(stroke, hidden=not stroke.hidden)
                yield Fault("wrong_style", self.view.name, restyled, part=part, axes=self.axes)

    def _stroke(self, part: Part) -> Stroke:
        return part_of(self.view.strokes[part.stroke], part.low, part.high)

    def _solid_for_dashed(self) -> Iterator[tuple[Spans, Spans]]:
        """(wrong, suspect) parts of solid strokes that have only hidden lines under them."""
        solid = Spans.whole(np.flatnonzero(~self.pieces.hidden))
        wrong = solid - self.contact.near(~self.lines.hidden) - self.stray
        if len(wrong):
            suspect = (solid & self.aligned.along()) - self.aligned.only(~self.lines.hidden).along()
            yield wrong & suspect, suspect

    def _dashed_for_solid(self) -> Iterator[tuple[Spans, Spans]]:
        """(wrong, suspect) parts of dashed strokes on visible lines with no solid stroke."""
        visible = self.lines.needed & ~self.lines.hidden
        solid = self.contact.reversed.near(~self.pieces.hidden)
        faint = Spans.whole(np.flatnonzero(visible)) - solid - self.bare
        if len(faint):
            dashed = Spans.whole(np.flatnonzero(self.pieces.hidden))
            wrong = dashed & self._contact(self.lines.parts(faint)).along()
            yield wrong, dashed & self.aligned.only(visible).along()
