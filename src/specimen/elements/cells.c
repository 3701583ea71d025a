/* The storage of the cells. */
#include "specimen/elements/cells.h"

#include <stdlib.h>

static void list_unknowns(const specimen_problem *problem, const int *places, cell_block *b,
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
    for (int scalar = 0; scalar < SCALARS; scalar++)
        for (int a = 0; a < form->corners && problem->settings.has[scalar]; a++)
            b->unknowns[unknown++][place] =
                places[gouge_problem_scalar(problem, scalar, twins[nodes[a]])];
}

static void add_laplacian(const specimen_cells *cells, const cell_block *b, int place, int q,
                          const gouge_mapping *m) {
    const int corners = gouge_forms[b->kind].corners;
    double gradients[GOUGE_MOST_CORNERS][3] = {{0}};
    gouge_form_gradients(&cells->linear[b->kind][q], corners, m, gradients);
    for (int i = 0; i < corners * corners; i++)
        cell_point_of(cells->space, cells, b, i / corners, place)
            .scalar[SCALAR_LAPLACIAN + i % corners][place] +=
            m->determinant * gouge_dot(gradients[i / corners], gradients[i % corners]);
}

static void fill_place(const specimen_problem *problem, const specimen_cells *cells,
                       const specimen_strength *strength, cell_block *b, int place) {
    const int radial = problem->mesh.radial;
    for (int q = 0; q < gouge_forms[b->kind].corners; q++) {
        const cell_point p = cell_point_of(cells->space, cells, b, q, place);
        const gouge_mapping m = gouge_mesh_point(&problem->mesh, b->cells[place], q);
        p.own[OWN_WEIGHT][place] = place < b->count ? m.determinant : 0;
        p.own[OWN_OVER_ENERGY][place] =
            1 / (b->rock->model.given.critical_breakage_energy * gouge_strength_at(strength, m.x));
        for (int i = 0; i < 9; i++)
            p.own[OWN_INVERSE + i][place] = m.inverse[i / 3][i % 3];
        if (radial)
            p.own[OWN_OVER_RADIUS + radial - 1][place] = 1 / m.x[radial - 1];
        if (cells->scalars && place < b->count)
            add_laplacian(cells, b, place, q, &m);
        p.totals[POINT_LOG_DENSITY][place] = b->rock->start[GOUGE_LOG_DENSITY];
        gouge_block_pack(&b->rock->model, cell_stored(cells->space), b->rock->start, &p.at);
    }
}

static void group(const specimen_problem *problem, const int *own, int count,
                  specimen_cells *cells) {
    cell_block *last[SPECIMEN_MOST_ROCKS][GOUGE_FORMS] = {{NULL}};
    for (int i = 0; i < count; i++) {
        const gouge_cell *cell = &problem->mesh.cells[own[i]];
        cell_block *b = last[cell->rock][cell->kind];
        if (!b || b->count == GOUGE_BLOCK)
            b = last[cell->rock][cell->kind] = &cells->blocks[cells->block_count++];
        b->kind = cell->kind;
        b->rock = gouge_problem_rock(problem, own[i]);
        cells->seats[own[i]] = cells->order[i] = GOUGE_BLOCK * (int)(b - cells->blocks) + b->count;
        for (int place = b->count++; place < GOUGE_BLOCK; place++)
            b->cells[place] = own[i];
    }
}

bool gouge_cells_make(const specimen_problem *problem, const int *own, int count, const int *places,
                      specimen_cells *cells) {
    const cell_space space = cell_space_of(&problem->mesh);
    const int scalars = specimen_scalar_place(&problem->settings, SCALARS),
              kept = cell_scalar_row(problem) + (scalars ? KEPT_ROWS : 0);
    *cells = (specimen_cells){
        .settings = &problem->settings,
        .space = space,
        .dimension = problem->mesh.dimension,
        .scalars = scalars,
        .scalar_row = cell_scalar_row(problem),
        .kept_rows = kept,
        .point_rows = kept + cell_state_rows(space) + cell_strains(space) +
                      cell_own_rows(space, scalars) +
                      (scalars ? SCALAR_LAPLACIAN + gouge_mesh_stride(&problem->mesh) : 0),
        .blocks = calloc((size_t)count / GOUGE_BLOCK + (size_t)GOUGE_FORMS * SPECIMEN_MOST_ROCKS,
                         sizeof(cell_block)),
        .order = calloc((size_t)count + 1, sizeof(int)),
        .seats = calloc((size_t)problem->mesh.cell_count + 1, sizeof(int))};
    if (!cells->blocks || !cells->order || !cells->seats)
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
    group(problem, own, count, cells);
    for (cell_block *b = cells->blocks; b < cells->blocks + cells->block_count; b++) {
        const gouge_form *form = &gouge_forms[b->kind];
        const size_t bytes = (size_t)form->corners * cells->point_rows * sizeof(block_row);
        b->unknown_count = cell_motions(form) + scalars * form->corners;
        b->unknowns = calloc((size_t)b->unknown_count, sizeof *b->unknowns);
        b->rows = aligned_alloc(sizeof(block_row), bytes);
        if (!b->unknowns || !b->rows)
            return false;
        memset(b->rows, 0, bytes);
        for (int place = 0; place < GOUGE_BLOCK; place++) {
            list_unknowns(problem, places, b, place);
            fill_place(problem, cells, &strength, b, place);
        }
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
    free(cells->seats);
}

void gouge_cells_move(const specimen_cells *cells, int row, bool put, double *points) {
    const int state = cell_state_rows(cells->space);
    row += row < POINT_STATE ? 0 : (row < POINT_STATE + state ? cells->kept : 1) * state;
    for (const cell_block *b = cells->blocks; b < cells->blocks + cells->block_count; b++)
        for (int q = 0; q < gouge_forms[b->kind].corners; q++) {
            double *own = b->rows[(size_t)q * cells->point_rows + row];
            for (int place = 0; put && place < GOUGE_BLOCK; place++)
                own[place] = points[((size_t)b->cells[place] << cells->dimension) + q];
            for (int place = 0; !put && place < b->count; place++)
                points[((size_t)b->cells[place] << cells->dimension) + q] = own[place];
        }
}
