/* How a sample fails. */
#ifndef GOUGE_ANALYSIS_MODE_H
#define GOUGE_ANALYSIS_MODE_H

#include "result/result.h"

/* Summaries and sweeps hold these numbers. */
typedef enum {
    GOUGE_UNIFORM_FLOW,
    GOUGE_DILATING_BAND,
    GOUGE_COMPACTING_BAND,
    GOUGE_COMPACTION_BAND,
    GOUGE_MODES
} gouge_mode;

static inline const char *gouge_mode_name(gouge_mode mode) {
    return (const char *const[]){"uniform flow", "dilating band", "compacting band",
                                 "compaction band"}[mode];
}

/* `compaction` is positive in a shear band that compacts. */
static inline void gouge_result_put_mode(gouge_result *result, bool shear_band,
                                         bool compaction_band, double compaction) {
    gouge_mode mode = compaction < 0 ? GOUGE_DILATING_BAND : GOUGE_COMPACTING_BAND;
    mode = compaction_band ? GOUGE_COMPACTION_BAND : (shear_band ? mode : GOUGE_UNIFORM_FLOW);
    gouge_result_put_text(result, "mode.name", gouge_mode_name(mode));
    gouge_result_put_count(result, "mode.number", mode);
}

static inline void gouge_headline_add_mode(gouge_text *text, const gouge_result *result) {
    if (gouge_result_find(result, "mode"))
        gouge_text_format(text, "%-28s%s\n", "Mode of failure",
                          gouge_result_text(result, "mode.name"));
}

#endif
