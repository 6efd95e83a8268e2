"""Rewrite the table of settings in docs/scripting.md from the `Settings` dataclass."""

import re
from dataclasses import fields
from pathlib import Path

from three_view.core import Settings

PAGE = Path(__file__).resolve().parent.parent / "docs" / "scripting.md"
HEAD = "| Setting | Default | Range | Meaning |\n|---|---|---|---|\n"


def main() -> None:
    rows = ""
    for setting in fields(Settings):
        about = setting.metadata
        limits = f"{about['min']:g} to {about['max']:g}" if "min" in about else ""
        limits = limits or ", ".join(about.get("choices", ()))
        rows += f"| `{setting.name}` | `{setting.default!r}` | {limits} | {about['help']} |\n"
    table = re.compile(re.escape(HEAD) + r"(\|.*\n)*")
    PAGE.write_text(table.sub(lambda _: HEAD + rows, PAGE.read_text("utf-8")), "utf-8")


if __name__ == "__main__":
    main()
