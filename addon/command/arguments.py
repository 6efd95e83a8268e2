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
LONGEST_STEM = 235  # bytes: a file's name may have 255, and this leaves room for any suffix


class Batch(NamedTuple):
    """What the arguments ask for."""

    jobs: list[Job]
    processes: int  # to run at a time
    remarks: list[str]  # sentences on arguments that cannot be followed as they stand
    absent: int  # drawings that get no job, because a file of theirs does not exist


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
    add("drawings", nargs="*", type=Path, metavar="DRAWING", help=f"a file in one of {formats}")
    add("--out", type=Path, default=Path(), metavar="DIR", help="where to write (default: here)")
    add("--solutions", type=_count, default=1, metavar="N", help="write up to N solids for each")
    add("--jobs", type=_count, default=1, metavar="N", help="work on N drawings at a time")
    add("--one-part", action="store_true", help="the files are the views of one part, one each")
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
    files = {Path(os.path.realpath(file)): file for file in named}
    asked = [tuple(files.values())] if given.one_part else [(file,) for file in files.values()]
    parts = [part for part in asked if all(map(os.path.isfile, part))]
    given.changes = "; ".join(given.set)
    try:
        if not all(map(str.strip, given.set)):
            flags.error("--set needs a change such as 127=143.")
        settings = Settings(**{each.name: getattr(given, each.name) for each in fields(Settings)})
        # One more than is written, so that the report can tell whether any were left out.
        settings = replace(settings, max_solutions=max(settings.max_solutions, given.solutions + 1))
        if parts:
            given.out.mkdir(parents=True, exist_ok=True)
    except SettingsError as error:
        flags.error(str(error))
    except OSError as error:
        flags.error(f"The folder {given.out} cannot be made: {error.strerror}.")
    extras = frozenset(name for name in EXTRAS if getattr(given, name))
    stems = _stems([part[0] for part in parts])
    inputs, taken = frozenset(files), frozenset(stem.casefold() for stem in stems)
    jobs = [
        Job(part, given.out, stem, settings, given.solutions, extras, inputs, taken)
        for part, stem in zip(parts, stems)
    ]
    remarks = [_absence(file) for file in files.values() if not os.path.isfile(file)]
    remarks += [
        f"The results of {job.files[0]} are named {job.stem}."
        for job in jobs
        if job.stem != job.files[0].stem
    ]
    if inside_blender and given.jobs > 1:
        remarks.append("--jobs has no effect inside Blender, which does one drawing at a time.")
    return Batch(jobs, given.jobs, remarks, len(asked) - len(parts))


def _absence(file: Path) -> str:
    cause = "is not a file" if os.path.exists(file) else "does not exist"
    return f"{file} {cause}, so nothing was written for it. Check its name."


def _stems(files: Sequence[Path]) -> list[str]:
    """A name for each file's results, such that no result overwrites another's."""
    own = {file.stem.casefold() for file in files}
    stems, taken = [], set()
    for file in files:
        base, number = file.stem, 1
        while len(os.fsencode(base)) > LONGEST_STEM:
            base = base[:-1]
        stem = base
        # "part.2" would be taken for the second solution of "part".
        head, _, tail = stem.casefold().rpartition(".")
        clashes = stem.casefold() in taken or (tail.isdigit() and head in own)
        while clashes:
            number += 1
            stem = f"{base}-{number}"
            clashes = stem.casefold() in taken or stem.casefold() in own
        stems.append(stem)
        taken.add(stem.casefold())
    return stems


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
