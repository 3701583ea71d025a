/* The pore fluid at a rise of pressure and temperature, in vector lanes. */
#ifndef GOUGE_WET_FLUID_H
#define GOUGE_WET_FLUID_H

#include "base/lanes.h"
#include "wet/cells.h"
#include "wet/water.h"

typedef struct {
    lane density; /* over that at the start */
    lane compressibility, expansivity;
    lane fluidity;      /* 1/mu */
    lane thickening[2]; /* d ln(mu) by p and theta */
} wet_fluid;

/* `density` is a guess. */
LANE_INLINE wet_fluid wet_fluid_at(const gouge_wet *wet, lane pressure, lane warming,
                                   lane density) {
    const gouge_wet_fluid *f = &wet->options.fluid;
    if (!f->water)
        return (wet_fluid){lane_exp(f->compressibility * pressure - f->expansivity * warming),
                           lane_of(f->compressibility),
                           lane_of(f->expansivity),
                           lane_of(1 / f->viscosity),
                           {lane_of(0), lane_of(0)}};
    double in[3][GOUGE_LANES], out[6][GOUGE_LANES];
    lane_store(in[0], f->pressure + pressure);
    lane_store(in[1], wet->options.heat.temperature + warming);
    lane_store(in[2], wet->first_density * density);
    for (int k = 0; k < GOUGE_LANES; k++) {
        const gouge_water w = gouge_water_at(in[0][k], in[1][k], in[2][k]);
        const double values[] = {w.density / wet->first_density,
                                 w.compressibility,
                                 w.expansivity,
                                 1 / w.viscosity,
                                 w.viscosity_by_pressure,
                                 w.viscosity_by_temperature};
        for (int i = 0; i < GOUGE_COUNT(values); i++)
            out[i][k] = values[i];
    }
    return (wet_fluid){lane_load(out[0]),
                       lane_load(out[1]),
                       lane_load(out[2]),
                       lane_load(out[3]),
                       {lane_load(out[4]), lane_load(out[5])}};
}

#endif
