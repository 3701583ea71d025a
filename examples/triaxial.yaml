# Drained triaxial compression; a negative strain gives extension. Run: gouge point triaxial.yaml
format: 1
initial: {p0: 200 MPa, porosity: 22.8 %}
loading: {path: triaxial, strain: 5 %}
