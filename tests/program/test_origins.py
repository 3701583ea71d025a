"""Where a parameter came from, and what a fit may free. The data are synthetic, but for those of
GOUGE_LAB_FILES."""
import os
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, gouge, history, outcome, summary, values

LAB = Path(os.environ.get("GOUGE_LAB_FILES", "/nonexistent"))
ROCK = "material.preset=bentheim-brittle initial.porosity=0.2"
SAND = "material.preset=karlsruhe-sand"


def simulate(name, line, void_ratio=None, offset=0.0, noise=0.0):
    outcome(f"point {line} output.points=60")
    clean = np.array([history("q_MPa"), history("eps_v")])
    q, volume = clean * (1 + noise * np.random.default_rng(1).standard_normal(clean.shape))
    columns = {"axial strain (-)": history("gamma11") + offset,
               "volumetric strain (-)": volume + offset, "q (MPa)": q,
               "mean effective stress (MPa)": history("p_MPa")}
    if void_ratio:
        columns["void ratio"] = void_ratio - (1 + void_ratio) * history("eps_v")
    np.savetxt(name, np.transpose(list(columns.values())), delimiter=",", header=",".join(columns),
               comments="")


@pytest.fixture
def brittle():
    """A test that crushes next to nothing, and so says nothing of E_c."""
    simulate("test.csv", f"{ROCK} initial.p0=5 loading.path=triaxial loading.strain=0.006",
             offset=1e-3, noise=0.01)
    return gouge(f"calibrate {ROCK} calibrate.ensemble=0 calibrate.tests.1.file=test.csv "
                 "--no-plots -o fit").stdout


def test_what_the_data_cannot_determine_keeps_its_value_and_stays_assumed(brittle):
    fit = summary("fit")
    assert fit["origins"]["critical_breakage_energy"] == "undetermined"
    assert fit["origins"]["shear_modulus"] == "fitted"
    assert values(fit)["critical_breakage_energy"] == 3.32
    assert "assumed" in next(line for line in brittle.splitlines() if "Crushing pressure" in line)
    done = gouge("point material.file=fit/material.yaml loading.path=isotropic loading.strain=0.1 "
                 "-o later")
    assert summary("later")["origins"] == fit["origins"]
    assert "ssumed" in done.stdout and "critical_breakage_energy" in done.stdout
    assert "fitted" in Path("later/report.html").read_text()


def test_it_can_be_fitted_all_the_same(brittle):
    free = outcome("calibrate fit/case.yaml calibrate.undetermined=fit")
    assert free["origins"]["critical_breakage_energy"] == "fitted"
    assert free["parameters"]["critical_breakage_energy"]["undetermined"]


def test_a_fit_prints_the_moduli_and_the_strength_of_its_sample(brittle):
    sample = summary("fit")["sample"]
    found = outcome("point material.file=fit/material.yaml initial.p0=0 loading.path=triaxial "
                    "loading.strain=0.01 output.points=1000")
    assert sample["unconfined_strength_MPa"] == pytest.approx(found["peak"]["q_MPa"], rel=0.01)
    assert sample["young_modulus_MPa"] == pytest.approx(
        history("q_MPa")[1] / history("gamma11")[1], rel=0.02)
    assert sample["poisson_ratio"] == pytest.approx(
        -history("gamma22")[1] / history("gamma11")[1], rel=0.02)


def test_a_comparison_zeroes_the_strains_as_a_fit_does(brittle):
    outcome(f"point {ROCK} initial.p0=5 loading.path=triaxial loading.strain=0.006")
    gouge("compare out test.csv --no-plots -o both")
    panel, source, x, y = np.loadtxt("both/curves.csv", delimiter=",", skiprows=1).T
    run, test = ((panel == 1) & (source == number) for number in (1, 2))
    assert x[test][0] == 0
    assert y[test] == pytest.approx(np.interp(x[test], x[run], y[run]), rel=0.04, abs=0.01)


def test_each_test_starts_from_its_own_void_ratio():
    for name, void_ratio in (("dense", 0.72), ("loose", 0.95)):
        simulate(f"{name}.csv", f"{SAND} initial.void_ratio={void_ratio} initial.p0=0.2 "
                 "loading.path=triaxial loading.strain=0.15", void_ratio)
    found = outcome(f"calibrate {SAND} initial.void_ratio=0.83 calibrate.ensemble=0 "
                    "calibrate.fit=friction_angle calibrate.tests.1.file=dense.csv "
                    "calibrate.tests.2.file=loose.csv")
    assert max(entry["relative"] for entry in found["misfit"]) < 0.02


def test_peak_points_can_be_held_out():
    _, header, *lines = (ROOT / "examples/synthetic_peaks.csv").read_text().splitlines()
    case = f"calibrate {ROOT}/examples/calibrate_peaks.yaml calibrate.ensemble=0"
    Path("less.csv").write_text("\n".join([header, lines[0], *lines[2:]]))
    without = outcome(f"{case} calibrate.peak_points=less.csv")
    held = outcome(f"{case} calibrate.hold_out=peak_points.2")
    assert values(held) == pytest.approx(values(without), rel=1e-3)
    assert held["predicted"][0]["points"] == 1


def test_the_ranges_of_an_ensemble_hold_its_best_fit():
    found = outcome("calibrate initial.porosity=0.25 calibrate.crushing_pressure=100")
    best, *drawn = np.loadtxt("out/ensemble.csv", delimiter=",", skiprows=2)
    low, high = np.min(drawn, axis=0), np.max(drawn, axis=0)
    assert all(abs(best - (low + high) / 2) < 0.55 * (high - low))
    assert best[-1] == pytest.approx(values(found)["critical_breakage_energy"])


@pytest.mark.skipif(not LAB.exists(), reason="GOUGE_LAB_FILES is not set")
def test_measured_peaks_leave_the_crushing_pressure_assumed():
    done = gouge(f"calibrate initial.porosity=0.226 calibrate.peak_points.file={LAB}/"
                 "rock_PQ_digitised.csv calibrate.peak_points.select=Adamswiller --no-plots -o out")
    assert "assumed" in next(line for line in done.stdout.splitlines() if "Crushing" in line)
