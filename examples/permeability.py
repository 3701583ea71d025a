"""Redraws the permeability across the default layer with matplotlib, as permeability.png."""
import matplotlib.pyplot as plt
import numpy as np

import gouge

fields = gouge.layer(initial={"p0": "200 MPa", "chi": 0.5}).fields
shears = [0.005, 0.01, 0.025, 0.05, 0.1, 0.2]
figure, axes = plt.subplots(figsize=(5.5, 3.8), layout="constrained")
for shear, colour in zip(shears, plt.get_cmap("viridis")(np.linspace(0.85, 0, len(shears)))):
    frame = np.abs(fields["load"] - shear).argmin()
    axes.semilogy(fields["x_mm"], fields["permeability_ratio"][frame], color=colour,
                  label=f"Δγ = {shear}")
axes.set(xlabel="x (mm)", ylabel="Permeability k/k₀")
axes.legend(frameon=False)
figure.savefig("permeability.png", dpi=200)
