/* From the unknowns of a cell to the strains of its points, and from stresses back to forces. */
#include "specimen/elements/scalars.h"

/* The return stops this much sooner, as a share of the tolerance on a step. */
#define RETURN_SLACK 0.01

/* Displacements, or rotations, with the components `first` to `last` - 1. */
typedef struct {
    const gouge_basis *basis;
    int nodes, first, last;
} field;

LANE_INLINE field displacements(int dimension, const specimen_cells *cells, const cell_block *b,
                                int q) {
    return (field){&cells->quadratic[b->kind][q], gouge_forms[b->kind].nodes, 0, dimension};
}
LANE_INLINE field rotations(int dimension, const specimen_cells *cells, const cell_block *b,
                            int q) {
    return (field){&cells->linear[b->kind][q], gouge_forms[b->kind].corners,
                   3 - cell_rotations(dimension), 3};
}

/* gradient[3i + j] = d values_i / dx_j */
LANE_INLINE void find_gradient(int dimension, field f, const cell_point *p, const lane *values,
                               lane *gradient) {
    lane own[9] = {0};
    for (int a = 0; a < f.nodes; a++, values += f.last - f.first) {
        STRAIN_UNROLL
        for (int n = 3 * f.first; n < 3 * f.last; n++)
            if (n % 3 < dimension)
                own[n] += f.basis->slope[a][n % 3] * values[n / 3 - f.first];
    }
    STRAIN_UNROLL
    for (int n = 0; n < 9; n++) {
        gradient[n] = lane_of(0);
        STRAIN_UNROLL
        for (int k = 0; k < dimension; k++)
            if (n / 3 >= f.first && n / 3 < f.last && n % 3 < dimension)
                gradient[n] += own[n / 3 * 3 + k] * cell_own(p, OWN_INVERSE + 3 * k + n % 3);
    }
}

/* The transpose of that, with the point's weight. */
LANE_INLINE void add_divergence(int dimension, field f, const cell_point *p, const lane *flux,
                                lane *forces) {
    lane own[9] = {0};
    STRAIN_UNROLL
    for (int n = 3 * f.first; n < 3 * f.last; n++) {
        STRAIN_UNROLL
        for (int j = 0; j < dimension; j++)
            if (n % 3 < dimension)
                own[n] += flux[n / 3 * 3 + j] * cell_own(p, OWN_INVERSE + n % 3 * 3 + j);
        own[n] *= cell_own(p, OWN_WEIGHT);
    }
    for (int a = 0; a < f.nodes; a++, forces += f.last - f.first) {
        STRAIN_UNROLL
        for (int i = f.first; i < f.last; i++) {
            lane sum = forces[i - f.first];
            STRAIN_UNROLL
            for (int k = 0; k < dimension; k++)
                sum += f.basis->slope[a][k] * own[3 * i + k];
            forces[i - f.first] = sum;
        }
    }
}

/* The component ij for which e_ijk = 1. */
LANE_INLINE int turned_by(int k) {
    return (k + 1) % 3 * 3 + (k + 2) % 3;
}

/* The terms in 1/r of a body of revolution, and their transpose. */
LANE_INLINE void find_hoop(field u, field w, const cell_point *p, const lane *unknowns,
                           lane *strain) {
    const lane turn = scalars_between(w.basis, w.nodes, unknowns + 2 * u.nodes);
    for (int i = 0; i < 2; i++) {
        lane moved = lane_of(0);
        for (int a = 0; a < u.nodes; a++)
            moved += u.basis->value[a] * unknowns[2 * a + i];
        strain[8] += cell_own(p, OWN_OVER_RADIUS + i) * moved;
        strain[9 + 3 * i + 2] = -cell_own(p, OWN_OVER_RADIUS + i) * turn;
    }
}

LANE_INLINE void add_hoop(field u, field w, const cell_point *p, const lane *stress, lane *forces) {
    for (int i = 0; i < 2; i++) {
        const lane weight = cell_own(p, OWN_WEIGHT) * cell_own(p, OWN_OVER_RADIUS + i);
        for (int a = 0; a < u.nodes; a++)
            forces[2 * a + i] += u.basis->value[a] * (weight * stress[8]);
        for (int a = 0; a < w.nodes; a++)
            forces[2 * u.nodes + a] -= w.basis->value[a] * (weight * stress[9 + 3 * i + 2]);
    }
}

LANE_INLINE void find_strain(int dimension, field u, field w, const cell_point *p,
                             const lane *unknowns, lane *strain) {
    const lane *turns = unknowns + u.nodes * dimension;
    find_gradient(dimension, u, p, unknowns, strain);
    find_gradient(dimension, w, p, turns, strain + 9);
    STRAIN_UNROLL
    for (int k = w.first; k < w.last; k++) {
        lane turn = lane_of(0);
        for (int a = 0; a < w.nodes; a++)
            turn += w.basis->value[a] * turns[a * (w.last - w.first) + k - w.first];
        strain[turned_by(k)] += turn;
        strain[strain_transposed(turned_by(k))] -= turn;
    }
}

LANE_INLINE void add_forces(int dimension, field u, field w, const cell_point *p,
                            const lane *stress, lane *forces) {
    lane *moments = forces + u.nodes * dimension;
    add_divergence(dimension, u, p, stress, forces);
    add_divergence(dimension, w, p, stress + 9, moments);
    STRAIN_UNROLL
    for (int k = w.first; k < w.last; k++) {
        const lane skew = cell_own(p, OWN_WEIGHT) *
                          (stress[turned_by(k)] - stress[strain_transposed(turned_by(k))]);
        for (int a = 0; a < w.nodes; a++)
            moments[a * (w.last - w.first) + k - w.first] += w.basis->value[a] * skew;
    }
}

/* Takes the strain of a step, gives the stress, and keeps the tangent. False if any lane failed. */
LANE_INLINE bool step_in(cell_space space, const specimen_cells *cells, const specimen_rock *rock,
                         const cell_point *p, const cell_pass *pass, const lane *strain,
                         lane *stress) {
    const gouge_model *m = &rock->model;
    const strain_mask mask = cell_stored(space);
    const int place = p->at.place;
    const lane over_energy = cell_own(p, OWN_OVER_ENERGY);
    /* A flaw scales c_b as it scales E_c. */
    const bdf_settings how = {.over_energy = over_energy,
                              .weakness = 1 - 1 / (over_energy * m->given.critical_breakage_energy),
                              .log_density = lane_at(p->totals[POINT_LOG_DENSITY], place),
                              .gap = lane_at(p->totals[POINT_GAP], place),
                              .seconds = pass->pace.seconds,
                              .ratio = pass->pace.ratio,
                              .viscosity = pass->pace.viscosity,
                              .slack = RETURN_SLACK * cells->settings->tolerance,
                              .predict = pass->predict,
                              .tension = rock->opens ? BDF_OPENS : BDF_TEARS};
    const bdf_outcome end =
        bdf_step(m, mask, cell_wants(cells->scalars), &p->at, &how, strain, p->own + OWN_TANGENT);
    lane_put(p->own[OWN_GAP], place, end.gap);
    lane_put(p->own[OWN_CAUSE], place, end.cause);
    STRAIN_EACH(mask, i)
        stress[i] = block_get(&p->at, PART_NOW, cell_stress_row(space, i) - POINT_STATE);
    return !lane_any(lane_above(end.cause, 0));
}

/* One copy of the return serves cells with scalar fields and without. */
__attribute__((noinline)) static bool step_point(const specimen_cells *cells, const cell_block *b,
                                                 cell_point p, cell_pass pass, const lane *strain,
                                                 lane *stress) {
    return CELL_FOR_SPACE(cells->space, step_in, cells, b->rock, &p, &pass, strain, stress);
}

/* Unless it `steps`, it is the tangent that acts. */
LANE_INLINE bool integrate(cell_space space, bool steps, bool coupled, const specimen_cells *cells,
                           const cell_block *b, int place, const cell_pass *pass,
                           const lane *unknowns, lane *forces) {
    const int dimension = cell_dimension(space);
    const strain_mask driven = coupled ? cell_stored(space) : cell_driven(space);
    bool sound = true;
    scalar_cell scalars;
    memset(forces, 0, b->unknown_count * sizeof *forces);
    if (coupled) {
        scalars.cells = cells;
        scalars.block = b;
        scalars.place = place;
        scalars_begin(space, steps, pass, unknowns, forces, &scalars);
    }
    for (int q = 0; q < gouge_forms[b->kind].corners; q++) {
        const cell_point p = cell_point_of(space, cells, b, q, place);
        const field u = displacements(dimension, cells, b, q),
                    w = rotations(dimension, cells, b, q);
        tangent_change response;
        lane strain[GOUGE_COMPONENTS], *stress = response.stress;
        find_strain(dimension, u, w, &p, unknowns, strain);
        if (space == SPACE_AXIAL)
            find_hoop(u, w, &p, unknowns, strain);
        lane volume = lane_of(0);
        if (coupled)
            volume = scalars_strain(steps, &scalars, w.basis, &p, strain);
        if (steps)
            sound &= step_point(cells, b, p, *pass, strain, stress);
        else
            tangent_apply(&b->rock->model, cell_stored(space), cell_wants(coupled),
                          p.own + OWN_TANGENT, place, driven, strain, NULL, &response);
        const lane added =
            coupled ? scalars_point(steps, &scalars, pass, w.basis, &p, &response, volume)
                    : strain_nothing();
        STRAIN_UNROLL
        for (int i = 0; i < 9; i++) {
            if (steps && strain_has(driven, i))
                stress[i] -= b->rock->start[GOUGE_TAU + i];
            if (strain_has(driven & STRAIN_NORMAL, i))
                stress[i] += added;
        }
        add_forces(dimension, u, w, &p, stress, forces);
        if (space == SPACE_AXIAL)
            add_hoop(u, w, &p, stress, forces);
    }
    if (coupled)
        scalars_end(space, steps, pass, &scalars);
    return sound;
}

static bool respond(const specimen_cells *cells, const cell_block *b, int place,
                    const cell_pass *pass, const lane *unknowns, lane *forces) {
    return cells->scalars ? CELL_FOR_SPACE(cells->space, integrate, true, true, cells, b, place,
                                           pass, unknowns, forces)
                          : CELL_FOR_SPACE(cells->space, integrate, true, false, cells, b, place,
                                           pass, unknowns, forces);
}

static void apply(const specimen_cells *cells, const cell_block *b, int place, const lane *unknowns,
                  lane *forces) {
    if (cells->scalars)
        CELL_FOR_SPACE(cells->space, integrate, false, true, cells, b, place, NULL, unknowns,
                       forces);
    else
        CELL_FOR_SPACE(cells->space, integrate, false, false, cells, b, place, NULL, unknowns,
                       forces);
}

static void make_matrix(const specimen_cells *cells, const cell_block *b, block_row *matrix) {
    const int count = b->unknown_count;
    lane unit[CELL_MOST_UNKNOWNS] = {0}, column[CELL_MOST_UNKNOWNS];
    for (int place = 0; place < b->count; place += GOUGE_LANES)
        for (int j = 0; j < count; j++) {
            unit[j] = lane_of(1);
            apply(cells, b, place, unit, column);
            unit[j] = lane_of(0);
            for (int i = 0; i < count; i++)
                lane_put(matrix[j * count + i], place, column[i]);
        }
}

static bool pass_block(const specimen_cells *cells, const cell_block *b, const cell_pass *pass,
                       lane *unknowns) {
    const int count = b->unknown_count;
    bool sound = true;
    for (int place = 0; place < b->count; place += GOUGE_LANES) {
        lane forces[CELL_MOST_UNKNOWNS];
        double values[GOUGE_LANES];
        for (int i = 0; i < count; i++) {
            for (int k = 0; k < GOUGE_LANES; k++)
                values[k] = pass->in[b->unknowns[i][place + k]];
            unknowns[i] = lane_load(values);
        }
        if (pass->task == CELLS_RESPOND)
            sound &= respond(cells, b, place, pass, unknowns, forces);
        else if (pass->task == CELLS_APPLY)
            apply(cells, b, place, unknowns, forces);
        else
            scalars_weigh(cells, b, place, forces);
        for (int i = 0; i < count; i++) {
            lane_store(values, forces[i]);
            for (int k = 0; k < GOUGE_LANES; k++)
                pass->out[b->unknowns[i][place + k]] += values[k];
        }
    }
    return sound;
}

bool LANE_NAME(gouge_cells_pass)(const specimen_cells *cells, const cell_pass *pass) {
    lane unknowns[CELL_MOST_UNKNOWNS] = {0};
    bool sound = true;
    if (pass->task == CELLS_MATRIX)
        make_matrix(cells, pass->block, pass->matrix);
    for (int i = 0; i < cells->block_count && pass->task != CELLS_MATRIX; i++)
        sound &= pass_block(cells, &cells->blocks[i], pass, unknowns);
    return sound;
}
