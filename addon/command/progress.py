"""What the command says: plain lines, and below them a progress bar if there is a terminal."""

from __future__ import annotations

import os
import sys
import time
from contextlib import suppress

BAR_WIDTH, USUAL_COLUMNS = 24, 80


class Progress:
    """Writes to the standard error. If nobody reads that any more, the work goes on."""

    def __init__(self) -> None:
        self.has_bar = bool(sys.stderr and sys.stderr.isatty() and os.getenv("TERM") != "dumb")
        self._bar = ""
        self._what, self._since, self._before = "", 0.0, 0

    def say(self, line: str) -> None:
        """Print a line. A drawing's text cannot steer the terminal."""
        plain = "".join(each if each.isprintable() else " " for each in line)
        self._write(f"{self._erasure}{plain}\n{self._bar}")

    def show(self, done: int, total: int, what: str) -> None:
        """Draw the bar, if there is more than one thing to do."""
        if not self.has_bar or total < 2:
            return
        if what != self._what:
            self._what, self._since, self._before = what, time.monotonic(), done
        bar = f"[{'#' * (BAR_WIDTH * done // total):-<{BAR_WIDTH}}] {done}/{total} {what}"
        if self._before < done < total:
            left = (time.monotonic() - self._since) * (total - done) / (done - self._before)
            bar += f", {left / 60:.0f} min left" if left > 90 else f", {left:.0f} s left"
        columns = 0
        with suppress(OSError):
            columns = os.get_terminal_size(sys.stderr.fileno()).columns
        erasure, self._bar = self._erasure, bar[: (columns or USUAL_COLUMNS) - 1]
        self._write(erasure + self._bar)

    def close(self) -> None:
        """Take the bar away."""
        self._write(self._erasure)
        self._bar = ""

    @property
    def _erasure(self) -> str:
        return f"\r{' ' * len(self._bar)}\r" if self._bar else ""

    def _write(self, text: str) -> None:
        try:
            print(text, end="", file=sys.stderr, flush=True)
        except OSError:  # the pipe is closed, and Python's last flush would fail too
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), sys.stderr.fileno())
