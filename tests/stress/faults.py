"""faults.py PROGRAM COUNT [SEED]: runs drawn faults that are pulled through a spring.

Prints how they end. Fails if one stops for a numerical cause, is refused, or loses work.
"""
import collections
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count

from drawn import solve, spread


def material(draw):
    """Its keys, and the size of its grains."""
    preset = draw.choice(["mature"] * 4 + ["bentheim", "bentheim-lab", "bentheim-brittle", "sand"])
    grain = spread(draw, 0.003, 0.1) if preset == "mature" else spread(draw, 0.05, 0.5)
    keys = {"material.preset": preset, "material.d_max": grain,
            "initial.p0": spread(draw, 1, 15) if preset == "sand" else spread(draw, 10, 200)}
    if preset != "mature":
        keys["initial.chi"] = draw.uniform(0.1, 0.9)
    if draw.random() < 0.9:
        a = spread(draw, 0.003, 0.03)
        keys |= {"material.rate_sensitivity": a,
                 "material.reference_rate": spread(draw, 1e-12, 1e-6)}
        if draw.random() < 0.9:
            keys |= {"material.ageing_sensitivity": a * draw.uniform(0.5, 2),
                     "material.ageing_strain": spread(draw, 0.003, 0.3)}
    return keys, grain


def physics(draw):
    kind = draw.choice(["dry", "dry", "wet", "hot"])
    keys = {} if kind == "dry" else {"fluid.walls": draw.choice(["rock", "drained", "sealed"]),
                                     "fluid.permeability": spread(draw, 1e-21, 1e-14)}
    return keys | ({"heat.walls": "rock"} if kind == "hot" else {})


def case(draw):
    """The spring reaches the strength, and then goes on for some stress drops."""
    keys, grain = material(draw)
    height, stress = grain * spread(draw, 10, 200), keys["initial.p0"]
    stiffness = stress * spread(draw, 0.02, 20) / height
    velocity = spread(draw, 1e-9, 1e-1)
    slip = (stress / stiffness + height * stress / 2000) * draw.uniform(1, 1.5)
    keys |= physics(draw) | {"layer.height": height, "layer.imperfection_width": 2 * grain,
                             "solver.check": "false", "loading.1.stiffness": stiffness}
    stages = [{"slip": slip + 0.1 * height, "velocity": velocity}]
    if draw.random() < 0.3:
        stages += [{"velocity": 0, "duration": slip / velocity * spread(draw, 0.01, 10)},
                   {"slip": 0.2 * slip, "velocity": velocity * spread(draw, 0.1, 10)}]
    if draw.random() < 0.2:
        stages[-1]["normal_stress"] = stress * draw.uniform(0.7, 1.3)
    if keys.get("fluid.walls") == "drained" and draw.random() < 0.5:
        stages[-1]["pore_pressure"] = stress * draw.uniform(0, 0.5)
    hold = "volume" if draw.random() < 0.15 else "normal-stress"
    for number, stage in enumerate(stages, 1):
        stage["hold"] = "normal-stress" if "normal_stress" in stage else hold
        keys |= {f"loading.{number}.{name}": value for name, value in stage.items()}
    return keys


def run(number):
    end, summary, words = solve("layer", case(random.Random(f"{SEED} {number}")))
    fault = (end in ("numerical", "stick-slip", "refused")
             or summary["checks"]["work_balance"] > 0.01)
    events = summary.get("events", {}).get("count", 0)
    print(f"{number}: {end}{', a fault' * fault}, {events} events, {words}", file=sys.stderr,
          flush=True)
    return end, fault, events


if __name__ == "__main__":
    SEED = sys.argv[3] if len(sys.argv) > 3 else "1"
    with ThreadPoolExecutor(cpu_count()) as pool:
        outcomes = list(pool.map(run, range(int(sys.argv[2]))))
    ends = collections.Counter(outcome[0] for outcome in outcomes)
    print(f"{len(outcomes)} faults with springs:", ", ".join(f"{n} {e}" for e, n in ends.items()),
          f"({sum(outcome[2] > 0 for outcome in outcomes)} had slip events, "
          f"{sum(outcome[2] for outcome in outcomes)} in all)")
    sys.exit(any(outcome[1] for outcome in outcomes))
