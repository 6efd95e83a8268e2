"""Cutters: the material that one way of making a feature takes from a workpiece."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from manifold3d import Manifold, OpType

from ..evidence.tracing import TracedView
from ..geometry.arrays import Floats
from ..model.facts import Assumption
from .shapes import Primitive
from .workpiece import Workpiece, body_of

Shown = Sequence[tuple[TracedView, Floats]]  # views, and (n, 2, 2) segments in them


@dataclass(frozen=True, eq=False)
class Cutter:
    """One way to make a feature: some primitives that are all taken away."""

    primitives: tuple[Primitive, ...]
    grid: float
    price: float = 0.0  # in pixels: what it must gain over a likelier way
    assumptions: tuple[Assumption, ...] = ()
    guessed: bool = False  # it has a measure that nothing on the sheet gives
    callout: str = ""  # the words that it follows
    # A closed pocket's view, which any depth suits: so only the others can speak for this one
    blind_in: TracedView | None = None
    caution: float = 0.3  # how much more than usual it counts that it spoils lines
    least: float = 1e-6  # the share of its volume that must be material, for a trial to be of use
    shown: Shown = ()  # what it would account for, if its feature does not say

    @cached_property
    def body(self) -> Manifold:
        """All its primitives as one solid."""
        return Manifold.batch_boolean(list(map(self._clipped, self.primitives)), OpType.Add)

    def _clipped(self, primitive: Primitive) -> Manifold:
        """A cutter's clips all intersect."""
        bodies = [body_of(each.shape.mesh(self.grid)) for each in (primitive, *primitive.clips)]
        return Manifold.batch_boolean(bodies, OpType.Intersect) if primitive.clips else bodies[0]

    @cached_property
    def box(self) -> Floats:
        """(2, 3) around it."""
        return np.reshape(self.body.bounding_box(), (2, 3))


@dataclass(frozen=True, eq=False)
class Proposal:
    """Something that the views may show, with the ways in which it could be cut."""

    cutters: Callable[[Workpiece], Iterable[Cutter]]
    shown: Shown  # what it would account for
    rank: int  # its place in the finished list of primitives
    least: float = 0.0  # the cost along its lines, in pixels, below which it is not tried
