# Consolidation, then three cycles of loading and unloading. Run: gouge point cycles.yaml
format: 1
material: {preset: bentheim-lab}
initial: {p0: 10 MPa, porosity: 22.8 %}
loading:
  - {path: isotropic, stress: 200 MPa}
  - {path: triaxial, strain: 2 %}
  - {path: triaxial, stress: 0 MPa, cycles: 3}
output: {points: 50}
