"""A summary as one HTML file, which needs no other."""

from __future__ import annotations

import base64
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from html import escape
from pathlib import Path
from urllib.parse import quote

from ..text import legible
from .rows import PENDING, SKIPPED, Row

# status -> what it means. The page has them in this order.
_STATUSES = {
    "failed": "gave no solid",
    "approximate": "to look over",
    PENDING: "not done yet",
    "repaired": "matching after repairs",
    "exact": "matching",
    SKIPPED: "passed over",
}
_HEAD = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>Three-View summary</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #181e28; background: #f0f3f7;
 max-width: 88rem; margin: 0 auto; padding: 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.5rem; margin: 0 0 .5rem } h2 { font-size: 1.15rem; margin: 0 }
h3 { font-size: 1rem; margin: .6rem 0 0 } p, ul { margin: .3rem 0 } ul { padding-left: 1.2rem }
a { color: #17579c } .about { color: #555f6e }
.failed { --tone: #b3261e } .approximate { --tone: #a85a00 } .repaired { --tone: #17579c }
.exact { --tone: #1b7340 } .skipped, .pending { --tone: #555f6e }
nav p { display: flex; flex-wrap: wrap; gap: .1rem .9rem; align-items: baseline }
b { background: var(--tone); color: white; border-radius: .25rem; padding: .05rem .5rem;
 font-size: .85rem; white-space: nowrap }
article { display: grid; grid-template-columns: minmax(0, 1fr) minmax(0, 2.6fr); gap: 1rem;
 background: white; border-left: .4rem solid var(--tone); margin: 1rem 0; padding: .8rem;
 break-inside: avoid }
article > div:only-child { grid-column: span 2 }
img { max-width: 100%; max-height: 34rem; object-fit: contain } .skipped img { max-height: 16rem }
@media (max-width: 50rem) { article { display: block } }
</style>
</head>
<body>
<h1>Three-View summary</h1>
"""


def write_html(rows: Sequence[Row], path: Path) -> None:
    """Write the page, the doubtful rows first. Only one picture at a time is in memory."""
    ranked = sorted(rows, key=_trust)
    with path.open("w", encoding="utf-8") as file:
        file.write(_HEAD)
        file.writelines(_index(ranked))
        for number, row in enumerate(ranked, 1):
            file.writelines(_article(row, number, path.parent))
        file.write("</body>\n</html>\n")


def _trust(row: Row) -> tuple[float, ...]:
    return list(_STATUSES).index(row.status), round(row.agreement or 0, 3), -len(row.assumptions)


def _text(text: object) -> str:
    return escape(legible(str(text)))


def _index(rows: Sequence[Row]) -> Iterator[str]:
    yield "<nav>\n"
    for status, count in Counter(row.status for row in rows).items():
        yield f'<p class="{status}"><b>{count} {_STATUSES[status]}</b>\n'
        for number, row in enumerate(rows, 1):
            if row.status == status:
                yield f'<a href="#row-{number}">{_text(row.name)}</a>\n'
        yield "</p>\n"
    yield "</nav>\n"


def _article(row: Row, number: int, folder: Path) -> Iterator[str]:
    yield f'<article id="row-{number}" class="{row.status}"><div>\n'
    yield f"<h2><bdi>{_text(row.name)}</bdi> <b>{row.status}</b></h2>\n"
    pages = f", page{'s' * (len(row.pages) > 1)} {', '.join(map(str, row.pages))}"
    about = [row.number * (row.number != row.name), f"{row.drawing}{pages * bool(row.pages)}"]
    if row.size and row.volume is not None and row.agreement is not None:
        size = " × ".join(f"{round(each, 2):g}" for each in row.size)
        about += [f"{size} mm, {row.volume:,.{0 if row.volume > 100 else 2}f} mm³"]
        about += [f"{int(1000 * row.agreement) / 10:g}% of the lines agree"]
    yield f'<p class="about">{"<br>".join(map(_text, filter(None, about)))}</p>\n'
    yield f"<p>{_text(row.message)}</p>\n"
    for heading, sentences in (("Left over", row.leftovers), ("Assumed", row.assumptions)):
        if items := "".join(f"<li>{_text(each)}</li>" for each in sentences):
            yield f"<h3>{heading}</h3>\n<ul>{items}</ul>\n"
    links = (f'<a href="{_address(file, folder)}">{_text(file.name)}</a>' for file in row.files)
    yield f"<p>{' · '.join(links)}</p>\n</div>\n"
    with suppress(OSError):
        if row.picture:
            data = base64.b64encode(row.picture.read_bytes()).decode()
            shown = "The sheet beside its solid" if row.stl else "The sheet"
            yield f'<img alt="{shown}" src="data:image/png;base64,{data}">\n'
    yield "</article>\n"


def _address(file: Path, folder: Path) -> str:
    try:
        way = os.path.relpath(file.resolve(), folder.resolve())
    except ValueError:  # they are on two drives
        return escape(file.resolve().as_uri())
    return quote(os.fsencode(Path(way).as_posix()))
