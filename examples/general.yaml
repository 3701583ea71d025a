# Plane strain compression, by control of each component. Run: gouge point general.yaml
format: 1
material: {preset: bentheim-lab}
initial: {p0: 150 MPa, porosity: 22.8 %}
loading:
  path: general
  strain: 0.05
  rate: {gamma11: 1, tau22: 0}  # every other strain stays zero
