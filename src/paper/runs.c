/* Every run that the paper needs, as the keys of its case. */
#include "paper/paper.h"

#include <string.h>

const paper_test paper_tests[] = {{0, 200}, {0.5, 200}, {1, 200}, {0.5, 100}, {0.5, 300}};
const char *const paper_hold_names[] = {"constant volume", "constant normal stress"};

#define CALIBRATED "material.preset=bentheim-lab surface.state=from-porosity "
static const struct {
    const char *analysis;
    const char *settings;
} others[PAPER_OTHERS] = {
    {"layer", "material.zeta=1"},
    {"surface",
     CALIBRATED "surface.breakage=0,0.1,0.2,0.3,0.4,0.5,0.6 surface.zeta=0,0.2,0.4,0.6,0.8,1"},
    {"surface", CALIBRATED "initial.porosity=0.228 surface.breakage=0,0.4"},
    {"surface", "material.preset=bentheim-2020 surface.breakage=0"},
    {"stability", "loading.path=shear"},
    {"point",
     "material.preset=bentheim-jmps initial.p0=0 output.points=400 loading.1.path=oedometer "
     "loading.1.stress=120.1 loading.1.measure=p loading.2.path=shear"}};

static void describe(paper_kind kind, int hold, paper_test test, char settings[256]) {
    /* The tests between the main ones serve only for the width at onset. */
    const bool brief = test.chi == 0.25 || test.chi == 0.75 || test.p0 == 150 || test.p0 == 250;
    char sample[96];
    if (kind == PAPER_ORIGINAL)
        gouge_format(sample, sizeof sample,
                     "material.preset=bentheim-2020 material.coupling_angle=%gdeg",
                     90 * (1 - test.chi));
    else
        gouge_format(sample, sizeof sample, "initial.chi=%g", test.chi);
    gouge_format(settings, 256, "%s initial.p0=%g loading.hold=%s%s", sample, test.p0,
                 hold == PAPER_VOLUME ? "volume" : "normal-stress",
                 brief ? " loading.strain=0.01 output.points=1"
                       : (kind == PAPER_LAYER ? "" : " output.points=1000"));
}

static size_t find(const gouge_paper *paper, const char *analysis, const char *settings) {
    size_t i = 0;
    while (i < paper->count && (strcmp(paper->runs[i].analysis, analysis) != 0 ||
                                strcmp(paper->runs[i].settings, settings) != 0))
        i++;
    return i;
}

static void add(gouge_paper *paper, const char *analysis, const char *settings) {
    if (find(paper, analysis, settings) < paper->count)
        return;
    paper->runs[paper->count].analysis = analysis;
    gouge_format(paper->runs[paper->count++].settings, sizeof paper->runs->settings, "%s",
                 settings);
}

static const char *analysis_of(paper_kind kind) {
    return kind == PAPER_LAYER ? "layer" : "point";
}

const gouge_result *gouge_paper_shear(const gouge_paper *paper, paper_kind kind, int hold,
                                      paper_test test) {
    char settings[256];
    describe(kind, hold, test, settings);
    return paper->runs[find(paper, analysis_of(kind), settings)].result;
}

const gouge_result *gouge_paper_other(const gouge_paper *paper, paper_other which) {
    return paper->runs[find(paper, others[which].analysis, others[which].settings)].result;
}

static gouge_status prepare(void *context, size_t run, gouge_case *input, const char **analysis,
                            gouge_error *error) {
    const gouge_paper *paper = context;
    char settings[sizeof paper->runs->settings], *rest = settings;
    memcpy(settings, paper->runs[run].settings, sizeof settings);
    *analysis = paper->runs[run].analysis;
    while (rest)
        GOUGE_TRY(gouge_case_assign(input, strsep(&rest, " "), error));
    const gouge_trust *trust = gouge_analysis_find(*analysis)->trust;
    return trust && trust->refine ? gouge_case_set(input, "solver.check", "false", error)
                                  : GOUGE_OK;
}

static gouge_status collect(void *context, size_t run, gouge_status status, const char *message,
                            gouge_result **result, gouge_error *error) {
    gouge_paper *paper = context;
    const char *settings = paper->runs[run].settings;
    paper->runs[run].result = *result;
    *result = NULL;
    paper->done++;

    return status == GOUGE_OK ? GOUGE_OK
                              : GOUGE_FAIL(error, status, "the run with %s: %s", settings, message);
}

static gouge_status tick(void *context, gouge_error *error) {
    const gouge_paper *paper = context;
    (void)error;
    return paper->progress((double)paper->done / (double)paper->count, paper->context)
               ? GOUGE_INTERRUPTED
               : GOUGE_OK;
}

gouge_status gouge_paper_check(const gouge_case *input, gouge_error *error) {
    for (int i = 0; i < input->count; i++) {
        const char *name = input->entries[i].name;
        if (strchr(name, '.') && !gouge_string_starts(name, "layer.") &&
            !gouge_string_starts(name, "point.") && !gouge_string_starts(name, "solver."))
            return GOUGE_REFUSE(error,
                                "%s: the paper fixes its materials and tests, so only layer, point "
                                "and solver keys may be set; "
                                "`gouge sweep` runs other studies",
                                name);
    }
    return GOUGE_OK;
}

gouge_status gouge_paper_run(gouge_paper *paper, const gouge_case *input, int threads,
                             gouge_error *error) {
    char settings[256];
    for (int kind = PAPER_LAYER; kind <= PAPER_ORIGINAL; kind++) {
        for (int i = 0; i < PAPER_HOLDS * PAPER_SERIES * PAPER_STEPS; i++) {
            const int step = i % PAPER_STEPS, series = i / PAPER_STEPS % PAPER_SERIES;
            describe((paper_kind)kind, i / (PAPER_STEPS * PAPER_SERIES), paper_series(series, step),
                     settings);
            if (kind == PAPER_LAYER || step % 2 == 0)
                add(paper, analysis_of((paper_kind)kind), settings);
        }
    }
    for (int i = 0; i < PAPER_OTHERS; i++)
        add(paper, others[i].analysis, others[i].settings);
    return gouge_study_run(
        &(gouge_study){input, paper->count, threads, NULL, prepare, collect, tick, paper}, error);
}

void gouge_paper_free(gouge_paper *paper) {
    for (size_t i = 0; i < paper->count; i++)
        gouge_result_destroy(paper->runs[i].result);
}
