"""Time the reconstruction beside the plainest method, or beside an earlier commit.

    python scripts/benchmark.py examples
    python scripts/benchmark.py examples --against bfa7dff
    python scripts/benchmark.py --packages 20 200

The plainest method intersects the views' outlines. All read the file and end with an evaluated
mesh. Each drawing gets a fresh process, so that its peak memory is its own; a first run on an
example has loaded the libraries by then.

A package of each length goes through the whole command, with both summaries, and then again.
"""

from __future__ import annotations

import argparse
import math
import multiprocessing
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from outlines import outline_primitives
from sample_package import write_package

from three_view.core import reconstruct
from three_view.core.errors import ThreeViewError
from three_view.core.evidence.views import arrange
from three_view.core.model.clock import Clock
from three_view.core.part.shapes import evaluate, snap_grid
from three_view.core.read import SUFFIXES, read_sheet
from three_view.core.settings import Settings

ROOT = Path(__file__).resolve().parent.parent
WARM_UP = ROOT / "examples" / "machined.dxf"
# Run in the folder of an earlier commit. It uses only the public surface, which every release has.
EARLIER = """
import sys, time
from three_view.core import reconstruct
reconstruct(sys.argv[1])
for _ in range(int(sys.argv[3])):
    start = time.perf_counter()
    reconstruct(sys.argv[2])
    print(time.perf_counter() - start)
"""
RSS_PER_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10
T = TypeVar("T")


@dataclass(frozen=True)
class Run:
    """What one drawing took. Times are in seconds."""

    status: str
    seconds: float
    outline_seconds: float
    stages: dict[str, float]
    megabytes: float
    earlier: float = math.nan  # what the earlier commit took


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

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / RSS_PER_MEGABYTE


def measure(path: Path, repeats: int) -> Run:
    """Run both methods on a drawing, and keep the fastest run of each."""
    reconstruct(WARM_UP)
    seconds, result = min((timed(reconstruct, path) for _ in range(repeats)), key=lambda r: r[0])
    megabytes = peak_megabytes()
    outline_seconds = min(timed(intersect_outlines, path)[0] for _ in range(repeats))
    stages = {name: stage["seconds"] for name, stage in result.report()["stages"].items()}
    return Run(result.status, seconds, outline_seconds, stages, megabytes)


def unpack(commit: str, folder: Path) -> None:
    """Put a commit's files where Python, started in the folder, imports them as the package."""
    archive = folder / "commit.zip"
    subprocess.run(["git", "archive", "--output", archive, commit], cwd=ROOT, check=True)
    shutil.unpack_archive(archive, folder / "three_view")


def measure_earlier(folder: Path, path: Path, repeats: int) -> float:
    """The seconds that the unpacked commit takes at best; nan if it fails."""
    command = [sys.executable, "-c", EARLIER, str(WARM_UP), str(path.resolve()), str(repeats)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    return math.nan if done.returncode else min(map(float, done.stdout.split()))


def measure_command(*words: str | Path) -> tuple[float, float]:
    """The command's seconds of processor time, and the peak MB of its largest process."""
    command = [sys.executable, "-m", "three_view", *words]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit("The command failed on the package.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / RSS_PER_MEGABYTE


def measure_packages(lengths: list[int]) -> None:
    """Print what packages of some lengths take."""
    print(f"{'pages':>5}{'CPU s':>9}{'a page':>8}{'MB':>6}{'again, s':>10}{'MB':>6}")
    for pages in lengths:
        with tempfile.TemporaryDirectory() as folder:
            write_package(path := Path(folder, "package.pdf"), pages)
            words = [f"--summary={path.with_suffix(each)}" for each in (".csv", ".html")]
            first, again = (
                measure_command(path, "--all-parts", "--out", folder, *words) for _ in range(2)
            )
        print(
            f"{pages:>5}{first[0]:>9.1f}{first[0] / pages:>8.2f}{first[1]:>6.0f}"
            f"{again[0]:>10.1f}{again[1]:>6.0f}",
            flush=True,
        )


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
    if both := [run for run in runs if not math.isnan(run.earlier)]:
        median = statistics.median(run.seconds / run.earlier for run in both)
        total = sum(run.seconds for run in both) / sum(run.earlier for run in both)
        print(f"Beside the earlier commit: median ratio {median:.2f}, total time {total:.2f}\n")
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
    parser.add_argument("paths", nargs="*", type=Path, help="drawings, or folders of them")
    parser.add_argument("--repeats", type=int, default=1, help="keep the fastest of this many runs")
    parser.add_argument("--against", metavar="COMMIT", help="also time this commit")
    parser.add_argument(
        "--packages", nargs="+", type=int, metavar="PAGES", help="time packages of these lengths"
    )
    arguments = parser.parse_args()
    if arguments.packages:
        if arguments.paths or sys.platform == "win32":
            parser.error("--packages takes no drawings, and needs Linux or macOS")
        measure_packages(arguments.packages)
        return 0
    paths, runs = drawings(arguments.paths), []
    if not paths or arguments.repeats < 1:
        parser.error("it takes at least one drawing and one run")
    width = max(len("drawing"), *(len(path.name) for path in paths))
    print(
        f"{'drawing':<{width}}  {'status':<12}{'seconds':>8}{'outlines':>10}{'ratio':>8}{'MB':>7}"
        + f"{'earlier':>9}" * bool(arguments.against)
    )
    spawn = multiprocessing.get_context("spawn")
    with (
        ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool,
        tempfile.TemporaryDirectory() as folder,
    ):
        if arguments.against:
            unpack(arguments.against, Path(folder))
        for path in paths:
            try:
                run = pool.submit(measure, path, arguments.repeats).result()
            except ThreeViewError as error:
                print(f"{path.name:<{width}}  {error}", flush=True)
                continue
            if arguments.against:
                run = replace(run, earlier=measure_earlier(Path(folder), path, arguments.repeats))
            runs.append(run)
            print(
                f"{path.name:<{width}}  {run.status:<12}{run.seconds:>8.3f}"
                f"{run.outline_seconds:>10.3f}{run.seconds / run.outline_seconds:>8.1f}"
                f"{run.megabytes:>7.0f}" + f"{run.earlier:>9.3f}" * bool(arguments.against),
                flush=True,
            )
    if runs:
        summarise(runs)
    return int(len(runs) < len(paths))


if __name__ == "__main__":
    sys.exit(main())
