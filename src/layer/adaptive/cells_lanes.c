/* The equations of a cell, in vector lanes, and its share of the linear system. */
#include "layer/adaptive/cells.h"

#define GAS_CONSTANT 8.314462618 /* J/(mol K) */
/* The kernel's error is the square of its tolerance, which may be this share of the step's. */
#define KERNEL_SLACK 0.2

/* The skeleton's response is known in the four strains, and in its swelling. */
enum { BY_SWELLING = LAYER_STRAINS, SKELETON_INPUTS };
/* A quantity and its derivatives in a cell's own unknowns, and then in the sources. */
enum { SLOPE_SOURCES = WET_OWN, SLOPE_VALUE = SLOPE_SOURCES + FROM_ONE, SLOPES };
typedef struct {
    lane by[SLOPES];
} linear;

typedef struct {
    linear stress[LAYER_STRAINS], phi, breakage, dissipation;
} skeleton;

typedef struct {
    const gouge_wet *wet;
    const wet_attempt *attempt;
    const wet_zone *zone;
    wet_block *block;
    int first, place;
    lane length, over_length;
    linear balance[WET_OWN]; /* of the two stresses, the fluid and the heat; zero at the solution */
    linear resistance;       /* to the fluid */
} cell;

typedef struct {
    lane most[LAYER_MOSTS], unstable;
} tally_lanes;

LANE_INLINE lane kept(const cell *c, int row) {
    return lane_at(c->block->kept[row], c->place);
}
LANE_INLINE lane step(const cell *c, int row) {
    return lane_at(c->block->step[row], c->place);
}
LANE_INLINE lane now(const cell *c, int row) {
    return lane_at(c->block->now[row], c->place);
}
LANE_INLINE void put_step(const cell *c, int row, lane x) {
    lane_put(c->block->step[row], c->place, x);
}
LANE_INLINE void put_now(const cell *c, int row, lane x) {
    lane_put(c->block->now[row], c->place, x);
}

/* Adds a multiple of the derivatives of a quantity of the skeleton. */
LANE_INLINE void add_slopes(linear *sum, lane times, const linear *term) {
    STRAIN_UNROLL
    for (int i = 0; i <= SLOPE_SOURCES + FROM_KAPPA31; i++)
        sum->by[i] += times * term->by[i];
}

LANE_INLINE void move(const cell *c, bool predict, tally_lanes *tally) {
    const wet_block *b = c->block;
    if (predict) {
        for (int i = 0; i < WET_UNKNOWNS; i++)
            put_step(c, i, c->attempt->ratio * kept(c, KEPT_STEP + i));
    } else {
        lane lower[WET_EDGE], upper[WET_EDGE];
        for (int i = 0; i < WET_EDGE; i++) {
            lower[i] = lane_at(b->correction[TERM_LOWER + i], c->place);
            upper[i] = lane_at(b->correction[TERM_UPPER + i], c->place);
            put_step(c, STEP_LOWER + i, step(c, STEP_LOWER + i) + lower[i]);
            put_step(c, STEP_UPPER + i, step(c, STEP_UPPER + i) + upper[i]);
        }
        const lane source[WET_SOURCES] = {0.5 * (lower[EDGE_ROTATION] + upper[EDGE_ROTATION]),
                                          (upper[EDGE_ROTATION] - lower[EDGE_ROTATION]) *
                                              c->over_length,
                                          (lower[EDGE_FLUID] - upper[EDGE_FLUID]) * c->over_length,
                                          (lower[EDGE_HEAT] - upper[EDGE_HEAT]) * c->over_length,
                                          lane_of(c->attempt->stress_correction[0]),
                                          lane_of(c->attempt->stress_correction[1]),
                                          lane_of(1)};
        lane change[WET_OWN];
        STRAIN_UNROLL
        for (int i = 0; i < WET_OWN; i++) {
            const int row = i < OWN_PRESSURE ? i : STEP_PRESSURE + i - OWN_PRESSURE;
            change[i] = lane_of(0);
            for (int j = 0; j < WET_SOURCES; j++)
                change[i] += lane_at(b->response[i][j], c->place) * source[j];
            put_step(c, row, step(c, row) + change[i]);
        }
        tally->most[MOST_CORRECTION] =
            lane_max(tally->most[MOST_CORRECTION],
                     lane_abs(change[OWN_GAMMA11]) + lane_abs(change[OWN_GAMMA21]));
    }
    const lane lower = step(c, STEP_LOWER + EDGE_ROTATION),
               upper = step(c, STEP_UPPER + EDGE_ROTATION);
    put_step(c, GAMMA12, 0.5 * (lower + upper));
    put_step(c, KAPPA31, (upper - lower) * c->over_length);
    put_now(c, AT_PRESSURE, kept(c, AT_PRESSURE) + step(c, STEP_PRESSURE));
    put_now(c, AT_WARMING, kept(c, AT_WARMING) + step(c, STEP_WARMING));
    for (int i = EDGE_FLUID; i <= EDGE_HEAT; i++) {
        const int row = STEP_INFLOW + i - EDGE_FLUID;
        put_step(c, row,
                 c->attempt->shift * kept(c, KEPT_STEP + row) +
                     (step(c, STEP_LOWER + i) - step(c, STEP_UPPER + i)) * c->over_length);
    }
}

LANE_INLINE linear from_skeleton(const gouge_wet_options *o, lane value, const lane *slope,
                                 lane by_swelling) {
    return (linear){{[OWN_GAMMA11] = slope[GAMMA11],
                     [OWN_GAMMA21] = slope[GAMMA21],
                     [OWN_PRESSURE] = WET_SWELLING(o, 1, 0) * by_swelling,
                     [OWN_WARMING] = WET_SWELLING(o, 0, 1) * by_swelling,
                     [SLOPE_SOURCES + FROM_GAMMA12] = slope[GAMMA12],
                     [SLOPE_SOURCES + FROM_KAPPA31] = slope[KAPPA31],
                     [SLOPE_VALUE] = value}};
}

/* The stress update of the skeleton, which takes alpha_s dT - beta_s dP as a volume strain. */
LANE_INLINE void deform(bool peaks, const cell *c, bool predict, skeleton *out) {
    const gouge_model *m = &c->wet->model;
    const gouge_wet_options *o = &c->wet->options;
    const wet_attempt *a = c->attempt;
    const block_point at = wet_point(c->zone, c->first);
    const bdf_settings how = {{lane_at(c->block->over_energy, c->place), lane_of(a->seconds), true,
                               GOUGE_RETURN, .viscosity = a->viscosity / m->given.shear_modulus,
                               KERNEL_SLACK * o->layer.tolerance},
                              a->ratio,
                              predict,
                              wet_log_density(c->wet, at.old, c->place) + kept(c, AT_COMPACTION),
                              WET_SWELLING(o, step(c, STEP_PRESSURE), step(c, STEP_WARMING))};
    step_solution solution;
    bdf_solve(peaks, m, STRAIN_LAYER, &at, how, &solution);

    const kernel_solution *k = &solution.kernel;
    const kernel_state *s = &k->state;
    layer_response r;
    lane phi[SKELETON_INPUTS], breakage[SKELETON_INPUTS], losses[SKELETON_INPUTS];
    kernel_state d;
    STRAIN_UNROLL
    for (int j = 0; j < SKELETON_INPUTS; j++) {
        kernel_trial dt = kernel_by_volume(m, &k->trial);
        if (j == BY_SWELLING)
            kernel_derive(m, k, &dt, &d);
        else
            dt = layer_linearise(m, &at, &solution, a->viscosity, j, &d, &r);
        phi[j] = d.phi;
        breakage[j] = d.breakage;
        losses[j] = kernel_losses_derive(&k->trial, s, &dt, &d);
    }
    const lane shift = bdf_shift_at(m, &at, a->ratio);
    const kernel_losses lost = kernel_losses_of(&k->trial, s);
    put_step(c, STEP_FRICTION, lost.friction + shift * kept(c, KEPT_STEP + STEP_FRICTION));
    put_step(c, STEP_COMPACTING, lost.compaction + shift * kept(c, KEPT_STEP + STEP_COMPACTING));
    put_step(c, STEP_CRUSHING, lost.breakage + shift * kept(c, KEPT_STEP + STEP_CRUSHING));
    STRAIN_UNROLL
    for (int i = 0; i < LAYER_STRAINS; i++)
        out->stress[i] = from_skeleton(o, r.stress[i], r.tangent[i],
                                       strain_stress(&solution.strain, &d, layer_component(i)));
    out->phi = from_skeleton(o, s->phi, phi, phi[BY_SWELLING]);
    out->breakage = from_skeleton(o, s->breakage, breakage, breakage[BY_SWELLING]);
    out->dissipation =
        from_skeleton(o, step(c, STEP_FRICTION) + step(c, STEP_COMPACTING) + step(c, STEP_CRUSHING),
                      losses, losses[BY_SWELLING]);
    put_now(c, AT_ENERGY, s->energy);
    layer_add_strain(&at);
    put_now(c, AT_SHEAR_RATE,
            (step(c, GAMMA21) - a->shift * kept(c, KEPT_STEP + GAMMA21)) * (1 / a->implicit));
    put_now(c, AT_RATE,
            now(c, AT_SHEAR_RATE) +
                (step(c, GAMMA12) - a->shift * kept(c, KEPT_STEP + GAMMA12)) * (1 / a->implicit));
    lane_put(c->block->cause, c->place, k->cause);
}

/* d xi/dt = (1 - xi) A (d_max/d_H) exp(-Q/(R T)). Adds its fluid and heat to the balances. */
LANE_INLINE void react(cell *c, const linear *breakage, lane fineness, lane by_breakage) {
    const gouge_wet_reaction *r = &c->wet->options.reaction;
    const lane over_temperature = 1 / (c->wet->options.heat.temperature + now(c, AT_WARMING));
    const lane barrier = r->activation_energy / GAS_CONSTANT * over_temperature;
    const lane speed = c->attempt->implicit * r->rate * fineness * lane_exp(-barrier);
    const lane left = 1 - kept(c, AT_REACTED);
    const lane carried = lane_min(left, c->attempt->shift * kept(c, KEPT_STEP + STEP_REACTED));
    const lane damping = 1 / (1 + speed), fresh = (left - carried) * speed * damping;
    linear reacted = {{[OWN_WARMING] = fresh * damping * barrier * over_temperature}};
    add_slopes(&reacted, fresh * damping * by_breakage, breakage);
    put_step(c, STEP_REACTED, carried + fresh);
    put_now(c, AT_REACTED, kept(c, AT_REACTED) + carried + fresh);
    add_slopes(&c->balance[OWN_PRESSURE], lane_of(-r->fluid), &reacted);
    add_slopes(&c->balance[OWN_WARMING], lane_of(r->heat), &reacted);
}

/* The fluid that the cell stores, and half its resistance, as if the skeleton were rigid. */
LANE_INLINE void hold_fluid(cell *c, lane pores, lane permeability) {
    const fluid_state f = fluid_at(&c->wet->options.fluid, now(c, AT_PRESSURE), now(c, AT_WARMING),
                                   kept(c, AT_DENSITY));
    const fluid_quantity mass = fluid_mass(&f, pores),
                         resistance = fluid_resistance(&f, permeability, c->zone->reach * c->length,
                                                       c->attempt->implicit);
    linear *balance = &c->balance[OWN_PRESSURE];
    put_now(c, AT_DENSITY, f.density);
    put_now(c, AT_MASS, mass.value - c->wet->first_porosity);
    put_now(c, AT_FLUID,
            kept(c, AT_FLUID) + step(c, STEP_INFLOW) +
                c->wet->options.reaction.fluid * step(c, STEP_REACTED));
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
    const gouge_wet_options *o = &c->wet->options;
    linear *balance = &c->balance[OWN_WARMING];
    balance->by[OWN_WARMING] += o->heat.capacity;
    balance->by[SLOPE_SOURCES + FROM_HEAT_INFLOW] = lane_of(-1);
    balance->by[SLOPE_VALUE] = o->heat.capacity * step(c, STEP_WARMING) -
                               step(c, STEP_HEAT_INFLOW) - dissipation +
                               o->reaction.heat * step(c, STEP_REACTED);
}

/* An unknown that the cell does not have stays zero. */
LANE_INLINE void leave_out(cell *c, int own) {
    c->balance[own] = (linear){{lane_of(0)}};
    c->balance[own].by[own] = lane_of(1);
}

LANE_INLINE void balance_gouge(cell *c, const skeleton *s) {
    const gouge_wet *wet = c->wet;
    const gouge_model *m = &wet->model;
    const gouge_fluid *fluid = &wet->options.fluid;
    for (int i = 0; i < 2; i++) {
        c->balance[i] = s->stress[i];
        c->balance[i].by[SLOPE_SOURCES + FROM_TAU11 + i] = lane_of(-1);
        c->balance[i].by[SLOPE_VALUE] -= c->attempt->stress[i];
    }
    c->balance[OWN_GAMMA11].by[OWN_PRESSURE] += 1;
    c->balance[OWN_GAMMA11].by[SLOPE_VALUE] += now(c, AT_PRESSURE);
    const lane fineness = gouge_fineness(m, s->breakage.by[SLOPE_VALUE]),
               over_fineness = 1 / fineness;
    const lane by_breakage = gouge_fineness_slope(m, over_fineness);
    const lane porosity = 1 - s->phi.by[SLOPE_VALUE];
    const lane ratio = gouge_permeability_of(m, porosity * (1 / wet->first_porosity),
                                             wet->first_fineness * over_fineness);
    put_now(c, AT_PERMEABILITY, ratio);
    if (wet->options.reaction.rate > 0)
        react(c, &s->breakage, fineness, by_breakage);
    if (c->zone->hot) {
        add_slopes(&c->balance[OWN_WARMING], lane_of(-1), &s->dissipation);
        hold_heat(c, s->dissipation.by[SLOPE_VALUE]);
    }
    if (!c->zone->wet)
        return;
    const lane swollen = lane_exp(-now(c, AT_COMPACTION));
    lane permeability = lane_of(fluid->permeability);
    if (fluid->evolve_permeability)
        permeability *= ratio;
    hold_fluid(c, porosity * swollen, permeability);
    const lane by_porosity = now(c, AT_DENSITY) * swollen,
               resistance = c->resistance.by[SLOPE_VALUE];
    add_slopes(&c->balance[OWN_PRESSURE], -by_porosity, &s->phi);
    c->balance[OWN_PRESSURE].by[OWN_GAMMA11] -= by_porosity * porosity;
    if (fluid->evolve_permeability) {
        add_slopes(&c->resistance, resistance * gouge_permeability_power(m) / porosity, &s->phi);
        add_slopes(&c->resistance, 2 * resistance * by_breakage, &s->breakage);
    }
}

/* Solves the four balances for the cell's own unknowns. Returns the determinant of the two
 * stresses, with the fluid and the heat held in. */
LANE_INLINE lane eliminate(cell *c, lane own[WET_OWN][WET_SOURCES], tally_lanes *tally) {
    linear *e = c->balance;
    if (!c->zone->wet)
        leave_out(c, OWN_PRESSURE);
    if (!c->zone->hot)
        leave_out(c, OWN_WARMING);
    const lane stress = lane_abs(e[0].by[SLOPE_VALUE]) + lane_abs(e[1].by[SLOPE_VALUE]);
    STRAIN_UNROLL
    for (int pivot = OWN_WARMING; pivot >= OWN_PRESSURE; pivot--) {
        const lane scale = 1 / e[pivot].by[pivot];
        STRAIN_UNROLL
        for (int j = 0; j < SLOPES; j++)
            e[pivot].by[j] *= scale;
        if (pivot == OWN_WARMING)
            tally->most[MOST_HEAT_RESIDUAL] =
                lane_max(tally->most[MOST_HEAT_RESIDUAL], lane_abs(e[pivot].by[SLOPE_VALUE]));
        else
            tally->most[MOST_RESIDUAL] =
                lane_max(tally->most[MOST_RESIDUAL], stress + lane_abs(e[pivot].by[SLOPE_VALUE]));
        STRAIN_UNROLL
        for (int i = 0; i < pivot; i++) {
            const lane times = e[i].by[pivot];
            STRAIN_UNROLL
            for (int j = 0; j < SLOPES; j++)
                e[i].by[j] -= times * e[pivot].by[j];
        }
    }
    const lane determinant = e[0].by[0] * e[1].by[1] - e[0].by[1] * e[1].by[0],
               scale = 1 / determinant;
    STRAIN_UNROLL
    for (int j = 0; j < WET_SOURCES; j++) {
        const int source = SLOPE_SOURCES + j;
        own[0][j] = (e[0].by[1] * e[1].by[source] - e[1].by[1] * e[0].by[source]) * scale;
        own[1][j] = (e[1].by[0] * e[0].by[source] - e[0].by[0] * e[1].by[source]) * scale;
        STRAIN_UNROLL
        for (int i = OWN_PRESSURE; i < WET_OWN; i++) {
            own[i][j] = -e[i].by[source];
            for (int k = 0; k < i; k++)
                own[i][j] -= e[i].by[k] * own[k][j];
        }
        for (int i = 0; i < WET_OWN; i++)
            lane_put(c->block->response[i][j], c->place, own[i][j]);
    }
    return determinant;
}

/* A quantity over the sources alone. */
LANE_INLINE void reduce(const linear *quantity, lane own[WET_OWN][WET_SOURCES], lane *reduced) {
    STRAIN_UNROLL
    for (int j = 0; j < WET_SOURCES; j++) {
        reduced[j] = quantity->by[SLOPE_SOURCES + j];
        for (int i = 0; i < WET_OWN; i++)
            reduced[j] += quantity->by[i] * own[i][j];
    }
}

/* Stores a row over the unknowns of the edges. `diagonal` is added to the term of that number. */
LANE_INLINE void put_row(const cell *c, int row, const lane *by, lane diagonal) {
    const lane turn = 0.5 * by[FROM_GAMMA12], bend = by[FROM_KAPPA31] * c->over_length,
               fluid = by[FROM_INFLOW] * c->over_length,
               heat = by[FROM_HEAT_INFLOW] * c->over_length;
    lane terms[WET_TERMS] = {turn - bend, fluid,          heat,           turn + bend, -fluid,
                             -heat,       by[FROM_TAU11], by[FROM_TAU21], by[FROM_ONE]};
    terms[row] += diagonal;
    STRAIN_UNROLL
    for (int j = 0; j < WET_TERMS; j++)
        lane_put(c->block->equation[row][j], c->place, terms[j]);
}

/* Darcy's and Fourier's laws on an edge: flow x the two resistances + the rise across it = 0. */
LANE_INLINE void put_flows(const cell *c, lane own[WET_OWN][WET_SOURCES]) {
    lane resistance[WET_SOURCES];
    reduce(&c->resistance, own, resistance);
    const lane thermal =
        c->length *
        (c->zone->hot ? c->zone->reach / (c->attempt->implicit * c->wet->options.heat.conductivity)
                      : 0);
    lane_put(c->block->resistance[EDGE_FLUID], c->place, resistance[FROM_ONE]);
    lane_put(c->block->resistance[EDGE_HEAT], c->place, thermal);
    STRAIN_UNROLL
    for (int edge = TERM_LOWER; edge <= TERM_UPPER; edge += WET_EDGE) {
        const double sign = edge == TERM_LOWER ? 1 : -1;
        lane fluid[WET_SOURCES], heat[WET_SOURCES];
        STRAIN_UNROLL
        for (int j = 0; j < WET_SOURCES; j++) {
            fluid[j] = step(c, STEP_LOWER + edge + EDGE_FLUID) * resistance[j] +
                       sign * own[OWN_PRESSURE][j];
            heat[j] = sign * own[OWN_WARMING][j];
        }
        fluid[FROM_ONE] += sign * now(c, AT_PRESSURE);
        heat[FROM_ONE] +=
            sign * now(c, AT_WARMING) + step(c, STEP_LOWER + edge + EDGE_HEAT) * thermal;
        put_row(c, edge + EDGE_FLUID, fluid, c->resistance.by[SLOPE_VALUE]);
        put_row(c, edge + EDGE_HEAT, heat, thermal);
    }
}

/* The balance of moments on each edge, h (tau12 - tau21)/2 -+ mu31, and the height and the slip. */
LANE_INLINE void put_mechanics(const cell *c, const skeleton *s, lane own[WET_OWN][WET_SOURCES]) {
    lane skew[WET_SOURCES], couple[WET_SOURCES], rows[4][WET_SOURCES];
    reduce(&s->stress[GAMMA12], own, skew);
    reduce(&s->stress[KAPPA31], own, couple);
    skew[FROM_TAU21] -= 1;
    skew[FROM_ONE] -= c->attempt->stress[1];
    STRAIN_UNROLL
    for (int j = 0; j < WET_SOURCES; j++) {
        rows[0][j] = 0.5 * c->length * skew[j] - couple[j];
        rows[1][j] = 0.5 * c->length * skew[j] + couple[j];
        rows[2][j] = c->length * own[OWN_GAMMA11][j];
        rows[3][j] = c->length * own[OWN_GAMMA21][j];
    }
    rows[2][FROM_ONE] += c->length * step(c, GAMMA11);
    rows[3][FROM_GAMMA12] += c->length;
    rows[3][FROM_ONE] += c->length * (step(c, GAMMA21) + step(c, GAMMA12));
    put_row(c, TERM_LOWER + EDGE_ROTATION, rows[0], strain_nothing());
    put_row(c, TERM_UPPER + EDGE_ROTATION, rows[1], strain_nothing());
    put_row(c, TERM_TAU11, rows[2], strain_nothing());
    put_row(c, TERM_TAU21, rows[3], strain_nothing());
}

LANE_INLINE cell cell_at(const gouge_wet *wet, const wet_attempt *attempt, const wet_zone *zone,
                         int first) {
    wet_block *block = wet_block_of(zone, first);
    const lane length = lane_at(block->kept[KEPT_LENGTH], first % GOUGE_BLOCK);
    return (cell){.wet = wet,
                  .attempt = attempt,
                  .zone = zone,
                  .block = block,
                  .first = first,
                  .place = first % GOUGE_BLOCK,
                  .length = length,
                  .over_length = 1 / length};
}

static void pass_gouge(const gouge_wet *wet, const wet_attempt *attempt, bool predict, int first,
                       tally_lanes *tally) {
    static const double places[GOUGE_BLOCK] = {0, 1, 2, 3, 4, 5, 6, 7};
    cell c = cell_at(wet, attempt, &wet->zones[ZONE_LAYER], first);
    skeleton s;
    lane own[WET_OWN][WET_SOURCES];
    move(&c, predict, tally);
    STEP_FOR_MODEL(&wet->model, deform, &c, predict, &s);
    balance_gouge(&c, &s);
    const lane determinant = eliminate(&c, own, tally);
    put_flows(&c, own);
    put_mechanics(&c, &s, own);
    tally->most[MOST_STEP] =
        lane_max(tally->most[MOST_STEP], lane_abs(step(&c, GAMMA11)) + lane_abs(step(&c, GAMMA21)));
    tally->most[MOST_CAUSE] = lane_max(tally->most[MOST_CAUSE], lane_at(c.block->cause, c.place));
    tally->unstable +=
        lane_keep(lane_below(determinant, 0) & lane_below(lane_load(places), c.zone->count - first),
                  lane_of(1));
}

/* The rock beyond a wall does not shear, and is rigid unless it is to store as the layer does. */
static void pass_rock(const gouge_wet *wet, const wet_attempt *attempt, bool predict,
                      const wet_zone *zone, int first, tally_lanes *tally) {
    cell c = cell_at(wet, attempt, zone, first);
    lane own[WET_OWN][WET_SOURCES];
    move(&c, predict, tally);
    leave_out(&c, OWN_GAMMA11);
    leave_out(&c, OWN_GAMMA21);
    if (zone->wet) {
        const double *growth = wet->options.fluid.rock_pores;
        hold_fluid(&c,
                   wet->first_porosity + growth[0] * now(&c, AT_PRESSURE) +
                       growth[1] * now(&c, AT_WARMING),
                   lane_of(wet->options.fluid.rock_permeability));
        for (int i = 0; i < 2; i++)
            c.balance[OWN_PRESSURE].by[OWN_PRESSURE + i] += growth[i] * now(&c, AT_DENSITY);
    }
    if (zone->hot)
        hold_heat(&c, lane_of(0));
    eliminate(&c, own, tally);
    put_flows(&c, own);
}

/* The rise across the edge on a drained wall ends at the pressure of the drain. */
static void press_drains(const gouge_wet *wet, double pressure) {
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    const gouge_wall *walls = wet->options.fluid_walls;
    const int top = zone->count - 1;
    if (walls[GOUGE_TOP] == GOUGE_WALL_OPEN)
        wet_block_of(zone, top)->equation[TERM_UPPER + EDGE_FLUID][TERM_ONE][top % GOUGE_BLOCK] +=
            pressure;
    if (walls[GOUGE_BOTTOM] == GOUGE_WALL_OPEN && wet->options.whole)
        wet_block_of(zone, 0)->equation[TERM_LOWER + EDGE_FLUID][TERM_ONE][0] -= pressure;
}

layer_tally LANE_NAME(gouge_wet_pass)(const gouge_wet *wet, const wet_attempt *attempt,
                                      bool predict) {
    tally_lanes sum = {0};
    for (int z = 0; z < WET_ZONES; z++)
        for (int first = 0; first < wet->zones[z].count; first += GOUGE_LANES)
            if (z == ZONE_LAYER)
                pass_gouge(wet, attempt, predict, first, &sum);
            else
                pass_rock(wet, attempt, predict, &wet->zones[z], first, &sum);
    press_drains(wet, attempt->drain_pressure);
    layer_tally tally = {.unstable = lane_sum(sum.unstable)};
    lanes_raise(tally.most, sum.most, LAYER_MOSTS);
    return tally;
}
