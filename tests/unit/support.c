#include "support.h"

#include "analysis/setup.h"
#include "store/disk.h"

void check_near(const char *what, double value, double expected, double relative, double absolute,
                const char *file, int line) {
    if (fabs(value - expected) <= absolute + relative * fabs(expected))
        return;
    print_error("%s is %.12g, not %.12g\n", what, value, expected);
    _fail(file, line);
}

void check_says(const char *text, const char *words, const char *file, int line) {
    if (strstr(text, words))
        return;
    print_error("\"%s\" is not in: %s\n", words, text);
    _fail(file, line);
}

static gouge_status fill(gouge_case *input, const char *format, va_list arguments,
                         gouge_error *error) {
    char settings[4096], *rest;
    gouge_format_list(settings, sizeof settings, format, arguments);
    for (char *pair = strtok_r(settings, " ", &rest); pair; pair = strtok_r(NULL, " ", &rest))
        GOUGE_TRY(gouge_case_assign(input, pair, error));
    return GOUGE_OK;
}

gouge_case *case_of(const char *format, ...) {
    gouge_case *input = gouge_case_create();
    gouge_error error;
    va_list arguments;
    va_start(arguments, format);
    const gouge_status status = fill(input, format, arguments, &error);
    va_end(arguments);
    if (status != GOUGE_OK)
        fail_msg("%s", error.message);
    return input;
}

gouge_result *run_to(gouge_status expected, gouge_error *error, gouge_runner *runner,
                     const char *format, ...) {
    gouge_case *input = gouge_case_create();
    gouge_result *result = NULL;
    va_list arguments;
    va_start(arguments, format);
    gouge_status status = fill(input, format, arguments, error);
    va_end(arguments);
    if (status == GOUGE_OK)
        status = runner(input, NULL, NULL, &result, error);
    gouge_case_destroy(input);
    if (status != expected)
        fail_msg("%s: status %d, not %d: %s", format, status, expected,
                 status ? error->message : "");
    return result;
}

bool is_set(const gouge_result *result, const char *path) {
    return json_is_true(gouge_result_find(result, path));
}

const gouge_table *history_of(const gouge_result *result) {
    return gouge_result_table(result, "history");
}

gouge_model model_of(const char *settings, double *state) {
    gouge_case *input = case_of("%s", settings);
    const gouge_parameters parameters = gouge_case_parameters(input);
    const gouge_sample sample = gouge_case_sample(input);
    gouge_model model;
    bool consolidated;
    assert_int_equal(gouge_model_make(&parameters, &model, NULL), GOUGE_OK);
    assert_int_equal(gouge_point_start(&model, &sample, gouge_case_number(input, "initial.p0"),
                                       state, &consolidated, NULL),
                     GOUGE_OK);
    gouge_case_destroy(input);
    return model;
}

char *reference_text(const char *name) {
    char path[4096];
    gouge_text text = {0};
    gouge_format(path, sizeof path, "%s/%s", GOUGE_REFERENCE, name);
    assert_int_equal(gouge_file_read(path, 1 << 20, &text, NULL), GOUGE_OK);
    assert_int_equal(gouge_text_decode(&text, NULL), GOUGE_OK);
    return text.data;
}

char *next_cell(char **at) {
    return strsep(at, ",\n");
}

double next_number(char **at) {
    double value;
    return gouge_number_read(next_cell(at), &value) ? value : NAN;
}

void write_file(const char *name, const void *bytes, size_t length) {
    gouge_text text = {0};
    gouge_text_append(&text, bytes, length);
    assert_int_equal(gouge_file_write(name, &text, NULL), GOUGE_OK);
    gouge_text_free(&text);
}
