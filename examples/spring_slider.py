"""A spring-slider of one's own, with gouge.Fault as its friction law, as spring_slider.png.

Each step finds the velocity at which the fault's stress balances the spring and its damper. The
built-in spring is drawn beneath.
"""
import math
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import brentq

import gouge

CASE = Path(__file__).with_name("stick_slip.yaml")
STIFFNESS, DAMPING, DRIVE, END = 5, 0.004, 1e-3, 3900  # MPa/mm, MPa s/mm, mm/s, s
CHANGE = 0.05  # of the logarithm of the velocity in a step, which the steps aim for

fault = gouge.Fault(CASE, loading={"stiffness": None, "velocity": None, "slip": None})
time, slip, seconds, log_speed = 0.0, 0.0, 1.0, math.log(5e-7)
rows = []


def excess(trial: float) -> float:
    """The fault's stress over that of the machine, after a step at the velocity exp(trial)."""
    speed = math.exp(trial)
    pull = STIFFNESS * (DRIVE * (time + seconds) - slip - speed * seconds) - DAMPING * speed
    return fault.copy().step(seconds, speed * seconds) - pull


while time < END:
    low, high = log_speed - 2 * CHANGE, log_speed + 2 * CHANGE
    if not excess(low) < 0 < excess(high):
        seconds /= 2
        continue
    found = brentq(excess, low, high, xtol=1e-3)
    rows.append((time + seconds, fault.step(seconds, math.exp(found) * seconds)))
    time, slip = time + seconds, fault["slip_mm"]
    seconds = min(seconds * min(1.5, CHANGE / (abs(found - log_speed) + 1e-9)), 20,
                  1e-3 / math.exp(found))
    log_speed = found

own = np.array(rows)
built_in = gouge.layer(CASE, loading={"slip": DRIVE * END})
figure, axes = plt.subplots(figsize=(6, 3.4), layout="constrained")
axes.plot(built_in["time_s"], built_in["tau21_MPa"], linewidth=4, color="0.8", label="Built in")
axes.plot(own[:, 0], own[:, 1], label="gouge.Fault and scipy")
axes.set(xlabel="Time (s)", ylabel="Shear stress (MPa)", xlim=(3000, END), ylim=(13, 17))
axes.legend(frameon=False)
figure.savefig("spring_slider.png", dpi=120)
