# An earthquake at about 7 km: 25 mm of slip at 1 m/s, in real water between rock walls.
# Run: gouge layer examples/earthquake.yaml
title: An earthquake at depth
material: {preset: bentheim, rate_sensitivity: 0.02}
initial: {p0: 200 MPa, chi: 0.5}
loading: {hold: normal-stress, slip: 25 mm, velocity: 1 m/s}
fluid: {permeability: 1e-13 m2, properties: water, pressure: 70 MPa}
heat: {temperature: 200 degC}
