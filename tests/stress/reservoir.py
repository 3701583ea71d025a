"""reservoir.py PROGRAM COUNT [SEED]: runs drawn specimens, of which every second one is wet.

Prints how they end. Fails if one stops for a numerical cause, is refused, or loses fluid.
"""
import collections
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count

from drawn import solve, spread


def material(draw):
    """Its keys, and a pressure at which it crushes, roughly."""
    preset = draw.choice(["bentheim", "bentheim-lab", "bentheim-lab", "bentheim-brittle", "sand"])
    keys = {"material.preset": preset, "initial.chi": draw.uniform(0.2, 0.9),
            "material.compaction_length": draw.choice([0, 0, spread(draw, 0.3, 2)]),
            "material.rate_sensitivity": draw.choice([0, 0, 0, 0.01])}
    if preset != "sand":
        keys["material.cohesion"] = spread(draw, 5, 40)
    return keys, 40 if preset == "sand" else 350


def core(draw, crushing, wet):
    width, p0 = draw.uniform(12, 25), crushing * spread(draw, 0.002, 0.8)
    form = draw.choice(["plane", "plane", "axial", "axial", "axial", "mirror"])
    keys = {"specimen.length": width * draw.uniform(1.5, 2.5), "initial.p0": p0,
            "specimen.width" if form == "plane" else "specimen.diameter": width,
            "specimen.element_size": width / (5 if form == "mirror" else 16),
            "specimen.weak_size": width / 5, "specimen.platens": draw.choice(["smooth", "rough"]),
            "loading.path": draw.choice(["triaxial"] * 3 + ["oedometer"]),
            "loading.strain": draw.uniform(0.01, 0.03)}
    if form != "plane":
        keys |= {"specimen.shape": "cylinder", "specimen.symmetry": form}
    if form != "mirror" and draw.random() < 0.3:
        keys |= {"specimen.notch_depth": width / 10, "specimen.notch_width": width / 8}
    if wet:
        keys["fluid.drainage"] = draw.choice(["ends", "sides", "all", "none"])
    if wet and keys["fluid.drainage"] != "none" and draw.random() < 0.35:
        del keys["loading.strain"]
        keys["loading.pore_pressure"] = draw.choice([-1.3 * crushing] * 2 + [0.9 * p0])
    return keys


def sheared(draw, crushing, wet):
    keys = {"specimen.length": 16, "specimen.width": 4, "specimen.element_size": 0.5,
            "initial.p0": crushing * spread(draw, 0.1, 0.7), "loading.path": "shear",
            "loading.hold": draw.choice(["volume", "normal-stress"]),
            "loading.strain": draw.uniform(0.02, 0.06)}
    return keys | ({"fluid.drainage": draw.choice(["ends", "none"])} if wet else {})


def borehole(draw, crushing, wet):
    least = crushing * spread(draw, 0.02, 0.35)
    ratio = draw.uniform(1, 4 if crushing > 100 and least < 40 else 1.8)
    far = [least * ratio, least, least * draw.uniform(1, ratio)]
    keys = {"specimen.shape": "borehole", "specimen.element_size": 1.2,
            "specimen.far_stress": ",".join(f"{stress:.4g}" for stress in far),
            "specimen.hole_pressure": least * draw.uniform(0.1, 1.2)}
    if wet:
        drawdown = least * draw.uniform(0, 0.5)
        keys["specimen.hole_pressure"] -= drawdown
        keys["specimen.hole_pore_pressure"] = draw.choice([-drawdown] * 3 + ["sealed"])
    return keys


def tube(draw, crushing, wet):
    p0 = crushing * draw.uniform(0.01, 0.05)
    keys = {"specimen.shape": "tube", "specimen.hole_radius": draw.uniform(6, 12),
            "specimen.element_size": 1.2, "initial.p0": p0, "specimen.hole_pressure": p0,
            "loading.strain": 0.04}
    if draw.random() < 0.4:
        keys |= {"specimen.symmetry": "axial", "specimen.length": 20}
    return keys | ({"specimen.hole_pore_pressure": 0} if wet else {})


def case(draw, wet):
    keys, crushing = material(draw)
    shape = draw.choice([core] * 5 + [sheared, borehole, borehole, tube])
    keys |= shape(draw, crushing, wet) | {"loading.duration": spread(draw, 1, 1e5)}
    if wet:
        keys["fluid.permeability"] = spread(draw, 1e-21, 1e-12)
    return keys


def run(number):
    draw, wet = random.Random(f"{SEED} {number}"), number % 2
    end, summary, words = solve("specimen", case(draw, wet))
    # No rock stands under such a stress, so there is nothing to drill.
    while "far_stress lies outside the yield surface" in words:
        end, summary, words = solve("specimen", case(draw, wet))
    fault = end in ("numerical", "refused") or summary["checks"].get("fluid_balance", 0) > 1e-4
    opened = summary.get("tension", {}).get("opened_share", 0) > 0
    print(f"{number}: {end}{', a fault' * fault}{', opened' * opened}, {words}", file=sys.stderr,
          flush=True)
    return wet, end, fault, opened


if __name__ == "__main__":
    SEED = sys.argv[3] if len(sys.argv) > 3 else "1"
    with ThreadPoolExecutor(cpu_count()) as pool:
        outcomes = list(pool.map(run, range(int(sys.argv[2]))))
    for wet, kind in enumerate(["dry", "wet"]):
        own = [outcome for outcome in outcomes if outcome[0] == wet]
        ends = collections.Counter(outcome[1] for outcome in own)
        print(f"{len(own)} {kind} specimens:", ", ".join(f"{n} {e}" for e, n in ends.items()),
              f"({sum(outcome[3] for outcome in own)} opened a gap)")
    sys.exit(any(outcome[2] for outcome in outcomes))
