/* One descriptor for each analysis. It drives the command line, the help, sweeps, the key reference
 * and the public gouge_run, and through that Python. */
#ifndef GOUGE_ANALYSIS_ANALYSIS_H
#define GOUGE_ANALYSIS_ANALYSIS_H

#include "analysis/methods.h"
#include "analysis/setup.h"
#include "analysis/trust/trust.h"
#include "analysis/write.h"

/* In the order of the help. Each is the descriptor gouge_NAME_analysis, in
 * analysis/NAME/analysis.c. A sweep can run those marked SWEPT. */
// clang-format off
#define GOUGE_ANALYSES(SWEPT, OTHER) \
    SWEPT(layer) \
    SWEPT(point) \
    SWEPT(specimen) \
    OTHER(stability) \
    OTHER(surface) \
    OTHER(material) \
    OTHER(calibrate) \
    OTHER(table) \
    OTHER(compare) \
    OTHER(sweep)
// clang-format on

enum { GOUGE_SWEPT_CURVES = 5, GOUGE_MOST_SWEPT = 48 };

/* An option of the command line that stands for a key. */
typedef struct {
    const char *name, *key;
    const char *argument; /* its name in the help; NULL for a switch, which sets the key to true */
    const char *help;
} gouge_flag;

/* What the program keeps of a run. */
typedef enum {
    GOUGE_KEEPS_RESULT,    /* an output folder */
    GOUGE_KEEPS_IF_ASKED,  /* the same, but only with -o */
    GOUGE_KEEPS_DOCUMENTS, /* only with -o, and only its documents */
    GOUGE_KEEPS_FRAMES,    /* also frames and checkpoints, through a gouge_stream_hooks */
    GOUGE_KEEPS_RUNS       /* also a journal of the runs of a sweep */
} gouge_keeping;

typedef struct gouge_analysis {
    const char *name, *purpose;
    const gouge_key *keys; /* of its own section */
    int key_count;
    const char *sections; /* of the case, that it reads: "material|initial" */
    gouge_flag flag;      /* may be empty */
    const char *file_key; /* that a file on the command line sets, unless that is a case; or NULL.
                             One with a "#" takes several. */
    /* Fills in the keys whose defaults depend on the analysis or on other keys. May be NULL. */
    gouge_status (*resolve)(gouge_case *input, gouge_error *error);
    gouge_job *run;
    const gouge_trust *trust; /* may be NULL */
    /* What the program prints, and draws. `plot` may be NULL. */
    void (*headline)(const gouge_result *result, gouge_text *text);
    void (*plot)(gouge_figures *figures, const gouge_result *result);
    void (*describe)(gouge_methods *methods); /* what it did, for the report. May be NULL. */
    /* How a key stands in a written case, if the analysis runs that case or owns the key. May be
     * NULL. */
    gouge_standing (*standing)(const gouge_writer *writer, const char *key);
    const char *files; /* its tables and documents that go in the folder: "a.csv|b.yaml" */
    gouge_keeping keeps;
    const gouge_outcome *outcomes; /* needed with `trust`, and by a sweep */
    const gouge_column *curves; /* GOUGE_SWEPT_CURVES columns of its history that a sweep can keep:
                                       the load, a stress and three more */
} gouge_analysis;

#define GOUGE_ANALYSIS_DECLARE(name) extern const gouge_analysis gouge_##name##_analysis;
GOUGE_ANALYSES(GOUGE_ANALYSIS_DECLARE, GOUGE_ANALYSIS_DECLARE)

/* Ends with NULL. */
extern const gouge_analysis *const gouge_analyses[];
/* NULL if there is none of this name. */
const gouge_analysis *gouge_analysis_find(const char *name);

/* Checks the order of the stages, and calls the analysis's own `resolve`. */
gouge_status gouge_analysis_resolve(const gouge_analysis *analysis, gouge_case *input,
                                    gouge_error *error);
/* Runs a case that has been resolved. The job runs a second time if loose breakage runs away, and
 * further times for its numerical error and its samples. Warns of the keys that were not used. */
gouge_status gouge_analysis_run(const gouge_analysis *analysis, const gouge_call *call,
                                gouge_result **result, gouge_error *error);

/* Puts the title in a result, and warns of changed files and unused keys. gouge_analysis_run does
 * so itself. */
void gouge_analysis_report_input(const gouge_analysis *analysis, const gouge_case *input,
                                 bool finished, gouge_result *result);

/* Resolves a copy of the case, and runs the analysis of this name. */
gouge_status gouge_analysis_call(const char *name, gouge_call call, gouge_result **result,
                                 gouge_error *error);

/* The results that the program prints. */
void gouge_analysis_headline(const gouge_analysis *analysis, const gouge_result *result,
                             gouge_text *text);

/* keys.c: the schema of every case. */
const gouge_key *gouge_key_at(int index);

#endif
