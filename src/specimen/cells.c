/* The storage of the cells. */
#include "specimen/cells.h"

#include <stdlib.h>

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
        const cell_point p = cell_point_of(cells->dimension, cells, b, q, place);
        const gouge_mapping m = gouge_mesh_point(&problem->mesh, b->cells[place], q);
        p.own[OWN_WEIGHT][place] = place < b->count ? m.determinant : 0;
        p.own[OWN_OVER_ENERGY][place] =
            1 / (problem->settings.model.given.critical_breakage_energy *
                 gouge_strength_at(strength, m.x));
        for (int i = 0; i < 9; i++)
            p.own[OWN_INVERSE + i][place] = m.inverse[i / 3][i % 3];
        p.totals[POINT_LOG_DENSITY][place] = problem->settings.start[GOUGE_LOG_DENSITY];
        gouge_block_pack(&problem->settings.model, cell_stored(cells->dimension),
                         problem->settings.start, &p.at);
    }
}

static void group(const gouge_mesh *mesh, const int *own, int count, specimen_cells *cells) {
    cell_block *open[GOUGE_FORMS] = {NULL};
    for (int i = 0; i < count; i++) {
        const gouge_form_kind kind = mesh->cells[own[i]].kind;
        if (!open[kind] || open[kind]->count == GOUGE_BLOCK)
            open[kind] = &cells->blocks[cells->block_count++];
        open[kind]->kind = kind;
        cells->order[i] = GOUGE_BLOCK * (int)(open[kind] - cells->blocks) + open[kind]->count;
        for (int place = open[kind]->count++; place < GOUGE_BLOCK; place++)
            open[kind]->cells[place] = own[i];
    }
}

bool gouge_cells_make(const specimen_problem *problem, const int *own, int count, const int *places,
                      specimen_cells *cells) {
    const int dimension = problem->mesh.dimension;
    *cells = (specimen_cells){
        .settings = &problem->settings,
        .dimension = dimension,
        .point_rows = cell_kept_rows(&problem->settings.model, dimension) +
                      cell_state_rows(dimension) + OWN_GRADIENT + 2 * cell_strains(dimension),
        .blocks = calloc((size_t)count / GOUGE_BLOCK + GOUGE_FORMS, sizeof(cell_block)),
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
        const size_t bytes = (size_t)form->corners * cells->point_rows * sizeof(block_row);
        b->unknowns = calloc((size_t)cell_unknowns(form), sizeof *b->unknowns);
        b->rows = aligned_alloc(sizeof(block_row), bytes);
        if (!b->unknowns || !b->rows)
            return false;
        memset(b->rows, 0, bytes);
        for (int place = 0; place < GOUGE_BLOCK; place++)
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
    const int state = cell_state_rows(cells->dimension);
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
