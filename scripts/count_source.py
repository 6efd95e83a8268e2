"""Count the lines and the tuned constants of core/ and addon/.

python scripts/count_source.py [COMMIT]

Without a commit, the working tree is counted. Every line of every Python file counts, also blank
lines and comments. Tuned constants are of two kinds:

- Named: a name in capitals that is assigned, in a module or a class, a value with a number in it.
  A table counts once. Numbering by `range` does not count.
- In line: any other number, but for trivial ones. Those are the whole numbers up to 4 (indices,
  axes and powers), 0.5, 25.4, 90, 180, 255 and 360.
"""

from __future__ import annotations

import argparse
import ast
import io
import subprocess
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

from environment import ROOT

FOLDERS = ("core", "addon")
TRIVIAL = {0, 1, 2, 3, 4, 0.5, 25.4, 90, 180, 255, 360}


class Count(NamedTuple):
    lines: int
    named: int
    in_line: int


def count(source: str) -> Count:
    """The lines and tuned constants of one file."""
    tree = ast.parse(source)
    named, in_line = 0, sum(number not in TRIVIAL for number in _numbers(tree))
    classes = (node for node in ast.walk(tree) if isinstance(node, ast.ClassDef))
    for node in (each for body in (tree.body, *(c.body for c in classes)) for each in body):
        if not isinstance(node, ast.Assign | ast.AnnAssign) or node.value is None:
            continue
        target = node.targets[0] if isinstance(node, ast.Assign) else node.target
        names = [each.id for each in ast.walk(target) if isinstance(each, ast.Name)]
        if names and all(map(str.isupper, names)) and (numbers := _numbers(node.value)):
            in_line -= sum(number not in TRIVIAL for number in numbers)
            named += 0 if ast.unparse(node.value).startswith("range(") else len(names)
    return Count(len(source.splitlines()), named, in_line)


def _numbers(tree: ast.AST) -> list[float]:
    values = (node.value for node in ast.walk(tree) if isinstance(node, ast.Constant))
    return [each for each in values if isinstance(each, int | float) and not isinstance(each, bool)]


def sources(folder: str, commit: str | None) -> Iterator[str]:
    """The text of each Python file under a folder, in a commit or in the working tree."""
    if commit is None:
        yield from (path.read_text("utf-8") for path in (ROOT / folder).rglob("*.py"))
        return
    command = ["git", "archive", "--format=zip", commit, folder]
    packed = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        yield from (archive.read(n).decode() for n in archive.namelist() if n.endswith(".py"))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("commit", nargs="?", help="default: the working tree")
    commit = parser.parse_args().commit
    try:
        rows = {folder: [count(text) for text in sources(folder, commit)] for folder in FOLDERS}
    except subprocess.CalledProcessError:
        parser.error(f"git cannot give the source of {commit}")
    rows["total"] = [each for counts in rows.values() for each in counts]
    print(f"{'':6}{'lines':>9}{'named':>9}{'in line':>9}{'tuned':>9}")
    for name, counts in rows.items():
        lines, named, in_line = map(sum, zip(*counts))
        print(f"{name:6}{lines:9}{named:9}{in_line:9}{named + in_line:9}")


if __name__ == "__main__":
    main()
