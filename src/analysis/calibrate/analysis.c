/* The descriptor of `gouge calibrate`. */
#include "analysis/analysis.h"
#include "analysis/friction/record.h"
#include "lab/keys.h"
#include "lab/log.h"

#include <math.h>
#include <string.h>

// clang-format off
static const gouge_key keys[] = {
    GOUGE_KEY_TEXT("calibrate.fit", WORDS, GOUGE_LIST, "parameters to fit"),
    GOUGE_KEY_CHOICE("calibrate.undetermined", "assume|fit", "assume", "what the data cannot determine keeps its first value, or is fitted all the same"),
    GOUGE_KEY_NUMBER("calibrate.bulk_modulus", STRESS, GOUGE_ABOVE_LOW, 0, 1e7, NULL, "measured K"),
    GOUGE_KEY_NUMBER("calibrate.shear_modulus", STRESS, GOUGE_ABOVE_LOW, 0, 1e7, NULL, "measured G"),
    GOUGE_KEY_NUMBER("calibrate.p_wave_speed", SPEED, 0, 10, 2e4, NULL, "measured, instead of K and G"),
    GOUGE_KEY_NUMBER("calibrate.s_wave_speed", SPEED, 0, 10, 2e4, NULL, "measured, instead of K and G"),
    GOUGE_KEY_NUMBER("calibrate.bulk_density", DENSITY, GOUGE_ABOVE_LOW, 0, 0.025, NULL, "measured dry density"),
    GOUGE_KEY_NUMBER("calibrate.porosity", NUMBER, GOUGE_OPEN, 0, 1, NULL, "of the sample that gave the moduli and density; initial.porosity if not given"),
    GOUGE_KEY_NUMBER("calibrate.crushing_pressure", STRESS, GOUGE_ABOVE_LOW, 0, 1e5, NULL, "measured pressure at the onset of crushing"),
    GOUGE_KEY_TABLE("calibrate.yield_points", "a table of the stresses at first yield: p and q, or principal stresses"),
    GOUGE_KEY_TABLE("calibrate.peak_points", "a table of the stresses at the peak, in the same form"),
    GOUGE_KEY_TABLE("calibrate.grading", "a table of sieve size and mass passing"),
    GOUGE_KEY_CHOICE("calibrate.tests.#.path", "triaxial|undrained|oedometer|isotropic|friction|shear", "triaxial", "the kind of test; a table of time, displacement and friction needs none, and shear means the same"),
    GOUGE_KEY_NUMBER("calibrate.tests.#.p0", STRESS, 0, 0, 1e5, NULL, "effective confining or normal stress at its start; from the table if not given"),
    GOUGE_KEY_NUMBER("calibrate.tests.#.porosity", NUMBER, GOUGE_OPEN, 0, 1, NULL, "of this sample; initial.porosity if not given"),
    GOUGE_KEY_NUMBER("calibrate.tests.#.void_ratio", NUMBER, GOUGE_ABOVE_LOW, 0, 50, NULL, "of this sample; sets its porosity"),
    GOUGE_KEY_CHOICE("calibrate.tests.#.until", "auto|peak|end", "auto", "how far a triaxial or undrained curve is used; auto: to its peak if a cemented rock faults there"),
    GOUGE_KEY_NUMBER("calibrate.tests.#.strain", NUMBER, GOUGE_ABOVE_LOW, 0, 1, NULL, "use the curve only up to this size of strain"),
    GOUGE_KEY_NUMBER("calibrate.tests.#.drift", NUMBER, GOUGE_OPEN, 0, 1, GOUGE_DEFAULT(GOUGE_USUAL_DRIFT), "share by which its confining stress may stray before the test is taken to end"),
    GOUGE_KEY_NUMBER("calibrate.tests.#.stiffness", STIFFNESS, GOUGE_ABOVE_LOW, 0, 1e9, NULL, "friction: of the machine, in shear stress for a displacement; fitted if not given"),
    GOUGE_KEY_NUMBER("calibrate.tests.#.thickness", LENGTH, GOUGE_ABOVE_LOW, 0, 1e3, NULL, "friction: the width of the gouge that shears; without it only D_c is found"),
    GOUGE_KEY_SWITCH("calibrate.tests.#.trend", NULL, "friction: also fit a steady drift with the displacement"),
    GOUGE_KEY_TABLE("calibrate.tests.#", "a table of stress and strain along one test, or a record of friction"),
    GOUGE_KEY_TABLE("calibrate.tests.#.volume", "a second table, of volume strain against axial strain, p or q"),
    GOUGE_KEY_TEXT("calibrate.hold_out", WORDS, GOUGE_LIST, "tests or points to predict and not to fit, by their numbers, the names of their files, or as peak_points.2"),
    GOUGE_KEY_TEXT("calibrate.bounds.*", WORDS, GOUGE_LIST | GOUGE_OF_PARAMETER, "[low, high] for a fitted parameter"),
    GOUGE_KEY_TEXT("calibrate.ranges.*", WORDS, GOUGE_LIST | GOUGE_OF_PARAMETER, "[low, high], [low, high, log] or fixed, for a parameter that is only assumed"),
    GOUGE_KEY_NUMBER("calibrate.ensemble", INTEGER, 0, 0, 100000, "200", "materials to draw that fit the data"),
    GOUGE_KEY_NUMBER("calibrate.starts", INTEGER, 0, 1, 1000, "6", "starting points of the fit"),
    GOUGE_KEY_NUMBER("calibrate.seed", INTEGER, 0, 0, 1e15, "1", "seed of the starting points and the ensemble"),
};
// clang-format on

/* Laboratory measurements belong with the reference density as the paper prints it. A friction test
 * is one of gouge. */
static gouge_status resolve(gouge_case *input, gouge_error *error) {
    GOUGE_TRY(gouge_records_recognise(input, error));
    return gouge_case_entry(input, "material.preset")
               ? GOUGE_OK
               : gouge_case_set(input, "material.preset",
                                gouge_records_given(input) ? "mature" : "bentheim-lab", error);
}

static void show_parameters(const gouge_result *result, gouge_text *text) {
    const char *name;
    json_t *parameter;
    json_object_foreach(gouge_result_find(result, "parameters"), name, parameter) {
        const char *unit = json_string_value(json_object_get(parameter, "unit"));
        const bool angle = strcmp(unit, "rad") == 0;
        const double scale = angle ? 180 / GOUGE_PI : 1;
        const json_t *spread = json_object_get(parameter, "standard_error");
        gouge_text_format(text, "%-28s", name);
        gouge_text_with_error(text, scale * json_number_value(json_object_get(parameter, "value")),
                              scale * json_number_value(spread));
        gouge_text_format(
            text, "%s%s%s\n", *unit ? " " : "", angle ? "deg" : unit,
            json_is_true(json_object_get(parameter, "undetermined"))
                ? (strcmp(json_string_value(json_object_get(parameter, "source")), "assumed") == 0
                       ? " (undetermined, so assumed)"
                       : " (undetermined)")
                : "");
    }
}

static void show_ensemble(const gouge_result *result, gouge_text *text) {
    const char *name;
    json_t *range;
    gouge_headline_add(text, "Ensemble", "%.0f materials that fit the data",
                       gouge_result_number(result, "ensemble.members"));
    json_object_foreach(gouge_result_find(result, "ensemble.ranges"), name, range) {
        const char *unit = json_string_value(json_object_get(range, "unit"));
        const double scale = strcmp(unit, "rad") == 0 ? 180 / GOUGE_PI : 1;
        gouge_text_format(text, "  %-26sdrawn from %.5g to %.5g%s%s\n", name,
                          gouge_round(scale * json_number_value(json_object_get(range, "low")), 3),
                          gouge_round(scale * json_number_value(json_object_get(range, "high")), 3),
                          *unit ? " " : "", scale > 1 ? "deg" : unit);
    }
}

static void show_misfit(const gouge_result *result, const char *path, const char *heading,
                        gouge_text *text) {
    const json_t *misfits = gouge_result_find(result, path);
    gouge_text_add(text, misfits ? heading : "");
    for (size_t i = 0; i < json_array_size(misfits); i++) {
        const json_t *m = json_array_get(misfits, i);
        const char *unit = json_string_value(json_object_get(m, "unit"));
        gouge_text_format(text, "  %-26s%.3g%s%s in %s (%.1f %% of its size)\n",
                          json_string_value(json_object_get(m, "data")),
                          json_number_value(json_object_get(m, "rms")), *unit ? " " : "", unit,
                          json_string_value(json_object_get(m, "quantity")),
                          100 * json_number_value(json_object_get(m, "relative")));
    }
}

static void headline(const gouge_result *r, gouge_text *text) {
    show_parameters(r, text);
    gouge_ageing_headline(r, text);
    const bool stiff = gouge_result_assumes(r, "bulk_modulus") &&
                       gouge_result_assumes(r, "shear_modulus"),
               strong =
                   gouge_result_assumes(r, "friction_angle") &&
                   gouge_result_assumes(r, "cohesion") &&
                   (gouge_result_assumes(r, "cement") || !gouge_result_find(r, "origins.cement"));
    const gouge_headline lines[] = {
        {"Crushing pressure", gouge_result_crushing_format(r), "crushing_pressure_MPa"},
        {"Young's modulus", stiff ? "%.5g MPa (assumed)" : "%.5g MPa", "sample.young_modulus_MPa"},
        {"Poisson's ratio",
         gouge_result_assumes(r, "bulk_modulus") || gouge_result_assumes(r, "shear_modulus")
             ? "%.3f (assumed)"
             : "%.3f",
         "sample.poisson_ratio"},
        {"Unconfined strength", strong ? "%.4g MPa (assumed)" : "%.4g MPa",
         "sample.unconfined_strength_MPa"}};
    gouge_headline_add_all(text, r, lines, GOUGE_COUNT(lines));
    show_misfit(r, "misfit", "Misfit, root mean square\n", text);
    show_misfit(r, "predicted", "Predicted and not fitted, root mean square\n", text);
    show_ensemble(r, text);
    gouge_tables_show(r, text);
}

static void describe(gouge_methods *w) {
    gouge_describe_start(w);
    if (isnan(FOUND("starts.tried")))
        SAY("The parameters that were found follow directly from the measurements. ");
    else
        SAY("The fit was by least squares (%s) from %.0f starts, with each table of data counting "
            "the same. ",
            CITE(CITE_LEAST_SQUARES), FOUND("starts.tried"));
    if (gouge_result_table(w->result, "friction"))
        SAY("Each record of friction was simulated as a plain gouge that shears evenly, pulled "
            "through the stiffness of the machine. ");
    SAY_IF("Of the tests and points, it left out %.0f, to be predicted. ", FOUND("held_out"));
    SAY_IF("An ensemble of %.0f materials that fit the data was drawn, in which the assumed "
           "parameters vary. ",
           FOUND("ensemble.members"));
}

const gouge_analysis gouge_calibrate_analysis = {
    .name = "calibrate",
    .keys = keys,
    .key_count = GOUGE_COUNT(keys),
    .purpose = "Fit parameters to laboratory data",
    .sections = "material|initial|calibrate",
    .resolve = resolve,
    .describe = describe,
    .run = gouge_calibration_job,
    .headline = headline,
    .plot = gouge_plot_calibration,
    .files = "material.yaml|ensemble.csv|yield_points.csv|surface.csv|peak_points.csv|"
             "peak_envelope.csv|curves.csv|predicted.csv|grading.csv|friction.csv"};
