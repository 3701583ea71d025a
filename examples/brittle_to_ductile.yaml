# Blocks of sandstone in plane strain, from low confinement to high.
# Run: gouge sweep examples/brittle_to_ductile.yaml
title: From brittle to ductile
material: {preset: bentheim-brittle}
initial: {porosity: 22.8 %}
specimen: {length: 40 mm, width: 20 mm, weak_size: 2 mm, element_size: 1 mm}
loading: {strain: 2.5 %}
sweep:
  command: specimen
  vary: {initial.p0: [5, 20, 40, 70, 100, 160, 220, 280, 350]}
  curves: true
