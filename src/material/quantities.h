/* What the equations of a step take, solve for and give. */
#ifndef GOUGE_MATERIAL_QUANTITIES_H
#define GOUGE_MATERIAL_QUANTITIES_H

#include "material/grading.h"

/* Within this distance of |sin 3 beta| = 1 a state lies on a corner of the yield surface. */
#define KERNEL_CORNER 1e-12
/* Below this q/p the Lode angle is rounding error, and is taken as zero. */
#define KERNEL_ISOTROPIC 1e-9
/* Below this F is rounding error about the critical state, and starts no breakage. */
#define KERNEL_CRITICAL 1e-9
/* The compaction rule has 1/p^e, which drives p^e to zero from either F. Below this share of the
 * cohesion the rule fades to zero with p^e, so that p^e comes to rest there. */
#define KERNEL_LEAST_PRESSURE 1e-3
/* Keeps quotients finite in the unstressed state. */
#define KERNEL_TINY 1e-60

/* What a step sees of its start and its trial state. Also serves as a direction in them. */
typedef struct {
    lane volume;           /* trial elastic volume strain */
    lane strain_energy;    /* G e_sym:e_sym + G_c e_skew:e_skew of the trial strain, MPa */
    lane curvature_energy; /* d_max^2 (H z_sym:z_sym + H_c z_skew:z_skew), MPa */
    lane determinant;      /* det(2G e_sym + 2G_c e_skew), MPa^3 */
    lane stiffening;       /* f = (rho/rho_ref)^n at the end of the step */
    lane phi;              /* solid fraction if the grains kept their volume */
    lane breakage;         /* B before the return */
    lane shear;            /* s before the return, in a material with a peak */
    lane old_volume;       /* elastic volume strain at the start */
    lane old_chi;          /* chi at the start */
    lane pace;             /* 1/(r_0 dt) */
    lane age, healing;     /* Theta before the return, and r_0 dt/gamma_c */
    double viscosity;      /* overstress per unit g; zero in the model itself */
    double slack;          /* added to the tolerance of the return */
    bool timed;            /* the rate law applies. Without it the step is infinitely slow. */
    bool ages;             /* so does ageing. A direction sets this if it changes the age. */
    bool peaks;            /* the equations of peak.h apply */
} kernel_trial;

typedef struct {
    lane relaxation; /* g */
    lane volume;     /* elastic volume strain */
    lane breakage;   /* B */
} kernel_unknowns;

/* The result of a step, or its derivative. The stress is
 * pressure I + strain_scale d(strain_energy)/d(strain), and likewise the couple stress. */
typedef struct {
    lane pressure; /* p^e + p^t, MPa */
    lane strain_scale, curvature_scale;
    lane x, z;
    lane volume, breakage, phi, chi;
    lane shear; /* s, in a material with a peak */
    lane age;   /* Theta, in one that ages */
    /* Steps on the way, which the yield function shares. */
    lane a, b;            /* 1 - theta_gamma B, 1 - theta_kappa B */
    lane energy;          /* U, MPa */
    lane p;               /* p^e, MPa */
    lane breakage_energy; /* E_B, MPa */
    lane distortion;      /* q^2 / (6 G f^2), MPa */
} kernel_state;

/* What peak.h keeps of an iterate. */
typedef struct {
    lane cement;                   /* c_b of this point, MPa */
    lane trial_shear, by_energy;   /* the step in s if x fell to zero, and its slope */
    lane plain;                    /* Y_0, MPa */
    lane by_plain, by_shear, by_F; /* derivatives of Y */
    lane by_friction;              /* and that in M_0 p^e, besides through Y_0 */
    lane excess;                   /* X */
    lane excess_by_strength, excess_by_plain, excess_by_chi;
    lane per_energy, per_excess; /* 12 G beta/Y^3, and the dilation over M X */
} peak_point;

/* Everything at one iterate. */
typedef struct {
    kernel_state state;
    lane relaxation, strain_energy, curvature_energy, elastic_energy;
    lane loosest, densest, chi_divisor;
    lane root; /* sqrt(E_B/E_c) */
    lane F;    /* positive on the compacting side of the critical state */
    lane lode_scale, sin_3beta;
    lane slope, slope_gradient;      /* M_0 and dM_0/d(sin 3 beta) */
    lane strength;                   /* Y, MPa */
    lane ratio2;                     /* (q/Y)^2 */
    lane yield;                      /* sqrt(F^2 + (q/Y)^2): one on the yield surface */
    lane allowed;                    /* the same by the rate law: eta */
    lane sensitivity;                /* its slope in ln(1 + r/r_0) */
    lane rate, rate_by_g;            /* r/r_0, and that over g */
    lane over_rate;                  /* 1/(1 + r/r_0) */
    lane cos2, cos2_gradient;        /* cos^2(omega) and its derivative in chi */
    lane multiplier;                 /* dlambda */
    lane volume_flow, breakage_flow; /* per unit dlambda */
    lane fade, volume_flow_by_p;     /* of the compaction rule near p^e = 0; d(volume_flow)/dp^e */
    lane_mask spent;                 /* B is held at its greatest value */
    lane over_energy, over_p, over_root, over_strength, over_distortion, over_yield, over_f;
    peak_point peak;
} kernel_point;

#endif
