/* The presets, and where each of their values comes from. */
#include "material/parameters.h"

gouge_parameters gouge_parameters_preset(int preset) {
    gouge_parameters p = {{
        .model = GOUGE_POROUS,
        .reference_density = preset == GOUGE_BENTHEIM_LAB || preset == GOUGE_BENTHEIM_BRITTLE
                                 ? GOUGE_SOLID
                                 : GOUGE_BULK,
        .bulk_modulus = 19363,
        .shear_modulus = 15718,
        .density_exponent = 3,
        .solid_density = 2.645e-3,
        .critical_breakage_energy = 3.32,
        .friction_angle = 0.583,
        .cohesion = 21.5,
        .zeta = 0.5,
        .d_min = 0.001,
        .d_max = 0.5,
        .fractal_dimension = 2.6,
        .alpha_upper = 0.2,
        .alpha_lower = 0.25,
        .u_phi = 0.12,
        .l_phi = 0.16,
        .weights = 0,
        .tortuosity_exponent = 5,
        .critical_state_slope = 2.08,
        .coupling_angle = GOUGE_PI / 4,
        .reference_rate = 1e-5,
        .cement_strain = 0.009,
        .first_yield_share = 1,
        .hardening_strain = 0.005,
        .dilatancy = 1,
        .ageing_strain = 0.01,
    }};
    if (preset == GOUGE_BENTHEIM_2020) {
        p.model = GOUGE_ORIGINAL;
        p.bulk_modulus = 19900;
        p.shear_modulus = 16200;
        p.critical_breakage_energy = 2.12;
        p.solid_density = 2.05e-3;
    } else if (preset == GOUGE_BENTHEIM_JMPS) {
        p.model = GOUGE_ORIGINAL;
        p.bulk_modulus = 13833;
        p.shear_modulus = 7588;
        p.critical_breakage_energy = 4.65;
        p.solid_density = 2.5e-3;
        p.critical_state_slope = 1.7;
        p.coupling_angle = 70.0 / 180 * GOUGE_PI;
        p.d_max = 0.105;
    } else if (preset == GOUGE_SAND) {
        p.reference_density = GOUGE_SOLID;
        p.bulk_modulus = 1850;
        p.critical_breakage_energy = 1.62;
        p.d_max = 0.72;
        p.alpha_upper = 0.5 / 1.5;
        p.alpha_lower = 0.75 / 1.75;
        p.shear_modulus = 1270;
        p.solid_density = 2.65e-3;
        p.friction_angle = 30.0 / 180 * GOUGE_PI;
        p.cohesion = 0;
    } else if (preset == GOUGE_BENTHEIM_BRITTLE) {
        p.cement = 125;
        p.dilatancy = 4;
    } else if (preset == GOUGE_KARLSRUHE_SAND) {
        p.bulk_modulus = 60;
        p.shear_modulus = 45;
        p.critical_breakage_energy = 2.83;
        p.friction_angle = 31.5 / 180 * GOUGE_PI;
        p.zeta = 0.235;
        p.interlocking = 4.77;
        p.first_yield_share = 0.44;
        p.hardening_strain = 0.0142;
        p.dilatancy = 1.785;
        p.alpha_upper = 0.677 / 1.677;
        p.alpha_lower = 1.054 / 2.054;
        p.d_max = 0.14;
        p.solid_density = 2.65e-3;
        p.cohesion = 0;
    } else if (preset == GOUGE_MATURE) {
        p.bulk_modulus = 20000;
        p.shear_modulus = 10000;
        p.critical_breakage_energy = GOUGE_INFINITE;
        p.friction_angle = asin(0.6);
        p.density_exponent = p.cohesion = p.zeta = 0;
        p.d_max = 0.01;
        p.d_min = 1e-4;
        p.alpha_lower = GOUGE_MATURE_POROSITY;
        p.alpha_upper = GOUGE_MATURE_PACKING * GOUGE_MATURE_POROSITY;
    }
    return p;
}

#define PAPER "Collins-Craft et al. (2025)"
#define EARLIER "Collins-Craft et al. (2020)"
#define PEAK_KEYS "cement|cement_strain|interlocking|first_yield_share|hardening_strain|dilatancy"
enum { ANY = -1 };

/* The first entry that names a parameter holds. No names stand for all. */
// clang-format off
static const struct {
    int preset;
    const char *names, *source;
} sources[] = {
    {GOUGE_BENTHEIM_BRITTLE, "cement", "Fitted to eight strengths of Bentheim sandstone (Wong and Baud 2012)"},
    {GOUGE_BENTHEIM_BRITTLE, "cement_strain|hardening_strain|dilatancy", "Borrowed from a fit to another sandstone (a triaxial test by D. N. Espinoza)"},
    {GOUGE_KARLSRUHE_SAND, "bulk_modulus|shear_modulus", "Assumed: the upper bound of the fit, on which it ends"},
    {GOUGE_KARLSRUHE_SAND, "critical_breakage_energy", "Fitted to nine drained tests, which hardly determine it"},
    {GOUGE_KARLSRUHE_SAND, "friction_angle|zeta|interlocking|first_yield_share|hardening_strain|dilatancy", "Fitted to nine drained tests (Wichtmann and Triantafyllidis 2016)"},
    {GOUGE_KARLSRUHE_SAND, "d_max|alpha_upper|alpha_lower", "Measured (Wichtmann and Triantafyllidis 2016)"},
    {GOUGE_KARLSRUHE_SAND, "reference_density|solid_density|cohesion", "Assumed"},
    {GOUGE_SAND, "bulk_modulus|critical_breakage_energy", "Fitted to an oedometer test by E. Ganju"},
    {GOUGE_SAND, "d_max|alpha_upper|alpha_lower", "Measured by E. Ganju"},
    {GOUGE_SAND, "shear_modulus|solid_density|friction_angle|cohesion", "Assumed"},
    {GOUGE_BENTHEIM, "reference_density", "Inferred from the simulations of " PAPER},
    {ANY, PEAK_KEYS "|rate_sensitivity|reference_rate|ageing_sensitivity|ageing_strain", "Assumed: Gouge's default"},
    {GOUGE_MATURE, NULL, "Assumed: a plain frictional gouge"},
    {GOUGE_BENTHEIM_JMPS, NULL, EARLIER},
    {GOUGE_SAND, NULL, "Borrowed from Bentheim sandstone, " PAPER},
    {GOUGE_KARLSRUHE_SAND, NULL, "Borrowed from Bentheim sandstone, " PAPER}};
// clang-format on

const char *gouge_preset_source(int preset, int position) {
    const char *name = gouge_key_short_name(&gouge_parameter_keys[position]);
    for (int i = 0; i < GOUGE_COUNT(sources); i++)
        if ((sources[i].preset == preset || sources[i].preset == ANY) &&
            (!sources[i].names || gouge_choice_find(sources[i].names, name) >= 0))
            return sources[i].source;
    return PAPER;
}
