"""Score a sample of the corpus, and fail if a figure passes its limit in floors.toml.

python .ci/sample.py SCORER OUT
"""

import json
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path


def main() -> int:
    scorer, out = sys.argv[1], Path(sys.argv[2])
    command = shlex.join([sys.executable, "-m", "three_view", "--jobs", "2"])
    suites = tomllib.loads(Path(__file__).with_name("floors.toml").read_text("utf-8"))
    misses = []
    for suite, limits in suites.items():
        options = ["--run", command, "--out", str(out), f"--match={limits.get('match', '')}"]
        subprocess.run([sys.executable, scorer, suite, *options], check=True)
        figures = json.loads((out / suite / "score.json").read_text("utf-8"))["summary"]["all"]
        for side, sign in (("least", 1), ("most", -1)):
            for name, limit in limits.get(side, {}).items():
                if name not in figures or sign * figures[name] < sign * limit:
                    misses.append(f"{suite}: {name} is {figures.get(name)}, not at {side} {limit}")
    print("\n".join(misses) or "Every figure is within its limit.")
    return int(bool(misses))


if __name__ == "__main__":
    sys.exit(main())
