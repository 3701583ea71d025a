# A rock creeps under a held stress. With a duration of 10 d it fails, and the run gives the time.
# Run: gouge point examples/creep_test.yaml
material: {preset: bentheim-brittle, rate_sensitivity: 0.02, reference_rate: 1e-9 1/s}
initial: {porosity: 22.8 %, p0: 20 MPa}
loading:
  - {path: triaxial, stress: 145 MPa, strain_rate: 1e-5 1/s}
  - {path: triaxial, stress: 145 MPa, duration: 6 h}
