#include "layer/point.h"

#define FIELD(name) fields[GOUGE_FIELD_##name * stride]

const gouge_column gouge_layer_fields[] = {GOUGE_LAYER_FIELDS(GOUGE_COLUMN_ENTRY)};
const gouge_column gouge_layer_columns[] = {GOUGE_LAYER_COLUMNS(GOUGE_COLUMN_ENTRY)};
const char *const gouge_layer_entries[LAYER_STATE] = {
    "g",     "F",     "yield", "p",       "q2",      "volume_flow", "dissipation", "phi",
    "chi",   "B",     "e11",   "e21",     "e12",     "z31",         "volume",      "tau11",
    "tau21", "tau12", "mu31",  "gamma11", "gamma21", "gamma12"};

void gouge_layer_unpack(const gouge_model *model, const double *start, double log_density,
                        const block_point *p, double *state) {
    const double compaction = block_get(p, PART_OLD, AT_COMPACTION);
    state[GOUGE_LOG_DENSITY] = log_density + compaction;
    state[GOUGE_MASS_DENSITY] = start[GOUGE_MASS_DENSITY] * gouge_density_growth(model, compaction);
    state[GOUGE_DISSIPATION] = 0;
    gouge_block_unpack(model, STRAIN_LAYER, p, state);
}

/* A sample that starts on its yield surface would lie outside it at the imperfection, so the rest
 * is then made stronger instead. */
double gouge_layer_breakage_energy(const gouge_model *model, const double *start, double dip) {
    const double given = model->given.critical_breakage_energy;
    double state[GOUGE_STATE_SIZE], low = given, high = given / (1 - dip);
    for (int i = 0; i < 50 && low < high; i++) {
        const double trial = i ? 0.5 * (low + high) : given;
        const gouge_model weakest = gouge_model_with_energy(model, trial * (1 - dip));
        memcpy(state, start, sizeof state);
        if (gouge_state_refresh(&weakest, state) > 1)
            low = trial;
        else
            high = trial;
    }
    return high;
}

void gouge_layer_fields_set(const gouge_model *m, const double *start, const block_point *p,
                            double share, double *fields, size_t stride) {
#define AT(row) layer_between(p->old[row][p->place], p->now[row][p->place], share)
    const double breakage = AT(AT_BREAKAGE), phi = AT(AT_PHI), shear = AT(AT_SHEAR);
    FIELD(breakage) = breakage;
    FIELD(phi) = gouge_if_packed(m, phi);
    FIELD(chi) = gouge_if_packed(m, AT(AT_CHI));
    FIELD(permeability) =
        gouge_permeability_ratio(m, phi, breakage, start[GOUGE_PHI], start[GOUGE_BREAKAGE]);
    FIELD(shear) = shear;
    FIELD(plastic_shear) = layer_plastic_shear(shear, AT(AT_E21));
    FIELD(compaction) = AT(AT_COMPACTION);
    FIELD(rotation) = AT(AT_ROTATION);
    FIELD(p) = AT(AT_P);
    FIELD(q) = layer_between(sqrt(p->old[AT_Q2][p->place]), sqrt(p->now[AT_Q2][p->place]), share);
    FIELD(tau12) = AT(AT_TAU12);
    FIELD(mu31) = AT(AT_MU31);
}

void gouge_layer_row_add(gouge_layer_row *row, const double *fields, size_t stride, double length,
                         double height) {
    const double permeability = FIELD(permeability);
    if (row->seal == 0)
        row->permeability_min = row->permeability_max = permeability;
    row->compaction += FIELD(compaction) * length / height;
    row->seal += length / permeability;
    row->across = height / row->seal;
    row->along += permeability * length / height;
    row->breakage_max = lane_max(FIELD(breakage), row->breakage_max);
    row->permeability_min = lane_min(permeability, row->permeability_min);
    row->permeability_max = lane_max(permeability, row->permeability_max);
}

void gouge_layer_row_probe(gouge_layer_row *row, size_t offset, const double *fields, size_t stride,
                           double tau21, double dilatancy) {
    const double values[] = {tau21,      FIELD(p),   FIELD(q),  FIELD(breakage),
                             FIELD(phi), FIELD(chi), dilatancy, FIELD(permeability)};
    memcpy((char *)row + offset, values, sizeof values);
}
