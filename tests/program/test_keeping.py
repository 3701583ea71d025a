"""No run loses the results of another, or mixes its own with them."""
import os
import re
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from conftest import BUILD, ROOT, command, gouge, results, rows, size_of, start_until, summary

SANITIZED = "sanitize" in BUILD.name
CALIBRATE = "calibrate --no-plots calibrate.crushing_pressure=390 initial.porosity=0.228"
SWEEP = ("sweep --no-plots --threads 1 sweep.command=point sweep.samples=150 "
         "sweep.ranges.initial.p0=50,300 sweep.vary.material.file=a.yaml,b.yaml")
LAYER = "layer --no-plots layer.elements=1500 output.points=20 solver.checkpoint_seconds=0"


def write_materials(zeta=0.2, folder="."):
    Path(folder, "a.yaml").write_text(f"material: {{zeta: {zeta}}}\ninitial: {{porosity: 0.23}}\n")
    Path(folder, "b.yaml").write_text("material: {preset: bentheim-lab, cohesion: 9}\n")


def interrupt(line, path, size):
    process = start_until(line, lambda: size_of(path) > size)
    process.terminate()
    assert process.wait() == 1


def interrupt_sweep():
    write_materials()
    interrupt(f"{SWEEP} -o out", "out/.gouge/sweep", 5000)


def table_of(folder):
    return Path(folder, "sweep.csv").read_text()


def test_a_layer_keeps_the_calibration_in_its_folder():
    gouge(f"{CALIBRATE} -o proj")
    before = results("proj")
    for keys in ("material.file=proj/material.yaml", "", "material.file=proj/material.yaml"):
        gouge(f"layer --no-plots -o proj {keys}")
        assert Path("proj/material.yaml").read_bytes() == before["material.yaml"]
        assert results("proj/calibrate") == before and not Path("proj/surface.csv").exists()
    gouge(f"{CALIBRATE} calibrate.crushing_pressure=350 -o proj")
    assert summary("proj/layer")["command"] == "layer" and results("proj/calibrate") == before


def test_an_input_in_the_folder_stays():
    gouge("table -o proj", ROOT / "examples/synthetic_yield.csv")
    for _ in range(2):
        gouge("calibrate --no-plots calibrate.yield_points=proj/table.csv -o proj")


def test_a_sweep_never_mixes_two_versions_of_a_material():
    interrupt_sweep()
    gouge(f"{SWEEP} -o old")
    write_materials(0.9)
    for again in ("sweep", SWEEP):
        assert "zeta=0.2" in gouge(f"{again} --resume -o out", status=2).stderr
    assert "unfinished-1" in gouge(f"{SWEEP} -o out").stderr
    gouge(f"{SWEEP} -o new")
    assert table_of("out") == table_of("new") != table_of("old")
    gouge("sweep old/case.yaml --no-plots -o again")
    write_materials()
    gouge("sweep --no-plots --resume -o out/unfinished-1")
    assert summary("out/unfinished-1")["runs"]["resumed"] > 0
    assert table_of("out/unfinished-1") == table_of("again") == table_of("old")


def test_runs_of_another_version_are_kept_only_on_request():
    for folder in ("asked", "unasked"):
        shutil.copytree(ROOT / "tests/stored/sweep-1", f"{folder}/.gouge")
    assert "two versions" in gouge("sweep --no-plots --resume -o asked").stderr
    gouge("sweep asked/case.yaml --no-plots -o unasked")
    assert summary("unasked")["runs"]["resumed"] == 0 < summary("asked")["runs"]["resumed"]


@pytest.mark.skipif(not (BUILD / "gouge-mpi").exists(), reason="built without MPI")
@pytest.mark.parametrize("other", ["differs", "is missing"])
def test_every_rank_runs_the_case_of_the_first(other):
    write_materials()
    Path("case.yaml").write_text("material: {file: a.yaml}\nsweep: {runs: [{title: base}, "
                                 "{material.file: b.yaml}], vary.initial.p0: [90, 99, 120]}\n")
    Path("elsewhere").mkdir()
    if other == "differs":
        shutil.copy("case.yaml", "elsewhere")
        write_materials(0.9, "elsewhere")
    line = command("sweep case.yaml --no-plots sweep.command=point -o out")
    subprocess.run(["mpirun", "-n", "1", *line, ":", "-n", "1", "--wdir", "elsewhere", *line],
                   check=True, env={**os.environ, "ASAN_OPTIONS": "detect_leaks=0"})
    gouge("sweep case.yaml --no-plots sweep.command=point -o alone")
    assert summary("out")["ranks"] == 2 and table_of("out") == table_of("alone")
    gouge("point --no-plots material.file=a.yaml initial.p0=90 -o one")
    assert float(rows("out/sweep.csv")[0]["final.B"]) == summary("one")["final"]["B"]


def test_a_refused_sweep_leaves_an_interrupted_one():
    interrupt_sweep()
    gouge("sweep sweep.vary.initial.chi=2,3 -o out", status=2)
    assert not Path("out/unfinished-1").exists()
    assert "resumed with" in gouge("sweep --no-plots --resume -o out").stderr


@pytest.mark.parametrize("other", ["layer", "sweep sweep.vary.initial.p0=100"])
def test_an_unfinished_layer_is_set_aside(other):
    interrupt(f"{LAYER} -o out", "out/.gouge/frames", 200000)
    assert "--resume -o out/unfinished-1" in gouge(f"{other} --no-plots -o out").stderr
    assert "resumed at" in gouge("layer --no-plots --resume -o out/unfinished-1").stderr


def traced(line, *options):
    return subprocess.run(["strace", "-y", "-o", "trace", *options, *command(line)],
                          capture_output=True).returncode


@pytest.mark.skipif(SANITIZED, reason="the sanitizers cannot be traced")
def test_new_results_are_on_the_disk_before_old_ones_go():
    gouge("point --no-plots -o out")
    assert traced("point --no-plots initial.p0=150 -o out") == 0
    calls = Path("trace").read_text()
    before = calls[:re.search(r'^(unlink|rename)\w*\(.*"out/\w', calls, re.M).start()]
    for name in (*(f"new/{name}" for name in results("out")), "partial"):
        assert re.search(rf"^fsync\(.*{name}>", before, re.M)


@pytest.mark.skipif(SANITIZED, reason="the sanitizers cannot be traced")
@pytest.mark.parametrize("step", range(1, 7))
def test_a_crash_at_any_move_leaves_one_whole_result(step):
    gouge("point --no-plots -o out")
    wholes = [results("out")]
    gouge("point --no-plots initial.p0=150 -o out")
    wholes.append(results("out"))
    assert traced("point --no-plots -o out", "-e", f"inject=/^rename:signal=KILL:when={step}") != 0
    gouge("point material.d_min=3 -o out", status=2)
    assert results("out") == wholes[step == 1]


def test_figures_that_failed_are_not_listed():
    Path("gnuplot").write_text(
        f'#!/bin/sh\n[ "$2" != band.gp ] && {shutil.which("gnuplot")} "$@"\n')
    Path("gnuplot").chmod(0o755)
    assert "could not draw band" in gouge("point -o out", env={"PATH": os.getcwd()}).stderr
    named = re.findall(r'"(figures/[^"]+)"', Path("out/report.html").read_text())
    assert "figures/shear.png" in named
    assert all(Path("out", name).exists() for name in named + summary("out")["figures"])


@pytest.mark.skipif(SANITIZED, reason="the sanitizers need more memory")
def test_a_calibration_ends_in_little_memory():
    gouge("calibrate --no-plots --threads 1", ROOT / "tests/inputs/backpressure.yaml", timeout=120,
          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, 2 * (200000 << 10,)))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_second_signal_ends_a_program_that_is_stuck(number):
    os.mkfifo("never.csv")
    process = start_until("calibrate calibrate.yield_points=never.csv -o out",
                          Path("out/.gouge/lock").exists)
    try:
        process.send_signal(number)
        time.sleep(0.3)
        assert process.poll() is None
        process.send_signal(number)
        assert process.wait(60) == -number
    finally:
        process.kill()


def test_a_sweep_runs_in_a_slurm_step_without_mpi():
    shutil.copy(BUILD / "gouge", "alone")
    subprocess.run(["./alone", *command("sweep --no-plots sweep.vary.initial.p0=100 -o out")[1:]],
                   env={**os.environ, "SLURM_STEP_NUM_TASKS": "4"}, check=True)
    assert summary("out")["runs"]["done"] == 1


def test_yaml_as_people_write_it():
    Path("case.yaml").write_text("title:\ninitial: ~\nloading:\n"
                                 "  - &first {path: triaxial, strain: 0.01}\n"
                                 "  - {strain: -0.002, <<: *first}\n")
    gouge("point case.yaml --no-plots -o out")
    assert (summary("out")["path"], summary("out")["final"]["load"]) == ("triaxial", 0.008)
    title = "a\ufffe\u0085\u2028\u00a0\u2212b"
    gouge("point --no-plots -o out --set", f"title={title}")
    gouge("point out/case.yaml --no-plots -o again")
    assert summary("again")["title"] == title


def test_a_bare_strain_that_may_be_a_percentage_warns():
    for strain, warns in (("5", True), ("500%", False), ("0.05", False)):
        done = gouge(f"point --no-plots loading.strain={strain}")
        assert ("if 5 % is meant" in done.stderr) == warns
