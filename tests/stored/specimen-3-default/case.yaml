# Gouge 0.2.0
format: 1
material:
  preset: bentheim
  model: porous
  reference_density: bulk
  bulk_modulus: 19363 MPa
  shear_modulus: 15718 MPa
  density_exponent: 3
  solid_density: 0.002645 g/mm3
  critical_breakage_energy: 3.32 MPa
  friction_angle: 0.583 rad
  cohesion: 21.5 MPa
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
  loose_breakage: auto
initial:
  p0: 100 MPa
  chi: 0.5
  breakage: 0
loading:
  path: triaxial
  strain: 0.02
specimen:
  shape: box
  length: 20 mm
  width: 3 mm
  platens: smooth
  weak_size: 1 mm
  weak_dip: 0.1
  scatter: 0
  scatter_length: 4 mm
  seed: 1
  tolerance: 0.002
  frames: 20
output:
  points: 200
  spacing: equal
  fields: false
solver:
  kernel: auto
