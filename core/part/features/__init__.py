"""The kinds of feature. Each has a module of its own, and a class of the same name."""

from importlib import import_module

from .base import Feature

# In the order in which they may claim primitives. Patterns are then made of what they have found.
_MODULES = (
    "flange",
    "fillet",
    "chamfer",
    "hole",
    "slot",
    "extrude",
    "revolve",
    "raw",
)
KINDS: tuple[type[Feature], ...] = tuple(
    getattr(import_module(f".{name}", __name__), name.title()) for name in _MODULES
)
