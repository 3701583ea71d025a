"""A result is what its name says, on either solver of the layer."""
import numpy as np
import pytest
from conftest import FAULTS, ROOT, column, gouge, summary, warned
from conftest import outcome as run

EARTHQUAKE = ROOT / "examples/earthquake.yaml"


def test_an_earthquake():
    result = run("layer", EARTHQUAKE)
    assert result["first_yield"]["tau21_MPa"] == pytest.approx(111.7, abs=0.1)
    assert sum("IAPWS 2008" in warning for warning in result["warnings"]) == 1
    rupture = result["rupture"]
    assert rupture["least_lambda_MPa_per_K"] == pytest.approx(0.20, abs=0.01)
    assert rupture["greatest_lambda_MPa_per_K"] > 1.2
    held = run("layer loading.2.hold=normal-stress loading.2.velocity=0 loading.2.duration=10",
               EARTHQUAKE)["rupture"]
    assert held["lambda_MPa_per_K"] == pytest.approx(rupture["lambda_MPa_per_K"], rel=1e-6)


def test_the_keys_of_the_rupture_codes_mean_the_same():
    rupture = run("layer loading.slip=3", EARTHQUAKE)["rupture"]
    seissol, qdyn = rupture["seissol"], rupture["qdyn"]
    assert seissol["tp_hydraulicDiffusivity"] == pytest.approx(
        rupture[rupture["diffusivity_to_use"]])
    assert qdyn["HALFW"] == seissol["tp_halfWidthShearZone"] == pytest.approx(
        1e-3 * rupture["half_width_mm"])
    assert [qdyn["K_P"] / (qdyn["ETA"] * qdyn["BETA"]), qdyn["K_T"] / qdyn["RHOC"],
            qdyn["LAM"] / qdyn["BETA"], 2 * qdyn["RHOC"], -qdyn["P_A"]] == pytest.approx(
        [seissol[f"tp_{name}"] for name in ("hydraulicDiffusivity", "thermalDiffusivity",
                                            "undrainedTPResponse", "heatCapacity", "iniPressure")])
    tight = run("layer loading.slip=3 fluid.rock_permeability=1e-21 "
                "fluid.evolve_permeability=false", EARTHQUAKE)["rupture"]
    assert tight["diffusivity_to_use"].startswith("rock_")


def test_bands_agree_with_the_run():
    run("layer uncertainty.samples=3 uncertainty.ranges.material.zeta=0.499,0.501", EARTHQUAKE)
    own = np.interp(column("out/bands.csv", "load"), column("out/history.csv", "load"),
                    column("out/history.csv", "tau21_MPa"))
    assert column("out/bands.csv", "tau21_MPa_median") == pytest.approx(own, rel=5e-3)


@pytest.mark.parametrize("case", [FAULTS / "peak_heat.yaml", ROOT / "examples/rotary_shear.yaml"])
def test_the_history_has_a_row_at_each_peak(case):
    printed = gouge("layer --no-plots output.points=20 -o out", case).stdout
    result = summary("out")
    assert "Greatest temperature rise" in printed and "Last temperature rise" in printed
    for name, peak in result["peak"].items():
        assert column("out/history.csv", name).max() == pytest.approx(peak, rel=2e-4)
    assert column("out/history.csv", "friction").max() == pytest.approx(
        result["friction"]["peak"], rel=2e-4)
    assert result["peak"]["temperature_rise_K"] > 2 * result["final"]["temperature_rise_K"]


def test_the_peak_of_a_dry_layer_does_not_depend_on_its_rows():
    dense = "layer loading.hold=normal-stress initial.chi=1 solver.check=false"
    assert run(f"{dense} output.points=1")["peak"]["tau21_MPa"] == pytest.approx(
        run(f"{dense} output.points=2000")["peak"]["tau21_MPa"], rel=1e-3)


@pytest.mark.parametrize("keys", [
    "", "loading.velocity.time=0,1,1.001,1.003,1.004,10 "
        "loading.velocity.velocity=0.5,0.5,-0.5,-0.5,0.5,0.5"], ids=["at the start", "later"])
def test_a_wobble_does_not_end_the_slide(keys):
    case = [] if keys else [FAULTS / "jitter.yaml"]
    friction = run("layer material.rate_sensitivity=0.02 loading.hold=normal-stress "
                   + keys, *case)["friction"]
    assert (friction["peak"], friction["residual"]) == pytest.approx((0.632, 0.571), abs=0.01)


SAND = ("layer material.preset=sand material.rate_sensitivity=0.013 initial.p0=25 "
        "initial.void_ratio=0.62 material.d_max=0.127 layer.height=3 layer.imperfection_width=0.2 "
        "loading.hold=normal-stress solver.check=false ")


def test_a_lower_velocity_is_no_weakening():
    table = ("loading.velocity.time=0,500,500.1,505,505.1,1500 "
             "loading.velocity.velocity=0.01,0.01,1,1,0.001,0.001")
    for result in run("layer", FAULTS / "velocity_steps.yaml"), run(SAND + table):
        assert result["friction"]["weakening_distance_mm"] is None
        assert warned(result, "the velocity is lowered")


def test_weakening_is_told_from_a_later_fall_of_the_velocity():
    steady = run(SAND + "loading.velocity=1 loading.slip=5")["friction"]
    slowed = run(SAND + "loading.velocity.time=0,5,5.1,1000 "
                        "loading.velocity.velocity=1,1,0.001,0.001")["friction"]
    assert slowed["residual"] == pytest.approx(steady["residual"], rel=1e-3)
    assert slowed["weakening_distance_mm"] == pytest.approx(
        steady["weakening_distance_mm"], rel=0.05)


@pytest.mark.parametrize("solver", [
    "", "layer.symmetric=false", "loading.velocity=1 heat.walls=rock"])
@pytest.mark.parametrize("keys, words", [
    ("layer.height=6", "the walls set the width"), ("loading.strain=0.001", "still elastic"),
    ("material.preset=bentheim-lab material.d_max=0.3 initial.porosity=0.22 initial.p0=60 "
     "loading.hold=normal-stress layer.height=20", "every result depends on layer.height")])
def test_each_solver_gives_each_warning(solver, keys, words):
    assert warned(run(f"layer loading.strain=0.02 solver.check=false {solver} {keys}"), words)


def test_a_dry_half_layer_tells_of_twin_bands():
    assert warned(run("layer material.preset=bentheim-2020 loading.slip=10 solver.check=false"),
                  "twin bands")
    assert not run("layer")["warnings"]


def test_ice_is_told():
    cold = ("layer fluid.properties=water heat.temperature=5degC loading.velocity=1 "
            "loading.slip=0.1 fluid.pressure=")
    assert warned(run(f"{cold}800"), "would be ice")
    assert not warned(run(f"{cold}500"), "would be ice")


def test_a_value_that_the_data_cannot_determine_is_still_printed():
    printed = gouge("calibrate --no-plots calibrate.ensemble=0 -o out", FAULTS / "zero_value.yaml")
    held = summary("out")["parameters"]["bulk_modulus"]
    line = next(line for line in printed.stdout.splitlines() if line.startswith("bulk_modulus"))
    assert float(line.split()[1]) == pytest.approx(held["value"], rel=0.01)
    assert held["undetermined"] and "undetermined" in line


@pytest.mark.parametrize("line", [
    "material", "surface", "point loading.strain=0.01", "layer loading.strain=0.01"])
def test_a_material_may_have_no_crushing_pressure(line):
    result = run(f"{line} material.density_exponent=0 material.critical_breakage_energy=1e4 "
                 "material.bulk_modulus=2000 initial.p0=20 initial.chi=1")
    assert result.get("derived", result).get("crushing_pressure_MPa") is None
    assert warned(result, "no crushing pressure") or result["initial"]["p_MPa"] == pytest.approx(20)


def test_the_state_variables_of_each_host_are_printed():
    assert "Numerical Geolab needs at least 27" in gouge("material").stdout
