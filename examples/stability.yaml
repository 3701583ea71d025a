# Growth of bands a little after first yield. Run: gouge stability stability.yaml
format: 1
stability: {load: 0.01}
