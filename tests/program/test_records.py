"""Friction records and load tables, as laboratories save them. All are synthetic. The records are
from a plain spring-slider with a = 0.008, b = 0.006 and D_c = 15 um, but for unsteady_start."""
import csv

import numpy as np
import pytest
from conftest import FAULTS, column, gouge, history, outcome, warned

RECORD = "calibrate calibrate.ensemble=0 calibrate.tests.1.thickness=1 calibrate.tests.1.p0=20"
WET = ("layer material.preset=mature material.rate_sensitivity=0.01 layer.height=1 initial.p0=25 "
       "fluid.diffusivity=10 fluid.walls=drained")


def law(result):
    found = result["rate_and_state"]
    return [found[name] for name in ("a", "b", "D_c_mm")]


def is_true(result):
    return law(result) == pytest.approx([0.008, 0.006, 0.015], rel=0.06)


def clean_record():
    return np.array([column(FAULTS / "two_gauges.csv", name)
                     for name in ("time (s)", "load point displacement (um)", "friction")])


def save(name, header, *columns):
    np.savetxt(name, np.transpose(columns), delimiter=",", header=header, comments="")


@pytest.mark.parametrize("name, words", [
    ("twice", "effective already"), ("pore_column", None), ("exact_hold", None),
    ("two_gauges", "slip (um)"), ("rezero", "line 378"), ("row_numbers", "counts the rows"),
    ("same_time", "repeat the time")])
def test_a_record_gives_its_own_law(name, words):
    found = outcome(f"calibrate {FAULTS}/{name}.yaml")
    assert is_true(found)
    assert not words or warned(found, words)


def test_a_saw_cut_is_divided_by_its_normal_stress_row_by_row():
    found = outcome(f"calibrate {FAULTS}/sawcut.yaml")
    assert is_true(found)
    assert found["parameters"]["stiffness"]["value"] == pytest.approx(150, rel=0.05)


def test_a_record_need_not_start_in_steady_sliding():
    a, b, _ = law(outcome(f"calibrate {FAULTS}/unsteady_start.yaml"))
    assert a - b == pytest.approx(-0.003, rel=0.05)


def test_a_record_without_a_slip_is_asked_for_one():
    message = outcome(f"calibrate {FAULTS}/no_slip_name.yaml", status=2)
    assert "slip" in message and "axial_strain" not in message


def test_a_high_friction_is_fitted_or_refused():
    time, slip, friction = clean_record()
    for level in (0.98, 1.3):
        save(f"{level}.csv", "time (s),displacement (um),friction",
             time, slip, friction - 0.6 + level)
    assert is_true(outcome(f"{RECORD} calibrate.tests.1.file=0.98.csv"))
    assert "friction" in outcome(f"{RECORD} calibrate.tests.1.file=1.3.csv", status=2)


def test_a_record_that_is_held_out_is_predicted_and_not_fitted():
    time, slip, friction = clean_record()
    save("true.csv", "time (s),displacement (um),friction", time, slip, friction)
    save("other.csv", "time (s),displacement (um),friction", time, slip, 0.6 + 2 * (friction - 0.6))
    both = (f"{RECORD} calibrate.tests.1.file=true.csv calibrate.tests.2.file=other.csv "
            "calibrate.tests.2.thickness=1 calibrate.tests.2.p0=20")
    assert not is_true(outcome(both))
    found = outcome(f"{both} calibrate.hold_out=other")
    assert is_true(found)
    assert found["predicted"][0]["rms"] > 5 * found["misfit"][0]["rms"]


def test_an_effective_normal_stress_is_not_lessened_again():
    assert outcome(f"layer {FAULTS}/effective_load.yaml")["final"]["tau21_MPa"] == pytest.approx(
        16, rel=0.02)


def test_a_logged_pore_pressure_loads_by_its_rise_and_one_file_serves_three_loads():
    save("log.csv", "time (s),normal stress (MPa),slip (mm),pore pressure (MPa)",
         [0, 100], [25, 27], [0, 0.04], [10, 13])
    found = outcome(f"{WET} loading.normal_stress=log.csv loading.slip=log.csv "
                    "loading.pore_pressure=log.csv")
    # Stresses count from the first pore pressure.
    assert (history("tau11_MPa")[-1], history("slip_mm")[-1]) == pytest.approx((27 - 10, 0.04))
    assert found["final"]["pore_pressure_rise_MPa"] == pytest.approx(3, rel=0.01)
    assert not warned(found, "not used")


def test_a_spare_column_without_a_unit_is_left_out():
    found = outcome(f"calibrate {FAULTS}/spare_column.yaml")
    angle = found["parameters"]["friction_angle"]["value"]
    assert np.degrees(angle) == pytest.approx(33.4, abs=0.2)
    assert warned(found, "p'")


def table(line):
    done = gouge(f"table {line}")
    return list(csv.DictReader(done.stdout.splitlines())), done.stderr


def test_tables_with_odd_columns_units_and_notes():
    read, said = table(FAULTS / "extra_column.csv")
    assert [float(value) for value in read[0].values()] == [21, 43] and "column 3" in said
    read, _ = table(f"{FAULTS}/kgf.csv table.units.axial_stress=kg/cm2")
    assert float(read[0]["axial_stress_MPa"]) == pytest.approx(0.04903, rel=1e-4)
    read, _ = table(FAULTS / "quoted_notes.csv")
    assert len(read) == 3 and float(read[1]["q_MPa"]) == 19
