/* The rows of sweep.csv. */
#include "io/csv.h"
#include "io/file.h"
#include "study/sweep.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

static const gouge_column layer_results[] = {
    {"first_yield.load", NULL},
    {"first_yield.tau21_MPa", NULL},
    {"onset.band_width_mm", "Onset band width (mm)"},
    {"onset.band_width_from_B_mm", NULL},
    {"onset.stability_band_width_mm", NULL},
    {"final.load", NULL},
    {"final.tau11_MPa", NULL},
    {"final.tau21_MPa", "Final τ_{21} (MPa)"},
    {"final.B_max", "Greatest breakage"},
    {"final.permeability_min", "Least permeability k/k_{0}"},
    {"final.permeability_max", NULL},
    {"final.band_width_mm", NULL},
    {"checks.bands", NULL},
    {"solver.iterations", NULL}};

static const gouge_column point_results[] = {
    {"first_yield.load", NULL},
    {"first_yield.p_MPa", NULL},
    {"first_yield.q_MPa", "q at first yield (MPa)"},
    {"first_band.load", NULL},
    {"first_band.band_width_mm", "First band width (mm)"},
    {"first_band.band_angle_deg", NULL},
    {"first_band.band_compaction", NULL},
    {"peak.q_MPa", NULL},
    {"final.load", NULL},
    {"final.tau21_MPa", NULL},
    {"final.p_MPa", NULL},
    {"final.q_MPa", NULL},
    {"final.eps_v", NULL},
    {"final.B", "Final breakage"},
    {"final.phi", NULL},
    {"final.chi", NULL},
    {"final.permeability_ratio", "Final permeability k/k_{0}"}};

const gouge_swept *gouge_swept_command(const gouge_case *input) {
    static const gouge_swept commands[] = {
        {gouge_layer_run, layer_results, GOUGE_COUNT(layer_results)},
        {gouge_point_run, point_results, GOUGE_COUNT(point_results)}};
    return &commands[gouge_case_number(input, "sweep.command") != 0];
}

void gouge_sweep_entry(const gouge_swept *command, size_t run, gouge_status status,
                       const char *message, const gouge_result *result, gouge_text *entry) {
    gouge_text_clear(entry);
    gouge_text_format(entry, "%zu %s,", run, status == GOUGE_OK ? "done" : "failed");
    gouge_text_format(entry, "%s,",
                      status == GOUGE_BAD_INPUT ? "input"
                                                : gouge_result_text(result, "failure.cause"));
    for (int i = 0; i < command->count; i++) {
        /* A failed run says how far it came, but its last state is not the final one asked for. */
        const char *name = command->columns[i].name;
        if (status == GOUGE_OK || !gouge_string_starts(name, "final.") ||
            strcmp(name, "final.load") == 0)
            gouge_text_number(entry, gouge_result_number(result, name));
        gouge_text_add(entry, ",");
    }
    gouge_text words = {0};
    const json_t *warnings = gouge_result_find(result, "warnings");
    gouge_text_add(&words, status == GOUGE_OK ? "" : message);
    for (size_t i = 0; i < json_array_size(warnings); i++)
        gouge_text_format(&words, "%s%s", words.length ? " | " : "",
                          json_string_value(json_array_get(warnings, i)));
    gouge_csv_cell(gouge_text_string(&words), entry);
    gouge_text_free(&words);
}

bool gouge_sweep_values(gouge_sweep *sweep, size_t run, double *values) {
    const char *cell = gouge_journal_read(&sweep->journal, run);
    if (!cell || !gouge_string_starts(cell, "done,"))
        return false;
    cell += strlen("done,");
    for (int i = 0; i < sweep->command->count; i++) {
        cell += strcspn(cell, ",");
        cell += *cell != '\0';
        if (!gouge_number_read(cell, &values[i]))
            values[i] = NAN;
    }
    return true;
}

static void write_header(const gouge_sweep *sweep, gouge_text *line) {
    gouge_text_add(line, "run,");
    for (int i = 0; i < sweep->plan.count; i++)
        gouge_text_format(line, "%s,", sweep->plan.varied[i].name);
    gouge_text_add(line, "status,cause,");
    for (int i = 0; i < sweep->command->count; i++)
        gouge_text_format(line, "%s,", sweep->command->columns[i].name);
    gouge_text_add(line, "message\n");
}

static void write_row(const gouge_plan *plan, size_t run, const char *results, gouge_text *line) {
    char value[GOUGE_VALUE_SIZE];
    gouge_text_format(line, "%zu,", run + 1);
    for (int i = 0; i < plan->count; i++) {
        double number = gouge_plan_number(plan, i, run);
        const bool given = gouge_plan_value(plan, i, run, value);
        const char *rest = given && isnan(number) ? gouge_number_read(value, &number) : "";
        if (rest && !*rest)
            gouge_text_number(line, number);
        else
            gouge_csv_cell(value, line);
        gouge_text_add(line, ",");
    }
    gouge_text_format(line, "%s\n", results);
}

typedef struct {
    size_t done, failed, refused, warned;
} tally;

static void count_row(tally *t, size_t run, const char *results, gouge_result *result) {
    const bool done = gouge_string_starts(results, "done,");
    const char *quote = strchr(results, '"'), *words = quote ? quote + 1 : strrchr(results, ',');
    t->done += done;
    t->warned += done && results[strlen(results) - 1] != ',';
    t->refused += gouge_string_starts(results, "failed,input,");
    if (!done && !t->failed++ && words) {
        gouge_text text = {0};
        gouge_text_format(&text, "run %zu: ", run + 1);
        for (const char *at = words + !quote; *at; at++) {
            at += *at == '"';
            if (!*at)
                break;
            gouge_text_append(&text, at, 1);
        }
        gouge_result_put_text(result, "first_failure", gouge_text_string(&text));
        gouge_text_free(&text);
    }
}

static void report(const gouge_sweep *sweep, const tally *t, gouge_result *result) {
    gouge_result_put_count(result, "runs.total", (double)sweep->plan.runs);
    gouge_result_put_count(result, "runs.done", (double)t->done);
    gouge_result_put_count(result, "runs.failed", (double)t->failed);
    gouge_result_put_count(result, "runs.refused", (double)t->refused);
    gouge_result_put_count(result, "runs.warned", (double)t->warned);
    if (t->failed)
        gouge_result_warn(
            result, "%zu of %zu runs failed, and sweep.csv gives their reasons; the first is %s",
            t->failed, sweep->plan.runs, gouge_result_text(result, "first_failure"));
    if (t->warned)
        gouge_result_warn(result,
                          "%zu of %zu runs have warnings; see the message column of sweep.csv",
                          t->warned, sweep->plan.runs);
}

gouge_status gouge_sweep_write(gouge_sweep *sweep, const char *path, gouge_result *result,
                               gouge_error *error) {
    FILE *file = fopen(path, "we");
    if (!file)
        return gouge_file_failure("write", path, error);
    gouge_text line = {0};
    tally t = {0};
    write_header(sweep, &line);
    fputs(gouge_text_string(&line), file);
    for (size_t run = 0; run < sweep->plan.runs; run++) {
        const char *results = gouge_journal_read(&sweep->journal, run);
        if (!results)
            continue;
        gouge_text_clear(&line);
        write_row(&sweep->plan, run, results, &line);
        fputs(gouge_text_string(&line), file);
        count_row(&t, run, results, result);
    }
    const bool whole = !line.failed && !ferror(file) && t.done + t.failed == sweep->journal.done;
    gouge_text_free(&line);
    report(sweep, &t, result);
    return fclose(file) == 0 && whole ? GOUGE_OK : gouge_file_failure("write", path, error);
}
