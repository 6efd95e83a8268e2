"""The search: take candidates from the starts, edit each, and keep the cheapest.

It knows no kind of feature, and chooses by `Candidate.cost` alone.
"""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from ..compare.candidate import Candidate
from ..compare.lines import NotClosed
from ..edits import EDITS, FINAL_EDITS, Edit
from ..edits.editing import Editing
from ..errors import OutOfWork
from ..model.clock import Clock
from ..model.drawing import Drawing
from ..part.shapes import Stack
from ..settings import Settings
from ..starts.cells.attempts import Fit
from ..starts.cells.rules import RULES, Rule

_MOST_DONORS = 3
_CLOSE_FACTOR = 1.3  # times the best cost, for another solid to be offered too
_SAME_VOLUME = 1e-3  # relative difference: two meshes of one solid differ by less

_log = logging.getLogger(__name__)


@dataclass(eq=False)
class Search:
    """One search for the part of a sheet. A start reads here what has been found so far."""

    readings: Sequence[Drawing]
    settings: Settings
    rules: Sequence[Rule]
    clock: Clock
    fit: Fit | None = None  # the best choice of cells, once a start has made one
    found: dict[Start, Candidate] = field(default_factory=dict)  # the best of each start
    latest: Candidate | None = None  # the last one that a start gave, after its edits
    seen: list[Candidate] = field(default_factory=list)  # all, before and after their edits

    @property
    def winner(self) -> Start | None:
        """The start that has given the cheapest candidate; of equals, the first."""
        return min(self.found, key=lambda start: self.found[start].cost, default=None)

    @property
    def best(self) -> Candidate | None:
        """The cheapest candidate."""
        return self.found[winner] if (winner := self.winner) else None

    @property
    def close_seconds(self) -> list[Candidate]:
        """The best candidates of other starts that are other solids, and hardly dearer."""
        ranked = sorted(self.found.values(), key=lambda each: each.cost)
        kept = ranked[:1]
        for each in ranked[1:]:
            volumes = np.array([other.stack.mesh.volume for other in kept])
            differs = np.abs(volumes / each.stack.mesh.volume - 1).min() > _SAME_VOLUME
            if differs and _shows_same(each, kept[0]) and each.cost < _CLOSE_FACTOR * kept[0].cost:
                kept.append(each)
        return kept[1:]

    @property
    def spent(self) -> float:
        """The share of the effort that has been used."""
        return self.clock.account.work / self.settings.effort

    @property
    def has_own_rules(self) -> bool:
        """Whether the user has changed the rules. Only the cells obey those."""
        return tuple(self.rules) != RULES

    def share(self, share: float) -> Clock:
        """A clock with a share of the effort."""
        return self.clock.renewed(share * self.settings.effort)

    def run(self, starts: Iterable[Start]) -> Candidate | None:
        """The best candidate of some starts. It stops as soon as nothing is left over."""
        for start in starts:
            with suppress(OutOfWork):
                for candidate in start(self):
                    self.latest = self._edited(candidate, EDITS)
                    self.seen += dict.fromkeys([candidate, self.latest])
                    _log.debug("%s: cost %.4f", start.__name__, self.latest.cost)
                    earlier = self.found.get(start, self.latest)
                    self.found[start] = min(earlier, self.latest, key=lambda each: each.cost)
            if self.best and not self.best.cost:
                return self.best
        if (winner := self.winner) and not self.has_own_rules:
            self.found[winner] = self._edited(self.found[winner], FINAL_EDITS)
        return self.best

    def _edited(self, candidate: Candidate, edits: Iterable[Edit]) -> Candidate:
        for edit in edits:
            if candidate.faults and not candidate.is_mesh:
                editing = Editing(candidate, self.share(edit.share), self._donors(candidate))
                with suppress(OutOfWork, NotClosed):
                    edit.run(editing)
                candidate = editing.candidate
        return candidate

    def _donors(self, own: Candidate) -> list[Stack]:
        """The cheapest other solids for the same views."""
        others = (each for each in self.seen if each is not own and not each.is_mesh)
        alike = (each for each in others if _shows_same(each, own))
        return [each.stack for each in sorted(alike, key=lambda each: each.cost)[:_MOST_DONORS]]


def _shows_same(one: Candidate, other: Candidate) -> bool:
    """Whether two candidates are for the same reading of the sheet."""
    names = [[view.name for view in each.drawing.views] for each in (one, other)]
    return names[0] == names[1] and np.array_equal(one.drawing.size, other.drawing.size)


Start = Callable[[Search], Iterable[Candidate]]
