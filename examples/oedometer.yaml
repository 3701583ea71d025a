# Compression with no lateral strain. Run: gouge point oedometer.yaml
format: 1
material: {preset: bentheim-lab}
initial: {p0: 10 MPa, porosity: 22.8 %}
loading: {path: oedometer, strain: 10 %}
