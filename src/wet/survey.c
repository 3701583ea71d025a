/* The balances of fluid and heat, and the constants of the slip zone. */
#include "wet/fluid.h"

static void add_balances(const gouge_wet *wet, gouge_wet_survey *s) {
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
    const double made = r->friction + r->compaction + r->breakage;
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

gouge_wet_survey gouge_wet_surveyed(const gouge_wet *wet) {
    const gouge_wet_options *o = &wet->options;
    const gouge_model *m = &wet->model;
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    gouge_wet_survey s = {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    add_balances(wet, &s);
    if (!o->fluid.on)
        return s;
    /* After a hold nothing slips, so the slip zone is then where the shear is greatest. */
    const int row = wet->progress.velocity != 0 ? AT_RATE : AT_SHEAR;
    int i = 0;
    for (int j = 0; j < zone->count; j++)
        i = fabs(wet_kept(zone, j, row)) > fabs(wet_kept(zone, i, row)) ? j : i;
    const double pressure = wet_kept(zone, i, AT_PRESSURE), warming = wet_kept(zone, i, AT_WARMING);
    const wet_fluid first = wet_fluid_at(wet, 0, 0, 1),
                    f = wet_fluid_at(wet, pressure, warming, wet_kept(zone, i, AT_DENSITY));
    const double phi = wet_kept(zone, i, AT_PHI), porosity = 1 - phi;
    /* A flowing skeleton under a constant normal stress has the stiffness f (1 - theta_gamma B) K.
     */
    const double bulk =
        m->given.bulk_modulus * (1 - m->theta_gamma * wet_kept(zone, i, AT_BREAKAGE)) *
        exp(m->n * (wet->start[GOUGE_LOG_DENSITY] + wet_kept(zone, i, AT_COMPACTION) +
                    WET_SWELLING(o, pressure, warming)));
    s.storage = porosity * (f.compressibility - o->fluid.grain_compressibility) +
                (1 - phi * wet_kept(zone, i, AT_CHI)) / bulk;
    s.pressurisation =
        o->heat.on ? porosity * (f.expansivity - o->heat.grain_expansivity) / s.storage : NAN;
    s.permeability = o->fluid.permeability *
                     (o->fluid.evolve_permeability ? wet_kept(zone, i, AT_PERMEABILITY) : 1);
    s.hydraulic_diffusivity = s.permeability * f.fluidity / s.storage;
    s.rock_diffusivity =
        o->fluid.rock_permeability * first.fluidity / (wet->first_porosity * first.compressibility);
    return s;
}
