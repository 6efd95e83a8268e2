"""Proposed cuts, and their cutters: the material that each alternative would remove."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from manifold3d import Manifold, OpType

from ..evidence.tracing import TracedView
from ..geometry.arrays import Floats
from ..model.facts import Assumption
from .shapes import Primitive
from .shapes.primitive import OPERATIONS
from .workpiece import Workpiece, body_of

Shown = Sequence[tuple[TracedView, Floats]]  # views, and (n, 2, 2) segments in them
_KEPT_BODIES = 16  # the ways of one feature often share their primitives


@lru_cache(_KEPT_BODIES)
def _body(primitives: tuple[Primitive, ...], grid: float) -> Manifold:
    """The union of some primitives, each with its clips applied."""
    bodies = []
    for primitive in primitives:
        body = body_of(primitive.shape.mesh(grid))
        for clip in primitive.clips:
            body = Manifold.batch_boolean([body, _body((clip,), grid)], OPERATIONS[clip.operation])
        bodies.append(body)
    return Manifold.batch_boolean(bodies, OpType.Add)


@dataclass(frozen=True, eq=False)
class Cutter:
    """One way to make a feature: some primitives that are all taken away."""

    primitives: tuple[Primitive, ...]
    grid: float
    price: float = 0.0  # in pixels of mismatch: what it must gain over a likelier cutter
    assumptions: tuple[Assumption, ...] = ()
    guessed: bool = False  # it has a size that the sheet does not give
    callout: str = ""  # the text that it follows
    # The view of a closed pocket. Any depth fits that, so the gain must come from other views.
    blind_in: TracedView | None = None
    caution: float = 0.3  # the extra weight of the pixels that it makes worse
    least: float = 1e-6  # the least share of its volume that must be material
    shown: Shown = ()  # the lines that it would explain, if its proposal gives none

    @cached_property
    def body(self) -> Manifold:
        """All its primitives as one solid."""
        return _body(self.primitives, self.grid)

    @property
    def shape(self) -> tuple[float, ...]:
        """Its box and volume, which equal cutters share."""
        return (*self.box.ravel().tolist(), self.body.volume())

    @cached_property
    def box(self) -> Floats:
        """(2, 3) the bounding box."""
        return np.reshape(self.body.bounding_box(), (2, 3))


@dataclass(frozen=True, eq=False)
class Proposal:
    """A feature that the views may show, with its alternative cutters."""

    cutters: Callable[[Workpiece], Iterable[Cutter]]
    shown: Shown  # the lines that it would explain
    rank: int  # its place in the finished list of primitives
    least: float = 0.0  # the cost along its lines, in pixels, below which it is not tried
    demanded: bool = False  # it is tried though it would explain no line
