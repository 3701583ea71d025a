# Nine layers on a grid. Run: gouge sweep sweep.yaml
format: 1
sweep:
  command: layer
  curves: true
  vary:
    initial.p0: [150, 200, 250]
    initial.chi: [0.25, 0.5, 0.75]
