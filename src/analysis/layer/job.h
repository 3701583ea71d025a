/* A fault layer in shear. */
#ifndef GOUGE_ANALYSIS_LAYER_JOB_H
#define GOUGE_ANALYSIS_LAYER_JOB_H

#include "analysis/analysis.h"
#include "analysis/stream.h"
#include "base/array.h"
#include "layer/adaptive/wet.h"
#include "layer/fixed/fixed.h"

#define GOUGE_MOST_ELEMENTS 200000

gouge_job gouge_layer_job;
/* But for its loading, and for a mesh that is chosen. */
gouge_layer_options gouge_layer_options_read(const gouge_case *input, gouge_isa isa);
void gouge_layer_headline(const gouge_result *result, gouge_text *text);
void gouge_plot_layer(gouge_figures *f, const gouge_result *result);

/* The defaults of the fluid are roughly those of water at this temperature and 130 MPa. */
#define GOUGE_HOT_TEMPERATURE 473.15
#define GOUGE_HOT_VISCOSITY 1e-4
#define GOUGE_HOT_COMPRESSIBILITY 5e-4
#define GOUGE_HOT_EXPANSIVITY 1e-3

/* slip.c: the shear stages of a layer, which follow any that load it evenly. */
typedef struct {
    GOUGE_ARRAY(gouge_wet_piece) pieces;
    GOUGE_ARRAY(gouge_wet_stage) stages;
    int first, count; /* among the stages of the setup */
    bool timeless;    /* some stage has no velocity */
    bool plain;       /* one stage, forward, at one velocity */
    double strain;    /* of a plain one */
} gouge_slip;
/* With `timed` every stage needs a velocity. `slip` starts as {0}; the caller frees its arrays. */
gouge_status gouge_slip_read(const gouge_setup *setup, double height, bool timed, gouge_slip *slip,
                             gouge_error *error);

/* physics.c: fills in all but the layer's own options and its loading. */
gouge_status gouge_physics_read(const gouge_setup *setup, gouge_wet_options *options,
                                gouge_error *error);

/* Dismisses the keys that these options leave without effect, on a mesh that is `moving` or not. */
void gouge_physics_dismiss(const gouge_setup *setup, const gouge_wet_options *options, bool moving);

/* output.c: what the runs of the two solvers share. */
typedef struct {
    gouge_setup *setup;
    const gouge_stream_hooks *hooks;
    gouge_stream stream;
    gouge_table *history, *fields;
    gouge_error *error;
} gouge_layer_output;
/* Once the stream is set, but for its fields. `model` is the solver's, which a checkpoint may
 * change. */
gouge_status gouge_layer_output_begin(gouge_layer_output *output, const gouge_model *model,
                                      const gouge_column *fields, int count, double rows);
gouge_layer_sink gouge_layer_output_sink(gouge_layer_output *output);
/* Adds the last frame as the profile. */
void gouge_layer_output_end(gouge_layer_output *output, const void *row, const double *fields);

/* What a single point in the same test says of the band. */
typedef struct {
    gouge_point_row row; /* at first yield; with a peak, once a band can grow */
    double narrowest;    /* for the mesh to resolve: that row's width, or with a peak the least */
} gouge_layer_uniform;

/* wet_run.c, wet_summary.c and wet_plots.c */
gouge_status gouge_wet_job(gouge_layer_output *output, const gouge_wet_options *options,
                           const gouge_layer_uniform *uniform);
void gouge_wet_summarise(gouge_setup *setup, const gouge_wet_options *options,
                         const gouge_layer_uniform *uniform, const gouge_wet *wet);
void gouge_wet_headline(const gouge_result *result, gouge_text *text);
void gouge_plot_wet(gouge_figures *f, const gouge_result *result);
/* rupture.c */
void gouge_wet_put_rupture(gouge_result *result, const gouge_wet_options *options,
                           const gouge_wet_record *record, const gouge_wet_balances *balances);

/* What either solver has found, besides its history and its profile. */
typedef struct {
    const gouge_layer_options *options;
    const gouge_layer_record *record;
    gouge_layer_uniform uniform;
    bool fixed, timed; /* the mesh is; it has a rate law, fluid, heat or a reaction */
    double twin_slip;  /* above zero: from where it shows twin bands, mm */
    /* What only one of them watches. The other leaves it zero. */
    gouge_layer_course course;
    gouge_wet_record adaptive;
} gouge_layer_findings;

/* checks.c: every warning of a layer. */
void gouge_layer_check(const gouge_setup *setup, const gouge_layer_findings *findings);

/* summary.c. The first puts what both solvers record. */
void gouge_layer_summarise_record(gouge_setup *setup, const gouge_layer_findings *findings);
void gouge_layer_summarise(gouge_setup *setup, const gouge_layer_options *options,
                           const gouge_layer_uniform *uniform, const gouge_layer_view *view);

/* field_plots.c. A "fields" table is a series of frames of equal size. */
typedef struct {
    const double *x, *values;
    size_t count;
    double load;
} gouge_profile;

/* From the frame nearest a load. */
gouge_profile gouge_profile_at(const gouge_table *fields, const char *column, double load);
/* The whole layer, or if that is many bands high the part about its band. */
gouge_span gouge_band_zoom(const gouge_table *fields);
/* The profiles for the report's slider, from the first frame to the last. `by` labels them. */
void gouge_view_layer(gouge_figures *f, const gouge_table *fields, const char *by, gouge_span x);
/* A panel of a field in space and load. */
void gouge_plot_map(gouge_figures *f, const gouge_table *fields, const char *column,
                    const char *title);
/* The same against another column that grows with the frames, within a span of x. With `log`, of
 * the decimal logarithm of the field's size, over its top four decades. */
void gouge_plot_map_within(gouge_figures *f, const gouge_table *fields, const char *column,
                           const char *by, gouge_span x, bool log);
/* From the frame at which such a column is nearest a value, which is the profile's `load`. */
gouge_profile gouge_profile_by(const gouge_table *fields, const char *column, const char *by,
                               double value);
/* A line for each of several shares of the last load, in the panel that is open. */
void gouge_plot_profiles(gouge_figures *f, const gouge_table *fields, const char *column);

#endif
