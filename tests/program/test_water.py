"""The table of water against the iapws package."""
import random
import subprocess

from conftest import BUILD
from iapws import IAPWS95, _Viscosity


def test_density_viscosity_and_boiling_are_within_half_a_percent():
    water, draw, states = IAPWS95(), random.Random(1), []
    while len(states) < 2000:
        temperature = 273.16 * (1600 / 273.16) ** draw.random()
        liquid = temperature < 647.096
        density = draw.uniform(water._Liquid_Density(temperature) if liquid else 1, 1250)
        if liquid and draw.random() < 0.2:
            density = 1.001 * water._Liquid_Density(temperature)
        pressure = water._Helmholtz(density, temperature)["P"] / 1000
        critical = abs(temperature - 647.096) < 10 and abs(pressure - 22.064) < 3
        if 0.1 < pressure < 1000 and not critical:
            states.append((pressure, temperature, density))
    lines = subprocess.run([BUILD / "tests/print_water"], text=True, capture_output=True,
                           input="".join(f"{p} {t}\n" for p, t, _ in states)).stdout.splitlines()
    assert len(lines) == len(states)
    worst = [0, 0, 0]
    for (pressure, temperature, density), line in zip(states, lines):
        exact = [density, _Viscosity(density, temperature),
                 water._Vapor_Pressure(temperature) if temperature < 647.096 else 0]
        for i, value in enumerate(map(float, line.split())):
            assert abs(value - exact[i]) <= 0.005 * exact[i], (i, pressure, temperature)
            worst[i] = max(worst[i], abs(value / exact[i] - 1) if exact[i] else 0)
    print("greatest errors", worst)
