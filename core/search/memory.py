"""Keep Python and the C library from spending a solve's time on its garbage."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

_YOUNG_OBJECTS = 200_000
_BLOCK = 30 * 2**20  # bytes: just under the most that glibc learns from


@contextmanager
def reusing_memory() -> Iterator[None]:
    """A solve makes a million small objects and few cycles, which Python would keep searching.

    It also makes many large arrays. glibc fetches fresh pages for each, until it has seen a larger
    block freed. That block is never touched, so it takes no memory.
    """
    np.empty(_BLOCK, np.uint8)
    before = gc.get_threshold()
    gc.set_threshold(max(before[0], _YOUNG_OBJECTS) if before[0] else 0, *before[1:])
    try:
        yield
    finally:
        gc.set_threshold(*before)
