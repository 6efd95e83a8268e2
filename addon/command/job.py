"""One drawing's work, and the drafts (temporary files) into which its results are written."""

from __future__ import annotations

import secrets
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...core.settings import Settings

# Until a report is delivered, its "files" are the suffixes of the drafts that are complete.
Report = dict[str, Any]
SUFFIXES = {
    "blend": ".blend",
    "step": ".step",
    "preview": ".png",
    "corrected": ".corrected.dxf",
    "problem": ".lp",
}


@dataclass(frozen=True)
class Job:
    """What to read, and what to write."""

    files: tuple[Path, ...]  # one drawing, or one file for each view
    out: Path
    stem: str
    settings: Settings
    solutions: int = 1
    extras: frozenset[str] = frozenset()  # keys of SUFFIXES
    inputs: frozenset[Path] = frozenset()  # of the whole batch, resolved
    stems: frozenset[str] = frozenset()  # of the whole batch, case-folded
    draft_stem: str = field(default_factory=lambda: f".three-view-{secrets.token_hex(6)}")

    def draft(self, suffix: str) -> Path:
        """The hidden file that a result is written to before it gets its name.

        It lies in the output folder itself. So it has that folder's access rights, renaming it
        cannot fail half way, and the relative paths in a .blend file stay right.
        """
        return self.out / (self.draft_stem + suffix)

    def discard_drafts(self) -> None:
        """Delete the drafts, and any temporary file that a writer has named after one."""
        for path in self.out.glob(f"{self.draft_stem}*"):
            with suppress(OSError):
                path.unlink()


def solid_suffix(index: int) -> str:
    """The suffix of a solution's STL file, counting from 0."""
    return f".{index + 1}.stl" if index else ".stl"


def failure(message: str, seconds: float = 0.0) -> Report:
    """The report on a drawing that gave no solid."""
    empty: Report = {"solutions": 0, "primitives": [], "faults": [], "files": []}
    return {"status": "failed", "message": message, "seconds": round(seconds, 3), **empty}
