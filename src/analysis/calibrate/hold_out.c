/* The data that are predicted, and not fitted. */
#include "analysis/calibrate/calibrate.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* A file is named with or without its extension, and with or without its folders. */
static bool names_file(const gouge_case *input, const char *name, const char *key) {
    const gouge_entry *file = gouge_case_entry(input, "%s.file", key);
    file = file ? file : gouge_case_entry(input, "%s", key);
    for (const char *at = file ? file->value : NULL; at; at = strchr(at, '/')) {
        at += *at == '/';
        const char *rest = gouge_string_starts(at, name) ? at + strlen(name) : NULL;
        if (rest && (!*rest || (*rest == '.' && !strpbrk(rest + 1, "./"))))
            return true;
    }
    return false;
}

static bool is_number(const char *name, int number) {
    char *end;
    return strtol(name, &end, 10) == number && !*end;
}

/* Points are named as "peak_points", or as "peak_points.2". */
static bool names(const gouge_case *input, const char *name, const gouge_held *set, int index) {
    char key[GOUGE_KEY_SIZE];
    if (set->entries) {
        gouge_format(key, sizeof key, "calibrate.tests.%d", set->entries[index]);
        return strspn(name, "0123456789") < strlen(name) && names_file(input, name, key);
    }
    gouge_format(key, sizeof key, "calibrate.%s", set->name);
    const char *rest = gouge_string_starts(name, set->name) ? name + strlen(set->name) : "?";
    return !*rest || (*rest == '.' && is_number(rest + 1, index + 1)) ||
           names_file(input, name, key);
}

gouge_status gouge_hold_out_find(const gouge_case *input, const gouge_held *sets, int set_count,
                                 gouge_result *result, gouge_error *error) {
    const char *list = gouge_case_text(input, "calibrate.hold_out");
    const gouge_held *end = sets + set_count, *counted = sets;
    int held = 0;
    while (counted + 1 < end && !counted->count)
        counted++;
    for (char name[PATH_MAX]; gouge_list_next(&list, name, sizeof name);) {
        bool found = false;
        for (const gouge_held *set = sets; set < end; set++)
            for (int i = 0; i < set->count; i++)
                if ((set == counted && is_number(name, i + 1)) || names(input, name, set, i)) {
                    held += !set->held[i];
                    found = set->held[i] = true;
                }
        if (!found)
            return GOUGE_REFUSE(error,
                                "calibrate.hold_out: \"%.80s\" is none of the %d %s; give a "
                                "number, counted from 1, the name of a file, or a point such as "
                                "peak_points.2",
                                name, counted->count, counted->entries ? "tests" : "points");
    }
    if (held)
        gouge_result_put_count(result, "held_out", held);
    return GOUGE_OK;
}

/* Moves the rows that are held out to a table of their own. */
static bool part(gouge_table *points, const bool *held, gouge_table *apart) {
    size_t kept = 0;
    gouge_table_init(apart, "held", points->columns, points->count);
    for (size_t i = 0; i < points->rows; i++) {
        double *const *v = points->values;
        if (held[i])
            gouge_table_add(apart, (double[]){v[0][i], v[1][i], v[2][i]});
        for (int c = 0; c < points->count; c++)
            v[c][kept] = v[c][i];
        kept += !held[i];
    }
    points->rows = kept;
    return !apart->failed;
}

gouge_status gouge_calibration_hold_out(gouge_calibration *c, gouge_error *error) {
    gouge_joint *j = &c->joint;
    int entries[GOUGE_MOST_TESTS];
    bool *held = calloc(GOUGE_MOST_TESTS + j->peaks.rows + c->points.rows, sizeof *held);
    if (!held)
        return GOUGE_NO_MEMORY(error);
    for (int i = 0; i < j->test_count; i++)
        entries[i] = j->tests[i].number;
    const gouge_held sets[] = {
        {NULL, entries, j->test_count, held},
        {"peak_points", NULL, (int)j->peaks.rows, held + GOUGE_MOST_TESTS},
        {"yield_points", NULL, (int)c->points.rows, held + GOUGE_MOST_TESTS + j->peaks.rows}};
    const gouge_status status =
        gouge_hold_out_find(c->input, sets, GOUGE_COUNT(sets), c->result, error);
    for (int i = 0; i < j->test_count; i++)
        j->tests[i].held_out = held[i];
    const bool parted = part(&j->peaks, sets[1].held, &c->held_peaks) &&
                        part(&c->points, sets[2].held, &c->held_points);
    free(held);
    return parted ? status : GOUGE_NO_MEMORY(error);
}
