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
  loose_breakage: auto
initial:
  p0: 200 MPa
  chi: 0.5
  breakage: 0
loading:
  path: shear
  hold: volume
  strain: 0.2
layer:
  height: 15 mm
  elements: 32
  walls: fixed
  imperfection: 0.01
  imperfection_width: 1 mm
  wall_element: 0.25
  tolerance: 1e-06
point:
  tolerance: 2e-05
  check_tangent: false
output:
  points: 4
  fields: true
solver:
  kernel: portable
