"""Take out each cut that is guessed or has lines left over, and see if others do better."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from ...part.cutters import Proposal
from .machining import Machining
from .trials import LEAST_GAIN

_WORK_SHARE = 0.15  # of the search's, for one run
_LEAST_MENDED_SHARE = 0.5  # of what is left over at a cut, for others to replace it


@dataclass(eq=False)
class Replacer:
    """Replaces the cuts of one search. A cut is tried again only if its mismatch has changed."""

    search: Machining
    _left: dict[Proposal, float] = field(default_factory=dict)  # at each cut, in the last run

    def run(self) -> None:
        """Try the suspect cuts, first those that did most harm when they were made."""
        search, mismatch = self.search, self.search.mismatch
        left = {f: mismatch.left_at(cutter.box) for f, cutter in search.chosen.items() if f.rank}
        changed = (f for f in left if abs(left[f] - self._left.get(f, -math.inf)) > LEAST_GAIN)
        suspects = [f for f in changed if left[f] > 2 * LEAST_GAIN or search.chosen[f].guessed]
        self._left |= left
        most = min(search.work_limit, mismatch.work + _WORK_SHARE * search.work_limit)
        for feature in sorted(suspects, key=lambda each: -search.harms.get(each, 0)):
            if mismatch.work < most and feature in search.chosen:
                chosen, piece, pictures = dict(search.chosen), search.piece, mismatch.saved()
                goal = search.price - max(LEAST_GAIN, _LEAST_MENDED_SHARE * left[feature])
                try:
                    self._replace(feature, most)
                finally:
                    if search.price > goal:
                        search.chosen, search.piece = chosen, piece
                        mismatch.accept(pictures)

    def _replace(self, feature: Proposal, most: float) -> None:
        """Undo a cut, and make the others that would explain its lines. Then it may come back."""
        search, mismatch = self.search, self.search.mismatch
        demands = {each: search.demand(each) for each in search.offered if each.shown}
        search.piece = search.without(feature)
        cutter = search.chosen.pop(feature)
        mismatch.accept(mismatch.change(search.piece.solid, cutter.box))
        freed = [f for f, before in demands.items() if search.demand(f) > before + LEAST_GAIN]
        if search.add(freed, most, barred=cutter):
            search.add([feature, *(each for each in freed if each in search.near_misses)], most)
            search.revise()
