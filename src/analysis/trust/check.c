/* The numerical error, from a run with a tighter tolerance and another with a finer mesh too. Their
 * two changes are added, so that errors which happen to cancel do not hide each other.
 *
 * A check that nobody asked for is cheaper. It ends if a coarser run agrees, and else makes both
 * changes in one run. */
#include "analysis/analysis.h"

enum { CHECK_AUTO, CHECK_TRUE, CHECK_FALSE };
enum { PASSES = 2 };
#define NOTABLE 0.01
/* A check that nobody asked for gives up after so many times the increments of the first run. Its
 * own count has those before any fresh start too. */
#define PATIENCE 15
#define COARSE_PATIENCE 4
#define MOST_WORK 3e6 /* increments times elements, beyond which no finer run is tried */

typedef struct {
    const gouge_result *runs[1 + PASSES];
    double shrinks[PASSES];
    int passes;
    const gouge_call *call;
    double left; /* increments of the pass in hand */
} series;

static int count_down(double fraction, void *context) {
    series *s = context;
    return s->left-- < 0 || (s->call->progress && s->call->progress(fraction, s->call->context));
}

/* A number that only one of two runs has is wholly in doubt. NaN if neither has it. */
static double change_of(double before, double after, double floor) {
    if (isnan(before) || isnan(after))
        return isnan(before) && isnan(after) ? NAN : 1;
    return before == after ? 0
                           : fabs(after - before) / fmax(floor, fmin(fabs(before), fabs(after)) > 0
                                                                    ? fabs(after)
                                                                    : fabs(after - before));
}

/* If a pass shrinks an error by the factor s, it removes 1 - 1/s of it. */
static double error_of(const series *s, const char *path) {
    double error = NAN;
    for (int i = 0; i < s->passes; i++) {
        const double change = change_of(gouge_result_number(s->runs[i], path),
                                        gouge_result_number(s->runs[i + 1], path), 0);
        error = isnan(change) ? error : fmax(error, 0) + change / (1 - 1 / s->shrinks[i]);
    }
    return error;
}

static void put_errors(const gouge_trust *trust, const series *s, gouge_result *result) {
    gouge_text paths = {0};
    char path[GOUGE_KEY_SIZE], name[2 * GOUGE_KEY_SIZE];
    gouge_trust_paths(result, trust->groups, &paths);
    for (const char *list = gouge_text_string(&paths); gouge_list_next(&list, path, sizeof path);) {
        gouge_format(name, sizeof name, "numerical_error.%s", path);
        gouge_result_put(result, name,
                         isnan(gouge_result_number(result, path)) ? NAN : error_of(s, path));
    }
    gouge_text_free(&paths);
}

static void list_moves(const gouge_outcome *outcomes, const series *s, gouge_text *moves) {
    for (const gouge_outcome *w = outcomes; (w = gouge_outcomes_checked(w)); w++) {
        const double first = gouge_result_number(s->runs[0], w->path);
        double most = 0, other = first;
        for (int i = 1; i <= s->passes && !isnan(w->checked.floor); i++) {
            const double value = gouge_result_number(s->runs[i], w->path),
                         change = change_of(first, value, w->checked.floor);
            other = change > most ? value : other;
            most = fmax(most, change);
        }
        if (most <= NOTABLE)
            continue;
        gouge_text_separate(moves);
        if (isnan(first + other))
            gouge_text_format(moves, "%s %s", w->path, isnan(first) ? "appears" : "vanishes");
        else
            gouge_text_format(moves, "%s moves by %.*f %%, to %.4g", w->path, most < 0.1,
                              100 * most, other);
    }
}

static void list_doubts(const gouge_result *result, const char *before, gouge_text *text) {
    const json_t *doubts = gouge_result_find(result, "checks.doubts");
    for (size_t i = 0; i < json_array_size(doubts); i++)
        gouge_text_format(text, "%s%s", i ? "; " : before,
                          json_string_value(json_array_get(doubts, i)));
}

static void judge(const gouge_analysis *analysis, const series *s, const gouge_text *trouble,
                  gouge_result *result) {
    gouge_text moves = {0};
    gouge_text_add(&moves, gouge_text_string(trouble));
    list_moves(analysis->outcomes, s, &moves);
    if (s->passes)
        put_errors(analysis->trust, s, result);
    gouge_result_put_json(result, "checks.sensitive", json_boolean(moves.length));
    if (moves.length) {
        list_doubts(result, "; the likely cause is that ", &moves);
        gouge_result_warn(
            result, "the results have not settled: with a tighter tolerance or a finer mesh, %s",
            moves.data);
    }
    gouge_text_free(&moves);
}

/* Runs the next pass. One that ends otherwise than the first run is the last, and says so in
 * `trouble`. */
static gouge_status run_pass(const gouge_analysis *analysis, const gouge_call *call, series *s,
                             gouge_result **next, gouge_text *trouble, gouge_error *error) {
    gouge_error why = {""};
    const gouge_status status = gouge_analysis_run(analysis, call, next, &why);
    if (status == GOUGE_INTERRUPTED && s->left < -1) {
        gouge_text_add(trouble, "the run takes so long that it was given up; --check waits for it");
        return GOUGE_OK;
    }
    if (status == GOUGE_INTERRUPTED || status == GOUGE_SYSTEM)
        return GOUGE_FAIL(error, status, "%s", why.message);
    if (*next && strcmp(gouge_result_text(*next, "failure.cause"),
                        gouge_result_text(s->runs[0], "failure.cause")) == 0)
        s->runs[++s->passes] = *next;
    else if (status == GOUGE_OK)
        gouge_text_add(trouble, "the run goes on to its end");
    else
        gouge_text_format(trouble, "the run %s (%s)", *next ? "stops" : "cannot be checked",
                          why.message);
    return GOUGE_OK;
}

static gouge_case *plain_copy(const gouge_case *input) {
    gouge_case *copy = gouge_case_copy(input, "uncertainty.");
    if (copy && gouge_case_supply(copy, "solver.check", "false", NULL) == GOUGE_OK &&
        gouge_case_supply(copy, "output.fields", "false", NULL) == GOUGE_OK)
        return copy;
    gouge_case_destroy(copy);
    return NULL;
}

/* Leaves the coarser run as the one pass of the series if it agrees with the first. Its whole
 * change then counts as the error. */
static gouge_status screen(const gouge_analysis *analysis, series *s, gouge_result **coarse,
                           gouge_error *error) {
    gouge_case *input = plain_copy(s->call->input);
    gouge_text moves = {0};
    gouge_status status = input ? GOUGE_OK : GOUGE_NO_MEMORY(error);
    s->left = COARSE_PATIENCE * gouge_result_number(s->runs[0], "solver.increments");
    s->shrinks[0] = INFINITY;
    if (input && analysis->trust->coarsen && analysis->trust->coarsen(s->runs[0], input))
        status = run_pass(analysis, &(gouge_call){input, count_down, s, NULL, s->call->one_of_many},
                          s, coarse, &moves, error);
    list_moves(analysis->outcomes, s, &moves);
    s->passes = moves.length || moves.failed ? 0 : s->passes;
    gouge_text_free(&moves);
    gouge_case_destroy(input);
    return status;
}

static gouge_status refine(const gouge_analysis *analysis, bool asked, series *s,
                           gouge_result **others, gouge_text *trouble, gouge_error *error) {
    gouge_case *input = plain_copy(s->call->input);
    gouge_status status = input ? GOUGE_OK : GOUGE_NO_MEMORY(error);
    const double increments = gouge_result_number(s->runs[0], "solver.increments");
    double shrink = NAN;
    if (!asked && increments * gouge_result_number(s->runs[0], "solver.elements") > MOST_WORK)
        gouge_text_add(trouble,
                       "the run would take so long that it was not tried; --check waits for it");
    for (int pass = 0; pass < PASSES && status == GOUGE_OK && !trouble->length; pass++) {
        shrink = fmin(asked ? NAN : shrink, analysis->trust->refine(s->runs[0], input, pass));
        if (isnan(shrink) || (!asked && pass + 1 < PASSES))
            continue;
        s->shrinks[s->passes] = shrink;
        s->left = asked ? INFINITY : PATIENCE * increments;
        status = run_pass(analysis, &(gouge_call){input, count_down, s, NULL, s->call->one_of_many},
                          s, &others[pass], trouble, error);
    }
    gouge_case_destroy(input);
    return status;
}

gouge_status gouge_check_run(const gouge_analysis *analysis, const gouge_call *call,
                             gouge_status first, gouge_result *result, gouge_error *error) {
    const double asked = gouge_case_number(call->input, "solver.check");
    gouge_text trouble = {0};
    if (asked != CHECK_TRUE &&
        (asked == CHECK_FALSE || first != GOUGE_OK || !analysis->trust->checks_itself ||
         !json_is_true(gouge_result_find(result, "checks.sensitive")))) {
        list_doubts(result, "", &trouble);
        if (trouble.length)
            gouge_result_warn(result,
                              "%s; so the results can depend on the mesh and the tolerance, which "
                              "--check measures",
                              trouble.data);
        gouge_text_free(&trouble);
        return first;
    }
    series s = {.runs = {result}, .call = call};
    gouge_result *others[PASSES + 1] = {NULL};
    gouge_status status =
        asked == CHECK_TRUE ? GOUGE_OK : screen(analysis, &s, &others[PASSES], error);
    if (status == GOUGE_OK && !s.passes)
        status = refine(analysis, asked == CHECK_TRUE, &s, others, &trouble, error);
    if (status == GOUGE_OK)
        judge(analysis, &s, &trouble, result);
    if (status == GOUGE_OK && !s.passes && !trouble.length)
        gouge_result_warn(result, "the numerical error cannot be measured, as neither the "
                                  "tolerance nor the mesh can be made finer");
    for (int i = 0; i < GOUGE_COUNT(others); i++)
        gouge_result_destroy(others[i]);
    gouge_text_free(&trouble);
    return status == GOUGE_OK ? first : status;
}
