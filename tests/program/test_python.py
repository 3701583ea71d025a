import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from conftest import ROOT, needs_petsc, rows
from conftest import gouge as program

import gouge


def test_a_run_is_that_of_the_program():
    program("layer --no-plots -o out initial.p0=150 layer.elements=200")
    stored = gouge.load("out")
    fresh = gouge.layer({"initial.p0": "150 MPa"}, layer={"elements": 200})
    assert fresh.summary["final"] == stored.summary["final"]
    np.testing.assert_allclose(fresh["tau21_MPa"], stored["tau21_MPa"], rtol=1e-9)
    for name in ("load", "x_mm", "B"):
        np.testing.assert_allclose(fresh.fields[name], stored.fields[name], rtol=1e-6, atol=1e-30)


def test_stages_lists_and_files():
    result = gouge.point(loading=[{"path": "isotropic", "stress": 250}, {"strain": 0.01}])
    assert result["stage"][-1] == 2 and result.summary["first_yield"]["p_MPa"] > 250
    assert set(gouge.surface(surface={"chi": np.array([0.1])}).tables["surfaces"]["chi"]) == {
        0.1, 0.5}
    program("stability --no-plots -o out stability.load=0.01")
    assert gouge.stability("out/case.yaml").summary["state"]["load"] == 0.01


def test_errors_and_warnings_carry_the_message():
    with pytest.raises(gouge.InputError, match="nearest valid key is initial.p0"):
        gouge.point(initial={"po": 1})
    with pytest.raises(gouge.SolutionError, match="mean stress reached zero") as failure:
        gouge.point(loading={"path": "isotropic", "strain": -0.02})
    assert len(failure.value.result["p_MPa"]) > 50
    with pytest.warns(gouge.GougeWarning, match="too coarse"):
        gouge.layer(layer={"elements": 20})


def test_ctrl_c_from_a_thread_that_needs_the_gil():
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        gouge.layer(layer={"elements": 200000, "tolerance": 1e-6}, output={"fields": False})


def test_the_batched_update_is_a_point_test():
    material = gouge.Material(count=3000)
    increments = np.zeros((3000, 18))
    increments[:, 1] = increments[:, 3] = np.linspace(0, 0.02, 3000)
    stresses, tangents = material.update_with_tangent(increments)
    final = gouge.point(loading={"strain": 0.02}).summary["final"]
    assert stresses[-1, 3] == pytest.approx(final["tau21_MPa"], rel=1e-4)
    assert material["B"][-1] == pytest.approx(final["B"], rel=1e-4)
    assert tangents[0, 3, 1] + tangents[0, 3, 3] == pytest.approx(2 * 16193.2, rel=1e-5)


def test_a_failed_point_keeps_its_state():
    material = gouge.Material(count=2)
    with pytest.raises(gouge.UpdateError, match="point 1") as failure:
        material.update(np.outer([1e-4, -0.5], np.eye(18)[0] + np.eye(18)[4] + np.eye(18)[8]))
    assert list(failure.value.failed) == [False, True]
    assert material["p_MPa"][0] > 200 and material["p_MPa"][1] == pytest.approx(200)
    with pytest.raises(gouge.InputError, match="shape"):
        material.update(np.zeros((2, 6)))


def test_a_calibration_takes_arrays_and_gives_a_case():
    program("calibrate --no-plots -o out", ROOT / "examples/calibrate.yaml")
    stored = gouge.load("out")
    points = stored.tables["yield_points"]
    data = {"p": np.append(points["p_MPa"], 50),
            "q (kPa)": np.append(points["q_MPa"], np.nan) * 1e3}
    with pytest.warns(gouge.GougeWarning, match="1 of 13 rows"):
        fresh = gouge.calibrate(initial={"porosity": 0.228},
                                calibrate={"yield_points": {"data": data}})
    assert fresh.summary["parameters"]["cohesion"]["value"] == pytest.approx(
        stored.summary["parameters"]["cohesion"]["value"])
    assert "cohesion" in fresh.documents["material.yaml"]
    assert (gouge.point(stored.material).summary["final"]
            == gouge.point(material={"file": "out/material.yaml"}).summary["final"])
    with pytest.raises(gouge.InputError, match="differ in length"):
        gouge.calibrate(calibrate={"yield_points": {"data": {"p": [1, 2, 3], "q": [1, 2]}}})


def test_a_sweep_is_that_of_the_program():
    program("sweep --no-plots -o out sweep.command=point sweep.vary.initial.p0=100,200,900")
    with pytest.warns(gouge.GougeWarning, match="1 of 3 runs failed"):
        table = gouge.sweep(sweep={"command": "point", "vary": {"initial.p0": [100, 200, 900]}},
                            solver={"threads": 2}).tables["sweep"]
    for i, row in enumerate(rows("out/sweep.csv")):
        assert (row["status"], row["message"]) == (table["status"][i], table["message"][i])
        np.testing.assert_equal(float(row["final.B"] or "nan"), table["final.B"][i])


def test_every_analysis_runs_by_name():
    assert {"layer", "material", "table", "sweep"} <= set(gouge.ANALYSES)
    assert gouge.run("material").summary["derived"]["crushing_pressure_MPa"] > 500
    with pytest.raises(gouge.InputError, match="no analysis"):
        gouge.run("nothing")


def test_wet_layer():
    wet = gouge.layer(material={"rate_sensitivity": 0.02}, fluid={"walls": "rock"},
                      heat={"walls": "rock"},
                      loading={"hold": "normal-stress", "velocity": "1 m/s", "slip": 20})
    assert wet["temperature_rise_K"][-1] == pytest.approx(572, rel=0.02)
    assert wet.fields["temperature_rise_K"][-1].max() == pytest.approx(572, rel=0.02)
    with pytest.raises(gouge.SolutionError, match="melt"):
        gouge.layer(heat={"melting_temperature": "480 K"}, loading={"velocity": "1 m/s"})


@needs_petsc
def test_specimen():
    case = {"initial": {"p0": 100}, "specimen": {"length": 40, "width": 20, "element_size": 2}}
    result = gouge.specimen(case)
    program("specimen --no-plots -o out initial.p0=100 specimen.length=40 specimen.width=20 "
            "specimen.element_size=2")
    stored = gouge.load("out")
    assert result["deviator_MPa"] == pytest.approx(stored["deviator_MPa"])
    assert result.tables["nodes"]["B"] == pytest.approx(stored.fields["B"][-1], abs=1e-6)
    with pytest.raises(gouge.InputError, match="needs both"):
        gouge.specimen(specimen={"notch_depth": 1})
    with pytest.raises(gouge.SolutionError, match="cannot be carried") as failure:
        gouge.specimen(case, loading={"stress": 400})
    assert failure.value.result["deviator_MPa"].max() > 200


def test_points_with_their_own_stress_and_energy():
    stresses = np.zeros((3, 18))
    stresses[:, [0, 4, 8]] = [[120, 100, 100], [200, 200, 200], [200, 200, 200]]
    points = gouge.Material(count=3, stresses=stresses, energies=[3.32, 3.32, 2])
    assert points.update(np.zeros(18)) == pytest.approx(stresses, abs=1e-8)
    plane, step = [0, 1, 3, 4, 15, 16], np.array([0.01, 0.002, 0.001, -0.004, 0.001, 0.002])
    stress, tangent = points.update_with_tangent(step, plane=True)
    weak = gouge.Material(initial={"p0": 200}, material={"critical_breakage_energy": 2})
    whole = np.zeros(18)
    whole[plane] = step
    expected, expected_tangent = weak.update_with_tangent(whole)
    assert stress[2] == pytest.approx(expected[0], rel=1e-6) and stress[1, 0] > 1.05 * stress[2, 0]
    assert tangent[2] == pytest.approx(expected_tangent[0][np.ix_(plane, plane)], rel=1e-5)
    with pytest.raises(gouge.UpdateError) as failure:
        points.update([[-0.1, 0, 0, -0.1, 0, 0], [0] * 6, [0] * 6], plane=True)
    assert failure.value.causes == ["tension", "none", "none"]
    with pytest.raises(gouge.InputError, match="point 0: the stress lies outside"):
        gouge.Material(stresses=10 * stresses[1])


def test_a_result_in_a_notebook():
    layer = gouge.layer(layer={"elements": 100}, output={"points": 20})
    assert "Onset band width" in layer._repr_html_()
    curve = layer.plot().axes[0].lines[0]
    assert list(curve.get_ydata()) == list(layer["tau21_MPa"])
    assert layer.history.to_pandas()["B_max"].iloc[-1] == layer["B_max"][-1]
    assert len(layer.fields.to_pandas()) == layer.fields["B"].size
    with pytest.raises(KeyError, match="nearest are tau21_MPa"):
        layer["tau21"]
    layer.save("kept")
    again = gouge.load("kept")
    assert again.summary == layer.summary and again["B_max"] == pytest.approx(layer["B_max"])
    assert np.array_equal(again.fields["B"], layer.fields["B"])
    with pytest.raises(FileExistsError):
        layer.save("kept")
    program("compare kept --no-plots -o compared")


def test_intervals_cover_the_true_width():
    subprocess.run([sys.executable, "-B", ROOT / "tests/stress/coverage.py", "point", "30"],
                   check=True)
