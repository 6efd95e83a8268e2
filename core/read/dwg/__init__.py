"""DWG from R13 on. It is decoded in another process, and then read as a DXF is."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ...errors import ReadError
from ...model.clock import Clock
from ...model.sheet import Sheet
from ...settings import Settings
from ..dxf import sheet_of
from ..limits import MOST_BYTES, check_count
from .document import document_of

VERSIONS = (b"AC1012", b"AC1014", b"AC1015", b"AC1018", b"AC1021", b"AC1024", b"AC1027", b"AC1032")
DECODER = Path(__file__).with_name("decoder.py")
MOST_SECONDS = 120  # a drawing at the limit of entities takes a tenth of this
POLL_SECONDS = 0.05
_HINT = "Open it in a CAD program (RECOVER), and save it again as DWG or DXF."


def read(data: bytes, settings: Settings, clock: Clock) -> Sheet:
    """The drawing in a DWG file."""
    if data[:6] not in VERSIONS:
        raise ReadError(
            f"The DWG file is of version {data[:6].decode('ascii', 'ignore').strip(chr(0))}, and "
            "only those of R13 to 2018 are read. Save it as DWG 2018, or as DXF."
        )
    contents = _decoded(data, clock)
    if not contents["entities"] and not contents["layers"]:
        raise ReadError(f"The DWG file is damaged or cut off (nothing in it can be read). {_HINT}")
    check_count(len(contents["entities"]), what="entities")
    document, missed = document_of(contents, clock)
    sheet = sheet_of(document, clock, settings.page)
    if not missed:
        return sheet
    note = f"Of the DWG, these were not read: {', '.join(sorted(missed))}. A DXF may tell more."
    set_aside = Counter(sheet.set_aside) + Counter({f"{k} entities": n for k, n in missed.items()})
    return replace(sheet, set_aside=dict(set_aside), notes=(*sheet.notes, note))


def _decoded(data: bytes, clock: Clock) -> dict[str, Any]:
    """The decoder's output. A crash or hang of the decoder does not reach this process."""
    library = find_spec("ezdwg")
    if library is None or library.origin is None:
        raise ModuleNotFoundError("No module named 'ezdwg'", name="ezdwg")
    # Blender keeps an extension's wheels where a new Python does not look.
    environment = {**os.environ, "PYTHONPATH": str(Path(library.origin).parent.parent)}
    with tempfile.TemporaryDirectory() as folder:
        source, output, errors = (Path(folder, name) for name in ("a.dwg", "output", "errors"))
        source.write_bytes(data)
        with output.open("wb") as out, errors.open("wb") as err:
            process = subprocess.Popen(
                [sys.executable, "-P", DECODER, source],
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                env=environment,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            _await(process, clock)
        if process.returncode:
            said = errors.read_text("utf-8", "replace").strip().rpartition("\n")[2]
            detail = "".join(filter(str.isprintable, said.partition(": ")[2][:120]))
            detail = detail.replace(str(source), "it") or "its decoder crashed"
            raise ReadError(f"The DWG file is damaged, cut off or locked ({detail}). {_HINT}")
        check_count(output.stat().st_size, 8 * MOST_BYTES, "bytes once unpacked")
        return json.loads(output.read_bytes())


def _await(process: subprocess.Popen[bytes], clock: Clock) -> None:
    deadline = time.monotonic() + MOST_SECONDS
    try:
        while process.poll() is None:
            clock.tick()
            if time.monotonic() > deadline:
                raise ReadError(f"The DWG file is damaged (decoding it does not end). {_HINT}")
            time.sleep(POLL_SECONDS)
    finally:
        process.kill()
        process.wait()
