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
    GOUGE_OPENING_BAND,
    GOUGE_MODES
} gouge_mode;

static inline const char *gouge_mode_name(gouge_mode mode) {
    return (const char *const[]){"uniform flow", "dilating band", "compacting band",
                                 "compaction band", "opening band"}[mode];
}

/* A `pure` band does not shear. `compaction` is positive in any band that compacts. */
static inline void gouge_result_put_mode(gouge_result *result, bool shear_band, bool pure,
                                         double compaction) {
    gouge_mode mode = compaction < 0 ? GOUGE_DILATING_BAND : GOUGE_COMPACTING_BAND;
    mode = pure ? (compaction < 0 ? GOUGE_OPENING_BAND : GOUGE_COMPACTION_BAND)
                : (shear_band ? mode : GOUGE_UNIFORM_FLOW);
    gouge_result_put_text(result, "mode.name", gouge_mode_name(mode));
    gouge_result_put_count(result, "mode.number", mode);
}

static inline void gouge_result_warn_of_cracks(gouge_result *result, double least,
                                               const char *bound, double strength) {
    gouge_result_warn(
        result,
        "the least principal stress reaches %.3g MPa, and passes the tensile strength of "
        "%s%.3g MPa; real rock may crack there, and this model has no cracks",
        least, bound, strength);
}

static inline void gouge_headline_add_mode(gouge_text *text, const gouge_result *result) {
    if (gouge_result_find(result, "mode"))
        gouge_text_format(text, "%-28s%s\n", "Mode of failure",
                          gouge_result_text(result, "mode.name"));
}

#endif
