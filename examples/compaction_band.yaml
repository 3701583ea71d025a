# A notched core at high pressure forms a compaction band. The length gives the band its width. No
# measurement gives that length, so this value is only an illustration.
# Run: gouge specimen examples/compaction_band.yaml
title: A compaction band in a notched core
material: {preset: bentheim-lab, compaction_length: 0.25 mm}
initial: {p0: 320 MPa, porosity: 0.228}
specimen:
  shape: cylinder
  symmetry: axial
  diameter: 20 mm
  length: 40 mm
  notch_depth: 2 mm
  notch_width: 1 mm
  weak_size: 0
  element_size: 0.5 mm
loading: {strain: 0.6 %}
