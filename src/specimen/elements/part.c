#include "specimen/elements/part.h"

#include "specimen/linear/fronts.h"

#include <stdlib.h>

bool gouge_cutter_make(const specimen_problem *whole, int ranks, part_cutter *c) {
    const size_t cells = (size_t)whole->mesh.cell_count, nodes = (size_t)whole->mesh.node_count;
    *c = (part_cutter){whole, calloc(cells, sizeof(int)), calloc(cells + nodes, sizeof(int)),
                       calloc(nodes, sizeof(part_home))};
    for (size_t node = 0; c->homes && node < nodes; node++)
        c->homes[node].rank = -1;
    return c->ranks && c->numbers && c->homes && gouge_cells_divide(&whole->mesh, ranks, c->ranks);
}

void gouge_cutter_free(part_cutter *c) {
    free(c->ranks);
    free(c->numbers);
    free(c->homes);
}

bool gouge_part_make_room(specimen_part *part) {
    specimen_problem *p = &part->problem;
    gouge_mesh *m = &p->mesh;
    const size_t cells = (size_t)m->cell_count + 1, nodes = (size_t)m->node_count + 1;
    m->cells = calloc(cells, sizeof *m->cells);
    m->x = calloc(nodes, sizeof *m->x);
    m->twins = calloc(nodes, sizeof *m->twins);
    m->surface = calloc((size_t)m->surface_count + 1, sizeof *m->surface);
    p->terms = calloc((size_t)p->term_count + 1, sizeof *p->terms);
    part->cells = calloc(cells, sizeof *part->cells);
    part->nodes = calloc(nodes, sizeof *part->nodes);
    part->homes = calloc(nodes, sizeof *part->homes);
    return gouge_problem_clear(p) && m->cells && m->x && m->twins && m->surface && p->terms &&
           part->cells && part->nodes && part->homes;
}

void gouge_part_free(specimen_part *part) {
    gouge_problem_free(&part->problem);
    free(part->cells);
    free(part->nodes);
    free(part->homes);
    *part = (specimen_part){.cells = NULL};
}

/* A part has the twins of its nodes too. */
static void number(const part_cutter *c, int rank, gouge_mesh *part) {
    const gouge_mesh *mesh = &c->whole->mesh;
    int *nodes = c->numbers + mesh->cell_count;
    memset(nodes, 0, mesh->node_count * sizeof *nodes);
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        c->numbers[cell] = c->ranks[cell] == rank ? part->cell_count++ : -1;
        for (int a = 0; c->ranks[cell] == rank && a < gouge_mesh_form(mesh, cell)->nodes; a++)
            nodes[mesh->cells[cell].nodes[a]] = nodes[mesh->twins[mesh->cells[cell].nodes[a]]] = 1;
    }
    for (int node = 0; node < mesh->node_count; node++) {
        part->vertex_count += nodes[node] && node < mesh->vertex_count;
        nodes[node] = nodes[node] ? part->node_count++ : -1;
        if (nodes[node] >= 0 && c->homes[node].rank < 0)
            c->homes[node] = (part_home){rank, nodes[node]};
    }
    for (int i = 0; i < mesh->surface_count; i++)
        part->surface_count += c->ranks[mesh->surface[i].cell] == rank;
}

static void copy_mesh(const part_cutter *c, specimen_part *part) {
    const gouge_mesh *mesh = &c->whole->mesh, *own = &part->problem.mesh;
    const int *nodes = c->numbers + mesh->cell_count;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int at = c->numbers[cell];
        if (at < 0)
            continue;
        part->cells[at] = cell;
        own->cells[at] = mesh->cells[cell];
        for (int a = 0; a < gouge_mesh_form(mesh, cell)->nodes; a++)
            own->cells[at].nodes[a] = nodes[mesh->cells[cell].nodes[a]];
    }
    for (int node = 0; node < mesh->node_count; node++) {
        const int at = nodes[node];
        if (at < 0)
            continue;
        part->nodes[at] = node;
        part->homes[at] = c->homes[node];
        own->twins[at] = nodes[mesh->twins[node]];
        memcpy(own->x[at], mesh->x[node], sizeof *own->x);
    }
    for (int i = 0, count = 0; i < mesh->surface_count; i++)
        if (c->numbers[mesh->surface[i].cell] >= 0)
            own->surface[count++] =
                (gouge_side){c->numbers[mesh->surface[i].cell], mesh->surface[i].side};
}

/* A term goes to the rank that its node belongs to. `terms` may be NULL. Returns their number. */
static int copy_terms(const part_cutter *c, int rank, const specimen_problem *own,
                      specimen_term *terms) {
    const specimen_problem *p = c->whole;
    int count = 0;
    for (int i = 0; i < p->term_count; i++) {
        specimen_term term = p->terms[i];
        const bool moves = (size_t)term.freedom < gouge_problem_motions(p);
        const part_home home =
            c->homes[moves ? term.freedom / GOUGE_FREEDOMS : term.freedom % p->mesh.node_count];
        term.freedom = moves ? GOUGE_FREEDOMS * home.node + term.freedom % GOUGE_FREEDOMS
                             : term.freedom / p->mesh.node_count * own->mesh.node_count + home.node;
        if (home.rank == rank && terms)
            terms[count] = term;
        count += home.rank == rank;
    }
    return count;
}

bool gouge_cutter_cut(const part_cutter *c, int rank, specimen_part *part) {
    const specimen_problem *p = c->whole;
    specimen_problem *own = &part->problem;
    *part = (specimen_part){{p->settings, .mesh = {p->mesh.dimension, .radial = p->mesh.radial}},
                            .whole_vertices = p->mesh.vertex_count,
                            p->mesh.node_count};
    memcpy(own->mesh.low, p->mesh.low, sizeof p->mesh.low);
    memcpy(own->mesh.high, p->mesh.high, sizeof p->mesh.high);
    number(c, rank, &own->mesh);
    own->term_count = copy_terms(c, rank, own, NULL);
    if (!gouge_part_make_room(part))
        return false;
    copy_mesh(c, part);
    copy_terms(c, rank, own, own->terms);
    const size_t count = gouge_problem_freedoms(own), all = gouge_problem_freedoms(p);
    for (size_t i = 0; i < count; i++) {
        const size_t from = gouge_part_freedom(part, i);
        own->held[i] = p->held[from];
        for (size_t array = 0; array < gouge_problem_arrays(p); array++)
            own->surface[array * count + i] = p->surface[array * all + from];
    }
    return true;
}
