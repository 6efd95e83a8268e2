"""Run the `three-view` command from this checkout, setting up its environment first.

python scripts/run.py examples/housing.dxf --out build --blend --preview
"""

import sys

import environment

if __name__ == "__main__":
    environment.run(environment.project(), "-m", "three_view", *sys.argv[1:])
