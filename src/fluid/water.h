/* Real water, from a table of IAPWS-95. Pressures are absolute, in MPa, and temperatures in K. */
#ifndef GOUGE_FLUID_WATER_H
#define GOUGE_FLUID_WATER_H

#include <stdbool.h>

/* Where the formulation has been compared with measurements, and where the table ends. */
#define GOUGE_WATER_VALID_PRESSURE 1000.0
#define GOUGE_WATER_VALID_TEMPERATURE 1273.0
#define GOUGE_WATER_VALID_VISCOSITY 1173.15 /* K; the viscosity is that of IAPWS 2008 */
#define GOUGE_WATER_COLDEST 273.15
#define GOUGE_WATER_HOTTEST 1600.0

typedef struct {
    double density;                      /* kg/m^3; NaN where the table has no such state */
    double compressibility, expansivity; /* d ln(rho)/dp and -d ln(rho)/dT */
    double viscosity;                    /* MPa s */
    double viscosity_by_pressure, viscosity_by_temperature; /* of its logarithm */
} gouge_water;

/* Below the critical temperature this is the liquid, even somewhat past boiling. `density` is a
 * guess, or zero. */
gouge_water gouge_water_at(double pressure, double temperature, double density);

/* Whether the stable phase is ice. */
bool gouge_water_freezes(double pressure, double temperature);

/* Zero above the critical temperature. */
double gouge_water_vapour_pressure(double temperature);

#endif
