"""brittle.py PROGRAM LAYERS BLOCKS [SEED]: runs drawn layers and blocks that have a peak strength.

Prints how they end. Fails if one stops for a numerical cause, or dissipates less than nothing with
a dilatancy of at most 2, or if over 1 % of the layers move by over 5 % in their least
permeability at three times the refinement.
"""
import collections
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count

from drawn import solve, spread

MOVES = "move on a finer mesh"


def material(draw):
    """Its keys, and the size of its grains. Two in three are rocks, and the others sands."""
    keys = {"material.dilatancy": draw.choice([1, 2, 4, draw.uniform(0, 4)])}
    if draw.random() < 1 / 3:
        return keys | {"material.preset": "karlsruhe-sand", "initial.p0": spread(draw, 0.05, 5),
                       "initial.chi": draw.uniform(0.3, 1),
                       "material.interlocking": draw.uniform(2, 8),
                       "material.first_yield_share": draw.uniform(0.3, 1),
                       "material.hardening_strain": spread(draw, 0.003, 0.03)}, 0.14
    return keys | {"material.preset": "bentheim-brittle", "initial.p0": spread(draw, 3, 200),
                   "initial.porosity": draw.uniform(0.205, 0.245),
                   "material.cement": spread(draw, 20, 300),
                   "material.cement_strain": spread(draw, 0.004, 0.05),
                   "material.hardening_strain": spread(draw, 0.002, 0.02),
                   "material.interlocking": draw.choice([0, 0, draw.uniform(0, 4)]),
                   "material.first_yield_share": draw.choice([1, 1, draw.uniform(0.4, 1)])}, 0.5


def layer(draw):
    keys, grain = material(draw)
    keys |= {"layer.height": grain * spread(draw, 30, 400),
             "loading.hold": draw.choice(["volume", "normal-stress", "normal-stress"]),
             "loading.strain": spread(draw, 0.03, 0.3), "solver.check": "false"}
    kind = draw.choice(["dry", "dry", "dry", "whole", "wet", "wet"])
    if kind == "whole":
        keys["layer.symmetric"] = "false"
    if kind == "wet":
        keys |= {"fluid.permeability": spread(draw, 1e-19, 1e-13), "heat.walls": "rock",
                 "loading.velocity": spread(draw, 1e-3, 1e3),
                 "material.rate_sensitivity": draw.choice([0, 0.005, 0.02])}
    return "layer", f"{kind} layer", keys


def block(draw):
    keys, grain = material(draw)
    solid, width = draw.random() < 0.15, grain * draw.uniform(30, 50)
    keys |= {"specimen.length": width * draw.uniform(1.8, 2.6), "specimen.width": width,
             "specimen.weak_size": width / 8, "specimen.element_size": width / (8 if solid else 20),
             "specimen.platens": draw.choice(["smooth", "rough", "sliding"]),
             "loading.strain": 0.025 if grain == 0.5 else 0.1}
    return "specimen", "block", keys | ({"specimen.depth": width / 2} if solid else {})


def run(case):
    name, kind, keys = case
    end, summary, words = solve(name, keys)
    checks = summary.get("checks", {})
    negative = (checks.get("least_dissipation_MPa") or 0) < -1e-12
    fault = end in ("numerical", "refused") or (negative and keys["material.dilatancy"] <= 2)
    moves = False
    if name == "layer" and end == "finished":
        finer_end, finer, _ = solve(name, keys | {"layer.refinement": 3})
        fault |= finer_end == "numerical"
        moves = finer_end != end or abs(finer["final"]["permeability_min"]
                                        / summary["final"]["permeability_min"] - 1) > 0.05
    if end != "finished" or fault or moves:
        print(f"{kind}: {end}{', a fault' * fault}{', moves' * moves}, {words}", file=sys.stderr,
              flush=True)
    notes = {"snap": any(name.startswith("snap_energy") for name in checks),
             "meet the limit": checks.get("thin_zone"), MOVES: moves,
             "dissipate less than nothing": negative}
    return kind, end, fault, [note for note, holds in notes.items() if holds]


if __name__ == "__main__":
    seed = sys.argv[4] if len(sys.argv) > 4 else "1"
    cases = [make(random.Random(f"{seed} {make.__name__} {i}"))
             for make, count in ((layer, sys.argv[2]), (block, sys.argv[3]))
             for i in range(int(count))]
    with ThreadPoolExecutor(cpu_count()) as pool:
        outcomes = list(pool.map(run, cases))
    for kind in sorted({outcome[0] for outcome in outcomes}):
        own = [outcome for outcome in outcomes if outcome[0] == kind]
        ends = collections.Counter(word for _, end, _, notes in own for word in [end, *notes])
        print(f"{len(own)} {kind}s with a peak:", ", ".join(f"{n} {e}" for e, n in ends.items()))
    moved = sum(MOVES in outcome[3] for outcome in outcomes)
    sys.exit(any(outcome[2] for outcome in outcomes) or moved > 0.01 * int(sys.argv[2]))
