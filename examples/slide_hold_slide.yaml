# A gouge heals while it is held: each hold ten times longer gives a higher peak.
# Run: gouge layer examples/slide_hold_slide.yaml
material: {preset: mature, rate_sensitivity: 0.012, ageing_sensitivity: 0.01, ageing_strain: 0.02,
           reference_rate: 1e-9}
initial: {p0: 25 MPa}
layer: {height: 0.2 mm}
loading:
  - {hold: normal-stress, stiffness: 200 MPa/mm, velocity: 10 um/s, slip: 0.4 mm}
  - {hold: normal-stress, velocity: 0, duration: 10 s}
  - {hold: normal-stress, velocity: 10 um/s, slip: 0.1 mm}
  - {hold: normal-stress, velocity: 0, duration: 100 s}
  - {hold: normal-stress, velocity: 10 um/s, slip: 0.1 mm}
  - {hold: normal-stress, velocity: 0, duration: 1000 s}
  - {hold: normal-stress, velocity: 10 um/s, slip: 0.1 mm}
