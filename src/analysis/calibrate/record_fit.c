/* The fit of a, b and the ageing strain to records of friction. Each record counts the same. */
#include "analysis/calibrate/record.h"
#include "base/random.h"

/* The law is the usual one while r_0 is this share of the slowest rate. A hold counts as the rate
 * that strains by the second in it. */
#define REFERENCE_SHARE 1e-4
#define HELD_STRAIN 3e-3
/* The residual where the model gives no value, in ranges of the record's friction. */
#define PENALTY 3.0

static const gouge_key stiffness_key =
    GOUGE_KEY_NUMBER("machine.stiffness", STIFFNESS, GOUGE_ABOVE_LOW, 0, 1e9, NULL, "");
static const char *const names[] = {"rate_sensitivity", "ageing_sensitivity", "ageing_strain"};

gouge_parameters gouge_ageing_material(const gouge_ageing_fit *a, const double *x) {
    gouge_parameters p = a->parameters;
    for (int i = 0; i < a->fitted; i++)
        p.value[a->keys[i] - gouge_parameter_keys] = x[i];
    return p;
}

static void residuals(const void *context, const double *x, bool rough, double *out) {
    const gouge_ageing_fit *a = context;
    const gouge_parameters p = gouge_ageing_material(a, x);
    (void)rough;
    for (const gouge_record *r = a->records; r < a->records + a->record_count; r++) {
        const bool solved = !isnan(
            gouge_record_simulate(r, &r->bins, &p, gouge_ageing_stiffness(a, r, x), a->isa, out));
        for (size_t i = 0; i < r->bins.rows; i++, out++)
            *out = (solved ? (*out - r->bins.values[RECORD_FRICTION][i]) / r->range : PENALTY) *
                   sqrt(r->bins.values[RECORD_WEIGHT][i] / (double)r->rows.rows);
    }
}

static gouge_status read_records(const gouge_setup *setup, gouge_ageing_fit *a,
                                 gouge_error *error) {
    const int count = gouge_case_length(setup->input, "calibrate.tests");
    bool mixed = gouge_case_gives(setup->input, "calibrate.yield_points") ||
                 gouge_case_gives(setup->input, "calibrate.peak_points") ||
                 gouge_case_gives(setup->input, "calibrate.grading");
    if (count > GOUGE_MOST_TESTS)
        return GOUGE_REFUSE(error, "calibrate.tests is limited to %d tests", GOUGE_MOST_TESTS);
    for (int number = 1; number <= count; number++)
        mixed |= !gouge_test_is_record(setup->input, number);
    if (mixed)
        return GOUGE_REFUSE(
            error, "records of friction share no parameter with other data, and are fitted "
                   "by themselves; calibrate the others first, and name that result as "
                   "material.file");
    while (a->record_count < count) {
        gouge_record *r = &a->records[a->record_count++];
        GOUGE_TRY(gouge_record_read(setup, a->record_count, r, error));
        a->series[a->record_count - 1] = (gouge_series){r->bins.rows, true};
        a->problem.size += r->bins.rows;
    }
    return GOUGE_OK;
}

static gouge_status choose(const gouge_setup *setup, gouge_ageing_fit *a, gouge_error *error) {
    static const gouge_bounds usual[] = {{1e-4, 0.3, true}, {1e-7, 0.3, false}, {1e-6, 100, true}};
    const char *list = gouge_case_text(setup->input, "calibrate.fit");
    bool chosen[GOUGE_COUNT(names)] = {!list, !list, !list}, stiff = true;
    a->fits_angle = !list && !setup->model.breaks;
    for (char item[64]; gouge_list_next(&list, item, sizeof item);) {
        const char *name =
            item + (gouge_string_starts(item, "material.") ? strlen("material.") : 0);
        const int position = gouge_choice_find("rate_sensitivity|ageing_sensitivity|ageing_strain|"
                                               "friction_angle|friction|stiffness",
                                               name);
        if (position < 0)
            return GOUGE_REFUSE(error,
                                "calibrate.fit: a record of friction gives rate_sensitivity, "
                                "ageing_sensitivity, ageing_strain, friction_angle and stiffness, "
                                "and not %s",
                                name);
        if (position < GOUGE_COUNT(names))
            chosen[position] = true;
        a->fits_angle |= gouge_string_starts(name, "friction");
    }
    for (int i = 0; i < GOUGE_COUNT(names); i++) {
        if (!chosen[i])
            continue;
        a->keys[a->fitted] = &gouge_parameter_keys[gouge_parameter_find(names[i])];
        a->problem.bounds[a->fitted] = usual[i];
        GOUGE_TRY(gouge_calibration_bounds(setup->input, names[i], &a->problem.bounds[a->fitted++],
                                           error));
    }
    for (int i = 0; i < a->record_count; i++)
        stiff &= !isnan(a->records[i].stiffness);
    const double stress = a->records->normal_stress;
    a->keys[a->fitted] = &stiffness_key;
    a->problem.bounds[a->fitted] = (gouge_bounds){1e-2 * stress, 1e4 * stress, true};
    a->problem.count = a->fitted + !stiff;
    if (!a->fitted || !(chosen[0] || a->parameters.rate_sensitivity > 0))
        return GOUGE_REFUSE(error, "calibrate.fit must list rate_sensitivity, unless the material "
                                   "gives it and ageing_sensitivity or ageing_strain is listed");
    return GOUGE_OK;
}

/* Each start slides steadily, with a D_c from a thousandth to a tenth of the first record's slip.
 */
static void make_start(const gouge_ageing_fit *a, int index, int count, uint64_t seed, double *x) {
    const gouge_record *r = a->records;
    double share[3];
    for (int k = 0; k < 3; k++)
        share[k] = gouge_random_latin(seed, k, (uint32_t)index, (uint32_t)count);
    const double direct = 0.005 * pow(6, share[0]),
                 distance = fabs(r->rows.values[RECORD_SLIP][r->rows.rows - 1]) * 1e-3 *
                            pow(100, share[1]);
    const double values[] = {direct, direct * (0.5 + 0.5 * share[2]),
                             distance / (sqrt(3) * r->thickness)};
    x[a->problem.count - 1] = 3 * direct * r->normal_stress / distance;
    for (int i = 0; i < a->fitted; i++)
        for (int k = 0; k < GOUGE_COUNT(names); k++)
            x[i] = strcmp(gouge_key_short_name(a->keys[i]), names[k]) == 0 ? values[k] : x[i];
}

static double low_reference_rate(const gouge_ageing_fit *a) {
    double slowest = INFINITY;
    for (const gouge_record *r = a->records; r < a->records + a->record_count; r++)
        for (size_t leg = 0; leg + 1 < r->path.rows; leg++) {
            const double *time = r->path.values[RECORD_TIME] + leg;
            slowest =
                fmin(slowest, fmax(fabs(gouge_record_velocity(r, leg)) / (sqrt(3) * r->thickness),
                                   HELD_STRAIN / (time[1] - time[0])));
        }
    return pow(10, floor(log10(REFERENCE_SHARE * slowest)));
}

static gouge_status solve(gouge_setup *setup, gouge_ageing_fit *a, gouge_error *error) {
    const gouge_case *input = setup->input;
    gouge_problem *p = &a->problem;
    a->parameters = setup->model.given;
    a->isa = setup->isa;
    GOUGE_TRY(read_records(setup, a, error));
    if (gouge_case_number(input, "material.reference_rate") ==
            gouge_case_assumed(input).reference_rate ||
        !gouge_case_entry(input, "material.reference_rate"))
        a->parameters.reference_rate = low_reference_rate(a);
    GOUGE_TRY(choose(setup, a, error));
    p->series = a->series;
    p->series_count = a->record_count;
    p->residuals = residuals;
    p->context = a;
    p->step = 3e-3;
    p->threads = gouge_case_threads(input);
    p->progress = setup->call->progress;
    p->progress_context = setup->call->context;
    const int starts = (int)gouge_case_number(input, "calibrate.starts");
    double *x = calloc((size_t)starts * p->count, sizeof *x);
    if (!x)
        return GOUGE_NO_MEMORY(error);
    for (int k = 0; k < starts; k++)
        make_start(a, k, starts, (uint64_t)gouge_case_number(input, "calibrate.seed"),
                   x + (size_t)k * p->count);
    const gouge_status status = gouge_fit_solve(p, x, starts, &a->fit, error);
    free(x);
    GOUGE_TRY(status);
    gouge_calibration_put_fit(setup->result, a->keys, p->bounds, p->count, &a->fit, "fit");
    gouge_calibration_put_starts(setup->result, starts, &a->fit);
    return gouge_ageing_report(setup, a, error);
}

gouge_status gouge_records_job(gouge_setup *setup, gouge_error *error) {
    gouge_ageing_fit *a = calloc(1, sizeof *a);
    if (!a)
        return GOUGE_NO_MEMORY(error);
    const gouge_status status = solve(setup, a, error);
    for (int i = 0; i < a->record_count; i++)
        gouge_record_free(&a->records[i]);
    free(a);
    return status;
}
