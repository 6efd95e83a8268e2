"""Finish a solid that is nearly right, by local changes wherever something is left over.

A proposer gives the changes of one kind. A new kind is one file, and one entry in `_run`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache

from ...compare.candidate import Candidate
from ...compare.residual import Gauge, Residual
from ...compare.skins import skins_of
from ...errors import OutOfWork
from ...model.clock import Clock
from ...part.shapes import Stack
from ...starts.cells.candidates import SKINS
from ..editing import Editing
from .changes import Change, Changes
from .drops import drops
from .fillets import RolledFillets, likely_radii
from .grafts import BorrowedPieces, MirroredPieces

Proposer = Callable[[Residual, Clock], Iterable[Change]]

MOST_COST = 0.13  # a solid with more lacks more than details
LEAST_GAIN = 0.05  # of the cost: less is not worth the patches
MESH_PATCH_COST = 0.002  # what mesh patches must gain besides, since STEP cannot hold them
_MOST_ROUNDS = 5
# These are shares of what is left over at its place, that a change mends.
_SURE, _SURE_PATCH = 0.6, 0.7  # a feature or a patch is made at once
_WORTHWHILE = 0.25  # either is made after every other kind has been tried
_PROPOSING_SHARE, _JUDGING_SHARE = 0.2, 0.35  # of the work that is left, for one proposer


def polish(editing: Editing) -> None:
    """Make the changes that gain, one kind after another, until none does."""
    old, clock = editing.candidate, editing.clock
    if not _is_nearly_right(old):
        return
    with clock.stage("features"):
        changes = Changes(Gauge(old.drawing, old.conventions).residual(old.stack, clock))
        _run(changes, editing.donors, clock)
    stacks = [residual.stack for residual in changes.history[:0:-1]]
    unmeshed = [stack for stack in stacks if _has_meshes(stack) <= _has_meshes(old.stack)]
    for stack in dict.fromkeys([*stacks[:2], *unmeshed[:1]]):
        doubts = [doubt for doubt in old.claim.doubts if doubt != SKINS]
        doubts += [SKINS] * bool(len(skins_of(stack, old.drawing.tolerances).points))
        # No search has ruled out other solids, so the result can never be `exact`.
        claim = old.claim._replace(doubts=tuple(doubts), fault_cost=None)
        gain = LEAST_GAIN + (stack not in unmeshed) * MESH_PATCH_COST / old.cost
        if gain < 1 and editing.offer(stack, claim, gain):
            return


def _has_meshes(stack: Stack) -> bool:
    return any(primitive.kind == "mesh" for primitive in stack.primitives)


def _is_nearly_right(candidate: Candidate) -> bool:
    """Whether a solid is close, and has faults that are not just the drafter's.

    Without hidden lines, too many wrong solids fit for a few faults to show the right one.
    """
    conventions = candidate.conventions
    dashed = conventions.complete and len(conventions.plain_views) < len(candidate.drawing.views)
    suspect = candidate.is_doubtful or conventions.by_length
    return dashed and suspect and candidate.cost < MOST_COST


def _run(changes: Changes, donors: Sequence[Stack], clock: Clock) -> None:
    grafts = BorrowedPieces(donors), MirroredPieces(changes.residual)
    fillets = cache(RolledFillets)
    for _ in range(_MOST_ROUNDS):
        before = changes.residual
        rolled = [*map(fillets, likely_radii(before))]
        proposers: list[Proposer] = [drops, *rolled[:1], *grafts, *rolled[1:]]
        for propose in proposers:
            proposed: list[Change] = []
            with suppress(OutOfWork):
                clock.tick()
                proposed += propose(changes.residual, clock.within(_PROPOSING_SHARE * clock.left))
            changes.judge(proposed, clock.within(_JUDGING_SHARE * clock.left))
            changes.take(_SURE, _SURE_PATCH, clock)
        changes.take(_WORTHWHILE, _WORTHWHILE, clock)
        if changes.residual is before:
            return
