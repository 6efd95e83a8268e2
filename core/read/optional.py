"""The message for a missing library, of the large ones that only pictures need."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import MissingLibrary

_LIBRARIES = ("cv2", "onnxruntime", "rapidocr")


@contextmanager
def picture_libraries(task: str) -> Iterator[None]:
    """Turn a failed import of a picture library into advice. `task` starts the sentence."""
    try:
        yield
    except ImportError as error:
        if (error.name or "").partition(".")[0] not in _LIBRARIES:
            raise
        raise MissingLibrary(
            f"{task} needs {error.name}, which is missing. In Blender, install the zip whose "
            'name ends in "-full". Elsewhere, run: pip install "three-view[all]"'
        ) from error
