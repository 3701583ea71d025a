"""The errors and the times of specimens: specimen.py PROGRAM FOLDER [EARLIER_PROGRAM].

It takes ten minutes. Given the program of an earlier release, it only compares their speeds.
"""
import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

PROGRAM, FOLDER = sys.argv[1], Path(sys.argv[2])
LIMITS = {"deviator_MPa": 1, "B_rms": 2, "B_mean": 4, "B_max": 8}  # per cent
PLANE = "initial.p0=100 specimen.element_size="
SOLID = ("initial.p0=150 initial.chi=1 specimen.length=32 specimen.width=16 specimen.depth=16 "
         "specimen.element_size=2")
CYLINDER = "specimen.shape=cylinder specimen.weak_size=0 specimen.element_size=4"
WET = {"drained": "fluid.drainage=ends loading.duration=100",
       "tight": "fluid.drainage=ends loading.duration=100 fluid.permeability=1e-18",
       "sealed": "fluid.drainage=none loading.duration=100"}
MUMPS = " -pc_type lu -pc_factor_mat_solver_type mumps"


def table(path: Path) -> list[dict[str, str]]:
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def run(settings: str, ranks: int = 1, program: str = PROGRAM) -> tuple[float, float, Any]:
    """Seconds, megabytes and the summary."""
    words = [part for word in settings.split() for part in ["--set"] * ("=" in word) + [word]]
    launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    began = time.perf_counter()
    process = subprocess.Popen([*launcher, program, "specimen", "--no-plots", "-o", FOLDER, *words],
                               stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"the specimen failed: {settings}")
    seconds = time.perf_counter() - began
    return seconds, usage.ru_maxrss / 1024, json.loads((FOLDER / "summary.json").read_text())


def compare() -> None:
    rows = table(Path(__file__).resolve().parents[1] / "tests/reference/specimen.csv")
    print("Errors against the reference, in per cent; * is past its limit:", *LIMITS)
    for settings in dict.fromkeys(row["settings"] for row in rows):
        seconds, _, summary = run(settings)
        history, final = table(FOLDER / "history.csv"), summary["final"]
        print(f"{settings.split('0.02 ')[1]}\n  {seconds:.0f} s; band at {final['band_angle_deg']}"
              f" degrees, {final['band_width_mm']} mm wide")
        for row in (row for row in rows if row["settings"] == settings):
            print(f"  {row['load']:6}", end="")
            for name, limit in LIMITS.items():
                value = np.interp(float(row["load"]), [float(line["load"]) for line in history],
                                  [float(line[name]) for line in history])
                error = 100 * (value / float(row[name]) - 1)
                print(f"{error:7.2f}{'*' if abs(error) > limit else ' '}", end="")
            print()


def time_all() -> None:
    for name, settings in (("Plane", PLANE + "1"), ("Solid", SOLID)):
        seconds, megabytes, one = run(settings)
        both, _, two = run(settings, 2)
        differs = max(abs(two["final"][key] / one["final"][key] - 1) for key in LIMITS)
        print(f"{name}, {one['solver']['unknowns']} unknowns: {seconds:.1f} s, {megabytes:.0f} MB\n"
              f"  speed over MUMPS {run(settings + MUMPS)[0] / seconds:.1f}\n"
              f"  two ranks over one {seconds / both:.2f}; they differ by {100 * differs:.3f} %")
    for size in ("0.58", "0.335"):
        seconds, megabytes, summary = run(PLANE + size)
        print(f"Plane, {summary['solver']['unknowns']} unknowns: {seconds:.0f} s, "
              f"{megabytes:.0f} MB")


def fastest(*runs: tuple[str, str]) -> list[tuple[float, Any]]:
    """The least of three times, taken in turn, and the summary, of some programs and settings."""
    rounds = [[run(settings, 1, program) for program, settings in runs] for _ in range(3)]
    return [(min(seconds for seconds, _, _ in own), own[0][2]) for own in zip(*rounds)]


def time_fluid() -> None:
    print("The time of a Newton iteration, wet over dry")
    for name, settings in (("Plane", PLANE + "1.5"), ("Solid", SOLID + ".7")):
        times = [seconds / summary["solver"]["iterations"] for seconds, summary in fastest(
            (PROGRAM, settings), *((PROGRAM, f"{settings} {wet}") for wet in WET.values()))]
        print(f"  {name}:", *(f"{kind} {own / times[0]:.2f}" for kind, own in zip(WET, times[1:])))


def time_symmetry(name: str, settings: str) -> None:
    times, curves = [], []
    for symmetry in ("none", "mirror", "axial"):
        times.append(run(f"{CYLINDER} {settings} specimen.symmetry={symmetry}")[0])
        curves.append(np.array([float(row["deviator_MPa"])
                                for row in table(FOLDER / "history.csv")]))
        error = 100 * max(abs(curves[-1] - curves[0])) / max(curves[0])
        print(f"{name}, symmetry {symmetry}: {times[-1]:.2f} s, {times[0] / times[-1]:.1f} times "
              f"faster, off by {error:.2f} %")


def time_release(earlier: str) -> None:
    """Rounding changes a run's iterations by up to a quarter, so several runs are added up."""
    (now, _), (then, _) = fastest((PROGRAM, PLANE + "1"), (earlier, PLANE + "1"))
    print(f"The block at 100 MPa: {then / now:.2f} times as fast (target 2), in {now:.2f} s")
    for name, settings, key, values in (
            ("Plane", PLANE + "1.3", "initial.p0", (50, 75, 100, 125, 150)),
            ("Solid", SOLID + ".7", "initial.p0", (100, 150, 200)),
            ("Borehole", "specimen.shape=borehole specimen.far_stress=220,120,150 "
             "specimen.element_size=0.7", "specimen.hole_pressure", (15, 25, 35))):
        now, then = np.sum([[run(f"{settings} {key}={value}", 1, program)[0]
                             for program in (PROGRAM, earlier)] for value in values], axis=0)
        print(f"{name}: {then / now:.2f} times as fast, in {now:.1f} s")


if __name__ == "__main__":
    if len(sys.argv) > 3:
        time_release(sys.argv[3])
    else:
        compare()
        time_all()
        time_fluid()
        time_symmetry("A cylinder between smooth platens", "loading.strain=0.012")
        time_symmetry("Between rough ones", "specimen.platens=rough initial.p0=50")
