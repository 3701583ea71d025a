# One sand from synthetic tests at two densities. A third test is held out, and predicted.
# Run: gouge calibrate examples/calibrate_sand.yaml
material: {preset: karlsruhe-sand}
initial: {void_ratio: 0.83}
calibrate:
  tests:
    - {file: synthetic_sand_loose.csv, p0: 200 kPa, void_ratio: 0.95}
    - {file: synthetic_sand_medium.csv, p0: 100 kPa, void_ratio: 0.83}
    - {file: synthetic_sand_dense.csv, p0: 200 kPa, void_ratio: 0.72}
  hold_out: [synthetic_sand_medium]
  fit: [friction_angle, interlocking, first_yield_share, hardening_strain, dilatancy]
