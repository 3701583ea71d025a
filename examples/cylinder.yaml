# A triaxial test on a core between rough platens. They hold its ends, so it crushes and bulges in
# the middle. It takes under a minute.
# Run: gouge specimen examples/cylinder.yaml, or the same after mpirun -n 2
title: A triaxial test between rough platens
initial: {p0: 100 MPa, chi: 1}
specimen: {shape: cylinder, length: 70 mm, diameter: 35 mm, platens: rough}
loading: {strain: 3 %}
