# Strength from synthetic yield points. Run: gouge calibrate calibrate.yaml
format: 1
initial:
  porosity: 22.8 %
calibrate:
  fit: [friction_angle, cohesion, critical_breakage_energy]
  yield_points: synthetic_yield.csv
