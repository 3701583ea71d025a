/* The fields on the vertices. */
#ifndef GOUGE_SPECIMEN_MEASURE_FIELDS_H
#define GOUGE_SPECIMEN_MEASURE_FIELDS_H

#include "base/table.h"
#include "specimen/problem.h"

#define GOUGE_SHEAR_LABEL "Accumulated shear"
// clang-format off
/* On the vertices. The displacements come first, and any added variables, scalar fields, those of a solid and gaps follow. */
#define SPECIMEN_FIELDS(X) \
    X(u1, "u1_mm", NULL) X(u2, "u2_mm", NULL) X(u3, "u3_mm", NULL) \
    X(rotation1, "rotation1_rad", NULL) X(rotation2, "rotation2_rad", NULL) X(rotation3, "rotation3_rad", NULL) \
    X(breakage, "B", "Breakage B") \
    X(phi, "phi", NULL) X(chi, "chi", NULL) \
    X(permeability, "permeability_ratio", "log_{10} k/k_{0}") \
    X(shear, "shear", GOUGE_SHEAR_LABEL) \
    X(plastic_shear, "plastic_shear", "Plastic shear") \
    X(shear_rate, "shear_rate", NULL) \
    X(plastic_volume, "eps_v_plastic", NULL) \
    X(pressure, "p_MPa", NULL) X(q, "q_MPa", "q (MPa)") \
    X(tau11, "tau11_MPa", NULL) X(tau22, "tau22_MPa", NULL) X(tau33, "tau33_MPa", NULL) \
    X(tau12, "tau12_MPa", NULL) X(tau21, "tau21_MPa", NULL)
// clang-format on

#define SPECIMEN_FIELD_INDEX(member, name, label) SPECIMEN_FIELD_##member,
enum { SPECIMEN_FIELDS(SPECIMEN_FIELD_INDEX) SPECIMEN_FIELD_COUNT };
enum { SOLID_STRESSES = 4, SOLID_FIELDS = SOLID_STRESSES + 9 };
enum {
    SPECIMEN_MOST_FIELDS = SPECIMEN_FIELD_COUNT + SOLID_FIELDS + GOUGE_MOST_ADDED + SCALARS + 1
};

/* The last is the gap, which a frame leaves out. */
static inline int gouge_field_count(const specimen_problem *p) {
    const specimen_settings *s = &p->settings;
    return SPECIMEN_FIELD_COUNT + gouge_added_count(gouge_problem_richest(s)) +
           specimen_scalar_place(s, SCALARS) + (p->mesh.dimension == 3) * SOLID_FIELDS + 1;
}
void gouge_fields_list(const specimen_problem *problem, gouge_column *columns);

#endif
