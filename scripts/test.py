"""Run the tests, setting up their environment first. Further arguments go to pytest.

python scripts/test.py
python scripts/test.py --zip dist/three_view-0.1.0-linux_x64.zip

With --zip, the add-on's tests run through that extension, in a bare bpy of each version.
"""

import argparse
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import environment


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--zip", type=Path, help="an extension built for this platform")
    given, rest = parser.parse_known_args()
    if given.zip is None:
        command = (environment.project(), "-m", "pytest", "--numprocesses=2", "--dist=worksteal")
        environment.run(*command, *rest, cwd=environment.ROOT)
        return

    def through_zip(python: Path) -> None:
        command = (python, "-m", "pytest", "-p", "no:cacheprovider", "-q", "tests/addon", *rest)
        environment.run(*command, cwd=environment.ROOT, THREE_VIEW_ZIP=str(given.zip.resolve()))

    pythons = [environment.bare_blender(version) for version in environment.pythons()]
    with ThreadPoolExecutor() as pool:
        list(pool.map(through_zip, pythons))


if __name__ == "__main__":
    main()
