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
  rate_sensitivity: 0.02
  reference_rate: 1e-05 1/s
  loose_breakage: auto
initial:
  p0: 200 MPa
  chi: 0.5
  breakage: 0
loading:
  path: shear
  hold: normal-stress
  slip: 5 mm
  velocity: 1000 mm/s
layer:
  height: 50 mm
  elements: auto
  walls: fixed
  imperfection: 0.01
  imperfection_width: 1 mm
  wall_element: 0.25
  tolerance: 0.0005
  imperfection_position: 0 mm
  imperfection_seed: 0
  symmetric: auto
fluid:
  permeability: 1e-13 m2
  evolve_permeability: true
  properties: constant
  viscosity: 0.0001 Pa s
  compressibility: 0.0005 1/MPa
  expansivity: 0.001 1/K
  grain_compressibility: 2.5e-05 1/MPa
  walls: sealed
heat:
  capacity: 2.7 MPa/K
  conductivity: 2.7 W/m/K
  temperature: 473.15 K
  melting_temperature: 1500 K
  grain_expansivity: 3e-05 1/K
  walls: insulated
point:
  tolerance: 2e-05
  check_tangent: false
output:
  points: 5
  spacing: equal
  fields: false
solver:
  kernel: auto
  check: false
