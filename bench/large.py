"""Large specimens: large.py PROGRAM FOLDER [PART...].

The parts are growth, ranks, methods and core. The last takes a quarter of an hour, and is run only
if it is named.
"""
import json
import math
import re
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

PROGRAM, FOLDER = sys.argv[1], Path(sys.argv[2])
EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
CYLINDER = f"{EXAMPLES}/cylinder.yaml loading.strain=0.012 specimen.element_size="
CORE = f"{EXAMPLES}/core.yaml specimen.element_size="
METHODS = {"multigrid": "specimen.preconditioner=multigrid",
           "factors": "specimen.preconditioner=factors",
           "aggregation on the whole matrix": "-pc_type gamg",
           "aggregation on each field": "-pc_type fieldsplit -fieldsplit_displacement_pc_type gamg "
                                        "-fieldsplit_rotation_pc_type gamg"}
# Each rank runs within this, which tells its peak memory.
WATCH = ("import resource, subprocess, sys; status = subprocess.call(sys.argv[1:], close_fds=False)"
         "; print(f'peak {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss} KiB')"
         "; sys.exit(status)")


class Run(NamedTuple):
    seconds: float
    peaks: list[float]  # of the ranks, in bytes
    printed: float  # the bytes that it said it would need
    summary: Any

    def count(self, name: str) -> int:
        return int(self.summary["solver"][name])

    def __str__(self) -> str:
        return (f"{self.count('unknowns')} unknowns, {self.seconds:.1f} s, "
                f"{self.count('iterations')} Newton and {self.count('linear_iterations')} linear "
                f"iterations, {sum(self.peaks) / 1e6:.0f} MB (printed "
                f"{self.printed / sum(self.peaks):.2f} times that)")


def run(settings: str, ranks: int = 1, folder: Path = FOLDER) -> Run:
    words = [part for word in settings.split() for part in ["--set"] * ("=" in word) + [word]]
    launcher = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    began = time.perf_counter()
    done = subprocess.run([*launcher, sys.executable, "-c", WATCH, PROGRAM, "specimen",
                           "--no-plots", "-o", folder, *words], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return Run(time.perf_counter() - began,
               [1024.0 * int(peak) for peak in re.findall(r"peak (\d+) KiB", done.stdout)],
               1e9 * float(re.findall(r"about ([\d.]+) GB", done.stderr)[-1]),
               json.loads((folder / "summary.json").read_text()))


def growth() -> None:
    runs = [run(CYLINDER + size) for size in ("2.4", "1.8", "1.4")]
    for one in runs:
        print(f"  {one}, {sum(one.peaks) / one.count('unknowns') / 1e3:.1f} KB each (target 8)")
    power = math.log(runs[-1].seconds / runs[0].seconds,
                     runs[-1].count("unknowns") / runs[0].count("unknowns"))
    print(f"  time grows as n^{power:.2f} (target 1.25)")


def ranks() -> None:
    runs = {count: run(CYLINDER + "1.8", count) for count in (1, 2, 4, 8)}
    for count, one in runs.items():
        print(f"  {count}: {one}; {min(one.peaks) / 1e6:.0f} to {max(one.peaks) / 1e6:.0f} MB each")
    print(f"  two over one {runs[1].seconds / runs[2].seconds:.2f} (target 1.7)")


def methods() -> None:
    for name, settings in METHODS.items():
        print(f"  {name}: {run(f'{CYLINDER}2.4 {settings}')}")


def core() -> None:
    folders = {size: FOLDER / f"{size}mm" for size in ("2.15", "1.15", "0.62")}
    for size, folder in folders.items():
        one = run(CORE + size, folder=folder)
        final = one.summary["final"]
        print(f"  {size} mm: {one}\n    peak {one.summary['peak']['deviator_MPa']:.2f} MPa, then "
              f"{final['deviator_MPa']:.2f}; fault {final['band_width_mm']} mm wide at "
              f"{final['band_angle_deg']} degrees")
    subprocess.run([PROGRAM, "compare", *folders.values(), "-o", FOLDER / "curves"], check=True)


if __name__ == "__main__":
    for part in (growth, ranks, methods, core):
        if part.__name__ in (sys.argv[3:] or ["growth", "ranks", "methods"]):
            print(part.__name__, flush=True)
            part()
