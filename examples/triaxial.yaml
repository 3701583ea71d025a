# Drained triaxial compression; a negative strain gives extension. Run: gouge point triaxial.yaml
format: 1
material: {preset: bentheim-lab}
initial: {p0: 150 MPa, porosity: 22.8 %}
loading: {path: triaxial, strain: 5 %}
