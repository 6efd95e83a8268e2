"""The progress of a task in the child process."""

from __future__ import annotations

import json
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

STAGES = ("read", "layout", "surfaces", "cells", "constraints", "solutions", "features", "check")


@dataclass
class Watch:
    """What a running task tells the interface, through a file."""

    file: Path
    stage: str = ""
    done: int = 0  # drawings or pages finished, out of `total`
    total: int = 1
    since: float = field(default_factory=time.monotonic)

    @property
    def share(self) -> float:
        """The progress from 0 to 1, assuming that all stages take equally long."""
        passed = STAGES.index(self.stage) if self.stage in STAGES else len(STAGES) / 2
        return (self.done + bool(self.stage) * passed / len(STAGES)) / self.total

    def tell(self, stage: str) -> None:
        """In the child: say that a stage has begun."""
        with suppress(OSError):
            self.file.write_text(json.dumps(stage))

    def listen(self) -> None:
        """In Blender: read the child's progress, unless the file is half written."""
        with suppress(OSError, ValueError):
            self.stage = json.loads(self.file.read_text())
