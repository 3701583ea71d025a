/* From the unknowns of a cell to the strains of its points, and from stresses back to forces. */
#include "specimen/gauss.h"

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
                gradient[n] += own[n / 3 * 3 + k] * gauss_own(p, OWN_INVERSE + 3 * k + n % 3);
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
                own[n] += flux[n / 3 * 3 + j] * gauss_own(p, OWN_INVERSE + n % 3 * 3 + j);
        own[n] *= gauss_own(p, OWN_WEIGHT);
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
        const lane skew = gauss_own(p, OWN_WEIGHT) *
                          (stress[turned_by(k)] - stress[strain_transposed(turned_by(k))]);
        for (int a = 0; a < w.nodes; a++)
            moments[a * (w.last - w.first) + k - w.first] += w.basis->value[a] * skew;
    }
}

/* With no `pass`, it is the tangent that acts. */
LANE_INLINE bool integrate(int dimension, const specimen_cells *cells, const cell_block *b,
                           int place, const cell_pass *pass, const lane *unknowns, lane *forces) {
    bool sound = true;
    memset(forces, 0, cell_unknowns(&gouge_forms[b->kind]) * sizeof *forces);
    for (int q = 0; q < gouge_forms[b->kind].corners; q++) {
        const cell_point p = cell_point_of(dimension, cells, b, q, place);
        const field u = displacements(dimension, cells, b, q),
                    w = rotations(dimension, cells, b, q);
        lane strain[GOUGE_COMPONENTS], stress[GOUGE_COMPONENTS];
        find_strain(dimension, u, w, &p, unknowns, strain);
        if (pass)
            sound &= STEP_FOR_MODEL(&cells->settings->model, gauss_step, dimension, cells->settings,
                                    &p, pass, strain, stress);
        else
            gauss_tangent(dimension, &cells->settings->model, &p, strain, stress);
        STRAIN_UNROLL
        for (int i = 0; i < 9; i++)
            if (pass && strain_has(cell_driven(dimension), i))
                stress[i] -= cells->settings->start[GOUGE_TAU + i];
        add_forces(dimension, u, w, &p, stress, forces);
    }
    return sound;
}

static bool respond(const specimen_cells *cells, const cell_block *b, int place,
                    const cell_pass *pass, const lane *unknowns, lane *forces) {
    const cell_pass own = *pass;
    return cells->dimension == 2 ? integrate(2, cells, b, place, &own, unknowns, forces)
                                 : integrate(3, cells, b, place, &own, unknowns, forces);
}

static void apply(const specimen_cells *cells, const cell_block *b, int place, const lane *unknowns,
                  lane *forces) {
    if (cells->dimension == 2)
        integrate(2, cells, b, place, NULL, unknowns, forces);
    else
        integrate(3, cells, b, place, NULL, unknowns, forces);
}

static void make_matrix(const specimen_cells *cells, const cell_block *b, block_row *matrix) {
    const int count = cell_unknowns(&gouge_forms[b->kind]);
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

static bool pass_block(const specimen_cells *cells, const cell_block *b, const cell_pass *pass) {
    const int count = cell_unknowns(&gouge_forms[b->kind]);
    bool sound = true;
    for (int place = 0; place < b->count; place += GOUGE_LANES) {
        lane unknowns[CELL_MOST_UNKNOWNS], forces[CELL_MOST_UNKNOWNS];
        double values[GOUGE_LANES];
        for (int i = 0; i < count; i++) {
            for (int k = 0; k < GOUGE_LANES; k++)
                values[k] = pass->in[b->unknowns[i][place + k]];
            unknowns[i] = lane_load(values);
        }
        if (pass->task == CELLS_RESPOND)
            sound &= respond(cells, b, place, pass, unknowns, forces);
        else
            apply(cells, b, place, unknowns, forces);
        for (int i = 0; i < count; i++) {
            lane_store(values, forces[i]);
            for (int k = 0; k < GOUGE_LANES; k++)
                pass->out[b->unknowns[i][place + k]] += values[k];
        }
    }
    return sound;
}

bool LANE_NAME(gouge_cells_pass)(const specimen_cells *cells, const cell_pass *pass) {
    bool sound = true;
    if (pass->task == CELLS_MATRIX)
        make_matrix(cells, pass->block, pass->matrix);
    for (int i = 0; i < cells->block_count && pass->task != CELLS_MATRIX; i++)
        sound &= pass_block(cells, &cells->blocks[i], pass);
    return sound;
}
