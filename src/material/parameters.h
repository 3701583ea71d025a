/* The parameters of the two models, their presets, and the constants that follow from them. */
#ifndef GOUGE_MATERIAL_PARAMETERS_H
#define GOUGE_MATERIAL_PARAMETERS_H

#include "base/key.h"

#include <math.h>

enum { GOUGE_POROUS, GOUGE_ORIGINAL };
enum { GOUGE_BULK, GOUGE_SOLID };

#define GOUGE_PRESET_CHOICES                                                                       \
    "bentheim|bentheim-lab|bentheim-2020|bentheim-jmps|sand|bentheim-brittle|karlsruhe-sand|"      \
    "mature"
enum {
    GOUGE_BENTHEIM,
    GOUGE_BENTHEIM_LAB,
    GOUGE_BENTHEIM_2020,
    GOUGE_BENTHEIM_JMPS,
    GOUGE_SAND,
    GOUGE_BENTHEIM_BRITTLE,
    GOUGE_KARLSRUHE_SAND,
    GOUGE_MATURE
};

/* X(name, kind, flags, low, high, choices, help). A choice is stored as its position.
 * The order is that of the property lists of the host interfaces: only ever append. */
// clang-format off
#define GOUGE_PARAMETERS(X) \
    X(model, GOUGE_CHOICE, 0, 0, 1, "porous|original", \
      "the porous model, or the original one of 2020") \
    X(reference_density, GOUGE_CHOICE, GOUGE_POROUS_ONLY, 0, 1, "bulk|solid", \
      "the unstressed density that the stiffness is scaled by") \
    X(bulk_modulus, GOUGE_STRESS, GOUGE_ABOVE_LOW, 0, 1e7, NULL, \
      "K, at the reference density") \
    X(shear_modulus, GOUGE_STRESS, GOUGE_ABOVE_LOW, 0, 1e7, NULL, \
      "G, at the reference density") \
    X(density_exponent, GOUGE_NUMBER, GOUGE_POROUS_ONLY, 0, 10, NULL, \
      "n: stiffness grows as density to this power") \
    X(solid_density, GOUGE_DENSITY, GOUGE_ABOVE_LOW, 0, 0.025, NULL, \
      "density of the unstressed grains; in the original model, of the sample") \
    X(critical_breakage_energy, GOUGE_STRESS, GOUGE_ABOVE_LOW | GOUGE_OR_INFINITE, 0, 1e5, NULL, \
      "E_c: sets the stress at which grains crush; inf if they never do") \
    X(friction_angle, GOUGE_ANGLE, GOUGE_OPEN | GOUGE_POROUS_ONLY, 0, GOUGE_PI / 2, NULL, \
      "friction angle at the critical state") \
    X(cohesion, GOUGE_STRESS, GOUGE_POROUS_ONLY, 0, 1e4, NULL, \
      "c: strength at zero mean stress") \
    X(zeta, GOUGE_NUMBER, GOUGE_POROUS_ONLY, 0, 1, NULL, \
      "potential to dilate") \
    X(d_min, GOUGE_LENGTH, GOUGE_ABOVE_LOW, 0, 1000, NULL, \
      "smallest grain that crushing makes") \
    X(d_max, GOUGE_LENGTH, GOUGE_ABOVE_LOW, 0, 1000, NULL, \
      "largest grain; sets the band width") \
    X(fractal_dimension, GOUGE_NUMBER, GOUGE_BELOW_HIGH, 1, 3, NULL, \
      "exponent of the ultimate grain size distribution") \
    X(alpha_upper, GOUGE_NUMBER, GOUGE_OPEN | GOUGE_POROUS_ONLY, 0, 1, NULL, \
      "porosity of the densest unbroken packing") \
    X(alpha_lower, GOUGE_NUMBER, GOUGE_OPEN | GOUGE_POROUS_ONLY, 0, 1, NULL, \
      "porosity of the loosest unbroken packing") \
    X(u_phi, GOUGE_NUMBER, GOUGE_POROUS_ONLY, 0, 2, NULL, \
      "how fast breakage closes the densest packing") \
    X(l_phi, GOUGE_NUMBER, GOUGE_POROUS_ONLY, 0, 2, NULL, \
      "how fast breakage closes the loosest packing") \
    X(weights, GOUGE_CHOICE, 0, 0, 3, "kinematic-3d|static-3d|kinematic-2d|static-2d", \
      "weights of the Cosserat invariants") \
    X(tortuosity_exponent, GOUGE_NUMBER, GOUGE_POROUS_ONLY, 0, 20, NULL, \
      "t: tortuosity goes as porosity to the power -t") \
    X(critical_state_slope, GOUGE_NUMBER, GOUGE_ABOVE_LOW | GOUGE_ORIGINAL_ONLY, 0, 10, NULL, \
      "M: q/p at the critical state") \
    X(coupling_angle, GOUGE_ANGLE, GOUGE_ORIGINAL_ONLY, 0, GOUGE_PI / 2, NULL, \
      "omega: 0 deg spends all on breakage, 90 deg all on compaction") \
    X(rate_sensitivity, GOUGE_NUMBER, 0, 0, 0.5, NULL, \
      "a: relative gain in strength for each factor e in rate") \
    X(reference_rate, GOUGE_RATE, GOUGE_ABOVE_LOW, 0, 1e6, NULL, \
      "r_0: the plastic strain rate above which strength grows") \
    X(cement, GOUGE_STRESS, GOUGE_POROUS_ONLY, 0, 1e5, NULL, \
      "c_b: strength of the bonds between grains") \
    X(cement_strain, GOUGE_NUMBER, GOUGE_ABOVE_LOW | GOUGE_POROUS_ONLY, 0, 10, NULL, \
      "s_b: the plastic shear that destroys the bonds") \
    X(interlocking, GOUGE_NUMBER, GOUGE_POROUS_ONLY, 0, 100, NULL, \
      "k: strength of a dense packing") \
    X(first_yield_share, GOUGE_NUMBER, GOUGE_ABOVE_LOW | GOUGE_POROUS_ONLY, 0, 1, NULL, \
      "m: share of the friction that acts at first yield") \
    X(hardening_strain, GOUGE_NUMBER, GOUGE_ABOVE_LOW | GOUGE_POROUS_ONLY, 0, 10, NULL, \
      "s_h: the plastic shear at which half of the rest is mobilised") \
    X(dilatancy, GOUGE_NUMBER, GOUGE_POROUS_ONLY, 0, 4, NULL, \
      "beta: dilation for the strength beyond the paper's; 1 is Taylor's rule") \
    X(ageing_sensitivity, GOUGE_NUMBER, 0, 0, 0.5, NULL, \
      "b: relative gain in strength for each factor e in age; it needs a rate_sensitivity") \
    X(ageing_strain, GOUGE_NUMBER, 0, 1e-6, 100, NULL, \
      "gamma_c: the plastic strain that renews the contacts")
// clang-format on

#define GOUGE_PARAMETER_MEMBER(name, ...) double name;
enum { GOUGE_PARAMETER_COUNT = 31 };

/* In MPa, mm, g, s and radians. */
typedef union {
    struct {
        GOUGE_PARAMETERS(GOUGE_PARAMETER_MEMBER)
    };
    double value[GOUGE_PARAMETER_COUNT];
} gouge_parameters;

/* Names start with "material.". */
extern const gouge_key gouge_parameter_keys[GOUGE_PARAMETER_COUNT];
#define GOUGE_PARAMETER_KEY(name)                                                                  \
    (&gouge_parameter_keys[offsetof(gouge_parameters, name) / sizeof(double)])

/* Whether it acts only where time does. */
static inline bool gouge_parameter_is_timed(const gouge_key *key) {
    return key == GOUGE_PARAMETER_KEY(rate_sensitivity) ||
           key == GOUGE_PARAMETER_KEY(reference_rate) ||
           key == GOUGE_PARAMETER_KEY(ageing_sensitivity) ||
           key == GOUGE_PARAMETER_KEY(ageing_strain);
}

/* Chi loses its meaning where the two packings meet, so B stays this far short of there. */
#define GOUGE_BREAKAGE_MARGIN 1e-3

/* Checked parameters and what follows from them. */
typedef struct {
    gouge_parameters given;
    bool porous;
    bool peaks;               /* it has cement or interlocking, or yields below its full friction */
    bool elastic;             /* it never yields, and its grains keep their volume */
    bool ages, breaks;        /* b is above zero; E_c is finite */
    double n, zeta, cohesion; /* as given, or zero in the original model */
    double theta_gamma, theta_kappa, theta_i; /* grading constants */
    double cosserat_modulus;                  /* G_c, MPa */
    double bending_modulus;                   /* H, MPa */
    double twisting_modulus;                  /* H_c, MPa */
    double sin_friction;
    double cos2_coupling;      /* cos^2(omega) of the original model */
    double ultimate_size;      /* d_Hu, mm */
    double breakage_limit;     /* B at which the loosest and densest packings meet; at most 1 */
    double most_breakage;      /* B is held here, just short of where the packings meet */
    double least_coupling_chi; /* omega follows chi down to this: without end, or to zero */
    double compaction_length;  /* l, mm; it is no part of the stress update */

    double shear_weight; /* of s in the error of a step */
} gouge_model;

/* presets.c. The second says in a few words where the value at a position comes from. */
gouge_parameters gouge_parameters_preset(int preset);
const char *gouge_preset_source(int preset, int position);

/* The porosity of the mature gouge, and that of its densest packing over that of its loosest. */
#define GOUGE_MATURE_POROSITY 0.05
#define GOUGE_MATURE_PACKING 0.02

/* The position of a parameter, named without "material.", or -1. */
int gouge_parameter_find(const char *name);
bool gouge_key_applies(const gouge_key *key, const gouge_parameters *parameters);
/* Whether the parameter at a position has an effect, given the others. */
bool gouge_parameter_acts(const gouge_parameters *parameters, int position);
/* Whether the strength differs from the paper's. */
bool gouge_parameters_peak(const gouge_parameters *parameters);
const char *gouge_model_name(const gouge_parameters *parameters);
/* "bulk" or "solid", or "none" if the stiffness does not depend on density. */
const char *gouge_reference_name(const gouge_parameters *parameters);
/* ln(rho/rho_ref) and (rho/rho_ref)^n of an unstressed sample with this solid fraction. */
double gouge_unstressed_log_density(const gouge_parameters *parameters, double phi);
double gouge_unstressed_stiffening(const gouge_parameters *parameters, double phi);
/* The rate-and-state law that a plain gouge follows, if it shears evenly over a width in mm: with
 * its friction f, that has f a, f b, and D_c = sqrt(3) gamma_c width. */
typedef struct {
    double a, b, distance;
    double friction;
} gouge_usual_law;
static inline gouge_usual_law gouge_usual_law_of(const gouge_parameters *p, double width) {
    const double f =
        p->model == GOUGE_POROUS ? sin(p->friction_angle) : p->critical_state_slope / sqrt(3);
    return (gouge_usual_law){f * p->rate_sensitivity, f * p->ageing_sensitivity,
                             sqrt(3) * p->ageing_strain * width, f};
}
/* A value that has to do with packing, such as phi or chi; NaN in the model that has none. */
static inline double gouge_if_packed(const gouge_model *model, double value) {
    return model->porous ? value : NAN;
}
/* The K with which a compaction length ties the stretch to the volume strain, MPa. */
static inline double gouge_stretch_modulus(const gouge_model *model) {
    return model->given.bulk_modulus;
}
/* The model of a point that has an E_c of its own. */
static inline gouge_model gouge_model_with_energy(const gouge_model *model, double energy) {
    gouge_model own = *model;
    own.given.critical_breakage_energy = energy;
    return own;
}
/* The model of a point of a specimen, whose E_c and c_b are these times the material's. */
static inline gouge_model gouge_model_weakened(const gouge_model *model, double factor) {
    gouge_model own =
        gouge_model_with_energy(model, factor * model->given.critical_breakage_energy);
    own.given.cement *= factor;
    return own;
}

gouge_status gouge_model_make(const gouge_parameters *parameters, gouge_model *model,
                              gouge_error *error);
/* A rock that is linear and elastic: the original model without its yield. */
gouge_status gouge_model_make_elastic(gouge_parameters parameters, gouge_model *model,
                                      gouge_error *error);

#endif
