"""Round the edges that a solid has sharp and its drawing has not."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import replace

from ...compare.blemishes import Blemishes
from ...compare.lines import Fault, NotClosed
from ...errors import OutOfWork
from ...model.clock import Clock, Work
from ...model.drawing import Drawing
from ...part.shapes import Stack
from ..deburring import without_crumbs
from ..editing import FINISHED, Editing, has_undrawn_edges
from .chains import chains_of
from .corners import Junctions, compatible, with_fillets
from .finder import Fillet, FilletFinder
from .junctions import junctions_of, tips_of

MOST_FAULTS = 120  # a solid with more has few whole edges to round
MOST_PASSES = 6
MOST_LEFT_UNDRAWN = 0.5  # of the undrawn corners at its place: the most that a fillet may leave
# Radii of undrawn corners that a fillet may add if it explains a stroke: at first, and once it
# is known that no other fillet explains that stroke.
CAUTIOUS, BOLD = 1.5, 5
ONWARD_COSINE = 0.5  # the cosine of the sharpest bend round which a fillet goes on unseen


def round_edges(editing: Editing) -> None:
    """Round or chamfer the edges that are not drawn sharp."""
    old, clock = editing.candidate, editing.clock
    doubtful = old.is_doubtful or old.conventions.by_length
    lacking = doubtful and has_undrawn_edges(old) and old.agreement < FINISHED
    if not old.claim.sharp and not (lacking and len(old.faults) < MOST_FAULTS):
        return
    work = clock.left
    if old.claim.sharp:
        _offer_rounded(editing, CAUTIOUS, work)
    if not old.claim.sharp or editing.candidate.count("extra"):
        _offer_rounded(editing, BOLD, work / 2)


def _offer_rounded(editing: Editing, leeway: float, work: float) -> None:
    old, clock = editing.candidate, editing.clock.renewed(work)
    with clock.stage("features"):
        stack = rounded(old.stack, old.drawing, old.faults, leeway, clock)
    editing.offer(stack)


def rounded(
    stack: Stack, drawing: Drawing, faults: Sequence[Fault], leeway: float, clock: Clock
) -> Stack:
    """The stack with the fillets that rid it of undrawn corners, or explain its extra strokes.

    They are tried together, and each is judged at its own place, as far as the clock's work goes.
    """
    finder, tried, after = FilletFinder(drawing, faults), set[tuple[bytes, float]](), None
    made: list[Fillet] = []
    with suppress(OutOfWork, NotClosed):
        for _ in range(MOST_PASSES):
            before = after or _blemishes(stack, drawing, clock)
            offered, junctions = _offered(finder, before, drawing, made, clock)
            fillets = [f for own in offered for f in [f for f in own if _key(f) not in tried][-1:]]
            fillets = _carried_on(fillets, finder, before, junctions)
            if not (fillets := compatible([f for f in fillets if _key(f) not in tried], junctions)):
                break
            tried.update(map(_key, fillets))
            whole = with_fillets(stack, fillets, junctions, drawing.tolerances)
            after = _blemishes(whole, drawing, clock)
            kept = _helpful(fillets, before, after, leeway)
            made += kept
            if kept == fillets:
                stack = whole
            elif kept:
                stack, after = with_fillets(stack, kept, junctions, drawing.tolerances), None
            else:
                after = before
    return without_crumbs(stack, drawing.tolerances) if made else stack


def _offered(
    finder: FilletFinder, before: Blemishes, drawing: Drawing, made: Sequence[Fillet], clock: Clock
) -> tuple[list[list[Fillet]], Junctions]:
    """The fillets of each chain that has any, the best last; and where the chains meet."""
    chains = list(chains_of(before.edges, drawing.tolerances.dash))
    junctions, offered = junctions_of(chains, drawing.tolerances.sloppy), []
    for chain in chains:
        offered.append(finder.on(chain, before, junctions, made))
        clock.tick(Work.PROPOSAL, 1 + len(offered[-1]))
    return [own for own in offered if own], junctions


def _blemishes(stack: Stack, drawing: Drawing, clock: Clock) -> Blemishes:
    clock.tick()
    clock.spend(Work.TRIANGLE, 3 * len(stack.mesh.triangles))
    return Blemishes(stack.mesh, drawing)


def _key(fillet: Fillet) -> tuple[bytes, float]:
    return fillet.chain.points.mean(0).round(3).tobytes(), fillet.shape.radius


def _carried_on(
    fillets: list[Fillet], finder: FilletFinder, blemishes: Blemishes, junctions: Junctions
) -> list[Fillet]:
    """The fillets, and those into which they go on round a bend, since no end is drawn there."""
    found = list(fillets)
    for fillet in found:
        for tip in tips_of(fillet.chain):
            for mate in junctions[tip][:1] if not fillet.ended[tip.end] else ():
                chain = mate.chain
                onward = chain.convex == fillet.chain.convex and -mate.way @ tip.way > ONWARD_COSINE
                if onward and all(each.chain is not chain for each in found):
                    room = chain.widths(blemishes.edges)
                    if more := finder.fitted(chain, fillet.shape.radius, room, junctions):
                        found.append(replace(more, explains=fillet.explains))
    return found


def _helpful(
    fillets: list[Fillet], before: Blemishes, after: Blemishes, leeway: float
) -> list[Fillet]:
    """Those that take away most undrawn corners near them; or add few, and explain a stroke.

    Equal ones are judged together, since mirror images explain the same strokes.
    """
    gains = defaultdict[Hashable, float](float)
    for fillet in fillets:
        reach = 1.3 * fillet.shape.setbacks.max()
        old, new = (
            each.undrawn_lengths[fillet.chain.distances(each.undrawn_points) < reach].sum()
            for each in (before, after)
        )
        gains[_signature(fillet)] += (
            MOST_LEFT_UNDRAWN * old - new + fillet.explains * leeway * fillet.shape.radius
        )
    return [fillet for fillet in fillets if gains[_signature(fillet)] > 0]


def _signature(fillet: Fillet) -> Hashable:
    return (
        fillet.kind,
        round(fillet.merit, 1),
        round(10 * fillet.chain.length / fillet.shape.radius),
    )
