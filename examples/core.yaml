# A core that peaks and faults. Its top platen may slide sideways, so one plane fault can form.
# Run: gouge specimen examples/core.yaml, or the same after mpirun -n 2
title: A core that faults
material: {preset: bentheim-brittle}
initial: {porosity: 22.8 %, p0: 20 MPa}
specimen: {shape: cylinder, length: 45 mm, diameter: 20 mm, platens: sliding}
loading: {strain: 2 %}
