"""Calibration of a peak strength. The data are synthetic, but for those of GOUGE_LAB_FILES."""
import json
import os
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, column, gouge, outcome, rows, summary, values, warned
from pytest import approx

LAB = Path(os.environ.get("GOUGE_LAB_FILES", "/nonexistent"))
needs_lab = pytest.mark.skipif(not (LAB / "karlsruhe").exists(), reason="no laboratory files")
ROCK = "material.preset=bentheim-lab initial.porosity=0.228 stability.orientation=none"
SAND = ROOT / "examples/calibrate_sand.yaml"


def calibrate(keys, material=None, porosity=0.228, status=0):
    Path("case.yaml").write_text(json.dumps({
        "material": material or {"preset": "bentheim-lab"}, "initial": {"porosity": porosity},
        "calibrate": {"ensemble": 0, **keys}}))
    return outcome("calibrate case.yaml", status=status)


def history(*names):
    return np.transpose([column("out/history.csv", name) for name in names])


def test_true_triaxial_peaks_give_back_their_cement_and_friction():
    """Plane strain is not the path that is simulated, so its peaks are met only closely."""
    peaks = []
    for p0 in (0, 15, 50):
        for middle in ("loading.rate.tau22=0", "loading.rate.gamma22=1", ""):
            outcome(f"point {ROCK} material.cement=90 material.friction_angle=36deg "
                    f"initial.p0={p0} loading.path=general loading.rate.gamma11=1 {middle} "
                    "loading.rate.tau33=0 loading.strain=0.02 output.points=1000")
            table = history("q_MPa", "tau11_MPa", "tau22_MPa", "tau33_MPa")
            peaks.append(table[table[:, 0].argmax(), 1:])
    heading = {"header": "sigma1(MPa) sigma2(MPa) sigma3(MPa)", "comments": ""}
    np.savetxt("axial.txt", peaks[::3] + peaks[1::3], **heading)
    assert values(calibrate({"peak_points": "axial.txt"})) == approx(
        {"friction_angle": np.radians(36), "cement": 90}, rel=2e-3)
    np.savetxt("peaks.txt", peaks, **heading)
    result = calibrate({"peak_points": "peaks.txt", "ensemble": 20})
    assert result["misfit"][0]["relative"] < 0.01 and len(rows("out/peak_points.csv")) == 9
    drawn = Path("out/ensemble.csv").read_text().splitlines()[1].split(",")
    assert {"material.cement", "material.cement_strain", "material.dilatancy"} <= set(drawn)
    assert "material.interlocking" not in drawn and "material.first_yield_share" not in drawn


@pytest.mark.parametrize("row, words", [("10,90", "tension"), ("300,0", "no peak in shear"),
                                        ("-5,20", "above zero")])
def test_a_point_that_is_no_peak_is_refused(row, words):
    Path("peaks.csv").write_text(f"p (MPa),q (MPa)\n60,120\n{row}\n")
    assert words in calibrate({"peak_points": "peaks.csv"}, status=2)


def test_a_rock_is_fitted_only_up_to_its_fault():
    outcome(f"point {ROCK} material.cement=150 material.dilatancy=3 initial.p0=20 "
            "loading.path=triaxial loading.strain=0.014")
    table = history("load", "q_MPa", "eps_v")
    table[table[:, 1].argmax() + 1:, 1:] = 60, 0
    np.savetxt("core.csv", table * [100, 1, 100], delimiter=",", comments="",
               header="axial strain (%),q (MPa),volumetric strain (%)")
    test, fit = {"file": "core.csv", "p0": 20}, ["cement", "dilatancy"]
    result = calibrate({"tests": [test], "fit": fit})
    assert values(result) == approx({"cement": 150, "dilatancy": 3}, rel=2e-3)
    assert warned(result, "falls steeply") and not warned(result, "no effect")
    whole = calibrate({"tests": [test | {"until": "end"}], "fit": fit})
    assert whole["misfit"][0]["relative"] > 0.1 and not warned(whole, "falls steeply")
    calibrate({"tests": [test | {"strain": "0.6 %"}], "fit": fit})
    assert np.nanmax(column("out/curves.csv", "strain")) == approx(0.006, abs=1e-4)
    assert "fewer than 3 rows" in calibrate({"tests": [test | {"strain": 1e-5}]}, status=2)


def test_a_test_that_is_held_out_has_no_say_in_the_fit():
    result = outcome("calibrate calibrate.ensemble=0", SAND)
    assert values(result)["interlocking"] == approx(4, rel=0.05)
    assert {entry["data"] for entry in result["predicted"]} == {"test 2"}
    assert {entry["data"] for entry in result["misfit"]} == {"test 1", "test 3"}
    assert max(entry["relative"] for entry in result["predicted"]) < 0.03
    other = outcome("calibrate calibrate.ensemble=0 calibrate.hold_out=2 calibrate.tests.2.p0=1",
                    SAND)
    assert other["parameters"] == result["parameters"] and warned(other, "predicts poorly")
    gouge("calibrate calibrate.ensemble=0 -o out", SAND)
    assert {"figures/curves.png", "figures/predicted.png"} <= set(summary("out")["figures"])


@pytest.mark.parametrize("names, words", [("4", "none of the 3 tests"), ("medium", "none of the"),
                                          ("1,2,3", "not held out")])
def test_a_wrong_hold_out_is_refused(names, words):
    assert words in outcome(f"calibrate calibrate.hold_out={names}", SAND, status=2)


def karlsruhe(number):
    path = LAB / f"karlsruhe/TMD{number}.dat"
    voids = float(path.read_text().splitlines()[3].split()[4])
    return {"file": str(path), "void_ratio": round(voids, 3), "strain": "15 %", "drift": "12 %"}


@needs_lab
def test_the_sand_preset_is_this_fit():
    """It starts from the published model, with the measured grains and packings."""
    fit = ["bulk_modulus", "shear_modulus", "critical_breakage_energy", "friction_angle", "zeta",
           "interlocking", "first_yield_share", "hardening_strain", "dilatancy"]
    found = values(calibrate(
        {"tests": [karlsruhe(n) for n in (1, 3, 5, 11, 13, 15, 21, 23, 25)], "fit": fit,
         "bounds": {"bulk_modulus": [5, 60], "shear_modulus": [5, 45]}, "undetermined": "fit"},
        {"preset": "bentheim", "cohesion": 0, "d_max": 0.14, "void_ratio_min": 0.677,
         "void_ratio_max": 1.054}, 0.45))
    preset = outcome("material material.preset=karlsruhe-sand")["material"]
    for name in ("critical_breakage_energy", "zeta", "interlocking"):  # these trade off
        assert found.pop(name) == approx(preset[name], rel=0.25)
    assert found == approx({name: preset[name] for name in found}, rel=0.03)


@needs_lab
def test_the_sand_preset_predicts_four_other_tests():
    predicted = calibrate({"tests": [karlsruhe(n) for n in (7, 9, 17, 19)],
                           "hold_out": [1, 2, 3, 4]}, {"preset": "karlsruhe-sand"}, 0.45)
    assert not predicted["parameters"]
    assert max(entry["relative"] for entry in predicted["predicted"][::2]) < 0.08
    assert np.sqrt(np.mean([entry["rms"] ** 2 for entry in predicted["predicted"][1::2]])) < 0.01


@needs_lab
def test_the_cement_of_the_brittle_preset_fits_eight_strengths():
    result = calibrate({"peak_points": {"file": str(LAB / "rock_PQ_digitised.csv"),
                                        "select": "Bentheim"}, "fit": ["cement"]},
                       {"preset": "bentheim-lab", "dilatancy": 4})
    assert values(result)["cement"] == approx(125, rel=0.01) and not warned(result, "no effect")
