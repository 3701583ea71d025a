import os
import signal
import threading

import numpy as np
import pytest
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
