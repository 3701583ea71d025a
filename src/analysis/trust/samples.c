/* Runs the samples, and sums them up as intervals, bands and a ranking. */
#include "analysis/analysis.h"
#include "analysis/study.h"
#include "analysis/unused.h"
#include "base/search.h"

#include <stdlib.h>

enum {
    GRID = 101 /* loads of a band */,
    MOST_CURVES = 5,
    MOST_COLUMNS = 160,
    FEW_SAMPLES = 40,
    ROWS_PER_KEY = 2
};
/* A share of the samples that lacks a number is told from this size on. Half of them must have it
 * for a band. */
#define MISSING 0.05

typedef struct {
    const gouge_analysis *analysis;
    const gouge_call *call;
    const gouge_table *draws;
    gouge_result *result;
    gouge_text paths;
    size_t path_count, done, ended, first_failure;
    char curves[MOST_CURVES][GOUGE_KEY_SIZE];
    int curve_count;
    const char *by;   /* the load; or the time, if that alone grows throughout */
    double last_load; /* of the bands; NaN if neither does */
    double *numbers;  /* [path][sample] */
    double *traces;   /* [sample][curve][GRID] */
    double *room;
    double *causes;  /* [1 + key][sample] */
    gouge_error why; /* the first sample failed */
} sampling;

static gouge_status prepare(void *context, size_t run, gouge_case *input, const char **analysis,
                            gouge_error *error) {
    const sampling *s = context;
    *analysis = s->analysis->name;
    for (int i = 0; i < s->draws->count; i++) {
        char full[GOUGE_KEY_SIZE], value[64];
        const gouge_key *key;
        GOUGE_TRY(
            gouge_key_resolve_typed(input->schema, s->draws->columns[i].name, full, &key, error));
        gouge_format(value, sizeof value, "%.17g%s", s->draws->values[i][run],
                     gouge_kind_suffix(key->kind));
        GOUGE_TRY(gouge_case_set(input, s->draws->columns[i].name, value, error));
    }
    return GOUGE_OK;
}

static double load_at(const sampling *s, int i) {
    return i == GRID - 1 ? s->last_load : s->last_load * i / (GRID - 1);
}

/* Of the keys that the user gave a range, notes those that a sample does not use. */
static void note_idle(sampling *s, const gouge_result *own) {
    const json_t *unused = gouge_result_find(own, "unused_keys");
    for (int i = 0; i < s->draws->count; i++) {
        char full[GOUGE_KEY_SIZE];
        const gouge_key *key;
        gouge_key_resolve(s->call->input->schema, s->draws->columns[i].name, full, &key, NULL);
        const gouge_parameters given = gouge_case_parameters(s->call->input);
        const char *reason = gouge_key_applies(key, &given)
                                 ? json_string_value(json_object_get(unused, full))
                                 : "this model has no such parameter";
        const gouge_entry *range =
            gouge_case_entry(s->call->input, "uncertainty.ranges.%s", s->draws->columns[i].name);
        if (reason && range)
            gouge_unused_warn(s->result, range->name, reason);
    }
}

static gouge_status collect(void *context, size_t run, gouge_status status, const char *message,
                            gouge_result **result, gouge_error *error) {
    sampling *s = context;
    const gouge_result *own = status == GOUGE_OK ? *result : NULL;
    const gouge_table *history = isnan(s->last_load) ? NULL : gouge_result_table(own, "history");
    const char *list = s->paths.data;
    char path[GOUGE_KEY_SIZE];
    (void)error;
    s->ended++;
    s->done += own != NULL;
    if (run == 0)
        note_idle(s, *result);
    if (!own && run < s->first_failure) {
        s->first_failure = run;
        gouge_error_set(&s->why, "%s", message);
    }
    for (size_t i = 0; gouge_list_next(&list, path, sizeof path); i++)
        s->numbers[i * s->draws->rows + run] = gouge_result_number(own, path);
    for (int i = 0; i < s->curve_count * GRID; i++)
        s->traces[run * s->curve_count * GRID + i] =
            history ? gouge_table_at(history, s->curves[i / GRID], s->by, load_at(s, i % GRID))
                    : NAN;
    return GOUGE_OK;
}

static gouge_status tick(void *context, gouge_error *error) {
    const sampling *s = context;
    (void)error;
    return gouge_setup_progress(&(gouge_setup){.call = s->call},
                                (double)s->ended / (double)s->draws->rows);
}

/* A fitted parameter follows the assumed ones, which an ensemble lists before it. It is to get no
 * credit for their effects, so the part of it that they explain is taken out. */
static void find_causes(const sampling *s) {
    const size_t rows = s->draws->rows;
    for (int key = -1; key < s->draws->count; key++) {
        for (size_t i = 0; i < rows; i++)
            s->causes[(1 + key) * rows + i] = key < 0 ? 1 : s->draws->values[key][i];
        if (rows >= ROWS_PER_KEY * (size_t)s->draws->count)
            gouge_orthogonalise(s->causes, 1 + key, rows);
    }
}

static void put_ranking(const sampling *s, const char *path, const double *values,
                        gouge_result *result) {
    double shares[MOST_COLUMNS][2];
    char name[2 * GOUGE_KEY_SIZE];
    int count = 0;
    for (int i = 0; i < s->draws->count; i++) {
        shares[count][0] =
            -gouge_share_explained(s->causes + (1 + i) * s->draws->rows, values, s->draws->rows);
        shares[count][1] = i;
        count += !isnan(shares[count][0]);
    }
    qsort(shares, (size_t)count, sizeof *shares, gouge_compare_numbers);
    gouge_format(name, sizeof name, "ranking.%s", path);
    for (int i = 0; i < count; i++)
        gouge_result_append(result, name,
                            json_pack("{s:s, s:f}", "key",
                                      s->draws->columns[(int)shares[i][1]].name, "share",
                                      fabs(shares[i][0])));
}

static const gouge_outcome *watched(const sampling *s, const char *path) {
    const gouge_outcome *w = s->analysis->outcomes;
    while (w->path && strcmp(w->path, path) != 0)
        w++;
    return w->checked.label ? w : NULL;
}

/* The table "samples" has the inputs of each, and its headline numbers. */
static void put_intervals(const sampling *s, gouge_result *result) {
    const size_t samples = s->draws->rows;
    const double *sources[MOST_COLUMNS];
    gouge_column columns[MOST_COLUMNS];
    char path[GOUGE_KEY_SIZE], name[2 * GOUGE_KEY_SIZE];
    int count = 0;
    for (; count < s->draws->count; count++) {
        columns[count] = s->draws->columns[count];
        sources[count] = s->draws->values[count];
    }
    const double *values = s->numbers;
    for (const char *list = s->paths.data; gouge_list_next(&list, path, sizeof path);
         values += samples) {
        double q[3];
        const size_t numbers = gouge_quantiles(values, samples, 1, s->room, q);
        const gouge_outcome *w = watched(s, path);
        gouge_format(name, sizeof name, "intervals.%s", path);
        gouge_result_put_json(result, name,
                              json_pack("{s:o, s:o, s:o, s:I}", "low", gouge_json_number(q[0]),
                                        "median", gouge_json_number(q[1]), "high",
                                        gouge_json_number(q[2]), "count", (json_int_t)numbers));
        if (!w || !numbers)
            continue;
        columns[count] = (gouge_column){w->path, NULL};
        sources[count++] = values;
        put_ranking(s, path, values, result);
        if (!isnan(w->checked.floor) && (double)(s->done - numbers) > MISSING * (double)s->done)
            gouge_result_warn(
                result, "%zu of the %zu samples have no %s, so its interval is that of the others",
                s->done - numbers, s->done, path);
    }
    gouge_table *table = gouge_result_add_table(result, "samples", columns, count);
    for (size_t run = 0; run < samples; run++) {
        double row[MOST_COLUMNS];
        for (int i = 0; i < count; i++)
            row[i] = sources[i][run];
        gouge_table_add(table, row);
    }
}

static void put_bands(const sampling *s, gouge_result *result) {
    char names[3 * MOST_CURVES][GOUGE_KEY_SIZE + 8];
    gouge_column columns[1 + 3 * MOST_CURVES] = {{s->by, NULL}};
    for (int i = 0; i < 3 * s->curve_count; i++) {
        gouge_format(names[i], sizeof names[i], "%s_%s", s->curves[i / 3],
                     gouge_quantile_names[i % 3]);
        columns[1 + i].name = names[i];
    }
    gouge_table *bands = gouge_result_add_table(result, "bands", columns, 1 + 3 * s->curve_count);
    for (int i = 0; i < GRID; i++) {
        double row[1 + 3 * MOST_CURVES] = {load_at(s, i)};
        for (int c = 0; c < s->curve_count; c++) {
            double *q = row + 1 + 3 * c;
            if (2 * gouge_quantiles(s->traces + c * GRID + i, s->draws->rows,
                                    (size_t)s->curve_count * GRID, s->room, q) <
                s->done)
                q[0] = q[1] = q[2] = NAN;
        }
        gouge_table_add(bands, row);
    }
}

static void summarise(const sampling *s, gouge_result *result) {
    const size_t samples = s->draws->rows;
    gouge_result_put_count(result, "uncertainty.samples", (double)samples);
    gouge_result_put_count(result, "uncertainty.done", (double)s->done);
    if (s->done < samples)
        gouge_result_warn(result,
                          "%zu of the %zu samples stop or are refused, and are left out of the "
                          "intervals; the first is number %zu: %s",
                          samples - s->done, samples, s->first_failure + 1, s->why.message);
    if (s->done < FEW_SAMPLES)
        gouge_result_warn(result, "with only %zu samples the intervals are rough; use at least %d",
                          s->done, FEW_SAMPLES);
    find_causes(s);
    put_intervals(s, result);
    if (!isnan(s->last_load))
        put_bands(s, result);
}

static double last_of_rising(const gouge_table *history, const char *name) {
    const double *values = gouge_table_column(history, name);
    for (size_t i = 1; i < history->rows; i++)
        if (!(values[i] > values[i - 1]))
            return NAN;
    return values[history->rows - 1];
}

/* The curves that vary in the first run. */
static void choose_curves(sampling *s, const gouge_table *history) {
    const bool timed =
        isnan(last_of_rising(history, "load")) && gouge_table_find(history, "fluid_out_mm3") >= 0;
    s->by = timed ? "time_s" : "load";
    s->last_load = last_of_rising(history, s->by);
    for (int c = 0; c < history->count && s->curve_count < MOST_CURVES; c++)
        if (gouge_choice_find(s->analysis->trust->curves, history->columns[c].name) >= 0 &&
            gouge_table_varies(history, history->columns[c].name))
            gouge_format(s->curves[s->curve_count++], sizeof *s->curves, "%s",
                         history->columns[c].name);
}

static gouge_status run_all(sampling *s, gouge_case *base, gouge_result *result,
                            gouge_error *error) {
    /* In one evenly spaced stage, these rows stand at the very loads of the bands. */
    if (gouge_case_length(base, "loading") <= 1 && gouge_case_number(base, "output.spacing") == 0 &&
        gouge_case_number(base, "output.points") > GRID - 1 && !isnan(s->last_load))
        GOUGE_TRY(gouge_case_set_numbers(base, "output.points", &(double){GRID - 1}, 1, error));
    GOUGE_TRY(gouge_case_supply(base, "output.fields", "false", error));
    GOUGE_TRY(gouge_case_supply(base, "solver.check", "false", error));
    GOUGE_TRY(gouge_study_run(&(gouge_study){base, s->draws->rows, gouge_case_threads(base), NULL,
                                             prepare, collect, tick, s},
                              error));
    if (!s->done)
        return GOUGE_FAIL(error, GOUGE_FAILED, "every sample stops or is refused; the first: %s",
                          s->why.message);
    summarise(s, result);
    return GOUGE_OK;
}

gouge_status gouge_samples_run(const gouge_analysis *analysis, const gouge_call *call,
                               const gouge_draws *draws, gouge_result *result, gouge_error *error) {
    sampling s = {analysis, call, gouge_draws_table(draws), result, .first_failure = SIZE_MAX};
    gouge_result_warn_lines(result, gouge_draws_warnings(draws));
    gouge_trust_paths(result, analysis->trust->groups, &s.paths);
    for (const char *at = gouge_text_string(&s.paths); *at; at++)
        s.path_count += *at == '\n';
    choose_curves(&s, gouge_result_table(result, "history"));
    s.numbers = malloc(s.draws->rows * (s.path_count + s.curve_count * GRID + s.draws->count + 2) *
                       sizeof(double));
    gouge_case *base = gouge_case_copy(call->input, "uncertainty.");
    gouge_status status = s.numbers && base && !s.paths.failed ? GOUGE_OK : GOUGE_NO_MEMORY(error);
    if (status == GOUGE_OK) {
        s.room = s.numbers + s.draws->rows * s.path_count;
        s.causes = s.room + s.draws->rows;
        s.traces = s.causes + s.draws->rows * (1 + s.draws->count);
        status = run_all(&s, base, result, error);
    }
    gouge_case_destroy(base);
    gouge_text_free(&s.paths);
    free(s.numbers);
    return status;
}
