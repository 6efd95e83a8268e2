"""One drawing's work, and the drafts (temporary files) into which its results are written."""

from __future__ import annotations

import secrets
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...core.settings import Settings

if TYPE_CHECKING:
    from ...core import Entry

# Until a report is delivered, its "files" are the suffixes of the drafts that are complete.
Report = dict[str, Any]
SUFFIXES = {
    "blend": ".blend",
    "step": ".step",
    "preview": ".png",
    "corrected": ".corrected.dxf",
    "problem": ".lp",
}
PICTURE = ".picture"  # the suffix of the draft for the summary page
SETTLED = "settled"  # a key until delivery: no mishap has shaped the report, so it may be reused


def _draft_stem() -> str:
    return f".three-view-{secrets.token_hex(6)}"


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
    pictured: bool = False  # for a summary page
    entry: Entry | None = None  # which of the file's parts, if all are built
    signature: str = ""  # a digest of all that the results depend on
    draft_stem: str = field(default_factory=_draft_stem)

    @property
    def wishes(self) -> list[str]:
        """The names of what it makes besides the solids and the report."""
        return [*sorted(self.extras), *["picture"] * self.pictured]

    def on(self, entry: Entry, stem: str, stems: frozenset[str]) -> Job:
        """The job on one entry of this one's file."""
        own = replace(self, entry=entry, settings=entry.applied(self.settings))
        return replace(own, stem=stem, stems=stems, draft_stem=_draft_stem())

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


@dataclass(frozen=True)
class PageJob(Job):
    """A look at what one page of a file holds."""

    page: int = 0  # 0 only counts the pages


def solid_suffix(index: int) -> str:
    """The suffix of a solution's STL file, counting from 0."""
    return f".{index + 1}.stl" if index else ".stl"


def failure(message: str, seconds: float = 0.0) -> Report:
    """The report on a drawing that gave no solid."""
    empty: Report = {"solutions": 0, "primitives": [], "faults": [], "files": []}
    return {"status": "failed", "message": message, "seconds": round(seconds, 3), **empty}
