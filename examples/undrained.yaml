# Undrained triaxial compression. Run: gouge point undrained.yaml
format: 1
material: {preset: bentheim-lab}
initial: {p0: 150 MPa, porosity: 22.8 %}
loading: {path: undrained, strain: 10 %}
