"""Round the edges that a solid has sharp and its drawing has not."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from ..check import Fault, NotClosed
from ..check.blemishes import Blemishes
from ..check.chains import chains_of
from ..check.fillets import Fillet, FilletFinder
from ..errors import OutOfWork
from ..model.clock import Clock, Work
from ..model.drawing import Drawing
from ..shapes import Primitive, Stack
from .deburring import LEFT

_ROUNDS = 4
_MITRES = 4  # radii of undrawn corners, that a fillet which explains a stroke may add


def rounded(stack: Stack, drawing: Drawing, faults: Sequence[Fault], clock: Clock) -> Stack:
    """The stack with the fillets that rid it of undrawn corners, or explain its extra strokes.

    They are tried together, and each is judged at its own place, as far as the clock's work goes.
    """
    finder, tried, after = FilletFinder(drawing, faults), set[tuple[bytes, float]](), None
    made: list[Fillet] = []
    with suppress(OutOfWork, NotClosed):
        for _ in range(_ROUNDS):
            before, fillets = after or _blemishes(stack, drawing, clock), []
            for chain in chains_of(before.edges, drawing.tolerances.dash):
                found = finder.on(chain, before, made)
                clock.tick(Work.PROPOSAL, 1 + len(found))
                fillets += [each for each in found if _key(each) not in tried][-1:]
            if not (fillets := _compatible(fillets)):
                break
            tried.update(map(_key, fillets))
            after = _blemishes(whole := _with(stack, fillets), drawing, clock)
            kept = [each for each in fillets if _helps(each, before, after)]
            made += kept
            if kept == fillets:
                stack = whole
            else:
                stack, after = (_with(stack, kept), None) if kept else (stack, before)
    return stack


def _blemishes(stack: Stack, drawing: Drawing, clock: Clock) -> Blemishes:
    clock.tick()
    clock.spend(Work.TRIANGLE, 3 * len(stack.mesh.triangles))
    return Blemishes(stack.mesh, drawing)


def _key(fillet: Fillet) -> tuple[bytes, float]:
    return fillet.chain.points.mean(0).round(3).tobytes(), fillet.shape.radius


def _with(stack: Stack, fillets: list[Fillet]) -> Stack:
    return stack.then(
        [
            Primitive("edge fillet", "fillet", "difference" if f.chain.convex else "union", f.shape)
            for f in sorted(fillets, key=lambda fillet: fillet.chain.convex)
        ]
    )


def _compatible(fillets: list[Fillet]) -> list[Fillet]:
    """Of those that meet and differ, only the best. The others roll round it in the next round."""
    kept: list[Fillet] = []
    for fillet in sorted(fillets, key=lambda fillet: -fillet.merit * fillet.chain.length):
        tips, others = fillet.chain.points[[0, -1]], (o for o in kept if o.kind != fillet.kind)
        if all(
            o.chain.distances(tips).min() > fillet.shape.radius + o.shape.radius for o in others
        ):
            kept.append(fillet)
    return kept


def _helps(fillet: Fillet, before: Blemishes, after: Blemishes) -> bool:
    """Whether it takes away most undrawn corners near it; or adds few, and explains a stroke."""
    reach = 1.3 * fillet.shape.setbacks.max()
    old, new = (
        each.undrawn_lengths[fillet.chain.distances(each.undrawn_points) < reach].sum()
        for each in (before, after)
    )
    return bool(new < LEFT * old + fillet.explains * _MITRES * fillet.shape.radius)
