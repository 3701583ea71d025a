"""The mean time of drawn layers, with their own checks: drawn.py PROGRAM FOLDER [EARLIER_PROGRAM].

It reads the options of a layer from each line of its input. `make stress` counts those that move.
"""
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

PROGRAMS, FOLDER = [sys.argv[1], *sys.argv[3:]], Path(sys.argv[2])


def run(program: str, folder: Path, line: str) -> tuple[float, bool]:
    """The processor's seconds, and whether it warns that it has not settled."""
    process = subprocess.Popen([program, "layer", "--no-plots", "--threads", "1", "-o", folder,
                                *line.split()],
                               stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, _, usage = os.wait4(process.pid, 0)
    summary = json.loads((folder / "summary.json").read_text())
    return usage.ru_utime + usage.ru_stime, bool(summary["checks"].get("sensitive"))


def run_all(index: int, line: str) -> list[tuple[float, bool]]:
    return [run(program, FOLDER / f"{index}-{n}", line) for n, program in enumerate(PROGRAMS)]


if __name__ == "__main__":
    lines = sys.stdin.readlines()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(zip(*pool.map(run_all, range(len(lines)), lines)))
    means = [sum(seconds for seconds, _ in own) / len(own) for own in results]
    for program, own, mean in zip(PROGRAMS, results, means):
        median = sorted(seconds for seconds, _ in own)[len(own) // 2]
        warned = [index for index, (_, warns) in enumerate(own) if warns]
        print(f"{program}: mean {mean:.3f} s, median {median:.3f} s, slowest {max(own)[0]:.1f} s; "
              f"{len(warned)} warn:", *warned)
    if len(means) > 1:
        print(f"{means[0] / means[1]:.2f} of the earlier time")
