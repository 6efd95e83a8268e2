"""The command's flags. Those of the settings follow from the `Settings` dataclass."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence
from dataclasses import Field, fields, replace
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from ...core.errors import SettingsError
from ...core.read import SUFFIXES
from ...core.settings import Settings
from . import inputs, stems
from .job import Job

EXTRAS = {
    "blend": "also save STEM.blend, with the editable part",
    "step": "also write STEM.step, the first solid with true surfaces",
    "preview": "also draw STEM.png, the drawing beside its solid",
    "corrected": "also write STEM.corrected.dxf, the drawing with its faults mended",
    "problem": "also write STEM.lp, the constraint problem for plain clingo",
}
SET = (
    "change the figure that reads OLD, in the sheet's unit, and let the part follow; can be "
    "repeated. OLD may have its sign (R5), or be a name from the report's dimensions (D3)"
)
ALL_PARTS = (
    "build every part of each file, named from its title block. Covers, parts lists and "
    "assemblies are passed over"
)
SUMMARY = (
    "write a table (FILE.csv) or a page with pictures (FILE.html) of all results; can be repeated"
)


class Batch(NamedTuple):
    """What the arguments ask for."""

    jobs: list[Job]
    processes: int  # to run at a time
    remarks: list[str]  # sentences on arguments that cannot be followed as they stand
    absent: list[Path]  # inputs that get no job, because they are no files
    summaries: list[Path]
    all_parts: bool  # each job stands for all the parts of its file
    force: bool  # the results of earlier runs are not reused


def _parser(inside_blender: bool) -> argparse.ArgumentParser:
    """The parser of all the flags."""
    made = argparse.ArgumentParser(
        prog="blender -c three_view" if inside_blender else "three-view",
        usage="%(prog)s DRAWING... [--out DIR] [options]",
        description="Reconstruct the solid in each drawing, as DIR/STEM.stl and DIR/STEM.json.",
        allow_abbrev=False,
    )
    add = made.add_argument
    formats = ", ".join(suffix[1:].upper() for suffix in SUFFIXES)
    add(
        "drawings",
        nargs="*",
        type=Path,
        metavar="DRAWING",
        help=f"a file in one of {formats}; or a folder",
    )
    add("--out", type=Path, default=Path(), metavar="DIR", help="where to write (default: here)")
    add("--solutions", type=_count, default=1, metavar="N", help="write up to N solids for each")
    add("--jobs", type=_count, default=1, metavar="N", help="work on N drawings or pages at a time")
    parts = made.add_mutually_exclusive_group().add_argument
    parts("--one-part", action="store_true", help="the files are the views of one part, one each")
    parts("--all-parts", action="store_true", help=ALL_PARTS)
    add("--summary", action="append", default=[], type=_summary, metavar="FILE", help=SUMMARY)
    add("--force", action="store_true", help="do again what an earlier run has done")
    add("--set", action="append", default=[], metavar="OLD=NEW", help=SET)
    for name, text in EXTRAS.items():
        add(f"--{name}", action="store_true", help=text)
    groups: dict[str, argparse._ArgumentGroup] = {}
    for setting in fields(Settings):
        title = setting.metadata["group"].lower()
        if title not in groups:
            groups[title] = made.add_argument_group(title)
        flag = "--" + setting.name.replace("_", "-")
        if setting.name != "changes":
            groups[title].add_argument(flag, default=setting.default, **_options(setting))
    return made


def parse(argv: Sequence[str], inside_blender: bool = False) -> Batch:
    """Read the arguments, and make the folder if there is work. Exits on wrong arguments."""
    flags = _parser(inside_blender)
    # argparse loses the "--" when flags and files are mixed, so it gets only what comes before.
    end = argv.index("--") if "--" in argv else len(argv)
    given = flags.parse_intermixed_args(argv[:end])
    named = [*given.drawings, *map(Path, argv[end + 1 :])]
    if not named:
        flags.error("Give at least one DRAWING.")
    if "bpy" not in sys.modules and find_spec("bpy") is None:
        flags.error("Blender's bpy module is missing. Install three-view on Python 3.11 or 3.13.")
    if given.all_parts and (given.page, given.part) != (1, 1):
        flags.error("--all-parts builds every page and part, so leave out --page and --part.")
    files = inputs.drawings_in(named, given.out)
    asked = [tuple(files.values())] if given.one_part else [(file,) for file in files.values()]
    parts = [part for part in asked if all(map(os.path.isfile, part))]
    given.changes = "; ".join(given.set)
    try:
        if not all(map(str.strip, given.set)):
            flags.error("--set needs a change such as 127=143.")
        settings = Settings(**{each.name: getattr(given, each.name) for each in fields(Settings)})
        # One more than is written, so that the report can tell whether any were left out.
        settings = replace(settings, max_solutions=max(settings.max_solutions, given.solutions + 1))
        for folder in [given.out] * bool(parts) + [path.parent for path in given.summary]:
            folder.mkdir(parents=True, exist_ok=True)
    except SettingsError as error:
        flags.error(str(error))
    except OSError as error:
        flags.error(f"The folder {folder} cannot be made: {error.strerror}.")
    extras = frozenset(name for name in EXTRAS if getattr(given, name))
    found = stems.distinct([part[0].stem for part in parts])
    pictured = any(path.suffix.lower() != ".csv" for path in given.summary)
    shared = extras, frozenset(files), frozenset(stem.casefold() for stem in found), pictured
    jobs = [
        Job(part, given.out, stem, settings, given.solutions, *shared)
        for part, stem in zip(parts, found)
    ]
    remarks = [
        f"The results of {job.files[0]} are named {job.stem}."
        for job in jobs
        if job.stem != job.files[0].stem and not given.all_parts
    ]
    if inside_blender and given.jobs > 1:
        remarks.append("--jobs has no effect inside Blender, which does one drawing at a time.")
    absent = [file for file in files.values() if not os.path.isfile(file)]
    summaries = list(dict.fromkeys(given.summary))
    return Batch(jobs, given.jobs, remarks, absent, summaries, given.all_parts, given.force)


def _summary(text: str) -> Path:
    if Path(text).suffix.lower() not in (".csv", ".html", ".htm"):
        raise argparse.ArgumentTypeError(f"must end in .csv or .html, not {text!r}")
    return Path(text)


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number from 1, not {text!r}")
    return int(text)


def _options(setting: Field) -> dict:
    about, default = setting.metadata, setting.default
    text = about["help"].replace("%", "%%")
    if isinstance(default, bool):
        return {"help": text, "action": argparse.BooleanOptionalAction if default else "store_true"}
    options = {"help": text if default == "" else f"{text} (default: {default})"}
    if "choices" in about:
        return options | {"choices": about["choices"]}
    return options | {"type": type(default), "metavar": "TEXT" if default == "" else "N"}
