"""Writes the synthetic tables of the examples: Gouge's own results, with seeded noise."""
import numpy as np

import gouge

TITLE = ("# SYNTHETIC, not measured: bentheim-lab with friction_angle 36 deg, cohesion 15 MPa and"
         " critical_breakage_energy 2.8 MPa, plus noise")
MATERIAL = {"preset": "bentheim-lab", "friction_angle": "36 deg", "cohesion": 15,
            "critical_breakage_energy": 2.8}
random = np.random.default_rng(1)


def triaxial(p0: float) -> gouge.Result:
    return gouge.point(material=MATERIAL, initial={"p0": p0, "porosity": 0.228},
                       loading={"path": "triaxial", "strain": 0.05}, output={"points": 40},
                       stability={"orientation": "none"})


with open("synthetic_yield.csv", "w") as file:
    print(TITLE, "p (MPa),q (MPa)", sep="\n", file=file)
    for p0 in (5, 10, 20, 35, 50, 80, 120, 160, 200, 240, 280, 320):
        q = triaxial(p0).summary["first_yield"]["q_MPa"] * random.normal(1, 0.02)
        print(f"{p0 + q / 3:.1f},{q:.1f}", file=file)

for p0 in (20, 150):
    test = triaxial(p0)
    with open(f"synthetic_triaxial_{p0}.csv", "w") as file:
        print(TITLE, "axial strain (%),q (MPa),volumetric strain (%)", sep="\n", file=file)
        for strain, q, volume in zip(test["gamma11"], test["q_MPa"], test["eps_v"]):
            print(f"{100 * strain:.4f},{q * random.normal(1, 0.02):.1f},"
                  f"{100 * volume * random.normal(1, 0.02):.4f}", file=file)
