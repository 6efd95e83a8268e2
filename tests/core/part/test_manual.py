import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]


def test_the_manuals_example_finds_the_tapped_holes_and_deepens_them(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    script = re.findall(r"```python\n(.*?)```", Path("docs/part.md").read_text("utf-8"), re.DOTALL)
    exec(script[0], names := {})
    assert "7 2X M5 8 deep, 72 apart" in capsys.readouterr().out
    before, after = (names[each].primitives[7].shape.depth for each in ("part", "changed"))
    assert round(after - before, 3) == 2
