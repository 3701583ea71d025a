"""breakdown.py FOLDER: the breakdown work of the mature gouge beside measured values.

FOLDER holds merged_data-laboratory.csv and merged_data-seismology.csv, as compiled by Aretusini,
Cornelio, Cocco, Spagnuolo, Tinti, Di Toro and Nielsen (aretu/fracture_energy, CC BY 3.0). For each
decade of slip this prints the measured work, and the median of model over measured, row by row.
"""
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas

import gouge


def model(stress, velocity, slip):
    """In J/m2, for the gouge of examples/rice.py; the slip is in m."""
    run = gouge.layer(material={"preset": "mature"}, initial={"p0": stress},
                      layer={"height": 0.01, "walls": "free"}, solver={"check": False},
                      output={"spacing": "log", "fields": False},
                      fluid={"pressurisation": 0.3, "diffusivity": 1},
                      loading={"hold": "normal-stress", "velocity": 1000 * velocity,
                               "slip": 1000 * max(np.max(slip), 1e-3)})
    return 1000 * np.interp(1000 * slip, run["slip_mm"], run["breakdown_work_MPa_mm"])


def show(title, slip, measured, modelled):
    print(title)
    for decade in range(-4, 2):
        rows = (slip >= 10.0**decade) & (slip < 10.0**(decade + 1)) & (measured > 0)
        if rows.sum() >= 5:
            low, middle, high = np.percentile(measured[rows], [10, 50, 90])
            print(f"  from 1e{decade} m: {rows.sum()} rows, {middle:.2g} J/m2 ({low:.2g} to "
                  f"{high:.2g}); model {np.median(modelled[rows]):.2g}, or "
                  f"{np.median(modelled[rows] / measured[rows]):.2g} times")


def read(name):
    table = pandas.read_csv(Path(sys.argv[1], f"merged_data-{name}.csv"), sep=";",
                            encoding="latin1")
    for column in ("value (m)", "value (J/m^2)"):
        table[column] = pandas.to_numeric(table[column], errors="coerce")
    return table.dropna(subset=["value (m)", "value (J/m^2)"])


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    quakes = read("seismology").query("`Type of seismic event` == 'natural'")
    quakes = quakes[quakes["type of energy"] == "G'"]
    slips = quakes["value (m)"].to_numpy()
    show("Natural earthquakes; 126 MPa and 1 m/s", slips, quakes["value (J/m^2)"].to_numpy(),
         model(126, 1, slips))
    tests = read("laboratory").query("machine == 'rotary' and sample == 'gouge'")
    tests = tests[(tests["type of energy"] == "Wb(Dc)") & tests["fluid"].str.contains("[Ww]et")]
    tests = tests.dropna(subset=["peak slip velocity (m/s)"])
    conditions = tests[["normal stress (MPa)", "peak slip velocity (m/s)", "value (m)"]]
    show("Rotary shear of wet gouge; each test's own stress and speed",
         tests["value (m)"].to_numpy(), tests["value (J/m^2)"].to_numpy(),
         np.array([model(*row) for row in conditions.to_numpy(float)]))
