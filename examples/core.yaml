# A core that peaks and faults. The top platen may slide, so one plane fault can form.
material: {preset: bentheim-brittle}
initial: {porosity: 0.228, p0: 20 MPa}
specimen: {shape: cylinder, length: 45 mm, diameter: 20 mm, platens: sliding, element_size: 2.3 mm}
loading: {path: triaxial, strain: 0.02}
