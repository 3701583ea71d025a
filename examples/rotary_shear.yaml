# A rotary shear test on 2 mm of fine, wet gouge between tight holders: a pulse of slip, and a hold
# in which it cools. The velocities and the constants are made up, and are those of no real test.
# Run: gouge layer examples/rotary_shear.yaml
title: A rotary shear test (synthetic)
material: {preset: bentheim-lab, rate_sensitivity: 0.01, cohesion: 0, d_max: 0.02 mm, d_min: 0.1 um}
initial: {p0: 10 MPa, chi: 0.02}
layer: {height: 2 mm, imperfection_width: 0.05 mm}
loading:
  - {hold: normal-stress, velocity: synthetic_velocity.csv}
  - {hold: normal-stress, velocity: 0, duration: 2 s}
fluid: {permeability: 1e-16 m2, rock_permeability: 1e-19 m2, properties: water, pressure: 10 MPa}
heat: {temperature: 20 degC}
