"""A drawing's status in words."""

from __future__ import annotations

from bpy.types import Collection

STATUSES = {
    "exact": ("Matches the drawing", "CHECKMARK"),
    "repaired": ("Matches after repairs", "INFO"),
    "approximate": ("Only approximate", "ERROR"),
    "failed": ("No solid fits", "CANCEL"),
}


def is_unsolved(drawing: Collection) -> bool:
    """Whether there is only a flat sheet, which has given no solid yet."""
    return bool(drawing.three_view.sheet and not drawing.three_view.source)


def briefly(drawing: Collection) -> tuple[str, str]:
    """One word, and its icon."""
    status = drawing.three_view.status if drawing.three_view.status in STATUSES else "failed"
    return ("unsolved", "QUESTION") if is_unsolved(drawing) else (status, STATUSES[status][1])
