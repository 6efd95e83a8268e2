"""One drawing's work, and the files that it owns."""

from __future__ import annotations

import glob
import json
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...core.errors import ThreeViewError
from ...core.settings import Settings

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

    def path(self, suffix: str) -> Path:
        """Where one of the results goes. It is never one of the inputs."""
        path = self.out / (self.stem + suffix)
        if path.resolve() in self.inputs:
            raise ThreeViewError(f"{path} is one of the inputs. Choose another folder with --out.")
        return path

    def solid(self, index: int) -> Path:
        """Where a solution's STL goes, counting from 0."""
        return self.path(f".{index + 1}.stl" if index else ".stl")

    def clear(self) -> None:
        """Delete an earlier run's solids, and those of its other files that are wanted again."""
        for extra in self.extras:
            with suppress(OSError, ThreeViewError):  # writing it will say why
                self.path(SUFFIXES[extra]).unlink()
        self.solid(0).unlink(missing_ok=True)
        for path in self.out.glob(f"{glob.escape(self.stem)}.*.stl"):
            numbered = re.fullmatch(r"\.\d+\.stl", path.name[len(self.stem) :])
            # One with a report of its own is the solid of another drawing, such as "part.2".
            if numbered and not path.with_suffix(".json").exists():
                self.path(numbered[0]).unlink()

    def write(self, report: Report) -> Report:
        """Save the report and give it back, or give a failure if it cannot be saved."""
        try:
            self.path(".json").write_text(json.dumps(report, indent=1) + "\n", "utf-8")
        except (OSError, ThreeViewError) as error:
            return failure(f"The report cannot be written. {error}", report["seconds"])
        return report


def failure(message: str, seconds: float = 0.0) -> Report:
    """The report on a drawing that gave no solid."""
    empty = {"solutions": 0, "primitives": [], "faults": []}
    return {"status": "failed", "message": message, "seconds": round(seconds, 3), **empty}
