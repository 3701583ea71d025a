"""Prints water_table.inc. Needs the iapws package.

The pressure is that of IAPWS-95 (Wagner and Pruss 2002), and the viscosity that of IAPWS 2008
(Huber and others 2009) without its rise at the critical point.
"""
import math
import textwrap
from typing import Callable, Iterable

from iapws import IAPWS95, _Viscosity  # type: ignore

DENSITY_STEP, DENSITIES = 25, 57
FIRST_TEMPERATURE, LOG_STEP, TEMPERATURES = 268, 0.015, 122
COLDEST, CRITICAL, BOILING_NODES = 273.15, 647.096, 40
WATER = IAPWS95()


def reduced_pressure(density: float, temperature: float) -> float:
    """p/(rho T). Deep within the two-phase region, where no state is read, it is kept finite."""
    pressure = WATER._Helmholtz(density, temperature)["P"] / 1000
    return float(max(-2e-3, min(1e-2, pressure / (density * temperature))))


def log_viscosity(density: float, temperature: float) -> float:
    return math.log(max(1e-9, _Viscosity(density, temperature)))


def numbers(values: Iterable[float]) -> str:
    return textwrap.fill(", ".join(f"{value:.7g}" for value in values), 98,
                         subsequent_indent=" ", break_on_hyphens=False)


def table(name: str, function: Callable[[float, float], float]) -> None:
    print(f"static const double {name}[WATER_TEMPERATURES][WATER_DENSITIES] = {{")
    for row in range(TEMPERATURES):
        temperature = FIRST_TEMPERATURE * math.exp(LOG_STEP * row)
        print("{" + numbers(function(max(1e-6, DENSITY_STEP * column), temperature)
                            for column in range(DENSITIES)) + "},")
    print("};")


def main() -> None:
    print(f"""/* Made by make_water_table.py. Rows are temperatures, and columns densities. */
#define WATER_DENSITY_STEP {DENSITY_STEP}.0 /* kg/m^3 */
#define WATER_FIRST_TEMPERATURE {FIRST_TEMPERATURE}.0
#define WATER_LOG_STEP {LOG_STEP}
#define WATER_CRITICAL_TEMPERATURE {CRITICAL}
enum {{ WATER_DENSITIES = {DENSITIES}, WATER_TEMPERATURES = {TEMPERATURES} }};
/* p/(rho T), in MPa, kg/m^3 and K */""")
    table("water_pressure", reduced_pressure)
    print("/* ln(mu / Pa s) */")
    table("water_viscosity", log_viscosity)
    step = (CRITICAL - COLDEST) / (BOILING_NODES - 1)
    print("/* ln(vapour pressure / MPa), at equal steps from 0 degC to the critical point */")
    print("static const double water_boiling[] = {")
    print(numbers(math.log(WATER._Vapor_Pressure(COLDEST + step * i))
                  for i in range(BOILING_NODES)) + "};")


if __name__ == "__main__":
    main()
