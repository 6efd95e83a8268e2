"""Run the `three-view` command from this checkout, setting up its environment first.

python scripts/run.py examples/housing.dxf --out build --blend --preview
"""

import os
import signal
import sys

import environment

if __name__ == "__main__":
    command = [str(environment.project()), "-m", "three_view", *sys.argv[1:]]
    # Ctrl+C and `kill` must reach the command itself, which then tidies up.
    if os.name == "posix":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda number, frame: None)
    environment.run(*command)
