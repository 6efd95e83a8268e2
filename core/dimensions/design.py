"""A part with the figures that drive it."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import SettingsError, ThreeViewError
from ..geometry.mesh import Mesh
from ..model.drawing import Drawing
from ..model.sheet import MILLIMETRES
from ..notation.threads import core_diameter
from ..part.part import Part
from ..part.shapes import Primitive, Shape, evaluate
from ..part.storage import part_from_list, part_to_list
from ..settings import changes_in
from . import edits
from .claims import Reader
from .driving import Tied, measured, wishes_of
from .equations import Values
from .figure import Figure
from .naming import named, read_value
from .rebuilding import Refusal, Solver
from .skeleton import Skeleton
from .ties import Gauge
from .verdicts import judged, obeyed, overruled

_AT_FAULT = "the solid does not fit all the lines, so the fault may be its own"
_LIMITS = {"angle": 180, "count": 1000}
_MAJOR_ERROR = 0.05  # of a thread's diameter: a circle that differs more is its tap drill's
_UNEQUAL = 0.01  # of a pattern's volume: its holes then meet, or leave the part
_NEAREST = 0.2  # of a facet's error: places that are this close are one, however clean the drawing
_GREATEST_GROWTH = 100  # of the part's diagonal: a mesh's coordinates are too coarse beyond that


@dataclass(frozen=True, eq=False)
class Design:
    """A part and its sheet's figures. Each change gives a new design, or raises SettingsError."""

    part: Part
    figures: tuple[Figure, ...]
    blank: Drawing  # its drawing without the views: the size, tolerance, noise and figures' unit

    @staticmethod
    def of(primitives: Sequence[Primitive], drawing: Drawing, mesh: Mesh | None = None) -> Design:
        """Some primitives as they stand, with the drawing's figures tied to them."""
        design = Design._bare(primitives, drawing, mesh)
        if not _has_figures(drawing):
            return design
        start, unit = design._skeleton.start, drawing.figure_unit
        tied = judged(Reader(drawing, design._gauge), "the part was not made to follow it")
        return design._with(design.part, [measured(e, start, unit) for e in tied], design.mesh)

    @staticmethod
    def driven(
        primitives: Sequence[Primitive], drawing: Drawing, mesh: Mesh, lines_fit: bool = True
    ) -> Design:
        """The part that the drawing's figures make of the primitives that its lines gave.

        A figure that is out of scale only wins if the `lines_fit` the primitives' solid.
        """
        design = Design._bare(primitives, drawing, mesh)
        if not _has_figures(drawing):
            return design
        reader = Reader(drawing, design._gauge)
        tied = judged(reader, "" if lines_fit else _AT_FAULT)
        figures, rebuilt = obeyed(tied, design._solver, reader)
        part = design.part
        if rebuilt.mesh is not design.mesh:
            part = design._recognised(rebuilt.primitives, part.owners, rebuilt.mesh)
        design = design._with(part, figures, rebuilt.mesh)
        placed = [each.figure.number for each in tied if each.placed]
        for figure in (each for each in figures if each.state == "not to scale"):
            design = design._retyped(figure.number, placed)
        return design

    def _retyped(self, number: int, placed: Collection[int]) -> Design:
        """The design in which a figure has won over its lines, unless it cannot.

        It must leave those figures as they are that were `placed` by their arrows.
        """
        figure = self.figures[number - 1]
        try:
            if self._tied[number].tie is None:
                raise Refusal("what it measures is unsure")
            design = self._resized({number: replace(figure, value=figure.written)})
            if any(
                f.state == "driven" and f.driving and f.number in placed for f in design.figures
            ):
                raise Refusal("the other figures contradict it")
        except Refusal as refusal:
            lost = overruled(figure, str(refusal))
            return self._with(
                self.part, [lost if f is figure else f for f in self.figures], self.mesh
            )
        return design

    @staticmethod
    def _bare(primitives: Sequence[Primitive], drawing: Drawing, mesh: Mesh | None) -> Design:
        own: Any = {"noise": drawing.noise, "figure_unit": drawing.figure_unit}
        blank = Drawing((), drawing.size, drawing.tolerance, **own)
        mesh = mesh or evaluate(primitives, drawing.tolerances.grid)
        return Design(Part(()), (), blank)._with(Part.of(primitives, drawing, mesh), (), mesh)

    def _with(self, part: Part, figures: Sequence[Figure], mesh: Mesh) -> Design:
        """Another design for the same sheet, whose solid is known already."""
        design = Design(part, tuple(figures), self.blank)
        vars(design)["mesh"] = mesh
        return design

    @cached_property
    def mesh(self) -> Mesh:
        """The solid."""
        return evaluate(self.part.primitives, self.blank.tolerances.grid)

    @property
    def figure_unit(self) -> float:
        """The mm in one unit of the figures."""
        return self.blank.figure_unit

    @property
    def unit(self) -> str:
        """The name of the figures' unit; empty if a scale that was set by hand has stretched it."""
        return next((k for k, mm in MILLIMETRES.items() if math.isclose(mm, self.figure_unit)), "")

    @property
    def departures(self) -> tuple[Figure, ...]:
        """The figures by which the part differs from the drawn lines."""
        return tuple(f for f in self.figures if f.state in ("not to scale", "changed", "driven"))

    def figure(self, text: str) -> Figure:
        """The figure that reads "127" or "⌀8", or that has the name "D3"."""
        return named(text, self.figures, self.figure_unit)

    def with_changes(self, text: str) -> Design:
        """The design with some figures changed, as in "127=143; ⌀8=10"."""
        values: dict[int, float] = {}
        for old, new in changes_in(text):
            figure = self.figure(old)
            value = read_value(
                new, 1.0 if figure.kind in ("count", "thread") else self.figure_unit
            )[0]
            if values.setdefault(figure.number, value) != value:
                raise SettingsError(f"The figure {figure.title} is given two new values.")
        return self.with_values(values) if values else self

    def with_values(self, values: Mapping[int, float]) -> Design:
        """The design with new values, in the sheet's unit, for the figures with some numbers."""
        asked = {number: self._asked(number, value) for number, value in values.items()}
        counts = [each for each in asked.values() if each.kind == "count"]
        sizes = {number: each for number, each in asked.items() if each not in counts}
        try:
            design = self._resized(sizes) if sizes else self
            for each in counts:
                design = design._recounted(each)
        except Refusal as refusal:
            wishes = ", ".join(f"{each.label} for {each.title}" for each in asked.values())
            raise SettingsError(f"The part cannot take {wishes}: {refusal}.") from None
        return design

    def _asked(self, number: int, value: float) -> Figure:
        """A figure with a new value, if that is one which a figure can have."""
        figure = self.figure(f"D{number}")
        if self._tied[number].tie is None:
            raise SettingsError(f"{replace(figure, state='untied').message} It cannot be changed.")
        if not value > 0:
            raise SettingsError(f"The figure {figure.title} must be greater than 0.")
        unit, factor = self.figure_unit, figure.factor
        if value >= _LIMITS.get(figure.kind, _GREATEST_GROWTH * self.blank.diagonal / unit):
            raise SettingsError(f"{value:g} is too large for the figure {figure.title}.")
        if figure.kind == "thread" and not math.isclose(factor * unit, 1, abs_tol=_MAJOR_ERROR):
            factor *= core_diameter(value) / value * figure.value / core_diameter(figure.value)
        return replace(figure, value=float(value), factor=factor, state="changed", driving=True)

    def _resized(self, asked: Mapping[int, Figure]) -> Design:
        unit, solver = self.figure_unit, self._solver
        tied = {n: e._replace(figure=asked.get(n, e.figure)) for n, e in self._tied.items()}
        first = [tied[number] for number in asked]
        others = _holding([each for each in tied.values() if each not in first])
        values = solver.values(wishes_of([*first, *others], unit))
        if not all(each.holds(values, unit) for each in first):
            raise Refusal("the figures contradict each other, or the part's shape")
        rebuilt = solver.rebuilt(values)
        threads = self.part.threads
        for each in (each for each in first if each.figure.kind == "thread"):
            old = self._owner(each)
            threads |= {old: each.figure.label} if old in threads else {}
        part = self._recognised(rebuilt.primitives, self.part.owners, rebuilt.mesh, threads)
        return self._with(part, self._moved(list(tied.values()), values), rebuilt.mesh)

    def _recounted(self, asked: Figure) -> Design:
        id, before = self._owner(self._tied[asked.number]), self.figure(asked.name).value
        parameters = next(each for each in self.part.features if each.id == id).parameters
        if parameters.get("count") != before or asked.value % 1:
            raise Refusal("only the holes of one circle or one row can get another whole number")
        design = self.with_parameters(id, count=int(asked.value))
        rest = [each for each, own in zip(self.part.primitives, self.part.owners) if own != id]
        whole = evaluate(rest, self.blank.tolerances.grid).volume
        each_old, each_new = (
            (whole - self.mesh.volume) / before,
            (whole - design.mesh.volume) / asked.value,
        )
        if not math.isclose(each_old, each_new, rel_tol=_UNEQUAL):
            raise Refusal("its holes would run into each other or into others, or leave the part")
        figures = (asked if each.number == asked.number else each for each in design.figures)
        return design._with(design.part, list(figures), design.mesh)

    def _owner(self, tied: Tied) -> int:
        """The id of the feature that a figure measures."""
        assert tied.tie is not None
        return self.part.owners[self._skeleton.makers[tied.tie.elements[0].side[0]]]

    def with_parameters(self, id: int, **values: Any) -> Design:
        """The design with some parameters of one feature changed. The later features follow."""
        return self._followed(self.part.with_parameters(id, **values), id)

    def with_shape(self, index: int, shape: Shape) -> Design:
        """The design in which one primitive has another shape. The later primitives follow."""
        primitives = list(self.part.primitives)
        primitives[index] = replace(primitives[index], shape=shape)
        part = self._recognised(primitives, self.part.owners)
        return self._followed(part, self.part.owners[index], index)

    def with_added(self, primitives: Sequence[Primitive]) -> Design:
        """The design with further primitives, whose features get new ids."""
        owners = (*self.part.owners, *[-1] * len(primitives))
        return self.with_primitives((*self.part.primitives, *primitives), owners)

    def without(self, id: int) -> Design:
        """The design without one feature."""
        left = [(p, own) for p, own in zip(self.part.primitives, self.part.owners) if own != id]
        if len(left) == len(self.part.primitives):
            raise SettingsError(f"The part has no feature {id}.")
        if not left or left[0][0].operation != "union":
            raise SettingsError("The part's base cannot be removed.")
        return self.with_primitives(*zip(*left))

    def with_primitives(
        self, primitives: Sequence[Primitive], owners: Sequence[int] | None = None
    ) -> Design:
        """The design with other primitives, just as they are. The figures measure them anew.

        `owners` has for each the id of the feature that it was of, or -1.
        """
        owners = [-1] * len(primitives) if owners is None else owners
        mesh = evaluate(primitives, self.blank.tolerances.grid)
        design = self._with(self._recognised(primitives, owners, mesh), self.figures, mesh)
        if not self.figures or not len(mesh.triangles):
            return design
        pairs = edits.matched(self.part.owners, owners)
        old = self.part.primitives
        moved = [(a, b) for a, b in pairs if [old[k] for k in a] != [primitives[k] for k in b]]
        if moved:
            loose = [index for indices, _ in moved for index in indices]
            values = self._values(design, moved, [k for k in range(len(old)) if k not in loose])
            return design._retied(self._moved(list(self._tied.values()), values))
        return design._retied(self.figures)

    def _retied(self, figures: Sequence[Figure]) -> Design:
        """This part with some figures, each as it finds the part at its ends."""
        tied = [Tied(each, self._gauge.again(each, self.figure_unit)) for each in figures]
        return self._with(self.part, self._moved(tied, self._skeleton.start), self.mesh)

    def _followed(self, part: Part, id: int, index: int | None = None) -> Design:
        """The design in which a feature, or just one of its primitives, is as in another part."""
        owners, edited = self.part.owners, Design(part, (), self.blank)
        pairs = (
            [([index], [index])]
            if index is not None
            else [(a, b) for a, b in edits.matched(owners, part.owners) if owners[a[0]] == id]
        )
        old, new = ([k for pair in pairs for k in pair[side]] for side in (0, 1))
        if not len(edited.mesh.triangles):
            raise SettingsError("No material would be left.")
        try:
            values = self._values(edited, pairs, range(min(old)))
            primitives = self._solver.following(values, old)
        except Refusal as refusal:
            raise SettingsError(f"The rest of the part cannot follow: {refusal}.") from None
        figures = self._moved(list(self._tied.values()), values)
        others = [k for k in range(len(primitives)) if k not in old]
        if all(primitives[k] is self.part.primitives[k] for k in others):
            return edited._retied(figures)
        rows = [(primitives[k], owners[k]) for k in others]
        rows[min(old) : min(old)] = [(part.primitives[k], id) for k in new]
        mesh = evaluate([each for each, _ in rows], self.blank.tolerances.grid)
        own, ids = zip(*rows)
        return self._with(self._recognised(own, ids, mesh, part.threads), figures, mesh)

    def _values(
        self, edited: Design, pairs: Sequence[tuple[list[int], list[int]]], fixed: Sequence[int]
    ) -> Values:
        """The variables' values once some primitives are as in a design, and others stay."""
        skeleton, loose = self._skeleton, [index for indices, _ in pairs for index in indices]
        pins = [*edits.pins(skeleton, edited._skeleton, pairs), *edits.kept(skeleton, fixed)]
        wishes = wishes_of(_holding(list(self._tied.values())), self.figure_unit)
        return self._solver.values(wishes, pins, loose)

    def _moved(self, tied: Sequence[Tied], values: Values) -> list[Figure]:
        """The figures for new values of the variables. Those that have given way are driven."""
        found = []
        for each in tied:
            figure = measured(each, values, self.figure_unit)
            misses = each.misses(self.figure_unit)[: figure.kind != "thread"]
            gave_way = any(abs(miss.at(values)) > self._skeleton.near for miss in misses)
            found.append(replace(figure, state="driven") if gave_way else figure)
        return found

    def _recognised(
        self,
        primitives: Sequence[Primitive],
        owners: Sequence[int],
        mesh: Mesh | None = None,
        threads: Mapping[int, str] | None = None,
    ) -> Part:
        """The features of some primitives, with the ids and threads of those that they were of."""
        threads = self.part.threads if threads is None else threads
        part = Part.of(primitives, self.blank, mesh, [threads.get(id, "") for id in owners])
        return part.with_ids(owners, self.part.owners)

    @cached_property
    def _skeleton(self) -> Skeleton:
        tolerances = self.blank.tolerances
        near = float(np.clip(self.blank.noise / 2, _NEAREST * tolerances.chord, tolerances.chord))
        return Skeleton(self.part.primitives, self.mesh, tolerances, near)

    @cached_property
    def _gauge(self) -> Gauge:
        return Gauge(self._skeleton)

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self._skeleton)

    @cached_property
    def _tied(self) -> dict[int, Tied]:
        return {f.number: Tied(f, self._gauge.again(f, self.figure_unit)) for f in self.figures}

    def __reduce__(self) -> tuple[type[Design], tuple[Any, ...]]:
        return Design, (self.part, self.figures, self.blank)  # without what it has worked out

    def to_dict(self) -> dict[str, Any]:
        """The design as data that JSON can hold."""
        blank = self.blank
        return {
            "part": part_to_list(self.part),
            "figures": [each.to_dict() for each in self.figures],
            "size": blank.size.tolist(),
            "tolerance": float(blank.tolerance),
            "noise": float(blank.noise),
            "figure_unit": float(blank.figure_unit),
        }

    @staticmethod
    def from_dict(data: Mapping[str, Any]) -> Design:
        """The design that `to_dict` stored."""
        try:
            numbers: Any = {k: float(data[k]) for k in ("tolerance", "noise", "figure_unit")}
            blank = Drawing((), np.array(data["size"], float), **numbers)
            figures = tuple(map(Figure.from_dict, data["figures"]))
            return Design(part_from_list(data["part"]), figures, blank)
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise ThreeViewError("The stored part is damaged. Reconstruct the part.") from error


def _has_figures(drawing: Drawing) -> bool:
    facts = [view.facts for view in drawing.views]
    return any(each.dimensions or each.leaders or each.statements for each in facts)


def _holding(tied: Sequence[Tied]) -> list[Tied]:
    """The figures that hold while others change. Of a closed chain, the last one gives way."""
    own = [each for each in tied if each.figure.driving]
    ranks = {"changed": 0, "not to scale": 1, "driven": 3}
    return sorted(
        own,
        key=lambda e: (
            ranks.get(e.figure.state, 2),
            e.figure.direction is not None,
            e.figure.value,
        ),
    )
