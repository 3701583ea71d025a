# A reservoir rock is depleted under its overburden, with no strain sideways, until its pores
# collapse. The rock is a synthetic one: Bentheim sandstone with much weaker grains.
# Run: gouge point examples/depletion.yaml
title: A depleted reservoir rock
material: {preset: bentheim-lab, critical_breakage_energy: 0.04 MPa, cohesion: 5 MPa}
initial: {stresses: total, p0: 70 MPa, porosity: 0.228}
fluid: {pressure: 55 MPa}
loading:
  - {path: triaxial, stress: 80 MPa, measure: tau11}
  - {path: oedometer, pore_pressure: -50 MPa}
