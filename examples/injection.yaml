# A fault is loaded to 85 % of its strength and left. Fluid is then injected at its walls.
# Run: gouge layer examples/injection.yaml
material: {preset: mature, rate_sensitivity: 0.01, ageing_sensitivity: 0.015, ageing_strain: 0.02,
           reference_rate: 1e-8}
initial: {p0: 25 MPa}
layer: {height: 1 mm}
fluid: {diffusivity: 10 mm2/s, walls: drained}
loading:
  - {hold: normal-stress, stress: 12.75 MPa, duration: 1 min, stiffness: 5 MPa/mm}
  - {hold: normal-stress, velocity: 0, pore_pressure: 10 MPa, duration: 30 min}
