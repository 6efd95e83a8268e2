"""A design with a feature that the user has asked for. Runs in the child, without bpy."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..core.errors import SettingsError
from ..core.geometry.arrays import Floats
from ..core.model.drawing import View
from ..core.model.stroke import Stroke
from ..core.part.shapes import Primitive, Stack
from .storage import Reference

if TYPE_CHECKING:
    from ..core.dimensions import Design
    from ..core.edits.by_hand.prisms import End
    from ..core.edits.by_hand.sketches import Sketch

BLENDS = ("fillet", "chamfer")


@dataclass
class Selection:
    """What the user has pointed out, in the core's coordinates."""

    strokes: list[tuple[View, Stroke]] = field(default_factory=list)
    faces: list[Floats] = field(default_factory=list)  # (3,) a point on each
    edges: list[Floats] = field(default_factory=list)  # (3,) the same, also for the faces' borders
    at_point: bool = False  # the feature goes at a face's point, and not in its middle


@dataclass(frozen=True, eq=False)
class Addition:
    """An edit that adds a feature. Its sizes are in mm, and 0 takes one from the selection."""

    kind: str  # hole, pocket, boss, fillet or chamfer
    selection: Selection
    solid: list[Primitive]  # the part as it stands, with the user's own cutters
    reference: Reference
    seconds: float  # for each comparison
    width: float = 0.0  # also a hole's diameter and a fillet's radius
    length: float = 0.0  # 0 makes the outline round
    corner: float = 0.0  # the radius of a rectangle's corners
    depth: float = 0.0
    through: bool = False
    thread: str = ""

    def __call__(self, design: Design) -> Design:
        from ..core.edits.by_hand.blends import blends  # here, since it loads the solver

        tolerances, chosen = self.reference.drawing.tolerances, self.selection
        solid = Stack(tolerances.grid).then(self.solid)
        if solid.mesh.volume <= 0:
            raise SettingsError("The part is empty. Reconstruct it first.")
        if self.kind in BLENDS:
            rounded = self.kind == "fillet"
            added = blends(rounded, self.width, chosen.edges, chosen.strokes, solid, tolerances)
            return design.with_added(added)
        new = design.with_added(self._prisms(solid))
        return self._tapped(new, set(design.part.owners)) if self.kind == "hole" else new

    def _prisms(self, solid: Stack) -> list[Primitive]:
        from ..core.edits.by_hand.prisms import prisms
        from .checking import compared

        sketches, reference = self._sketches(solid), self.reference
        end: End = "THROUGH" if self.through else "BLIND" if self.depth else "AS_DRAWN"
        if end == "AS_DRAWN" and self.selection.faces and self.kind != "hole":
            raise SettingsError(f"Give the {'height' if self.kind == 'boss' else 'depth'}.")

        def cost(trial: Stack) -> float:
            if trial.mesh.volume <= 0:
                return math.inf
            comparison = compared(trial, reference, self.seconds)
            return comparison.line_cost + comparison.statement_cost

        drawn = end == "AS_DRAWN" and self.selection.strokes
        faults = compared(solid, reference, self.seconds).lines.faults if drawn else ()
        return prisms(self.kind, sketches, end, self.depth, solid, reference.drawing, faults, cost)

    def _sketches(self, solid: Stack) -> list[Sketch]:
        from ..core.edits.by_hand import prisms, sketches
        from .parameters import tap_drill

        tolerances, chosen, found = self.reference.drawing.tolerances, self.selection, []
        width = self.width or tap_drill(self.thread)
        for view in {view.name: view for view, _ in chosen.strokes}.values():
            own = [stroke for each, stroke in chosen.strokes if each.name == view.name]
            if self.kind == "hole":
                found += sketches.of_circles(own, view, tolerances, width)
            else:
                shadow = prisms.shadow_of(solid, view.frame)
                found += sketches.of_strokes(own, view, shadow, tolerances)
        if self.kind == "hole" and chosen.faces and not width:
            raise SettingsError("Give the hole's diameter or its thread, or select a circle.")
        size, centred = (width, self.length, self.corner), not chosen.at_point
        found += [
            sketches.on_face(solid.mesh, point, size, centred, tolerances) for point in chosen.faces
        ]
        if not found:
            what = "a circle" if self.kind == "hole" else "lines that enclose a region"
            raise SettingsError(f"Select {what} in a view, or a face of the part.")
        return found

    def _tapped(self, design: Design, old: set[int]) -> Design:
        """The design in which the new holes have the given thread, or that of their callouts."""
        from ..core.part.part import Part

        called = Part.of(design.part.primitives, self.reference.drawing, design.mesh)
        threads = dict(zip(design.part.owners, map(called.threads.get, called.owners)))
        for feature in design.part.features:
            thread = self.thread or threads[feature.id]
            if thread and feature.id not in old and "thread" in feature.parameters:
                design = design.with_parameters(feature.id, thread=thread)
        return design
