# Isotropic compression past the crushing pressure. Run: gouge point isotropic.yaml
format: 1
material: {preset: bentheim-lab}
initial: {p0: 10 MPa, porosity: 22.8 %}
loading: {path: isotropic, strain: 10 %}
