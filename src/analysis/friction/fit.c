/* The fit of a, b and the ageing strain to records of friction. Each record counts the same. */
#include "analysis/friction/record.h"
#include "base/random.h"

/* The law is the usual one while r_0 is this share of the slowest rate. A hold counts as the rate
 * that strains by the second in it. */
#define REFERENCE_SHARE 1e-4
#define HELD_STRAIN 3e-3
/* The residual where the model gives no value, in ranges of the record's friction. */
#define PENALTY 3.0

/* An unsettled start is fitted if that takes the sum of squares below this share. */
#define START_GAIN 0.7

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
        const bool solved =
            !isnan(gouge_record_simulate(r, &r->bins, &p, gouge_ageing_rig(a, r, x), a->isa, out));
        for (size_t i = 0; i < r->bins.rows; i++, out++)
            *out = (solved ? (*out - r->bins.values[RECORD_FRICTION][i]) / r->range : PENALTY) *
                   sqrt(r->bins.values[RECORD_WEIGHT][i] / (double)r->rows.rows);
    }
}

/* Those that are held out come last. */
static int by_use(const void *first, const void *second) {
    const gouge_record *a = first, *b = second;
    return a->held_out != b->held_out ? a->held_out - b->held_out : a->number - b->number;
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
    int entries[GOUGE_MOST_TESTS];
    bool held[GOUGE_MOST_TESTS] = {false};
    for (int i = 0; i < count; i++) {
        entries[i] = i + 1;
        GOUGE_TRY(gouge_record_read(setup, i + 1, &a->records[i], error));
    }
    GOUGE_TRY(gouge_hold_out_find(setup->input,
                                  &(gouge_held){.entries = entries, .count = count, .held = held},
                                  1, setup->result, error));
    for (int i = 0; i < count; i++) {
        a->records[i].held_out = held[i];
        a->record_count += !held[i];
    }
    qsort(a->records, (size_t)count, sizeof *a->records, by_use);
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
    a->named = a->fitted + !stiff;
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
    if (a->named > a->fitted)
        x[a->fitted] = 3 * direct * r->normal_stress / distance;
    for (int i = 0; i < a->fitted; i++)
        for (int k = 0; k < GOUGE_COUNT(names); k++)
            x[i] = strcmp(gouge_key_short_name(a->keys[i]), names[k]) == 0 ? values[k] : x[i];
}

static double low_reference_rate(const gouge_record *records) {
    double slowest = INFINITY;
    for (const gouge_record *r = records; r < records + GOUGE_MOST_TESTS && r->number; r++)
        for (size_t leg = 0; leg + 1 < r->path.rows; leg++) {
            const double *time = r->path.values[RECORD_TIME] + leg;
            slowest =
                fmin(slowest, fmax(fabs(gouge_record_velocity(r, leg)) / (sqrt(3) * r->thickness),
                                   HELD_STRAIN / (time[1] - time[0])));
        }
    return pow(10, floor(log10(REFERENCE_SHARE * slowest)));
}

static void pose(const gouge_setup *setup, gouge_ageing_fit *a) {
    gouge_problem *p = &a->problem;
    for (int i = 0; i < a->record_count; i++) {
        a->series[i] = (gouge_series){a->records[i].bins.rows, true};
        p->size += a->series[i].count;
    }
    p->count = a->named;
    p->series = a->series;
    p->series_count = a->record_count;
    p->residuals = residuals;
    p->context = a;
    p->step = 3e-3;
    p->threads = gouge_case_threads(setup->input);
    p->progress = setup->call->progress;
    p->progress_context = setup->call->context;
}

/* Starts that are unknown are tried as after a step up, a step down, and none. */
static gouge_status search(const gouge_setup *setup, gouge_ageing_fit *a, gouge_error *error) {
    static const double earlier[] = {0.2, 5, 1};
    const gouge_problem *p = &a->problem;
    const int starts = (int)gouge_case_number(setup->input, "calibrate.starts");
    double *all = calloc((size_t)starts * p->count + 1, sizeof *all);
    if (!all)
        return GOUGE_NO_MEMORY(error);
    for (int k = 0; k < starts && p->count; k++) {
        double *x = all + (size_t)k * p->count;
        if (p->count > a->named && k < GOUGE_COUNT(earlier))
            memcpy(x, a->fit.value, a->named * sizeof *x);
        else
            make_start(a, k, starts, (uint64_t)gouge_case_number(setup->input, "calibrate.seed"),
                       x);
        for (int i = a->named; i < p->count; i++)
            x[i] = (i - a->named) % 2 ? 1 : earlier[k % GOUGE_COUNT(earlier)];
    }
    const gouge_status status = gouge_fit_solve(p, all, starts, &a->fit, error);
    free(all);
    return status;
}

/* First as if every record began in steady sliding, and then with the starts of those that seem not
 * to. */
static gouge_status fit(const gouge_setup *setup, gouge_ageing_fit *a, gouge_error *error) {
    gouge_problem *p = &a->problem;
    pose(setup, a);
    GOUGE_TRY(search(setup, a, error));
    const gouge_fit steady = a->fit;
    for (gouge_record *r = a->records; r < a->records + a->record_count; r++) {
        if (r->unsettled && p->count + 2 > GOUGE_MOST_UNKNOWNS)
            gouge_result_warn(setup->result,
                              "test %d may not start in steady sliding, but is taken to, as no "
                              "more starts can be fitted; see its first_line",
                              r->number);
        else if (r->unsettled) {
            p->bounds[p->count++] = (gouge_bounds){1e-3, 1e3, true};
            r->start = p->count;
            p->bounds[p->count++] = (gouge_bounds){1e-2, 1e2, true};
        }
    }
    if (p->count == a->named)
        return GOUGE_OK;
    GOUGE_TRY(search(setup, a, error));
    const bool better = a->fit.cost < START_GAIN * steady.cost;
    for (gouge_record *r = a->records; r < a->records + a->record_count; r++) {
        r->start = better ? r->start : 0;
        if (r->start)
            gouge_result_warn(setup->result,
                              "test %d does not start in steady sliding, so its first age and "
                              "speed are fitted too",
                              r->number);
    }
    a->fit = better ? a->fit : steady;
    p->count = better ? p->count : a->named;
    return GOUGE_OK;
}

/* The records that are held out take the fitted material, and the fitted machine if they give none.
 */
static gouge_status predict(const gouge_setup *setup, const gouge_ageing_fit *a, gouge_table *table,
                            gouge_error *error) {
    gouge_ageing_fit held = {a->records + a->record_count,
                             .parameters = gouge_ageing_material(a, a->fit.value), .isa = a->isa};
    for (gouge_record *r = held.records; r < a->records + GOUGE_MOST_TESTS && r->number; r++) {
        if (isnan(r->stiffness) && a->named == a->fitted)
            return GOUGE_REFUSE(error,
                                "test %d is held out, and no fit gives its machine; add "
                                "calibrate.tests.%d.stiffness",
                                r->number, r->number);
        r->stiffness = gouge_ageing_rig(a, r, a->fit.value).stiffness;
        held.record_count++;
    }
    GOUGE_TRY(fit(setup, &held, error));
    return gouge_ageing_compare(setup, &held, table, error);
}

static gouge_status solve(gouge_setup *setup, gouge_ageing_fit *a, gouge_error *error) {
    static const gouge_column compared[] = {{"test", "Test"},
                                            {"time_s", "Time (s)"},
                                            {"displacement_mm", "Displacement (mm)"},
                                            {"friction", "Friction"},
                                            {"model_friction", "Friction"},
                                            {"held_out", "Held out"}};
    const gouge_case *input = setup->input;
    a->parameters = setup->model.given;
    a->isa = setup->isa;
    GOUGE_TRY(read_records(setup, a, error));
    gouge_result_put_json(setup->result, "parameters", json_object());
    if (a->record_count) {
        if (gouge_case_number(input, "material.reference_rate") ==
                gouge_case_assumed(input).reference_rate ||
            !gouge_case_entry(input, "material.reference_rate"))
            a->parameters.reference_rate = low_reference_rate(a->records);
        GOUGE_TRY(choose(setup, a, error));
        GOUGE_TRY(fit(setup, a, error));
        gouge_calibration_put_fit(setup->result, a->keys, a->problem.bounds, a->named, &a->fit,
                                  "fit");
        gouge_calibration_put_starts(setup->result,
                                     (int)gouge_case_number(input, "calibrate.starts"), &a->fit);
    } else if (!(a->parameters.rate_sensitivity > 0)) {
        return GOUGE_REFUSE(error, "calibrate.hold_out leaves no record to fit, so the material "
                                   "must give rate_sensitivity");
    }
    gouge_table *table =
        gouge_result_add_table(setup->result, "friction", compared, GOUGE_COUNT(compared));
    GOUGE_TRY(gouge_ageing_compare(setup, a, table, error));
    GOUGE_TRY(predict(setup, a, table, error));
    return gouge_ageing_report(setup, a, error);
}

gouge_status gouge_records_job(gouge_setup *setup, gouge_error *error) {
    gouge_ageing_fit a = {calloc(GOUGE_MOST_TESTS, sizeof *a.records), .record_count = 0};
    if (!a.records)
        return GOUGE_NO_MEMORY(error);
    const gouge_status status = solve(setup, &a, error);
    for (int i = 0; i < GOUGE_MOST_TESTS; i++)
        gouge_record_free(&a.records[i]);
    free(a.records);
    return status;
}
