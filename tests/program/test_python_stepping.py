"""gouge.Fault, and the examples that use it or the mature gouge."""
import copy
import inspect
import re
import runpy
import warnings
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from pytest import approx

import gouge

pytestmark = pytest.mark.filterwarnings("ignore::gouge.GougeWarning")
WET = {"material": {"rate_sensitivity": 0.02}, "fluid": {"walls": "rock"},
       "heat": {"walls": "rock"}, "loading": {"hold": "normal-stress"}}
PLAIN = {"material": {"preset": "mature"}, "initial": {"p0": 25}, "layer": {"height": 1},
         "loading": {"hold": "normal-stress"}}


@pytest.mark.parametrize("steps", [1, 1000])
def test_steps_agree_with_the_whole_run(steps):
    whole = gouge.layer(WET, loading={"velocity": 1000, "slip": 20}, output={"points": 1000})
    fault = gouge.Fault(WET)
    stress = [fault.step(0.02 / steps, 20 / steps) for _ in range(steps)]
    slips = np.linspace(0, 20, steps + 1)[1:]
    assert stress == approx(np.interp(slips, whole["slip_mm"], whole["tau21_MPa"]), rel=0.01)
    for name in ("temperature_rise_K", "pore_pressure_rise_MPa", "slip_width_mm", "B_max",
                 "work_MPa_mm", "breakdown_work_MPa_mm", "time_s"):
        assert fault[name] == approx(whole[name][-1], rel=0.01)
    assert set(fault.profile) == set(whole.profile)
    assert fault.profile["B"].max() == approx(whole.profile["B"].max(), rel=0.01)


def test_a_copy_is_exact_and_independent():
    fault = gouge.Fault(WET)
    fault.step(0.002, 2)
    twin, other = fault.copy(), copy.deepcopy(fault)
    other.step(1, -1)
    assert fault.step(0.003, 5) == twin.step(0.003, 5)
    del fault
    assert twin["slip_mm"] == approx(7) and other["slip_mm"] == approx(1)


def test_a_step_that_fails_leaves_the_fault_as_it_was():
    fault = gouge.Fault(WET)
    fault.step(0.002, 2)
    twin = fault.copy()
    with pytest.raises(gouge.SolutionError, match="melt"):
        fault.step(1, 1000)
    for step in ((0, 1), (1, np.nan), (1e-9, 1), (1, 1, -5), (1, 1, np.nan), (1, 1, None, 3)):
        with pytest.raises(gouge.InputError):
            fault.step(*step)
    assert fault["slip_mm"] == twin["slip_mm"]
    assert fault.step(0.001, 1) == twin.step(0.001, 1)
    with pytest.raises(KeyError, match="temperature_rise_K"):
        fault["temperature_rise"]


def test_the_loads_go_to_their_values_and_none_keeps_them():
    fault = gouge.Fault(PLAIN, fluid={"walls": "drained", "diffusivity": 1e3})
    assert fault.step(10, 0.1, normal_stress=40) == approx(24, rel=0.01)
    assert fault.step(10, 0.1, pore_pressure=10) == approx(18, rel=0.01)
    assert fault.step(10, 0.1) == approx(18, rel=0.01)
    assert (fault["tau11_MPa"], fault["wall_pressure_MPa"]) == (40, 10)
    with pytest.raises(gouge.InputError, match="loading.hold"):
        gouge.Fault().step(1, 1, normal_stress=100)


def test_earlier_stages_are_run_and_idle_keys_are_named():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fault = gouge.Fault(PLAIN, loading=[{"path": "isotropic", "stress": 50},
                                            {"hold": "normal-stress", "slip": 3}])
        assert fault["tau11_MPa"] == approx(50)
        for _ in range(3):
            fault.copy().step(0.001, 1)
    assert [str(each.message)[:20] for each in caught] == ["loading.2.slip has n",
                                                           "the slip passes 0.1 "]


def test_memory_does_not_grow_with_the_steps():
    fault, sizes = gouge.Fault(PLAIN, material={"rate_sensitivity": 0.01}), []
    for _ in range(3):
        for _ in range(3000):
            fault.step(1, 1e-4)
        for _ in range(200):
            assert len(fault.copy().profile["x_mm"]) > 100
        sizes.append(int(Path("/proc/self/statm").read_text().split()[1]))
    assert sizes[2] - sizes[1] < 100


def test_the_scipy_spring_slider_gets_the_built_in_result():
    found = runpy.run_path(ROOT / "examples/spring_slider.py")
    time, stress = found["own"].T
    turns = 1 + np.flatnonzero(np.diff(np.sign(np.diff(stress))))
    crests = turns[stress[turns] > 14]
    events = found["built_in"].events
    print(np.diff(time[crests]) / events["recurrence_s"][1:])
    assert stress[crests] == approx(events["peak_stress_MPa"], rel=1e-3)
    assert time[crests][-1] - time[crests][-2] == approx(events["recurrence_s"][-1], rel=0.01)
    assert Path("spring_slider.png").exists()


def test_platts_least_width_and_rices_figure():
    found = runpy.run_path(ROOT / "examples/platt.py")
    print("Platt:", np.nanmin(found["run"]["slip_width_mm"]))
    assert np.nanmin(found["run"]["slip_width_mm"]) == approx(0.0551, rel=0.03)
    assert found["least"] == approx(0.0551, rel=0.01)
    runpy.run_path(ROOT / "examples/rice.py")
    assert Path("platt.png").exists() and Path("rice.png").exists()


def test_every_public_name_has_a_docstring_with_its_units():
    for name in set(gouge.__all__) - {"ANALYSES"}:
        thing = getattr(gouge, name)
        members = [member for own, member in vars(thing).items()
                   if own[0] != "_" and (callable(member) or isinstance(member, property))]
        assert thing.__doc__
        if inspect.isclass(thing) and issubclass(thing, Exception):
            continue
        for each in [thing, *members]:
            assert re.search(r"MPa|\b[Uu]nits?\b|same state", each.__doc__ or ""), each


def test_the_walls_hold_when_a_thin_layer_is_slowed_a_thousandfold():
    case = {"material": {"rate_sensitivity": 0.007, "reference_rate": 1e-8},
            "initial": {"p0": 125, "chi": 0.8},
            "layer": {"height": 2.6, "imperfection_width": 0.4}}
    fast = {"hold": "normal-stress", "velocity": 1e-5, "slip": 0.035}
    slow = gouge.layer(case, loading=[fast, {**fast, "velocity": 1e-8, "slip": 0.1}])
    steady = gouge.layer(case, loading={**fast, "velocity": 1e-8, "slip": 0.135})
    for name in ("tau21_MPa", "slip_width_mm"):
        assert slow[name][-1] == approx(steady[name][-1], rel=0.02)
