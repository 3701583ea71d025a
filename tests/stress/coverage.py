"""coverage.py COMMAND TRIALS [SEED]: how often the 90 % interval holds the true width of a band.

Each trial draws a rock, with its unmeasured parameters within the ranges that a calibration
assumes. Its synthetic yield points get 2 % of noise, and are calibrated as a user would.
"""
import math
import sys
import warnings

import gouge
import numpy as np

SAMPLE = {"porosity": 0.228}
SAMPLES = 100
WIDTH = {"layer": "onset", "point": "first_yield"}


def draw_rock(random, ranges):
    rock = {"preset": "bentheim-lab", "friction_angle": f"{random.uniform(32, 38)} deg",
            "cohesion": random.uniform(10, 25), "critical_breakage_energy": random.uniform(2, 3.5)}
    for name, span in ranges.items():
        low, high, share = span["low"], span["high"], random.uniform()
        rock[name] = low * (high / low) ** share if span["log"] else low + (high - low) * share
    return rock


def calibrate(random, rock):
    surface = gouge.surface(material=rock, initial=SAMPLE | {"p0": 1},
                            surface={"breakage": [0]}).tables["surfaces"]
    end = np.argmax(np.diff(surface["p_MPa"]) < 0) + 1
    p, q = surface["p_MPa"][:end], surface["q_MPa"][:end]
    at = np.linspace(0.05, 0.93, 12) * p[-1]
    points = {"p": at, "q": np.interp(at, p, q) * (1 + 0.02 * random.normal(size=12))}
    return gouge.calibrate(initial=SAMPLE, calibrate={
        "yield_points": {"data": points}, "ensemble": SAMPLES, "seed": random.integers(1, 1e6)})


def shear(command, case, **more):
    return gouge.run(command, case, initial=SAMPLE | {"p0": 150}, loading={"strain": 0.015},
                     output={"points": 2}, solver={"check": False}, **more).summary


def main(command, trials, seed="1"):
    random, part, held = np.random.default_rng(int(seed)), WIDTH[command], []
    ranges = calibrate(random, {"preset": "bentheim-lab"}).summary["ensemble"]["ranges"]
    while len(held) < int(trials):
        rock = draw_rock(random, ranges)
        try:
            truth = (shear(command, {"material": rock})[part] or {}).get("band_width_mm")
        except gouge.InputError:  # it crushes below 150 MPa
            continue
        if truth:
            found = shear(command, calibrate(random, rock).material,
                          uncertainty={"samples": SAMPLES})["intervals"][part]["band_width_mm"]
            held.append(found["low"] <= truth <= found["high"])
    print(f"{command}: the interval holds the true width in {sum(held)} of {len(held)} trials")
    return abs(np.mean(held) - 0.9) > 3 * math.sqrt(0.9 * 0.1 / len(held))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    sys.exit(int(main(*sys.argv[1:])))
