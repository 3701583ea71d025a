/* What the checks of the paper's findings share. A comparison with a missing value is false, so a
 * finding whose numbers do not exist does not agree. */
#ifndef GOUGE_PAPER_FINDINGS_H
#define GOUGE_PAPER_FINDINGS_H

#include "paper/paper.h"

#include <math.h>

typedef struct {
    const gouge_paper *paper;
    gouge_result *result;
} paper_judge;

/* `format` gives the numbers that the verdict rests on. */
void gouge_finding_add(const paper_judge *j, const char *statement, bool agrees, const char *format,
                       ...) GOUGE_PRINTF(4);

/* Of one of the five main tests: a number of its summary, and a column of its history at a load. */
double gouge_finding_number(const paper_judge *j, paper_kind kind, int hold, int test,
                            const char *path);
double gouge_finding_at(const paper_judge *j, paper_kind kind, int hold, int test,
                        const char *column, double load);
const gouge_table *gouge_finding_table(const paper_judge *j, paper_kind kind, int hold, int test,
                                       const char *name);
/* The least and greatest value of a column. */
gouge_span gouge_finding_span(const gouge_table *table, const char *column);

static inline bool finding_rises(double first, double second, double third) {
    return first < second && second < third;
}
static inline gouge_span finding_widen(gouge_span span, double value) {
    return (gouge_span){fmin(span.low, value), fmax(span.high, value)};
}
#define FINDING_EMPTY ((gouge_span){NAN, NAN})

void gouge_findings_of_material(const paper_judge *j);
void gouge_findings_of_tests(const paper_judge *j);
void gouge_findings_of_bands(const paper_judge *j);
void gouge_findings_of_layers(const paper_judge *j);
void gouge_findings_of_permeability(const paper_judge *j);

#endif
