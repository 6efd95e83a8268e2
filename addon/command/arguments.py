"""The command's flags. Those of the settings follow from the `Settings` dataclass."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from dataclasses import Field, fields, replace
from importlib.util import find_spec
from pathlib import Path

from ...core.errors import SettingsError
from ...core.settings import Settings
from .job import Job

EXTRAS = {
    "blend": "also save STEM.blend, with the editable part",
    "step": "also write STEM.step, the first solid with true surfaces",
    "preview": "also draw STEM.png, the drawing beside its solid",
    "corrected": "also write STEM.corrected.dxf, the drawing with its faults mended",
    "problem": "also write STEM.lp, the constraint problem for plain clingo",
}


def _parser(program: str | None) -> argparse.ArgumentParser:
    """The parser of all the flags."""
    made = argparse.ArgumentParser(
        prog=program or "three-view",
        usage="%(prog)s DRAWING... [--out DIR] [options]",
        description="Reconstruct the solid in each drawing, as DIR/STEM.stl and DIR/STEM.json.",
        allow_abbrev=False,
    )
    add = made.add_argument
    add("drawings", nargs="+", type=Path, metavar="DRAWING", help="a DXF, SVG or vector PDF file")
    add("--out", type=Path, default=Path(), metavar="DIR", help="where to write (default: here)")
    add("--solutions", type=_count, default=1, metavar="N", help="write up to N solids for each")
    add("--jobs", type=_count, default=1, metavar="N", help="work on N drawings at a time")
    add("--one-part", action="store_true", help="the files are the views of one part, one each")
    for name, text in EXTRAS.items():
        add(f"--{name}", action="store_true", help=text)
    groups: dict[str, argparse._ArgumentGroup] = {}
    for setting in fields(Settings):
        title = setting.metadata["group"].lower()
        if title not in groups:
            groups[title] = made.add_argument_group(title)
        flag = "--" + setting.name.replace("_", "-")
        groups[title].add_argument(flag, default=setting.default, **_options(setting))
    return made


def parse(argv: Sequence[str] | None, program: str | None = None) -> tuple[list[Job], int]:
    """The jobs, and how many to run at a time. Makes the folder. Exits on wrong arguments."""
    flags = _parser(program)
    given = flags.parse_intermixed_args(argv)
    if "bpy" not in sys.modules and find_spec("bpy") is None:
        flags.error("Blender's bpy module is missing. Install three-view on Python 3.11 or 3.13.")
    try:
        settings = Settings(**{each.name: getattr(given, each.name) for each in fields(Settings)})
        # One more than is written, so that the report can tell whether any were left out.
        settings = replace(settings, max_solutions=max(settings.max_solutions, given.solutions + 1))
        given.out.mkdir(parents=True, exist_ok=True)
    except SettingsError as error:
        flags.error(str(error))
    except OSError as error:
        flags.error(f"The folder {given.out} cannot be made: {error.strerror}.")
    files = list({file.resolve(): file for file in given.drawings}.values())
    parts = [tuple(files)] if given.one_part else [(file,) for file in files]
    extras = frozenset(name for name in EXTRAS if getattr(given, name))
    inputs = frozenset(file.resolve() for file in files)
    jobs = [
        Job(part, given.out, stem, settings, given.solutions, extras, inputs)
        for part, stem in zip(parts, _stems([part[0] for part in parts]))
    ]
    return jobs, given.jobs


def _stems(files: Sequence[Path]) -> list[str]:
    """A name for each file's results, such that no result overwrites another's."""
    own = {file.stem.casefold() for file in files}
    stems, taken = [], set()
    for file in files:
        stem, number = file.stem, 1
        # "part.2" would be taken for the second solution of "part".
        head, _, tail = stem.casefold().rpartition(".")
        clashes = stem.casefold() in taken or (tail.isdigit() and head in own)
        while clashes:
            number += 1
            stem = f"{file.stem}-{number}"
            clashes = stem.casefold() in taken or stem.casefold() in own
        if number > 1:
            print(f"The results of {file} are named {stem}, to keep them apart.", file=sys.stderr)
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
