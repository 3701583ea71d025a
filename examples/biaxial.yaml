# A biaxial test in plane strain. A band grows from the weak corner.
# Run: gouge specimen examples/biaxial.yaml
title: A biaxial test
initial: {p0: 100 MPa}
specimen: {shape: box, length: 80 mm, width: 40 mm}
loading: {strain: 2 %}
