/* The constants of thermal pressurisation that a rupture code takes from a wet layer. */
#include "analysis/layer/job.h"

#include <math.h>

#define M2_IN_MM2 1e-6
#define PA_IN_MPA 1e6

static void put_ranges(gouge_result *r, const gouge_layer_slipping *slipping,
                       const gouge_layer_balances *s) {
    static const char *const names[GOUGE_LAYER_CONSTANTS] = {
        "lambda_MPa_per_K", "storage_per_MPa", "permeability_m2", "hydraulic_diffusivity_m2_per_s"};
    char path[GOUGE_KEY_SIZE];
    for (int i = 0; i < GOUGE_LAYER_CONSTANTS; i++) {
        const double scale = i >= GOUGE_LAYER_PERMEABILITY ? M2_IN_MM2 : 1,
                     slipped = slipping->seconds > 0 ? scale : NAN;
        gouge_format(path, sizeof path, "rupture.%s", names[i]);
        gouge_result_put(r, path, scale * s->constants[i]);
        gouge_format(path, sizeof path, "rupture.least_%s", names[i]);
        gouge_result_put(r, path, slipped * slipping->least[i]);
        gouge_format(path, sizeof path, "rupture.greatest_%s", names[i]);
        gouge_result_put(r, path, slipped * slipping->most[i]);
    }
}

/* In SI. Both codes have one hydraulic diffusivity, and a Gaussian source of heat. QDYN's source
 * has half the area, so half the heat capacity and conductivity give it the same temperatures. */
static void put_codes(gouge_result *r, const gouge_layer_options *o, const gouge_layer_balances *s,
                      double diffusivity) {
    const double width = 1e-3 * gouge_result_number(r, "rupture.half_width_mm"),
                 lambda = PA_IN_MPA * s->constants[GOUGE_LAYER_PRESSURISATION],
                 storage = s->constants[GOUGE_LAYER_STORAGE] / PA_IN_MPA,
                 viscosity = M2_IN_MM2 * s->constants[GOUGE_LAYER_PERMEABILITY] /
                             (storage * M2_IN_MM2 * s->constants[GOUGE_LAYER_DIFFUSIVITY]),
                 capacity = PA_IN_MPA * o->heat.capacity, pressure = PA_IN_MPA * o->fluid.pressure;
    const struct {
        const char *path;
        double value;
    } keys[] = {{"rupture.seissol.tp_halfWidthShearZone", width},
                {"rupture.seissol.tp_hydraulicDiffusivity", diffusivity},
                {"rupture.seissol.tp_thermalDiffusivity", o->heat.conductivity / capacity},
                {"rupture.seissol.tp_heatCapacity", capacity},
                {"rupture.seissol.tp_undrainedTPResponse", lambda},
                {"rupture.seissol.tp_iniTemp", o->heat.temperature},
                {"rupture.seissol.tp_iniPressure", -pressure},
                {"rupture.qdyn.HALFW", width},
                {"rupture.qdyn.RHOC", 0.5 * capacity},
                {"rupture.qdyn.K_T", 0.5 * o->heat.conductivity},
                {"rupture.qdyn.BETA", storage},
                {"rupture.qdyn.LAM", lambda * storage},
                {"rupture.qdyn.ETA", viscosity},
                {"rupture.qdyn.K_P", diffusivity * viscosity * storage},
                {"rupture.qdyn.T_A", o->heat.temperature},
                {"rupture.qdyn.P_A", pressure}};
    for (int i = 0; i < GOUGE_COUNT(keys); i++)
        gouge_result_put(r, keys[i].path, keys[i].value);
}

/* The slip rate V/(sqrt(2 pi) w) exp(-x^2/(2 w^2)) has the same peak. */
void gouge_layer_put_rupture(gouge_result *r, const gouge_layer_options *o,
                             const gouge_layer_record *w, const gouge_layer_balances *s) {
    const bool rock = o->fluid_walls[GOUGE_TOP] == GOUGE_WALL_ROCK ||
                      o->fluid_walls[GOUGE_BOTTOM] == GOUGE_WALL_ROCK;
    gouge_result_put(r, "rupture.half_width_mm", w->last_width / sqrt(2 * GOUGE_PI));
    gouge_result_put(r, "rupture.least_half_width_mm", w->least_width / sqrt(2 * GOUGE_PI));
    put_ranges(r, &w->slipping, s);
    gouge_result_put(r, "rupture.rock_hydraulic_diffusivity_m2_per_s",
                     rock ? M2_IN_MM2 * s->rock_diffusivity : NAN);
    gouge_result_put(r, "rupture.thermal_diffusivity_m2_per_s",
                     o->heat.on ? M2_IN_MM2 * o->heat.conductivity / o->heat.capacity : NAN);
    gouge_result_put(r, "rupture.heat_capacity_MPa_per_K", o->heat.on ? o->heat.capacity : NAN);
    if (!o->fluid.on)
        return;
    /* The rock holds the fluid back only if it is the tighter, and the pressure has reached it. */
    const double own = s->constants[GOUGE_LAYER_DIFFUSIVITY];
    const bool held =
        rock && s->rock_diffusivity < own && sqrt(4 * own * w->slipping.seconds) > 0.5 * o->height;
    gouge_result_put_text(r, "rupture.diffusivity_to_use",
                          held ? "rock_hydraulic_diffusivity_m2_per_s"
                               : "hydraulic_diffusivity_m2_per_s");
    if (o->heat.on && w->slipping.seconds > 0)
        put_codes(r, o, s, M2_IN_MM2 * (held ? s->rock_diffusivity : own));
}
