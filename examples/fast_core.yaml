# A tight core drains at its ends, but is sheared too fast for that. Crushing raises the pore
# pressure in its middle, which is then the weakest part.
# Run: gouge specimen examples/fast_core.yaml
title: A core sheared too fast to drain
material: {preset: bentheim-lab}
initial: {p0: 100 MPa, porosity: 0.228}
fluid: {drainage: ends, permeability: 1e-18 m2, viscosity: 1e-3 Pa s}
specimen: {shape: cylinder, symmetry: axial, diameter: 25 mm, length: 50 mm, weak_size: 0,
           element_size: 1 mm}
loading: {strain: 3 %, duration: 60 s}
