"""File names as text that Blender can store and a terminal can show."""

from __future__ import annotations


def legible(text: str) -> str:
    """The text with "?" for each byte of a file name that is not UTF-8."""
    return text.encode("utf-8", "replace").decode()
