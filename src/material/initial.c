#include "material/initial.h"

#include "base/search.h"
#include "material/inside/strain.h"

/* How far a measured porosity may lie outside the limits of packing, in chi. */
static const double chi_slack = 1e-9;

gouge_status gouge_sample_check(const gouge_model *m, const gouge_sample *sample,
                                gouge_error *error) {
    if (!(sample->breakage >= 0 && sample->breakage < m->breakage_limit - GOUGE_BREAKAGE_MARGIN))
        return GOUGE_REFUSE(error,
                            "initial.breakage is %g; the valid range for this material is 0 to "
                            "below %.4f%s",
                            sample->breakage, m->breakage_limit - GOUGE_BREAKAGE_MARGIN,
                            m->breakage_limit < 1 ? ", where its loosest and densest packings meet"
                                                  : "");
    if (!m->porous)
        return GOUGE_OK;
    if (isnan(sample->porosity))
        return sample->chi >= 0 && sample->chi <= 1
                   ? GOUGE_OK
                   : GOUGE_REFUSE(error, "initial.chi is %g; the valid range is 0 to 1",
                                  sample->chi);
    double loosest, densest;
    gouge_packing(&m->given, sample->breakage, &loosest, &densest);
    const double chi = gouge_packing_chi(&m->given, sample->breakage, sample->porosity);
    if (!(chi >= -chi_slack && chi <= 1 + chi_slack))
        return GOUGE_REFUSE(error,
                            "initial.porosity is %g; the valid range for this material is %.6g to "
                            "%.6g, its densest and loosest packing (see material.alpha_upper and "
                            "material.alpha_lower; if neither is given, they follow the porosity)",
                            sample->porosity, densest, loosest);
    return GOUGE_OK;
}

/* d(phi)/d(eps_v) = phi (phi_max - phi)/(phi_max - phi_min) is a logistic curve. */
static double compress(double phi, double loosest, double densest, double volume) {
    const double phi_max = 1 - densest;
    if (fabs(phi - phi_max) < 1e-15)
        return phi;
    return phi_max / (1 + (phi_max / phi - 1) * exp(-phi_max * volume / (loosest - densest)));
}

double gouge_unstressed_porosity(const gouge_model *m, const double *state) {
    double loosest, densest;
    gouge_packing(&m->given, state[GOUGE_BREAKAGE], &loosest, &densest);
    const double volume = state[0] + state[4] + state[8];
    return m->porous ? 1 - compress(state[GOUGE_PHI], loosest, densest, -volume) : NAN;
}

/* The sample with a given elastic strain. Returns sqrt(1 + y), which may exceed one. */
static double state_from_strain(const gouge_model *m, const gouge_sample *sample,
                                const double *elastic, double *state) {
    const double volume = elastic[0] + elastic[4] + elastic[8];
    memmove(state, elastic, GOUGE_COMPONENTS * sizeof *state);
    memset(state + GOUGE_TAU, 0, (GOUGE_ADDED - GOUGE_TAU) * sizeof *state);
    GOUGE_EACH_VARIABLE(m, v, GOUGE_FIRST_ADDED)
        state[gouge_state_entry(m, v)] = gouge_variable_of(m, v).start;
    if (m->peaks)
        state[gouge_state_entry(m, VARIABLE_SHEAR)] = sample->shear;
    state[GOUGE_BREAKAGE] = sample->breakage;
    state[GOUGE_MASS_DENSITY] = m->given.solid_density;
    if (m->porous) {
        double loosest, densest, unstressed = 1 - sample->porosity;
        gouge_packing(&m->given, sample->breakage, &loosest, &densest);
        if (isnan(sample->porosity)) {
            state[GOUGE_PHI] = 1 - loosest + sample->chi * (loosest - densest);
            unstressed = compress(state[GOUGE_PHI], loosest, densest, -volume);
        } else {
            state[GOUGE_PHI] = compress(unstressed, loosest, densest, volume);
        }
        /* rho = phi_u rho_s exp(eps_v) */
        state[GOUGE_MASS_DENSITY] *= unstressed * exp(volume);
        state[GOUGE_LOG_DENSITY] =
            volume + sample->density_shift + gouge_unstressed_log_density(&m->given, unstressed);
    }
    return gouge_state_refresh(m, state);
}

gouge_sample gouge_sample_unload(const gouge_model *model, const double *state) {
    gouge_sample sample = {NAN, gouge_unstressed_porosity(model, state), state[GOUGE_BREAKAGE], 0,
                           0};
    double reloaded[GOUGE_STATE_SIZE];
    if (model->peaks)
        sample.shear = state[gouge_state_entry(model, VARIABLE_SHEAR)];
    state_from_strain(model, &sample, state, reloaded);
    sample.density_shift = state[GOUGE_LOG_DENSITY] - reloaded[GOUGE_LOG_DENSITY];
    return sample;
}

typedef struct {
    const gouge_model *model;
    const gouge_sample *sample; /* NULL keeps the state's density and breakage */
    const double *stress;
    double *state, yield;
} inversion;

/* Gives the state a volume strain and the deviatoric strain that the stress then needs.
 * Returns the excess of its mean stress. */
static double pressure_excess(double volume, void *context) {
    inversion *problem = context;
    const gouge_model *m = problem->model;
    double *state = problem->state;
    if (problem->sample) {
        const double isotropic[GOUGE_COMPONENTS] = {[0] = volume};
        state_from_strain(m, problem->sample, isotropic, state);
    }
    const double f = kernel_stiffening(m, state[GOUGE_LOG_DENSITY]);
    double strain[GOUGE_COMPONENTS], excess = 0;
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        strain[i] = strain_from_stress(m, f, state[GOUGE_BREAKAGE], problem->stress, i) +
                    (i < 9 && i % 4 == 0 ? volume / 3 : 0);
    memcpy(state, strain, sizeof strain);
    problem->yield = gouge_state_refresh(m, state);
    for (int k = 0; k < 9; k += 4)
        excess += (state[GOUGE_TAU + k] - problem->stress[k]) / 3;
    return excess;
}

double gouge_state_from_stress(const gouge_model *model, const gouge_sample *sample,
                               const double *stress, double *state) {
    inversion problem = {model, sample, .stress = stress};
    problem.state = state;
    double scale = 0;
    for (int k = 0; k < 9; k++)
        scale = fmax(scale, fabs(stress[k]));
    /* The secant method from zero strain: the pressure is close to linear in it. */
    double before = 0, excess_before = pressure_excess(0, &problem);
    double volume = -excess_before / model->given.bulk_modulus, excess = excess_before;
    for (int i = 0; i < 60 && !(fabs(excess) <= 2e-15 * scale); i++) {
        excess = pressure_excess(volume, &problem);
        if (excess == excess_before)
            break;
        const double step = excess * (volume - before) / (excess_before - excess);
        before = volume;
        excess_before = excess;
        volume += fmax(-0.05, fmin(0.05, step));
    }
    return fabs(excess) <= 1e-11 * scale && !(state[GOUGE_PHI] < 0) ? problem.yield : NAN;
}

double gouge_state_from_invariants(const gouge_model *model, const gouge_sample *sample, double p,
                                   double q, double lode_angle, double *state) {
    double stress[GOUGE_COMPONENTS] = {0};
    for (size_t axis = 0; axis < 3; axis++)
        stress[4 * axis] =
            p + 2 * q / 3 * cos(GOUGE_PI / 6 - lode_angle - 2 * GOUGE_PI / 3 * (double)axis);
    return gouge_state_from_stress(model, sample, stress, state);
}

typedef struct {
    const gouge_model *model;
    const gouge_sample *sample;
    double p, lode_angle, state[GOUGE_STATE_SIZE];
} probe;

static double cap_excess(double volume, void *context) {
    probe *at = context;
    const double elastic[GOUGE_COMPONENTS] = {[0] = volume / 3, [4] = volume / 3, [8] = volume / 3};
    gouge_description description;
    state_from_strain(at->model, at->sample, elastic, at->state);
    gouge_state_describe(at->model, at->state, &description);
    return description.F - 1;
}

/* The first root of a function that is negative at zero, sought outward from `start`. */
static double first_root(gouge_function f, probe *at, double start) {
    double low = 0, at_low = f(0, at), high = start, at_high = f(high, at);
    for (int i = 0; i < 80 && at_high < 0; i++) {
        low = high;
        at_low = at_high;
        high *= 1.5;
        at_high = f(high, at);
    }
    const double root = gouge_root_find(f, at, low, at_low, high, at_high, 1e-13);
    return fabs(f(root, at)) < 1e-5 ? root : NAN;
}

double gouge_crushing_pressure(const gouge_model *m, const gouge_sample *sample) {
    probe at = {.model = m, .sample = sample};
    if (!m->breaks)
        return NAN;
    const double start = sqrt(m->given.critical_breakage_energy / m->given.bulk_modulus);
    const double volume = first_root(cap_excess, &at, start), pressure = at.state[GOUGE_TAU];
    if (isnan(volume))
        return NAN;
    cap_excess(0.999 * volume, &at);
    return pressure > 0 && at.state[GOUGE_TAU] < pressure ? pressure : NAN;
}

double gouge_greatest_pressure(const gouge_model *m, const gouge_sample *sample) {
    probe at = {.model = m, .sample = sample};
    double most = gouge_crushing_pressure(m, sample);
    if (!isnan(most))
        return most;
    for (int i = 0; i < 1000; i++) {
        cap_excess(1e-3 * pow(1.01, i), &at);
        if (!(at.state[GOUGE_TAU] > fmax(most, 0)) || at.state[GOUGE_PHI] > 1)
            break;
        most = at.state[GOUGE_TAU];
    }
    return most;
}

static double yield_excess(double q, void *context) {
    probe *at = context;
    return gouge_state_from_invariants(at->model, at->sample, at->p, q, at->lode_angle, at->state) -
           1;
}

double gouge_yield_deviator(const gouge_model *m, const gouge_sample *sample, double p,
                            double lode_angle) {
    probe at = {.model = m, .sample = sample, .p = p, .lode_angle = lode_angle};
    const double on_axis = yield_excess(0, &at);
    if (!(on_axis < 1e-9))
        return NAN;
    if (on_axis > -1e-9 || (p == 0 && m->cohesion == 0))
        return 0;
    return first_root(yield_excess, &at, 0.05 * (p + m->cohesion));
}

void gouge_yield_trace(const gouge_model *model, const gouge_sample *sample, double crushing,
                       double lode_angle, double share, double *p, double *q) {
    *p = crushing * sin(0.5 * GOUGE_PI * share);
    *q = share == 1 && !isnan(gouge_crushing_pressure(model, sample))
             ? 0
             : gouge_yield_deviator(model, sample, *p, lode_angle);
}
