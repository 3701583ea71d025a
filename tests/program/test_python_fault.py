"""Ageing, a spring and changing loads, against the closed forms of rate-and-state friction."""
import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.special import erfcx

from conftest import ROOT
import gouge

pytestmark = pytest.mark.filterwarnings("ignore::gouge.GougeWarning")
F, A, B, STRAIN, HEIGHT, STRESS, SPEED = 0.6, 0.01, 0.015, 0.02, 0.1, 25, 1e-3
D_C = 3**0.5 * STRAIN * HEIGHT
CRITICAL = STRESS * F * (B - A) / D_C
RUN_IN = {"velocity": SPEED, "slip": 40 * D_C}


def uniform(*stages, points=400, **keys):
    """A layer that is far thinner than its band."""
    case = {"material": {"preset": "mature", "rate_sensitivity": A, "ageing_sensitivity": B,
                         "ageing_strain": STRAIN, "reference_rate": 1e-10, "d_max": 0.1},
            "initial": {"p0": STRESS}, "layer": {"height": HEIGHT, "walls": "free"},
            "output": {"points": points, "fields": False}, "solver": {"check": False},
            "loading": [{"hold": "normal-stress", **stage} for stage in stages]}
    return gouge.layer(case, **keys)


def last_stage(run, *names):
    rows = run["stage"] == run["stage"][-1]
    first = rows.argmax() - 1
    return [run[name][first:] - (run[name][first] if name in ("time_s", "slip_mm") else 0)
            for name in names]


def spring_for(share):
    """In series with the layer it has this share of the critical stiffness."""
    return 1 / (1 / (share * CRITICAL) - HEIGHT / 1e4)


def test_the_usual_constants_are_printed():
    run = uniform(RUN_IN)
    law = run.summary["rate_and_state"]
    assert [law[name] for name in ("a", "b", "D_c_mm", "critical_stiffness_MPa_per_mm")] == approx(
        [F * A, F * B, D_C, CRITICAL], rel=1e-3)
    assert all(words in run.headline for words in ("Usual a", "Usual b", "D_c"))


@pytest.mark.parametrize("factor", [10, 0.1, 1000])
def test_a_velocity_step_follows_the_ageing_law(factor):
    run = uniform(RUN_IN, {"velocity": factor * SPEED, "slip": 15 * D_C})
    slip, friction = last_stage(run, "slip_mm", "friction")
    law = F * (A * np.log(factor) + B * np.log(1 / factor + (1 - 1 / factor) * np.exp(-slip / D_C)))
    late = slip > 0.05 * D_C
    miss = np.abs(friction - friction[0] - law)[late].max() / abs(F * A * np.log(factor))
    print(f"velocity step: {miss:.2%}")
    assert miss < 0.03
    assert friction[-1] - friction[0] == approx(F * (A - B) * np.log(factor), rel=0.01)


def test_a_hold_heals_by_f_b_for_each_factor_e_in_time():
    peaks = [last_stage(uniform(RUN_IN, {"velocity": 0, "duration": seconds},
                                {"velocity": SPEED, "slip": 5 * D_C}), "friction")[0].max()
             for seconds in (1e3, 1e4, 1e5)]
    print("healing:", np.diff(peaks) / np.log(10) / (F * B))
    assert np.diff(peaks) / np.log(10) == approx(F * B, rel=0.03)


def swings(share):
    """The times and the sizes of the stress's crests, after a slight step in velocity."""
    run = uniform(RUN_IN, {"velocity": 1.02 * SPEED, "slip": 70 * D_C, "damping": 0,
                           "stiffness": spring_for(share)}, points=3000)
    time, stress = last_stage(run, "time_s", "tau21_MPa")
    turns = 1 + np.flatnonzero(np.diff(np.sign(np.diff(stress))))
    return time[turns], np.abs(np.diff(stress[turns]))


def test_sliding_turns_unstable_at_the_critical_stiffness_with_its_period():
    (_, softer), (_, stiffer), (times, _) = swings(0.97), swings(1.03), swings(1)
    growth = [np.log(sizes[-1] / sizes[2]) for sizes in (softer, stiffer)]
    period = 2 * np.diff(times[2:]).mean() / (2 * np.pi * D_C / (1.02 * SPEED) * (A / (B - A))**0.5)
    print("critical stiffness:", 0.97 + 0.06 * growth[0] / (growth[0] - growth[1]))
    print("period:", period)
    assert growth[0] > 0 > growth[1]
    assert period == approx(1, rel=0.03)


def test_long_steps_do_not_hide_an_instability():
    run = uniform(RUN_IN, {"velocity": SPEED, "slip": 1000 * D_C, "stiffness": spring_for(0.7)})
    assert run.summary["events"]["count"] > 20


def test_stick_slip_is_that_of_the_usual_spring_slider():
    stiffness, damping = spring_for(0.3), 0.004
    run = uniform(RUN_IN, {"velocity": 2 * SPEED, "slip": 150 * D_C, "stiffness": stiffness})

    def rates(_, y):
        speed, age = np.exp(y)
        ageing = 1 / age - speed / D_C
        return [(0.3 * CRITICAL * (2 * SPEED - speed) - STRESS * F * B * ageing)
                / (STRESS * F * A + damping * speed), ageing]

    def outruns(_, y):
        return y[0] - np.log(2 * SPEED)

    plain = solve_ivp(rates, (0, 75 * D_C / SPEED), np.log([SPEED, D_C / SPEED]), "LSODA",
                      rtol=1e-9, atol=1e-9, events=outruns)
    period = plain.t_events[0][-1] - plain.t_events[0][-3]
    events = run.events
    print("stick-slip:", events["recurrence_s"][-2] / period,
          events["peak_velocity_mm_per_s"][-2] / np.exp(plain.y[0].max()))
    assert events["recurrence_s"][-2] == approx(period, rel=0.02)
    assert events["peak_velocity_mm_per_s"][-2] == approx(np.exp(plain.y[0].max()), rel=0.03)
    assert events["stress_drop_MPa"][-2] == approx(
        stiffness * (events["slip_mm"][-2] - 2 * SPEED * events["duration_s"][-2]), rel=0.01)
    # The spring's energy becomes heat, but for what the damper takes.
    mean = events["peak_stress_MPa"][-2] - events["stress_drop_MPa"][-2] / 2
    near = np.abs(run["time_s"] - events["time_s"][-2]) < 0.3 * period
    radiated = damping * np.trapz(run["velocity_mm_per_s"][near], run["slip_mm"][near])
    assert events["heat_MPa_mm"][-2] + radiated == approx(mean * events["slip_mm"][-2], rel=0.005)
    for when, speed in zip(events["time_s"][:-1], events["peak_velocity_mm_per_s"]):
        near = np.abs(run["time_s"] - when) < 0.3 * period
        assert run["velocity_mm_per_s"][near].max() == approx(speed, rel=1e-6)
        assert (run["velocity_mm_per_s"][near] > 0.01 * speed).sum() >= 10
    stretch, stress, speed = last_stage(run, "load_point_mm", "tau21_MPa", "velocity_mm_per_s")
    stretch = stretch - run["slip_mm"][-len(stretch):]
    assert stiffness * stretch == approx(stress - stress[0] + damping * speed, abs=2e-3)


def test_a_held_stress_gives_the_creep_of_the_rate_law():
    run = uniform({"stress": 17, "duration": 1e-3}, {"stress": 17, "duration": 100},
                  material={"ageing_sensitivity": 0, "reference_rate": 1e-8})
    strength = uniform(RUN_IN, material={"ageing_sensitivity": 0, "rate_sensitivity": 0})
    rate = 1e-8 * np.expm1((17 / strength["tau21_MPa"][-1] - 1) / A)
    assert run["tau21_MPa"][-1] == approx(17, rel=1e-9)
    assert run["velocity_mm_per_s"][-1] == approx(3**0.5 * HEIGHT * rate, rel=0.03)


@pytest.mark.parametrize("material", [{}, {"ageing_sensitivity": 0, "rate_sensitivity": 0}])
def test_too_great_a_stress_runs_away(material):
    with pytest.raises(gouge.SolutionError, match="runs away") as stop:
        uniform({"stress": 20, "duration": 100}, material=material)
    assert stop.value.result.summary["failure"]["cause"] == "runaway-slip"
    assert stop.value.result["velocity_mm_per_s"][-1] == approx(1e4)
    assert stop.value.result["tau21_MPa"][-1] > 0.99 * F * STRESS


def test_ageing_that_leaves_no_strength_stops():
    keys = {"preset": "mature", "rate_sensitivity": 0.01, "ageing_sensitivity": 0.1,
            "reference_rate": 1e-10}
    for run in (lambda: uniform(RUN_IN, material=keys),
                lambda: gouge.point(material=keys, loading={"strain": 1, "strain_rate": 1})):
        with pytest.raises(gouge.SolutionError) as stop:
            run()
        assert stop.value.result.summary["failure"]["cause"] == "strength-lost"


def test_the_strength_follows_a_table_of_normal_stress_and_one_of_slip():
    run = uniform({"slip": {"time": [5, 6, 15], "slip": [1, 1.1, 1.2]},
                   "normal_stress": {"time": [0, 4, 10], "normal_stress": [25, 40, 30]}},
                  material={"ageing_sensitivity": 0, "rate_sensitivity": 0})
    assert run["tau11_MPa"] == approx(np.interp(run["time_s"], [0, 4, 10], [25, 40, 30]))
    assert run["slip_mm"] == approx(np.interp(run["time_s"], [0, 1, 10], [0, 0.1, 0.2]))
    assert run["friction"][20:] == approx(F, rel=3e-3)
    assert run["thickness_change_mm"][-1] == approx(-HEIGHT * 5 / 2e4, rel=0.03)


@pytest.mark.parametrize("bottom, length", [("drained", 5), ("sealed", 10)])
def test_pressure_on_the_drains_diffuses_in_at_the_given_diffusivity(bottom, length):
    run = gouge.layer(
        material={"preset": "mature", "shear_modulus": 1e-3}, initial={"p0": 25},
        layer={"height": 10}, fluid={"diffusivity": 2, "walls": "drained", "bottom_wall": bottom},
        loading={"hold": "normal-stress", "velocity": 0, "duration": 10,
                 "pore_pressure": {"time": [0, 10], "pore_pressure": [0.1, 0.1]}})
    modes = np.pi * (np.arange(50) + 0.5)
    terzaghi = 1 - (2 / modes * np.sin(modes) * np.exp(-modes**2 * 2 * 10 / length**2)).sum()
    assert run.profile["pore_pressure_rise_MPa"].min() == approx(0.1 * terzaghi, rel=0.01)


def test_injection_brings_a_fault_to_slip_at_its_effective_strength():
    run = uniform({"stress": 12, "duration": 1}, {"velocity": 0, "stiffness": 10, "duration": 1000,
                                                  "pore_pressure": 10},
                  material={"ageing_sensitivity": 0, "rate_sensitivity": 0},
                  fluid={"walls": "drained", "diffusivity": 100})
    pressure, stress = last_stage(run, "wall_pressure_MPa", "tau21_MPa")
    # Until the fault has slid a little, the stresses along it lag, and make it stronger.
    settled = (pressure < 5) | (pressure > 8)
    assert stress[settled] == approx(np.minimum(12, F * (STRESS - pressure))[settled], rel=2e-3)
    assert run["slip_mm"][-1] == approx((12 - 9) / 10, rel=5e-3)


def test_the_mature_gouge_is_rices_slip_on_a_plane():
    run = gouge.layer(material={"preset": "mature"}, initial={"p0": 126},
                      layer={"height": 0.01, "walls": "free"}, output={"spacing": "log"},
                      fluid={"pressurisation": 0.3, "diffusivity": 1},
                      loading={"hold": "normal-stress", "velocity": 1000, "slip": 5000})
    slip, length = run["slip_mm"], (2 * 2.7 * 2 / (F * 0.3))**2 / 1000
    assert np.isclose(slip, 1e-3).any()
    assert run["B_max"].max() == 0
    late = slip > 10  # the heat has spread twenty times further than the layer is thick
    share = erfcx(np.sqrt(slip / length))
    work = F * 126 * length * ((1 - slip / length) * share - 1 + 2 * np.sqrt(slip / length / np.pi))
    print("Rice:", np.abs(run["tau21_MPa"] / (F * 126 * share) - 1)[late].max(),
          np.abs(run["breakdown_work_MPa_mm"][late] / work[late] - 1).max())
    assert run["tau21_MPa"][late] == approx(F * 126 * share[late], rel=0.03)
    assert run["breakdown_work_MPa_mm"][late] == approx(work[late], rel=0.03)
    assert any("flash heating" in warning for warning in run.summary["warnings"])
    assert run.summary["rupture"]["rock_hydraulic_diffusivity_m2_per_s"] == approx(1e-6)
    assert run.summary["rupture"]["least_lambda_MPa_per_K"] == approx(0.3, rel=0.01)


def test_a_dry_layer_has_its_breakdown_work_and_thickness():
    run = gouge.layer(loading={"hold": "normal-stress", "slip": 3}, output={"points": 1000})
    stress, slip, work = run["tau21_MPa"], run["slip_mm"], run["breakdown_work_MPa_mm"]
    crest = (np.diff(stress) < 0).argmax()
    least = crest + (np.diff(stress[crest:]) > 0).argmax() or -1
    assert work[least] == approx(np.trapz(stress[crest:least + 1] - stress[least],
                                          slip[crest:least + 1]), rel=0.01)
    assert work[least] > 0 == work[:crest].max()
    assert run["thickness_change_mm"] == approx(-50 * run["eps_v"])
    assert not any("flash" in warning for warning in run.summary["warnings"])


def test_a_creep_test_is_drawn_against_time():
    result = gouge.point(ROOT / "examples/creep_test.yaml")
    axes = result.plot().axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("time_s", "load")
    assert axes.lines[0].get_xdata()[-1] == pytest.approx(result.summary["final"]["time_s"])
