"""The localisation of Platt, Rudnicki and Rice (2014) over its closed forms, as platt.png."""
import matplotlib.pyplot as plt
import numpy as np

import gouge

# The friction is 0.6 at the mean rate, and gains 0.025 for each factor e in rate.
run = gouge.layer(
    material={"preset": "mature", "friction": 0.441, "rate_sensitivity": 0.025 / 0.441,
              "reference_rate": 1, "d_max": 0.001},
    initial={"p0": 126}, layer={"height": 1}, heat={"conductivity": 1.458, "walls": "insulated"},
    fluid={"pressurisation": 0.3, "diffusivity": 6.71, "walls": "sealed"},
    loading={"hold": "normal-stress", "velocity": "1 m/s", "slip": 10})

slip = run["slip_mm"][1:]
uniform = 0.6 * 126 * np.exp(-0.6 * 0.3 * slip / 2.7)
# Their fit to the least width is twice a Gaussian's deviation; slip_width_mm is 2.507 times it.
least = 1.2533 * 6.9 * 0.025 * 2.7 * (6.71**0.5 + 0.54**0.5)**2 / (0.3 * 0.6 * 0.65 * 1000)

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.4), layout="constrained")
left.plot(slip, run["tau21_MPa"][1:], slip, uniform, "k--")
right.semilogy(slip, run["slip_width_mm"][1:], slip[[0, -1]], [least, least], "k--")
left.set(xlabel="Slip (mm)", ylabel="Shear stress (MPa)")
right.set(xlabel="Slip (mm)", ylabel="Width of the slip zone (mm)")
left.legend(["Gouge", "Uniform shear (Lachenbruch)"], frameon=False)
right.legend(["Gouge", "Least width (Platt et al.)"], frameon=False)
figure.savefig("platt.png", dpi=120)
