/* The balances of fluid and heat, and the constants of the slip zone. */
#include "layer/adaptive/cells.h"

static void add_balances(const gouge_wet *wet, gouge_wet_balances *s) {
    const gouge_wet_options *o = &wet->options;
    const gouge_wet_record *r = &wet->progress.record;
    double mass = 0, warming = 0, reacted = 0;
    for (int z = 0; z < WET_ZONES; z++)
        for (int i = 0; i < wet->zones[z].count; i++) {
            const double length = wet_halves(wet) * wet_kept(&wet->zones[z], i, KEPT_LENGTH);
            mass += length * wet_kept(&wet->zones[z], i, AT_MASS);
            warming += length * wet_kept(&wet->zones[z], i, AT_WARMING);
            reacted += length * wet_kept(&wet->zones[z], i, AT_REACTED);
        }
    const double made = wet_dissipation(r);
    s->reaction_heat = o->reaction.heat * reacted;
    s->fluid_balance = o->fluid.on ? fabs(mass + r->fluid_out - o->reaction.fluid * reacted) /
                                         (wet->first_porosity * o->layer.height)
                                   : NAN;
    s->heat_balance =
        o->heat.on ? fabs(o->heat.capacity * warming + r->heat_out + s->reaction_heat - made) /
                         (made + fabs(s->reaction_heat) +
                          1e-6 * wet->progress.largest_stress * o->layer.height)
                   : NAN;
}

void gouge_wet_constants(const gouge_wet *wet, int i, bool now, double *constants) {
    const gouge_wet_options *o = &wet->options;
    const gouge_model *m = &wet->model;
    const wet_block *b = wet_block_of(&wet->zones[ZONE_LAYER], i);
    const block_row *at = now ? b->now : b->kept;
    const int k = i % GOUGE_BLOCK;
    const fluid_state f =
        fluid_at(&o->fluid, at[AT_PRESSURE][k], at[AT_WARMING][k], at[AT_DENSITY][k]);
    const double porosity = 1 - at[AT_PHI][k],
                 bulk =
                     m->given.bulk_modulus *
                     gouge_stiffness_factor(m, wet_log_density(wet, at, k) + at[AT_COMPACTION][k],
                                            at[AT_BREAKAGE][k]);
    const double storage = fluid_storage(&o->fluid, &f, at[AT_PHI][k], at[AT_CHI][k], bulk),
                 permeability = o->fluid.permeability *
                                (o->fluid.evolve_permeability ? at[AT_PERMEABILITY][k] : 1);
    constants[GOUGE_WET_PRESSURISATION] =
        o->heat.on ? porosity * (f.expansivity - o->heat.grain_expansivity) / storage : NAN;
    constants[GOUGE_WET_STORAGE] = storage;
    constants[GOUGE_WET_PERMEABILITY] = permeability;
    constants[GOUGE_WET_DIFFUSIVITY] = permeability * f.fluidity / storage;
}

gouge_wet_balances gouge_wet_balanced(const gouge_wet *wet) {
    const gouge_wet_options *o = &wet->options;
    const gouge_wet_slipping *slipping = &wet->progress.record.slipping;
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    gouge_wet_balances s = {NAN, NAN, NAN, {NAN, NAN, NAN, NAN}, NAN};
    add_balances(wet, &s);
    if (!o->fluid.on)
        return s;
    int most = 0;
    for (int i = 0; i < zone->count; i++)
        most = fabs(wet_kept(zone, i, AT_SHEAR)) > fabs(wet_kept(zone, most, AT_SHEAR)) ? i : most;
    if (slipping->seconds > 0)
        memcpy(s.constants, slipping->last, sizeof s.constants);
    else
        gouge_wet_constants(wet, most, false, s.constants);
    const fluid_state first = fluid_at(&o->fluid, 0, 0, 1);
    s.rock_diffusivity = o->fluid.rock_permeability * first.fluidity /
                         (wet->first_porosity * first.compressibility + o->fluid.rock_pores[0]);
    return s;
}
