/* The table gives pressure from density, as the reverse is not smooth at the critical point. */
#include "fluid/water.h"

#include <math.h>

#include "fluid/water_table.inc"

enum { MOST_ITERATIONS = 60 };
#define DENSE_GUESS 1100.0

/* The weights of four nodes in a cubic through them, and in its slope. */
typedef struct {
    int first;
    double value[4], slope[4];
} stencil;

static stencil stencil_at(double position, int nodes) {
    stencil s = {.first = (int)fmax(0, fmin(nodes - 4, floor(position) - 1))};
    const double a = position - s.first, b = a - 1, c = a - 2, d = a - 3;
    return (stencil){s.first,
                     {-b * c * d / 6, a * c * d / 2, -a * b * d / 2, a * b * c / 6},
                     {-(b * c + b * d + c * d) / 6, (a * c + a * d + c * d) / 2,
                      -(a * b + a * d + b * d) / 2, (a * b + a * c + b * c) / 6}};
}

typedef struct {
    double value, by_density, by_temperature;
} sample;

static sample sample_at(const double table[][WATER_DENSITIES], const stencil *row,
                        const stencil *column, double temperature) {
    sample s = {0, 0, 0};
    for (int i = 0; i < 4; i++) {
        double value = 0, slope = 0;
        for (int j = 0; j < 4; j++) {
            value += column->value[j] * table[row->first + i][column->first + j];
            slope += column->slope[j] * table[row->first + i][column->first + j];
        }
        s.value += row->value[i] * value;
        s.by_density += row->value[i] * slope / WATER_DENSITY_STEP;
        s.by_temperature += row->slope[i] * value / (WATER_LOG_STEP * temperature);
    }
    return s;
}

gouge_water gouge_water_at(double pressure, double temperature, double density) {
    const double position = log(temperature / WATER_FIRST_TEMPERATURE) / WATER_LOG_STEP;
    const double densest = WATER_DENSITY_STEP * (WATER_DENSITIES - 1);
    const gouge_water none = {NAN, NAN, NAN, NAN, NAN, NAN};
    if (!(position >= 0 && position <= WATER_TEMPERATURES - 1))
        return none;
    const stencil row = stencil_at(position, WATER_TEMPERATURES);
    density = density > 0 && density < densest ? density : DENSE_GUESS;
    for (int i = 0; i < MOST_ITERATIONS; i++) {
        const stencil column = stencil_at(density / WATER_DENSITY_STEP, WATER_DENSITIES);
        /* z = p/(rho T) */
        const sample z = sample_at(water_pressure, &row, &column, temperature);
        const double stiffness = temperature * (z.value + density * z.by_density);
        const double change = (pressure - density * temperature * z.value) / stiffness;
        if (stiffness > 0 && fabs(change) < 1e-7 * density) {
            const sample log_mu = sample_at(water_viscosity, &row, &column, temperature);
            const double by_temperature =
                -density * (z.value + temperature * z.by_temperature) / stiffness;
            return (gouge_water){density + change,
                                 1 / (density * stiffness),
                                 -by_temperature / density,
                                 1e-6 * exp(log_mu.value + log_mu.by_density * change),
                                 log_mu.by_density / stiffness,
                                 log_mu.by_temperature + log_mu.by_density * by_temperature};
        }
        density = fmin(
            densest, density * (stiffness > 0 ? fmax(0.7, fmin(1.3, 1 + change / density)) : 1.1));
    }
    return none;
}

double gouge_water_vapour_pressure(double temperature) {
    if (temperature >= WATER_CRITICAL_TEMPERATURE)
        return 0;
    const int nodes = sizeof water_boiling / sizeof *water_boiling;
    const stencil s =
        stencil_at((temperature - GOUGE_WATER_COLDEST) /
                       (WATER_CRITICAL_TEMPERATURE - GOUGE_WATER_COLDEST) * (nodes - 1),
                   nodes);
    double sum = 0;
    for (int i = 0; i < 4; i++)
        sum += s.value[i] * water_boiling[s.first + i];
    return exp(sum);
}

/* By the melting curves of ice VI and VII in IAPWS R14-08. Below 0 °C the table ends. */
bool gouge_water_freezes(double pressure, double temperature) {
    if (temperature < GOUGE_WATER_COLDEST - 1e-3 || pressure < 600)
        return temperature < GOUGE_WATER_COLDEST - 1e-3;
    if (temperature < 355)
        return pressure > 632.4 * (1 - 1.07476 * (1 - pow(temperature / 273.31, 4.6)));
    const double t = temperature / 355;
    return temperature < 715 && log(pressure / 2216) > 1.73683 * (1 - 1 / t) -
                                                           0.0544606 * (1 - pow(t, 5)) +
                                                           0.806106e-7 * (1 - pow(t, 22));
}
