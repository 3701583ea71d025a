/* The fields of a layer's frames, the columns of its history, and those of its slip events. */
#ifndef GOUGE_LAYER_COLUMNS_H
#define GOUGE_LAYER_COLUMNS_H

#include "base/column.h"

// clang-format off
/* The points of a frame move with the mesh. A plain layer's frames lack the four fields after x. */
#define GOUGE_LAYER_FIELDS(X) \
    X(x, "x_mm", "x (mm)") \
    X(pressure, "pore_pressure_rise_MPa", "Rise of pore pressure (MPa)") \
    X(warming, "temperature_rise_K", "Rise of temperature (K)") \
    X(reacted, "reacted", "Reacted share ξ") \
    X(slip_rate, "slip_rate_per_s", "Shear rate (1/s)") \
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
    X(crushed, "crushed_thickness_mm", "Crushed zone (mm)") \
    X(stage, "stage", "Stage") \
    X(distance, "distance_mm", "Distance slid (mm)") \
    X(velocity, "velocity_mm_per_s", "Velocity (mm/s)") \
    X(friction, "friction", "Friction") \
    X(position, "slip_position_mm", "Position of the fastest slip (mm)") \
    X(load_point, "load_point_mm", "Load point (mm)") \
    X(wall_pressure, "wall_pressure_MPa", "Rise of pressure on the drains (MPa)")

/* A slip event. Its time and its width are those of its greatest speed. */
#define GOUGE_EVENT_COLUMNS(X) \
    X(time, "time_s", "Time (s)") \
    X(recurrence, "recurrence_s", "Time since the last event (s)") \
    X(duration, "duration_s", "Duration (s)") \
    X(load_point, "load_point_mm", "Load point (mm)") \
    X(stress, "peak_stress_MPa", "Peak stress (MPa)") \
    X(drop, "stress_drop_MPa", "Stress drop (MPa)") \
    X(slip, "slip_mm", "Slip in the event (mm)") \
    X(speed, "peak_velocity_mm_per_s", "Peak speed (mm/s)") \
    X(width, "slip_width_mm", "Width of the slip zone (mm)") \
    X(heat, "heat_MPa_mm", "Heat (kJ/m^{2})") \
    X(warming, "temperature_rise_K", "Greatest rise of temperature (K)")
// clang-format on

#define GOUGE_FIELD_INDEX(member, name, label) GOUGE_FIELD_##member,
enum { GOUGE_LAYER_FIELDS(GOUGE_FIELD_INDEX) GOUGE_FIELD_COUNT };
/* These change sign across the centre. */
#define GOUGE_ODD_FIELDS (1U << GOUGE_FIELD_slip | 1U << GOUGE_FIELD_mu31)
extern const gouge_column gouge_layer_fields[GOUGE_FIELD_COUNT];

typedef struct {
    GOUGE_LAYER_COLUMNS(GOUGE_COLUMN_MEMBER)
} gouge_layer_row;
extern const gouge_column gouge_layer_columns[GOUGE_COLUMNS_OF(gouge_layer_row)];

typedef struct {
    GOUGE_EVENT_COLUMNS(GOUGE_COLUMN_MEMBER)
} gouge_layer_event;
extern const gouge_column gouge_event_columns[GOUGE_COLUMNS_OF(gouge_layer_event)];

#endif
