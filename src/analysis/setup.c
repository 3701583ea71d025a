/* The material and its initial state. */
#include "analysis/unused.h"

#include <math.h>

gouge_sample gouge_case_sample(const gouge_case *input) {
    return (gouge_sample){.chi = gouge_case_number(input, "initial.chi"),
                          .porosity = gouge_case_number(input, "initial.porosity"),
                          .breakage = gouge_case_number(input, "initial.breakage")};
}

/* In words that are the same for a case and for its case.yaml. */
static void name_source(gouge_result *result, const gouge_case *input,
                        const gouge_parameters *given) {
    const gouge_parameters assumed = gouge_case_assumed(input);
    gouge_text words = {0};
    int changed = 0;
    for (int i = 0; i < GOUGE_PARAMETER_COUNT; i++)
        changed += given->value[i] != assumed.value[i] &&
                   gouge_key_applies(&gouge_parameter_keys[i], given);
    gouge_choice_name(GOUGE_PRESET_CHOICES, (int)gouge_case_number(input, "material.preset"),
                      &words);
    gouge_result_put_text(result, "preset", gouge_text_string(&words));
    if (gouge_case_below(input, "material.origin", NULL)) {
        gouge_provenance origins[GOUGE_PARAMETER_COUNT];
        for (int i = 0; i < GOUGE_PARAMETER_COUNT; i++)
            origins[i] = gouge_case_provenance(input, given, i);
        gouge_result_put_origins(result, given, origins);
        gouge_text_clear(&words);
        gouge_text_format(&words, "calibrated, starting from %s",
                          gouge_result_text(result, "preset"));
    } else if (changed)
        gouge_text_format(&words, ", with %d parameter%s changed", changed, changed > 1 ? "s" : "");
    gouge_result_put_text(result, "material", gouge_text_string(&words));
    gouge_text_free(&words);
    if (gouge_case_assumes_packing(input))
        gouge_result_warn(
            result,
            "%s outside the preset's limits of packing, so they are taken as %.4g "
            "and %.4g, a ninth either side of it; set material.alpha_upper and alpha_lower if you "
            "know them, or uncertainty.samples to see how much they matter",
            gouge_case_entry(input, "material.packing")
                ? "material.packing is porosity, as when one of several runs lies"
                : "the porosity lies",
            given->alpha_upper, given->alpha_lower);
}

void gouge_case_dismiss_idle(const gouge_case *input, const gouge_parameters *given) {
    const char *plain = "material.cement and material.interlocking are zero, and "
                        "material.first_yield_share is one";
    if (!(given->rate_sensitivity > 0))
        gouge_case_dismiss(input, "material.rate_sensitivity is zero", "material.reference_rate");
    if (!(given->ageing_sensitivity > 0))
        gouge_case_dismiss(input, "material.ageing_sensitivity is zero", "material.ageing_strain");
    if (!gouge_key_applies(GOUGE_PARAMETER_KEY(cement), given))
        return;
    if (!(given->cement > 0))
        gouge_case_dismiss(input, "material.cement is zero", "material.cement_strain");
    if (!gouge_parameters_peak(given)) {
        gouge_case_dismiss(input, plain, "material.hardening_strain");
        gouge_case_dismiss(input, plain, "material.dilatancy");
    }
}

void gouge_result_name_material(gouge_result *result, const gouge_case *input) {
    const gouge_parameters given = gouge_case_parameters(input);
    const char *model = gouge_model_name(&given);
    gouge_case_use(input, gouge_case_entry(input, "material.file"));
    gouge_result_put_text(result, "model", model);
    name_source(result, input, &given);
    gouge_result_put_text(result, "reference_density", gouge_reference_name(&given));
    const gouge_key *key;
    for (int i = 0; (key = input->schema(i)); i++)
        if (!gouge_key_applies(key, &given) &&
            gouge_case_use(input, gouge_case_entry(input, "%s", key->name)))
            gouge_result_warn(result, "%s" GOUGE_NO_EFFECT "in the %s model", key->name, model);
}

double gouge_result_crushing(gouge_result *result, const gouge_model *model,
                             const gouge_sample *sample) {
    const double crushing = gouge_crushing_pressure(model, sample);
    if (isnan(crushing) && model->breaks)
        gouge_result_warn(
            result,
            "this material has no crushing pressure: in isotropic compression its "
            "elastic range ends at %.3g MPa, before the grains store enough energy to "
            "break; material.critical_breakage_energy is large beside the bulk modulus",
            gouge_greatest_pressure(model, sample));
    return crushing;
}

int gouge_case_threads(const gouge_case *input) {
    return (int)fmax(1, gouge_case_number(input, "solver.threads"));
}

gouge_status gouge_setup_material(gouge_setup *setup, gouge_error *error) {
    const gouge_parameters parameters = gouge_case_parameters(setup->input);
    GOUGE_TRY(gouge_model_make(&parameters, &setup->model, error));
    if (setup->ran_away ||
        gouge_case_number(setup->input, "material.loose_breakage") == GOUGE_LOOSE_FALSE)
        setup->model.least_coupling_chi = 0;
    if (gouge_case_is_total(setup->input) && !gouge_case_entry(setup->input, "fluid.pressure"))
        return GOUGE_REFUSE(
            error, "initial.stresses is total, which needs the pore pressure as fluid.pressure");
    setup->sample = gouge_case_sample(setup->input);
    setup->isa = gouge_isa_resolve((gouge_isa)gouge_case_number(setup->input, "solver.kernel"));
    if (!gouge_isa_available(setup->isa))
        return GOUGE_REFUSE(error, "solver.kernel is %s, which this processor or build lacks",
                            gouge_isa_name(setup->isa));
    gouge_result_name_material(setup->result, setup->input);
    if (!setup->fitting)
        gouge_case_dismiss_idle(setup->input, &parameters);
    return GOUGE_OK;
}

void gouge_setup_compaction_length(gouge_setup *setup) {
    setup->model.compaction_length =
        fmax(0, gouge_case_number(setup->input, "material.compaction_length"));
}

gouge_status gouge_case_make_effective(const gouge_case *input, const char *name, double *stress,
                                       gouge_error *error) {
    const double pore_pressure = gouge_case_pore_pressure(input);
    if (*stress < pore_pressure)
        return GOUGE_REFUSE(
            error, "%s is a total stress of %g MPa, which is below the fluid.pressure of %g MPa",
            name, *stress, pore_pressure);
    *stress -= pore_pressure;
    return GOUGE_OK;
}

static gouge_status read_state(gouge_setup *setup, gouge_error *error) {
    static const char *const replaced[] = {"p0", "stress", "chi", "porosity", "breakage"};
    for (int i = 0; i < GOUGE_COUNT(replaced); i++)
        gouge_case_dismiss(setup->input, "initial.state replaces it", "initial.%s", replaced[i]);
    double *state = setup->state;
    const int count = gouge_case_list(setup->input, "initial.state", state, GOUGE_STATE_SIZE);
    if (count != gouge_state_size(&setup->model))
        return GOUGE_REFUSE(error, "initial.state has %d numbers instead of %d", count,
                            gouge_state_size(&setup->model));
    const double phi = gouge_if_packed(&setup->model, state[GOUGE_PHI]);
    if (phi <= 0 || phi > 1 || !(state[GOUGE_BREAKAGE] >= 0 && state[GOUGE_MASS_DENSITY] > 0) ||
        !(gouge_state_refresh(&setup->model, state) < 1 + GOUGE_YIELD_LIMIT) ||
        state[0] + state[4] + state[8] < 0)
        return GOUGE_REFUSE(error, "initial.state is not a state that this material can be in");
    return GOUGE_OK;
}

/* The seal of a band depends steeply on chi, so a run says how it came by it. */
static void explain_chi(const gouge_setup *setup) {
    const gouge_case *input = setup->input;
    const gouge_parameters *p = &setup->model.given, assumed = gouge_case_assumed(input);
    char words[160];
    if (isnan(gouge_if_packed(&setup->model, 0)) || !setup->model.breaks ||
        gouge_case_entry(input, "initial.state"))
        return;
    const char *whose =
        p->alpha_upper != assumed.alpha_upper || p->alpha_lower != assumed.alpha_lower
            ? "given"
            : (gouge_case_assumes_packing(input) ? "assumed" : "preset's");
    if (isnan(setup->sample.porosity))
        gouge_format(words, sizeof words, "initial.chi, as no porosity is given");
    else
        gouge_format(words, sizeof words,
                     "the porosity of %.4g, between the %s limits of %.4g and %.4g",
                     setup->sample.porosity, whose, p->alpha_upper, p->alpha_lower);
    gouge_result_put_text(setup->result, "initial.chi_from", words);
}

void gouge_packing_headline(const gouge_result *result, gouge_text *text) {
    if (gouge_result_find(result, "initial.chi_from"))
        gouge_text_format(text, "%-28s%.3g, from %s\n", "Initial packing chi",
                          gouge_result_number(result, "initial.chi"),
                          gouge_result_text(result, "initial.chi_from"));
}

void gouge_setup_report_state(const gouge_setup *setup, bool consolidated) {
    const gouge_model *m = &setup->model;
    const double *state = setup->state;
    gouge_result *r = setup->result;
    gouge_result_put(r, "initial.p_MPa",
                     (state[GOUGE_TAU] + state[GOUGE_TAU + 4] + state[GOUGE_TAU + 8]) / 3);
    gouge_result_put(r, "initial.B", state[GOUGE_BREAKAGE]);
    gouge_result_put(r, "initial.phi", gouge_if_packed(m, state[GOUGE_PHI]));
    gouge_result_put(r, "initial.chi", gouge_if_packed(m, state[GOUGE_CHI]));
    gouge_result_put(r, "initial.unstressed_porosity", gouge_unstressed_porosity(m, state));
    explain_chi(setup);
    gouge_result_put_json(r, "initial.consolidated", json_boolean(consolidated));
    if (consolidated)
        gouge_result_warn(r,
                          "initial.p0 is past the crushing pressure of %.5g MPa, so the sample was "
                          "consolidated plastically to it, and starts with B = %.4g",
                          gouge_crushing_pressure(m, &setup->sample), state[GOUGE_BREAKAGE]);
}

gouge_status gouge_setup_stressed_state(gouge_setup *setup, const char *key, gouge_error *error) {
    const bool far = strcmp(key, "initial.stress") != 0;
    double given[3], stress[GOUGE_COMPONENTS] = {0};
    gouge_case_dismiss(setup->input,
                       far ? "specimen.far_stress replaces it" : "initial.stress replaces it",
                       "initial.p0");
    if (gouge_case_list(setup->input, key, given, 3) != 3)
        return GOUGE_REFUSE(error, "%s needs three stresses: along axes 1 and 2, and along %s", key,
                            far ? "the hole" : "axis 3");
    for (size_t i = 0; i < 3; i++) {
        GOUGE_TRY(gouge_case_make_effective(setup->input, key, &given[i], error));
        stress[4 * i] = given[i];
    }
    GOUGE_TRY(gouge_sample_check(&setup->model, &setup->sample, error));
    if (!(gouge_state_from_stress(&setup->model, &setup->sample, stress, setup->state) < 1))
        return GOUGE_REFUSE(error,
                            "%s lies outside the yield surface, so the rock would fail before it "
                            "is %s; `gouge surface` draws that surface",
                            key, far ? "drilled" : "loaded");
    gouge_setup_report_state(setup, false);
    return GOUGE_OK;
}

gouge_status gouge_setup_state(gouge_setup *setup, gouge_error *error) {
    if (gouge_case_entry(setup->input, "initial.stress") &&
        !gouge_case_entry(setup->input, "initial.state"))
        return gouge_setup_stressed_state(setup, "initial.stress", error);
    bool consolidated = false;
    const bool whole = gouge_case_entry(setup->input, "initial.state");
    double p0 = gouge_case_number(setup->input, "initial.p0");
    if (!whole)
        GOUGE_TRY(gouge_case_make_effective(setup->input, "initial.p0", &p0, error));
    const gouge_status status = whole ? read_state(setup, error)
                                      : gouge_point_start(&setup->model, &setup->sample, p0,
                                                          setup->state, &consolidated, error);
    if (status == GOUGE_FAILED)
        gouge_setup_report_cause(setup, GOUGE_CAUSE_CONTROL);
    GOUGE_TRY(status);
    gouge_setup_report_state(setup, consolidated);
    return GOUGE_OK;
}

gouge_point_options gouge_setup_point_options(const gouge_setup *setup) {
    return (gouge_point_options){
        setup->stages,
        setup->stage_count,
        .points = (int)gouge_case_number(setup->input, "output.points"),
        .logarithmic = gouge_case_number(setup->input, "output.spacing") != 0,
        .tolerance = gouge_case_number(setup->input, "point.tolerance"),
        .orientation = (gouge_orientation)gouge_case_number(setup->input, "stability.orientation")};
}

int gouge_progress_flag(double fraction, void *flag) {
    (void)fraction;
    return __atomic_load_n((const int *)flag, __ATOMIC_RELAXED);
}

gouge_status gouge_setup_progress(const gouge_setup *setup, double fraction) {
    return setup->call->progress &&
                   setup->call->progress(fmax(0, fmin(1, fraction)), setup->call->context)
               ? GOUGE_INTERRUPTED
               : GOUGE_OK;
}
