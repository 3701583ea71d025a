"""Writes the synthetic tables of the examples: Gouge's own results, with seeded noise."""
import numpy as np

import gouge

TITLE = ("# SYNTHETIC, not measured: bentheim-lab with friction_angle 36 deg, cohesion 15 MPa and"
         " critical_breakage_energy 2.8 MPa, plus noise")
MATERIAL = {"preset": "bentheim-lab", "friction_angle": "36 deg", "cohesion": 15,
            "critical_breakage_energy": 2.8}
random = np.random.default_rng(1)


def triaxial(p0: float, cement: float = 0) -> gouge.Result:
    return gouge.point(material={**MATERIAL, "cement": cement},
                       initial={"p0": p0, "porosity": 0.228},
                       loading={"path": "triaxial", "strain": 0.05},
                       output={"points": 400 if cement else 40},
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

with open("synthetic_peaks.csv", "w") as file:
    print("# SYNTHETIC, not measured: that rock with a cement of 90 MPa, plus noise",
          "sigma3 (MPa),sigma1 (MPa)", sep="\n", file=file)
    for p0 in (2, 5, 10, 20, 30, 45, 60, 80):
        q = triaxial(p0, cement=90).summary["peak"]["q_MPa"] * random.normal(1, 0.02)
        print(f"{p0},{p0 + q:.1f}", file=file)

for name, voids, cell in (("loose", 0.95, 0.2), ("medium", 0.83, 0.1), ("dense", 0.72, 0.2)):
    test = gouge.point(material={"preset": "karlsruhe-sand", "interlocking": 4, "dilatancy": 1.5},
                       initial={"p0": cell, "void_ratio": voids}, output={"points": 30},
                       loading={"path": "triaxial", "strain": 0.15},
                       stability={"orientation": "none"})
    with open(f"synthetic_sand_{name}.csv", "w") as file:
        print("# SYNTHETIC, not measured: karlsruhe-sand with interlocking 4 and dilatancy 1.5,"
              " plus noise", "axial strain (%),q (kPa),volumetric strain (%)", sep="\n", file=file)
        for strain, q, volume in zip(test["gamma11"], test["q_MPa"], test["eps_v"]):
            print(f"{100 * strain:.4f},{1000 * q * random.normal(1, 0.02):.1f},"
                  f"{100 * volume * random.normal(1, 0.02):.4f}", file=file)

steps = gouge.layer(
    material={"preset": "mature", "rate_sensitivity": 0.012, "ageing_sensitivity": 0.016,
              "ageing_strain": 0.015, "reference_rate": 1e-9, "d_max": 0.2},
    initial={"p0": 20}, layer={"height": 0.5, "walls": "free"}, solver={"check": False},
    loading=[{"hold": "normal-stress", "stiffness": 150, "velocity": velocity, "slip": slip}
             for velocity, slip in ((0.001, 0.6), (0.001, 0.05), (0.01, 0.15), (0.001, 0.15))])
with open("synthetic_friction.csv", "w") as file:
    print("# SYNTHETIC, not measured: 0.5 mm of mature gouge at 20 MPa, with a = 0.012, b = 0.016"
          " and an ageing strain of 0.015, in a machine of 150 MPa/mm, plus noise",
          "time (s),displacement (um),friction", sep="\n", file=file)
    for row in np.flatnonzero(steps["stage"] > 1):
        print(f"{steps['time_s'][row]:.4f},"
              f"{1000 * steps['load_point_mm'][row] + random.normal(0, 0.02):.2f},"
              f"{steps['friction'][row] + random.normal(0, 3e-4):.5f}", file=file)
