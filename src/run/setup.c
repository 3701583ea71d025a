/* The material and its initial state. */
#include "run/setup.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

gouge_sample gouge_case_sample(const gouge_case *input) {
    return (gouge_sample){.chi = gouge_case_number(input, "initial.chi"),
                          .porosity = gouge_case_number(input, "initial.porosity"),
                          .breakage = gouge_case_number(input, "initial.breakage")};
}

void gouge_result_name_material(gouge_result *result, const gouge_case *input) {
    const gouge_parameters given = gouge_case_parameters(input);
    const bool porous = given.model == GOUGE_POROUS;
    const char *model = porous ? "porous" : "original";
    const char *reference = given.reference_density == GOUGE_SOLID ? "solid" : "bulk";
    if (gouge_case_text(input, "title"))
        gouge_result_put_text(result, "title", gouge_case_text(input, "title"));
    gouge_result_put_text(result, "model", model);
    gouge_result_put_text(result, "reference_density", porous ? reference : "none");
    for (int i = 0; i < input->count; i++)
        if (!gouge_key_applies(input->entries[i].key, &given))
            gouge_result_warn(result, "%s has no effect in the %s model", input->entries[i].name,
                              model);
}

static int loose_breakage(const gouge_setup *setup) {
    return (int)gouge_case_number(setup->input, "material.loose_breakage");
}

static gouge_status prepare(gouge_setup *setup, gouge_error *error) {
    const gouge_parameters parameters = gouge_case_parameters(setup->input);
    GOUGE_TRY(gouge_model_make(&parameters, &setup->model, error));
    if (setup->ran_away || loose_breakage(setup) == GOUGE_LOOSE_FALSE)
        setup->model.least_coupling_chi = 0;
    setup->sample = gouge_case_sample(setup->input);
    setup->isa = gouge_isa_resolve((gouge_isa)gouge_case_number(setup->input, "solver.kernel"));
    if (!gouge_isa_available(setup->isa))
        return GOUGE_REFUSE(error, "solver.kernel is %s, which this processor or build lacks",
                            gouge_isa_name(setup->isa));
    gouge_result_name_material(setup->result, setup->input);
    return GOUGE_OK;
}

static gouge_status attempt(gouge_setup *setup, const char *command, gouge_job *job, void *argument,
                            gouge_error *error) {
    setup->result = gouge_result_create(command);
    if (!setup->result)
        return GOUGE_NO_MEMORY(error);
    GOUGE_TRY(prepare(setup, error));
    const gouge_status status = job(setup, argument, error);
    free(setup->stages);
    setup->stages = NULL;
    if (setup->ran_away) {
        gouge_result_put_json(setup->result, "checks.loose_breakage_ran_away", json_true());
        gouge_result_warn(
            setup->result,
            "the sample unloaded to far below its loosest packing, where breakage ran away, so "
            "these results are with material.loose_breakage set to false");
    }
    return status;
}

gouge_status gouge_setup_run(const char *command, gouge_job *job, void *argument,
                             const gouge_case *input, gouge_progress progress, void *context,
                             gouge_result **result, gouge_error *error) {
    gouge_error unread;
    error = error ? error : &unread;
    if (result)
        *result = NULL;
    if (!input || !result)
        return GOUGE_REFUSE(error, "a run needs a case and a place for its result");
    const gouge_setup fresh = {.input = input, .progress = progress, .context = context};
    gouge_setup setup = fresh;
    gouge_status status = attempt(&setup, command, job, argument, error);
    if (status == GOUGE_FAILED && setup.cause == GOUGE_CAUSE_RUNAWAY &&
        loose_breakage(&setup) == GOUGE_LOOSE_AUTO) {
        gouge_result_destroy(setup.result);
        setup = fresh;
        setup.ran_away = true;
        *error = (gouge_error){""};
        status = attempt(&setup, command, job, argument, error);
    }
    *result = setup.result;
    if (!*result)
        return status;
    if (status == GOUGE_BAD_INPUT)
        gouge_case_blame(input, error);

    return gouge_result_finish(result, status, error);
}

static gouge_status read_state(gouge_setup *setup, gouge_error *error) {
    double *state = setup->state;
    const int count = gouge_case_list(setup->input, "initial.state", state, GOUGE_STATE_SIZE);
    if (count != GOUGE_STATE_SIZE)
        return GOUGE_REFUSE(error, "initial.state has %d numbers instead of %d", count,
                            GOUGE_STATE_SIZE);
    const bool solid = !setup->model.porous || (state[GOUGE_PHI] > 0 && state[GOUGE_PHI] <= 1);
    if (!solid || !(state[GOUGE_BREAKAGE] >= 0 && state[GOUGE_MASS_DENSITY] > 0) ||
        !(gouge_state_refresh(&setup->model, state) < 1 + GOUGE_YIELD_LIMIT) ||
        state[0] + state[4] + state[8] < 0)
        return GOUGE_REFUSE(error, "initial.state is not a state that this material can be in");
    return GOUGE_OK;
}

gouge_status gouge_setup_state(gouge_setup *setup, gouge_error *error) {
    const gouge_model *m = &setup->model;
    const double *state = setup->state;
    bool consolidated = false;
    gouge_result *r = setup->result;
    const gouge_status status =
        gouge_case_entry(setup->input, "initial.state")
            ? read_state(setup, error)
            : gouge_point_start(m, &setup->sample, gouge_case_number(setup->input, "initial.p0"),
                                setup->state, &consolidated, error);
    if (status == GOUGE_FAILED)
        gouge_setup_report_cause(setup, GOUGE_CAUSE_CONTROL);
    GOUGE_TRY(status);
    gouge_result_put(r, "initial.p_MPa",
                     (state[GOUGE_TAU] + state[GOUGE_TAU + 4] + state[GOUGE_TAU + 8]) / 3);
    gouge_result_put(r, "initial.B", state[GOUGE_BREAKAGE]);
    gouge_result_put(r, "initial.phi", m->porous ? state[GOUGE_PHI] : NAN);
    gouge_result_put(r, "initial.chi", m->porous ? state[GOUGE_CHI] : NAN);
    gouge_result_put(r, "initial.unstressed_porosity", gouge_unstressed_porosity(m, state));
    gouge_result_put_json(r, "initial.consolidated", json_boolean(consolidated));
    if (consolidated)
        gouge_result_warn(r,
                          "initial.p0 is past the crushing pressure of %.5g MPa, so the sample was "
                          "consolidated plastically to it, and starts with B = %.4g",
                          gouge_crushing_pressure(m, &setup->sample), state[GOUGE_BREAKAGE]);
    return GOUGE_OK;
}

gouge_point_options gouge_setup_point_options(const gouge_setup *setup) {
    gouge_point_options options = gouge_point_options_default();
    options.stages = setup->stages;
    options.stage_count = setup->stage_count;
    options.points = (int)gouge_case_number(setup->input, "output.points");
    options.tolerance = gouge_case_number(setup->input, "point.tolerance");
    options.orientation =
        (gouge_orientation)gouge_case_number(setup->input, "stability.orientation");
    return options;
}

int gouge_progress_flag(double fraction, void *flag) {
    (void)fraction;
    return __atomic_load_n((const int *)flag, __ATOMIC_RELAXED);
}

gouge_status gouge_setup_progress(const gouge_setup *setup, double fraction) {
    return setup->progress && setup->progress(fmax(0, fmin(1, fraction)), setup->context)
               ? GOUGE_INTERRUPTED
               : GOUGE_OK;
}
