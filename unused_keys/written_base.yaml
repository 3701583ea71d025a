material: {zeta: 0.7, cohesion: 15}
initial: {chi: 0.6, breakage: 0.01}
