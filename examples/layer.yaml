# The paper's central test, which is also the default. Run: gouge layer layer.yaml
format: 1
title: Bentheim sandstone at constant volume
material:
  preset: bentheim
initial:
  p0: 200 MPa
  chi: 0.5
loading:
  path: shear
  hold: volume
  strain: 0.2
layer:
  height: 50 mm
  elements: auto
