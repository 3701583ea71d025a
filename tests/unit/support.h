/* What the unit tests share. */
#ifndef GOUGE_TESTS_SUPPORT_H
#define GOUGE_TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "analysis/analysis.h"
#include "analysis/layer/job.h"

#include <math.h>
#include <string.h>

typedef gouge_status gouge_runner(const gouge_case *input, gouge_progress progress, void *context,
                                  gouge_result **result, gouge_error *error);

#define TEST(name) static void name(void **unused __attribute__((unused)))
#define RUN_TESTS(...)                                                                             \
    int main(void) {                                                                               \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        return cmocka_run_group_tests(tests, NULL, NULL);                                          \
    }
#define T cmocka_unit_test

/* |value - expected| <= absolute + relative |expected|, which NaN never meets. */
#define assert_near(value, expected, relative, absolute)                                           \
    check_near(#value, value, expected, relative, absolute, __FILE__, __LINE__)
void check_near(const char *what, double value, double expected, double relative, double absolute,
                const char *file, int line);
/* The greater of two errors. Unlike fmax, it keeps a NaN. */
static inline double worse(double so_far, double error) {
    return error > so_far || isnan(error) ? error : so_far;
}
#define assert_says(text, words) check_says(text, words, __FILE__, __LINE__)
void check_says(const char *text, const char *words, const char *file, int line);

/* Settings are KEY=VALUE pairs between blanks, formatted as by printf. */
gouge_case *case_of(const char *format, ...) GOUGE_PRINTF(1);
/* Must end with the status. */
gouge_result *run_to(gouge_status expected, gouge_error *error, gouge_runner *runner,
                     const char *format, ...) GOUGE_PRINTF(4);
#define run(...) run_to(GOUGE_OK, &(gouge_error){""}, __VA_ARGS__)
#define number gouge_result_number
/* Whether the summary has true there. */
bool is_set(const gouge_result *result, const char *path);
const gouge_table *history_of(const gouge_result *result);

/* The model and the state at p0 of a case. */
gouge_model model_of(const char *settings, double *state);

/* A file of tests/reference, whole. */
char *reference_text(const char *name);
/* Steps through its cells: ends the next one, and returns it. */
char *next_cell(char **at);
/* NaN if it is empty. */
double next_number(char **at);

/* A file with these bytes in the working folder. */
void write_file(const char *name, const void *bytes, size_t length);

#endif
