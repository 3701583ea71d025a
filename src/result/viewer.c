/* The frames of the report's slider, as JSON. Labels are Gouge's own, and need no escapes. */
#include "result/figure.h"

#include <math.h>

static void add_numbers(gouge_text *json, const double *values, size_t count, int figures) {
    for (size_t i = 0; i < count; i++) {
        gouge_text_add(json, i ? "," : "[");
        if (isfinite(values[i]))
            gouge_text_format(json, "%.*g", figures, values[i]);
        else
            gouge_text_add(json, "null");
    }
    gouge_text_add(json, "]");
}

static char last_of(const gouge_text *json) {
    return gouge_text_string(json)[json->length - (json->length > 0)];
}

void gouge_viewer_begin(gouge_figures *f, const gouge_view *v) {
    gouge_text_format(&f->viewer,
                      "{\"clock\":\"%s\",\"across\":\"%s\",\"up\":\"%s\",\"x\":[%.7g,%.7g],\"y\":[%"
                      ".7g,%.7g],\"rows\":%d,\"columns\":%d,\"times\":",
                      v->clock, v->across, v->up ? v->up : "", v->x.low, v->x.high, v->y.low,
                      v->y.high, v->rows, v->columns);
    add_numbers(&f->viewer, v->times, (size_t)v->frames, 6);
    gouge_text_add(&f->viewer, ",\"fields\":[");
}

void gouge_viewer_field(gouge_figures *f, const char *label, bool logarithmic) {
    gouge_text_format(&f->viewer, "%s{\"label\":\"%s\",\"log\":%s,\"frames\":[",
                      last_of(&f->viewer) == '[' ? "" : "]},", label,
                      logarithmic ? "true" : "false");
}

void gouge_viewer_frame(gouge_figures *f, const double *values, size_t count) {
    gouge_text_add(&f->viewer, last_of(&f->viewer) == '[' ? "" : ",");
    add_numbers(&f->viewer, values, count, 4);
}

void gouge_viewer_end(gouge_figures *f) {
    f->failed |= f->viewer.failed;
    if (last_of(&f->viewer) == '[')
        gouge_text_clear(&f->viewer);
    else
        gouge_text_add(&f->viewer, "]}]}");
}
