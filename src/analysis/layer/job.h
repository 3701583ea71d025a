/* A fault layer in shear. */
#ifndef GOUGE_ANALYSIS_LAYER_JOB_H
#define GOUGE_ANALYSIS_LAYER_JOB_H

#include "analysis/analysis.h"
#include "analysis/stream.h"
#include "base/array.h"
#include "layer/layer.h"

#define GOUGE_MOST_ELEMENTS 200000

gouge_job gouge_layer_job;
void gouge_layer_headline(const gouge_result *result, gouge_text *text);
/* Whether a result is that of the mature gouge, in which no grain has broken. */
bool gouge_layer_is_mature(const gouge_result *result);
void gouge_plot_layer(gouge_figures *f, const gouge_result *result);

/* The defaults of the fluid are roughly those of water at this temperature and 130 MPa. */
#define GOUGE_HOT_TEMPERATURE 473.15
#define GOUGE_HOT_VISCOSITY 1e-4
#define GOUGE_HOT_COMPRESSIBILITY 5e-4
#define GOUGE_HOT_EXPANSIVITY 1e-3

/* slip.c: the shear stages of a layer, which follow any that load it evenly. */
typedef struct {
    GOUGE_ARRAY(gouge_layer_piece) pieces;
    GOUGE_ARRAY(gouge_layer_loads) loads;
    GOUGE_ARRAY(gouge_layer_stage) stages;
    int first, count; /* among the stages of the setup */
    bool timeless;    /* some stage has no velocity */
    bool plain;       /* one stage, forward, at one velocity */

} gouge_slip;
/* Gives the options their loading. `slip` starts as {0}, and is freed in any case. */
gouge_status gouge_slip_read(const gouge_setup *setup, gouge_layer_options *options,
                             gouge_slip *slip, gouge_error *error);
void gouge_slip_free(gouge_slip *slip);

/* schedule.c: a key of a stage that is a number, or a table against time. */
typedef struct {
    char key[GOUGE_KEY_SIZE];
    double number;     /* or NaN */
    gouge_table table; /* the times and the values; without rows if there is none */
    bool effective;    /* a table of normal stress has had each row's pore pressure taken off */
    bool logged; /* a table of pore pressure is not said to be a rise, and counts from its first row
                  */
    bool filed;  /* the table was read as a laboratory file, and not from two lists */
} gouge_schedule;
/* The caller frees the table in any case. */
gouge_status gouge_schedule_read(const gouge_setup *setup, int stage, const char *leaf,
                                 gouge_schedule *series, gouge_error *error);
static inline bool gouge_schedule_given(const gouge_schedule *series) {
    return series->table.rows || !isnan(series->number);
}

/* loads.c: what a stage does besides moving its load point. */
typedef struct {
    gouge_schedule series[GOUGE_LOADS];
    double known[GOUGE_LOADS]; /* before the stage; NaN if only the run will tell */
    double stiffness, damping; /* as last given, or NaN */
} gouge_loads;
/* Reads them, and gives the solver's stage its drive and its hold. */
gouge_status gouge_loads_read(const gouge_setup *setup, const gouge_layer_options *options,
                              const gouge_stage *given, gouge_loads *loads,
                              gouge_layer_stage *stage, gouge_error *error);
/* How long the longest table lasts, or NaN. */
double gouge_loads_duration(const gouge_loads *loads);
/* Cuts the pieces of a stage, which are the last of all, at the rows of the tables. Gives each its
 * loads. */
void gouge_loads_apply(const gouge_setup *setup, gouge_loads *loads, gouge_layer_stage *stage,
                       gouge_slip *slip);
/* Refuses a pressure on the drains of a layer that has none. */
gouge_status gouge_loads_check_drains(const gouge_layer_options *options, const char *name,
                                      gouge_error *error);

/* run.c: all the options of a layer, and the state in which its shear begins. */
gouge_status gouge_layer_prepare(gouge_setup *setup, gouge_layer_options *options, gouge_slip *slip,
                                 gouge_error *error);

/* physics.c: fills in all but the layer's own options and its loading. */
gouge_status gouge_physics_read(const gouge_setup *setup, gouge_layer_options *options,
                                gouge_error *error);

/* Once the state is known: turns a pressurisation and a diffusivity into the fluid's constants. */
void gouge_physics_convert(const gouge_setup *setup, gouge_layer_options *options);

/* Dismisses the keys that these options leave without effect. */
void gouge_physics_dismiss(const gouge_setup *setup, const gouge_layer_options *options);

/* output.c: what a frame holds; and the run, whose frames go to the result or to the program. */
gouge_frame_layout gouge_layer_layout(const gouge_layer_options *options,
                                      const gouge_layer_view *view);
gouge_status gouge_layer_record_run(gouge_setup *setup, const gouge_layer_options *options,
                                    gouge_layer *layer, gouge_error *error);

/* What a single point in the same test says of the band. */
typedef struct {
    gouge_point_row row; /* at first yield; with a peak, once a band can grow */
    double narrowest;    /* for the mesh to resolve: that row's width, or with a peak the least */
} gouge_layer_uniform;

/* summary.c, and replay.c for the case of a cell that has failed. */
void gouge_layer_summarise(gouge_setup *setup, const gouge_layer_options *options,
                           const gouge_layer_uniform *uniform, const gouge_layer *layer);
void gouge_layer_put_replay(const gouge_setup *setup, const gouge_layer_failure *failure);
/* Whether a result is of one stage of dry, symmetric shear, which is shown as the paper shows it.
 */
static inline bool gouge_layer_is_plain(const gouge_result *result) {
    return json_is_true(gouge_result_find(result, "solver.plain"));
}
/* slip_plots.c: the figures of any other. */
void gouge_plot_slip(gouge_figures *f, const gouge_result *result);
/* fault_summary.c and fault_plots.c: ageing and slip events. */
void gouge_fault_summarise(const gouge_setup *setup, const gouge_layer_options *options,
                           const gouge_layer_record *record);
void gouge_fault_headline(const gouge_result *result, gouge_text *text);
void gouge_plot_fault(gouge_figures *f, const gouge_result *result);
/* A panel of the friction against a column of the history. */
void gouge_plot_friction(gouge_figures *f, const gouge_result *result, const char *by);
/* A smaller mean volume strain is no change of thickness worth showing. */
#define GOUGE_LEAST_THICKENING 1e-5
/* rupture.c */
void gouge_layer_put_rupture(gouge_result *result, const gouge_layer_options *options,
                             const gouge_layer_record *record,
                             const gouge_layer_balances *balances);

/* limits.c: warns where a run has left what the model describes. Returns the number of those
 * warnings, and only counts them if `result` is NULL. */
int gouge_layer_doubt_course(gouge_result *result, const gouge_layer_options *options,
                             const gouge_layer_record *record);

/* checks.c: the warnings of a layer's mesh and band. */
void gouge_layer_check(const gouge_setup *setup, const gouge_layer_options *options,
                       const gouge_layer_uniform *uniform, const gouge_layer_record *record);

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
