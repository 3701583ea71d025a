# A well is drawn down in an hour, and then flows for another. The wall crushes, and that seals it.
# The rock is a synthetic one: Bentheim sandstone with much weaker grains.
# Run: gouge specimen examples/drawdown.yaml
title: Drawdown at a well
material:
  preset: bentheim-lab
  critical_breakage_energy: 0.2 MPa
  cohesion: 40 MPa
  compaction_length: 1 mm
initial: {stresses: total, porosity: 0.228}
fluid: {pressure: 45 MPa, permeability: 100 mD, viscosity: 1e-3 Pa s}
specimen:
  shape: borehole
  hole_radius: 20 mm
  far_stress: [77 MPa, 74 MPa, 85 MPa]
  element_size: 1.25 mm
  hole_pressure: 25 MPa
  hole_pore_pressure: -20 MPa
loading:
  - {duration: 1 h}
  - {duration: 1 h}
