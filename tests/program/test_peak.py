"""A material with a peak strength, through every solver and command."""
import re
import signal
import subprocess
from pathlib import Path

import gouge as library
import numpy as np
import pytest
from conftest import (ROOT, column, command, gouge, needs_petsc, outcome, rows, size_of,
                      start_until, summary, warned)
from pytest import approx

ROCK = "material.preset=bentheim-brittle initial.porosity=0.228"
SAND = "material.preset=karlsruhe-sand initial.p0=0.2"
BLOCK = f"specimen {ROCK} initial.p0=30 specimen.length=40 specimen.width=20"
TALL = (f"layer {ROCK} initial.p0=100 loading.hold=normal-stress loading.strain=0.02 "
        "layer.height=150 solver.check=false")


@pytest.mark.parametrize("keys, idle", [
    ("material.dilatancy=2", "dilatancy"), ("material.hardening_strain=0.1", "hardening_strain"),
    ("material.interlocking=2 material.cement_strain=0.1", "cement_strain"),
    ("material.model=original material.cement=50", "cement")])
def test_a_key_of_a_peak_that_is_off_draws_a_warning(keys, idle):
    assert warned(outcome(f"point {keys}"), f"material.{idle} has no effect")


@pytest.mark.parametrize("key", ["dilatancy=4.1", "first_yield_share=0", "hardening_strain=0",
                                 "cement=-1", "first_yield_share=1.1"])
def test_a_value_out_of_range_is_refused(key):
    assert "valid range" in outcome(f"point material.{key}", status=2)


@pytest.mark.parametrize("material", [f"{ROCK} initial.p0={p0}" for p0 in (2, 20, 80, 250)]
                         + [f"{SAND} initial.chi={chi}" for chi in (0.2, 0.6, 1)])
def test_neither_preset_dissipates_less_than_nothing(material):
    for path in ("loading.path=triaxial", "loading.hold=normal-stress"):
        result = outcome(f"point {material} {path} stability.orientation=none")
        assert result["checks"]["least_dissipation_MPa"] > 0


def test_a_point_that_snaps_lets_go_of_its_elastic_energy():
    result = outcome(f"point {ROCK} initial.p0=20 loading.path=triaxial material.cement=400 "
                     "material.cement_strain=0.003 material.hardening_strain=0.001 "
                     "loading.strain=0.0135 output.points=5000 stability.orientation=none")
    lost = np.diff(column("out/history.csv", "dissipation_MPa"))
    assert result["checks"]["snap_energy_MPa"] == approx(lost.max(), rel=0.05)


def test_both_layer_solvers_let_go_of_the_same_energy():
    fixed = outcome(f"{TALL} output.points=2000")
    slip, stress = (column("out/history.csv", name) for name in ("slip_mm", "tau21_MPa"))
    jump, stiffness = np.argmin(np.diff(stress)), stress[1] / slip[1]
    elastic = (stress[jump] ** 2 - stress[jump + 1] ** 2) / (2 * stiffness)
    energy = fixed["checks"]["snap_energy_MPa_mm"]
    assert energy == approx(elastic, rel=0.15)
    moving = outcome(f"{TALL} layer.symmetric=false")
    assert moving["checks"]["snap_energy_MPa_mm"] == approx(energy, rel=0.03)
    assert moving["checks"]["work_balance"] < 1e-3


def test_the_onset_is_that_of_the_first_unstable_state():
    keys = f"{ROCK} initial.p0=100 loading.hold=normal-stress loading.strain=0.02"
    first = outcome(f"point {keys} output.points=2000")["first_band"]["load"]
    widths = column("out/history.csv", "band_width_mm")
    layer, waves = outcome(f"layer {keys}"), outcome(f"stability {keys}")
    onset = layer["onset"]
    assert onset["stability_load"] == approx(first + 2e-4, abs=2e-5) == waves["state"]["load"]
    assert onset["stability_band_width_mm"] == approx(waves["axis_1"]["band_width_mm"], rel=1e-2)
    assert onset["stability_least_band_width_mm"] == approx(np.nanmin(widths), rel=1e-2)
    assert onset["load"] >= onset["stability_load"] > 1.5 * layer["first_yield"]["load"]
    assert onset["band_width_mm"] > 0 and not layer["warnings"]
    # The state lies on the surface that is drawn through it.
    assert np.interp(waves["state"]["p_MPa"], column("out/surface.csv", "p_MPa"),
                     column("out/surface.csv", "q_MPa")) == approx(waves["state"]["q_MPa"], 2e-3)


def test_the_mesh_does_not_set_how_far_a_brittle_layer_crushes():
    usual, fine = (outcome(f"layer {ROCK} initial.p0=20 loading.hold=normal-stress "
                           f"loading.strain=0.03 solver.check=false layer.refinement={refinement}")
                   for refinement in (1, 4))
    assert usual["checks"]["thin_zone"]
    for name in ("B_max", "permeability_min"):
        assert usual["final"][name] == approx(fine["final"][name], rel=0.01)


def test_the_surfaces_rise_with_the_shear_and_then_fall_back():
    gouge(f"surface {ROCK} surface.plastic_shear=0,0.005,1 -o out")
    shear, q = (column("out/sheared.csv", name) for name in ("plastic_shear_invariant", "q_MPa"))
    first, peak, last = (q[shear == s] for s in (0, 0.005, 1))
    assert peak[0] - first[0] == approx(0.5 * 125 * np.exp(-5 / 9), rel=0.01)
    assert last == approx(first, rel=1e-6) and Path("out/figures/surface_shear.png").exists()


@pytest.mark.parametrize("case, size", [(f"{TALL} layer.elements=3000", 12000000),
                                        (f"{TALL} layer.symmetric=false layer.tolerance=1e-4",
                                         2400000)], ids=["fixed", "adaptive"])
def test_a_layer_resumes_to_the_same_bits(case, size):
    case += " --no-plots solver.checkpoint_seconds=0"
    process = start_until(f"{case} -o out", lambda: size_of("out/.gouge/frames") > size)
    process.send_signal(signal.SIGTERM)
    assert process.wait() != 0
    assert column("out/profile.csv", "plastic_shear_invariant").max() > 0
    assert "resumed at" in gouge(f"{case} -o out --resume").stderr
    gouge(f"{case} -o whole")
    assert rows("out/profile.csv") == rows("whole/profile.csv")
    assert summary("out")["checks"] == summary("whole")["checks"]


def test_intervals_and_errors_cover_the_new_keys():
    result = outcome(f"layer --check {ROCK} initial.p0=100 loading.strain=0.03 "
                     "uncertainty.samples=8 uncertainty.ranges.material.cement=60,200")
    peak, interval = result["peak"]["tau21_MPa"], result["intervals"]["peak"]["tau21_MPa"]
    assert interval["low"] < 0.99 * peak < 1.01 * peak < interval["high"]
    assert 0 < result["numerical_error"]["peak"]["tau21_MPa"] < 1e-3


def test_python_steps_the_material():
    keys = {"material": {"preset": "bentheim-brittle"}, "initial": {"p0": 30}}
    points = library.Material(keys)
    for _ in range(5):
        points.update([0, 0.002, 0, 0.002] + [0] * 14)
    final = library.point(keys, loading={"strain": 0.01}).summary["final"]
    for name in ("plastic_shear_invariant", "tau21_MPa"):
        assert points[name] == approx(final[name], rel=1e-4)


def test_a_sweep_of_confinement_goes_from_brittle_to_ductile():
    gouge(f"sweep {ROCK} sweep.command=point sweep.vary.initial.p0=10,100,280,380 "
          "loading.path=general loading.rate.gamma11=1 loading.rate.tau22=0 loading.strain=0.03 "
          "sweep.curves=true -o out")
    assert list(column("out/sweep.csv", "mode.number")) == [1, 2, 3, 0]
    assert summary("out")["figures"][0] == "figures/failure.png"


@needs_petsc
def test_a_block_peaks_snaps_and_faults():
    """The values are from a separate trial of these equations."""
    result = outcome(f"{BLOCK} specimen.weak_size=2 specimen.element_size=1 output.points=2000")
    assert result["peak"]["deviator_MPa"] == approx(158.4, rel=0.002)
    assert result["final"]["deviator_MPa"] == approx(102.9, rel=0.003)
    assert result["final"]["band_width_mm"] == approx(2.9, rel=0.05)
    assert result["final"]["band_angle_deg"] == approx(47, abs=1)
    assert result["checks"]["snap_load"] == approx(0.0118, abs=1e-4)
    assert result["checks"]["least_dissipation_MPa"] >= 0
    strain, stress = (column("out/history.csv", name) for name in ("load", "deviator_MPa"))
    jump, stiffness = np.argmin(np.diff(stress)), stress[1] / strain[1]
    elastic = 40 * 20 * (stress[jump] ** 2 - stress[jump + 1] ** 2) / (2 * stiffness)
    assert result["checks"]["snap_energy_J_per_m"] == approx(elastic, rel=0.2)


@needs_petsc
def test_a_flaw_weakens_the_cement_too():
    common = f"{ROCK} initial.p0=30 loading.strain=0.008"
    result = outcome(f"specimen {common} specimen.length=4 specimen.width=4 specimen.weak_size=5 "
                     "specimen.weak_dip=0.5 specimen.element_size=2 specimen.tolerance=1e-4")
    point = outcome(f"point {common} loading.path=general loading.rate.gamma11=1 "
                    "loading.rate.tau22=0 material.cement=62.5 "
                    "material.critical_breakage_energy=1.66")["final"]
    assert result["final"]["deviator_MPa"] == approx(point["tau11_MPa"] - 30, rel=1e-3)
    assert result["final"]["q_MPa"] == approx(point["q_MPa"], rel=1e-3)


@needs_petsc
def test_a_sliding_platen_moves_as_one_and_bears_no_force_sideways():
    result = outcome(f"{BLOCK} specimen.platens=sliding specimen.element_size=1.25")
    x1, u2, tau = (column("out/nodes.csv", name) for name in ("x1_mm", "u2_mm", "tau21_MPa"))
    top = u2[x1 == 40]
    assert np.ptp(top) < 1e-9 and abs(top[0]) > 0.2 and not u2[x1 == 0].any()
    assert abs(tau.mean()) < 0.1
    assert result["final"]["band_angle_deg"] == approx(46, abs=2)


@needs_petsc
@pytest.mark.parametrize("launcher, options", [
    (["mpirun", "-n", "2"], []), ([], ["-pc_type", "lu"])], ids=["two ranks", "PETSc's LU"])
def test_a_sliding_platen_gives_the_same_with_other_solvers(launcher, options):
    case = f"{BLOCK} specimen.platens=sliding specimen.depth=6 specimen.element_size=4"
    usual = outcome(case)["final"]
    subprocess.run([*launcher, *command(f"{case} --no-plots -o other"), *options], check=True)
    assert summary("other")["final"]["deviator_MPa"] == approx(usual["deviator_MPa"], rel=2e-3)


@needs_petsc
def test_the_example_core_forms_one_plane_fault():
    gouge("specimen specimen.element_size=3 -o out", ROOT / "examples/core.yaml")
    result = summary("out")
    assert result["final"]["band_angle_deg"] == approx(30, abs=4)
    assert result["final"]["deviator_MPa"] < 0.7 * result["peak"]["deviator_MPa"]
    assert result["mode"]["name"] == "dilating band" and "figures/deformed.png" in result["figures"]
    assert re.search(r"weak_size: 5\b.*weak_dip: 0.3", Path("out/case.yaml").read_text(), re.S)
