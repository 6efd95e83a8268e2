"""Make the manual's pictures: example drawings beside their solids, and the summary page."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from three_view.core import reconstruct
from three_view.core.output import write_preview

ROOT = Path(__file__).resolve().parent.parent
PICTURED = ("housing", "faulty")


def photograph_summary(path: Path) -> None:
    """Convert all the examples, and save the top of their summary page as Chromium shows it."""
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if browser is None:
        raise SystemExit("The picture of the summary page needs Chromium on the PATH.")
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "summary.html")
        words = ["examples", "--all-parts", "--out", folder, "--summary", str(page)]
        subprocess.run([sys.executable, "-m", "three_view", *words], cwd=ROOT, check=True)
        flags = ["--headless", "--disable-gpu", "--disable-background-networking"]
        flags += ["--disable-component-update", "--disable-sync", "--no-first-run"]
        flags += ["--hide-scrollbars", "--window-size=1300,1180", f"--user-data-dir={folder}/data"]
        flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
        subprocess.run([browser, *flags, f"--screenshot={path}", page.as_uri()], check=True)


def main() -> None:
    """Write docs/images/NAME.png from examples/NAME.dxf, and summary.png."""
    folder = ROOT / "docs" / "images"
    folder.mkdir(parents=True, exist_ok=True)
    for name in PICTURED:
        result = reconstruct(ROOT / "examples" / f"{name}.dxf")
        best = result.solution(0)
        if best is None:
            raise SystemExit(f"{name}: {result.message}")
        path = folder / f"{name}.png"
        write_preview(result.drawing, best.mesh, best.faults, best.omissions, path, best.statements)
        print(f"{name}: {best.status}")
    photograph_summary(folder / "summary.png")


if __name__ == "__main__":
    main()
