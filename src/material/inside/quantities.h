/* What the equations of a step take, solve for and give. Three of these structs hold only lanes, so
 * that a new member is solved for or differentiated with no other change. */
#ifndef GOUGE_MATERIAL_INSIDE_QUANTITIES_H
#define GOUGE_MATERIAL_INSIDE_QUANTITIES_H

#include "material/grading.h"
#include "material/state.h"

#include <stddef.h>

/* Within this distance of |sin 3 beta| = 1 a state lies on a corner of the yield surface. */
#define KERNEL_CORNER 1e-12
/* Below this q/p the Lode angle is rounding error, and is taken as zero. */
#define KERNEL_ISOTROPIC 1e-9
/* Below this F is rounding error about the critical state, and starts no breakage. */
#define KERNEL_CRITICAL 1e-9
/* The compaction rule has 1/p^e, which drives p^e to zero from either F. Below this share of the
 * cohesion the rule fades to zero with p^e, so that p^e comes to rest there. */
#define KERNEL_LEAST_PRESSURE 1e-3
/* A state this little outside the yield surface is on it. */
#define KERNEL_ON_SURFACE 1e-12
/* Keeps quotients finite in the unstressed state. */
#define KERNEL_TINY 1e-60

/* What a step is taken under. Nothing is differentiated by these. */
typedef struct {
    lane over_energy; /* 1/E_c */
    lane weakness;    /* the share of c_b that a point lacks */
    lane seconds;     /* zero for a step that is infinitely slow */
    double viscosity; /* overstress per unit g; zero in the model itself */
    double slack;     /* added to the tolerance of the return */
    gouge_response response;
    bool peaks;       /* the equations of peak.h apply */
    bool timed, ages; /* the rate law does, and ageing */
    bool limited;     /* so does the limit on the thinnest zone */
    bool coupled;     /* a fluid or a reaction needs its slopes */
    bool opens;       /* opening at zero pressure is no failure */
} kernel_conditions;

#define KERNEL_VARIABLE(index, member, ...) lane member;

/* What a step sees of its start and its trial state. Also serves as a direction in them. */
typedef struct {
    /* Before the return; phi as if the grains kept their volume. */
    GOUGE_VARIABLES(KERNEL_VARIABLE)
    lane volume;           /* trial elastic volume strain */
    lane strain_energy;    /* G e_sym:e_sym + G_c e_skew:e_skew of the trial strain, MPa */
    lane curvature_energy; /* d_max^2 (H z_sym:z_sym + H_c z_skew:z_skew), MPa */
    lane determinant;      /* det(2G e_sym + 2G_c e_skew), MPa^3 */
    lane stiffening;       /* f = (rho/rho_ref)^n at the end of the step */
    lane old_volume;       /* elastic volume strain at the start */
    lane neighbourhood;    /* r-bar + r_w, 1/s */
    lane speeding;         /* a relative change of 1 + r/r_0: zero, and here for its slope */
} kernel_trial;

/* The unknowns of the return, and the residuals that go with them. */
typedef struct {
    lane relaxation; /* g */
    lane volume;     /* elastic volume strain */
    lane breakage;   /* B */
} kernel_unknowns;

/* All that has a derivative. The stress is
 * pressure I + strain_scale d(strain_energy)/d(strain), and likewise the couple stress. */
typedef struct {
    GOUGE_VARIABLES(KERNEL_VARIABLE)
    kernel_unknowns residual;
    lane pressure; /* p^e + p^t, MPa */
    lane strain_scale, curvature_scale;
    lane x, z, volume;
    lane energy;                         /* U, MPa */
    lane friction, compaction, crushing; /* the dissipation of the step, MPa */
    lane rate;                           /* r, 1/s */
    lane fineness, log_permeability;     /* where `coupled`; the second but for a constant */
} kernel_results;

/* Steps on the way. */
typedef struct {
    lane stiffness;       /* the present moduli over K and G */
    lane a;               /* 1 - theta_gamma B */
    lane p;               /* p^e, MPa */
    lane breakage_energy; /* E_B, MPa */
    lane distortion;      /* q^2 / (6 G f^2), MPa */
    lane loosest, densest, chi_divisor;
    lane root; /* sqrt(E_B/E_c) */
    lane F;    /* positive on the compacting side of the critical state */
    lane sin_3beta;
    lane slope;                      /* M */
    lane plain, strength;            /* the paper's Y, and that with a peak, MPa */
    lane q2, ratio2;                 /* q^2, and (q/Y)^2 */
    lane yield;                      /* sqrt(F^2 + (q/Y)^2): one on the yield surface */
    lane allowed;                    /* the same by the rate law and the limit */
    lane rate_by_g;                  /* r/g, 1/s */
    lane multiplier;                 /* dlambda */
    lane volume_flow, breakage_flow; /* per unit dlambda */
    lane over_p, over_strength;
    lane_mask plastic;
} kernel_point;

/* Member i of a struct of lanes, how many it has, and a member as a bit of a mask. */
#define KERNEL_AT(lanes, i) ((lane *)(lanes))[i]
#define KERNEL_COUNT(type) (int)(sizeof(type) / sizeof(lane))
#define KERNEL_BIT(of, member) (1U << offsetof(__typeof__(*(of)), member) / sizeof(lane))
#define KERNEL_TRIAL_BIT(member) KERNEL_BIT((kernel_trial *)NULL, member)
enum { KERNEL_UNKNOWNS = KERNEL_COUNT(kernel_unknowns), KERNEL_ALL = 0x7FFFFFFF };

#endif
