"""The display list: what a file paints, in order, and what of it a viewer then shows."""

from __future__ import annotations

from collections import Counter

from ...model.clock import Clock
from .dots import with_dots_joined
from .items import Item
from .names import with_names_checked
from .silhouettes import with_silhouettes
from .slivers import with_slivers_as_lines
from .visibility import visible


def shown(items: list[Item], set_aside: Counter[str], notes: list[str], clock: Clock) -> list[Item]:
    """The items that show, with dots and thin fills as lines. `set_aside` counts the rest."""
    items = with_dots_joined(with_slivers_as_lines(items, clock))
    return with_silhouettes(with_names_checked(visible(items, set_aside, clock), notes))
