"""Builds Gouge with the variable and the term that the manual adds, and follows them everywhere.

It is summed step by step, and must stay 1 + c B. A solver that drops, repeats or misplaces a step
of it breaks that.
"""
import os
import re
import shutil
import signal
import subprocess
import sys

import conftest
import h5py
import numpy as np
import pytest
from conftest import (BUILD, ROOT, column, gouge, needs_petsc, outcome, rows, size_of,
                      start_until, summary, umat)
from pytest import approx

RUNS = {"dry": ("layer layer.elements=1500 output.points=20", "profile.csv", 700000),
        "hot": ("layer loading.velocity=1000 loading.slip=10 heat.walls=rock "
                "layer.tolerance=2e-4", "profile.csv", 1000000),
        "specimen": ("specimen initial.p0=100 specimen.length=40 specimen.width=20 "
                     "specimen.element_size=1.34", "nodes.csv", 700000)}
SOLVERS = ["dry", "hot", pytest.param("specimen", marks=needs_petsc)]


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    for name in ("src", "include", "interfaces", "cmake"):
        shutil.copytree(ROOT / name, source / name)
    shutil.copy(ROOT / "CMakeLists.txt", source)
    page = (ROOT / "docs/development.md").read_text().split("## Adding a term")[1]
    entry, term = re.findall(r"```c\n(.*?)```", page, re.S)[:2]
    material = source / "src/material"
    for file, lines, before in [("variables.h", entry, "    /* The end of the list"),
                                ("inside/equations.h", term, "    v->strength = v->plain;")]:
        head, mark, tail = (material / file).read_text().partition(before)
        (material / file).write_text(head + lines + mark + tail)
    (material / "inside/derivatives.inc").write_bytes(
        subprocess.check_output([sys.executable, "-B", material / "inside/derive.py"]))
    subprocess.run(["cmake", "-S", source, "-B", source / "build", "-DCMAKE_C_FLAGS_RELEASE=-O1",
                    "-DGOUGE_MPI=OFF", "-DGOUGE_WERROR=ON"], check=True)
    subprocess.run(["cmake", "--build", source / "build", "-j", str(os.cpu_count())], check=True)
    return source / "build"


@pytest.fixture(autouse=True)
def surface(build, monkeypatch):
    """What the variable must be at a breakage. From here on, `gouge` is the new program."""
    monkeypatch.setattr(conftest, "BUILD", build)
    monkeypatch.setenv("GOUGE_LIBRARY", str(build / "libgouge.so"))
    gouge("material --no-plots -o material")
    slope = 0.5 / summary("material")["derived"]["ultimate_harmonic_size_mm"] - 1

    def expected(breakage):
        assert np.max(breakage) > 0.01
        return approx(1 + slope * np.asarray(breakage), rel=1e-6)
    return expected


def test_it_acts_on_the_stress_and_the_tangent_follows(monkeypatch):
    ours = outcome("point point.check_tangent=true")
    monkeypatch.setattr(conftest, "BUILD", BUILD)
    plain = outcome("point point.check_tangent=true")
    assert ours["final"]["q_MPa"] > 1.02 * plain["final"]["q_MPa"]
    assert ours["checks"]["tangent_error"] < 1e-5


@pytest.mark.parametrize("p0", [200, 600])
def test_a_point_carries_it_from_before_its_consolidation(surface, p0):
    outcome(f"point initial.p0={p0} initial.porosity=0.228")
    assert column("out/history.csv", "surface") == surface(column("out/history.csv", "B"))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("resumed", [False, True])
def test_a_mesh_carries_it(surface, solver, resumed):
    case, table, size = RUNS[solver]
    case += " --no-plots -o out solver.checkpoint_seconds=0"
    if resumed:
        process = start_until(case, lambda: size_of("out/.gouge/frames") > size)
        process.send_signal(signal.SIGTERM)
        assert process.wait() != 0 and column("out/history.csv", "B_max")[-1] > 0.01
    assert ("resumed at" in gouge(case + " --resume" * resumed).stderr) == resumed
    assert solver != "hot" or summary("out")["solver"]["remeshes"] > 0
    assert column(f"out/{table}", "surface") == surface(column(f"out/{table}", "B"))
    with h5py.File("out/fields.h5") as file:
        frames = list(file["frames"].values()) if solver == "specimen" else [file]
        ours, breakage = (np.array([frame[name] for frame in frames]) for name in ("surface", "B"))
    assert ours == surface(breakage)


def test_python_carries_it(surface):
    script = ("import gouge; m = gouge.Material(); m.update([0, 0.02, 0, 0.02] + [0] * 14); "
              "off = gouge.Material({'material': {'preset': 'bentheim-jmps'}}); "
              "print(m.states.size, off.states.size, *m['surface'], *m['B'])")
    on, off, ours, breakage = map(float, subprocess.check_output(
        [sys.executable, "-B", "-c", script]).split())
    assert (on, off) == (43, 42) and ours == surface(breakage)


def test_the_umat_carries_it(surface, build):
    card = gouge("material --no-plots -o card").stdout
    _, state = umat(build / "libgouge_umat.so", card, [0, 0, 0, 0.01, 0, 0], 4,
                    [-200] * 3 + [0] * 3)
    assert state.size == 10 and state[9] == surface(state[1])


@pytest.mark.parametrize("case, table", [
    ("point", "history.csv"), ("layer", "profile.csv"),
    ("layer loading.velocity=1000 loading.slip=0.5 heat.walls=rock", "profile.csv"),
    pytest.param("specimen specimen.element_size=8", "nodes.csv", marks=needs_petsc)])
def test_where_it_is_off_nothing_holds_it(case, table):
    outcome(f"{case} material.preset=bentheim-jmps")
    assert "surface" not in rows(f"out/{table}")[0]
