# A notch on either side fixes where the specimen starts to crush.
# Run: gouge specimen examples/notched.yaml
title: A notched specimen
initial: {p0: 120 MPa}
specimen: {notch_depth: 4 mm, notch_width: 4 mm, weak_size: 0}
loading: {strain: 1.5 %}
