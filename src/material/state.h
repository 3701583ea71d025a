/* The state of one material point, and what can be read from it. */
#ifndef GOUGE_MATERIAL_STATE_H
#define GOUGE_MATERIAL_STATE_H

#include "material/variables.h"

/* A state is an array of doubles. Tensors run 11, 12, 13, 21, ..., 33; strain comes before
 * curvature, and stress before couple stress. Hosts store states, so the order is fixed. */
enum {
    GOUGE_COMPONENTS = 18,
    GOUGE_ELASTIC = 0,      /* elastic strain and curvature (1/mm) */
    GOUGE_TAU = 18,         /* stress (MPa) and couple stress (MPa mm) */
    GOUGE_LOG_DENSITY = 36, /* ln(rho/rho_ref) */
    GOUGE_PHI,
    GOUGE_BREAKAGE,
    GOUGE_CHI,
    GOUGE_MASS_DENSITY, /* rho, g/mm^3 */
    GOUGE_DISSIPATION,  /* since the start, MPa */
    GOUGE_ADDED,        /* the added variables that are on */
    GOUGE_STATE_SIZE = GOUGE_ADDED + GOUGE_MOST_ADDED
};

/* How many of those entries this model uses, and which one holds a variable. */
LANE_INLINE int gouge_state_size(const gouge_model *m) {
    return GOUGE_ADDED + gouge_added_count(m);
}
LANE_INLINE int gouge_state_entry(const gouge_model *m, int v) {
    return v < GOUGE_FIRST_ADDED ? (const int[]){GOUGE_PHI, GOUGE_CHI, GOUGE_BREAKAGE}[v]
                                 : GOUGE_ADDED + gouge_added_place(m, v);
}

typedef enum {
    GOUGE_RETURN,       /* elastic or plastic, as the yield function decides */
    GOUGE_RETURN_MIXED, /* the same, but a held stress may keep stable what would snap without it */
    GOUGE_STAY_ELASTIC, /* ignore the yield surface */
    GOUGE_FLOWING       /* for a zero increment: the rates under continued plastic loading */
} gouge_response;

/* Room for how fast the unknowns of the return were changing, from which the next one starts. */
enum { GOUGE_TREND = 6 };

typedef struct {
    double p, elastic_p, q; /* MPa; p includes the thermodynamic pressure */
    double breakage_energy; /* E_B, MPa */
    double F;               /* positive where it compacts */
    double lode_angle;      /* beta, rad */
    double yield;           /* sqrt(1 + y): one on the yield surface */
    /* Per unit plastic multiplier: */
    double volume_flow, shear_flow, breakage_flow, dissipation;
    double flow[GOUGE_COMPONENTS];
} gouge_description;

void gouge_state_describe(const gouge_model *model, const double *state, gouge_description *out);

/* Sets the stress to what the rest of the state implies. Returns sqrt(1 + y). */
double gouge_state_refresh(const gouge_model *model, double *state);

/* The greatest component of the stress, in size. */
double gouge_largest_stress(const double *state);
/* U, MPa */
double gouge_state_energy(const gouge_model *model, const double *state);
/* The present elastic moduli, MPa. */
typedef struct {
    double bulk, shear;
} gouge_moduli;
gouge_moduli gouge_state_moduli(const gouge_model *model, const double *state);
/* d(ln rho)/d(eps_v). The original model has a constant density. */
static inline double gouge_density_slope(const gouge_model *m) {
    return m->porous || m->elastic;
}

/* The continuum tangent, tangent[18 i + j] = d stress_i / d strain_j. */
void gouge_state_tangent(const gouge_model *model, const double *state, bool plastic,
                         double *tangent);

/* Whether the plastic modulus has all but vanished against the elastic one, so that the plastic
 * multiplier is unbounded even with every strain prescribed. */
bool gouge_state_snaps(const gouge_model *model, const double *state);

#endif
