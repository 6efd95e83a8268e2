"""The pictures of the summary page. They are kept beside the records, for later runs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...core.model.clock import Clock
from ...core.read import read_page
from ...core.settings import Settings
from .job import PICTURE, Job


@contextmanager
def drawing(path: Path) -> Iterator[None]:
    """Shrink the PNG file that the block writes. If anything fails, there is no picture."""
    from PIL import Image

    try:
        yield
        with Image.open(path) as image:
            image.quantize(method=Image.Quantize.MAXCOVERAGE).save(path, "PNG")
    except Exception:
        with suppress(OSError):
            path.unlink()


def draw_page(file: Path, settings: Settings, path: Path) -> None:
    """Draw a page that gave no views."""
    from ...core.output import write_page

    with drawing(path):
        write_page(read_page(file, settings, Clock().restarted(settings.time_limit)), path)


def keep(job: Job, path: Path) -> None:
    """Move a job's picture to its place. If it has none, an earlier one is out of date."""
    if job.draft(PICTURE).exists():
        job.draft(PICTURE).replace(path)
    else:
        path.unlink(missing_ok=True)
