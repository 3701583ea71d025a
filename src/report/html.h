/* report.html: a run's summary, warnings, findings, figures and case on one page. */
#ifndef GOUGE_REPORT_HTML_H
#define GOUGE_REPORT_HTML_H

#include "analysis/write.h"
#include "result/figure.h"
#include "result/result.h"

/* `headline` is what the command printed. */
void gouge_html_write(const gouge_result *result, const char *headline,
                      const gouge_figures *figures, const gouge_case *input, const char *case_text,
                      gouge_text *page);

/* Text between two pieces of markup. */
void gouge_html_element(gouge_text *page, const char *open, const char *text, const char *close);

/* What a report tells of. Its sections go by the written case, so a resumed run has the same. */
typedef struct {
    const gouge_result *result;
    const gouge_case *given; /* as the user had it, with its material file */
    gouge_case *written, *usual;
    gouge_parameters material; /* that the results are for: a calibration's is what it found */
} gouge_report;

/* inputs.c. False without memory; to be closed even so. */
bool gouge_report_open(gouge_report *report, const char *case_text);
void gouge_report_close(gouge_report *report);
bool gouge_report_is_default(const gouge_report *report, const gouge_entry *entry);
/* An entry's value, to six figures, and in degrees if it is an angle. */
void gouge_html_value(gouge_text *page, const gouge_entry *entry);
/* The keys that are not at their defaults. */
void gouge_html_inputs(gouge_text *page, const gouge_report *report);
/* parameters.c: every physical parameter that was used, with its source. */
void gouge_html_parameters(gouge_text *page, const gouge_report *report);

/* citations.c: the paragraph of methods, and then its works. */
void gouge_html_methods(gouge_text *page, const gouge_report *report);

#endif
