"""How far a task has come."""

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
    done: int = 0  # drawings, like the next
    total: int = 1
    since: float = field(default_factory=time.monotonic)

    @property
    def share(self) -> float:
        """From 0 to 1, if each stage took as long as any other."""
        passed = STAGES.index(self.stage) if self.stage in STAGES else len(STAGES) / 2
        return (self.done + bool(self.stage) * passed / len(STAGES)) / self.total

    def tell(self, stage: str) -> None:
        """In the child: say that a stage has begun."""
        with suppress(OSError):
            self.file.write_text(json.dumps([stage, self.done, self.total]))

    def listen(self) -> None:
        """In Blender: take up what the child has said. It may be in the middle of writing."""
        with suppress(OSError, ValueError):
            self.stage, self.done, self.total = json.loads(self.file.read_text())
