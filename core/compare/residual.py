"""Where a solid differs from its drawing, as weighted points.

This is the comparison's cost in a form that can be split by place, so that one comparison judges
many changes at once. A weight is a length of line in mm.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..geometry.arrays import Bools, Floats, Ints, dot, unit
from ..geometry.marks import Marks
from ..geometry.scanning import points_along
from ..model.clock import Clock, Work
from ..model.conventions import Conventions
from ..model.drawing import Drawing, View
from ..part.shapes import Stack
from ..strokes.projections import Projections
from .lines.blunt_corners import with_fillets
from .lines.edges import Edges
from .lines.projection import Projection, project
from .lines.segments import Segments
from .lines.verdict import are_due
from .sections import taken_by_section
from .skins import skins_of

_SPACING = 2  # between the points along a line, in reaches
_PIXEL = 0.6  # in reaches: a point is on a line if that crosses its pixel or one beside it
_MARGIN = 3  # pixels round a view
_LEAST_TRIANGLES = 1500  # the work of gauging an empty solid, counted in triangles
# These are shares of a line's length.
_WRONG_STYLE = 0.5  # a solid stroke, where the solid has a hidden line
_SILHOUETTE = 0.5  # one that is not drawn; facets shift it more than they shift an edge
_BLUNT_EDGE = 0.1  # the least for an edge; one of 45° counts in full


@dataclass(frozen=True, eq=False)
class Residual:
    """What is left over when one solid is compared with a drawing."""

    gauge: Gauge
    stack: Stack
    edges: Edges
    undrawn: Marks  # in space: the lines that some view lacks, and the skins
    leftover: dict[View, Marks]  # the strokes that the solid lacks

    @property
    def weight(self) -> float:
        """How much is left over in all."""
        return sum(float(each.weights.sum()) for each in (self.undrawn, *self.leftover.values()))

    def weight_in(self, boxes: Floats) -> float:
        """How much is left over in some (k, 2, 3) boxes, and in their projections."""
        return self.undrawn.weight_in(boxes) + self.leftover_in(boxes)

    def leftover_in(self, boxes: Floats) -> float:
        """The weight of the strokes in those projections."""
        return sum(marks.weight_in(boxes[..., v.across]) for v, marks in self.leftover.items())


class Gauge:
    """Measures the residual of one solid after another against the same drawing."""

    def __init__(self, drawing: Drawing, conventions: Conventions) -> None:
        self.drawing, self.conventions = drawing, conventions
        self.drawn = Projections(drawing, drawing.reach)
        self._strokes: dict[View, tuple[Marks, Bools]] = {}  # with whether each must be in sight
        for view in drawing.views:
            pieces = Segments.of(view.strokes)
            marks, which = Marks.along(pieces.ends, _SPACING * drawing.reach)
            self._strokes[view] = marks, ~pieces.hidden[which] & conventions.line_styles

    def residual(self, stack: Stack, clock: Clock) -> Residual:
        """Compare a solid. Raises NotClosed."""
        drawing = self.drawing
        clock.tick()
        clock.spend(Work.GAUGED, len(stack.mesh.triangles) + _LEAST_TRIANGLES)
        edges = with_fillets(Edges.of(stack.mesh), drawing)
        undrawn, leftover = [skins_of(stack, drawing.tolerances)], {}
        for index, view in enumerate(drawing.views):
            cuts = taken_by_section(view, drawing.size)
            shown = Edges.of(stack.then(cuts).mesh) if cuts else edges
            lines = project(shown, view.frame, self.conventions.tangent_edges)
            undrawn.append(self._undrawn(index, lines, shown))
            leftover[view] = self._leftover(view, lines)
        return Residual(self, stack, edges, _joined(undrawn), leftover)

    def _undrawn(self, index: int, lines: Projection, edges: Edges) -> Marks:
        """The points in space at which one view lacks a line that is due."""
        view, reach = self.drawing.views[index], self.drawing.reach
        due = lines[are_due(lines, view, self.conventions, reach)]
        marks, which = Marks.along(np.dstack([due.ends, due.nearness]), _SPACING * reach, seen=2)
        points = marks.points @ view.frame
        bare = ~self.drawn.in_view(index, points, due.slack[which])
        left, right = due.triangles[which[bare]].T
        normals = (unit(edges.corner_normals[side].sum(1)) for side in (left, right))
        sharpness = ((1 - dot(*normals)) / (1 - np.sqrt(0.5))).clip(_BLUNT_EDGE, 1)
        shares = np.where(left == right, _SILHOUETTE, sharpness)
        return Marks(points[bare], marks.weights[bare] * shares)

    def _leftover(self, view: View, lines: Projection) -> Marks:
        """The points of a view's strokes that have no line, or only one in the wrong style."""
        (points, lengths), in_sight = self._strokes[view]
        seen, unseen = (self._near(view, points, lines.ends[lines.hidden == k]) for k in (0, 1))
        weights = lengths * ~seen * np.where(unseen, _WRONG_STYLE * in_sight, 1)
        return Marks(points[weights > 0], weights[weights > 0])

    def _near(self, view: View, points: Floats, ends: Floats) -> Bools:
        """Whether each of (n, 2) points of a view lies near any of (k, 2, 2) segments."""
        pixel = _PIXEL * self.drawing.reach
        shape = (self.drawing.size[view.across] / pixel).astype(int) + 2 * _MARGIN

        def index(spots: Floats) -> Ints:
            return (spots + _MARGIN).clip(1, shape - 2).astype(int) @ (shape[1], 1)

        marked = np.zeros(shape.prod(), bool)
        marked[index(points_along(ends / pixel)[1])] = True
        around = (np.arange(-1, 2)[:, None] * shape[1] + np.arange(-1, 2)).ravel()
        return marked[index(points / pixel) + around[:, None]].any(0)


def _joined(marks: Iterable[Marks]) -> Marks:
    return Marks(*map(np.concatenate, zip(*marks, strict=True)))
