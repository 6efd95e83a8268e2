"""One thing that a sheet says about the part's shape, and whether a solid meets it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

from ..geometry.arrays import Floats

Kind = Literal["dimension", "callout", "count", "symmetry", "note", "hatching"]
State = Literal["met", "broken", "not understood"]


@dataclass(frozen=True, eq=False)
class Statement:
    """A dimension, callout, count, symmetry sign, note or hatched region."""

    kind: Kind
    text: str  # as it is written; empty for a sign
    points: Floats  # (n, 2) its place, in the coordinates of the sheet or view that has it
    state: State | None = None  # None until it has been checked
    reason: str = ""  # why it is not met, as the end of a sentence
    view: str = ""  # the name of that view

    def met(self) -> Statement:
        """This statement, as one that holds."""
        return replace(self, state="met")

    def broken(self, reason: str) -> Statement:
        """This statement, as one that does not hold."""
        return replace(self, state="broken", reason=reason)

    def not_understood(self, reason: str = "") -> Statement:
        """This statement, as one that cannot be checked."""
        return replace(self, state="not understood", reason=reason)

    @property
    def message(self) -> str:
        """A sentence that names the statement and says what became of it."""
        words = " ".join(self.text.split())
        name: str = "symmetry sign" if self.kind == "symmetry" else self.kind
        name += f' "{words[:60]}{"..." * (len(words) > 60)}"' if words else ""
        name += f" in the {self.view} view" if self.view and self.kind != "note" else ""
        verdicts = {"met": "is met", "broken": "is not met"}
        verdict = verdicts.get(self.state or "", "is not understood")
        return f"The {name} {verdict}{f': {self.reason}' if self.reason else ''}."
