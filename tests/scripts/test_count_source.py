import importlib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SOURCE = """
GAP, _SLACK = 0.3, 2
TABLE: dict = {"a": 1.5, "b": 7}
X, Y = range(2)
NAME, ON = "5", True

class Pen:
    WIDTH = 0.35
    height: float = 2.5

def area(size, share=0.9):
    return size[0] ** 2 * 0.5 - 1e-6 * GAP + 180
"""


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    return importlib.import_module("count_source")


def test_named_and_in_line_constants(script):
    assert script.count(SOURCE) == (12, 4, 3)


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="there is no commit")
def test_a_commit_and_the_working_tree_both_give_the_source(script):
    for commit in (None, "HEAD"):
        assert any("def register(" in text for text in script.sources("addon", commit))
