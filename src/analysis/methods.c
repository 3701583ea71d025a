#include "analysis/analysis.h"
#include "point/path.h"

/* Later stages are only counted. */
enum { MOST_STAGES = 4 };

static void describe_origins(gouge_methods *w) {
    static const char *const sentences[][2] = {
        {"measured", "These were measured: %s. "},
        {"fitted", "These were fitted to laboratory data: %s. "},
        {"undetermined", "The data could not determine these, which are assumed: %s. "}};
    for (int i = 0; i < GOUGE_COUNT(sentences); i++) {
        gouge_text names = {0};
        if (gouge_origins_list(w->result, sentences[i][0], " ", &names))
            SAY(sentences[i][1], gouge_text_string(&names));
        gouge_text_free(&names);
    }
}

static void describe_model(gouge_methods *w) {
    const gouge_parameters p = w->material;
    if (strcmp(gouge_model_name(&p), "porous") == 0)
        SAY("The material follows Cosserat Breakage Mechanics with pore collapse (%s; %s), with "
            "the stiffness scaled by the density of the %s. ",
            CITE(CITE_ORIGINAL), CITE(CITE_POROUS),
            p.reference_density == GOUGE_SOLID ? "grains" : "unstressed sample");
    else
        SAY("The material follows Cosserat Breakage Mechanics (%s). ", CITE(CITE_ORIGINAL));
    if (gouge_parameters_peak(&p))
        SAY("Gouge adds to that published model a peak strength, which is mobilised with plastic "
            "shear and paid for by dilation (after %s). ",
            CITE(CITE_DILATANCY));
    if (p.rate_sensitivity > 0)
        SAY("It also has Gouge's own rate law, in which strength grows with the logarithm of the "
            "plastic strain rate. ");
    if (p.ageing_sensitivity > 0)
        SAY("Its contacts age by the law of %s, which Gouge writes for a rate of strain. ",
            CITE(CITE_AGEING));
    if (gouge_result_find(w->result, "origins")) {
        SAY("Its parameters were calibrated. ");
        describe_origins(w);
        SAY("Others that were not given%s are assumed, as in the preset %s. ",
            strcmp(gouge_result_text(w->result, "origins.critical_breakage_energy"), "assumed") == 0
                ? ", the crushing pressure among them,"
                : "",
            gouge_case_text(w->input, "material.preset"));
        return;
    }
    SAY("Parameters that were not given are those of the preset %s",
        gouge_case_text(w->input, "material.preset"));
    if (IS("material.preset", "bentheim-brittle"))
        SAY(", whose cement was fitted to measured strengths (%s)", CITE(CITE_BENTHEIM));
    if (IS("material.preset", "karlsruhe-sand"))
        SAY(", which was fitted to drained triaxial tests (%s)", CITE(CITE_KARLSRUHE));
    if (IS("material.preset", "bentheim-2020"))
        SAY(" (%s)", CITE(CITE_POROUS));
    SAY(". ");
}

void gouge_describe_start(gouge_methods *w) {
    double far[3];
    if (gouge_case_entry(w->input, "initial.state"))
        SAY("The sample started from a stored state");
    else if (gouge_case_list(w->input, "specimen.far_stress", far, 3) == 3)
        SAY("The rock started under stresses of %.4g, %.4g and %.4g MPa", far[0], far[1], far[2]);
    else if (gouge_result_find(w->result, "initial") &&
             gouge_case_list(w->input, "initial.stress", far, 3) == 3)
        SAY("The sample started under stresses of %.4g, %.4g and %.4g MPa", far[0], far[1], far[2]);
    else if (!isnan(FOUND("initial.p_MPa")))
        SAY("The sample started under an isotropic stress of %.4g MPa",
            FOUND("initial.p_MPa") + gouge_case_pore_pressure(w->input));
    else
        return;
    SAY_IF(", with an unstressed porosity of %.3g", FOUND("initial.unstressed_porosity"));
    SAY(". ");
    if (gouge_case_is_total(w->input))
        SAY("The stresses named here are total ones, with a pore pressure of %.4g MPa at the "
            "start. ",
            GIVEN("fluid.pressure"));
}

/* A key of a stage that is a number or a table. `table` names the second. */
static void describe_schedule(gouge_methods *w, int stage, const char *leaf, const char *number,
                              const char *table) {
    char key[GOUGE_KEY_SIZE];
    gouge_format(key, sizeof key, "loading.%d.%s", stage, leaf);
    const double value = gouge_case_number(w->input, "%s", key);
    if (!isnan(value))
        SAY(number, value);
    else if (gouge_case_gives(w->input, key))
        SAY("%s from a table", table);
}

static void describe_stage(gouge_methods *w, int stage) {
    static const char *const paths[] = {"simple shear",
                                        "axial, at a constant lateral stress,",
                                        "axial, at constant volume,",
                                        "uniaxial strain",
                                        "isotropic,",
                                        "a prescribed mix of strain and stress"};
    static const char *const ends[][2] = {{"stress", " to a stress of %.4g MPa"},
                                          {"duration", " for %.4g s"}};
    const int path = (int)gouge_case_number(w->input, "loading.%d.path", stage);
    const bool layer = gouge_result_find(w->result, "final.slip_mm"),
               drains = !layer && gouge_case_entry(w->input, "loading.%d.pore_pressure", stage),
               drives = gouge_case_entry(w->input, "loading.%d.strain", stage) ||
                        gouge_case_entry(w->input, "loading.%d.stress", stage),
               ramps = !gouge_case_entry(w->input, "loading.%d.path", stage) &&
                       gouge_result_find(w->result, "solver.unknowns");
    if (ramps || (drains && !drives))
        SAY("%s",
            ramps ? (stage == 1 ? "applied evenly" : "held")
                  : (path == GOUGE_OEDOMETER ? "uniaxial strain at a constant total axial stress"
                                             : "at a constant total stress"));
    else
        SAY("%s", paths[path]);
    if (path == 0 && !ramps && (drives || !drains) &&
        gouge_case_entry(w->input, "loading.%d.hold", stage))
        SAY(" at constant %s",
            gouge_case_number(w->input, "loading.%d.hold", stage) ? "normal stress" : "volume");
    describe_schedule(w, stage, "slip", " by a slip of %.4g mm", " by a slip");
    for (int i = 0; i < GOUGE_COUNT(ends); i++)
        SAY_IF(ends[i][1], gouge_case_number(w->input, "loading.%d.%s", stage, ends[i][0]));
    if (gouge_case_entry(w->input, "loading.%d.strain", stage))
        SAY_IF(" by a strain of %.4g", gouge_case_number(w->input, "loading.%d.strain", stage));
    if (gouge_result_find(w->result, "depletion"))
        SAY_IF(", as the pore pressure went to %+.4g MPa from its first value",
               gouge_case_number(w->input, "loading.%d.pore_pressure", stage));
    SAY_IF(" at a strain rate of %.4g/s",
           gouge_case_number(w->input, "loading.%d.strain_rate", stage));
    describe_schedule(w, stage, "velocity", " at %.4g mm/s", " at a velocity");
    SAY_IF(" through a spring of %.4g MPa/mm",
           gouge_case_number(w->input, "loading.%d.stiffness", stage));
    describe_schedule(w, stage, "normal_stress", ", as the normal stress went to %.4g MPa",
                      ", with a normal stress");
    if (layer)
        describe_schedule(w, stage, "pore_pressure",
                          ", as the pressure on the drains went to %+.4g MPa",
                          ", with a pressure on the drains");
    SAY_IF(" (which ends a cycle that ran %.0f times)",
           gouge_case_number(w->input, "loading.%d.cycles", stage));
}

void gouge_describe_loading(gouge_methods *w) {
    gouge_describe_start(w);
    const int count = gouge_case_length(w->input, "loading");
    for (int stage = 1; stage <= count && stage <= MOST_STAGES; stage++) {
        SAY("%s", stage == 1 ? "The loading was " : ", and then ");
        describe_stage(w, stage);
    }
    if (count > MOST_STAGES)
        SAY(", and %d more stages", count - MOST_STAGES);
    SAY("%s", count ? ". " : "");
}

void gouge_describe_compaction(gouge_methods *w) {
    if (GIVEN("material.compaction_length") > 0)
        SAY("Gouge's own extension gave compaction bands a length of %.4g mm, which is not a "
            "measured one. ",
            GIVEN("material.compaction_length"));
}

void gouge_methods_write(gouge_methods *w) {
    const gouge_analysis *analysis = gouge_analysis_find(gouge_result_text(w->result, "command"));
    CITE(CITE_GOUGE);
    SAY("The results were computed with Gouge %s. ", gouge_version());
    if (!analysis || gouge_choice_find(analysis->sections, "material") >= 0)
        describe_model(w);
    (analysis && analysis->describe ? analysis->describe : gouge_describe_start)(w);
    if (gouge_result_find(w->result, "numerical_error"))
        SAY("Numerical errors were estimated by solving again with another mesh or tolerance. ");
    if (GIVEN("uncertainty.samples") > 0 && gouge_result_find(w->result, "intervals"))
        SAY("Intervals come from further runs with drawn parameters. ");
}
