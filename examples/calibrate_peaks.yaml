# Friction, cohesion and crushing from synthetic yield points, and cement from synthetic peaks.
# Run: gouge calibrate examples/calibrate_peaks.yaml
initial: {porosity: 22.8 %}
calibrate:
  yield_points: synthetic_yield.csv
  peak_points: synthetic_peaks.csv
