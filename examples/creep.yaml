# Slow, undrained creep: 10 mm of slip at 30 mm a year between sealed walls, then ten times faster.
# Run: gouge layer examples/creep.yaml
title: Slow undrained creep
material: {preset: bentheim, rate_sensitivity: 0.02, reference_rate: 1e-10 1/s}
initial: {p0: 200 MPa, chi: 0.5}
loading:
  - {hold: normal-stress, slip: 10 mm, velocity: 30 mm/yr}
  - {hold: normal-stress, slip: 5 mm, velocity: 300 mm/yr}
fluid: {permeability: 1e-17 m2, walls: sealed}
