/* A fault layer in simple shear, by one-dimensional Cosserat finite elements. */
#ifndef GOUGE_LAYER_LAYER_H
#define GOUGE_LAYER_LAYER_H

#include "base/archive.h"
#include "base/column.h"
#include "base/isa.h"
#include "material/cause.h"
#include "material/state.h"

typedef struct {
    double height;       /* mm */
    int elements;        /* across the whole height */
    double band_width;   /* above zero for a mesh that is graded to suit such a band, mm */
    double wall_length;  /* above zero: that of its element on a wall, however fine the others */
    double strain;       /* final mean shear; the top slides by 2 strain height */
    bool hold_stress;    /* the normal stress, rather than the volume */
    bool free_walls;     /* grains may rotate on the walls */
    double imperfection; /* relative dip of E_c at the centre */
    double imperfection_width; /* mm */
    double wall_element;       /* least length of the element on a wall, over d_max */
    double tolerance;          /* on the change of the rates within an increment */
    int points;                /* equal intervals of load between frames */
    bool logarithmic;          /* or equal factors */
    double velocity;           /* mm/s, or NaN; it only gives the frames a time */
    int threads;
    gouge_isa isa; /* resolved */
} gouge_layer_options;

/* The paper's layer. The keys of a case take their defaults from here. */
#define GOUGE_LAYER_HEIGHT 50
#define GOUGE_LAYER_ELEMENTS 400
#define GOUGE_LAYER_STRAIN 0.2
#define GOUGE_LAYER_IMPERFECTION 0.01
#define GOUGE_LAYER_IMPERFECTION_WIDTH 1
#define GOUGE_LAYER_WALL_ELEMENT 0.25
#define GOUGE_LAYER_TOLERANCE 5e-4
gouge_layer_options gouge_layer_options_default(void);

/* grading.c: the number of elements for the options' band_width. */
int gouge_layer_elements_needed(const gouge_layer_options *options);
/* Fills in the lengths of the `count` elements from the centre to the one on the wall, which is
 * left out. They add up to `span`. */
void gouge_layer_grade(const gouge_layer_options *options, double span, int count, double *lengths);
/* The length that the mesh has at a height above the centre. */
double gouge_layer_length_at(const gouge_layer_options *options, double x);
/* How many elements lie in a zone of that width about the centre. */
double gouge_layer_elements_across(const gouge_layer_options *options, double width);

/* The onset width is taken this much shear after first yield at the centre. */
#define GOUGE_ONSET_DELAY 2e-4

// clang-format off
/* Fields at the Gauss points. Those from `slip` on change sign across the centre. */
#define GOUGE_LAYER_FIELDS(X) \
    X(breakage, "B", "Breakage B") \
    X(phi, "phi", "Solid fraction φ") \
    X(chi, "chi", "Relative solid fraction χ") \
    X(permeability, "permeability_ratio", "Permeability k/k_{0}") \
    X(shear, "gamma21", "Shear γ_{21}") \
    X(plastic_shear, "gamma21_plastic", "Plastic shear γ@^{p}_{21}") \
    X(shear_rate, "shear_rate", "Shear rate dγ_{21}/dΔγ") \
    X(compaction, "eps_v", "Volume strain ε_{v}") \
    X(rotation, "omega3_rad", "Rotation ω_{3} (rad)") \
    X(p, "p_MPa", "p (MPa)") \
    X(q, "q_MPa", "q (MPa)") \
    X(tau12, "tau12_MPa", "τ_{12} (MPa)") \
    X(slip, "slip_mm", "Slip past the centre (mm)") \
    X(mu31, "mu31_MPa_mm", "μ_{31} (MPa mm)")

#define GOUGE_LAYER_PROBE(X, at) \
    X(at##_tau21, #at "_tau21_MPa", "τ_{21} (MPa)") \
    X(at##_p, #at "_p_MPa", "p (MPa)") \
    X(at##_q, #at "_q_MPa", "q (MPa)") \
    X(at##_breakage, #at "_B", "Breakage B") \
    X(at##_phi, #at "_phi", "Solid fraction φ") \
    X(at##_chi, #at "_chi", "Relative solid fraction χ") \
    X(at##_dilatancy, #at "_plastic_strain_ratio", "dε@^{p}_{v} / dγ@^{p}_{s}") \
    X(at##_permeability, #at "_permeability_ratio", "Permeability k/k_{0}")

#define GOUGE_LAYER_COLUMNS(X) \
    X(load, "load", "Mean shear Δγ") \
    X(tau11, "tau11_MPa", "τ_{11} (MPa)") \
    X(tau21, "tau21_MPa", "τ_{21} (MPa)") \
    X(compaction, "eps_v", "Mean volume strain ε_{v}") \
    X(breakage_max, "B_max", "Greatest breakage") \
    X(permeability_min, "permeability_min", "Least permeability k/k_{0}") \
    X(permeability_max, "permeability_max", "Greatest permeability k/k_{0}") \
    X(width, "band_width_mm", "Band width (mm)") \
    X(width_from_breakage, "band_width_from_B_mm", "Crushed zone (mm)") \
    X(bands, "bands", "Number of bands") \
    GOUGE_LAYER_PROBE(X, centre) \
        GOUGE_LAYER_PROBE(X, outside) \
    X(time, "time_s", "Time (s)") \
    X(slip, "slip_mm", "Slip (mm)") \
    X(pressure, "pore_pressure_rise_MPa", "Greatest rise of pore pressure (MPa)") \
    X(warming, "temperature_rise_K", "Greatest rise of temperature (K)") \
    X(reacted, "reacted_max", "Greatest reacted share ξ") \
    X(work, "work_MPa_mm", "Work (MPa mm)") \
    X(slip_width, "slip_width_mm", "Width of the slip zone (mm)") \
    X(across, "permeability_across", "Permeability across the layer k/k_{0}") \
    X(along, "permeability_along", "Permeability along the layer k/k_{0}") \
    X(seal, "seal_mm", "Seal, as a thickness of intact rock (mm)")

// clang-format on

#define GOUGE_FIELD_INDEX(member, name, label) GOUGE_FIELD_##member,
enum { GOUGE_LAYER_FIELDS(GOUGE_FIELD_INDEX) GOUGE_FIELD_COUNT };
extern const gouge_column gouge_layer_fields[GOUGE_FIELD_COUNT];

typedef struct {
    GOUGE_LAYER_COLUMNS(GOUGE_COLUMN_MEMBER)
} gouge_layer_row;
extern const gouge_column gouge_layer_columns[GOUGE_COLUMNS_OF(gouge_layer_row)];

/* Counters, self-checks and events so far.  */
typedef struct {
    double load;
    int64_t increments, rejected;
    int64_t iterations;               /* passes over the Gauss points, in rejected increments too */
    double first_yield, centre_yield; /* loads; NaN until they happen */
    double onset_load, onset_width, onset_width_from_breakage;
    double residual;          /* greatest out-of-balance stress over the stress */
    double yield_violation;   /* greatest y */
    double least_dissipation; /* of any plastic point in any increment, MPa */
    double chi_low, chi_high;
    double snap_back;    /* furthest that the load had to step back */
    int64_t local_snaps; /* jumps crossed with the help of viscosity */
    bool unregularised;  /* a point has lost its stiffness across the layer */
} gouge_layer_record;
gouge_layer_record gouge_layer_record_start(const double *start);
void gouge_layer_record_exchange(gouge_layer_record *record, gouge_archive *archive);

/* A half layer has twin bands if its centre shears at under this share of the fastest rate, in a
 * slip zone narrower than this share of the layer, for as long as they take to shear so much. */
#define GOUGE_TWIN_RATE 0.5
#define GOUGE_TWIN_WIDTH 0.5
#define GOUGE_TWIN_SHEAR 0.05

/* What has happened so far, whether or not a frame shows it. */
typedef struct {
    int64_t recoveries; /* of the shear stress, after a fall */
    bool falling;       /* from a peak until the next recovery */
    double extreme;     /* the furthest stress since the last turn */
    int64_t most_bands;
    double most_bands_load;
    double peak;                   /* of the shear stress */
    double twin_shear, twin_bands; /* since they appeared; the load at which they count, or zero */
} gouge_layer_course;

/* A Gauss point's last good state, and a strain rate under which it fails within this load. */
#define GOUGE_REPLAY_STRAIN 0.1
typedef struct {
    gouge_cause cause;
    double x, critical_breakage_energy;
    double state[GOUGE_STATE_SIZE], rate[GOUGE_COMPONENTS];
} gouge_layer_failure;

typedef struct {
    /* `fields` holds GOUGE_FIELD_COUNT arrays of `elements` values, from the centre upward. */
    gouge_status (*frame)(void *context, const gouge_layer_row *row, const double *fields);
    /* After each increment and its frames, when the solver may be saved. May be NULL. */
    gouge_status (*increment)(void *context);
    void *context;
} gouge_layer_sink;

typedef struct gouge_layer gouge_layer;

/* `start` is uniform, and symmetric about axis 1. Returns NULL without memory. */
gouge_layer *gouge_layer_create(const gouge_model *model, const double *start,
                                const gouge_layer_options *options);
void gouge_layer_destroy(gouge_layer *layer);

/* Runs to the final load, or until the sink returns an error. */
gouge_status gouge_layer_solve(gouge_layer *layer, const gouge_layer_sink *sink,
                               gouge_error *error);
/* Sends the last converged state as a frame, unless it is one already. For a run that stopped. */
gouge_status gouge_layer_flush(gouge_layer *layer, const gouge_layer_sink *sink);

const gouge_layer_record *gouge_layer_recorded(const gouge_layer *layer);
const gouge_edges *gouge_layer_edges(const gouge_layer *layer);
const gouge_layer_course *gouge_layer_watched(const gouge_layer *layer);
/* A restored run has the model that it was saved with, as to loose breakage. */
const gouge_model *gouge_layer_model(const gouge_layer *layer);
const gouge_layer_failure *gouge_layer_failed(const gouge_layer *layer);
/* The heights above the centre of the `elements` Gauss points of a frame, mm. */
const double *gouge_layer_positions(const gouge_layer *layer);

/* The fields of the last frame, once the run has ended or been flushed. */
const double *gouge_layer_last_fields(const gouge_layer *layer);

/* Saves or restores the solver's memory of the run. A restored run continues bit for bit. */
void gouge_layer_exchange(gouge_layer *layer, gouge_archive *archive);
/* Names the bare numbers of a checkpoint of format 1 or 2. False if they are not of this mesh. */
bool gouge_layer_migrate(const gouge_layer *layer, int format, const double *values, size_t count,
                         gouge_archive *archive);

#endif
