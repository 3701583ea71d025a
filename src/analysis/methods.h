/* A paragraph of methods, written from the case and the summary. */
#ifndef GOUGE_ANALYSIS_METHODS_H
#define GOUGE_ANALYSIS_METHODS_H

#include "case/case.h"
#include "result/result.h"

enum {
    CITE_GOUGE,
    CITE_POROUS,
    CITE_ORIGINAL,
    CITE_DILATANCY,
    CITE_BENTHEIM,
    CITE_KARLSRUHE,
    CITE_WATER,
    CITE_VISCOSITY,
    CITE_PETSC,
    CITE_LEAST_SQUARES,
    CITE_AGEING,
    CITE_COUNT
};
typedef struct {
    const char *kind, *key, *brief; /* the first two are BibTeX's */
    const char *authors, *year, *title;
    const char *field, *source; /* BibTeX's name for where it appeared, and that */
    const char *volume, *pages;
} gouge_work;
extern const gouge_work gouge_works[CITE_COUNT];

typedef struct {
    const gouge_result *result;
    const gouge_case *input; /* as it was written */
    gouge_parameters material;
    gouge_text words;
    bool cited[CITE_COUNT];
} gouge_methods;

/* These need a gouge_methods *w. SAY_IF says nothing of a NaN, and CITE gives the authors and the
 * year. */
#define SAY(...) gouge_text_format(&w->words, __VA_ARGS__)
#define SAY_IF(format, value) (isnan(value) ? (void)0 : SAY(format, value))
#define CITE(work) gouge_cite(w, work)
#define GIVEN(key) gouge_case_number(w->input, "%s", key)
#define FOUND(path) gouge_result_number(w->result, path)
#define IS(key, word) gouge_methods_is(w, key, word)
#define SAY_BAND_WIDTH()                                                                           \
    SAY("A band's width is half the wavelength that grows fastest in a linear stability "          \
        "analysis. ")

static inline bool gouge_methods_is(const gouge_methods *w, const char *key, const char *word) {
    const char *text = gouge_case_text(w->input, "%s", key);
    return text && strcmp(text, word) == 0;
}

static inline const char *gouge_cite(gouge_methods *w, int work) {
    w->cited[work] = true;
    return gouge_works[work].brief;
}

void gouge_methods_write(gouge_methods *w);
/* Sentences that analyses share. The loading's begin with the start. */
void gouge_describe_start(gouge_methods *w);
void gouge_describe_loading(gouge_methods *w);
void gouge_describe_compaction(gouge_methods *w);

#endif
