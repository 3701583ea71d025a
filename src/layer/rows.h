/* What a point of a layer stores. Points lie in blocks, each quantity as a row across the block. */
#ifndef GOUGE_LAYER_ROWS_H
#define GOUGE_LAYER_ROWS_H

#include "material/state.h"

enum { LAYER_BLOCK = 8 };
typedef double layer_row[LAYER_BLOCK];

/* The four strains of the layer. The first two are local to a Gauss point. */
enum { GAMMA11, GAMMA21, GAMMA12, KAPPA31, LAYER_STRAINS };

/* Their places among the 18 components, and those as a mask. */
static inline int layer_component(int strain) {
    return (const int[]){0, 3, 1, 15}[strain];
}
#define LAYER_MASK (1U << 0 | 1U << 3 | 1U << 1 | 1U << 15)

/* The state of a Gauss point. */
enum {
    /* The deviatoric elastic strains. AT_ELASTIC + i is that of the strain i. */
    AT_E11,
    AT_E21,
    AT_E12,
    AT_Z31,
    AT_VOLUME, /* elastic */
    AT_BREAKAGE,
    AT_CHI,
    AT_PHI,
    AT_COMPACTION, /* total gamma11 */
    AT_SHEAR,      /* total gamma21 */
    AT_ROTATION,   /* total gamma12 */
    AT_RELAXATION, /* g of the last step */
    /* The stresses. AT_STRESS + i is conjugate to the strain i. */
    AT_TAU11,
    AT_TAU21,
    AT_TAU12,
    AT_MU31,
    AT_P,
    AT_Q2,
    AT_VOLUME_FLOW, /* times Y^2 */
    AT_YIELD,
    AT_SIDE,        /* F */
    AT_DISSIPATION, /* of the last step */
    LAYER_STATE
};
#define AT_ELASTIC AT_E11
#define AT_STRESS AT_TAU11
/* Plastic flow changes so many of the first entries, and step control watches so many. */
#define LAYER_FLOWING (AT_BREAKAGE + 1)
#define LAYER_WATCHED (AT_CHI + 1)

/* Exactly zero at a point that has never yielded. */
static inline double layer_plastic_shear(double total, double elastic) {
    return fabs(total - elastic) < 1e-12 * fabs(total) ? 0 : total - elastic;
}

/* The names of the entries of a state, in a checkpoint. */
extern const char *const gouge_layer_entries[LAYER_STATE];

/* From the state of a uniform sample that is symmetric about axis 1, and back. `log_density` is
 * ln(rho/rho_ref) but for the point's compaction. */
void gouge_layer_state_pack(const gouge_model *model, const double *state, layer_row *rows,
                            int place);
void gouge_layer_state_unpack(const gouge_model *model, const double *start, double log_density,
                              const layer_row *rows, int place, double *state);

/* E_c away from an imperfection of this depth. */
double gouge_layer_breakage_energy(const gouge_model *model, const double *start, double dip);

/* d(eps_v^p)/d(gamma_s^p), or NaN unless the point flows. */
static inline double layer_dilatancy(const layer_row *rows, int place) {
    return rows[AT_RELAXATION][place] > 0 && rows[AT_Q2][place] > 0
               ? rows[AT_VOLUME_FLOW][place] / (2 * sqrt(rows[AT_Q2][place]))
               : NAN;
}

#endif
