#include "analysis/compare/compare.h"
#include "base/file.h"
#include "lab/lab.h"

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

/* What a rig logs in shear, which is no quantity of a calibration. Each is known by a word in its
 * heading. */
static gouge_status read_sliding(const gouge_lab *lab, int which, double **values,
                                 gouge_error *error) {
    static const struct {
        const char *words[2];
        gouge_kind kind;
    } known[] = {{{"slip", "displacement"}, GOUGE_LENGTH},
                 {{"shear stress", "tau21"}, GOUGE_STRESS},
                 {{"friction", "friction"}, GOUGE_NUMBER}};
    for (const gouge_lab_column *c = lab->columns; c < lab->columns + lab->column_count && !*values;
         c++) {
        const gouge_unit *unit = c->heading.unit;
        if (!c->numeric ||
            (!strcasestr(c->title, known[which].words[0]) &&
             !strcasestr(c->title, known[which].words[1])) ||
            (unit ? unit->kind : GOUGE_NUMBER) != known[which].kind)
            continue;
        *values = calloc(lab->row_count + 1, sizeof **values);
        if (!*values)
            return GOUGE_NO_MEMORY(error);
        gouge_lab_note(lab, "the column \"%s\" is taken as %s", c->title, known[which].words[0]);
        for (size_t row = 0; row < lab->row_count; row++) {
            (*values)[row] = gouge_lab_number(lab, row, c, &unit);
            (*values)[row] *= unit ? unit->times / unit->over : 1;
        }
    }
    return GOUGE_OK;
}

static gouge_status read_measured(const gouge_lab *lab, gouge_table *table, gouge_error *error) {
    static const gouge_quantity quantities[] = {
        GOUGE_AXIAL_STRAIN, GOUGE_Q, GOUGE_Q, GOUGE_P, GOUGE_AXIAL_STRESS, GOUGE_VOLUMETRIC_STRAIN};
    static const gouge_column columns[] = {
        {"axial_strain", NULL}, {"deviator_MPa", NULL}, {"q_MPa", NULL},
        {"p_MPa", NULL},        {"tau11_MPa", NULL},    {"eps_v", NULL},
        {"slip_mm", NULL},      {"tau21_MPa", NULL},    {"friction", NULL}};
    double *values[GOUGE_COUNT(columns)] = {NULL}, row[GOUGE_COUNT(columns)];
    gouge_status status = GOUGE_OK;
    for (int c = 0; c < GOUGE_COUNT(columns) && status == GOUGE_OK; c++) {
        if (c >= GOUGE_COUNT(quantities))
            status = read_sliding(lab, c - GOUGE_COUNT(quantities), &values[c], error);
        else if (gouge_lab_has(lab, quantities[c]))
            status = gouge_lab_values(lab, quantities[c], &values[c], error);
    }
    gouge_table_init(table, "measured", columns, GOUGE_COUNT(columns));
    for (size_t i = 0; i < lab->row_count && status == GOUGE_OK; i++) {
        for (int c = 0; c < GOUGE_COUNT(columns); c++)
            row[c] = values[c] ? values[c][i] : NAN;
        gouge_table_add(table, row);
    }
    for (int c = 0; c < GOUGE_COUNT(columns); c++)
        free(values[c]);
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
    gouge_lab lab;
    gouge_text notes = {0};
    gouge_status status = gouge_lab_open(&lab, input, key, GOUGE_FOR_STRESSES, &notes, error);
    status = status == GOUGE_OK ? read_measured(&lab, &s->history, error) : status;
    gouge_result_warn_lines(result, gouge_text_string(&notes));
    gouge_text_free(&notes);
    gouge_lab_free(&lab);
    return status;
}

void gouge_source_free(gouge_source *s) {
    gouge_case_destroy(s->input);
    gouge_table_free(&s->history);
    gouge_table_free(&s->profile);
}
