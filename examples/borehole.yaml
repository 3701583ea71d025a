# A hole drilled where one horizontal stress is far above the other. The rock crushes on the two
# sides that face the lesser one.
# Run: gouge specimen examples/borehole.yaml
title: A borehole breakout
specimen:
  shape: borehole
  hole_radius: 20 mm
  hole_pressure: 15 MPa
  far_stress: [220 MPa, 120 MPa, 150 MPa]
