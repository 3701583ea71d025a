"""Reservoir problems as a user meets them: the numbers, refusals, ranks, resuming and sweeps."""
import signal
import subprocess
from pathlib import Path

import meshes
import numpy as np
import pytest
from conftest import (ROOT, command, gouge, history, needs_petsc, outcome, rows, size_of,
                      start_until, summary, warned)
from pytest import approx

K, G = 19363, 15718
LINEAR = "material.density_exponent=0 material.critical_breakage_energy=100 initial.p0=5"
CORE = "specimen.shape=cylinder specimen.symmetry=axial specimen.diameter=10 specimen.length=20"
HOLE = "specimen specimen.shape=borehole specimen.element_size=1.25"
MESH = ("specimen.mesh=two.msh specimen.boundaries.low1.u1=0 specimen.boundaries.high1.u1=platen "
        "specimen.boundaries.low2.u2=0")
# Every extension at once.
WHOLE = (f"specimen --no-plots {MESH} specimen.symmetry=axial initial.stress=160,150,150 "
         "specimen.materials.cap.model=elastic specimen.materials.cap.permeability=1e-18 "
         "material.compaction_length=0.5 "
         "specimen.boundaries.high1.pore_pressure=0 fluid.permeability=1e-18 "
         "loading.1.strain=0.015 loading.1.duration=10 loading.2.pore_pressure=-20 "
         "loading.2.duration=100 specimen.tolerance=1e-3")


def two_rocks():
    meshes.write("two.msh", *meshes.grid("mixed", np.array([16.0, 5]), np.array([24, 8])),
                 lambda x: "cap" if x[0] > 12 else "sand")


@pytest.mark.parametrize("grains", [0, 2e-5])
def test_an_elastic_point_is_depleted_as_biot_has_it(grains):
    case = f"point {LINEAR} fluid.grain_compressibility={grains} loading.pore_pressure=-2"
    biot, confined = 1 - K * grains, K + 4 * G / 3
    result = outcome(f"{case} loading.path=oedometer")
    assert result["depletion"]["compaction"] == approx(2 * biot / confined, rel=2e-3)
    assert result["depletion"]["stress_path"] == approx(biot * 2 * G / confined, rel=2e-3)
    assert history("gamma22") == approx(0, abs=1e-12)
    assert history("tau11_MPa") + history("pore_pressure_rise_MPa") == approx(5)
    assert outcome(case)["depletion"]["compaction"] == approx(2 * biot / K, rel=2e-3)
    assert history("side_pressure_MPa") == approx(5)
    gouge("point --no-plots -o again out/case.yaml")
    assert history("eps_v", folder="again") == approx(history("eps_v"))


def test_pores_collapse_at_the_crushing_pressure():
    rock = "initial.porosity=0.228 initial.p0=100"
    crushing = outcome(f"surface {rock}")["crushing_pressure_MPa"]
    result = outcome(f"point {rock} fluid.pressure=600 loading.pore_pressure=-580")["depletion"]
    assert result["collapse_rise_MPa"] == approx(100 - crushing, rel=1e-6)
    assert result["collapse_pore_pressure_MPa"] == approx(700 - crushing, rel=1e-6)
    assert warned(outcome(f"point {rock} fluid.pressure=5 loading.pore_pressure=-9"), "would boil")


def test_injection_brings_a_loaded_point_to_yield():
    result = outcome("point initial.p0=100 loading.1.path=triaxial loading.1.stress=60 "
                     "loading.2.pore_pressure=100", status=3)
    assert result["failure"]["cause"] == "control"
    assert 0 < result["depletion"]["yield_rise_MPa"] < 100
    assert result["depletion"]["collapse_rise_MPa"] is None
    assert history("deviator_MPa")[history("stage") == 2] == approx(60)


def test_a_pore_pressure_may_change_while_a_point_is_strained_or_stressed():
    case = f"point {LINEAR} loading.path=triaxial loading.pore_pressure=2"
    outcome(f"{case} loading.strain=1e-4")
    assert history("tau33_MPa") == approx(5 - 2e4 * history("gamma11"))
    outcome(f"{case} loading.stress=9 loading.measure=tau11")
    assert history("tau11_MPa") == approx(5 + history("pore_pressure_rise_MPa"))
    assert history("load") == approx(history("gamma11") - 2.5e-5 / 3 * history(
        "pore_pressure_rise_MPa"), abs=1e-12)


@pytest.mark.parametrize("run", ["point", pytest.param(
    f"specimen {CORE} specimen.element_size=5 specimen.weak_size=0", marks=needs_petsc)])
def test_a_stress_is_reached_evenly_and_then_held_while_the_rock_creeps(run):
    stages = " ".join(f"loading.{i}.path=triaxial loading.{i}.stress=340 loading.{i}.duration={s}"
                      for i, s in ((1, 1), (2, 100)))
    outcome(f"{run} initial.p0=200 material.rate_sensitivity=0.03 {stages} output.points=10")
    held = history("stage") == 2
    assert history("deviator_MPa")[held] == approx(340, rel=1e-4)
    assert {round(q / 34, 2) for q in history("deviator_MPa")} >= set(range(11))
    assert all(np.diff(history("load")[held]) > 0)


@pytest.mark.parametrize("run, total, effective", [
    ("point loading.path=isotropic", "initial.p0=130 loading.stress=230",
     "initial.p0=100 loading.stress=200"),
    ("layer loading.strain=0.02", "initial.p0=230", "initial.p0=200"),
    ("stability", "initial.p0=230", "initial.p0=200"),
    pytest.param(HOLE, "specimen.far_stress=90,70,80 specimen.hole_pressure=45",
                 "specimen.far_stress=60,40,50 specimen.hole_pressure=15", marks=needs_petsc)])
def test_total_stresses_are_effective_ones_and_the_pore_pressure(run, total, effective):
    gouge(f"{run} {effective} --no-plots -o effective")
    result = outcome(f"{run} {total} initial.stresses=total fluid.pressure=30")
    gouge(f"{run.split()[0]} out/case.yaml --no-plots -o again")
    assert result["warnings"] == summary("effective")["warnings"]
    for table in Path("effective").glob("*.csv"):
        assert rows(table) == rows(f"out/{table.name}") == rows(f"again/{table.name}")


def test_the_compaction_length_gives_the_stability_analysis_a_width():
    case = ("stability material.preset=bentheim-lab initial.porosity=0.228 initial.p0=330 "
            "loading.path=triaxial")
    widths = [outcome(f"{case} material.compaction_length={length}")["fastest"]["band_width_mm"]
              for length in (0, 0.005, 0.01)]
    assert widths[0] == 0 < widths[1] and widths[2] == approx(2 * widths[1], rel=0.02)
    assert warned(outcome("layer loading.strain=0.01 material.compaction_length=1"),
                  "material.compaction_length has no effect")


@needs_petsc
def test_one_command_finds_the_hole_pressures_at_first_yield_and_at_a_width():
    rock = "material.density_exponent=0 material.d_max=0.01 initial.porosity=0.228"
    far = "specimen.far_stress=60,40,50"
    hole = outcome(f"{HOLE} {rock} {far} specimen.breakout_width=60deg "
                   "specimen.element_size=0.7")["hole"]
    # By Kirsch's solution the wall has these stresses, and a point yields when it reaches them.
    first, nu = hole["first_yield_pressure_MPa"], (3 * K - 2 * G) / (6 * K + 2 * G)
    rates = [140 - first - 50, first - 50, 40 * nu]
    point = outcome(f"point {rock} initial.p0=50 loading.path=general loading.strain=1.01 "
                    + " ".join(f"loading.rate.tau{i}{i}={r}" for i, r in enumerate(rates, 1)))
    assert point["first_yield"]["load"] == approx(1, abs=0.01)
    assert 60 <= hole["breakout_width_deg"] < 63 and hole["breakout_pressure_MPa"] < first
    again = outcome(f"{HOLE} {rock} {far} specimen.hole_pressure={hole['breakout_pressure_MPa']}")
    assert again["hole"]["breakout_width_deg"] == approx(60, abs=3)
    assert again["hole"]["breakout_depth_mm"] < again["hole"]["yielded_depth_mm"]


@needs_petsc
def test_a_drawdown_is_found_and_crushing_gives_the_well_a_skin():
    case = f"specimen {ROOT}/examples/drawdown.yaml specimen.element_size=2.5"
    result = outcome(case)
    intact = 2 * np.pi * 100 * 9.869233e-10 / 1e-9 * 20
    assert result["hole"]["skin"] > 1
    assert result["final"]["hole_outflow_mm3_per_s"] == approx(
        intact / (np.log(50) + result["hole"]["skin"]), rel=0.1)
    assert warned(outcome(f"{case} specimen.breakout_width=9deg"), "yields as it is drilled")
    hole = outcome(f"{case} specimen.breakout_width=90deg specimen.hole_pressure=35")["hole"]
    assert 0 < hole["first_yield_drawdown_MPa"] < hole["breakout_drawdown_MPa"] < 20
    assert hole["breakout_total_pressure_MPa"] == approx(55 - hole["breakout_drawdown_MPa"])


@needs_petsc
def test_a_core_gives_its_permeability_against_strain():
    case = f"specimen {CORE} specimen.element_size=1 specimen.platens=rough fluid.permeability=9mD"
    result = outcome(f"{case} loading.strain=0.02 output.points=10")
    darcies, porosity = history("permeability_along_mD"), history("porosity")
    assert warned(result, "the specimen is dry") and "time_s" not in rows("out/history.csv")[0]
    assert darcies[[0, -1]] == approx([9, 9 * result["permeability"]["along"]])
    assert porosity[0] == approx(1 - result["initial"]["phi"]) and porosity[-1] < porosity[0]
    shorter = outcome(f"{case} loading.strain=0.012")["permeability"]["along_mD"]
    assert darcies[6] == approx(shorter, rel=0.02) and shorter < 4


@needs_petsc
@pytest.mark.parametrize("given, words", [
    ("fluid.drainage=ends", "stage 1 needs a loading.duration"),
    ("fluid.drainage=none loading.pore_pressure=-1 loading.duration=1", "and there are none"),
    ("fluid.drainage=ends loading.duration=1 material.model=original", "has no porosity"),
    ("fluid.drainage=sides loading.path=shear loading.strain_rate=1", "no sides to drain"),
    ("specimen.hole_pore_pressure=-1", "is for the shape borehole|tube"),
    ("specimen.breakout_width=9deg specimen.shape=tube", "is for the shape borehole"),
    ("specimen.shape=borehole specimen.hole_pressure=-1", "would pull on the rock"),
    ("specimen.shape=tube specimen.hole_radius=20", "leaves no wall"),
    ("specimen.shape=tube loading.path=triaxial", "until it has a specimen.length"),
    ("specimen.symmetry=axial", "a box is not round"),
    ("specimen.symmetry=mirror", "a box that has a depth"),
    (f"{CORE} specimen.platens=sliding", "no platen can slide"),
    (f"{CORE} initial.stress=50,40,30", "the same along axes 2 and 3"),
    ("initial.stress=50,40", "needs three stresses"),
    ("initial.stresses=total", "needs the pore pressure"),
    ("initial.stresses=total fluid.pressure=300", "below the fluid.pressure"),
    ("specimen.materials.cap.zeta=0", "is for the shape mesh"),
    (f"{MESH} specimen.materials.top.zeta=0", 'no group "top"; it has'),
    (f"{MESH} specimen.materials.cap.zeta=7", "out of range"),
    (f"{MESH} specimen.materials.cap.colour=7", "a rock takes"),
    (f"{MESH} specimen.materials.cap.chi=0.5 specimen.materials.cap.porosity=0.2", "give one"),
    (f"{MESH} fluid.drainage=ends loading.duration=1", "can only be none"),
    (f"{MESH} specimen.symmetry=axial specimen.axis=2", "this is the radius")])
def test_bad_cases(given, words):
    two_rocks()
    assert words in outcome(f"specimen {given}", status=2)


def assert_alike(first, second):
    for name in ("deviator_MPa", "B_max", "pore_pressure_rise_MPa", "fluid_out_mm3", "time_s",
                 "permeability_along_mD"):
        assert history(name, folder=first) == approx(history(name, folder=second),
                                                     abs=3e-3 * history(name, folder=second).max())


@needs_petsc
def test_it_all_works_on_two_ranks_and_resumes():
    two_rocks()
    gouge(f"{WHOLE} -o whole")
    assert summary("whole")["final"]["B_max"] > 0.05
    gouge(f"{WHOLE} specimen.preconditioner=multigrid -o cycled")
    assert_alike("cycled", "whole")
    subprocess.run(["mpirun", "-n", "2", *command(f"{WHOLE} -o two")], check=True)
    assert_alike("two", "whole")
    process = start_until(f"{WHOLE} solver.checkpoint_seconds=0 -o out",
                          lambda: size_of("out/.gouge/frames") > 150000)
    process.send_signal(signal.SIGKILL)
    assert process.wait() != 0
    assert "resumed at load" in gouge("specimen --no-plots --resume -o out").stderr
    assert_alike("out", "whole")


@needs_petsc
def test_it_all_has_a_check_intervals_and_sweeps():
    two_rocks()
    key = "specimen.materials.sand.permeability"
    case = f"{WHOLE} loading.1.strain=0.004 specimen.tolerance=0.004"
    result = outcome(f"{case} --check uncertainty.samples=4 "
                     f"uncertainty.ranges.{key}=1e-19,1e-17,log")
    low, _, high = (result["intervals"]["fluid"]["pore_pressure_rise_MPa"][at]
                    for at in ("low", "median", "high"))
    assert low < result["fluid"]["pore_pressure_rise_MPa"] < high
    assert "pore_pressure_rise_MPa" in result["numerical_error"]["fluid"]
    assert "pore_pressure_mean_MPa_high" in rows("out/bands.csv")[0]
    gouge(f"{case.replace('specimen ', 'sweep ', 1)} sweep.command=specimen -o swept "
          f"sweep.vary.{key}=1e-18,1mD")
    tight, open_ = (float(row["fluid.pore_pressure_rise_MPa"]) for row in rows("swept/sweep.csv"))
    assert tight == approx(result["fluid"]["pore_pressure_rise_MPa"], rel=1e-3) and open_ < tight
