#include "layer/layer.h"

const gouge_column gouge_layer_fields[] = {GOUGE_LAYER_FIELDS(GOUGE_COLUMN_ENTRY)};
const gouge_column gouge_layer_columns[] = {GOUGE_LAYER_COLUMNS(GOUGE_COLUMN_ENTRY)};

gouge_layer_options gouge_layer_options_default(void) {
    return (gouge_layer_options){.height = GOUGE_LAYER_HEIGHT,
                                 .elements = GOUGE_LAYER_ELEMENTS,
                                 .strain = GOUGE_LAYER_STRAIN,
                                 .imperfection = GOUGE_LAYER_IMPERFECTION,
                                 .imperfection_width = GOUGE_LAYER_IMPERFECTION_WIDTH,
                                 .wall_element = GOUGE_LAYER_WALL_ELEMENT,
                                 .tolerance = GOUGE_LAYER_TOLERANCE,
                                 .points = GOUGE_OUTPUT_POINTS,
                                 .threads = 1,
                                 .velocity = NAN,
                                 .isa = gouge_isa_resolve(GOUGE_ISA_AUTO)};
}

gouge_layer_record gouge_layer_record_start(const double *start) {
    return (gouge_layer_record){.first_yield = NAN,
                                .centre_yield = NAN,
                                .onset_load = NAN,
                                .onset_width = NAN,
                                .onset_width_from_breakage = NAN,
                                .checks = gouge_checks_start(start[GOUGE_CHI])};
}

void gouge_layer_record_serialise(gouge_layer_record *r, gouge_archive *a) {
    gouge_archive_real(a, "load", &r->load);
    gouge_archive_count(a, "increments", &r->increments);
    gouge_archive_count(a, "rejected", &r->rejected);
    gouge_archive_count(a, "iterations", &r->iterations);
    gouge_archive_count(a, "local_snaps", &r->local_snaps);
    gouge_archive_real(a, "first_yield", &r->first_yield);
    gouge_archive_real(a, "centre_yield", &r->centre_yield);
    gouge_archive_real(a, "onset_load", &r->onset_load);
    gouge_archive_real(a, "onset_width", &r->onset_width);
    gouge_archive_real(a, "onset_width_from_breakage", &r->onset_width_from_breakage);
    gouge_checks_serialise(&r->checks, a);
    gouge_archive_real(a, "snap_back", &r->snap_back);
    gouge_archive_flag(a, "unregularised", &r->unregularised);
}
