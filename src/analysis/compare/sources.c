#include "analysis/compare/compare.h"
#include "analysis/tables.h"
#include "base/file.h"
#include "lab/samples.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_COLUMNS = 256 };
#define LONGEST_FILE ((size_t)1 << 30)

/* A table as Gouge writes it. */
static gouge_status parse_own(char *rest, gouge_table *table, gouge_error *error) {
    gouge_column columns[MOST_COLUMNS];
    int count = 0;
    for (char *line = strsep(&rest, "\n"); line && count < MOST_COLUMNS;)
        columns[count++] = (gouge_column){strsep(&line, ","), NULL};
    gouge_table_init(table, "own", columns, count);
    for (int number = 2; rest && *rest; number++) {
        double row[MOST_COLUMNS];
        char *line = strsep(&rest, "\n");
        for (int c = 0; c < count; c++) {
            const char *cell = strsep(&line, ","),
                       *end = cell && *cell ? gouge_number_read(cell, &row[c]) : cell;
            if (!end || *end)
                return GOUGE_REFUSE(error, "line %d is not as Gouge wrote it", number);
            row[c] = *cell ? row[c] : NAN;
        }
        gouge_table_add(table, row);
    }
    return table->failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

static gouge_status read_own(const char *folder, const char *name, gouge_table *table,
                             gouge_error *error) {
    char path[PATH_MAX];
    gouge_text bytes = {0};
    gouge_format(path, sizeof path, "%s/%s", folder, name);
    if (access(path, F_OK) != 0)
        return GOUGE_OK;
    gouge_status status = gouge_file_read(path, LONGEST_FILE, &bytes, error);
    status = status == GOUGE_OK ? gouge_text_decode(&bytes, error) : status;
    status = status == GOUGE_OK ? parse_own(bytes.data, table, error) : status;
    if (status != GOUGE_OK)
        gouge_error_prefix(error, "%s", path);
    gouge_text_free(&bytes);
    return status;
}

static gouge_status read_run(const char *folder, gouge_source *s, gouge_result *result,
                             gouge_error *error) {
    char path[PATH_MAX];
    GOUGE_TRY(read_own(folder, "history.csv", &s->history, error));
    GOUGE_TRY(read_own(folder, "profile.csv", &s->profile, error));
    if (!s->history.rows)
        return GOUGE_REFUSE(
            error, "%s has no history.csv, so it holds no results of layer, point or specimen",
            folder);
    gouge_format(path, sizeof path, "%s/summary.json", folder);
    json_t *summary = json_load_file(path, 0, NULL);
    const char *status = json_string_value(json_object_get(summary, "status"));
    if (status && strcmp(status, "done") != 0)
        gouge_result_warn(result, "the run in %s did not finish: its status is %s", s->label,
                          status);
    else if (json_array_size(json_object_get(summary, "warnings")))
        gouge_result_warn(result, "the run in %s has warnings; see its own report", s->label);
    json_decref(summary);
    gouge_format(path, sizeof path, "%s/case.yaml", folder);
    s->input = gouge_case_create();
    return s->input ? gouge_case_load(s->input, path, error) : GOUGE_NO_MEMORY(error);
}

/* The columns of a run that a table may have. */
static const struct {
    const char *name;
    gouge_quantity quantity;
} measured[] = {{"p_MPa", GOUGE_P},
                {"q_MPa", GOUGE_Q},
                {"deviator_MPa", GOUGE_Q},
                {"axial_strain", GOUGE_AXIAL_STRAIN},
                {"tau11_MPa", GOUGE_AXIAL_STRESS},
                {"eps_v", GOUGE_VOLUMETRIC_STRAIN},
                {"slip_mm", GOUGE_SLIP},
                {"tau21_MPa", GOUGE_SHEAR_STRESS},
                {"friction", GOUGE_FRICTION}};
enum { MEASURED = GOUGE_COUNT(measured) };

/* Whether the table has a quantity, and something to draw it against. */
static bool can_draw(const gouge_lab *lab, gouge_quantity q) {
    const bool sheared =
                   gouge_lab_has(lab, GOUGE_SLIP) &&
                   (gouge_lab_has(lab, GOUGE_SHEAR_STRESS) || gouge_lab_has(lab, GOUGE_FRICTION)),
               pair = gouge_lab_has(lab, GOUGE_P) && gouge_lab_has(lab, GOUGE_Q),
               pressed = !sheared && gouge_lab_has(lab, GOUGE_AXIAL_STRAIN);
    return gouge_lab_has(lab, q) &&
           (gouge_is_sliding(q) ? sheared
                                : (q == GOUGE_P ? pair : pressed || (q == GOUGE_Q && pair)));
}

static gouge_status read_values(const gouge_lab *lab, double **values, gouge_error *error) {
    GOUGE_TRY(gouge_lab_one_block(lab, error));
    if (gouge_lab_is_polyaxial(lab)) {
        GOUGE_TRY(gouge_lab_invariants(lab, values, error));
        free(values[2]);
        values[2] = NULL;
    }
    for (int c = 0; c < MEASURED; c++) {
        const gouge_quantity q = measured[c].quantity;
        const gouge_lab_column *column = gouge_lab_find(lab, q, false);
        if (values[c] || !can_draw(lab, q))
            continue;
        const gouge_status status = gouge_lab_values(lab, q, &values[c], error);
        /* The friction can be drawn without the shear stress. */
        if (status != GOUGE_BAD_INPUT || q != GOUGE_SHEAR_STRESS || column->heading.unit ||
            !gouge_lab_has(lab, GOUGE_FRICTION)) {
            GOUGE_TRY(status);
            continue;
        }
        gouge_text_format(lab->notes, "%s\n", error->message);
        free(values[c]);
        values[c] = NULL;
    }
    for (int c = 0; c < MEASURED; c++)
        if (values[c])
            return GOUGE_OK;
    const bool sheared =
        gouge_lab_has(lab, GOUGE_SHEAR_STRESS) || gouge_lab_has(lab, GOUGE_FRICTION);
    gouge_lab_lacks(
        lab,
        sheared ? GOUGE_SLIP
                : (gouge_lab_has(lab, GOUGE_SLIP) ? GOUGE_SHEAR_STRESS : GOUGE_AXIAL_STRAIN),
        error);
    gouge_error_prefix(error, "no pair of columns can be drawn");
    return GOUGE_BAD_INPUT;
}

static void note_empty_cells(const gouge_lab *lab, double *const *values) {
    for (int c = 0; c < MEASURED; c++) {
        size_t empty = 0;
        for (size_t i = 0; values[c] && i < lab->row_count; i++)
            empty += isnan(values[c][i]) != 0;
        if (empty)
            gouge_lab_note(lab, "%zu of %zu rows give no %s, and are left out of its curves", empty,
                           lab->row_count, measured[c].name);
    }
}

static gouge_status read_measured(const gouge_lab *lab, gouge_table *table, gouge_error *error) {
    double *values[MEASURED] = {NULL}, row[MEASURED];
    gouge_column columns[MEASURED];
    for (int c = 0; c < MEASURED; c++)
        columns[c] = (gouge_column){measured[c].name, NULL};
    const gouge_status status = read_values(lab, values, error);
    gouge_table_init(table, "measured", columns, MEASURED);
    for (size_t i = 0; i < lab->row_count && status == GOUGE_OK; i++) {
        for (int c = 0; c < MEASURED; c++)
            row[c] = values[c] ? values[c][i] : NAN;
        gouge_table_add(table, row);
    }
    if (status == GOUGE_OK)
        note_empty_cells(lab, values);
    for (int c = 0; c < MEASURED; c++)
        free(values[c]);
    gouge_lab_note_samples(lab, 3, "all are drawn");
    return table->failed ? GOUGE_NO_MEMORY(error) : status;
}

gouge_status gouge_source_read(const gouge_case *input, const char *key, gouge_source *s,
                               gouge_result *result, gouge_error *error) {
    char path[PATH_MAX];
    struct stat info;
    const char *file = gouge_case_text(input, "%s.file", key),
               *given = file ? file : gouge_case_text(input, "%s", key);
    gouge_format(path, sizeof path, "%s", given ? given : key);
    for (size_t end = strlen(path); end > 1 && path[end - 1] == '/';)
        path[--end] = '\0';
    gouge_format(s->label, sizeof s->label, "%s",
                 strrchr(path, '/') ? strrchr(path, '/') + 1 : path);
    if (given && stat(path, &info) == 0 && S_ISDIR(info.st_mode))
        return read_run(path, s, result, error);
    return gouge_tables_read(input, key, s->label, GOUGE_FOR_CURVES, read_measured, &s->history,
                             result, error);
}

void gouge_source_free(gouge_source *s) {
    gouge_case_destroy(s->input);
    gouge_table_free(&s->history);
    gouge_table_free(&s->profile);
}
