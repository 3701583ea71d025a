/* The storage of the cells, and sums over their points. */
#include "specimen/cells.h"

#include <stdlib.h>

/* A fault is a cause and the number of a point in one double, so that a maximum picks one. */
#define FAULT_BASE 0x1p32

static void start_point(const specimen_cells *cells, cell_point p, int place) {
    const double *start = cells->settings->start;
    gouge_description at;
    gouge_state_describe(&cells->settings->model, start, &at);
    p.kept[POINT_LOG_DENSITY][place] = start[GOUGE_LOG_DENSITY];
    p.kept[POINT_PHI][place] = start[GOUGE_PHI];
    p.kept[POINT_BREAKAGE][place] = start[GOUGE_BREAKAGE];
    p.kept[POINT_CHI][place] = start[GOUGE_CHI];
    p.kept[POINT_SIDE][place] = at.side;
    p.kept[POINT_Q2][place] = at.q * at.q;
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        if (!strain_has(cell_stored(cells->dimension), i))
            continue;
        p.kept[cell_tensor_row(cells->dimension, POINT_ELASTIC, i)][place] =
            start[GOUGE_ELASTIC + i];
        p.kept[cell_tensor_row(cells->dimension, POINT_STRESS, i)][place] = start[GOUGE_TAU + i];
    }
}

static void fill_place(const specimen_problem *problem, const specimen_cells *cells,
                       const specimen_strength *strength, const int *places, cell_block *b,
                       int place) {
    const gouge_form *form = &gouge_forms[b->kind];
    const int *nodes = problem->mesh.cells[b->cells[place]].nodes, *twins = problem->mesh.twins;
    int unknown = 0;
    for (int a = 0; a < form->nodes; a++)
        for (int i = 0; i < form->dimension; i++)
            b->unknowns[unknown++][place] = places[GOUGE_FREEDOMS * twins[nodes[a]] + i];
    for (int a = 0; a < form->corners; a++)
        for (int i = GOUGE_FREEDOMS - cell_rotations(form->dimension); i < GOUGE_FREEDOMS; i++)
            b->unknowns[unknown++][place] = places[GOUGE_FREEDOMS * twins[nodes[a]] + i];
    for (int q = 0; q < form->corners; q++) {
        const cell_point p = cell_point_of(cells, b, q);
        const gouge_mapping m = gouge_mesh_point(&problem->mesh, b->cells[place], q);
        p.own[OWN_WEIGHT][place] = place < b->count ? m.determinant : 0;
        p.own[OWN_OVER_ENERGY][place] =
            1 / (problem->settings.model.given.critical_breakage_energy *
                 gouge_strength_at(strength, m.x));
        for (int i = 0; i < 9; i++)
            p.own[OWN_INVERSE + i][place] = m.inverse[i / 3][i % 3];
        start_point(cells, p, place);
    }
}

static void group(const gouge_mesh *mesh, const int *own, int count, specimen_cells *cells) {
    cell_block *open[GOUGE_FORMS] = {NULL};
    for (int i = 0; i < count; i++) {
        const gouge_form_kind kind = mesh->cells[own[i]].kind;
        if (!open[kind] || open[kind]->count == CELL_BLOCK)
            open[kind] = &cells->blocks[cells->block_count++];
        open[kind]->kind = kind;
        cells->order[i] = CELL_BLOCK * (int)(open[kind] - cells->blocks) + open[kind]->count;
        for (int place = open[kind]->count++; place < CELL_BLOCK; place++)
            open[kind]->cells[place] = own[i];
    }
}

bool gouge_cells_make(const specimen_problem *problem, const int *own, int count, const int *places,
                      specimen_cells *cells) {
    *cells = (specimen_cells){
        .settings = &problem->settings,
        .dimension = problem->mesh.dimension,
        .blocks = calloc((size_t)count / CELL_BLOCK + GOUGE_FORMS, sizeof(cell_block)),
        .order = calloc((size_t)count + 1, sizeof(int))};
    if (!cells->blocks || !cells->order)
        return false;
    for (int kind = 0; kind < GOUGE_FORMS; kind++)
        for (int q = 0; q < gouge_forms[kind].corners; q++) {
            double z[3];
            gouge_form_toward(&gouge_forms[kind], q, gouge_forms[kind].reach, z);
            gouge_form_quadratic(&gouge_forms[kind], z, &cells->quadratic[kind][q]);
            gouge_form_linear(&gouge_forms[kind], z, &cells->linear[kind][q]);
        }
    specimen_strength strength;
    gouge_strength_make(&problem->settings.flaws, cells->dimension, &strength);
    group(&problem->mesh, own, count, cells);
    for (cell_block *b = cells->blocks; b < cells->blocks + cells->block_count; b++) {
        const gouge_form *form = &gouge_forms[b->kind];
        const size_t bytes =
            (size_t)form->corners * cell_point_rows(cells->dimension) * sizeof(cell_row);
        b->unknowns = calloc((size_t)cell_unknowns(form), sizeof *b->unknowns);
        b->rows = aligned_alloc(sizeof(cell_row), bytes);
        if (!b->unknowns || !b->rows)
            return false;
        memset(b->rows, 0, bytes);
        for (int place = 0; place < CELL_BLOCK; place++)
            fill_place(problem, cells, &strength, places, b, place);
    }
    return true;
}

void gouge_cells_free(specimen_cells *cells) {
    for (int i = 0; i < cells->block_count; i++) {
        free(cells->blocks[i].unknowns);
        free(cells->blocks[i].rows);
    }
    free(cells->blocks);
    free(cells->order);
}

void gouge_cells_move(const specimen_cells *cells, int row, bool put, double *points) {
    for (const cell_block *b = cells->blocks; b < cells->blocks + cells->block_count; b++)
        for (int q = 0; q < gouge_forms[b->kind].corners; q++)
            for (int place = 0; place < (put ? CELL_BLOCK : b->count); place++) {
                double *own = &cell_point_of(cells, b, q).kept[row][place],
                       *other = &points[((size_t)b->cells[place] << cells->dimension) + q];
                *(put ? own : other) = *(put ? other : own);
            }
}

static double trace_of(int dimension, cell_row *state, int tensor, int place) {
    double sum = 0;
    for (int i = 0; i < 9; i += 4)
        sum += state[cell_tensor_row(dimension, tensor, i)][place];
    return sum;
}

/* Names the limit of the model that the last good state of a point lies at, if any. */
static gouge_cause name_failure(const specimen_cells *cells, cell_point p, int place) {
    const double *start = cells->settings->start;
    double state[GOUGE_STATE_SIZE] = {[GOUGE_LOG_DENSITY] = p.kept[POINT_LOG_DENSITY][place],
                                      [GOUGE_PHI] = p.kept[POINT_PHI][place],
                                      [GOUGE_BREAKAGE] = p.kept[POINT_BREAKAGE][place],
                                      [GOUGE_CHI] = p.kept[POINT_CHI][place],
                                      [GOUGE_MASS_DENSITY] = start[GOUGE_MASS_DENSITY]};
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        if (strain_has(cell_stored(cells->dimension), i))
            state[i] = p.kept[cell_tensor_row(cells->dimension, POINT_ELASTIC, i)][place];
    gouge_model local = cells->settings->model;
    local.given.critical_breakage_energy = 1 / p.own[OWN_OVER_ENERGY][place];
    gouge_state_refresh(&local, state);
    return gouge_cause_refine(&local, (gouge_cause)p.now[POINT_CAUSE][place], state,
                              fmax(gouge_largest_stress(start), gouge_largest_stress(state)));
}

static gouge_cause cause_at(const specimen_cells *cells, cell_point p, int place) {
    if (p.now[POINT_CAUSE][place] != 0)
        return name_failure(cells, p, place);
    return p.now[POINT_RELAXATION][place] > 0
               ? gouge_cause_too_loose(&cells->settings->model, p.now[POINT_CHI][place],
                                       p.now[POINT_BREAKAGE_CHANGE][place] > 0)
               : GOUGE_CAUSE_NONE;
}

static void raise_to(double *most, double value) {
    *most = value > *most ? value : *most;
}

static void count_point(const specimen_cells *cells, cell_point p, int place, specimen_tally *t) {
    const gouge_model *m = &cells->settings->model;
    const double *start = cells->settings->start;
    const double weight = p.own[OWN_WEIGHT][place], breakage = p.now[POINT_BREAKAGE][place],
                 relaxation = p.now[POINT_RELAXATION][place];
    t->sum.breakage += weight * breakage;
    t->sum.breakage2 += weight * breakage * breakage;
    t->sum.pressure += weight * trace_of(cells->dimension, p.now, POINT_STRESS, place) / 3;
    t->sum.plastic += relaxation > 0 ? weight : 0;
    if (relaxation > 0 || p.kept[POINT_RELAXATION][place] > 0) {
        t->sum.flowing++;
        t->sum.miss2 += p.now[POINT_MISS][place] * p.now[POINT_MISS][place];
    }
    raise_to(&t->most.breakage, breakage);
    raise_to(&t->most.minus_permeability,
             -gouge_permeability_ratio(m, p.now[POINT_PHI][place], breakage, start[GOUGE_PHI],
                                       start[GOUGE_BREAKAGE]));
    raise_to(&t->most.yield, p.now[POINT_YIELD][place]);
    raise_to(&t->most.minus_dissipation, -p.now[POINT_DISSIPATION][place]);
    raise_to(&t->most.minus_chi, -p.now[POINT_CHI][place]);
    raise_to(&t->most.chi, p.now[POINT_CHI][place]);
    raise_to(&t->most.relaxation, relaxation);
    raise_to(&t->most.shear_change, p.now[POINT_SHEAR_CHANGE][place]);
    raise_to(&t->most.plastic_shear, p.now[POINT_PLASTIC_SHEAR][place]);
    raise_to(&t->most.zero_pressure,
             relaxation > 0 &&
                 kernel_at_zero_pressure(m, trace_of(cells->dimension, p.now, POINT_ELASTIC, place),
                                         p.now[POINT_SIDE][place]));
}

specimen_tally gouge_cells_tally(const specimen_cells *cells) {
    specimen_tally t = {.most = {.minus_permeability = -INFINITY,
                                 .minus_dissipation = -INFINITY,
                                 .minus_chi = -INFINITY,
                                 .chi = -INFINITY}};
    for (const cell_block *b = cells->blocks; b < cells->blocks + cells->block_count; b++)
        for (int q = 0; q < gouge_forms[b->kind].corners; q++)
            for (int place = 0; place < b->count; place++) {
                const cell_point p = cell_point_of(cells, b, q);
                const gouge_cause cause = cause_at(cells, p, place);
                count_point(cells, p, place, &t);
                /* A named cause outranks a numerical one. */
                if (cause != GOUGE_CAUSE_NONE)
                    raise_to(&t.most.fault, FAULT_BASE * (GOUGE_CAUSE_NUMERICAL + 1 - cause) +
                                                (b->cells[place] << cells->dimension) + q);
            }
    return t;
}

gouge_cause gouge_tally_cause(const specimen_tally *t, int *point) {
    *point = t->most.fault > 0 ? (int)fmod(t->most.fault, FAULT_BASE) : -1;
    return t->most.fault > 0
               ? (gouge_cause)(GOUGE_CAUSE_NUMERICAL + 1 - (int)(t->most.fault / FAULT_BASE))
               : GOUGE_CAUSE_NONE;
}
