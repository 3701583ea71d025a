/* A laboratory test on one material point. */
#ifndef GOUGE_POINT_POINT_H
#define GOUGE_POINT_POINT_H

#include "base/column.h"
#include "material/initial.h"
#include "point/stepper.h"

#define GOUGE_ORIENTATION_CHOICES "auto|axis-1|search|none"
typedef enum {
    GOUGE_ORIENTATION_AUTO, /* normal to axis 1 in shear, and searched on other paths */
    GOUGE_ORIENTATION_AXIS,
    GOUGE_ORIENTATION_SEARCH,
    GOUGE_ORIENTATION_NONE
} gouge_orientation;

// clang-format off
#define GOUGE_TENSOR_COLUMN(X, name, ij, unit, label, in) \
    X(name##ij, #name #ij unit, label "_{" #ij "}" in)
#define GOUGE_TENSOR_ROW(X, name, i, ...) \
    GOUGE_TENSOR_COLUMN(X, name, i##1, __VA_ARGS__) \
    GOUGE_TENSOR_COLUMN(X, name, i##2, __VA_ARGS__) \
    GOUGE_TENSOR_COLUMN(X, name, i##3, __VA_ARGS__)
#define GOUGE_TENSOR_COLUMNS(X, name, ...) \
    GOUGE_TENSOR_ROW(X, name, 1, __VA_ARGS__) \
    GOUGE_TENSOR_ROW(X, name, 2, __VA_ARGS__) \
    GOUGE_TENSOR_ROW(X, name, 3, __VA_ARGS__)

/* Each column comes from the course of the test, from the state alone, or from its stability. */
#define GOUGE_POINT_COLUMNS(TEST, STATE, BAND) \
    TEST(load, "load", "Load") \
    TEST(stage, "stage", "Stage") \
    STATE(p, "p_MPa", "p (MPa)") \
    STATE(q, "q_MPa", "q (MPa)") \
    STATE(deviator, "deviator_MPa", "Deviator τ_{11} − τ_{33} (MPa)") \
    TEST(compaction, "eps_v", "Volume strain ε_{v}") \
    STATE(breakage, "B", "Breakage B") \
    STATE(phi, "phi", "Solid fraction φ") \
    STATE(chi, "chi", "Relative solid fraction χ") \
    STATE(permeability, "permeability_ratio", "Permeability k/k_{0}") \
    STATE(plastic, "plastic", "Plastic") \
    STATE(F, "F", "F") \
    STATE(lode_angle, "lode_angle_deg", "Lode angle (°)") \
    STATE(dilatancy, "plastic_strain_ratio", "dε@^{p}_{v} / dγ@^{p}_{s}") \
    STATE(dissipation, "dissipation_MPa", "Dissipation (MPa)") \
    BAND(width, "band_width_mm", "Band width (mm)") \
    BAND(growth_rate, "growth_rate_per_s", "Growth rate (1/s)") \
    BAND(band_compaction, "band_compaction", "Band compaction n·U/|U|") \
    BAND(shortest, "shortest_wavelength_mm", "Shortest growing wavelength (mm)") \
    BAND(angle, "band_angle_deg", "Band normal from axis 1 (°)") \
    BAND(azimuth, "band_azimuth_deg", "Azimuth of the band normal (°)") \
    BAND(flutter, "flutter", "Flutter") \
    TEST(tangent_error, "tangent_error", "Error of the tangent") \
    GOUGE_TENSOR_COLUMNS(STATE, tau, "_MPa", "τ", " (MPa)") \
    GOUGE_TENSOR_COLUMNS(STATE, mu, "_MPa_mm", "μ", " (MPa mm)") \
    GOUGE_TENSOR_COLUMNS(TEST, gamma, "", "Strain γ", "") \
    GOUGE_TENSOR_COLUMNS(TEST, kappa, "_per_mm", "κ", " (1/mm)")
// clang-format on

typedef struct {
    GOUGE_POINT_COLUMNS(GOUGE_COLUMN_MEMBER, GOUGE_COLUMN_MEMBER, GOUGE_COLUMN_MEMBER)
} gouge_point_row;
extern const gouge_column gouge_point_columns[GOUGE_COLUMNS_OF(gouge_point_row)];
typedef enum { GOUGE_FROM_TEST, GOUGE_FROM_STATE, GOUGE_FROM_BAND } gouge_point_source;
extern const gouge_point_source gouge_point_sources[GOUGE_COLUMNS_OF(gouge_point_row)];

typedef struct {
    const gouge_stage *stages;
    int stage_count;
    int points;          /* equal intervals of load in each stage */
    bool logarithmic;    /* or equal factors */
    const double *loads; /* if given, the `points` loads of the rows instead, in order */
    double tolerance;    /* on the relative error of a step */
    long most_steps;     /* after which it gives up; zero leaves that to the solver */
    gouge_orientation orientation;
    bool check_tangent;
    /* Receives each row; may be NULL. `first_yield` marks the one extra row. */
    gouge_status (*row)(void *context, const gouge_point_row *row, const gouge_position *at,
                        bool first_yield);
    void *context;
    /* These may be NULL, and what they get does not depend on the rows. The first receives the
     * state after each step. The second receives the stability analysis at some of those, and once
     * the `first` band. */
    void (*step)(void *context, const gouge_position *at);
    void (*band)(void *context, const gouge_point_row *row, const gouge_position *at, bool first);
} gouge_point_options;

typedef struct {
    gouge_position end;
    gouge_cause cause;
    long steps;
    double held_error;  /* greatest miss of a controlled stress in any step, over the stress */
    double stage_time;  /* at which the last stage began, s */
    double passed_peak; /* a peak that a stage passed on the way to its stress target, or NaN */
    gouge_edges edges;
    double released;          /* in snaps, MPa */
    double least_dissipation; /* of any step, if that is negative; else zero */
} gouge_point_outcome;

/* After GOUGE_FAILED the last row is the last good state. */
gouge_status gouge_point_solve(const gouge_model *model, const double *start,
                               const gouge_point_options *options, gouge_point_outcome *outcome,
                               gouge_error *error);

/* The row of one stage at first yield, or with `band` where one first can grow. Else its last. */
gouge_point_row gouge_point_first(const gouge_model *model, const double *start,
                                  const gouge_stage *stage, bool band);

/* unstable.c. A material with a peak hardens after first yield, and the first wave to grow in it is
 * endlessly long. This is the row GOUGE_ONSET_DELAY after that state, or else the last. `narrowest`
 * receives the least band width from there to the end of the stage. */
gouge_point_row gouge_point_unstable(const gouge_model *model, const double *start,
                                     const gouge_stage *stage, double *narrowest);

/* From a stepper whose state has no band, and a distance that has one: moves it to the first state
 * that has. `delayed` receives the row GOUGE_ONSET_DELAY later, but not past `end`. False if that
 * has no band. */
bool gouge_point_find_onset(gouge_stepper *stable, const double *start,
                            gouge_orientation orientation, double beyond, double end,
                            gouge_point_row *delayed);

/* strength.c: q at the first peak of a stage, or its greatest if it has none. Sets `peaked`. */
double gouge_point_strength(const gouge_model *model, const double *start, const gouge_stage *stage,
                            double tolerance, bool *peaked);

/* A tenth of the unconfined strength of the sample that a state would unload to, without its rate
 * law. */
double gouge_point_tensile_strength(const gouge_model *model, const double *state);

/* The sample under the isotropic stress p0: compressed elastically, and plastically if p0 lies past
 * its crushing pressure, which sets `consolidated`. */
gouge_status gouge_point_start(const gouge_model *model, const gouge_sample *sample, double p0,
                               double *state, bool *consolidated, gouge_error *error);

/* row.c */
void gouge_point_row_make(const gouge_model *model, const double *start, const gouge_position *at,
                          gouge_orientation orientation, gouge_point_row *row);
/* The greatest difference between the consistent tangent of an increment and central differences,
 * over the tangent's greatest entry. NaN if the update fails. An infinite tolerance means no
 * substeps, which allows differences wide enough to straddle a corner of the yield surface. */
double gouge_tangent_check(const gouge_model *model, const double *state, const double *increment,
                           double tolerance);

#endif
