# a, b, the ageing strain and the machine's stiffness from two synthetic steps of velocity.
# Run: gouge calibrate examples/calibrate_friction.yaml
material: {reference_rate: 1e-9}
calibrate:
  tests:
    - {file: synthetic_friction.csv, path: friction, p0: 20 MPa, thickness: 0.5 mm}
