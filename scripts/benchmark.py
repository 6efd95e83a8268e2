"""Time the reconstruction beside the plainest method: intersecting the views' outlines.

    python scripts/benchmark.py examples

Both read the file and end with an evaluated mesh. Each drawing gets a fresh process, so that its
peak memory is its own; a first run on an example has loaded the libraries by then.
"""

from __future__ import annotations

import argparse
import multiprocessing
import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from outlines import outline_primitives

from three_view.core import reconstruct
from three_view.core.errors import ThreeViewError
from three_view.core.model.clock import Clock
from three_view.core.read import SUFFIXES, read_sheet
from three_view.core.settings import Settings
from three_view.core.shapes import evaluate, snap_grid
from three_view.core.views import arrange

WARM_UP = Path(__file__).resolve().parent.parent / "examples" / "machined.dxf"
T = TypeVar("T")


@dataclass(frozen=True)
class Run:
    """What one drawing took. Times are in seconds."""

    status: str
    seconds: float
    outline_seconds: float
    stages: dict[str, float]
    megabytes: float


def intersect_outlines(path: Path) -> None:
    """Read a drawing and build the solid that its outlines have in common."""
    settings, clock = Settings(), Clock()
    drawing = arrange([read_sheet(path, settings, clock)], settings, clock)[0]
    evaluate(outline_primitives(drawing), snap_grid(drawing.size))


def timed(work: Callable[[Path], T], path: Path) -> tuple[float, T]:
    """The time that some work takes, and its result."""
    start = time.perf_counter()
    result = work(path)
    return time.perf_counter() - start, result


def peak_megabytes() -> float:
    """The most memory that this process has held, native libraries included. nan on Windows."""
    if sys.platform == "win32":
        return float("nan")
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def measure(path: Path, repeats: int) -> Run:
    """Run both methods on a drawing, and keep the fastest run of each."""
    reconstruct(WARM_UP)
    seconds, result = min((timed(reconstruct, path) for _ in range(repeats)), key=lambda r: r[0])
    megabytes = peak_megabytes()
    outline_seconds = min(timed(intersect_outlines, path)[0] for _ in range(repeats))
    stages = {name: stage["seconds"] for name, stage in result.report()["stages"].items()}
    return Run(result.status, seconds, outline_seconds, stages, megabytes)


def drawings(paths: list[Path]) -> list[Path]:
    """The given files, and the drawings in the given folders."""
    found = []
    for path in paths:
        if path.is_dir():
            found += sorted(each for each in path.iterdir() if each.suffix.lower() in SUFFIXES)
        else:
            found.append(path)
    return found


def summarise(runs: list[Run]) -> None:
    """Print the medians, and where the time went."""
    ratios = [run.seconds / run.outline_seconds for run in runs]
    print(
        f"\n{len(runs)} drawings: median {statistics.median(run.seconds for run in runs):.3f} s,"
        f" {statistics.median(ratios):.1f} times the outlines;"
        f" peak memory {max(run.megabytes for run in runs):.0f} MB\n"
    )
    totals: Counter[str] = Counter()
    for run in runs:
        totals.update(run.stages)
    print(f"{'stage':<14}{'median s':>10}{'longest s':>11}{'share':>7}")
    for name, total in totals.items():
        times = [run.stages.get(name, 0.0) for run in runs]
        share = total / totals.total()
        print(f"{name:<14}{statistics.median(times):>10.3f}{max(times):>11.3f}{share:>7.0%}")


def main() -> int:
    """Measure each drawing in turn. The exit code is 1 if any could not be measured."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("paths", nargs="+", type=Path, help="drawings, or folders of them")
    parser.add_argument("--repeats", type=int, default=1, help="keep the fastest of this many runs")
    arguments = parser.parse_args()
    paths, runs = drawings(arguments.paths), []
    if not paths or arguments.repeats < 1:
        parser.error("it takes at least one drawing and one run")
    width = max(len("drawing"), *(len(path.name) for path in paths))
    print(
        f"{'drawing':<{width}}  {'status':<12}{'seconds':>8}{'outlines':>10}{'ratio':>8}{'MB':>7}"
    )
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        for path in paths:
            try:
                run = pool.submit(measure, path, arguments.repeats).result()
            except ThreeViewError as error:
                print(f"{path.name:<{width}}  {error}", flush=True)
                continue
            runs.append(run)
            print(
                f"{path.name:<{width}}  {run.status:<12}{run.seconds:>8.3f}"
                f"{run.outline_seconds:>10.3f}{run.seconds / run.outline_seconds:>8.1f}"
                f"{run.megabytes:>7.0f}",
                flush=True,
            )
    if runs:
        summarise(runs)
    return int(len(runs) < len(paths))


if __name__ == "__main__":
    sys.exit(main())
