"""The wet layer as a user meets it: its loading, its ends, its refusals and its files."""
import signal
from pathlib import Path

import h5py
import pytest
from conftest import gouge, results, rows, size_of, start_until, summary

LAYER = "layer --no-plots -o out "
FAST = LAYER + "loading.hold=normal-stress material.rate_sensitivity=0.02 "
WET = FAST + "loading.velocity=1m/s heat.walls=rock fluid.permeability=1e-13m2 "


def final(line, **options):
    gouge(line, **options)
    return summary("out")["final"]


@pytest.mark.parametrize("cause, slip, settings", [
    ("melt", 31.25, ""),
    ("melt", 38.7, "initial.p0=100 fluid.permeability=1e-15"),
    ("melt", 30.7, "reaction.rate=3e8 reaction.activation_energy=150kJ/mol reaction.heat=300 "
                   "reaction.fluid=5%"),
    ("fluidised", 399, "fluid.permeability=1e-12 fluid.evolve_permeability=false "
                       "fluid.walls=sealed heat.walls=insulated"),
    ("boils", 0.76, "initial.p0=10 fluid.properties=water fluid.pressure=1 "
                    "heat.temperature=20degC")])
def test_each_end_is_named_and_keeps_the_run(cause, slip, settings):
    done = gouge(WET + "loading.slip=500 " + settings, status=3)
    failure = summary("out")["failure"]
    assert failure["cause"] == cause and failure["slip_mm"] == pytest.approx(slip, rel=0.02)
    assert f"at a slip of {failure['slip_mm']:.6g} mm" in done.stderr
    history = rows("out/history.csv")
    assert float(history[-1]["slip_mm"]) == pytest.approx(failure["slip_mm"])
    with h5py.File("out/fields.h5") as file:
        assert file["temperature_rise_K"].shape == (len(history), len(file["x_mm"]))
        assert file["temperature_rise_K"][-1].max() == pytest.approx(
            float(history[-1]["temperature_rise_K"]), rel=0.01)


@pytest.mark.parametrize("line, words", [
    (FAST, "loading.1.velocity"),
    (LAYER + "heat.temperature=200", "with K or degC"),
    (WET + "fluid.permeability=3mm", "a permeability"),
    (WET + "loading.slip=2 loading.strain=0.1", "give one of them"),
    (WET + "loading.velocity=0", "needs a duration"),
    (WET + "loading.velocity=1furlong", "a velocity"),
    (WET + "fluid.properties=water", "fluid.pressure"),
    (WET + "fluid.properties=water fluid.pressure=1", "boils below"),
    (WET + "reaction.rate=1", "reaction.activation_energy"),
    (WET + "fluid.bottom_wall=sealed layer.symmetric=true", "two halves differ"),
    (WET + "material.preset=bentheim-2020", "needs pores"),
    (WET + "heat.temperature=1600K", "melting_temperature"),
    (FAST + "loading.velocity.time=0,2,1 loading.velocity.velocity=1,1,1", "times must rise"),
    (FAST + "loading.velocity.time=0,1 loading.velocity.velocity=1,1 loading.slip=5", "short of"),
    ("point --no-plots material.rate_sensitivity=0.01", "strain_rate"),
    ("point --no-plots loading.slip=3", "is for shearing a layer"),
    ("stability --no-plots material.rate_sensitivity=0.01", "without a rate law")])
def test_bad_input_is_refused_with_its_cause(line, words):
    assert words in gouge(line, status=2).stderr


def test_hot_constants_at_another_temperature_are_doubted():
    assert "hot water" in gouge(WET + "loading.slip=1 heat.temperature=20degC").stderr
    assert not gouge(WET + "loading.slip=1 heat.temperature=200degC loading.velocity=100").stderr


def assert_has_rows(found, wanted):
    """The few others are at peaks, and one of those may fall on a wanted row."""
    nearest = [min(found, key=lambda value: abs(value - goal)) for goal in wanted]
    assert nearest == pytest.approx(wanted)
    assert found == sorted(found) and len(found) <= len(wanted) + 6


def test_a_table_of_velocity_in_a_file_or_in_the_case():
    Path("v.csv").write_text("Time [ms];Slip rate (m/s)\n0;0\n10;1,0\n20;-1,0\n")
    from_file = final(WET + "loading.velocity=v.csv")
    assert [from_file[key] for key in ("time_s", "slip_mm", "distance_mm")] == pytest.approx(
        [0.02, 5, 10])
    distances = [float(row["distance_mm"]) for row in rows("out/history.csv")]
    assert_has_rows(distances, [0.05 * i for i in range(201)])
    assert from_file["tau21_MPa"] < 0
    assert from_file == final(
        FAST + "heat.walls=rock fluid.walls=rock loading.velocity.time=0,0.01,0.02 "
               "loading.velocity.velocity=0,1m/s,-1m/s")


def test_stages_join_and_a_hold_lets_pressure_and_heat_go():
    once = final(WET + "loading.slip=10")
    stages = (WET + "loading.slip=4 loading.2.slip=6 loading.2.velocity=1000 "
              "loading.2.hold=normal-stress ")
    twice = final(stages)
    for key in ("tau21_MPa", "temperature_rise_K", "slip_width_mm", "work_MPa_mm"):
        assert twice[key] == pytest.approx(once[key], rel=0.005)
    held = final(stages + "loading.3.velocity=0 loading.3.duration=1h loading.3.hold=normal-stress")
    assert held["time_s"] == pytest.approx(3600.01) and held["slip_mm"] == pytest.approx(10)
    assert abs(held["pore_pressure_rise_MPa"]) < 0.1 and 0 < held["temperature_rise_K"] < 3
    checks = summary("out")["checks"]
    assert checks["fluid_balance"] < 1e-7 and checks["heat_balance"] < 1e-4


def test_a_dry_layer_takes_slip_stages_and_a_whole_height():
    half = final(LAYER + "loading.slip=20")
    assert half == final(LAYER)
    for settings in ("layer.symmetric=false", "loading.1.slip=5 loading.2.slip=15",
                     "layer.imperfection_seed=3", "layer.imperfection_position=7"):
        other = final(LAYER + settings)
        for key in ("tau21_MPa", "B_max", "slip_width_mm", "work_MPa_mm", "band_width_mm"):
            assert other[key] == pytest.approx(half[key], rel=0.015), (settings, key)
    assert other["slip_position_mm"] == pytest.approx(7, abs=0.2)
    assert final(LAYER + "loading.slip=-20")["tau21_MPa"] == pytest.approx(
        -half["tau21_MPa"], rel=0.005)


def test_twin_bands_are_told():
    assert "twin bands" in gouge(WET + "fluid.permeability=1e-16", status=3).stderr


def test_rows_in_equal_factors_do_not_change_the_solution():
    even = final(WET)
    assert final(WET + "output.spacing=log output.points=5") == even
    assert_has_rows([float(row["slip_mm"]) for row in rows("out/history.csv")],
                    [0, 0.002, 0.02, 0.2, 2, 20])


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_resumed_run_has_the_same_bits(stop):
    line = (WET + "layer.tolerance=5e-5 fluid.bottom_wall=sealed loading.slip=10 "
            "loading.2.velocity=0 loading.2.duration=1 ")
    gouge(line.replace("-o out", "-o whole"))
    process = start_until(line + "solver.checkpoint_seconds=0.01",
                          lambda: size_of("out/.gouge/checkpoint") and
                          size_of("out/.gouge/frames") > 1e6)
    process.send_signal(stop)
    process.wait()
    assert "resumed at" in gouge("layer --no-plots --resume -o out").stderr
    assert results("out") == results("whole")


def test_a_sweep_has_the_wet_results():
    gouge("sweep" + WET[len("layer"):] + "sweep.vary.loading.slip=2,100")
    done, melted = rows("out/sweep.csv")
    assert float(done["final.pore_pressure_rise_MPa"]) == pytest.approx(26.24, rel=0.01)
    assert "melt" in str(melted)
