"""The reconstruction, in pure Python. Nothing here imports Blender.

The names in `__all__` are the public API. They load on first use, so that the add-on can read
the settings without waiting for the solver.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import ThreeViewError
from .settings import Settings

if TYPE_CHECKING:
    from .dimensions import Design, Figure
    from .search.contents import Entry, contents
    from .search.reconstruction import Pin, Reconstruction, Region, reconstruct
    from .search.solution import Solution
    from .starts.cells.rules import RULES, Problem, Rule

__all__ = [
    "RULES",
    "Design",
    "Entry",
    "Figure",
    "Pin",
    "Problem",
    "Reconstruction",
    "Region",
    "Rule",
    "Settings",
    "Solution",
    "ThreeViewError",
    "contents",
    "reconstruct",
]


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in (
            ".dimensions",
            ".starts.cells.rules",
            ".search.contents",
            ".search.reconstruction",
        ):
            if hasattr(module := import_module(home, __name__), name):
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
