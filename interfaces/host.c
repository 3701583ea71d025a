#include "host.h"

#include "material/grading.h"

/* How far outside the yield surface an initial stress may lie, in sqrt(1 + y). */
#define INITIAL_SLACK 1e-3
/* A smaller elastic strain is rounding error. */
#define UNSTRAINED 1e-10

static gouge_status recall(const gouge_model *m, const gouge_sample *sample, const double *stress,
                           const double *variables, const double *added, double *state,
                           gouge_error *error) {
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
    if (variables[GOUGE_VARIABLE_FORMAT] != GOUGE_VARIABLES_FORMAT)
        return GOUGE_REFUSE(error, "the state variables must all start as zero");
    state[GOUGE_LOG_DENSITY] = variables[GOUGE_VARIABLE_LOG_DENSITY];
    state[GOUGE_PHI] = variables[GOUGE_VARIABLE_PHI];
    state[GOUGE_BREAKAGE] = variables[GOUGE_VARIABLE_BREAKAGE];
    state[GOUGE_CHI] = variables[GOUGE_VARIABLE_CHI];
    state[GOUGE_DISSIPATION] = variables[GOUGE_VARIABLE_DISSIPATION];
    memcpy(state + GOUGE_ADDED, added, gouge_added_count(m) * sizeof *added);
    return isnan(gouge_state_from_stress(m, NULL, stress, state))
               ? GOUGE_REFUSE(error, "the stress and the state variables do not belong together")
               : GOUGE_OK;
}

static void remember(const gouge_model *m, const double *before, const double *state, double *v) {
    if (v[GOUGE_VARIABLE_FORMAT] == 0) {
        v[GOUGE_VARIABLE_FIRST_PHI] = before[GOUGE_PHI];
        v[GOUGE_VARIABLE_FIRST_BREAKAGE] = before[GOUGE_BREAKAGE];
    }
    v[GOUGE_VARIABLE_FORMAT] = GOUGE_VARIABLES_FORMAT;
    v[GOUGE_VARIABLE_BREAKAGE] = state[GOUGE_BREAKAGE];
    v[GOUGE_VARIABLE_PHI] = state[GOUGE_PHI];
    v[GOUGE_VARIABLE_CHI] = state[GOUGE_CHI];
    const double permeability =
        gouge_permeability_ratio(m, state[GOUGE_PHI], state[GOUGE_BREAKAGE],
                                 v[GOUGE_VARIABLE_FIRST_PHI], v[GOUGE_VARIABLE_FIRST_BREAKAGE]);
    v[GOUGE_VARIABLE_PERMEABILITY] = isnan(permeability) ? 0 : permeability;
    v[GOUGE_VARIABLE_DISSIPATION] = state[GOUGE_DISSIPATION];
    v[GOUGE_VARIABLE_LOG_DENSITY] = state[GOUGE_LOG_DENSITY];
}

/* Whether the variables are those of a point that has been strained, and not brought back to a
 * virgin, unstressed state. `energy` is the elastic energy that the host last received. */
static bool was_loaded(const gouge_model *m, const double *v, double energy) {
    if (v[GOUGE_VARIABLE_FORMAT] != GOUGE_VARIABLES_FORMAT)
        return false;
    const double unstressed = gouge_unstressed_log_density(&m->given, v[GOUGE_VARIABLE_PHI]);
    return v[GOUGE_VARIABLE_DISSIPATION] > 0 ||
           fabs(v[GOUGE_VARIABLE_LOG_DENSITY] - unstressed) > UNSTRAINED ||
           energy > UNSTRAINED * UNSTRAINED * m->given.shear_modulus;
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
    if (!stressed && was_loaded(model, variables, unit * point->energy))
        return GOUGE_REFUSE(error,
                            "the stress handed in is zero, but the state variables say that the "
                            "point is loaded; the host must pass the stress of the last increment "
                            "(in CalculiX, name the material ABAQUS..., not ABAQUSNL...)");
    GOUGE_TRY(recall(model, sample, stress, variables, point->added, before, error));
    memcpy(state, before, sizeof state);
    const bool timed = model->given.rate_sensitivity > 0;
    if (timed && moves && !(point->seconds > 0))
        return GOUGE_REFUSE(error,
                            "the material has a rate law, so an increment must take some time");
    /* A point that is held still relaxes. */
    moves |= timed && stressed && point->seconds > 0;
    const gouge_update_batch batch = {.count = 1,
                                      .states = state,
                                      .increments = strain,
                                      .tangents = point->tangent,
                                      .tolerance = GOUGE_UPDATE_TOLERANCE,
                                      .seconds = timed ? point->seconds : 0};
    const bool failed = !finite || (moves && GOUGE_ISA_PICK(gouge_isa_resolve(GOUGE_ISA_AUTO),
                                                            gouge_update)(model, &batch) != 0);
    if (failed || !moves)
        gouge_state_tangent(model, before, false, point->tangent);
    for (int i = 0; i < GOUGE_TANGENT_SIZE; i++)
        point->tangent[i] /= unit;
    if (failed)
        return GOUGE_RETRY;
    for (int i = 0; moves && i < GOUGE_COMPONENTS; i++)
        point->stress[i] = -state[GOUGE_TAU + i] / unit;
    point->energy = gouge_state_energy(model, state) / unit;
    point->dissipation = (state[GOUGE_DISSIPATION] - before[GOUGE_DISSIPATION]) / unit;
    /* A call with nothing in it leaves the host free to set the initial stress later. */
    if (moves || stressed) {
        remember(model, before, state, variables);
        memcpy(point->added, state + GOUGE_ADDED, gouge_added_count(model) * sizeof *state);
    }
    return GOUGE_OK;
}
