/* report.html: a run's summary, warnings, findings, figures and case on one page. */
#ifndef GOUGE_REPORT_HTML_H
#define GOUGE_REPORT_HTML_H

#include "report/figure.h"
#include "run/result.h"

/* `headline` is what the command printed. */
void gouge_html_write(const gouge_result *result, const char *headline,
                      const gouge_figures *figures, const char *case_text, gouge_text *page);

#endif
