/* How far a result can be trusted: its numerical error, and what uncertain parameters do to it.
 * Both come from further runs of the same analysis. */
#ifndef GOUGE_ANALYSIS_TRUST_TRUST_H
#define GOUGE_ANALYSIS_TRUST_TRUST_H

#include "analysis/setup.h"
#include "result/figure.h"

typedef struct {
    const char *groups; /* of the summary, whose numbers get errors and intervals: "onset|final" */
    /* Makes a case more exact: in pass 0 by its tolerance, and in pass 1 by its mesh as well.
     * Returns by what factor that should shrink the error, or NaN if it cannot be done. NULL if
     * there is no check. */
    double (*refine)(const gouge_result *first, gouge_case *input, int pass);
    /* Makes a case about four times less exact. False if that would show nothing. May be NULL. */
    bool (*coarsen)(const gouge_result *first, gouge_case *input);
    const char *curves; /* columns of the history that get bands; NULL if it takes no samples */
    bool checks_itself; /* without being asked, if its run gives reason for doubt */
} gouge_trust;

#define GOUGE_CHECK_FLAG                                                                           \
    {                                                                                              \
        "--check", "solver.check", NULL,                                                           \
            "solve again more exactly, and give each result its numerical error"                   \
    }

struct gouge_analysis;

/* numbers.c: the paths of the numbers in some groups of a summary, one on each line. */
void gouge_trust_paths(const gouge_result *result, const char *groups, gouge_text *paths);
/* To so many significant figures. */
double gouge_round(double value, int figures);
/* Appends a value to the figures that its error supports, and that error. */
void gouge_text_with_error(gouge_text *text, double value, double error);
/* Adds the errors, the intervals and the ranking to the printed results. */
void gouge_trust_headline(const gouge_outcome *outcomes, const gouge_result *result,
                          gouge_text *text);
void gouge_plot_bands(gouge_figures *f, const gouge_result *result);

/* check.c: runs if solver.check asks for it, or leaves that to the result's doubts. `status` is
 * that of the first run. */
gouge_status gouge_check_run(const struct gouge_analysis *analysis, const gouge_call *call,
                             gouge_status status, gouge_result *result, gouge_error *error);

/* draws.c: the inputs of the samples. */
typedef struct gouge_draws gouge_draws;
/* Notes the keys that a case sets beside a material file, or that a sweep sets, which its ensemble
 * is then to leave alone. */
gouge_status gouge_samples_resolve(gouge_case *input, gouge_error *error);
/* Leaves `draws` NULL if no samples are asked for. */
gouge_status gouge_draws_make(const gouge_case *input, gouge_draws **draws, gouge_error *error);
void gouge_draws_free(gouge_draws *draws);
/* A column for each key that varies, and a row for each sample. */
const gouge_table *gouge_draws_table(const gouge_draws *draws);
const char *gouge_draws_warnings(const gouge_draws *draws);

/* samples.c */
gouge_status gouge_samples_run(const struct gouge_analysis *analysis, const gouge_call *call,
                               const gouge_draws *draws, gouge_result *result, gouge_error *error);

enum { GOUGE_QUANTILES = 3 };
/* Their names in a summary or a table. */
extern const char *const gouge_quantile_names[GOUGE_QUANTILES];
/* statistics.c: the 5, 50 and 95 % points of those values that are numbers, and their count. `room`
 * holds as many values. */
size_t gouge_quantiles(const double *values, size_t count, size_t stride, double *room,
                       double quantiles[3]);
double gouge_median(const double *values, size_t count, double *room);
/* Of a list of vectors, makes one orthogonal to those before it, which are so already, and of unit
 * length. */
void gouge_orthogonalise(double *vectors, int index, size_t count);
/* The share of the variance of y's ranks that knowing x would remove. NaN without memory or enough
 * pairs. */
double gouge_share_explained(const double *x, const double *y, size_t count);

#endif
