/* Materials that all fit the data, with the parameters that were only assumed drawn from ranges. */
#include "fit/ensemble.h"

#include "analysis/calibrate/calibrate.h"
#include "base/csv.h"
#include "case/units.h"

#include <stdlib.h>

#define DEGREE (GOUGE_PI / 180)

/* What an assumed parameter may be: between two values, or between two multiples of the assumed
 * one, evenly in the logarithm. These are our judgement, and no measurement. */
static const struct {
    const char *name;
    double low, high;
    bool times;
} usual[] = {{"zeta", 0, 1, false},
             {"bulk_modulus", 2.0 / 3, 1.5, true},
             {"shear_modulus", 2.0 / 3, 1.5, true},
             {"density_exponent", 2, 4, false},
             {"critical_breakage_energy", 0.5, 2, true},
             {"friction_angle", 28 * DEGREE, 40 * DEGREE, false},
             {"cohesion", 0.5, 2, true},
             {"d_min", 1.0 / 3, 3, true},
             {"d_max", 0.5, 2, true},
             {"fractal_dimension", 2.5, 2.7, false},
             {"u_phi", 0.95, 1.05, true},
             {"l_phi", 0.95, 1.05, true},
             {"tortuosity_exponent", 3, 7, false},
             {"critical_state_slope", 0.8, 1.25, true},
             {"coupling_angle", 20 * DEGREE, 70 * DEGREE, false},
             {"cement", 0.5, 2, true},
             {"cement_strain", 0.5, 2, true},
             {"interlocking", 0.5, 2, true},
             {"first_yield_share", 0.8, 1.25, true},
             {"hardening_strain", 0.5, 2, true},
             {"dilatancy", 0.5, 2, true}};

/* No member gets a kind of peak strength that the best fit lacks. */
static bool is_off(const gouge_parameters *p, int position) {
    return !gouge_parameter_acts(p, position) ||
           (position == gouge_parameter_find("first_yield_share") && p->first_yield_share == 1);
}

static gouge_status read_range(const gouge_key *key, const char *list, gouge_bounds *b,
                               gouge_error *error) {
    char items[4][128] = {""};
    int count = 0;
    while (count < 4 && gouge_list_next(&list, items[count], sizeof *items))
        count++;
    b->logarithmic = count == 3 && strcmp(items[2], "log") == 0;
    if (count == 1 && strcmp(*items, "fixed") == 0)
        return GOUGE_OK;
    gouge_error_set(error,
                    "a range is [low, high], [low, high, log] or fixed, with low below high");
    if (key->kind != GOUGE_CHOICE && (count == 2 || b->logarithmic) &&
        gouge_value_read(key, items[0], &b->low, error) == GOUGE_OK &&
        gouge_value_read(key, items[1], &b->high, error) == GOUGE_OK && b->low < b->high &&
        (!b->logarithmic || b->low > 0))
        return GOUGE_OK;
    gouge_error_prefix(error, "calibrate.ranges.%s", gouge_key_short_name(key));
    return GOUGE_BAD_INPUT;
}

/* Without a porosity in the case, the sample's follows from its chi, and is then kept. */
static void find_packing(const gouge_calibration *c, bool loosest, gouge_bounds *b) {
    double near[2], far[2];
    if (!gouge_case_packing(c->input, GOUGE_PACKING_LEAST, &near[0], &near[1]) ||
        !gouge_case_packing(c->input, GOUGE_PACKING_MOST, &far[0], &far[1])) {
        const gouge_parameters *p = &c->model.given;
        const double middle = c->sample.breakage > 0 ? NAN : c->sample.porosity,
                     size = (loosest ? 1 : -1) * fmin(middle, 1 - middle);
        near[loosest] = isnan(middle) ? (loosest ? p->alpha_lower : p->alpha_upper)
                                      : middle + GOUGE_PACKING_LEAST * size;
        far[loosest] = isnan(middle) ? near[loosest] : middle + GOUGE_PACKING_MOST * size;
    }
    *b = (gouge_bounds){fmin(near[loosest], far[loosest]),
                        fmin(0.99, fmax(near[loosest], far[loosest])), false};
}

static bool is_found(const json_t *parameter) {
    return parameter &&
           strcmp(json_string_value(json_object_get(parameter, "source")), "assumed") != 0;
}

/* A parameter is known if it is measured, or if the case gives it a value of its own. Its range is
 * then empty. */
static gouge_status find_range(const gouge_calibration *c, int position, gouge_bounds *b,
                               gouge_error *error) {
    const gouge_key *key = &gouge_parameter_keys[position];
    const char *name = gouge_key_short_name(key),
               *list = gouge_case_text(c->input, "calibrate.ranges.%s", name);
    const json_t *listed = json_object_get(gouge_result_find(c->result, "parameters"), name),
                 *found = is_found(listed) ? listed : NULL;
    const double value = c->model.given.value[position],
                 spread = sqrt(3) * json_number_value(json_object_get(found, "standard_error"));
    *b = (gouge_bounds){0, 0, false};
    if (list && found)
        return GOUGE_REFUSE(error,
                            "calibrate.ranges.%s: that parameter is fitted or measured; "
                            "calibrate.bounds limits a fitted one",
                            name);
    if (list)
        return read_range(key, list, b, error);
    /* What the sieves gave. */
    if (found)
        *b = (gouge_bounds){fmax(0.5 * value, value - spread),
                            fmin(0.5 * (value + key->high), value + spread), false};
    const gouge_provenance origin = gouge_case_provenance(c->input, &c->model.given, position);
    if (found || !(listed || origin == GOUGE_ASSUMED || origin == GOUGE_UNDETERMINED) ||
        value == GOUGE_INFINITE || is_off(&c->model.given, position))
        return GOUGE_OK;
    if (gouge_string_starts(name, "alpha_"))
        find_packing(c, strcmp(name, "alpha_lower") == 0, b);
    for (int i = 0; i < GOUGE_COUNT(usual); i++)
        if (strcmp(usual[i].name, name) == 0)
            *b = (gouge_bounds){usual[i].low * (usual[i].times ? value : 1),
                                fmin(key->high, usual[i].high * (usual[i].times ? value : 1)),
                                usual[i].times};
    if (b->low < b->high)
        *b = (gouge_bounds){fmin(b->low, value), fmax(b->high, value), b->logarithmic};
    return GOUGE_OK;
}

/* Makes the assumed parameters unknowns of the problem too. */
static gouge_status pose(const gouge_calibration *c, gouge_joint *joint, gouge_ensemble *e,
                         gouge_error *error) {
    gouge_problem *p = &joint->problem;
    e->fitted = p->count;
    for (int position = 0; position < GOUGE_PARAMETER_COUNT; position++) {
        const gouge_key *key = &gouge_parameter_keys[position];
        bool fitted = false;
        gouge_bounds b;
        char path[GOUGE_KEY_SIZE];
        for (int i = 0; i < e->fitted; i++)
            fitted |= joint->fitted[i] == position;
        GOUGE_TRY(find_range(c, position, &b, error));
        if (fitted || !(b.low < b.high) || !gouge_key_applies(key, &c->model.given))
            continue;
        const double value = c->model.given.value[position];
        if (value < b.low || value > b.high)
            gouge_result_warn(c->result,
                              "calibrate.ranges.%s leaves out the value that the best fit assumes; "
                              "set %s within it",
                              gouge_key_short_name(key), key->name);
        joint->fitted[p->count] = position;
        p->bounds[p->count++] = b;
        gouge_format(path, sizeof path, "ensemble.ranges.%s", gouge_key_short_name(key));
        gouge_result_put_json(c->result, path,
                              json_pack("{s:f, s:f, s:s, s:b}", "low", b.low, "high", b.high,
                                        "unit", gouge_kind_unit(key->kind), "log", b.logarithmic));
    }
    joint->sample = c->sample;
    gouge_joint_pose(joint);
    e->problem = *p;
    e->seed = (uint64_t)gouge_case_number(c->input, "calibrate.seed");
    for (int i = 0; i < p->count; i++)
        e->best[i] = c->model.given.value[joint->fitted[i]];
    return GOUGE_OK;
}

void gouge_calibration_put_ensemble(gouge_result *result, const gouge_table *members, int count) {
    gouge_text text = {0};
    gouge_text_add(
        &text,
        "# format 1: materials that fit the data, the best one first; MPa, mm and radians\n");
    gouge_csv_table(members, &text);
    if (members->rows > 2)
        gouge_result_put_document(result, "ensemble.csv", &text);
    gouge_result_put_count(result, "ensemble.members", (double)members->rows - 1);
    if (2 * members->rows <= (size_t)count)
        gouge_result_warn(
            result,
            "only %zu of the %d drawn materials came to fit the data, so the ensemble may be too "
            "narrow; narrow calibrate.ranges, or fit more parameters",
            members->rows - 1, count);
    gouge_text_free(&text);
}

/* The first row is the best fit, and the assumed parameters come first. A measured one may vary
 * too, as it follows from those. */
static void put_members(const gouge_calibration *c, const gouge_joint *joint, const double *rows,
                        int count) {
    gouge_column columns[GOUGE_PARAMETER_COUNT];
    gouge_table all;
    for (int i = 0; i < GOUGE_PARAMETER_COUNT; i++)
        columns[i] = (gouge_column){gouge_parameter_keys[i].name, NULL};
    gouge_table_init(&all, "ensemble", columns, GOUGE_PARAMETER_COUNT);
    gouge_table_add(&all, c->model.given.value);
    for (const double *row = rows; row < rows + (size_t)count * joint->problem.count;
         row += joint->problem.count) {
        gouge_model model;
        gouge_sample sample;
        if (!isnan(*row) && gouge_joint_model(joint, row, &model, &sample, NULL) == GOUGE_OK)
            gouge_table_add(&all, model.given.value);
    }
    double *values[GOUGE_PARAMETER_COUNT];
    gouge_table varied = {.columns = columns, .rows = all.rows, .values = values};
    for (int n = 0; n < 2 * GOUGE_PARAMETER_COUNT && !all.failed; n++) {
        const int i = n % GOUGE_PARAMETER_COUNT;
        const bool found =
            is_found(json_object_get(gouge_result_find(c->result, "parameters"),
                                     gouge_key_short_name(&gouge_parameter_keys[i])));
        if (found != (n > i) || !gouge_table_varies(&all, all.columns[i].name))
            continue;
        columns[varied.count] = all.columns[i];
        values[varied.count++] = all.values[i];
    }
    c->result->failed |= all.failed;
    gouge_calibration_put_ensemble(c->result, &varied, count);
    gouge_table_free(&all);
}

gouge_status gouge_calibration_draw(const gouge_calibration *c, gouge_error *error) {
    const int count = (int)gouge_case_number(c->input, "calibrate.ensemble");
    gouge_joint joint = c->joint;
    gouge_ensemble e = {0};
    if (!count)
        return GOUGE_OK;
    GOUGE_TRY(pose(c, &joint, &e, error));
    if (!e.problem.count)
        return GOUGE_OK;
    double *rows = calloc((size_t)count * e.problem.count, sizeof *rows);
    const gouge_status status =
        rows ? gouge_ensemble_draw(&e, count, rows, error) : GOUGE_NO_MEMORY(error);
    if (status == GOUGE_OK)
        put_members(c, &joint, rows, count);
    free(rows);
    return status;
}
