# Yield surfaces with points laid over them. Run: gouge surface surface.yaml
format: 1
material: {preset: bentheim-lab}
initial: {porosity: 22.8 %}
surface:
  breakage: [0, 0.3, 0.6]
  points: synthetic_yield.csv
