/* A point of a layer, as both solvers store, linearise and report it. */
#ifndef GOUGE_LAYER_POINT_H
#define GOUGE_LAYER_POINT_H

#include "base/control.h"
#include "layer/layer.h"
#include "material/bdf.h"

/* The rows of a state, after those that every point has. */
enum {
    AT_E11 = AT_ELASTIC,
    AT_E21,
    AT_E12,
    AT_Z31,
    AT_VOLUME, /* elastic */
    AT_TAU11,
    AT_TAU21,
    AT_TAU12,
    AT_MU31,
    AT_COMPACTION, /* total gamma11 */
    AT_SHEAR,      /* total gamma21 */
    AT_ROTATION,   /* total gamma12 */
    LAYER_STATE
};
enum { LAYER_CHANGES = AT_TAU11 - AT_CHI, LAYER_FLOWS = AT_TAU11 - AT_BREAKAGE };
/* Their names in a checkpoint. */
extern const char *const gouge_layer_entries[LAYER_STATE];

/* Maxima over the points in one iteration, and how many have lost their stiffness. */
enum { MOST_RESIDUAL, MOST_HEAT_RESIDUAL, MOST_CORRECTION, MOST_STEP, MOST_CAUSE, LAYER_MOSTS };
typedef struct {
    double most[LAYER_MOSTS], unstable;
} layer_tally;

static inline gouge_newton layer_newton(double goal) {
    return (gouge_newton){goal, .fewest = 1, .usual = 11, .most_stalls = 3};
}

/* Where the layer snaps and no equilibrium is near, the steps shrink until a minute viscosity rules
 * the tangent and carries the state across. At the mean rate its stress is 1e-4 of the tolerance.
 * It fades in steps of over 1e-7, which no snap takes. This is over the step, in MPa. */
static inline double layer_viscosity(double tolerance, double stress, double strain) {
    return 1e-4 * tolerance * stress / (strain * (1 + strain / 1e-7));
}

/* A band that is yet to form grows from small differences between the points, and so does any
 * error in them. The tolerance is so many times stricter until the greatest shear rate is so many
 * times the mean. */
#define LAYER_STRICTER_DIFFUSE 30.0
#define LAYER_DIFFUSE_RATE 3.0
/* A layer whose stress has fallen to this share of its greatest has collapsed. */
#define LAYER_COLLAPSED 1e-9
/* "Outside" is this share of the way from the centre to the wall, clear of its boundary layer. */
#define LAYER_OUTSIDE 0.9

/* The place of one of the four strains among the 18 components. */
static inline int layer_component(int strain) {
    return (const int[]){0, 3, 1, 15}[strain];
}

typedef struct {
    lane stress[LAYER_STRAINS], tangent[LAYER_STRAINS][LAYER_STRAINS];
} layer_response;

/* After bdf_solve: fills entry j of the stress and column j of the tangent, with a viscosity, and
 * `d`. Returns that direction of the trial state. */
LANE_INLINE kernel_trial layer_linearise(const gouge_model *m, const block_point *p,
                                         const step_solution *s, double viscosity, int j,
                                         kernel_state *d, layer_response *out) {
    const strain_mask along = 1U << layer_component(j);
    lane direction[GOUGE_COMPONENTS];
    strain_split de;
    direction[layer_component(j)] = lane_of(1);
    strain_divide(m, along, direction, &de);
    const kernel_trial dt =
        strain_trial_derive(m, STRAIN_LAYER, &s->strain, &s->kernel.trial, along, &de, lane_of(1));
    kernel_derive(m, &s->kernel, &dt, d);
    STRAIN_UNROLL
    for (int i = 0; i < LAYER_STRAINS; i++)
        out->tangent[i][j] =
            strain_stress_derive(&s->strain, &s->kernel.state, along, &de, d, layer_component(i));
    viscosity *= j == KAPPA31 ? m->given.d_max * m->given.d_max : 1;
    out->stress[j] = strain_stress(&s->strain, &s->kernel.state, layer_component(j)) +
                     viscosity * lane_at(p->step[j], p->place);
    out->tangent[j][j] += viscosity;
    return dt;
}

/* Adds the strain of the step to the totals. */
LANE_INLINE void layer_add_strain(const block_point *p) {
    for (int i = GAMMA11; i <= GAMMA12; i++)
        lane_store(block_at(p, PART_NOW, AT_COMPACTION + i),
                   block_get(p, PART_OLD, AT_COMPACTION + i) + lane_at(p->step[i], p->place));
}

/* Exactly zero at a point that has never yielded. */
static inline double layer_plastic_shear(double total, double elastic) {
    return fabs(total - elastic) < 1e-9 * fabs(total) ? 0 : total - elastic;
}

/* d(eps_v^p)/d(gamma_s^p), or NaN unless the point flows. */
static inline double layer_dilatancy(const block_row *rows, int place) {
    return rows[AT_RELAXATION][place] > 0 && rows[AT_Q2][place] > 0
               ? rows[AT_VOLUME_FLOW][place] / (2 * sqrt(rows[AT_Q2][place]))
               : NAN;
}

static inline double layer_between(double from, double to, double share) {
    return share == 0 ? from : from + share * (to - from);
}

/* The share of the way between two points that is crushed, given how much B has grown at each. */
static inline double layer_crushed_share(double first, double second) {
    const double most = fmax(first, second), least = fmin(first, second);
    return least >= GOUGE_CRUSHED
               ? 1
               : (most > GOUGE_CRUSHED ? (most - GOUGE_CRUSHED) / (most - least) : 0);
}

/* point.c. The accepted state. `log_density` is ln(rho/rho_ref) but for its compaction. */
void gouge_layer_unpack(const gouge_model *model, const double *start, double log_density,
                        const block_point *point, double *state);
/* E_c away from an imperfection of this depth. */
double gouge_layer_breakage_energy(const gouge_model *model, const double *start, double dip);

/* The fields of one point lie `stride` apart. This sets them at a share of the way from its old
 * state to its new one, but for the slip, the shear rate and the added variables. */
void gouge_layer_fields_set(const gouge_model *model, const double *start, const block_point *point,
                            double share, double *fields, size_t stride);
/* Adds a point that stands for some of the layer's height to the means and extremes of a row. */
void gouge_layer_row_add(gouge_layer_row *row, const double *fields, size_t stride, double length,
                         double height);
/* Fills the eight columns of GOUGE_LAYER_PROBE that start at `offset`. */
void gouge_layer_row_probe(gouge_layer_row *row, size_t offset, const double *fields, size_t stride,
                           double tau21, double dilatancy);

#endif
