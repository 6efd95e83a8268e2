"""Ctrl+C, `kill` and a closed terminal as one exception, so that the command tidies up first."""

from __future__ import annotations

import signal
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager

_SIGNALS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]


class Interrupted(KeyboardInterrupt):
    """A signal has asked the command to stop."""

    def __init__(self, number: int) -> None:
        self.exit_code = 128 + number  # as a shell gives it


def raising() -> AbstractContextManager[None]:
    """Within the block, the first such signal raises `Interrupted`, and later ones do nothing."""
    received: list[int] = []

    def interrupt(number: int) -> None:
        received.append(number)
        if len(received) == 1:
            raise Interrupted(number)

    return _handled_by(interrupt)


@contextmanager
def postponed() -> Iterator[None]:
    """Let the block finish before any such signal takes effect."""
    received: list[int] = []
    try:
        with _handled_by(received.append):
            yield
    finally:
        if received:
            signal.raise_signal(received[0])


@contextmanager
def _handled_by(handler: Callable[[int], None]) -> Iterator[None]:
    with ExitStack() as restore:
        for each in _SIGNALS:
            if signal.getsignal(each) != signal.SIG_IGN:  # as under nohup
                before = signal.signal(each, lambda number, frame: handler(number))
                # Python cannot give Blender's own handler back: it reads as None.
                restore.callback(signal.signal, each, before or signal.SIG_DFL)
        yield
