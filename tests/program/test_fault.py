"""A fault from the command line: its input, its files, resuming, sweeps and calibration."""
import os
import signal
from pathlib import Path

import numpy as np
import pytest
from conftest import (BUILD, ROOT, column, gouge, history, needs_petsc, node, outcome, results,
                      rows, size_of, start_until, summary, umat, warned)
from pytest import approx

STICK = f"layer {ROOT}/examples/stick_slip.yaml"
MATURE = "layer material.preset=mature layer.height=1 initial.p0=25"
RECORD = ROOT / "examples/synthetic_friction.csv"
BASALT = Path(os.environ.get("GOUGE_LAB_FILES", "/nonexistent"),
              "velstep4_BRAVA_expb819_basalt.txt")


@pytest.mark.parametrize("line, words", [
    ("layer material.ageing_sensitivity=0.01", "needs a material.rate_sensitivity"),
    ("layer loading.stiffness=5", "loading.1.velocity"),
    ("layer loading.stress=50", "needs a duration"),
    ("layer loading.stress=50 loading.duration=1 loading.slip=1", "its slip is the result"),
    ("layer loading.stress=50 loading.duration=1 loading.measure=p", "must be tau21"),
    ("layer loading.normal_stress=50 loading.hold=volume", "cannot be volume"),
    ("layer loading.pore_pressure=5 loading.velocity=1 fluid.walls=rock", "drained walls"),
    ("layer loading.slip.time=0,1 loading.slip.slip=0,1 loading.velocity=1", "give one of"),
    ("layer loading.normal_stress.time=0,0 loading.normal_stress.normal_stress=9,9", "must rise"),
    ("layer fluid.diffusivity=1 fluid.permeability=1e-18", "give one of them"),
    ("layer fluid.pressurisation=1 fluid.properties=water fluid.pressure=50", "its own"),
    ("point loading.stiffness=5", "for shearing a layer"),
    ("point loading.pore_pressure.time=0,1", "no table"),
    (f"calibrate {ROOT}/examples/calibrate.yaml calibrate.fit=ageing_strain", "record of friction"),
    (f"calibrate calibrate.tests.1={RECORD} calibrate.fit=cohesion", "and not cohesion"),
    (f"calibrate calibrate.tests.1={RECORD} calibrate.tests.1.last_line=150", "one velocity"),
    (f"calibrate calibrate.tests.1={RECORD} calibrate.yield_points=x.csv", "by themselves"),
    (f"sweep {ROOT}/examples/sweep.yaml uncertainty.samples=2 uncertainty.ranges.initial.p0=9,99",
     "one of the two")])
def test_refusals(line, words):
    assert words in outcome(line, status=2)


def test_a_rigs_log_drives_the_slip_and_both_pressures():
    Path("log.csv").write_text("Time (min),Displ (um),Normal stress (bar),Pore pressure (kPa)\n"
                               "1,100,250,0\n2,300,300,500\n4,400,280,2000\n")
    line = (f"{MATURE} loading.slip=log.csv loading.normal_stress=log.csv "
            "loading.pore_pressure=log.csv fluid.walls=drained loading.stiffness=1GPa/mm")
    outcome(line)
    for name, values in {"load_point_mm": [0, 0.2, 0.3], "tau11_MPa": [25, 30, 28],
                         "wall_pressure_MPa": [0, 0.5, 2]}.items():
        assert history(name) == approx(np.interp(history("time_s"), [0, 60, 180], values), abs=1e-6)
    gouge("layer out/case.yaml --no-plots -o again")
    assert results("again")["history.csv"] == results("out")["history.csv"]
    found = outcome(f"{line} initial.p0=20")
    assert warned(found, "normal_stress starts at 25 MPa and the stage at 20")


@pytest.mark.parametrize("more", ["", "initial.porosity=0.1"])
def test_the_mature_case_is_written_whole(more):
    found = outcome(f"{MATURE} {more} material.friction=0.5 fluid.pressurisation=300kPa/K "
                    "fluid.diffusivity=1e-6m2/s loading.velocity=10 loading.slip=0.01")
    assert 1 - found["initial"]["phi"] == approx(0.1 if more else 0.05, rel=0.02)
    assert found["friction"]["peak"] == approx(0.5, rel=0.02) and not warned(found, "packing")
    assert found["rupture"]["lambda_MPa_per_K"] == approx(0.3, rel=0.01)
    assert found["rupture"]["hydraulic_diffusivity_m2_per_s"] == approx(1e-6, rel=0.01)
    assert "critical_breakage_energy: inf" in Path("out/case.yaml").read_text()
    gouge("layer out/case.yaml --no-plots -o again")
    assert results("again") == results("out")


def test_stick_slip_resumes_with_its_events():
    line = f"{STICK} loading.slip=7 solver.checkpoint_seconds=0 --no-plots"
    gouge(f"{line} solver.checkpoint_seconds=100 -o whole")
    process = start_until(f"{line} -o out", lambda: size_of("out/.gouge/frames") > 3e6)
    process.send_signal(signal.SIGKILL)
    process.wait()
    gouge(f"{line} solver.checkpoint_seconds=100 --resume -o out")
    assert len(rows("out/events.csv")) == summary("out")["events"]["count"] > 10
    for name in ("events.csv", "history.csv"):
        assert results("out")[name] == results("whole")[name]


def test_events_get_their_error_and_their_intervals():
    found = outcome(f"{STICK} loading.slip=4.1 --check uncertainty.samples=4 "
                    "uncertainty.ranges.material.ageing_sensitivity=0.014,0.016")
    assert 0 < found["numerical_error"]["events"]["stress_drop_MPa"] < 0.02
    drop = found["intervals"]["events"]["stress_drop_MPa"]
    assert drop["low"] < found["events"]["stress_drop_MPa"] < drop["high"]


def test_a_sweep_gives_the_intervals_of_its_runs():
    keys = "uncertainty.samples=6 uncertainty.ranges.material.zeta=0.3,0.7 loading.strain=0.03"
    alone = outcome(f"layer {keys} initial.p0=150")["intervals"]["final"]["tau21_MPa"]
    gouge(f"sweep {keys} sweep.vary.initial.p0=100,150 -o study")
    for name in ("low", "median", "high"):
        swept = column("study/sweep.csv", f"intervals.final.tau21_MPa.{name}")
        assert swept[1] == approx(alone[name])
    gouge("sweep study/case.yaml --no-plots -o again")
    assert results("again")["sweep.csv"] == results("study")["sweep.csv"]


@pytest.mark.skipif("sanitize" in BUILD.name, reason="Python cannot load that library")
def test_the_umat_ages_as_a_point_does():
    keys = ("material.preset=mature material.rate_sensitivity=0.02 initial.p0=20 "
            "material.ageing_sensitivity=0.03")
    point = outcome(f"point {keys} loading.strain=0.02 loading.strain_rate=0.002")["final"]
    stress, state = umat(str(BUILD / "libgouge_umat.so"), gouge(f"material {keys}").stdout,
                         [0, 0, 0, 0.004, 0, 0], 10, [-20, -20, -20, 0, 0, 0])
    assert (stress[3], state[9]) == approx((point["tau21_MPa"], point["age"]), rel=2e-3)


@needs_petsc
def test_a_specimen_ages_as_a_point_does():
    keys = ("material.preset=mature material.d_max=2 material.rate_sensitivity=0.02 initial.p0=20 "
            "material.ageing_sensitivity=0.01 loading.path=triaxial loading.strain=0.02 "
            "loading.strain_rate=0.01")
    point = outcome(f"point {keys}")["final"]
    found = outcome(f"specimen {keys} specimen.shape=cylinder specimen.symmetry=axial "
                    "specimen.platens=smooth specimen.element_size=10")
    assert point["age"] < 0.3
    assert node("age") == approx(point["age"], rel=0.02)
    assert found["final"]["deviator_MPa"] == approx(point["deviator_MPa"], rel=2e-3)


@pytest.mark.parametrize("more", ["", "calibrate.tests.1.stiffness=150"])
def test_a_record_gives_back_its_gouge(more):
    found = outcome(f"calibrate {ROOT}/examples/calibrate_friction.yaml "
                    f"calibrate.ensemble=40 {more}")
    truth = {"rate_sensitivity": 0.012, "ageing_sensitivity": 0.016, "ageing_strain": 0.015}
    truth |= {} if more else {"stiffness": 150}
    assert set(found["parameters"]) == {*truth, "friction_angle"} and not found["warnings"]
    for name, value in truth.items():
        own, interval = found["parameters"][name], found["intervals"]["parameters"][name]
        assert abs(own["value"] - value) < 3 * own["standard_error"] < 0.1 * value
        assert interval["low"] < own["value"] < interval["high"]
    assert found["misfit"][0]["rms"] == approx(3e-4, rel=0.1)
    gouge("layer material.file=out/material.yaml initial.p0=20 layer.height=0.5 layer.walls=free "
          "material.d_max=0.2 loading.hold=normal-stress loading.velocity=1um/s loading.slip=0.5 "
          "uncertainty.samples=4 --no-plots -o fault")
    assert summary("fault")["final"]["friction"] == approx(column("out/friction.csv", "friction")[
        :100].mean(), abs=5e-4)
    carried = summary("fault")["intervals"]["rate_and_state"]
    assert carried["D_c_mm"]["median"] == approx(0.013, rel=0.03)


def test_a_record_says_what_it_cannot_determine():
    found = outcome(f"calibrate calibrate.tests.1={RECORD} calibrate.ensemble=40")
    assert found["preset"] == "mature" and found["parameters"]["ageing_strain"]["undetermined"]
    for words in ("the ageing strain", "reference_rate", "no normal stress"):
        assert warned(found, words)
    strain = found["intervals"]["parameters"]["ageing_strain"]
    assert strain["high"] > 10 * strain["low"]
    assert found["rate_and_state"]["D_c_mm"] == approx(3**0.5 * 0.015 * 0.5, rel=0.03)


def test_a_drift_is_fitted_if_asked_for():
    time, slip, friction = np.loadtxt(RECORD, delimiter=",", skiprows=2).T
    np.savetxt("drift.csv", np.c_[time, slip, 20 * (friction + 2e-5 * slip), 20 + 0 * slip],
               delimiter=",", comments="",
               header="t (s),shear displacement (um),shear stress (MPa),normal stress (MPa)")
    found = outcome("calibrate calibrate.tests.1=drift.csv calibrate.tests.1.trend=true "
                    "calibrate.ensemble=0")
    assert found["rate_and_state"]["a_minus_b"] == approx(-0.0024, rel=0.03)


@pytest.mark.skipif(not BASALT.exists(), reason="the measurements are not at hand")
def test_the_basalt_step_is_fitted_as_well_as_by_the_usual_law():
    from scipy.integrate import solve_ivp
    from scipy.optimize import least_squares
    time, slip, friction, _ = np.loadtxt(BASALT, skiprows=1).T
    time = time - time[0]
    _, slow, fast, step = least_squares(
        lambda x: x[0] + x[1] * time + (x[2] - x[1]) * np.maximum(0, time - x[3]) - slip,
        [slip[0], 3, 10, 69]).x

    def usual(x):
        def rates(_, y):
            speed = slow * np.exp((y[0] - x[2] * y[1]) / x[1])
            return [np.exp(x[4]) * (fast - speed), (slow * np.exp(-y[1]) - speed) / np.exp(x[3])]
        late = solve_ivp(rates, (step, time[-1]), [0, 0], "LSODA", time[time > step], rtol=1e-8,
                         atol=1e-11).y[0]
        return x[0] + np.r_[np.zeros(len(time) - len(late)), late] - friction

    plain = least_squares(usual, [0.6, 0.01, 0.01, 1.6, -4.6], diff_step=1e-5)
    found = outcome(f"calibrate calibrate.tests.1={BASALT} calibrate.ensemble=0")
    print(found["misfit"][0]["rms"], np.sqrt(np.mean(plain.fun**2)))
    assert found["misfit"][0]["rms"] < 1.1 * np.sqrt(np.mean(plain.fun**2))
    assert found["rate_and_state"]["a"] == approx(plain.x[1], rel=0.05)


def test_a_comment_with_commas_is_no_part_of_the_titles():
    printed = gouge(f"calibrate calibrate.tests.1={RECORD} calibrate.ensemble=0 --no-plots").stdout
    assert '"time (s)"' in printed and "SYNTHETIC" not in printed
