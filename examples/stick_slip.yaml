# A gouge that weakens with speed, pulled through a spring too soft to let it slide steadily.
# Run: gouge layer examples/stick_slip.yaml
material: {preset: mature, rate_sensitivity: 0.01, ageing_sensitivity: 0.015, ageing_strain: 0.02,
           reference_rate: 1e-8}
initial: {p0: 25 MPa}
layer: {height: 1 mm}
loading: {hold: normal-stress, stiffness: 5 MPa/mm, velocity: 1 um/s, slip: 5 mm}
