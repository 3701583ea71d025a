/* What a step has done to the points. */
#include "specimen/cells.h"

/* A fault is a cause and the number of a point in one double, so that a maximum picks one. */
#define FAULT_BASE 0x1p32

/* sqrt(2/3 e:e) of the symmetric deviator e of a strain in some rows. Sets its trace. */
LANE_INLINE double shear_of(strain_mask mask, const block_row *rows, int place, double *volume) {
    double strain[9], square = 0;
    STRAIN_UNROLL
    for (int i = 0; i < 9; i++)
        strain[i] = strain_has(mask, i) ? rows[block_place(mask, i)][place] : 0;
    for (int i = 0; i < 9; i++)
        square += 0.5 * strain[i] * (strain[i] + strain[strain_transposed(i)]);
    *volume = strain_trace(mask, strain, 0);
    return sqrt(lane_max((square - *volume * *volume / 3) * (2.0 / 3), 0));
}

LANE_INLINE void accept_point(int dimension, const specimen_cells *cells, const cell_block *b,
                              int q, int place) {
    const strain_mask mask = cell_stored(dimension);
    const cell_point p = cell_point_of(dimension, cells, b, q, place);
    double volume, plastic_volume;
    bdf_accept(&cells->settings->model, mask, &p.at, 0);
    p.totals[POINT_SHEAR_CHANGE][place] = shear_of(mask, p.at.step, place, &volume);
    p.totals[POINT_SHEAR][place] += p.totals[POINT_SHEAR_CHANGE][place];
    p.totals[POINT_LOG_DENSITY][place] += volume;
    p.totals[POINT_PLASTIC_SHEAR][place] +=
        shear_of(mask, p.at.flow + AT_ELASTIC - AT_BREAKAGE, place, &plastic_volume);
    p.totals[POINT_PLASTIC_VOLUME][place] += plastic_volume;
}

void gouge_cells_accept(specimen_cells *cells) {
    for (const cell_block *b = cells->blocks; b < cells->blocks + cells->block_count; b++)
        for (int n = 0; n < GOUGE_BLOCK * gouge_forms[b->kind].corners; n++)
            if (cells->dimension == 2)
                accept_point(2, cells, b, n / GOUGE_BLOCK, n % GOUGE_BLOCK);
            else
                accept_point(3, cells, b, n / GOUGE_BLOCK, n % GOUGE_BLOCK);
    cells->kept = !cells->kept;
}

/* Names the limit of the model that the last good state of a point lies at, if any. */
static gouge_cause name_failure(const specimen_cells *cells, const cell_point *p) {
    const double *start = cells->settings->start;
    const int place = p->at.place;
    const gouge_model *m = &cells->settings->model;
    const gouge_model local = gouge_model_weakened(
        m, 1 / (p->own[OWN_OVER_ENERGY][place] * m->given.critical_breakage_energy));
    double state[GOUGE_STATE_SIZE] = {[GOUGE_LOG_DENSITY] = p->totals[POINT_LOG_DENSITY][place]};
    gouge_block_unpack(&local, cell_stored(cells->dimension), &p->at, state);
    return gouge_cause_refine(&local, (gouge_cause)p->own[OWN_CAUSE][place], state,
                              fmax(gouge_largest_stress(start), gouge_largest_stress(state)));
}

LANE_INLINE void count_point(int dimension, const specimen_cells *cells, const cell_block *b, int q,
                             int place, double ratio, specimen_tally *t) {
    const gouge_model *m = &cells->settings->model;
    const cell_point p = cell_point_of(dimension, cells, b, q, place);
    const double *start = cells->settings->start, weight = p.own[OWN_WEIGHT][place],
                 breakage = p.at.now[AT_BREAKAGE][place];
    const bool flows = p.at.now[AT_RELAXATION][place] > 0;
    double most[SPECIMEN_MOSTS], unused;
    t->sum.breakage += weight * breakage;
    t->sum.breakage2 += weight * breakage * breakage;
    t->sum.pressure += weight * p.at.now[AT_P][place];
    t->sum.dissipation += weight * p.at.now[AT_DISSIPATION][place];
    t->sum.plastic += flows ? weight : 0;
    if (flows || p.at.old[AT_RELAXATION][place] > 0) {
        t->sum.flowing++;
        t->sum.error2 += pow(bdf_error(m, cell_stored(dimension), &p.at, ratio, &unused), 2);
    }
    lanes_fill(most, SPECIMEN_MOSTS, -INFINITY);
    bdf_watch(m, cell_stored(dimension), &p.at, most);
    most[MOST_MINUS_PERMEABILITY] = -gouge_permeability_ratio(
        m, p.at.now[AT_PHI][place], breakage, start[GOUGE_PHI], start[GOUGE_BREAKAGE]);
    most[MOST_SHEAR_CHANGE] = shear_of(cell_stored(dimension), p.at.step, place, &unused);
    const gouge_cause cause =
        p.own[OWN_CAUSE][place] != 0 ? name_failure(cells, &p) : gouge_most_too_loose(m, most);
    /* A named cause outranks a numerical one. */
    if (cause != GOUGE_CAUSE_NONE)
        most[MOST_FAULT] =
            FAULT_BASE * (GOUGE_CAUSE_NUMERICAL + 1 - cause) + (b->cells[place] << dimension) + q;
    for (int i = 0; i < SPECIMEN_MOSTS; i++)
        t->most[i] = lane_max(most[i], t->most[i]);
}

specimen_tally gouge_cells_tally(const specimen_cells *cells, double ratio) {
    specimen_tally t = {0};
    lanes_fill(t.most, SPECIMEN_MOSTS, -INFINITY);
    for (const cell_block *b = cells->blocks; b < cells->blocks + cells->block_count; b++)
        for (int n = 0; n < b->count * gouge_forms[b->kind].corners; n++)
            if (cells->dimension == 2)
                count_point(2, cells, b, n / b->count, n % b->count, ratio, &t);
            else
                count_point(3, cells, b, n / b->count, n % b->count, ratio, &t);
    return t;
}

gouge_cause gouge_tally_cause(const specimen_tally *t, int *point) {
    const double fault = t->most[MOST_FAULT];
    *point = fault > 0 ? (int)fmod(fault, FAULT_BASE) : -1;
    return fault > 0 ? (gouge_cause)(GOUGE_CAUSE_NUMERICAL + 1 - (int)(fault / FAULT_BASE))
                     : GOUGE_CAUSE_NONE;
}
