/* The keys that the user gave and the run did not use. A solver need do nothing for this: a key
 * that it never reads is reported. It dismisses one that it reads to no effect. */
#ifndef GOUGE_ANALYSIS_UNUSED_H
#define GOUGE_ANALYSIS_UNUSED_H

#include "analysis/analysis.h"

/* Stands after the key in each such warning. */
#define GOUGE_NO_EFFECT " has no effect "

/* Warns of them, and lists them in the summary as unused_keys. A run that has not `finished` may
 * not have come to a key, so only the certain ones are told. */
void gouge_unused_report(const gouge_analysis *analysis, const gouge_case *watched, bool finished,
                         gouge_result *result);
/* Does so for one key, unless that has been done. */
void gouge_unused_warn(gouge_result *result, const char *name, const char *reason);

#endif
