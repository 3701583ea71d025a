/* The balances of fluid and heat, and the constants of the slip zone. */
#include "layer/cells.h"

static void add_balances(const gouge_layer *layer, gouge_layer_balances *s) {
    const gouge_layer_options *o = &layer->options;
    const gouge_layer_record *r = &layer->progress.record;
    double mass = 0, warming = 0, reacted = 0;
    for (int z = 0; z < LAYER_ZONES; z++)
        for (int i = 0; i < layer->zones[z].count; i++) {
            const double length =
                layer_halves(layer) * layer_kept(&layer->zones[z], i, KEPT_LENGTH);
            mass += length * layer_kept(&layer->zones[z], i, AT_MASS);
            warming += length * layer_kept(&layer->zones[z], i, AT_WARMING);
            reacted += length * layer_kept(&layer->zones[z], i, AT_REACTED);
        }
    const double made = layer_dissipation(r);
    s->reaction_heat = o->reaction.heat * reacted;
    s->fluid_balance = o->fluid.on ? fabs(mass + r->fluid_out - o->reaction.fluid * reacted) /
                                         (layer->first_porosity * o->height)
                                   : NAN;
    s->heat_balance =
        o->heat.on ? fabs(o->heat.capacity * warming + r->heat_out + s->reaction_heat - made) /
                         (made + fabs(s->reaction_heat) +
                          1e-6 * layer->progress.largest_stress * o->height)
                   : NAN;
}

void gouge_layer_constants(const gouge_layer *layer, int i, bool now, double *constants) {
    const gouge_layer_options *o = &layer->options;
    const layer_block *b = layer_block_of(&layer->zones[ZONE_LAYER], i);
    const block_row *at = now ? b->now : b->kept;
    const int k = i % GOUGE_BLOCK;
    const fluid_state f =
        fluid_at(&o->fluid, at[AT_PRESSURE][k], at[AT_WARMING][k], at[AT_DENSITY][k]);
    double state[GOUGE_STATE_SIZE];
    gouge_layer_unpack(layer, i, now, state);
    const double porosity = 1 - at[AT_PHI][k], permeability = layer_permeability(layer, at, k),
                 storage = fluid_storage(&o->fluid, &f, at[AT_PHI][k], at[AT_CHI][k],
                                         gouge_state_moduli(&layer->model, state).bulk);
    constants[GOUGE_LAYER_PRESSURISATION] =
        o->heat.on ? porosity * (f.expansivity - o->heat.grain_expansivity) / storage : NAN;
    constants[GOUGE_LAYER_STORAGE] = storage;
    constants[GOUGE_LAYER_PERMEABILITY] = permeability;
    constants[GOUGE_LAYER_DIFFUSIVITY] = permeability * f.fluidity / storage;
}

gouge_layer_balances gouge_layer_balanced(const gouge_layer *layer) {
    const gouge_layer_options *o = &layer->options;
    const gouge_layer_slipping *slipping = &layer->progress.record.slipping;
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    gouge_layer_balances s = {NAN, NAN, NAN, {NAN, NAN, NAN, NAN}, NAN};
    add_balances(layer, &s);
    if (!o->fluid.on)
        return s;
    int most = 0;
    for (int i = 0; i < zone->count; i++)
        most =
            fabs(layer_kept(zone, i, AT_SHEAR)) > fabs(layer_kept(zone, most, AT_SHEAR)) ? i : most;
    if (slipping->seconds > 0)
        memcpy(s.constants, slipping->last, sizeof s.constants);
    else
        gouge_layer_constants(layer, most, false, s.constants);
    const fluid_state first = fluid_at(&o->fluid, 0, 0, 1);
    s.rock_diffusivity = o->fluid.rock_permeability * first.fluidity /
                         (layer->first_porosity * first.compressibility + o->fluid.rock_pores[0]);
    return s;
}
