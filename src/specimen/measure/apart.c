/* Whether a body has come apart: its closed cells no longer join the platen to its other supports,
 * or are no longer most of it in one piece. A cell is closed while any of its points is. */
#include "specimen/system.h"

#define ONE_PIECE 0.9 /* the share of the closed volume that the greatest piece must hold */
#define LEAST_CLOSED 0.5

typedef struct {
    double volume, driven, held; /* the last two count nodes */
} piece;

typedef struct {
    int *parents;   /* of the nodes, within this rank */
    double *labels; /* the least number in the whole mesh of a node that each is joined to */
    piece *pieces;  /* at each root */
    double closed;  /* volume */
} survey;

/* Cells are joined by the middles of their edges, so a corner alone joins none. e->local_in has the
 * platen's motion. */
static void join(const specimen_engine *e, int cell, survey *s) {
    const gouge_mesh *mesh = &e->problem->mesh;
    const gouge_form *form = gouge_mesh_form(mesh, cell);
    const int *nodes = mesh->cells[cell].nodes,
              root = gouge_mesh_root(s->parents, mesh->twins[nodes[form->corners]]);
    piece *own = &s->pieces[root];
    for (int q = 0; q < form->corners; q++) {
        own->volume += gouge_cells_weight(&e->cells, cell, q);
        s->closed += gouge_cells_weight(&e->cells, cell, q);
    }
    for (int a = form->corners; a < form->nodes; a++) {
        const int place = specimen_place(e, mesh->twins[nodes[a]]) + e->problem->settings.axis,
                  other = gouge_mesh_root(s->parents, mesh->twins[nodes[a]]);
        const piece more = other == root ? (piece){0} : s->pieces[other];
        own->volume += more.volume;
        own->driven += more.driven + (e->local_in[place] != 0);
        own->held += more.held + (e->rows[place] < 0 && e->local_in[place] == 0);
        s->parents[other] = root;
    }
}

/* Labels pass from rank to rank until no piece learns of a lower one. */
static PetscErrorCode label(const specimen_engine *e, const survey *s) {
    const int count = e->problem->mesh.node_count;
    for (double changes = 1; changes > 0;) {
        changes = 0;
        for (int node = 0; node < 2 * count; node++) {
            double *own = &s->labels[node % count],
                   *root = &s->labels[gouge_mesh_root(s->parents, node % count)];
            changes += *own != *root;
            *own = *root = fmin(*own, *root);
        }
        PetscCall(gouge_ranks_join(e, MPI_MIN, s->labels, count));
        gouge_ranks_combine(MPI_SUM, &changes, 1);
    }
    return 0;
}

/* A piece that holds most of the volume has the majority's label, by the vote of Boyer and Moore.
 */
static double vote(const double *labels, const piece *pieces, int count, double *lead) {
    double winner = -1;
    *lead = 0;
    for (int i = 0; i < count; i++) {
        *lead += labels[i] == winner ? pieces[i].volume : -pieces[i].volume;
        winner = *lead < 0 ? labels[i] : winner;
        *lead = fabs(*lead);
    }
    return winner;
}

static PetscErrorCode find_greatest(const specimen_engine *e, const survey *s, piece *greatest) {
    const int count = e->problem->mesh.node_count, ranks = gouge_engine_ranks();
    double *winners, lead;
    piece *leads;
    for (int node = 0; node < count; node++)
        if (s->parents[node] != node)
            s->pieces[node] = (piece){0};
    PetscCall(PetscCalloc2(ranks, &winners, ranks, &leads));
    winners[e->rank] = vote(s->labels, s->pieces, count, &leads[e->rank].volume);
    gouge_ranks_combine(MPI_SUM, winners, ranks);
    gouge_ranks_combine(MPI_SUM, (double *)leads, 3 * ranks);
    const double winner = vote(winners, leads, ranks, &lead);
    for (int node = 0; node < count; node++)
        if (s->labels[node] == winner) {
            greatest->volume += s->pieces[node].volume;
            greatest->driven += s->pieces[node].driven;
            greatest->held += s->pieces[node].held;
        }
    gouge_ranks_combine(MPI_SUM, (double *)greatest, 3);
    return PetscFree2(winners, leads);
}

/* e->points has the gaps. */
static int widest_point(const specimen_engine *e) {
    const int stride = gouge_mesh_stride(&e->problem->mesh),
              count = (int)gouge_problem_points(e->problem);
    double widest = 0, first = INFINITY;
    for (int i = 0; i < count; i++)
        widest = fmax(widest, e->points[i]);
    gouge_ranks_combine(MPI_MAX, &widest, 1);
    for (int i = 0; i < count; i++) {
        const int number = e->part.cells[i / stride] * stride + i % stride;
        first = e->points[i] == widest ? fmin(first, number) : first;
    }
    gouge_ranks_combine(MPI_MIN, &first, 1);
    return (int)first;
}

PetscErrorCode gouge_parting_find(const specimen_engine *e, int *point) {
    const specimen_settings *settings = &e->problem->settings;
    const gouge_mesh *mesh = &e->problem->mesh;
    survey s = {.closed = 0};
    piece greatest = {0};
    PetscCall(PetscArrayzero(e->points, gouge_problem_points(e->problem)));
    gouge_cells_move(&e->cells, POINT_GAP, false, e->points);
    PetscCall(gouge_layout_spread(e, e->shift[LOAD_PLATEN]));
    PetscCall(PetscCalloc3(mesh->node_count, &s.parents, mesh->node_count, &s.labels,
                           mesh->node_count, &s.pieces));
    for (int node = 0; node < mesh->node_count; node++) {
        s.parents[node] = node;
        s.labels[node] = e->part.nodes[node];
    }
    for (int c = 0; c < mesh->cell_count; c++) {
        int open = 0;
        for (int q = 0; q < gouge_mesh_form(mesh, c)->corners; q++)
            open += e->points[(size_t)c * gouge_mesh_stride(mesh) + q] > 0;
        if (open < gouge_mesh_form(mesh, c)->corners)
            join(e, c, &s);
    }
    PetscCall(label(e, &s));
    PetscCall(find_greatest(e, &s, &greatest));
    gouge_ranks_combine(MPI_SUM, &s.closed, 1);
    const bool apart = s.closed < LEAST_CLOSED * settings->volume ||
                       greatest.volume < ONE_PIECE * s.closed ||
                       (!isnan(settings->area) && !(greatest.driven > 0 && greatest.held > 0));
    *point = apart ? widest_point(e) : -1;
    return PetscFree3(s.parents, s.labels, s.pieces);
}
