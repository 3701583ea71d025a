# Shear of one point at constant normal stress. Run: gouge point shear.yaml
format: 1
loading: {path: shear, hold: normal-stress, strain: 0.1}
