/* For each line of pressure and temperature, prints density, viscosity and vapour pressure. */
#include "fluid/water.h"

#include <stdio.h>
#include <stdlib.h>

int main(void) {
    for (char line[128], *rest; fgets(line, sizeof line, stdin);) {
        const double pressure = strtod(line, &rest), temperature = strtod(rest, NULL);
        const gouge_water w = gouge_water_at(pressure, temperature, 0);
        printf("%.9g %.9g %.9g\n", w.density, 1e6 * w.viscosity,
               gouge_water_vapour_pressure(temperature));
    }
    return 0;
}
