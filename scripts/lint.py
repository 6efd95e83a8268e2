"""Run ruff on all the code, and mypy on the package."""

import tempfile
from pathlib import Path

import environment
from build_extension import copy_package
from environment import ROOT


def main() -> None:
    python = environment.project()
    environment.run(python, "-m", "ruff", "check", cwd=ROOT)
    environment.run(python, "-m", "ruff", "format", "--check", cwd=ROOT)
    # mypy names a package after its folder, and a checkout can have any name.
    with tempfile.TemporaryDirectory() as scratch:
        copy_package(Path(scratch, "three_view"))
        options = ("--config-file", ROOT / "pyproject.toml", "--cache-dir", ROOT / ".mypy_cache")
        environment.run(python, "-m", "mypy", *options, "three_view", cwd=Path(scratch))


if __name__ == "__main__":
    main()
