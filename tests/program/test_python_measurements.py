"""What docs/validation.md says of the model against measurements. The tests that need other
people's files run only if GOUGE_LAB_FILES names their folder."""
import os
from pathlib import Path

import numpy as np
import pytest
from conftest import column, rows

import gouge

pytestmark = pytest.mark.filterwarnings("ignore::gouge.GougeWarning")
LAB = Path(os.environ.get("GOUGE_LAB_FILES", "/nonexistent"))
needs_files = pytest.mark.skipif(not LAB.exists(), reason="GOUGE_LAB_FILES is not set")


def triaxial(p0):
    return gouge.point(material={"preset": "bentheim-lab"}, initial={"p0": p0, "porosity": 0.228},
                       loading={"path": "triaxial", "strain": 0.05})


def test_bands_turn_and_compact_as_pressure_rises():
    low, *bands = (triaxial(p0).summary["first_band"] for p0 in (100, 130, 150, 170))
    print([(band["band_angle_deg"], band["band_compaction"]) for band in bands])
    assert low is None and all(np.diff([band["band_angle_deg"] for band in bands]) < 0)
    assert all(np.diff([0] + [band["band_compaction"] for band in bands]) > 0)


def test_sand_forms_a_band_only_where_it_crushes():
    def layer(p0, ratio):
        return gouge.layer(material={"preset": "sand"}, initial={"p0": p0, "void_ratio": ratio},
                           layer={"height": 100}, solver={"check": False}).summary

    assert layer(1, 0.52)["onset"]["stability_band_width_mm"] is None
    grains = [layer(20, ratio)["final"][name] / 0.72
              for name in ("slip_width_mm", "band_width_from_B_mm") for ratio in (0.52, 0.6)]
    assert grains == pytest.approx([10.5, 14.5, 23.5, 31.8], rel=0.03)


@needs_files
def test_bentheim_lab_is_weaker_than_the_peak_strengths():
    points = [(float(row["p_mpa"]), float(row["q_mpa"]))
              for row in rows(LAB / "rock_PQ_digitised.csv") if "Bentheim" in row["sandstone_name"]]
    tests = [triaxial(p - q / 3) for p, q in points]
    short = [1 - test["q_MPa"].max() / q for test, (_, q) in zip(tests, points)]
    assert (len(short), round(100 * min(short)), round(100 * max(short))) == (8, 28, 45)
    assert not any(test.summary["first_band"] for test in tests)


@needs_files
def test_castlegate_stiffens_far_more_than_the_model():
    table = LAB / "castlegate_ingraham2017_moduli.csv"
    line = np.polyfit(column(table, "applied_mean_stress_MPa") - 6.89,
                      column(table, "drained_K_MPa"), 1)
    rock = gouge.calibrate(initial={"porosity": 0.26}, calibrate={
        "bulk_modulus": line[1], "crushing_pressure": 173, "ensemble": 0})
    test = gouge.point(rock.material, initial={"p0": 15},
                       loading={"path": "isotropic", "stress": 137})
    model = np.gradient(test["p_MPa"], test["eps_v"])[[0, -1]]
    print(np.polyval(line, [15, 137]), model)
    assert 1 < model[1] / model[0] < 1.2 and np.polyval(line, 137) / np.polyval(line, 15) > 1.7


@needs_files
def test_the_sand_preset_is_the_fit_to_its_oedometer_test():
    sand = [row for row in rows(LAB / "ganju_sand_oedometer.csv") if row["sand"] == "OTC"]
    data = {"axial_stress": [float(row["vertical_stress_MPa"]) for row in sand],
            "void_ratio": [float(row["void_ratio"]) for row in sand]}
    found = gouge.calibrate(material={"preset": "sand"}, initial={"void_ratio": 0.541}, calibrate={
        "tests": [{"path": "oedometer", "data": data}], "ensemble": 0,
        "fit": ["bulk_modulus", "critical_breakage_energy"]}).summary["parameters"]
    assert found["bulk_modulus"]["value"] == pytest.approx(1850, rel=0.02)
    assert found["critical_breakage_energy"]["value"] == pytest.approx(1.62, rel=0.02)


def test_a_calibrated_material_is_passed_on_with_its_origins_and_no_warning():
    rock = gouge.calibrate(initial={"porosity": 0.228}, calibrate={"crushing_pressure": 300})
    for run in (gouge.point, gouge.layer, gouge.surface, gouge.stability):
        summary = run(rock.material, initial={"p0": 150}).summary
        assert summary["origins"] == rock.summary["origins"]
        assert not [line for line in summary["warnings"] if "effect" in line]
