/* What a step has done to the points. */
#include "base/deviator.h"
#include "specimen/elements/cells.h"

/* A fault is a cause and the number of a point in one double, so that a maximum picks one. */
#define FAULT_BASE 0x1p32
#define UNPRESSED 0.01 /* of the initial stress */

/* sqrt(2/3 e:e) of the symmetric deviator e of a strain in some rows. Sets its trace. */
LANE_INLINE double shear_of(strain_mask mask, const block_row *rows, int place, double *volume) {
    double strain[9], square = 0;
    STRAIN_UNROLL
    for (int i = 0; i < 9; i++)
        strain[i] = strain_has(mask, i) ? rows[strain_place(mask, i)][place] : 0;
    for (int i = 0; i < 9; i++)
        square += 0.5 * strain[i] * (strain[i] + strain[strain_transposed(i)]);
    *volume = strain_trace(mask, strain, 0);
    return sqrt(lane_max((square - *volume * *volume / 3) * (2.0 / 3), 0));
}

static void accept_scalars(const cell_point *p, int place) {
    p->kept[KEPT_PRESSURE_CHANGE][place] =
        p->scalar[KEPT_PRESSURE][place] - p->kept[KEPT_PRESSURE][place];
    p->kept[KEPT_MASS_CHANGE][place] = p->scalar[KEPT_MASS][place] - p->kept[KEPT_MASS][place];
    for (int row = 0; row < KEPT_STATE; row++)
        p->kept[row][place] = p->scalar[row][place];
}

LANE_INLINE void accept_point(cell_space space, const specimen_cells *cells, const cell_block *b,
                              int q, int place) {
    const strain_mask mask = cell_stored(space);
    const cell_point p = cell_point_of(space, cells, b, q, place);
    double volume, plastic_volume;
    bdf_accept(&b->rock->model, mask, &p.at);
    p.totals[POINT_SHEAR_CHANGE][place] = shear_of(mask, p.at.step, place, &volume);
    p.totals[POINT_SHEAR][place] += p.totals[POINT_SHEAR_CHANGE][place];
    p.totals[POINT_LOG_DENSITY][place] += volume;
    p.totals[POINT_GAP][place] = p.own[OWN_GAP][place];
    if (p.at.now[AT_RELAXATION][place] > 0) {
        p.totals[POINT_PLASTIC_SHEAR][place] +=
            shear_of(mask, p.at.flow + AT_ELASTIC - AT_BREAKAGE, place, &plastic_volume);
        p.totals[POINT_PLASTIC_VOLUME][place] += plastic_volume;
    }
    if (cells->scalars)
        accept_scalars(&p, place);
}

void gouge_cells_accept(specimen_cells *cells) {
    for (const cell_block *b = cells->blocks; b < cells->blocks + cells->block_count; b++)
        for (int n = 0; n < GOUGE_BLOCK * gouge_forms[b->kind].corners; n++)
            CELL_FOR_SPACE(cells->space, accept_point, cells, b, n / GOUGE_BLOCK, n % GOUGE_BLOCK);
    cells->kept = !cells->kept;
}

/* Names the limit of the model that the last good state of a point lies at, if any. Zero pressure
 * is none in a rock that opens. */
static gouge_cause name_failure(const specimen_cells *cells, const specimen_rock *rock,
                                const cell_point *p) {
    const int place = p->at.place;
    const gouge_model *m = &rock->model;
    const gouge_model local = gouge_model_weakened(
        m, 1 / (p->own[OWN_OVER_ENERGY][place] * m->given.critical_breakage_energy));
    double state[GOUGE_STATE_SIZE] = {[GOUGE_LOG_DENSITY] = p->totals[POINT_LOG_DENSITY][place]};
    gouge_block_unpack(&local, cell_stored(cells->space), &p->at, PART_OLD, state);
    const gouge_cause cause =
        gouge_cause_refine(&local, (gouge_cause)p->own[OWN_CAUSE][place], state,
                           fmax(gouge_largest_stress(rock->start), gouge_largest_stress(state)));
    return cause == GOUGE_CAUSE_TENSION && rock->opens ? GOUGE_CAUSE_NUMERICAL : cause;
}

/* The least principal stress is only found if it could set a record. Gershgorin's circles bound it.
 */
LANE_INLINE void count_stress(cell_space space, const specimen_cells *cells,
                              const specimen_rock *rock, const cell_point *p, specimen_tally *t) {
    const int place = p->at.place;
    const double added = cells->scalars ? p->scalar[KEPT_MICROSTRESS][place] : 0;
    double stress[9], bound = INFINITY;
    STRAIN_UNROLL
    for (int i = 0; i < 9; i++)
        stress[i] =
            strain_has(cell_stored(space), i)
                ? p->at.now[cell_stress_row(space, i) - POINT_STATE][place] + (i % 4 ? 0 : added)
                : 0;
    t->sum.lateral += p->own[OWN_WEIGHT][place] *
                      (space == SPACE_PLANE ? stress[4] : 0.5 * (stress[4] + stress[8]));
    STRAIN_UNROLL
    for (int i = 0; i < 3; i++)
        bound = lane_min(
            bound, stress[4 * i] -
                       0.5 * (fabs(stress[3 * i + (i + 1) % 3] + stress[(i + 1) % 3 * 3 + i]) +
                              fabs(stress[3 * i + (i + 2) % 3] + stress[(i + 2) % 3 * 3 + i])));
    if (!(-bound > t->most[MOST_TENSION] ||
          -bound - rock->tensile_strength > t->most[MOST_OVER_STRENGTH]))
        return;
    const double tension = -gouge_least_principal(stress);
    t->most[MOST_TENSION] = lane_max(tension, t->most[MOST_TENSION]);
    t->most[MOST_OVER_STRENGTH] =
        lane_max(tension - rock->tensile_strength, t->most[MOST_OVER_STRENGTH]);
}

static void count_fluid(const specimen_cells *cells, const cell_block *b, int q, int place,
                        double ratio, specimen_tally *t) {
    const cell_point p = cell_point_of(cells->space, cells, b, q, place);
    const double weight = p.own[OWN_WEIGHT][place], pressure = p.scalar[KEPT_PRESSURE][place];
    for (int a = 0; a < gouge_forms[b->kind].corners; a++)
        t->sum.pore_pressure += weight * cells->linear[b->kind][q].value[a] *
                                p.scalar[(a - q) * cells->point_rows + KEPT_PRESSURE][place];
    t->sum.fluid += weight * p.scalar[KEPT_MASS][place];
    t->sum.points++;
    t->sum.pore_error2 += pow(
        pressure - p.kept[KEPT_PRESSURE][place] - ratio * p.kept[KEPT_PRESSURE_CHANGE][place], 2);
    t->most[MOST_PORE_PRESSURE] = lane_max(pressure, t->most[MOST_PORE_PRESSURE]);
    t->most[MOST_MINUS_PORE_PRESSURE] = lane_max(-pressure, t->most[MOST_MINUS_PORE_PRESSURE]);
}

LANE_INLINE void count_pores(const specimen_rock *rock, const cell_point *p, double compression,
                             specimen_tally *t) {
    const int place = p->at.place;
    const double weight = p->own[OWN_WEIGHT][place], phi = p->at.now[AT_PHI][place],
                 bulk = weight * exp(rock->start[GOUGE_LOG_DENSITY] -
                                     p->totals[POINT_LOG_DENSITY][place] - compression),
                 permeability = specimen_permeability(rock, phi, p->at.now[AT_BREAKAGE][place]);
    t->sum.bulk += bulk;
    t->sum.pores += isnan(rock->porosity) ? NAN : bulk * (1 - phi);
    t->sum.permeability += weight * permeability;
    t->sum.resistance += weight / permeability;
    t->sum.opened += p->own[OWN_GAP][place] > 0 ? weight : 0;
    t->most[MOST_MINUS_PERMEABILITY] = lane_max(-permeability, t->most[MOST_MINUS_PERMEABILITY]);
}

LANE_INLINE void count_point(cell_space space, const specimen_cells *cells, const cell_block *b,
                             int q, int place, double ratio, specimen_tally *t) {
    const gouge_model *m = &b->rock->model;
    const cell_point p = cell_point_of(space, cells, b, q, place);
    const double weight = p.own[OWN_WEIGHT][place], breakage = p.at.now[AT_BREAKAGE][place];
    const bool flows = p.at.now[AT_RELAXATION][place] > 0;
    double most[MOST_TENSION], compression, unused;
    lanes_fill(most, MOST_TENSION, -INFINITY);
    most[MOST_SHEAR_CHANGE] = shear_of(cell_stored(space), p.at.step, place, &compression);
    t->sum.breakage += weight * breakage;
    t->sum.breakage2 += weight * breakage * breakage;
    t->sum.pressure += weight * p.at.now[AT_P][place];
    t->sum.dissipation += weight * p.at.now[AT_DISSIPATION][place];
    t->sum.plastic += flows ? weight : 0;
    if (flows || p.at.old[AT_RELAXATION][place] > 0) {
        t->sum.flowing++;
        t->sum.error2 += pow(bdf_error(m, cell_stored(space), &p.at, ratio, &unused), 2);
    }
    count_stress(space, cells, b->rock, &p, t);
    count_pores(b->rock, &p, compression, t);
    if (cells->settings->has[SCALAR_PRESSURE])
        count_fluid(cells, b, q, place, ratio, t);
    most[MOST_BREAKAGE] = most[MOST_YIELD] = 0;
    if (!b->rock->elastic)
        bdf_watch(m, cell_stored(space), &p.at, most);
    most[MOST_UNPRESSED] =
        flows && !b->rock->opens && p.at.now[AT_P][place] < UNPRESSED * b->rock->start[GOUGE_TAU];
    most[MOST_FULL_BREAKAGE] = breakage >= m->most_breakage;
    const gouge_cause cause = p.own[OWN_CAUSE][place] != 0 ? name_failure(cells, b->rock, &p)
                                                           : gouge_most_too_loose(m, most);
    /* A named cause outranks a numerical one. */
    if (cause != GOUGE_CAUSE_NONE)
        most[MOST_FAULT] = FAULT_BASE * (GOUGE_CAUSE_NUMERICAL + 1 - cause) +
                           (b->cells[place] << cell_dimension(space)) + q;
    for (int i = 0; i < MOST_TENSION; i++)
        t->most[i] = lane_max(most[i], t->most[i]);
}

specimen_tally gouge_cells_tally(const specimen_cells *cells, double ratio) {
    specimen_tally t = {0};
    lanes_fill(t.most, SPECIMEN_MOSTS, -INFINITY);
    for (const cell_block *b = cells->blocks; b < cells->blocks + cells->block_count; b++)
        for (int q = 0; q < gouge_forms[b->kind].corners; q++)
            for (int place = 0; place < b->count; place++)
                CELL_FOR_SPACE(cells->space, count_point, cells, b, q, place, ratio, &t);
    return t;
}

void gouge_tally_renumber(specimen_tally *t, int dimension, const int *cells) {
    int point;
    gouge_tally_cause(t, &point);
    if (point >= 0)
        t->most[MOST_FAULT] +=
            (cells[point >> dimension] - (point >> dimension)) * (1 << dimension);
}

gouge_cause gouge_tally_cause(const specimen_tally *t, int *point) {
    const double fault = t->most[MOST_FAULT];
    *point = fault > 0 ? (int)fmod(fault, FAULT_BASE) : -1;
    return fault > 0 ? (gouge_cause)(GOUGE_CAUSE_NUMERICAL + 1 - (int)(fault / FAULT_BASE))
                     : GOUGE_CAUSE_NONE;
}
