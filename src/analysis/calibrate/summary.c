/* Calibrated parameters in the summary, with warnings in words. */
#include "analysis/calibrate/calibrate.h"
#include "analysis/calibrate/peaks.h"

#include "case/units.h"

#define POOR 0.5  /* standard error over the value */
#define TIED 0.98 /* correlation */

void gouge_calibration_put(gouge_result *result, const gouge_key *key, double value, double error,
                           const char *source) {
    char path[GOUGE_KEY_SIZE];
    gouge_format(path, sizeof path, "parameters.%s", gouge_key_short_name(key));
    gouge_result_put_json(result, path,
                          json_pack("{s:o, s:s, s:o, s:s}", "value", gouge_json_number(value),
                                    "unit", gouge_kind_unit(key->kind), "standard_error",
                                    gouge_json_number(error), "source", source));
}

void gouge_calibration_put_held(gouge_result *result, const gouge_key *key, double value,
                                double first) {
    char path[GOUGE_KEY_SIZE], shown[48];
    gouge_calibration_put(result, key, value, NAN, "assumed");
    gouge_format(path, sizeof path, "parameters.%s.undetermined", gouge_key_short_name(key));
    gouge_result_put_json(result, path, json_true());
    gouge_result_warn(result, "the data cannot determine %s, so it is assumed: %s %s",
                      gouge_key_short_name(key),
                      value == first ? "it keeps its first value of"
                                     : "the nearest to its first value that they allow is",
                      gouge_key_show(key, value, 3, shown, sizeof shown));
}

#define NO_STRENGTH 1e-7 /* of the shear modulus */

void gouge_calibration_put_sample(const gouge_calibration *c) {
    double state[GOUGE_STATE_SIZE];
    bool peaked;
    if (gouge_point_start(&c->model, &c->sample, 0, state, &(bool){false}, NULL) != GOUGE_OK)
        return;
    const gouge_moduli present = gouge_state_moduli(&c->model, state);
    const double k = present.bulk, g = present.shear;
    gouge_result_put(c->result, "sample.young_modulus_MPa", 9 * k * g / (3 * k + g));
    gouge_result_put(c->result, "sample.poisson_ratio", (3 * k - 2 * g) / (6 * k + 2 * g));
    const double strength =
        gouge_peak_strength(&c->model, &c->sample, 0, 30, GOUGE_JOINT_TOLERANCE, &peaked);
    gouge_result_put(c->result, "sample.unconfined_strength_MPa",
                     strength < NO_STRENGTH * g ? 0 : strength);
}

static void warn(gouge_result *result, const gouge_key *key, const gouge_bounds *bounds,
                 const gouge_fit *fit, int j) {
    const char *name = gouge_key_short_name(key);
    char first[48], second[48];
    char path[GOUGE_KEY_SIZE];
    const bool poor = !fit->bound[j] && gouge_fit_leaves_open(fit, bounds, j);
    gouge_format(path, sizeof path, "parameters.%s.undetermined", name);
    gouge_result_put_json(result, path, json_boolean(gouge_fit_leaves_open(fit, bounds, j)));
    if (fit->undetermined[j])
        gouge_result_warn(
            result, "the data cannot determine %s: other values fit as well, so fix it or add data",
            name);
    else if (poor)
        gouge_result_warn(
            result,
            "the data cannot determine %s well: its standard error is %s against a value of %s",
            name, gouge_key_show(key, fit->error[j], 2, first, sizeof first),
            gouge_key_show(key, fit->value[j], 3, second, sizeof second));
    if (fit->bound[j])
        gouge_result_warn(result,
                          "%s ends on its %s bound, at %s, so its standard error is only a guide",
                          name, fit->bound[j] < 0 ? "lower" : "upper",
                          gouge_key_show(key, fit->bound[j] < 0 ? bounds->low : bounds->high, 4,
                                         first, sizeof first));
}

void gouge_calibration_put_fit(gouge_result *result, const gouge_key *const *keys,
                               const gouge_bounds *bounds, int count, const gouge_fit *fit,
                               const char *source) {
    bool exact = false;
    for (int j = 0; j < count; j++) {
        gouge_calibration_put(result, keys[j], fit->value[j], fit->error[j], source);
        warn(result, keys[j], &bounds[j], fit, j);
        exact |= isnan(fit->error[j]) && !fit->undetermined[j];
        for (int k = 0; k < count; k++) {
            char path[2 * GOUGE_KEY_SIZE];
            gouge_format(path, sizeof path, "correlations.%s.%s", gouge_key_short_name(keys[j]),
                         gouge_key_short_name(keys[k]));
            gouge_result_put(result, path, fit->correlation[j][k]);
            if (k > j && fabs(fit->correlation[j][k]) > TIED)
                gouge_result_warn(
                    result,
                    "the data can hardly determine %s and %s apart: their correlation is %.3f",
                    gouge_key_short_name(keys[j]), gouge_key_short_name(keys[k]),
                    fit->correlation[j][k]);
        }
    }
    if (exact)
        gouge_result_warn(
            result,
            "there are no more data than fitted parameters, so there are no standard errors");
    if (!fit->converged)
        gouge_result_warn(result, "the fit was still improving slowly when it stopped; fit fewer "
                                  "parameters, or start from its material.yaml");
}

void gouge_calibration_doubt_moduli(const gouge_calibration *c, const gouge_fit *fit) {
    const gouge_joint *j = &c->joint;
    bool open = false, undrained = false;
    for (const gouge_test *test = NULL; (test = gouge_joint_next(j, test));)
        undrained |= test->path == GOUGE_UNDRAINED;
    for (int i = 0; i < j->problem.count; i++)
        open |= (&gouge_parameter_keys[j->fitted[i]] == GOUGE_PARAMETER_KEY(bulk_modulus) ||
                 &gouge_parameter_keys[j->fitted[i]] == GOUGE_PARAMETER_KEY(shear_modulus)) &&
                (fit->bound[i] || fit->undetermined[i] || fit->error[i] > POOR * fit->value[i]);
    open |=
        strcmp(gouge_result_text(c->result, "parameters.bulk_modulus.source"), "assumed") == 0 ||
        strcmp(gouge_result_text(c->result, "parameters.shear_modulus.source"), "assumed") == 0;
    if (open && !undrained && c->model.peaks && c->model.given.first_yield_share < 1)
        gouge_result_warn(c->result,
                          "these data do not fix the moduli, and a stiff fit makes even a dense "
                          "sand liquefy when it is undrained; measure them, or add an undrained "
                          "test, before you predict one");
}

void gouge_calibration_put_starts(gouge_result *result, int starts, const gouge_fit *fit) {
    gouge_result_put_count(result, "starts.tried", starts);
    gouge_result_put_count(result, "starts.agreeing", fit->agreeing_starts);
    if (starts > 2 && fit->agreeing_starts == 1)
        gouge_result_warn(result,
                          "only one of the %d starts came to this fit, so a better one may exist; "
                          "raise calibrate.starts",
                          starts);
}

/* Adds a key both to material.yaml and, as a case that sets the material, to the summary. */
static void add_key(gouge_result *result, const gouge_key *key, double value, gouge_text *file) {
    char path[GOUGE_KEY_SIZE];
    gouge_format(path, sizeof path, "calibrated.%s", key->name);
    gouge_text_format(file, "  %s: ", gouge_key_short_name(key));
    const size_t start = file->length;
    gouge_value_write(key, value, file);
    gouge_result_put_text(result, path, gouge_text_string(file) + start);
    gouge_text_add(file, "\n");
}

/* What this calibration did not find keeps the origin that it had. */
static gouge_provenance origin_of(const gouge_calibration *c, int parameter) {
    const json_t *found = json_object_get(gouge_result_find(c->result, "parameters"),
                                          gouge_key_short_name(&gouge_parameter_keys[parameter]));
    const char *source = json_string_value(json_object_get(found, "source"));
    const gouge_parameters given = gouge_case_parameters(c->input);
    const gouge_provenance before = given.value[parameter] == c->model.given.value[parameter]
                                        ? gouge_case_provenance(c->input, &given, parameter)
                                        : GOUGE_ASSUMED;
    if (!source)
        return before;
    if (strcmp(source, "assumed") == 0)
        return before == GOUGE_ASSUMED ? GOUGE_UNDETERMINED : before;
    return strcmp(source, "measured") == 0 ? GOUGE_MEASURED : GOUGE_FITTED;
}

static void add_origins(const gouge_calibration *c, gouge_text *file) {
    gouge_provenance origins[GOUGE_PARAMETER_COUNT];
    for (int i = 0; i < GOUGE_PARAMETER_COUNT; i++)
        origins[i] = origin_of(c, i);
    gouge_result_put_origins(c->result, &c->model.given, origins);
    const char *name;
    json_t *word;
    gouge_text_add(file, "  origin:\n");
    json_object_foreach(gouge_result_find(c->result, "origins"), name, word) {
        const int i = gouge_parameter_find(name);
        char path[GOUGE_KEY_SIZE];
        gouge_format(path, sizeof path, "calibrated.material.origin.%s", name);
        gouge_text_format(file, "    %s: ", name);
        const size_t start = file->length;
        gouge_text_format(file, "%s ", json_string_value(word));
        gouge_value_write(&gouge_parameter_keys[i], c->model.given.value[i], file);
        gouge_result_put_text(c->result, path, gouge_text_string(file) + start);
        gouge_text_add(file, "\n");
    }
}

void gouge_calibration_put_material(const gouge_calibration *c) {
    gouge_text file = {0};
    gouge_text_format(&file,
                      "# Calibrated by Gouge. Load it with material.file.\nformat: %d\nmaterial:\n",
                      GOUGE_CASE_FORMAT);
    add_key(c->result, gouge_key_find(gouge_key_at, "material.preset"),
            gouge_case_number(c->input, "material.preset"), &file);
    for (int i = 0; i < GOUGE_PARAMETER_COUNT; i++)
        if (gouge_key_applies(&gouge_parameter_keys[i], &c->model.given))
            add_key(c->result, &gouge_parameter_keys[i], c->model.given.value[i], &file);
    add_origins(c, &file);
    gouge_text_add(&file, "initial:\n");
    add_key(c->result, gouge_key_find(gouge_key_at, "initial.breakage"), c->sample.breakage, &file);
    if (!isnan(gouge_if_packed(&c->model, c->sample.porosity)))
        add_key(c->result, gouge_key_find(gouge_key_at, "initial.porosity"), c->sample.porosity,
                &file);
    if (gouge_result_document(c->result, "ensemble.csv"))
        gouge_text_add(&file, "uncertainty:\n  ensemble: ensemble.csv\n");
    gouge_result_put_document(c->result, "material.yaml", &file);
    gouge_text_free(&file);
}
