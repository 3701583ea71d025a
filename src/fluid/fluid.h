/* The pore fluid: its state, its storage and Darcy's law, at a point and in vector lanes. Pressure
 * and warming are rises since the start. Units are MPa, mm, s and K. */
#ifndef GOUGE_FLUID_FLUID_H
#define GOUGE_FLUID_FLUID_H

#include "base/lanes.h"
#include "base/status.h"
#include "fluid/water.h"

typedef struct {
    bool on, evolve_permeability;
    bool water;                             /* by IAPWS-95, instead of the next three constants */
    double viscosity;                       /* mu_f, MPa s */
    double compressibility, expansivity;    /* beta_f, 1/MPa; alpha_f, 1/K */
    double pressure;                        /* absolute, at the start; NaN if unknown */
    double permeability, rock_permeability; /* mm^2 */
    double grain_compressibility;           /* beta_s, 1/MPa */
    double rock_pores[2];                   /* their growth with pressure and with warming */
    double temperature, density;            /* of water at the start: see gouge_fluid_start */
} gouge_fluid;

static inline void gouge_fluid_start(gouge_fluid *f, double temperature) {
    f->temperature = temperature;
    f->density = f->water ? gouge_water_at(f->pressure, temperature, 0).density : 1;
}

typedef struct {
    lane density; /* over that at the start */
    lane compressibility, expansivity;
    lane fluidity;      /* 1/mu */
    lane thickening[2]; /* d ln(mu) by pressure and by warming */
} fluid_state;

/* `density` is a guess. */
LANE_INLINE fluid_state fluid_at(const gouge_fluid *f, lane pressure, lane warming, lane density) {
    if (!f->water)
        return (fluid_state){lane_exp(f->compressibility * pressure - f->expansivity * warming),
                             lane_of(f->compressibility), lane_of(f->expansivity),
                             .fluidity = lane_of(1 / f->viscosity)};
    double in[3][GOUGE_LANES], out[6][GOUGE_LANES];
    lane_store(in[0], f->pressure + pressure);
    lane_store(in[1], f->temperature + warming);
    lane_store(in[2], f->density * density);
    for (int k = 0; k < GOUGE_LANES; k++) {
        const gouge_water w = gouge_water_at(in[0][k], in[1][k], in[2][k]);
        out[0][k] = w.density / f->density;
        out[1][k] = w.compressibility;
        out[2][k] = w.expansivity;
        out[3][k] = 1 / w.viscosity;
        out[4][k] = w.viscosity_by_pressure;
        out[5][k] = w.viscosity_by_temperature;
    }
    return (fluid_state){lane_load(out[0]), lane_load(out[1]), lane_load(out[2]), lane_load(out[3]),
                         .thickening = {lane_load(out[4]), lane_load(out[5])}};
}

/* With its derivatives in a rigid skeleton. */
typedef struct {
    lane value, by_pressure, by_warming;
} fluid_quantity;

/* m = rho pores, for the volume of the pores in a unit of initial volume. */
LANE_INLINE fluid_quantity fluid_mass(const fluid_state *s, lane pores) {
    const lane mass = s->density * pores;
    return (fluid_quantity){mass, mass * s->compressibility, -mass * s->expansivity};
}

/* Darcy's law: the pressure that drives a unit of mass through a unit of area is length mu/(rho k)
 * over the time that it takes. */
LANE_INLINE fluid_quantity fluid_resistance(const fluid_state *s, lane permeability, lane length,
                                            double seconds) {
    const lane value = length / (seconds * s->density * permeability * s->fluidity);
    return (fluid_quantity){value, value * (s->thickening[0] - s->compressibility),
                            value * (s->thickening[1] + s->expansivity)};
}

/* S = (1 - phi)(beta_f - beta_s) + (1 - phi chi)/K, in a flowing skeleton of that bulk modulus
 * under a constant normal stress. */
LANE_INLINE lane fluid_storage(const gouge_fluid *f, const fluid_state *s, lane phi, lane chi,
                               lane bulk) {
    return (1 - phi) * (s->compressibility - f->grain_compressibility) + (1 - phi * chi) / bulk;
}

#endif
