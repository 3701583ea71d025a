# Stiffness and strength from synthetic curves. Run: gouge calibrate calibrate_curves.yaml
format: 1
initial:
  porosity: 22.8 %
calibrate:
  yield_points: synthetic_yield.csv
  tests:
    - {path: triaxial, p0: 20 MPa, file: synthetic_triaxial_20.csv}
    - {path: triaxial, p0: 150 MPa, file: synthetic_triaxial_150.csv}
