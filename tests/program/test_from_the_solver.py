"""Peaks, times, events and zones of points and layers are the solver's, and are rightly named."""
import os
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import FAULTS, column, gouge, history, outcome, rows, warned

LAB_LAYER = ("material.preset=bentheim-lab initial.p0=100 loading.hold=normal-stress "
             "loading.slip=10")


@pytest.mark.parametrize("points", [1, 20, 200])
def test_the_peak_of_a_brittle_point_lies_between_its_rows(points):
    found = outcome(f"point {FAULTS}/point_peak.yaml output.points={points}")
    assert found["peak"]["q_MPa"] == pytest.approx(93.3, abs=0.05)


@pytest.mark.parametrize("stress", [145, 130])
def test_creep_ends_in_failure_at_a_time(stress):
    line = (f"point {FAULTS}/creep.yaml loading.1.stress={stress} loading.2.stress={stress} "
            "loading.2.duration=1e8")
    failure = outcome(line, status=3)["failure"]
    assert failure["cause"] == "creep" and history("gamma11")[-1] < 1.1
    assert failure["time_s"] == pytest.approx(history("time_s")[-1])
    assert all(np.diff(history("time_s")) >= 0)
    # A test that ends just before that time survives.
    shorter = 0.97 * failure["stage_time_s"]
    assert outcome(f"{line} loading.2.duration={shorter}")["status"] == "done"


def test_a_timed_point_has_a_figure_against_time():
    gouge(f"point {FAULTS}/creep.yaml -o out", status=3)
    assert Path("out/figures/time.png").exists()


def test_opening_and_tension_are_named():
    assert outcome(f"point {FAULTS}/extension.yaml")["mode"]["name"] == "opening band"
    assert warned(outcome(f"point {FAULTS}/normal_tension.yaml"), "tensile strength")


def test_grains_are_never_softer_than_their_skeleton():
    outcome(f"point {FAULTS}/soft_grains.yaml")
    assert history("eps_v")[-1] > 0
    stiff = ("material.preset=bentheim-lab material.density_exponent=0 material.bulk_modulus=55000 "
             "loading.velocity=1")
    for line in (f"point {FAULTS}/soft_grains.yaml", f"layer {stiff} fluid.diffusivity=1"):
        refusal = outcome(f"{line} fluid.grain_compressibility=1e-4", status=2)
        assert "grain_compressibility" in refusal


def test_a_point_and_a_layer_start_from_their_initial_stress():
    outcome("point initial.stress=60,40,20 loading.path=triaxial loading.strain=0.001")
    assert [history(f"tau{i}{i}_MPa")[0] for i in (1, 2, 3)] == pytest.approx([60, 40, 20])
    outcome("layer initial.stress=60,40,40 loading.strain=0.001")
    assert history("tau11_MPa")[0] == pytest.approx(60)
    outcome("point initial.stress=60,40,20 loading.strain=0.001")
    uniform = history("p_MPa")[0], history("q_MPa")[0]
    outcome("layer initial.stress=60,40,20 loading.strain=0.001")
    assert (history("centre_p_MPa")[0], history("centre_q_MPa")[0]) == pytest.approx(uniform)


def test_a_slow_fault_that_ages_has_events():
    found = outcome(f"layer {FAULTS}/slow_fault.yaml")
    assert found["rate_and_state"]["reference_rate_per_s"] == pytest.approx(
        30 / 31557600 / 100, rel=1e-3)
    assert found["events"]["count"] >= 5
    assert outcome("layer out/case.yaml")["events"] == found["events"]


def test_events_are_those_of_a_far_tighter_tolerance():
    """The reference is the same case at a tolerance of 1e-6."""
    events = outcome(f"layer {FAULTS}/events.yaml")["events"]
    assert events["peak_velocity_mm_per_s"] == pytest.approx(1.085, rel=0.1)
    assert events["stress_drop_MPa"] == pytest.approx(0.805, rel=0.02)


def test_injection_reports_the_pressure_of_slip_beside_coulombs():
    held = outcome(f"layer {FAULTS}/injection.yaml")
    assert held["friction"]["peak"] == pytest.approx(8 / 11, rel=1e-3)
    assert held["reactivation"]["pore_pressure_rise_MPa"] is None
    assert held["reactivation"]["coulomb_rise_MPa"] == pytest.approx(25 - 8 / 0.6, rel=1e-3)
    for line in ("injection.yaml loading.2.pore_pressure=20", "reactivation.yaml"):
        slips = outcome(f"layer {FAULTS}/{line}", status=3)
        assert slips["reactivation"]["pore_pressure_rise_MPa"] == pytest.approx(
            slips["final"]["pore_pressure_rise_MPa"], rel=0.02)


def test_a_sweep_has_one_rule_of_packing_and_a_run_names_its_own():
    gouge(f"sweep {LAB_LAYER} sweep.vary.initial.porosity=0.199,0.201 --no-plots -o out")
    least = [float(row["final.permeability_min"]) for row in rows("out/sweep.csv")]
    assert least[0] == pytest.approx(least[1], rel=0.3)
    assert "chi" in gouge(f"layer {LAB_LAYER} initial.porosity=0.201 --no-plots -o one").stdout


def test_the_crushed_zone_cannot_shrink():
    found = outcome(f"layer {LAB_LAYER} initial.porosity=0.228")
    thickness = history("crushed_thickness_mm")
    assert all(np.diff(thickness) >= 0) and thickness[-1] > 0
    x, breakage = (column("out/profile.csv", name) for name in ("x_mm", "B"))
    assert found["final"]["crushed_thickness_mm"] == pytest.approx(
        np.ptp(x[breakage > 0.01]), rel=0.05)


def test_the_fields_of_many_stages_are_thinned():
    found = outcome(f"layer {FAULTS}/many_stages.yaml")
    assert os.path.getsize("out/fields.h5") < 50e6 and warned(found, "thinned")
    with h5py.File("out/fields.h5") as fields:
        times = fields["time_s"][:]
        assert len(times) == len(fields["B"])
    assert times[-1] == pytest.approx(history("time_s")[-1])


def test_a_large_result_that_was_edited_is_kept_whatever_its_time():
    outcome("layer output.points=2000")
    before = os.stat("out/fields.h5")
    assert before.st_size > 1 << 22
    with open("out/fields.h5", "r+b") as file:
        file.seek(before.st_size // 2)
        file.write(b"edited")
    os.utime("out/fields.h5", ns=(before.st_atime_ns, before.st_mtime_ns))
    outcome("layer")
    assert any(b"edited" in path.read_bytes() for path in Path().rglob("*fields*")
               if path.is_file())
