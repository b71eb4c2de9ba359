"""How much faster than real time a large fleet is simulated, planning aside.

python benchmarks/scale.py simulate|run MAP SCEN AGENTS
"""

import itertools
import json
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def main() -> None:
    command, map_path, scen, agents = sys.argv[1:]
    with tempfile.TemporaryDirectory() as report:
        words = [command, "warehouse_sim", "--solver", "auto", "--report", report]
        words += ["--map", map_path, "--scen", scen, "--agents", agents]
        began = time.monotonic()
        with subprocess.Popen(["lns2rl", *words], stderr=subprocess.PIPE, text=True) as process:
            assert process.stderr is not None
            marks = [
                (time.monotonic(), float(found[1]))
                for line in process.stderr
                if (found := re.match(r" *([\d.]+) s ", line))
            ]
        wall = time.monotonic() - began
        summary = json.loads(Path(report, "summary.json").read_text())
    print(f"{summary['execution_seconds']:.0f} s of execution in {wall:.0f} s, start-up included")
    speeds = [(s - r) / (t - u) for (u, r), (t, s) in itertools.pairwise(marks)]
    if speeds:
        mean = (marks[-1][1] - marks[0][1]) / (marks[-1][0] - marks[0][0])
        print(f"while driving: {mean:.1f} times real time; {min(speeds):.1f} in the slowest 5 s")


if __name__ == "__main__":
    main()
