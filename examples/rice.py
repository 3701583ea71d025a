"""Rice's (2006) slip on a plane: a thin, wet gouge over its closed form, as rice.png."""
import matplotlib.pyplot as plt
import numpy as np
from scipy.special import erfcx

import gouge

run = gouge.layer(material={"preset": "mature"}, initial={"p0": 126},
                  layer={"height": 0.01, "walls": "free"}, output={"spacing": "log"},
                  fluid={"pressurisation": "0.3 MPa/K", "diffusivity": "1 mm2/s"},
                  loading={"hold": "normal-stress", "velocity": "1 m/s", "slip": "5 m"})

# f = 0.6, C = 2.7 MPa/K, and a thermal diffusivity of 1 mm2/s are the defaults.
slip, strength, length = run["slip_mm"][1:], 0.6 * 126, (2 * 2.7 * (1 + 1) / (0.6 * 0.3))**2 / 1000
share = erfcx(np.sqrt(slip / length))
work = strength * length * ((1 - slip / length) * share - 1 + 2 * np.sqrt(slip / length / np.pi))

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.4), layout="constrained")
left.semilogx(slip, run["tau21_MPa"][1:], slip, strength * share, "k--")
right.loglog(slip, run["breakdown_work_MPa_mm"][1:], slip, work, "k--")
left.set(xlabel="Slip (mm)", ylabel="Shear stress (MPa)")
right.set(xlabel="Slip (mm)", ylabel="Breakdown work (kJ/m²)", ylim=(1e-3, 1e4))
left.legend(["Gouge", "Slip on a plane"], frameon=False)
figure.savefig("rice.png", dpi=120)
