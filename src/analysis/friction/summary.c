/* What records of friction come to: the misfit, the intervals, and what they leave open. */
#include "analysis/friction/record.h"
#include "base/random.h"
#include "fit/ensemble.h"

/* A thickness that is not given is drawn from this range, evenly in the logarithm, mm. */
#define THINNEST 0.1
#define THICKEST 3.0
/* A fit is poor if it misses the bins by this share of the range of the friction. */
#define POOR_FIT 0.1

// clang-format off
enum { OF_DIRECT, OF_AGEING, OF_STRAIN, OF_ANGLE, OF_STIFFNESS, OF_A, OF_B, OF_DIFFERENCE, OF_DISTANCE, NUMBERS };
/* The material's own come first. */
static const gouge_column numbers[NUMBERS] = {
    {"material.rate_sensitivity", NULL}, {"material.ageing_sensitivity", NULL},
    {"material.ageing_strain", NULL}, {"material.friction_angle", NULL}, {"machine.stiffness", NULL},
    {"usual.a", NULL}, {"usual.b", NULL}, {"usual.a_minus_b", NULL}, {"usual.D_c_mm", NULL}};
// clang-format on

static gouge_status compare(const gouge_setup *setup, const gouge_ageing_fit *a,
                            const gouge_record *r, gouge_table *table, gouge_error *error) {
    const gouge_parameters p = gouge_ageing_material(a, a->fit.value);
    double *const *v = r->rows.values, *model = malloc(r->rows.rows * sizeof *model), squares = 0;
    if (!model)
        return GOUGE_NO_MEMORY(error);
    const bool solved = !isnan(gouge_record_simulate(
        r, &r->rows, &p, gouge_ageing_rig(a, r, a->fit.value), a->isa, model));
    for (size_t i = 0; solved && i < r->rows.rows; i++) {
        squares += pow(model[i] - v[RECORD_FRICTION][i], 2) / (double)r->rows.rows;
        gouge_table_add(table, (double[]){r->number, v[RECORD_TIME][i], v[RECORD_SLIP][i],
                                          v[RECORD_FRICTION][i], model[i], r->held_out});
    }
    free(model);
    if (!solved)
        return GOUGE_FAIL(error, GOUGE_FAILED,
                          "no gouge that slides steadily was found for test %d; check its "
                          "stiffness, and that its displacement is the load point's, and leave out "
                          "any stick-slip",
                          r->number);
    char name[32];
    gouge_format(name, sizeof name, "test %d", r->number);
    gouge_calibration_put_misfit(setup->result, r->held_out, name, "friction", "", sqrt(squares),
                                 r->range, r->rows.rows);
    return GOUGE_OK;
}

gouge_status gouge_ageing_compare(const gouge_setup *setup, const gouge_ageing_fit *a,
                                  gouge_table *table, gouge_error *error) {
    for (int i = 0; i < a->record_count; i++)
        GOUGE_TRY(compare(setup, a, &a->records[i], table, error));
    return GOUGE_OK;
}

static bool all_assumed(const gouge_ageing_fit *a) {
    bool assumed = true;
    for (int i = 0; i < a->record_count; i++)
        assumed &= a->records[i].assumed;
    return assumed;
}

/* Adds the numbers at some unknowns, had the first record been so many times thicker. */
static void add_member(const gouge_ageing_fit *a, const double *x, double thicker, double *room,
                       gouge_table *members) {
    const gouge_record *r = a->records;
    const gouge_parameters material = gouge_ageing_material(a, x);
    gouge_parameters p = gouge_record_gouge(&material);
    p.friction_angle =
        asin(gouge_record_simulate(r, &r->bins, &p, gouge_ageing_rig(a, r, x), a->isa, room));
    const gouge_usual_law law = gouge_usual_law_of(&p, r->thickness);
    if (!isnan(p.friction_angle))
        gouge_table_add(members, (double[NUMBERS]){p.rate_sensitivity, p.ageing_sensitivity,
                                                   fmax(1e-6, fmin(100, p.ageing_strain / thicker)),
                                                   p.friction_angle,
                                                   a->named > a->fitted ? x[a->fitted] : NAN, law.a,
                                                   law.b, law.a - law.b, law.distance});
}

static bool fits_strain(const gouge_setup *setup) {
    return gouge_result_find(setup->result, "parameters.ageing_strain");
}

/* The best fit, and then those of the ensemble. */
static gouge_status draw(const gouge_setup *setup, const gouge_ageing_fit *a, gouge_table *members,
                         gouge_error *error) {
    const int count = (int)gouge_case_number(setup->input, "calibrate.ensemble"),
              unknowns = a->problem.count;
    gouge_ensemble e = {a->problem, unknowns,
                        .seed = (uint64_t)gouge_case_number(setup->input, "calibrate.seed")};
    memcpy(e.best, a->fit.value, sizeof e.best);
    double *rows = calloc((size_t)count * unknowns + a->problem.size, sizeof *rows);
    if (!rows)
        return GOUGE_NO_MEMORY(error);
    double *room = rows + (size_t)count * unknowns;
    const gouge_status status = count ? gouge_ensemble_draw(&e, count, rows, error) : GOUGE_OK;
    add_member(a, a->fit.value, 1, room, members);
    for (int i = 0; i < count && status == GOUGE_OK && members->rows; i++) {
        const double *x = rows + (size_t)i * unknowns,
                     share = gouge_random_latin(e.seed, unknowns, (uint32_t)i, (uint32_t)count),
                     drawn = THINNEST * pow(THICKEST / THINNEST, share);
        if (!isnan(*x))
            add_member(a, x,
                       all_assumed(a) && fits_strain(setup) ? drawn / a->records->thickness : 1,
                       room, members);
    }
    free(rows);
    GOUGE_TRY(status);
    if (members->failed)
        return GOUGE_NO_MEMORY(error);
    return members->rows
               ? GOUGE_OK
               : GOUGE_REFUSE(
                     error,
                     "calibrate.tests.%d: at rest this gouge would have a friction above one, "
                     "where the model's is a sine; a greater material.reference_rate lowers it",
                     a->records->number);
}

static void put_intervals(gouge_result *r, const gouge_table *members) {
    double *room = malloc(members->rows * sizeof *room), quantiles[3];
    r->failed |= !room;
    for (int i = 0; room && i < NUMBERS; i++) {
        char path[GOUGE_KEY_SIZE];
        const char *name = strchr(numbers[i].name, '.') + 1;
        gouge_format(path, sizeof path, i < OF_A ? "parameters.%s" : "rate_and_state.%s", name);
        if (i >= OF_A)
            gouge_result_put(r, path, members->values[i][0]);
        if (!gouge_result_find(r, path) || members->rows < 3)
            continue;
        gouge_quantiles(members->values[i] + 1, members->rows - 1, 1, room, quantiles);
        for (int k = 0; k < 3; k++) {
            char interval[2 * GOUGE_KEY_SIZE];
            gouge_format(interval, sizeof interval, "intervals.%s.%s", path,
                         gouge_quantile_names[k]);
            gouge_result_put(r, interval, quantiles[k]);
        }
    }
    free(room);
}

static void say_what_is_open(const gouge_setup *setup, const gouge_ageing_fit *a) {
    gouge_result *r = setup->result;
    for (const gouge_record *each = a->records; each < a->records + a->record_count; each++)
        if (each->assumed)
            gouge_result_warn(r,
                              "test %d cannot determine the ageing strain, but only D_c, which is "
                              "that times the width that shears. It is taken as %g mm%s; give "
                              "calibrate.tests.%d.thickness",
                              each->number, each->thickness,
                              all_assumed(a) ? ", and as 0.1 to 3 mm in the intervals" : "",
                              each->number);
    if (all_assumed(a) && fits_strain(setup))
        gouge_result_put_json(r, "parameters.ageing_strain.undetermined", json_true());
    if (a->parameters.reference_rate != setup->model.given.reference_rate)
        gouge_result_warn(
            r,
            "a record cannot determine material.reference_rate apart from the friction "
            "angle, so it is set to %g /s, where the law is the usual one",
            a->parameters.reference_rate);
    if (setup->model.breaks)
        gouge_result_warn(r, "a record is fitted with a plain gouge, whose grains do not break; it "
                             "says nothing of how this material crushes or dilates");
    for (int i = 0; i < a->fitted; i++)
        if (a->fit.bound[i] < 0 && a->keys[i] == GOUGE_PARAMETER_KEY(ageing_sensitivity))
            gouge_result_warn(r,
                              "the friction does not fall back after its direct change, so D_c "
                              "means nothing; if it goes on rising it needs a b below zero, which "
                              "the model lacks");
    if (a->fit.cost > POOR_FIT * POOR_FIT * a->record_count)
        gouge_result_warn(
            r,
            "the fit misses by %.0f %% of the range of the friction, so the intervals "
            "may be too narrow; if the friction drifts, set the test's trend to true",
            100 * sqrt(a->fit.cost / a->record_count));
}

static gouge_status put_material(const gouge_setup *setup, const gouge_ageing_fit *a,
                                 const gouge_table *members, gouge_error *error) {
    gouge_calibration c = {setup->input, setup->result, .sample = setup->sample};
    gouge_parameters p = gouge_ageing_material(a, a->fit.value);
    gouge_column columns[OF_STIFFNESS];
    double *values[OF_STIFFNESS];
    gouge_table varied = {.columns = columns, .rows = members->rows, .values = values};
    if (a->fits_angle) {
        const gouge_key *key = GOUGE_PARAMETER_KEY(friction_angle);
        p.friction_angle = members->values[OF_ANGLE][0];
        gouge_calibration_put(c.result, key, p.friction_angle, NAN, "fit");
    }
    for (int i = 0; i < OF_ANGLE + a->fits_angle; i++)
        if (gouge_table_varies(members, numbers[i].name)) {
            columns[varied.count] = numbers[i];
            values[varied.count++] = members->values[i];
        }
    const int drawn = (int)gouge_case_number(c.input, "calibrate.ensemble");
    if (drawn)
        gouge_calibration_put_ensemble(c.result, &varied, drawn);
    GOUGE_TRY(gouge_model_make(&p, &c.model, error));
    gouge_calibration_put_material(&c);
    return GOUGE_OK;
}

gouge_status gouge_ageing_report(const gouge_setup *setup, const gouge_ageing_fit *a,
                                 gouge_error *error) {
    gouge_calibration_doubt_misfit(setup->result, true);
    if (!a->record_count) {
        gouge_calibration_put_material(&(gouge_calibration){
            setup->input, setup->result, .model = setup->model, .sample = setup->sample});
        return GOUGE_OK;
    }
    gouge_table members;
    gouge_table_init(&members, "members", numbers, NUMBERS);
    gouge_status status = draw(setup, a, &members, error);
    if (status == GOUGE_OK)
        status = put_material(setup, a, &members, error);
    if (status == GOUGE_OK)
        put_intervals(setup->result, &members);
    gouge_table_free(&members);
    say_what_is_open(setup, a);
    return status;
}

void gouge_ageing_headline(const gouge_result *r, gouge_text *text) {
    static const char *const lines[][3] = {{"Usual a", "rate_and_state.a", ""},
                                           {"Usual b", "rate_and_state.b", ""},
                                           {"a - b", "rate_and_state.a_minus_b", ""},
                                           {"D_c", "rate_and_state.D_c_mm", " mm"},
                                           {"Ageing strain", "parameters.ageing_strain", ""}};
    for (int i = 0; i < GOUGE_COUNT(lines) && gouge_result_find(r, "rate_and_state"); i++) {
        char path[GOUGE_KEY_SIZE];
        gouge_format(path, sizeof path, "intervals.%s", lines[i][1]);
        const json_t *interval = gouge_result_find(r, path),
                     *value = gouge_result_find(r, lines[i][1]);
        if (!value)
            continue;
        gouge_text_format(
            text, "%-28s%.3g%s", lines[i][0],
            json_number_value(json_is_object(value) ? json_object_get(value, "value") : value),
            lines[i][2]);
        if (interval)
            gouge_text_format(text, " (90 %% within %.3g to %.3g)",
                              json_number_value(json_object_get(interval, "low")),
                              json_number_value(json_object_get(interval, "high")));
        gouge_text_add(text, "\n");
    }
}
