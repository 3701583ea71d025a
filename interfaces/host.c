#include "host.h"

#include "material/grading.h"

/* How far outside the yield surface an initial stress may lie, in sqrt(1 + y). */
#define INITIAL_SLACK 1e-3

static gouge_status recall(const gouge_model *m, const gouge_sample *sample, const double *stress,
                           const double *variables, double *state, gouge_error *error) {
    if (variables[GOUGE_VARIABLE_FORMAT] == 0) {
        const double yield = gouge_state_from_stress(m, sample, stress, state);
        if (stress[0] + stress[4] + stress[8] < 0)
            return GOUGE_REFUSE(
                error,
                "the initial mean stress is tensile, and the model holds in compression only");
        return yield < 1 + INITIAL_SLACK
                   ? GOUGE_OK
                   : GOUGE_REFUSE(error, "the initial stress lies outside the yield surface; check "
                                         "its unit, which is property 2");
    }
    if (variables[GOUGE_VARIABLE_FORMAT] != GOUGE_PROPERTIES_FORMAT)
        return GOUGE_REFUSE(error, "the state variables must all start as zero");
    state[GOUGE_LOG_DENSITY] = variables[GOUGE_VARIABLE_LOG_DENSITY];
    state[GOUGE_PHI] = variables[GOUGE_VARIABLE_PHI];
    state[GOUGE_BREAKAGE] = variables[GOUGE_VARIABLE_BREAKAGE];
    state[GOUGE_CHI] = variables[GOUGE_VARIABLE_CHI];
    state[GOUGE_DISSIPATION] = variables[GOUGE_VARIABLE_DISSIPATION];
    return isnan(gouge_state_match_stress(m, stress, state))
               ? GOUGE_REFUSE(error, "the stress and the state variables do not belong together")
               : GOUGE_OK;
}

static void remember(const gouge_model *m, const double *before, const double *state, double *v) {
    if (v[GOUGE_VARIABLE_FORMAT] == 0) {
        v[GOUGE_VARIABLE_FIRST_PHI] = before[GOUGE_PHI];
        v[GOUGE_VARIABLE_FIRST_BREAKAGE] = before[GOUGE_BREAKAGE];
    }
    v[GOUGE_VARIABLE_FORMAT] = GOUGE_PROPERTIES_FORMAT;
    v[GOUGE_VARIABLE_BREAKAGE] = state[GOUGE_BREAKAGE];
    v[GOUGE_VARIABLE_PHI] = state[GOUGE_PHI];
    v[GOUGE_VARIABLE_CHI] = state[GOUGE_CHI];
    v[GOUGE_VARIABLE_PERMEABILITY] =
        m->porous ? gouge_permeability_ratio(m, state[GOUGE_PHI], state[GOUGE_BREAKAGE],
                                             v[GOUGE_VARIABLE_FIRST_PHI],
                                             v[GOUGE_VARIABLE_FIRST_BREAKAGE])
                  : 0;
    v[GOUGE_VARIABLE_DISSIPATION] = state[GOUGE_DISSIPATION];
    v[GOUGE_VARIABLE_LOG_DENSITY] = state[GOUGE_LOG_DENSITY];
}

/* U = (tau - p^t I) : elastic strain / 2, with p^t = (n - 1) U. */
static double elastic_energy(const gouge_model *m, const double *state) {
    double work = 0;
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        work += state[GOUGE_TAU + i] * state[i];
    return work / (2 + (m->porous ? m->n - 1 : 0) * (state[0] + state[4] + state[8]));
}

gouge_status gouge_host_update(const gouge_model *model, const gouge_sample *sample, double unit,
                               const double *increment, double *variables, gouge_host_point *point,
                               gouge_error *error) {
    double stress[GOUGE_COMPONENTS], strain[GOUGE_COMPONENTS], before[GOUGE_STATE_SIZE] = {0},
                                                               state[GOUGE_STATE_SIZE];
    bool moves = false, stressed = false, finite = true;
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        stress[i] = -unit * point->stress[i];
        strain[i] = -increment[i];
        moves |= strain[i] != 0;
        stressed |= stress[i] != 0;
        finite &= isfinite(strain[i]) != 0;
    }
    GOUGE_TRY(recall(model, sample, stress, variables, before, error));
    memcpy(state, before, sizeof state);
    const bool failed =
        !finite ||
        (moves && gouge_update_point(model, state, strain, point->tangent) != GOUGE_CAUSE_NONE);
    if (failed || !moves)
        gouge_state_tangent(model, before, false, point->tangent);
    for (int i = 0; i < GOUGE_TANGENT_SIZE; i++)
        point->tangent[i] /= unit;
    if (failed)
        return GOUGE_RETRY;
    for (int i = 0; moves && i < GOUGE_COMPONENTS; i++)
        point->stress[i] = -state[GOUGE_TAU + i] / unit;
    point->energy = elastic_energy(model, state) / unit;
    point->dissipation = (state[GOUGE_DISSIPATION] - before[GOUGE_DISSIPATION]) / unit;
    /* A call with nothing in it leaves the host free to set the initial stress later. */
    if (moves || stressed)
        remember(model, before, state, variables);
    return GOUGE_OK;
}
