"""What large specimens rely on, tried on small ones: multigrid, its fallback, ranks and meshes."""
import os
import re
import shutil
import subprocess

import meshes
import numpy as np
import pytest
from conftest import BUILD, ROOT, column, command, gouge, needs_petsc, outcome, summary, warned
from pytest import approx

pytestmark = needs_petsc
MULTIGRID = "specimen.preconditioner=multigrid"
CORE = ("specimen material.preset=bentheim-brittle initial.porosity=0.228 initial.p0=20 "
        "specimen.shape=cylinder specimen.length=45 specimen.diameter=20 specimen.platens=sliding "
        "specimen.element_size=5 loading.strain=0.012")
BLOCK = "specimen initial.p0=100 specimen.length=40 specimen.width=20 specimen.element_size=2"
WET = (f"{BLOCK} specimen.depth=4 specimen.element_size=4 fluid.drainage=ends loading.duration=100 "
       "fluid.permeability=1e-18")
TETRAHEDRA = ("specimen initial.p0=100 specimen.mesh=box.msh specimen.boundaries.high1.u1=platen "
              "specimen.boundaries.low1.u1=0 specimen.boundaries.low2.u2=0 "
              "specimen.boundaries.low3.u3=0 loading.strain=0.01")


def on_ranks(count, line, status=0):
    done = subprocess.run(["mpirun", "-n", str(count), *command(f"{line} --no-plots -o ranks")],
                          capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return summary("ranks")


@pytest.mark.parametrize("case", [CORE, WET, TETRAHEDRA], ids=["brittle", "wet", "tetrahedra"])
def test_multigrid_goes_through_the_peak_as_factors_do(case):
    meshes.write("box.msh",
                 *meshes.grid("tetrahedron", np.array([16.0, 8, 8]), np.array([4, 2, 2])))
    exact = outcome(f"{case} specimen.preconditioner=factors")
    curve = column("out/history.csv", "deviator_MPa")
    found = outcome(f"{case} {MULTIGRID}")
    assert found["solver"]["preconditioner"] == "multigrid" and not warned(found, "multigrid")
    assert exact["final"]["deviator_MPa"] < 0.99 * exact["peak"]["deviator_MPa"]
    assert column("out/history.csv", "deviator_MPa") == approx(curve, abs=4e-3 * curve.max())
    assert found["final"]["B_max"] == approx(exact["final"]["B_max"], rel=5e-3)
    assert found["solver"]["linear_iterations"] < 6 * found["solver"]["iterations"]


def test_multigrid_resolves_a_load_that_is_small_beside_the_stress():
    case = ("specimen specimen.shape=borehole specimen.far_stress=11,10,10 "
            "specimen.hole_pressure=10 specimen.element_size=1")
    exact, found = (outcome(f"{case} {more}")["hole"]["hoop_stress_max_MPa"] - 10
                    for more in ("", MULTIGRID))
    assert found == approx(exact, rel=1e-4)


def test_a_flawless_solid_gets_factors():
    case = f"{BLOCK} specimen.depth=20 loading.strain=1e-5 output.fields=false"
    assert outcome(case)["solver"]["preconditioner"] == "multigrid"
    assert outcome(f"{case} specimen.weak_size=0")["solver"]["preconditioner"] == "factors"


def test_factors_take_over_from_a_multigrid_that_fails():
    exact = outcome(BLOCK)
    done = gouge(f"{BLOCK} {MULTIGRID} --no-plots -o out -cycle_mg_levels_ksp_chebyshev_esteig "
                 "0,1e-3,0,1e-2")
    found = summary("out")
    assert "factors take over" in done.stderr and warned(found, "multigrid failed")
    assert found["solver"]["preconditioner"] == "factors"
    assert found["final"]["B_max"] == approx(exact["final"]["B_max"], rel=5e-3)


def test_the_choice_follows_the_size_and_the_memory_is_as_printed():
    for size, method in ((4, "factors"), (1.8, "multigrid")):
        line = (f"{BLOCK} specimen.depth=20 specimen.element_size={size} loading.strain=1e-4 "
                "solver.checkpoint_seconds=0 --no-plots -o out")
        with subprocess.Popen(command(line), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                              text=True) as process:
            printed = 1e9 * float(re.search(r"about ([\d.]+) GB", process.stderr.read())[1])
            peak = 1024 * os.wait4(process.pid, 0)[2].ru_maxrss
        assert summary("out")["solver"]["preconditioner"] == method
        # A child's peak starts from its parent's size, which can exceed that of the small run. A
        # sanitizer takes memory of its own.
        assert method == "factors" or "sanitize" in BUILD.name or peak <= printed <= 1.5 * peak


@pytest.mark.parametrize("case", [f"{BLOCK} {MULTIGRID}", f"{BLOCK} loading.path=shear"],
                         ids=["pressed", "sheared"])
def test_three_ranks_measure_what_one_does(case):
    case += " specimen.tolerance=4e-4"
    one, three = outcome(case), on_ranks(3, case)
    for name in ("x1_mm", "u1_mm", "B", "tau11_MPa"):
        ours = column("out/nodes.csv", name)
        assert column("ranks/nodes.csv", name) == approx(ours, abs=5e-3 * abs(ours).max())
    assert three["permeability"] == approx(one["permeability"], rel=5e-3)
    for name in ("band_width_mm", "band_angle_deg"):
        assert three["final"][name] == approx(one["final"][name], rel=5e-3)


def test_three_ranks_find_a_breakout_and_where_a_body_parts():
    case = ("specimen specimen.shape=borehole specimen.far_stress=220,120,150 "
            "specimen.hole_pressure=25 specimen.element_size=2")
    assert on_ranks(3, case)["hole"] == approx(outcome(case)["hole"], rel=5e-3)
    case = f"{BLOCK} specimen.element_size=4 initial.p0=2 loading.strain=-0.01"
    one, three = outcome(case, status=3), on_ranks(3, case, status=3)
    assert three["failure"]["cause"] == one["failure"]["cause"] == "tension"
    assert three["final"]["load"] == approx(one["final"]["load"], rel=1e-3)
    assert 0 < three["failure"]["x_mm"][0] < 40 and 0 < three["failure"]["x_mm"][1] < 20


def test_grading_saves_unknowns_at_the_same_answer():
    case = f"{BLOCK} specimen.length=80"
    even, graded = outcome(case), outcome(f"{case} specimen.grading=4")
    assert graded["solver"]["unknowns"] < 0.65 * even["solver"]["unknowns"]
    for name in ("deviator_MPa", "B_max", "B_rms"):
        assert graded["final"][name] == approx(even["final"][name], rel=5e-3)
    assert warned(outcome(f"{BLOCK} specimen.grading=4 specimen.weak_size=0 loading.strain=1e-4"),
                  "specimen.grading", "no notch or weak zone")


def test_a_default_mesh_resolves_the_band_of_a_core():
    found = outcome("specimen specimen.shape=cylinder specimen.length=40 specimen.diameter=25 "
                    "loading.strain=1e-5 output.fields=false")
    assert found["solver"]["unknowns"] > 4e4 and found["checks"]["elements_per_band_width"] > 2


def test_a_stored_run_resumes_on_the_default_mesh_that_it_began_with():
    shutil.copytree(ROOT / "tests/stored/specimen-3-default", "out/.gouge")
    assert "resumed at" in gouge("specimen --no-plots --resume -o out").stderr
    resumed, fresh = summary("out"), outcome("specimen out/case.yaml")
    assert fresh["solver"]["elements"] < resumed["solver"]["elements"]
    assert resumed["final"]["B_max"] == approx(fresh["final"]["B_max"], rel=5e-3)
