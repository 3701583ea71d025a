/* A fault layer in simple shear: what its solvers on a fixed and an adaptive mesh share. */
#ifndef GOUGE_LAYER_LAYER_H
#define GOUGE_LAYER_LAYER_H

#include "base/archive.h"
#include "base/column.h"
#include "base/isa.h"
#include "material/checks.h"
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
    double onset;              /* with a peak: the least load at which to take the onset width */
    int threads;
    gouge_isa isa; /* resolved */
} gouge_layer_options;

/* Of the paper's layer. */
#define GOUGE_LAYER_ELEMENTS 400
#define GOUGE_LAYER_STRAIN 0.2
#define GOUGE_LAYER_TOLERANCE 5e-4
/* Rock is crushed once its B has grown by this. */
#define GOUGE_CRUSHED 0.01
/* Logarithmic rows reach down to this slip, mm. */
#define GOUGE_FIRST_SLIP 1e-3

// clang-format off
/* Fields at the points. The odd ones change sign across the centre. */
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
    X(width_from_breakage, "band_width_from_B_mm", "Width fitted to B (mm)") \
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
    X(seal, "seal_mm", "Seal, as a thickness of intact rock (mm)") \
    X(thickening, "thickness_change_mm", "Change of thickness (mm)") \
    X(breakdown, "breakdown_work_MPa_mm", "Breakdown work (kJ/m^{2})") \
    X(crushed, "crushed_thickness_mm", "Crushed zone (mm)")

// clang-format on

#define GOUGE_FIELD_INDEX(member, name, label) GOUGE_FIELD_##member,
enum { GOUGE_LAYER_FIELDS(GOUGE_FIELD_INDEX) GOUGE_FIELD_COUNT };
#define GOUGE_ODD_FIELDS (1U << GOUGE_FIELD_slip | 1U << GOUGE_FIELD_mu31)
extern const gouge_column gouge_layer_fields[GOUGE_FIELD_COUNT];

typedef struct {
    GOUGE_LAYER_COLUMNS(GOUGE_COLUMN_MEMBER)
} gouge_layer_row;
extern const gouge_column gouge_layer_columns[GOUGE_COLUMNS_OF(gouge_layer_row)];

// clang-format off
/* Counters and events so far. An event is the load at which it happened. */
#define GOUGE_LAYER_RECORD(REAL, COUNT, FLAG) \
    REAL(load, 0) REAL(first_yield, NAN) REAL(centre_yield, NAN) \
    REAL(onset_load, NAN) REAL(onset_width, NAN) REAL(onset_width_from_breakage, NAN) \
    REAL(snap_back, 0) /* the furthest that the load had to step back */ \
    REAL(released, 0) /* energy that snaps let go, for a unit of wall area, MPa mm */ \
    REAL(crest_distance, 0) REAL(crest_work, 0) /* where the stress began its present fall */ \
    COUNT(increments) COUNT(rejected) COUNT(iterations) /* passes over the points, in all */ \
    COUNT(local_snaps) /* jumps crossed with the help of viscosity */ \
    FLAG(unregularised) /* a point has lost its stiffness across the layer */
// clang-format on
typedef struct {
    gouge_checks checks;
    GOUGE_MEMBERS(GOUGE_LAYER_RECORD)
} gouge_layer_record;

static inline gouge_layer_record gouge_layer_record_start(const double *start) {
    return (gouge_layer_record){gouge_checks_start(start[GOUGE_CHI]),
                                GOUGE_STARTS(GOUGE_LAYER_RECORD)};
}
/* From what load, in size, the onset width is sought; NaN while that is not known. */
static inline double gouge_layer_onset(const gouge_model *model, const gouge_layer_options *options,
                                       const gouge_layer_record *record) {
    return model->peaks ? options->onset : fabs(record->centre_yield) + GOUGE_ONSET_DELAY;
}
/* Takes it from a row. Before a peak all of the layer has sheared, so a band must first stand out.
 */
static inline void gouge_layer_note_onset(const gouge_model *model, const gouge_layer_row *row,
                                          gouge_layer_record *record) {
    if (model->peaks && isnan(row->width))
        return;
    record->onset_load = row->load;
    record->onset_width = row->width;
    record->onset_width_from_breakage = row->width_from_breakage;
}
/* The work since the crest, less that of the present stress over the same slip. */
static inline double gouge_layer_breakdown(const gouge_layer_record *r, double distance,
                                           double work, double stress) {
    const double breakdown = work - r->crest_work - fabs(stress) * (distance - r->crest_distance);
    return distance <= r->crest_distance || breakdown < 0 ? 0 : breakdown;
}
/* After each step. A fall is over once the stress has made up for it, or the wall stops or turns.
 */
static inline void gouge_layer_note_crest(gouge_layer_record *r, double distance, double work,
                                          double stress, bool slides_on) {
    if (slides_on && gouge_layer_breakdown(r, distance, work, stress) != 0)
        return;
    r->crest_distance = distance;
    r->crest_work = work;
}
static inline void gouge_layer_record_serialise(gouge_layer_record *saved, gouge_archive *archive) {
    /* A checkpoint without the crest gives no breakdown work. */
    if (archive->reading)
        saved->crest_distance = saved->crest_work = NAN;
    gouge_checks_serialise(&saved->checks, archive);
    GOUGE_SERIALISE(GOUGE_LAYER_RECORD)
}

/* A half layer has twin bands if its centre shears at under this share of the fastest rate, in a
 * slip zone narrower than this share of the layer, for as long as they take to shear so much. */
#define GOUGE_TWIN_RATE 0.5
#define GOUGE_TWIN_WIDTH 0.5
#define GOUGE_TWIN_SHEAR 0.05

typedef struct {
    /* `row` is the solver's own kind. `fields` holds an array over its points for each of its
     * fields, and then one for each added variable. */
    gouge_status (*frame)(void *context, const void *row, const double *fields);
    /* After each increment and its frames, when the solver may be saved. May be NULL. */
    gouge_status (*increment)(void *context, double fraction_done);
    void *context;
} gouge_layer_sink;

#endif
