/* report.html: a run's summary, warnings, findings, figures and case on one page. */
#ifndef GOUGE_REPORT_HTML_H
#define GOUGE_REPORT_HTML_H

#include "case/case.h"
#include "result/figure.h"
#include "result/result.h"

/* `headline` is what the command printed. */
void gouge_html_write(const gouge_result *result, const char *headline,
                      const gouge_figures *figures, const gouge_case *input, const char *case_text,
                      gouge_text *page);

/* Text between two pieces of markup. */
void gouge_html_element(gouge_text *page, const char *open, const char *text, const char *close);
/* inputs.c: the keys of a written case that are not at their defaults. */
void gouge_html_inputs(gouge_text *page, gouge_schema *schema, const char *case_text);

#endif
