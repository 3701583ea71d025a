# Point tests on a Latin hypercube. Run: gouge sweep hypercube.yaml
format: 1
sweep:
  command: point
  samples: 200
  seed: 1
  ranges:
    initial.p0: [100 MPa, 300 MPa]
    material.friction_angle: [28 deg, 38 deg]
    material.d_max: [0.1 mm, 1 mm, log]
