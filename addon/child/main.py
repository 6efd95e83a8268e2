"""The child's program. For each line on its input it does the task that lies in its folder.

python main.py PACKAGE FOLDER
"""

import ctypes
import faulthandler
import importlib.util
import os
import pickle
import shutil
import signal
import sys
import traceback
from pathlib import Path
from types import ModuleType


def find_libraries(executable: Path) -> None:
    """On Windows, let the wheels find the DLLs that Blender keeps beside its own program.

    Its Python is BLENDER/4.5/python/bin/python.exe. The system's C++ runtime comes first, where
    there is one, since Blender's can be older than the one that a wheel was built with.
    """
    if sys.platform == "win32":
        for blender in executable.parents[3:4]:
            if (runtime := blender / "blender.crt").is_dir():
                os.add_dll_directory(str(blender))  # for python3.dll
                try:
                    ctypes.CDLL("msvcp140.dll")
                except OSError:
                    os.add_dll_directory(str(runtime))


def load(package: str) -> None:
    """Import the add-on by the name that it has in Blender, which is the one in the pickles."""
    parent = package
    while parent := parent.rpartition(".")[0]:
        sys.modules[parent] = ModuleType(parent)
    location = Path(__file__).parents[2] / "__init__.py"
    spec = importlib.util.spec_from_file_location(package, location)
    assert spec and spec.loader
    sys.modules[package] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[package])


def serve(package: str, folder: Path) -> None:
    """Answer each task with (its result, its error), until Blender is gone."""
    errors = importlib.import_module(f"{package}.core.errors")
    for line in sys.stdin:
        # If Blender dies meanwhile, this ends the child even in a library that holds the GIL.
        faulthandler.dump_traceback_later(float(line), exit=True)
        try:
            work, watch = pickle.loads((folder / "task").read_bytes())
            answer = pickle.dumps((work(watch), None))
        except errors.ThreeViewError as error:
            answer = pickle.dumps((None, error))
        except Exception as error:
            traceback.print_exc()
            message = f"An internal error stopped the work: {type(error).__name__}: {error}."
            answer = pickle.dumps((None, errors.ThreeViewError(message)))
        faulthandler.cancel_dump_traceback_later()
        (folder / "draft").write_bytes(answer)
        (folder / "draft").replace(folder / "answer")
    shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops it
    find_libraries(Path(sys.executable))
    load(sys.argv[1])
    serve(sys.argv[1], Path(sys.argv[2]))
