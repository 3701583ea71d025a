# A mesh from Gmsh: the pressure in a hole is lowered, and the plate is then shortened.
# Run: gouge specimen examples/plate.yaml
title: A plate with a hole
initial: {p0: 100 MPa}
specimen:
  mesh: plate.msh
  weak_size: 0
  boundaries:
    top: {u1: platen}
    bottom: {u1: 0}
    pin: {u2: 0}
    hole: {pressure: 80 MPa}
loading: {strain: 1.5 %}
