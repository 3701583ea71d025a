/* The runs, figures and findings of Collins-Craft, Stefanou, Sulem and Einav, "The influence of
 * grain crushing and pore collapse on the formation of faults" (arXiv 2509.22477). */
#ifndef GOUGE_PAPER_PAPER_H
#define GOUGE_PAPER_PAPER_H

#include "analysis/layer/job.h"
#include "analysis/point/job.h"
#include "analysis/study.h"
#include "analysis/surface/job.h"

typedef enum { PAPER_LAYER, PAPER_POINT, PAPER_ORIGINAL } paper_kind;
enum { PAPER_VOLUME, PAPER_STRESS, PAPER_HOLDS };

/* A shear test. The original model has the coupling angle (1 - chi) 90 deg in place of chi. */
typedef struct {
    double chi, p0;
} paper_test;

/* The two series of five, which cross at their middle. Only the even ones are run in full. */
enum { PAPER_BY_CHI, PAPER_BY_P0, PAPER_SERIES, PAPER_STEPS = 5 };
static inline paper_test paper_series(int series, int step) {
    return series == PAPER_BY_CHI ? (paper_test){0.25 * step, 200}
                                  : (paper_test){0.5, 100 + 50 * step};
}

/* The five tests that are run in full. */
enum { PAPER_LOOSE, PAPER_CENTRAL, PAPER_DENSE, PAPER_SHALLOW, PAPER_DEEP, PAPER_TESTS };
extern const paper_test paper_tests[PAPER_TESTS];

/* The runs that are not in a series. */
typedef enum {
    PAPER_DILATANT,
    PAPER_SURFACES,
    PAPER_CALIBRATED,
    PAPER_ORIGINAL_SURFACE,
    PAPER_TILT,
    PAPER_JMPS,
    PAPER_OTHERS
} paper_other;

enum { PAPER_MOST_RUNS = 64 };
typedef struct {
    gouge_progress progress;
    void *context;
    size_t count, done;
    struct {
        const char *analysis;
        char settings[256]; /* KEY=VALUE pairs between blanks */
        gouge_result *result;
    } runs[PAPER_MOST_RUNS];
} gouge_paper;

/* runs.c. The case may set only how the runs are solved. */
gouge_status gouge_paper_check(const gouge_case *input, gouge_error *error);
gouge_status gouge_paper_run(gouge_paper *paper, const gouge_case *input, int threads,
                             gouge_error *error);
void gouge_paper_free(gouge_paper *paper);
const gouge_result *gouge_paper_shear(const gouge_paper *paper, paper_kind kind, int hold,
                                      paper_test test);
const gouge_result *gouge_paper_other(const gouge_paper *paper, paper_other which);

/* plot_tests.c, plot_layers.c */
void gouge_paper_plot(gouge_figures *f, const gouge_paper *paper);
void gouge_paper_plot_layers(gouge_figures *f, const gouge_paper *paper);
extern const char *const paper_hold_names[PAPER_HOLDS];

/* findings.c: puts `findings` and `verdicts` in the result, and the runs' own warnings. */
void gouge_paper_judge(const gouge_paper *paper, gouge_result *result);

#endif
