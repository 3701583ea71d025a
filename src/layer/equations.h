/* The balances of a cell, each with its derivatives. */
#ifndef GOUGE_LAYER_EQUATIONS_H
#define GOUGE_LAYER_EQUATIONS_H

#include "layer/cell.h"
#include "material/bdf.h"

#define GAS_CONSTANT 8.314462618 /* J/(mol K) */
/* The return's error is the square of its tolerance, which may be this share of the step's. */
#define RETURN_SLACK 0.2
#define UNDAMPED_SLACK 0.005

enum { OWN_PRESSURE = OWN_FIELD, OWN_WARMING };

typedef struct {
    linear stress[LAYER_STRAINS], phi, log_permeability, fineness, dissipation, rate;
} skeleton;

LANE_INLINE void put_slopes(skeleton *s, int slope, double times, const tangent_change *d) {
    CELL_EACH(i, LAYER_STRAINS)
        s->stress[i].by[slope] = times * d->stress[layer_component(i)];
    s->phi.by[slope] = times * d->solid;
    s->log_permeability.by[slope] = times * d->log_permeability;
    s->fineness.by[slope] = times * d->fineness;
    s->dissipation.by[slope] = times * d->dissipation;
    s->rate.by[slope] = times * d->rate;
}

LANE_INLINE unsigned wants_of(int n) {
    return (n >= 2 ? TANGENT_PORES | TANGENT_HEAT : 0) | (n % 2 ? TANGENT_LIMITED : 0);
}

/* The slopes of the skeleton, and its stresses with the viscosity of snaps. */
LANE_INLINE void find_slopes(int n, const cell *c, const block_row *tangent, skeleton *s) {
    const gouge_model *m = &c->layer->model;
    lane unit[GOUGE_COMPONENTS];
    tangent_change d;
    lanes_fill(unit, GOUGE_COMPONENTS, 1);
    CELL_EACH(j, LAYER_STRAINS) {
        const int slope = j < OWN_FIELD ? j : SLOPE_SOURCES + FROM_GAMMA12 + j - GAMMA12;
        const double viscosity =
            c->attempt->viscosity * (j == KAPPA31 ? m->given.d_max * m->given.d_max : 1);
        tangent_apply(m, LAYER_STORED, wants_of(n), tangent, c->place, 1U << layer_component(j),
                      unit, NULL, &d);
        d.stress[layer_component(j)] += viscosity;
        put_slopes(s, slope, 1, &d);
        s->stress[j].by[SLOPE_VALUE] = now(c, layer_row(AT_STRESS, j)) + viscosity * step(c, j);
    }
    if (n >= 2) {
        tangent_apply(m, LAYER_STORED, wants_of(n), tangent, c->place, STRAIN_NORMAL, unit, NULL,
                      &d);
        put_slopes(s, OWN_PRESSURE, LAYER_SWELLING(&c->layer->options, 1, 0) / 3, &d);
        put_slopes(s, OWN_WARMING, LAYER_SWELLING(&c->layer->options, 0, 1) / 3, &d);
    }
    if (n % 2) {
        const lane around = lane_keep(lane_above(now(c, AT_AROUND), 0), lane_of(1));
        tangent_apply(m, LAYER_STORED, wants_of(n), tangent, c->place, 0, unit, &around, &d);
        put_slopes(s, OWN_FIELD + n - 1, 1, &d);
    }
}

/* The step of the skeleton, which takes alpha_s dT - beta_s dP as a volume strain. */
LANE_INLINE void deform(int n, const cell *c, bool predict, skeleton *s) {
    const gouge_model *m = &c->layer->model;
    const gouge_layer_options *o = &c->layer->options;
    const layer_attempt *a = c->attempt;
    const block_point at = layer_point(c->zone, c->first);
    const bdf_settings how = {
        .over_energy = lane_at(c->block->over_energy, c->place),
        .log_density = layer_log_density(c->layer, at.old, c->place),
        .neighbourhood = lane_max(now(c, AT_AROUND), lane_of(0)) + a->least_around,
        .seconds = a->seconds,
        .ratio = a->ratio,
        .viscosity = a->viscosity / c->layer->moduli.shear,
        .slack = (gouge_layer_is_timed(m, o) ? RETURN_SLACK : UNDAMPED_SLACK) * o->tolerance,
        .predict = predict,
        .tension = BDF_CONFINED};
    lane strain[GOUGE_COMPONENTS];
    _Alignas(sizeof(block_row)) block_row tangent[TANGENT_MOST_ROWS];
    strain[4] = strain[8] =
        n >= 2 ? LAYER_SWELLING(o, step(c, STEP_PRESSURE), step(c, STEP_WARMING)) * (1.0 / 3)
               : strain_nothing();
    CELL_EACH(i, LAYER_STRAINS)
        strain[layer_component(i)] = step(c, i) + (i == GAMMA11 ? strain[4] : strain_nothing());
    const bdf_outcome end = bdf_step(m, LAYER_STORED, wants_of(n), &at, &how, strain, tangent);
    const lane shift = bdf_shift_at(m, &at, a->ratio),
               lost[] = {end.friction, end.compaction, end.crushing};
    find_slopes(n, c, tangent, s);
    CELL_EACH(i, 3) {
        put_step(c, STEP_FRICTION + i, lost[i] + shift * kept(c, KEPT_STEP + STEP_FRICTION + i));
        s->dissipation.by[SLOPE_VALUE] += step(c, STEP_FRICTION + i);
        put_now(c, AT_COMPACTION + i, kept(c, AT_COMPACTION + i) + step(c, i));
    }
    put_now(c, AT_ENERGY, end.energy);
    put_now(c, AT_FLOW, end.rate);
    put_now(c, AT_SHEAR_RATE,
            (step(c, GAMMA21) - a->shift * kept(c, KEPT_STEP + GAMMA21)) * (1 / a->implicit));
    put_now(c, AT_RATE,
            now(c, AT_SHEAR_RATE) +
                (step(c, GAMMA12) - a->shift * kept(c, KEPT_STEP + GAMMA12)) * (1 / a->implicit));
    lane_put(c->block->cause, c->place, end.cause);
}

/* d xi/dt = (1 - xi) A (d_max/d_H) exp(-Q/(R T)). Adds its fluid and heat to the balances. */
LANE_INLINE void react(int n, cell *c, const linear *fineness) {
    const gouge_layer_reaction *r = &c->layer->options.reaction;
    const lane over_temperature = 1 / (c->layer->options.heat.temperature + now(c, AT_WARMING));
    const lane barrier = r->activation_energy / GAS_CONSTANT * over_temperature;
    const lane speed =
        c->attempt->implicit * r->rate * fineness->by[SLOPE_VALUE] * lane_exp(-barrier);
    const lane left = 1 - kept(c, AT_REACTED);
    const lane carried = lane_min(left, c->attempt->shift * kept(c, KEPT_STEP + STEP_REACTED));
    const lane damping = 1 / (1 + speed), fresh = (left - carried) * speed * damping;
    linear reacted = {{[OWN_WARMING] = fresh * damping * barrier * over_temperature}};
    add_slopes(n, &reacted, fresh * damping / fineness->by[SLOPE_VALUE], fineness);
    put_step(c, STEP_REACTED, carried + fresh);
    put_now(c, AT_REACTED, kept(c, AT_REACTED) + carried + fresh);
    add_slopes(n, &c->balance[OWN_PRESSURE], lane_of(-r->fluid), &reacted);
    add_slopes(n, &c->balance[OWN_WARMING], lane_of(r->heat), &reacted);
}

/* The fluid that the cell stores, and half its resistance, as if the skeleton were rigid. */
LANE_INLINE void hold_fluid(cell *c, lane pores, lane permeability) {
    const fluid_state f = fluid_at(&c->layer->options.fluid, now(c, AT_PRESSURE),
                                   now(c, AT_WARMING), kept(c, AT_DENSITY));
    const fluid_quantity mass = fluid_mass(&f, pores),
                         resistance = fluid_resistance(&f, permeability, c->zone->reach * c->length,
                                                       c->attempt->implicit);
    linear *balance = &c->balance[OWN_PRESSURE];
    put_now(c, AT_DENSITY, f.density);
    put_now(c, AT_MASS, mass.value - c->layer->first_porosity);
    put_now(c, AT_FLUID,
            kept(c, AT_FLUID) + step(c, STEP_INFLOW) +
                c->layer->options.reaction.fluid * step(c, STEP_REACTED));
    balance->by[OWN_PRESSURE] += mass.by_pressure;
    balance->by[OWN_WARMING] += mass.by_warming;
    balance->by[SLOPE_SOURCES + FROM_INFLOW] = lane_of(-1);
    balance->by[SLOPE_VALUE] = now(c, AT_MASS) - now(c, AT_FLUID);
    c->resistance.by[OWN_PRESSURE] = resistance.by_pressure;
    c->resistance.by[OWN_WARMING] = resistance.by_warming;
    c->resistance.by[SLOPE_VALUE] = resistance.value;
}

/* C dT = inflow + dissipation - h_r dxi */
LANE_INLINE void hold_heat(cell *c, lane dissipation) {
    const gouge_layer_options *o = &c->layer->options;
    linear *balance = &c->balance[OWN_WARMING];
    balance->by[OWN_WARMING] += o->heat.capacity;
    balance->by[SLOPE_SOURCES + FROM_INFLOW + FIELD_WARMING] = lane_of(-1);
    balance->by[SLOPE_VALUE] = o->heat.capacity * step(c, STEP_WARMING) -
                               step(c, STEP_INFLOW + FIELD_WARMING) - dissipation +
                               o->reaction.heat * step(c, STEP_REACTED);
}

LANE_INLINE void balance_pores(int n, cell *c, skeleton *s) {
    const gouge_layer *layer = c->layer;
    const gouge_fluid *fluid = &layer->options.fluid;
    c->balance[GAMMA11].by[OWN_PRESSURE] += 1;
    c->balance[GAMMA11].by[SLOPE_VALUE] += now(c, AT_PRESSURE);
    s->fineness.by[SLOPE_VALUE] = gouge_fineness(&layer->model, now(c, AT_BREAKAGE));
    if (layer->options.reaction.rate > 0)
        react(n, c, &s->fineness);
    if (c->zone->hot) {
        add_slopes(n, &c->balance[OWN_WARMING], lane_of(-1), &s->dissipation);
        hold_heat(c, s->dissipation.by[SLOPE_VALUE]);
    }
    if (!c->zone->wet)
        return;
    const lane porosity = 1 - now(c, AT_PHI), swollen = lane_exp(-now(c, AT_COMPACTION));
    hold_fluid(c, porosity * swollen, layer_permeability(layer, c->block->now, c->place));
    const lane by_porosity = now(c, AT_DENSITY) * swollen;
    add_slopes(n, &c->balance[OWN_PRESSURE], -by_porosity, &s->phi);
    c->balance[OWN_PRESSURE].by[GAMMA11] -= by_porosity * porosity;
    if (fluid->evolve_permeability)
        add_slopes(n, &c->resistance, -c->resistance.by[SLOPE_VALUE], &s->log_permeability);
}

/* r-bar = r + its inflow. */
LANE_INLINE void balance_around(int n, cell *c, const linear *rate) {
    linear *balance = &c->balance[OWN_FIELD + n - 1];
    add_slopes(n, balance, lane_of(-1), rate);
    balance->by[OWN_FIELD + n - 1] += 1;
    balance->by[SLOPE_SOURCES + FROM_INFLOW + n - 1] = lane_of(-1);
    balance->by[SLOPE_VALUE] =
        now(c, AT_AROUND) - now(c, AT_FLOW) - step(c, STEP_INFLOW + FIELD_AROUND);
}

LANE_INLINE void balance_gouge(int n, cell *c, bool predict, skeleton *s) {
    deform(n, c, predict, s);
    CELL_EACH(i, OWN_FIELD) {
        c->balance[i] = s->stress[i];
        c->balance[i].by[SLOPE_SOURCES + FROM_TAU11 + i] = lane_of(-1);
        c->balance[i].by[SLOPE_VALUE] -= c->attempt->stress[i];
    }
    if (n >= 2)
        balance_pores(n, c, s);
    if (n % 2)
        balance_around(n, c, &s->rate);
}

/* The rock beyond a wall does not shear, and is rigid unless it is to store as the layer does. */
LANE_INLINE void balance_rock(cell *c) {
    const gouge_fluid *fluid = &c->layer->options.fluid;
    if (c->zone->wet) {
        hold_fluid(c,
                   c->layer->first_porosity + fluid->rock_pores[0] * now(c, AT_PRESSURE) +
                       fluid->rock_pores[1] * now(c, AT_WARMING),
                   lane_of(fluid->rock_permeability));
        CELL_EACH(i, 2)
            c->balance[OWN_PRESSURE].by[OWN_PRESSURE + i] +=
                fluid->rock_pores[i] * now(c, AT_DENSITY);
    }
    if (c->zone->hot)
        hold_heat(c, lane_of(0));
}

#endif
