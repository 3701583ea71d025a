material: {zeta: 0.3, preset: bentheim-lab}
initial: {porosity: 0.23}
