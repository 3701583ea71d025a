# Calibrated by Gouge. Load it with material.file.
format: 1
material:
  preset: bentheim-lab
  model: porous
  reference_density: solid
  bulk_modulus: 19363 MPa
  shear_modulus: 15718 MPa
  density_exponent: 3
  solid_density: 0.002645 g/mm3
  critical_breakage_energy: 2.809931881380799 MPa
  friction_angle: 0.630639391482966 rad
  cohesion: 14.670495109751695 MPa
  zeta: 0.5
  d_min: 0.001 mm
  d_max: 0.5 mm
  fractal_dimension: 2.6
  alpha_upper: 0.2
  alpha_lower: 0.25
  u_phi: 0.12
  l_phi: 0.16
  weights: kinematic-3d
  tortuosity_exponent: 5
  rate_sensitivity: 0
  reference_rate: 1e-05 1/s
initial:
  breakage: 0
  porosity: 0.228
uncertainty:
  ensemble: ensemble.csv
