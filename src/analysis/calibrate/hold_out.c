/* The tests that are predicted, and not fitted. */
#include "analysis/calibrate/calibrate.h"

#include <limits.h>
#include <stdlib.h>

/* A file is named with or without its extension, and with or without its folders. */
static bool names_file(const char *name, const char *path) {
    for (const char *at = path; at; at = strchr(at, '/')) {
        at += *at == '/';
        const char *rest = gouge_string_starts(at, name) ? at + strlen(name) : NULL;
        if (rest && (!*rest || (*rest == '.' && !strpbrk(rest + 1, "./"))))
            return true;
    }
    return false;
}

static bool names_test(const gouge_calibration *c, const char *name, int index) {
    char *end;
    const long number = strtol(name, &end, 10);
    if (!*end)
        return number == index + 1;
    const int entry = c->joint.tests[index].number;
    const gouge_entry *file = gouge_case_entry(c->input, "calibrate.tests.%d.file", entry);
    file = file ? file : gouge_case_entry(c->input, "calibrate.tests.%d", entry);
    return file && names_file(name, file->value);
}

gouge_status gouge_calibration_hold_out(gouge_calibration *c, gouge_error *error) {
    const char *list = gouge_case_text(c->input, "calibrate.hold_out");
    for (char name[PATH_MAX]; gouge_list_next(&list, name, sizeof name);) {
        bool found = false;
        for (int i = 0; i < c->joint.test_count; i++)
            if (names_test(c, name, i))
                found = c->joint.tests[i].held_out = true;
        if (!found)
            return GOUGE_REFUSE(error,
                                "calibrate.hold_out: \"%.80s\" is none of the %d tests; give a "
                                "test's number, counted from 1 in the order of calibrate.tests, or "
                                "the name of its file",
                                name, c->joint.test_count);
    }
    int count = 0;
    for (int i = 0; i < c->joint.test_count; i++)
        count += c->joint.tests[i].held_out;
    if (count)
        gouge_result_put_count(c->result, "held_out", count);
    return GOUGE_OK;
}
