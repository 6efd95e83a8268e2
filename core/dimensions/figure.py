"""One figure of the sheet: a dimension, or one number of a callout."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any, Literal

import numpy as np

from ..geometry.arrays import Floats

Kind = Literal["length", "diameter", "radius", "depth", "chamfer", "thread", "count", "angle"]
State = Literal["met", "rounded", "not to scale", "changed", "driven", "overruled", "untied"]

_SIGNS = {"diameter": "⌀{}", "radius": "R{}", "depth": "↧{}", "chamfer": "C{}", "thread": "M{}"}
_SIGNS |= {"count": "{}X", "angle": "{}°"}
_OUTCOMES = {
    "met": "is met",
    "rounded": "is rounded, so the part keeps the drawn {now}",
    "not to scale": "is not to scale: it is drawn {drawn}, and the part has {now}",
    "changed": "was changed to {now}",
    "driven": "has become {now}, since other sizes fix it",
    "overruled": "does not fit the drawn {drawn}, and the lines win: {reason}",
    "untied": "measures nothing that was found on the part",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Figure:
    """A number on the sheet, and what it measures on the part.

    Its values are in the sheet's unit; but a thread's are in mm, and an angle's in degrees.
    """

    number: int = 0  # from 1. It stays the same through all changes
    kind: Kind
    text: str  # all the words of its dimension or callout
    view: str = ""  # the name of the view that has it
    written: float
    drawn: float = 0.0
    value: float = 0.0  # in the part as it is now
    state: State = "untied"
    reason: str = ""  # why it is overruled, as the end of a sentence
    ends: Floats | None = None  # (2, 3) on the part, in mm; None if it is untied
    direction: Floats | None = None  # (3,) along which a length or a depth is measured
    factor: float = 1.0  # what lies between its ends, over its value: 3 for 3 x 20, 0.5 for a cone
    driving: bool = True  # it holds while others change. One in brackets, or of no view, does not

    @property
    def name(self) -> str:
        """What `--set` knows it by, if its value alone does not tell."""
        return f"D{self.number}"

    @property
    def label(self) -> str:
        """Its sign and its present value, such as ⌀8."""
        return self.spelled(self.value)

    def spelled(self, value: float) -> str:
        """A value with this figure's sign."""
        before, after = _SIGNS.get(self.kind, "{}").split("{}")
        return f"{before}{round(value, 4):.7g}{after}"

    @property
    def title(self) -> str:
        """The figure as the sheet has it, and where."""
        words, own = " ".join(self.text.split()), self.spelled(self.written)
        within = f' of "{words[:40]}{"..." * (len(words) > 40)}"' * (len(words) > len(own))
        return own + within + f" in the {self.view} view" * bool(self.view)

    @property
    def message(self) -> str:
        """A sentence that says what became of it."""
        said = {"now": self.label, "drawn": self.spelled(self.drawn), "reason": self.reason}
        return f"The figure {self.title} {_OUTCOMES[self.state].format(**said)}."

    def to_dict(self) -> dict[str, Any]:
        """The figure as data that JSON can hold."""
        return {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in asdict(self).items()}

    @staticmethod
    def from_dict(data: dict[str, Any]) -> Figure:
        """The figure that `to_dict` stored."""
        members: Any = {k: np.array(v) if isinstance(v, list) else v for k, v in data.items()}
        return Figure(**members)
