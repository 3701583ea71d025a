#include "analysis/compare/compare.h"
#include "analysis/tables.h"
#include "base/file.h"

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
    return gouge_tables_read(input, key, s->label, GOUGE_FOR_CURVES, gouge_source_read_measured,
                             &s->history, result, error);
}

void gouge_source_free(gouge_source *s) {
    gouge_case_destroy(s->input);
    gouge_table_free(&s->history);
    gouge_table_free(&s->profile);
}
