"""Make the manual's pictures, each an example drawing beside the solid that comes from it."""

from __future__ import annotations

from pathlib import Path

from three_view.core import reconstruct
from three_view.core.output import write_preview

ROOT = Path(__file__).resolve().parent.parent
PICTURED = ("housing", "faulty")


def main() -> None:
    """Write docs/images/NAME.png from examples/NAME.dxf."""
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


if __name__ == "__main__":
    main()
